package engine

import (
	"errors"
	"unsafe"

	"modernc.org/libc"
	sqlite3 "modernc.org/sqlite/lib"
)

// SetLike puts match in front of SQLite's LIKE, or with nil takes it away.
// SQLite's own still answers in the schema, whatever file that is in, so no
// index ever meets another LIKE than SQLite's. It also answers whenever match
// returns false for handled, and under PRAGMA case_sensitive_like=ON.
//
// That pragma replaces the function, so call SetLike again after it. Only the
// first match given is used.
func (c *Conn) SetLike(match func(Call) (matched, handled bool)) error {
	if match != nil && c.like == nil {
		c.like = func(tls *libc.TLS, context uintptr, argc int32, argv uintptr) {
			call := Call{c, context, argv, argc}
			if !call.InSchema() {
				if matched, handled := match(call); handled {
					sqlite3.Xsqlite3_result_int(tls, context, libc.Bool32(matched))
					return
				}
			}
			(*(*func(*libc.TLS, uintptr, int32, uintptr))(unsafe.Pointer(&c.builtinLike)))(tls, context, argc, argv)
		}
	}
	defs := c.likeDefs()
	if len(defs) == 0 && match != nil {
		// The pragma gives the connection its own copies of the built-in definitions.
		defer c.Unauthorized()()
		if err := c.withCString("PRAGMA case_sensitive_like=OFF", func(p uintptr) int32 {
			return sqlite3.Xsqlite3_exec(c.tls, c.handle, p, 0, 0, 0)
		}); err != nil {
			return err
		}
		if defs = c.likeDefs(); len(defs) == 0 {
			return errors.New("SQLite did not register its LIKE")
		}
	}
	for _, def := range defs {
		c.patchLike(def, match != nil)
	}
	return nil
}

func (c *Conn) likeDefs() (defs []*sqlite3.TFuncDef) {
	c.eachFunction(func(name string, def *sqlite3.TFuncDef) {
		if name == "like" {
			defs = append(defs, def)
		}
	})
	return defs
}

// patchLike switches one definition. FUNC_LIKE lets the planner turn a pattern
// into a range of an index, which is right only for SQLite's matching.
// FUNC_NEEDCOLL has the operands' collation put before the call, as for min().
func (c *Conn) patchLike(def *sqlite3.TFuncDef, ours bool) {
	old := *def
	if def.FxSFunc != funcAddress(c.like) {
		c.builtinLike = def.FxSFunc
	}
	def.FxSFunc = c.builtinLike
	def.FfuncFlags = def.FfuncFlags&^sqlite3.SQLITE_FUNC_NEEDCOLL | sqlite3.SQLITE_FUNC_LIKE
	if def.FfuncFlags&sqlite3.SQLITE_FUNC_CASE == 0 {
		def.FfuncFlags |= sqlite3.SQLITE_FUNC_CONSTANT // as the built-in is
		if ours {
			def.FxSFunc = funcAddress(c.like)
			def.FfuncFlags = def.FfuncFlags&^sqlite3.SQLITE_FUNC_LIKE | sqlite3.SQLITE_FUNC_NEEDCOLL
		}
	}
	if def.FxSFunc != old.FxSFunc || def.FfuncFlags != old.FfuncFlags {
		c.expireStatements()
	}
}

// Collation returns the collation of LIKE's operands, or nil if Register did not add it.
func (c Call) Collation() *Collation {
	op := c.op(1)
	if op.Fopcode != sqlite3.OP_CollSeq || op.Fp4type != sqlite3.P4_COLLSEQ {
		return nil
	}
	seq := *(**sqlite3.TCollSeq)(unsafe.Pointer(&op.Fp4))
	if list := c.conn.collations; seq.FpUser < uintptr(len(list)) && funcAddress(list[seq.FpUser].callback) == seq.FxCmp {
		return list[seq.FpUser]
	}
	return nil
}

// MaxPattern returns the most bytes that SQLite allows in a LIKE pattern.
func (c Call) MaxPattern() int {
	return int(c.conn.db.FaLimit[sqlite3.SQLITE_LIMIT_LIKE_PATTERN_LENGTH])
}
