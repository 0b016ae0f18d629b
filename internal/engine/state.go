package engine

import (
	"unsafe"

	"modernc.org/libc"
	sqlite3 "modernc.org/sqlite/lib"
)

// A Stamp identifies the schemas that a connection has in memory.
type Stamp struct {
	Changes uint32 // goes up by one with each of its own statements that changes main
	Loads   uint64 // differs once another has changed, or SQLite has dropped one to read it again
}

func (c *Conn) databases() []sqlite3.TDb { return unsafe.Slice(at[sqlite3.TDb](c.db.FaDb), c.db.FnDb) }

// Stamp reads no file, so it is quick, and knows only what SQLite has noticed.
func (c *Conn) Stamp() (s Stamp) {
	for i, db := range c.databases() {
		if db.FpSchema == 0 {
			continue
		}
		schema := at[sqlite3.TSchema](db.FpSchema)
		s.Loads = s.Loads*1_000_003 + uint64(db.FpSchema) + uint64(schema.FiGeneration)<<1 + uint64(schema.FschemaFlags&sqlite3.DB_SchemaLoaded)
		if i == 0 {
			s.Changes = uint32(schema.Fschema_cookie)
		} else {
			s.Loads += uint64(schema.Fschema_cookie) << 32
		}
	}
	return s
}

// Schemas returns the names of the open databases, main first.
func (c *Conn) Schemas() []string {
	var names []string
	for _, db := range c.databases() {
		if db.FpBt != 0 {
			names = append(names, libc.GoString(db.FzDbSName))
		}
	}
	return names
}

// InTransaction reports whether BEGIN or SAVEPOINT has opened one.
func (c *Conn) InTransaction() bool { return c.db.FautoCommit == 0 }

// MarkSchemaChanged makes a rollback of the open transaction drop the schemas in memory.
func (c *Conn) MarkSchemaChanged() { c.db.FmDbFlags |= sqlite3.DBFLAG_SchemaChange }

// Busy reports whether a statement is running, as one with open rows is.
func (c *Conn) Busy() bool { return c.db.FnVdbeActive > 0 }

// BusyTimeout returns how many milliseconds a statement waits for a lock.
func (c *Conn) BusyTimeout() int { return int(c.db.FbusyTimeout) }

// SetBusyTimeout sets what BusyTimeout returns.
func (c *Conn) SetBusyTimeout(ms int) { sqlite3.Xsqlite3_busy_timeout(c.tls, c.handle, int32(ms)) }

// Unauthorized hides statements from the program's authorizer until restore is called.
func (c *Conn) Unauthorized() (restore func()) {
	authorizer := c.db.FxAuth
	c.db.FxAuth = 0
	return func() { c.db.FxAuth = authorizer }
}

// A Setting is a switch that no PRAGMA can turn, or none inside a transaction.
type Setting int32

// The settings.
const (
	Defensive   Setting = sqlite3.SQLITE_DBCONFIG_DEFENSIVE
	Triggers    Setting = sqlite3.SQLITE_DBCONFIG_ENABLE_TRIGGER
	ForeignKeys Setting = sqlite3.SQLITE_DBCONFIG_ENABLE_FKEY
)

// configure sets s to 0 or 1, or with -1 leaves it, and returns its value.
func (c *Conn) configure(s Setting, value int32) int32 {
	const size = 24 // two arguments, then the result
	p := c.tls.Alloc(size)
	defer c.tls.Free(size)
	sqlite3.Xsqlite3_db_config(c.tls, c.handle, int32(s), libc.VaList(p, value, p+16))
	return *at[int32](p + 16)
}

// Disable turns a setting off until restore is called.
func (c *Conn) Disable(s Setting) (restore func()) {
	old := c.configure(s, -1)
	c.configure(s, 0)
	return func() { c.configure(s, old) }
}

// expireStatements makes SQLite prepare each statement again before it next runs.
// Changing any setting does that.
func (c *Conn) expireStatements() {
	old := c.configure(Triggers, -1)
	c.configure(Triggers, 1-old)
	c.configure(Triggers, old)
}

// Result codes that the driver acts on.
const (
	CodeError      = sqlite3.SQLITE_ERROR
	CodeReadOnly   = sqlite3.SQLITE_READONLY
	CodeConstraint = sqlite3.SQLITE_CONSTRAINT
)
