package engine

import (
	"slices"

	"modernc.org/libc"
	sqlite3 "modernc.org/sqlite/lib"
)

// SQLite notices a changed schema by itself, when it compiles a statement or starts
// one, and compiles that against the new schema. The guard refuses such a compilation,
// before anything has run, so that the driver can catch up and send the statement
// again. It sits in front of the program's authorizer, which SQLite asks about
// every table and column once it has the schema.

type authorizer = func(tls *libc.TLS, arg uintptr, action int32, first, second, database, context uintptr) int32

type guard struct {
	callback authorizer
	stamps   []Stamp
	unread   []string
	active   int32 // the number of statements that were running when it was set
	tripped  bool
	needs    string
	program  programAuthorizer
	disguise *Disguise
}

// Guard refuses, until Unguard, any statement that SQLite compiles against other
// schemas than stamps identifies, or that uses one of the unread databases.
func (c *Conn) Guard(stamps []Stamp, unread []string) {
	c.watchWorkers()
	g := &c.guard
	if g.callback == nil {
		g.callback = c.authorize
	}
	// The guard is still in place after a panic in one of the program's functions.
	if c.db.FxAuth != funcAddress(g.callback) {
		g.program = programAuthorizer{address: c.db.FxAuth, disguise: g.disguise}
	}
	g.stamps, g.unread = stamps, unread
	g.active = c.db.FnVdbeActive
	g.tripped, g.needs = false, ""
	c.db.FxAuth = funcAddress(g.callback)
}

// Unguard reports whether a statement was refused, and which unread database it needs, if any.
func (c *Conn) Unguard() (tripped bool, needs string) {
	if c.db.FxAuth == funcAddress(c.guard.callback) {
		c.db.FxAuth = c.guard.program.address
	}
	return c.guard.tripped, c.guard.needs
}

func (c *Conn) authorize(tls *libc.TLS, arg uintptr, action int32, first, second, database, context uintptr) int32 {
	g := &c.guard
	// A running statement compiles others, as VACUUM and FTS5 do. It is too late to start that one again.
	if c.db.FnVdbeActive == g.active {
		used := database
		if action == sqlite3.SQLITE_ALTER_TABLE {
			used = first
		}
		if len(g.unread) > 0 && slices.Contains(g.unread, cString(used)) {
			g.tripped, g.needs = true, libc.GoString(used)
		}
		g.tripped = g.tripped || !c.Unchanged(g.stamps)
		if g.tripped {
			return sqlite3.SQLITE_DENY
		}
	}
	if g.program.address == 0 {
		return sqlite3.SQLITE_OK
	}
	return g.program.ask(tls, arg, action, first, second, database, context)
}
