package maintain

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/collsqlite/collsqlite/internal/decision"
	"github.com/collsqlite/collsqlite/internal/engine"
	"github.com/collsqlite/collsqlite/internal/marks"
	"github.com/collsqlite/collsqlite/internal/names"
	"github.com/collsqlite/collsqlite/internal/plan"
	"github.com/collsqlite/collsqlite/internal/provider"
	"github.com/collsqlite/collsqlite/internal/schema"
	"github.com/collsqlite/collsqlite/internal/sqltext"
	"github.com/collsqlite/collsqlite/rewrite"
)

// These are the driver's types of the same names, where they are documented.
type (
	// UpgradeOptions says what Upgrade does beyond rebuilding older versions.
	UpgradeOptions struct {
		Unicode, AdoptLocales bool
		Adopt                 map[string]string
		DryRun                bool
		Progress              func(Progress)
	}
	// Progress says how far a rebuild is.
	Progress struct {
		Table, Index string
		Done, Total  int
	}
	// A Change is one name replaced by another in one object.
	Change struct{ Object, From, To string }
)

// CheckVersions refuses a main database whose collations are of another version.
// With upgrade set, it rebuilds those that are older instead.
func (db *DB) CheckVersions(ctx context.Context, upgrade bool) error {
	s := db.Snapshot()
	switch {
	case s.Newer != "":
		return fmt.Errorf("%w: it uses %s, which is newer than this program's version; update the program", provider.ErrVersion, s.Newer)
	case s.Stale == "":
		return nil
	case !upgrade:
		return fmt.Errorf("%w: it uses %s, which is older than this program's version, and _upgrade=never; call Upgrade", provider.ErrVersion, s.Stale)
	}
	defer db.WaitForUpgrade(ctx)()
	_, err := db.Upgrade(ctx, UpgradeOptions{})
	switch {
	case engine.HasCode(err, engine.CodeReadOnly):
		return fmt.Errorf("%w: it uses %s, which must be rebuilt; open it once for writing: %w", provider.ErrVersion, s.Stale, err)
	case errors.Is(err, ErrConflict):
		return fmt.Errorf("%w: rebuild %s: %w; to reach the rows, have Upgrade adopt %[2]s as BINARY", provider.ErrVersion, s.Stale, err)
	case err != nil:
		return fmt.Errorf("%w: rebuild %s: %w", provider.ErrVersion, s.Stale, err)
	}
	return db.host.Await(ctx, "main")
}

// WaitForUpgrade raises the busy timeout, until restore is called, to what another connection's upgrade may take.
func (db *DB) WaitForUpgrade(ctx context.Context) (restore func()) {
	timeout, wait := db.BusyTimeout(), time.Minute
	if deadline, ok := ctx.Deadline(); ok {
		wait = min(wait, time.Until(deadline))
	}
	if int64(timeout) >= wait.Milliseconds() {
		return func() {}
	}
	db.SetBusyTimeout(int(wait.Milliseconds()))
	return func() { db.SetBusyTimeout(timeout) }
}

var errDryRun = errors.New("dry run")

// Upgrade rebuilds what the main database has in older versions, and does what opts asks for.
func (db *DB) Upgrade(ctx context.Context, opts UpgradeOptions) ([]Change, error) {
	if err := db.host.Await(ctx, "main"); err != nil {
		return nil, err
	}
	// A file that needs nothing is not locked, and may be read-only.
	if p, err := db.planUpgrade(ctx, opts); err != nil || len(p.objects) == 0 {
		return nil, err
	}
	var p revision
	err := db.atomically(ctx, "main", func() (err error) {
		// Another process may have done it while this one waited for the lock.
		if p, err = db.planUpgrade(ctx, opts); err != nil || len(p.objects) == 0 {
			return err
		}
		if err = (&rebuild{DB: db, database: "main", progress: opts.Progress}).run(ctx, p.objects); err == nil && opts.DryRun {
			return errDryRun
		}
		return err
	})
	if err != nil && !errors.Is(err, errDryRun) {
		return nil, err
	}
	return p.changes, nil
}

// A revision is the objects whose SQL is to change, with their new SQL.
type revision struct {
	objects []schema.Object
	changes []Change
}

// A destination is where a revision takes the file.
type destination int

