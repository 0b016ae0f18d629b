package engine

import (
	"errors"
	"unsafe"

	"modernc.org/libc"
	sqlite3 "modernc.org/sqlite/lib"
)

// A Stamp identifies the schema that SQLite has in memory for one database. It
// reads no file, so it is quick, and knows only what SQLite has noticed.
type Stamp struct {
	Database   string
	Cookie     int32 // It goes up by one with each statement that changes the schema.
	loaded     bool
	generation int32 // It goes up when SQLite drops the schema to read it again.
	address    uintptr
	unopened   bool
}

func (c *Conn) databases() []sqlite3.TDb { return unsafe.Slice(at[sqlite3.TDb](c.db.FaDb), c.db.FnDb) }

// stampOf is called under lockShared.
func stampOf(db *sqlite3.TDb, name string) Stamp {
	if db.FpSchema == 0 {
		return Stamp{Database: name, unopened: true}
	}
	schema := at[sqlite3.TSchema](db.FpSchema)
	return Stamp{
		Database:   name,
		Cookie:     schema.Fschema_cookie,
		loaded:     schema.FschemaFlags&sqlite3.DB_SchemaLoaded != 0,
		generation: schema.FiGeneration,
		address:    db.FpSchema,
		unopened:   db.FpBt == 0,
	}
}

// Loaded reports whether SQLite has read the schema.
func (s Stamp) Loaded() bool { return s.loaded }

// Unopened reports whether the database is temp, and nothing has used it yet.
func (s Stamp) Unopened() bool { return s.unopened }

// Stamps returns those of main, temp and the attached databases, in that order.
func (c *Conn) Stamps() []Stamp {
	c.lockShared()
	defer c.unlockShared()
	databases := c.databases()
	stamps := make([]Stamp, len(databases))
	for i := range databases {
		stamps[i] = stampOf(&databases[i], libc.GoString(databases[i].FzDbSName))
	}
	return stamps
}

// Stamp returns that of one database.
func (c *Conn) Stamp(database string) Stamp {
	c.lockShared()
	defer c.unlockShared()
	databases := c.databases()
	for i := range databases {
		if cString(databases[i].FzDbSName) == database {
			return stampOf(&databases[i], database)
		}
	}
	return Stamp{}
}

// Unchanged reports whether Stamps would return stamps, names aside.
func (c *Conn) Unchanged(stamps []Stamp) bool {
	databases := c.databases()
	if len(databases) != len(stamps) {
		return false
	}
	c.lockShared()
	defer c.unlockShared()
	for i := range databases {
		now, then := stampOf(&databases[i], ""), &stamps[i]
		if now.Cookie != then.Cookie || now.generation != then.generation {
			return false
		}
		if now.loaded != then.loaded || now.address != then.address {
			return false
		}
	}
	return true
}

// UTF8 reports whether the databases hold their text as UTF-8.
func (c *Conn) UTF8() bool { return c.db.Fenc == sqlite3.SQLITE_UTF8 }

// InTransaction reports whether BEGIN or SAVEPOINT has opened one.
func (c *Conn) InTransaction() bool { return sqlite3.Xsqlite3_get_autocommit(c.tls, c.handle) == 0 }

// ResetSchema makes SQLite read the schemas again, and ends writable_schema. It
// would abort open rows.
//
// The pragma also makes SQLite forget that the transaction has changed a schema.
// After a rollback it would then keep the changed one, and take it for current as
// soon as another connection had raised the version to the same number.
func (c *Conn) ResetSchema() error {
	err := c.run("PRAGMA writable_schema=RESET", nil)
	if c.InTransaction() {
		c.db.FmDbFlags |= sqlite3.DBFLAG_SchemaChange
	}
	return err
}

// Busy reports whether a statement is running, as one with open rows is.
func (c *Conn) Busy() bool { return c.db.FnVdbeActive > 0 }

// BusyTimeout returns how many milliseconds a statement waits for a lock.
func (c *Conn) BusyTimeout() int { return int(c.db.FbusyTimeout) }

// SetBusyTimeout sets what BusyTimeout returns.
func (c *Conn) SetBusyTimeout(ms int) { sqlite3.Xsqlite3_busy_timeout(c.tls, c.handle, int32(ms)) }

// HoldSchemas keeps SQLite from dropping the schemas that it has in memory, until release is called.
// It is for SQL that runs while another statement is being compiled.
func (c *Conn) HoldSchemas() (release func()) {
	c.db.FnSchemaLock++
	return func() { c.db.FnSchemaLock-- }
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
	const argumentsSize, size = 16, 24 // The result comes after the two arguments.
	arguments := c.tls.Alloc(size)
	defer c.tls.Free(size)
	result := arguments + argumentsSize
	sqlite3.Xsqlite3_db_config(c.tls, c.handle, int32(s), libc.VaList(arguments, value, result))
	return *at[int32](result)
}

// Disable turns a setting off until restore is called.
func (c *Conn) Disable(s Setting) (restore func()) {
	old := c.configure(s, -1)
	c.configure(s, 0)
	return func() { c.configure(s, old) }
}

// Result codes that the driver acts on.
const (
	CodeError      = sqlite3.SQLITE_ERROR
	CodeBusy       = sqlite3.SQLITE_BUSY
	CodeReadOnly   = sqlite3.SQLITE_READONLY
	CodeConstraint = sqlite3.SQLITE_CONSTRAINT
)

// HasCode reports whether err is SQLite's, with the given primary result code.
func HasCode(err error, code int) bool {
	var e interface{ Code() int }
	return errors.As(err, &e) && e.Code()&0xFF == code
}
