package engine

import sqlite3 "modernc.org/sqlite/lib"

// Limits are the values that sqlite.Limit sets.
type Limits = [sqlite3.SQLITE_N_LIMIT]int32

// Limits returns the connection's, and whether the program has lowered any.
func (c *Conn) Limits() (limits Limits, lowered bool) {
	for i, initial := range c.initialLimits {
		lowered = lowered || c.db.FaLimit[i] < initial
	}
	return c.db.FaLimit, lowered
}

// MaxLength returns the most bytes that SQLite allows in a value.
func (c *Conn) MaxLength() int { return int(c.db.FaLimit[sqlite3.SQLITE_LIMIT_LENGTH]) }

// AllowLonger lets a statement be longer by some bytes until restore is called. With stored,
// so may a value be, as the statement's text becomes one in the schema.
func (c *Conn) AllowLonger(bytes int, stored bool) (restore func()) {
	limits := c.db.FaLimit
	raise := func(id int) {
		c.db.FaLimit[id] = int32(min(int64(c.initialLimits[id]), int64(limits[id])+int64(bytes)))
	}
	raise(sqlite3.SQLITE_LIMIT_SQL_LENGTH)
	if stored {
		raise(sqlite3.SQLITE_LIMIT_LENGTH)
	}
	return func() { c.db.FaLimit = limits }
}

// AllowAnyShape lifts the limits on how a statement is written, and leaves those on what
// it does. It is called after AllowLonger, whose restore puts all the limits back.
func (c *Conn) AllowAnyShape() {
	limits := c.db.FaLimit
	for id, initial := range c.initialLimits {
		switch id {
		case sqlite3.SQLITE_LIMIT_LENGTH, sqlite3.SQLITE_LIMIT_LIKE_PATTERN_LENGTH,
			sqlite3.SQLITE_LIMIT_TRIGGER_DEPTH, sqlite3.SQLITE_LIMIT_ATTACHED:
		default:
			c.db.FaLimit[id] = max(limits[id], initial)
		}
	}
}

// FitsLimits reports whether SQLite compiles a statement under the program's limits. It does not wait.
func (c *Conn) FitsLimits(sql string) bool {
	limits := c.db.FaLimit
	defer c.private()()
	c.db.FaLimit = limits
	return c.compile(sql, func(uintptr) {}) == nil
}
