package engine

import (
	"context"
	"slices"

	"modernc.org/libc"
	sqlite3 "modernc.org/sqlite/lib"
)

// The program's authorizer judges the program's statement, once, as it was written. It does not
// see what the driver adds to a statement, and has no say in the driver's own statements.

// A Disguise says how the driver's functions look to the authorizer.
type Disguise struct {
	// Added are those that make a range, which the program has not written. The last one ends it.
	Added []string
	// Written returns the name under which a program calls any other function.
	Written func(name string) string
}

// SetDisguise gives the connection its Disguise.
func (c *Conn) SetDisguise(d *Disguise) { c.guard.disguise = d }

func (d *Disguise) function(name string) (written string, added bool) {
	if d == nil {
		return name, false
	}
	return d.Written(name), slices.Contains(d.Added, name)
}

// A programAuthorizer passes SQLite's questions about one rewritten statement on to the program.
type programAuthorizer struct {
	address  uintptr
	disguise *Disguise
	// A range repeats operands that the program has just been asked about. Inside one, it gets the same answers.
	inRange  bool
	verdicts map[question]int32
}

type question struct {
	action                           int32
	first, second, database, context string
}

func (p *programAuthorizer) ask(
	tls *libc.TLS,
	arg uintptr,
	action int32,
	first, second, database, context uintptr,
) int32 {
	program := funcAt[authorizer](p.address)
	if action != sqlite3.SQLITE_FUNCTION && action != sqlite3.SQLITE_READ {
		return program(tls, arg, action, first, second, database, context)
	}
	q := question{action, libc.GoString(first), libc.GoString(second), libc.GoString(database), libc.GoString(context)}
	if action == sqlite3.SQLITE_FUNCTION {
		written, added := p.disguise.function(q.second)
		if added {
			p.inRange = q.second != p.disguise.Added[len(p.disguise.Added)-1]
			return sqlite3.SQLITE_OK
		}
		if written != q.second {
			written += "\x00"
			second = tls.Alloc(len(written))
			defer tls.Free(len(written))
			copy(libc.GoBytes(second, len(written)), written)
		}
	}
	verdict, asked := p.verdicts[q]
	if !asked || !p.inRange {
		verdict = program(tls, arg, action, first, second, database, context)
	}
	if p.verdicts == nil {
		p.verdicts = map[question]int32{}
	}
	p.verdicts[q] = verdict
	return verdict
}

// HasAuthorizer reports whether the program has set one.
func (c *Conn) HasAuthorizer() bool { return c.db.FxAuth != 0 }

// An Action is what an authorizer is asked about, with its first and second argument.
type Action int32

// The actions that the driver asks about.
const (
	AlterTable  Action = sqlite3.SQLITE_ALTER_TABLE  // a database and a table
	CreateTable Action = sqlite3.SQLITE_CREATE_TABLE // a table
	Insert      Action = sqlite3.SQLITE_INSERT       // a table
	Update      Action = sqlite3.SQLITE_UPDATE       // a table and a column
	Delete      Action = sqlite3.SQLITE_DELETE       // a table
	Select      Action = sqlite3.SQLITE_SELECT
	Read        Action = sqlite3.SQLITE_READ // a table and a column
)

// Authorize asks the program's authorizer, as SQLite would, about something that the driver does in
// SQLite's place. It reports whether that is allowed. If it is denied and not just to be ignored,
// the error is the one that modernc gives for a statement that is not authorized.
func (c *Conn) Authorize(action Action, first, second, database string) (allowed bool, err error) {
	if !c.HasAuthorizer() {
		return true, nil
	}
	var args [3]uintptr
	for i, text := range [...]string{first, second, database} {
		if text == "" {
			continue
		}
		if args[i], err = libc.CString(text); err != nil {
			return false, err
		}
		defer libc.Xfree(c.tls, args[i])
	}
	verdict := funcAt[authorizer](c.db.FxAuth)(c.tls, c.db.FpAuthArg, int32(action), args[0], args[1], args[2], 0)
	if verdict == sqlite3.SQLITE_OK || verdict == sqlite3.SQLITE_IGNORE {
		return verdict == sqlite3.SQLITE_OK, nil
	}
	defer c.private()()
	c.db.FxAuth = funcAddress(denyAll)
	_, err = c.raw.ExecContext(context.Background(), "SELECT 1", nil)
	return false, err
}

func denyAll(*libc.TLS, uintptr, int32, uintptr, uintptr, uintptr, uintptr) int32 {
	return sqlite3.SQLITE_DENY
}

// private puts the program's authorizer and limits aside, for a statement of the driver's, until restore is called.
func (c *Conn) private() (restore func()) {
	authorizer, limits := c.db.FxAuth, c.db.FaLimit
	c.db.FxAuth = 0
	for i, initial := range c.initialLimits {
		c.db.FaLimit[i] = max(limits[i], initial)
	}
	return func() {
		const threads = sqlite3.SQLITE_LIMIT_WORKER_THREADS // The statement may be the pragma that sets this one.
		limits[threads] = c.db.FaLimit[threads]
		c.db.FxAuth, c.db.FaLimit = authorizer, limits
	}
}

// privateWithModules is private for a statement that may use virtual tables. Those keep statements of their own,
// which hold the authorizer's verdicts. None that was compiled with it may run without it, or the other way round.
func (c *Conn) privateWithModules() (restore func()) {
	if !c.HasAuthorizer() {
		return c.private()
	}
	c.expireStatements()
	end := c.private()
	return func() {
		end()
		c.expireStatements()
	}
}
