package local

import (
	"cmp"
	"context"
	"database/sql/driver"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/collsqlite/collsqlite/internal/engine"
	"github.com/collsqlite/collsqlite/internal/names"
	"github.com/collsqlite/collsqlite/internal/provider"
	"github.com/collsqlite/collsqlite/internal/schema"
	"github.com/collsqlite/collsqlite/internal/sqltext"
)

// ErrPanic is returned by a statement in which a Go collation panicked.
var ErrPanic = errors.New("collation panicked")

// A collationState is what a connection knows about the collations that it does not have.
type collationState struct {
	lacking         []string // the other programs' collations that the schemas name
	missing         string   // the last collation that SQLite asked for in vain
	indexesDisabled bool     // since then, SQLite may be avoiding indexes
}

// follow brings SQLite into line with a new snapshot.
func (b *Backend) follow(snapshot *schema.Snapshot) error {
	for _, name := range snapshot.CollationNames() {
		if err := b.engine.Declare(name); err != nil {
			return err
		}
	}
	b.collations.lacking = snapshot.LackingCollations()
	if snapshot.Confusions().Index {
		b.engine.SetLikesApart()
	}
	b.functions.SetLike()
	return nil
}

// needed is called when SQLite meets a collation that the connection does not have yet.
func (b *Backend) needed(name string) {
	err := b.provide(name)
	if err != nil && !b.started && names.ParseStored(name).Digest != "" {
		// A hook's statement has come before the driver could read the schema, which has the rules.
		release := b.engine.HoldSchemas()
		b.Follow(context.Background())
		release()
		err = b.provide(name)
	}
	if err != nil {
		b.collations.missing, b.collations.indexesDisabled = name, true
	}
}

// provide registers a stored name of the current version. No other name is ever
// registered: an index under it may be in any order.
func (b *Backend) provide(name string) error {
	o, err := b.Snapshot().Stored(name)
	if err != nil {
		return err
	}
	return b.register(o)
}

func (b *Backend) register(orders ...*provider.Order) (err error) {
	for _, o := range orders {
		c := engine.Collation{Name: o.StoredName, Compare: o.Compare, Guarded: o.Kind == names.Go, Data: o}
		if o.Letters != nil {
			c.Letters, c.Compare = o.Letters, o.Rest
		}
		if o.Versioned() {
			err = errors.Join(err, b.engine.Register(c))
		}
	}
	return err
}

// Provides reports whether SQLite can compare with a name that a schema has.
func (b *Backend) Provides(name string) bool { return b.provide(name) == nil }

// onlyLikeLacksCollation reports whether a statement has failed, before it ran, just because LIKE
// asked for the collation of a column, and that is another program's. SQLite's own LIKE needs none.
func (b *Backend) onlyLikeLacksCollation(sql string, err error) bool {
	missing := b.collations.missing
	isMissing := func(name string) bool { return strings.EqualFold(name, missing) }
	if !engine.HasCode(err, engine.CodeError) || !slices.ContainsFunc(b.collations.lacking, isMissing) {
		return false
	}
	if !strings.Contains(err.Error(), "no such collation sequence") || !b.engine.CompilesButForLike(sql) {
		return false
	}
	b.collations.missing = ""
	return true
}

// hasCollationNow reports whether a statement has failed, before it ran, for a collation that
// the connection has now. A pragma can meet the rules of one before the driver does.
func (b *Backend) hasCollationNow(ctx context.Context, err error) bool {
	name := b.collations.missing
	if name == "" || !engine.HasCode(err, engine.CodeError) || b.Sync(ctx) != nil || !b.Provides(name) {
		return false
	}
	b.collations.missing = ""
	return b.restoreIndexes() == nil
}

// restoreIndexes lets SQLite use again the indexes whose collation it found
// missing. It avoids them until it has read the schema anew.
func (b *Backend) restoreIndexes() error {
	if !b.collations.indexesDisabled || b.engine.Busy() {
		return nil
	}
	b.collations.indexesDisabled = false
	return b.engine.ResetSchema()
}

// WithCause follows each statement, and adds the cause to an error of SQLite's that a collation led to.
func (b *Backend) WithCause(err error) error {
	if panicked := b.panicked(); panicked != nil {
		return panicked
	}
	name := b.collations.missing
	b.collations.missing = ""
	if err == nil {
		return nil
	}
	if name != "" && engine.HasCode(err, engine.CodeError) {
		err = b.blameCollation(name, err)
	}
	// The next attempt should meet the same cause. If this fails, it is done after the next error.
	_ = b.restoreIndexes()
	return err
}

func (b *Backend) blameCollation(collation string, err error) error {
	cause := b.provide(collation)
	places := b.Snapshot().PlacesUsing(func(ref sqltext.Ref) bool { return strings.EqualFold(ref.Name, collation) })
	if cause == nil || places == "" {
		return err
	}
	return fmt.Errorf("collsqlite: %w; it is used by %s: %w", cause, places, err)
}

func (b *Backend) panicked() error {
	if err := b.engine.Panicked(); err != nil {
		return fmt.Errorf("collsqlite: %w: %w", ErrPanic, err)
	}
	return nil
}

type typedRows interface {
	driver.RowsColumnTypeDatabaseTypeName
	driver.RowsColumnTypeLength
	driver.RowsColumnTypeNullable
	driver.RowsColumnTypePrecisionScale
	driver.RowsColumnTypeScanType
}

// guardedRows reports the panic of a Go collation after the first row.
type guardedRows struct {
	typedRows
	backend *Backend
}

// Rows returns modernc's rows themselves wherever nothing can panic.
func (b *Backend) Rows(rows driver.Rows) driver.Rows {
	if !b.engine.Guarded() {
		return rows
	}
	if typed, ok := rows.(typedRows); ok {
		return guardedRows{typed, b}
	}
	return rows
}

func (r guardedRows) Next(dest []driver.Value) error {
	err := r.typedRows.Next(dest)
	if err == nil {
		return nil
	}
	return cmp.Or(r.backend.panicked(), err)
}
