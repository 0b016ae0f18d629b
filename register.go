package collsqlite

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/collsqlite/collsqlite/internal/engine"
	"github.com/collsqlite/collsqlite/internal/names"
	"github.com/collsqlite/collsqlite/internal/sqltext"
)

func init() { sql.Register(DriverName, sqlDriver{}) }

// foreign is what the program has registered through modernc. It wins over ours.
type foreign struct {
	collations []string
	functions  []engine.Signature
}

func (f *foreign) hasCollation(name string) bool {
	name = sqltext.Fold(name)
	return slices.ContainsFunc(f.collations, func(other string) bool { return sqltext.EqualFold(other, name) })
}

func (f *foreign) hasFunction(name string, args int) bool {
	return slices.ContainsFunc(f.functions, func(s engine.Signature) bool { return s.Name == name && (s.Args == args || s.Args < 0) })
}

// register gives a new connection its functions, and its collations as SQLite asks for them.
func (c *conn) register() error {
	c.foreign = foreign{c.engine.ForeignCollations(), c.engine.ForeignFunctions()}
	c.engine.OnCollationNeeded(func(name string) {
		if c.provide(name) != nil {
			c.missing, c.indexesDisabled = name, true
		}
	})
	return errors.Join(c.registerFunctions(), c.setLike())
}

// provide registers a stored name of the current version. No other name is ever
// registered: an index under it may be in any order.
func (c *conn) provide(name string) error {
	if !names.ParseStored(name).Versioned() {
		return fmt.Errorf("%w %q: register it with modernc.org/sqlite, or adopt it with Upgrade", ErrUnknownCollation, name)
	}
	r, err := c.resolve(sqltext.Ref{Name: name})
	if err != nil {
		return err
	}
	return c.engine.Register(r.order.Collation)
}

// restoreIndexes lets SQLite use again the indexes whose collation it found
// missing. It avoids them until it has read the schema anew.
func (c *conn) restoreIndexes(ctx context.Context) error {
	if !c.indexesDisabled {
		return nil
	}
	c.indexesDisabled = false
	return c.resetSchema(ctx)
}

// explain adds the cause to an error of SQLite's that a collation led to.
func (c *conn) explain(ctx context.Context, err error) error {
	if panicked := c.panicked(); panicked != nil {
		return panicked
	}
	name := c.missing
	if name == "" || !hasCode(err, engine.CodeError) || ctx.Err() != nil {
		return err
	}
	cause := c.provide(name)
	if cause == nil {
		return err
	}
	defer c.engine.Unauthorized()()
	// Without the places the error still says what to do, and the next statement resets the schema again.
	places, _ := c.placesUsing(ctx, c.engine.Schemas(), func(ref sqltext.Ref) bool { return sqltext.Fold(ref.Name) == sqltext.Fold(name) })
	_ = c.restoreIndexes(ctx)
	return fmt.Errorf("collsqlite: %w; it is used by %s: %w", cause, places, err)
}

func (c *conn) panicked() error {
	if err := c.engine.Panicked(); err != nil {
		return fmt.Errorf("collsqlite: %w: %w", ErrCollationPanic, err)
	}
	return nil
}

// placesUsing lists, for a message, the objects that have a collation for which matches is true.
func (c *conn) placesUsing(ctx context.Context, databases []string, matches func(sqltext.Ref) bool) (string, error) {
	var places []string
	for _, database := range databases {
		objects, err := c.objects(ctx, database)
		if err != nil {
			return "", err
		}
		for _, o := range objects {
			if !slices.ContainsFunc(usesOf(o).collations, matches) {
				continue
			}
			place := o.String()
			for column, ref := range sqltext.ColumnCollations(o.sql) {
				if o.kind == "table" && matches(ref) {
					place += ", column " + column
				}
			}
			if database != "main" {
				place += " in " + database
			}
			places = append(places, place)
		}
	}
	return strings.Join(places[:min(len(places), 10)], "; "), nil
}

// hasCollation reports whether SQLite can compare with a name that a schema has.
func (c *conn) hasCollation(name string) bool {
	return names.ParseStored(name).Kind == names.Builtin || c.foreign.hasCollation(name) || c.provide(name) == nil
}
