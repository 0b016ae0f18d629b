package collsqlite

import (
	"errors"
	"fmt"

	"modernc.org/sqlite"

	"github.com/collsqlite/collsqlite/internal/sqltext"
	"github.com/collsqlite/collsqlite/rewrite"
)

// The driver's errors wrap these. SQLite's own are returned as modernc returns
// them, or wrapped, so that errors.As finds the *sqlite.Error.
var (
	// ErrDSN is returned for a bad value of _unicode, _collation or _upgrade.
	ErrDSN = errors.New("invalid DSN parameter")
	// ErrUnknownCollation is returned for a name, in a statement or in the
	// schema, that means nothing to this program.
	ErrUnknownCollation = errors.New("unknown collation")
	// ErrInvalidCollation is returned for a definition that cannot be used,
	// in CREATE COLLATION or RegisterCollation.
	ErrInvalidCollation = errors.New("invalid collation")
	// ErrCollationExists is returned when the name to define is taken.
	ErrCollationExists = errors.New("collation already exists")
	// ErrCollationInUse is returned by DROP COLLATION while the schema uses the collation.
	ErrCollationInUse = errors.New("collation is in use")
	// ErrNotText is returned for a locale collation on a column of INTEGER or REAL affinity.
	ErrNotText = rewrite.ErrNotText
	// ErrSyntax is returned for a malformed CREATE COLLATION, DROP COLLATION or ALTER COLUMN.
	ErrSyntax = sqltext.ErrSyntax
	// ErrVersion is returned when a database has a newer version of a collation
	// or function than this program, or an older one that was not rebuilt.
	ErrVersion = errors.New("collation version mismatch")
	// ErrConflict is returned when a change of collation would make rows collide
	// in a unique index, or break a foreign key or a CHECK. Nothing has changed.
	ErrConflict = errors.New("rows conflict with the new collation")
	// ErrCollationPanic is returned by a statement in which a Go collation panicked.
	ErrCollationPanic = errors.New("collation panicked")
)

// failed returns err as "collsqlite: action: cause", or nil.
func failed(action string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("collsqlite: %s: %w", action, err)
}

// hasCode reports whether err is SQLite's, with the given primary result code.
func hasCode(err error, code int) bool {
	e, ok := errors.AsType[*sqlite.Error](err)
	return ok && e.Code()&0xFF == code
}
