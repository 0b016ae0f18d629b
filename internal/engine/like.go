package engine

import (
	"modernc.org/libc"
	sqlite3 "modernc.org/sqlite/lib"
)

type function = func(tls *libc.TLS, context uintptr, argc int32, argv uintptr)

// like is the state of a connection's LIKE.
type like struct {
	callback  function
	suspended bool
}

// builtinLike holds the function behind SQLite's LIKE, and the data that makes it ignore case.
// They are the same for all connections. The self-test sets them, before any other code reads them.
var builtinLike struct{ function, data uintptr }

// learnBuiltinLike sets builtinLike from the copies that a pragma gives the connection.
// A program's connection cannot run that pragma while another one locks their shared cache.
func (c *Conn) learnBuiltinLike() error {
	err := c.run("PRAGMA case_sensitive_like = OFF", nil)
	for _, def := range c.likeDefs() {
		builtinLike.function = def.FxSFunc
		builtinLike.data = def.FpUserData
	}
	return err
}

// A LikeMode says how far the driver takes part in LIKE.
type LikeMode int

// The modes.
const (
	// LikeBuiltin is SQLite's LIKE alone.
	LikeBuiltin LikeMode = iota
	// LikeWithRanges asks the driver first, and SQLite still turns a pattern into a
	// range of a NOCASE index, which is right only for its own matching.
	LikeWithRanges
	// LikeWithoutRanges asks the driver first, and SQLite makes no ranges.
	LikeWithoutRanges
)

// InstallLike prepares a new connection to put match in front of SQLite's LIKE.
// SQLite's own still answers in the schema, whatever file that is in, so no
// index ever meets another LIKE than SQLite's. It also answers whenever match
// returns false for handled, and under PRAGMA case_sensitive_like=ON.
func (c *Conn) InstallLike(match func(Call) (matched, handled bool)) error {
	c.like.callback = func(tls *libc.TLS, context uintptr, argc int32, argv uintptr) {
		call := Call{c, context, argv, argc}
		if !call.InSchema() && !c.like.suspended {
			if matched, handled := match(call); handled {
				call.ResultBool(matched)
				return
			}
		}
		funcAt[function](builtinLike.function)(tls, context, argc, argv)
	}
	if len(c.likeDefs()) > 0 {
		return nil
	}
	// SetLike changes the definitions, so the connection needs its own copies of the built-in ones.
	const flags = sqlite3.SQLITE_UTF8 | sqlite3.SQLITE_INNOCUOUS
	for _, args := range []int{2, 3} {
		if err := c.createFunction("like", args, flags, builtinLike.data, builtinLike.function); err != nil {
			return err
		}
	}
	for _, def := range c.likeDefs() {
		def.FfuncFlags |= sqlite3.SQLITE_FUNC_LIKE
	}
	return nil
}

// SuspendLike leaves LIKE to SQLite while the driver's own queries repeat the schema's expressions.
func (c *Conn) SuspendLike() (resume func()) {
	c.like.suspended = true
	return func() { c.like.suspended = false }
}

func (c *Conn) likeDefs() (defs []*sqlite3.TFuncDef) {
	c.eachFunction(func(name string, def *sqlite3.TFuncDef) {
		if name == "like" {
			defs = append(defs, def)
		}
	})
	return defs
}

// SetLike switches the LIKE of InstallLike, and reports whether the program has
// made it respect case. That pragma replaces the function, so call SetLike again after it.
//
// FUNC_LIKE lets the planner make ranges. FUNC_NEEDCOLL has the operands' collation
// put before the call, as for min().
func (c *Conn) SetLike(mode LikeMode) (caseSensitive bool) {
	for _, def := range c.likeDefs() {
		old := *def
		caseSensitive = def.FfuncFlags&sqlite3.SQLITE_FUNC_CASE != 0
		if def.FxSFunc == funcAddress(c.like.callback) {
			def.FxSFunc = builtinLike.function
		}
		def.FfuncFlags &^= sqlite3.SQLITE_FUNC_NEEDCOLL
		def.FfuncFlags |= sqlite3.SQLITE_FUNC_LIKE
		if !caseSensitive {
			def.FfuncFlags |= sqlite3.SQLITE_FUNC_CONSTANT // The built-in one has this flag too.
			if mode != LikeBuiltin {
				def.FxSFunc = funcAddress(c.like.callback)
				def.FfuncFlags |= sqlite3.SQLITE_FUNC_NEEDCOLL
			}
			if mode == LikeWithoutRanges {
				def.FfuncFlags &^= sqlite3.SQLITE_FUNC_LIKE
			}
		}
		if def.FxSFunc != old.FxSFunc || def.FfuncFlags != old.FfuncFlags {
			c.expireStatements()
		}
	}
	return caseSensitive
}
