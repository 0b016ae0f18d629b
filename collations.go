package collsqlite

import (
	"context"
	"database/sql"

	"github.com/collsqlite/collsqlite/internal/maintain"
	"github.com/collsqlite/collsqlite/internal/sqltext"
)

// A State says whether this program can use a collation as a database has it.
type State string

// The states of a collation.
const (
	Current State = "current"
	Stale   State = "stale"   // of an older version: see [Upgrade]
	Unknown State = "unknown" // not registered, another program's, or of a newer version
)

// A Collation describes a collation in a schema.
type Collation struct {
	Written string // as a person would write it after COLLATE
	Stored  string // as the schema has it
	// Provider is ICU, spark, sqlite, go or other. Provider.Name is how Delta Lake names a collation.
	Provider, Name string
	Version        int // 0 for those that have none: SQLite's own, and other programs'
	State          State
}

func collationOf(c maintain.Collation) Collation {
	return Collation{c.Written, c.Stored, c.Provider, c.Name, c.Version, State(c.State)}
}

// RegisterCollation makes a compare function a collation on every connection of
// the process, open already or not. The name has ASCII letters, digits and
// underscores, and wins over a locale of the same name.
//
// Compare returns a negative number, zero or a positive number. It must be a
// total order, always give the same answer, and be safe for concurrent use. If it
// panics, the statement fails with [ErrCollationPanic] and its writes are undone.
//
// The version, from 1, is stored with the name. Raise it whenever the order
// changes: what was built with a lower one is then rebuilt. Registering a name
// again replaces it, and needs another version.
func RegisterCollation(name string, version int, compare func(a, b string) int) error {
	return failed("register collation "+sqltext.Quote(name), shared.Orders.Register(name, version, compare))
}

// UnicodeMode reports whether NOCASE, RTRIM, lower, upper and LIKE know Unicode on db's connections.
func UnicodeMode(ctx context.Context, db *sql.DB) (on bool, err error) {
	err = withDB(ctx, db, func(m *maintain.DB) error {
		on = m.Snapshot().Unicode()
		return nil
	})
	return on, failed("read mode", err)
}

// Describe returns what a name, with any modifiers, means on db's connections.
func Describe(ctx context.Context, db *sql.DB, name string) (described Collation, err error) {
	err = withDB(ctx, db, func(m *maintain.DB) error {
		meaning, err := m.Snapshot().DefineAlone(sqltext.ParseRef(name))
		if err == nil {
			described = collationOf(m.Describe(sqltext.Ref{Name: meaning.Stored(), Note: meaning.Note.String()}))
		}
		return err
	})
	return described, failed("describe collation", err)
}
