package collsqlite

import (
	"errors"

	"github.com/collsqlite/collsqlite/internal/backend"
	"github.com/collsqlite/collsqlite/internal/backend/local"
	"github.com/collsqlite/collsqlite/internal/derive"
	"github.com/collsqlite/collsqlite/internal/maintain"
	"github.com/collsqlite/collsqlite/internal/provider"
	"github.com/collsqlite/collsqlite/internal/sqltext"
	"github.com/collsqlite/collsqlite/rewrite"
)

// The driver's errors wrap these. SQLite's own are returned as modernc returns
// them, or wrapped, so that errors.As finds the *sqlite.Error.
var (
	// ErrDSN is returned for a bad value of one of the driver's DSN parameters.
	ErrDSN = errors.New("invalid DSN parameter")
	// ErrUnknownCollation is returned for a name, in a statement or in the
	// schema, that means nothing to this program.
	ErrUnknownCollation = provider.ErrUnknown
	// ErrInvalidCollation is returned for a definition that cannot be used,
	// in CREATE COLLATION or RegisterCollation.
	ErrInvalidCollation = provider.ErrInvalid
	// ErrCollationExists is returned when the name to define is taken.
	ErrCollationExists = provider.ErrExists
	// ErrCollationInUse is returned by DROP COLLATION while the schema uses the collation.
	ErrCollationInUse = maintain.ErrInUse
	// ErrNotText is returned for a locale collation on a column of INTEGER or REAL affinity.
	ErrNotText = rewrite.ErrNotText
	// ErrSyntax is returned for a malformed CREATE COLLATION, DROP COLLATION, ALTER COLUMN or ALTER DATABASE.
	ErrSyntax = sqltext.ErrSyntax
	// ErrVersion is returned when a database has a newer version of a collation
	// or function than this program, or an older one that was not rebuilt.
	ErrVersion = provider.ErrVersion
	// ErrConflict is returned when a change of collation would make rows collide
	// in a unique index, or break a foreign key or a CHECK. Nothing has changed.
	ErrConflict = maintain.ErrConflict
	// ErrMismatch is returned when two different collations meet, under _mismatch=error or _rules=standard.
	ErrMismatch = derive.ErrMismatch
	// ErrCollationPanic is returned by a statement in which a Go collation panicked.
	ErrCollationPanic = local.ErrPanic
)

// failed returns err as "collsqlite: action: cause", or nil.
func failed(action string, err error) error { return backend.Failed(action, err) }