const (
	sameMode destination = iota
	unicodeMode
	stockSQLite
)

// replan rewrites every object of the main database through m.
func (db *DB) replan(m mapper, to destination) (p revision, err error) {
	for _, o := range db.objects("main") {
		record := func(from, to string) {
			if change := (Change{o.String(), from, to}); from != to && !slices.Contains(p.changes, change) {
				p.changes = append(p.changes, change)
			}
		}
		r := rewrite.Rewriter{Resolver: mapper{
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
		sql := o.SQL
		if !o.IsCatalog() {
			statement, _ := sqltext.Parse(sql)
			decisions := decision.Set{}
			if to == unicodeMode {
				decisions = plan.ForUnicode(db.Snapshot(), statement, m)
			}
			statement.Root.Walk(func(n *sqltext.Node) { // these stay SQLite's, as that makes no difference
				if decisions.Of(n).Stock && !statement.Marked(n.Token, marks.ASCII) {
					record(n.Function()+"()", n.Function()+marks.ASCII+"()")
				}
			})
			edits, err := r.Edit(statement, statement.Root, decisions)
			statement.Release()
			if err != nil {
				return p, fmt.Errorf("%s: %w", o, err)
			}
			sql = edits.Applied(sql)
		}
		if to == stockSQLite {
			sql = stockForms(sql, record)
		}
		if to != sameMode {
			sql = schema.Unmark(sql)
		} else if sql != o.SQL && db.Snapshot().Marks("main") {
			sql = schema.MarkOff(sql)
		}
		if sql != o.SQL {
			o.SQL = sql
			p.objects = append(p.objects, o)
		}
	}
	return p, err
}

func (db *DB) planUpgrade(ctx context.Context, opts UpgradeOptions) (revision, error) {
	if db.Snapshot().Newer != "" {
		return revision{}, db.CheckVersions(ctx, false)
	}
	m, err := db.upgradeMapper(opts)
	if err != nil {
		return revision{}, err
	}
	if opts.Unicode {
		return db.replan(m, unicodeMode)
	}
	return db.replan(m, sameMode)
}

// upgradeMapper returns what an upgrade makes of each name in a schema.
func (db *DB) upgradeMapper(opts UpgradeOptions) (mapper, error) {
	adopted := map[string]schema.Meaning{}
	for from, to := range opts.Adopt {
		m, err := db.Snapshot().DefineAlone(sqltext.ParseRef(to))
		if err != nil {
			return mapper{}, fmt.Errorf("adopt %s: %w", from, err)
		}
		adopted[sqltext.Fold(from)] = m
	}
	collation := func(ref sqltext.Ref) (rewrite.Collation, error) {
		d := names.ParseStored(ref.Name)
		version, unknown := db.Snapshot().Registry.Version(d)
		m, adopt := adopted[sqltext.Fold(ref.Name)]
		var err error
		switch {
		case adopt:
		case db.Snapshot().DefinesCollation(ref.Name):
			return rewrite.Collation{}, nil
		case d.Versioned() && unknown == nil && d.Version < version:
			m, err = db.Snapshot().DefineStored(d, schema.NoteOf(ref), true)
		case opts.Unicode && schema.IsSQLiteForm(ref.Name):
			m.Definition, err = names.Parse("unicode_"+ref.Name, db.Snapshot().DefinedNames)
		case opts.AdoptLocales && d.Kind == names.Foreign:
			if m, err = db.Snapshot().Define(sqltext.Ref{Name: ref.Name}); err != nil {
				err = fmt.Errorf("say what to adopt it as: %w", err)
			}
		default:
			return rewrite.Collation{}, nil
		}
		return m.SQL(), err
	}
	function := func(name string, args int) (rewrite.Function, bool) {
		f, ours := provider.ParseStoredFunction(strings.TrimPrefix(name, "tokenize="))
		if opts.Unicode && (name == "lower" || name == "upper") && !db.Snapshot().DefinesFunction(name, args) {
			f, ours = provider.StoredFunction{Name: name}, true
		}
		if name == "sort_key" {
			return rewrite.Function{Name: name}, !db.Snapshot().DefinesFunction(name, args)
		}
		return rewrite.Function{Name: provider.Current(f.Name)}, ours && f.Version < provider.FunctionVersion
	}
	return mapper{collation, function}, nil
}
