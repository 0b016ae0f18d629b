package collsqlite

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"slices"

	"github.com/collsqlite/collsqlite/internal/names"
	"github.com/collsqlite/collsqlite/internal/sqltext"
	"github.com/collsqlite/collsqlite/rewrite"
)

// UpgradeOptions says what [Upgrade] does beyond rebuilding older versions.
type UpgradeOptions struct {
	// Unicode moves the schema from SQLite's NOCASE, RTRIM, lower and upper to ours.
	// Tools without this driver can then no longer write to those tables.
	Unicode bool
	// AdoptLocales takes over names that other programs left and that spell one
	// of ours, such as de_DE from SQLite's ICU extension.
	AdoptLocales bool
	// Adopt takes over other names: {"LOCALIZED": "de_DE NOCASE"}.
	Adopt map[string]string
	// DryRun does all the work, so that it meets every conflict, and then undoes it.
	DryRun bool
	// Progress, if set, is called before each index is built, and once at the end.
	// It must not use the database.
	Progress func(Progress)
}

// Progress says how far a rebuild is.
type Progress struct {
	Table, Index string // about to be built; empty at the end
	Done, Total  int    // indexes
}

// A Change is one name replaced by another in one object of the schema.
type Change struct {
	Object   string // such as "table users"
	From, To string
}

func (c Change) String() string { return c.Object + ": " + c.From + " → " + c.To }

// Upgrade rebuilds what the main database has in older versions of collations
// and functions, and does what opts asks for. It changes all or nothing: see
// [ErrConflict]. To run it on a file that would be upgraded on opening, open
// that with _upgrade=never.
func Upgrade(ctx context.Context, db *sql.DB, opts UpgradeOptions) (changes []Change, err error) {
	err = withConn(ctx, db, func(c *conn) (err error) {
		changes, err = c.upgradeSchema(ctx, opts)
		return err
	})
	return changes, failed("upgrade", err)
}

var errDryRun = errors.New("dry run")

func (c *conn) upgradeSchema(ctx context.Context, opts UpgradeOptions) ([]Change, error) {
	// A file that needs nothing is not locked, and may be read-only.
	if p, err := c.planUpgrade(ctx, opts); err != nil || len(p.objects) == 0 {
		return nil, err
	}
	var p plan
	err := c.atomically(ctx, func() (err error) {
		// Another process may have done it while this one waited for the lock.
		if p, err = c.planUpgrade(ctx, opts); err != nil || len(p.objects) == 0 {
			return err
		}
		if err = (&rebuild{c, "main", opts.Progress}).run(ctx, p.objects); err == nil && opts.DryRun {
			return errDryRun
		}
		return err
	})
	if err != nil && !errors.Is(err, errDryRun) {
		return nil, err
	}
	return p.changes, nil
}

// A plan is the objects whose SQL is to change, with their new SQL.
type plan struct {
	objects []object
	changes []Change
}

// replan rewrites every object of the main database through m.
func (c *conn) replan(ctx context.Context, m mapper, markLike bool) (p plan, err error) {
	objects, err := c.objects(ctx, "main")
	for _, o := range slices.DeleteFunc(objects, object.isCatalog) {
		record := func(from, to string) {
			if change := (Change{o.String(), from, to}); from != to && !slices.Contains(p.changes, change) {
				p.changes = append(p.changes, change)
			}
		}
		r := rewrite.Rewriter{UnicodeLike: markLike, Resolver: mapper{
			collation: func(ref sqltext.Ref) (rewrite.Collation, error) {
				to, err := m.collation(ref)
				if to.Stored != "" {
					record(ref.Name, to.Stored)
				}
				return rewrite.Collation{Stored: to.Stored, Note: to.Note}, err
			},
			function: func(name string, args int) (rewrite.Function, bool) {
				to, ok := m.function(name, args)
				if ok {
					record(name+"()", to.Name+"()")
				}
				return to, ok
			},
		}}
		sql, err := r.Rewrite(o.sql)
		if err != nil {
			return p, fmt.Errorf("%s: %w", o, err)
		}
		if sql != o.sql {
			o.sql = sql
			p.objects = append(p.objects, o)
		}
	}
	return p, err
}

func (c *conn) planUpgrade(ctx context.Context, opts UpgradeOptions) (plan, error) {
	if err := c.refresh(ctx); err != nil {
		return plan{}, err
	}
	if c.schema.newer != "" {
		return plan{}, c.checkVersions(ctx)
	}
	m, err := c.upgradeMapper(opts)
	if err != nil {
		return plan{}, err
	}
	return c.replan(ctx, m, opts.Unicode)
}

// upgradeMapper returns what an upgrade makes of each name in a schema.
func (c *conn) upgradeMapper(opts UpgradeOptions) (mapper, error) {
	adopted := map[string]meaning{}
	for from, to := range opts.Adopt {
		m, err := c.defineAlone(sqltext.ParseRef(to))
		if err != nil {
			return mapper{}, fmt.Errorf("adopt %s: %w", from, err)
		}
		adopted[sqltext.Fold(from)] = m
	}
	collation := func(ref sqltext.Ref) (rewrite.Collation, error) {
		d := names.ParseStored(ref.Name)
		current, known := goCollations.Load().currentVersion(d)
		m, adopt := adopted[sqltext.Fold(ref.Name)]
		var err error
		switch {
		case adopt:
		case c.foreign.hasCollation(ref.Name):
			return rewrite.Collation{}, nil
		case d.Versioned() && known && d.Version < current:
			m, err = c.defineStored(d, noteOf(ref), true)
		case opts.Unicode && isSQLiteForm(ref.Name):
			m.Definition, err = names.Parse("unicode_"+ref.Name, c.definedNames)
		case opts.AdoptLocales && d.Kind == names.Foreign:
			if m, err = c.define(sqltext.Ref{Name: ref.Name}); err != nil {
				err = fmt.Errorf("say what to adopt it as: %w", err)
			}
		default:
			return rewrite.Collation{}, nil
		}
		return m.sql(), err
	}
	function := func(name string, args int) (rewrite.Function, bool) {
		f, ours := parseStoredFunction(name)
		if opts.Unicode && (name == "lower" || name == "upper") && !c.foreign.hasFunction(name, args) {
			f, ours = storedFunction{name: name}, true
		}
		if name == "sort_key" {
			return rewrite.Function{Name: name}, !c.foreign.hasFunction(name, args)
		}
		return rewrite.Function{Name: storedFunction{f.name, functionVersion}.stored()}, ours && f.version < functionVersion
	}
	return mapper{collation, function}, nil
}
