package engine

import sqlite3 "modernc.org/sqlite/lib"

// Pin reports whether the schema in memory is the file's, where that is cheap to
// know and changes no locking. If it returns true, Unpin must follow.
//
// Outside a transaction it takes the read lock and holds it until Unpin, so a
// query in between takes none of its own. A write must not start from a read lock,
// as it could then not wait for others: only a query may set forQuery.
func (c *Conn) Pin(forQuery bool) bool {
	reading := sqlite3.Xsqlite3_txn_state(c.tls, c.handle, c.databases()[0].FzDbSName) != sqlite3.SQLITE_TXN_NONE
	if len(c.databases()) > 2 || !reading && (!forQuery || c.InTransaction()) {
		return false
	}
	// Waiting for a lock is left to the caller's statement, which a context can end.
	authorizer, busy := c.db.FxAuth, c.db.FbusyHandler
	c.db.FxAuth, c.db.FbusyHandler = 0, sqlite3.TBusyHandler{}
	current := c.preparePin() && sqlite3.Xsqlite3_step(c.tls, c.pin) == sqlite3.SQLITE_ROW &&
		sqlite3.Xsqlite3_column_int(c.tls, c.pin, 0) == at[sqlite3.TSchema](c.databases()[0].FpSchema).Fschema_cookie
	c.db.FxAuth, c.db.FbusyHandler = authorizer, busy
	if !current {
		c.Unpin()
	}
	return current
}

func (c *Conn) preparePin() bool {
	if c.pin != 0 {
		return true
	}
	out := c.tls.Alloc(8)
	defer c.tls.Free(8)
	err := c.withCString("PRAGMA main.schema_version", func(sql uintptr) int32 {
		return sqlite3.Xsqlite3_prepare_v2(c.tls, c.handle, sql, -1, out, 0)
	})
	if err == nil {
		c.pin = *at[uintptr](out)
	}
	return err == nil
}

// Unpin ends what Pin began.
func (c *Conn) Unpin() { sqlite3.Xsqlite3_reset(c.tls, c.pin) }

// BeforeClose must be called before the connection is closed.
func (c *Conn) BeforeClose() {
	if c.pin != 0 {
		sqlite3.Xsqlite3_finalize(c.tls, c.pin)
		c.pin = 0
	}
}
