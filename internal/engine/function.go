package engine

import (
	"fmt"
	"strings"
	"unsafe"

	"modernc.org/libc"
	sqlite3 "modernc.org/sqlite/lib"
)

// A Call is one call of an SQL function. Without a result it returns NULL.
type Call struct {
	conn    *Conn
	context uintptr
	argv    uintptr
	argc    int32
}

func (c Call) arg(i int) uintptr { return *at[uintptr](c.argv + uintptr(i)*unsafe.Sizeof(c.argv)) }

// Traits say where a function can be used, and what it needs.
type Traits int32

// The traits. A function with none gives the same result for the same arguments.
const (
	// Varying can give another result next time, so it cannot be in an index.
	Varying Traits = 1 << iota
	// Direct cannot be anywhere in a schema.
	Direct
	// Collating can ask for the collation of its arguments: see [Call.Collation].
	Collating
)

// CreateFunction adds a function without side effects.
func (c *Conn) CreateFunction(name string, args int, traits Traits, f func(Call)) error {
	callback := func(_ *libc.TLS, context uintptr, argc int32, argv uintptr) { f(Call{c, context, argv, argc}) }
	c.callbacks = append(c.callbacks, callback)
	flags := int32(sqlite3.SQLITE_UTF8 | sqlite3.SQLITE_INNOCUOUS)
	if traits&Direct != 0 {
		flags = sqlite3.SQLITE_UTF8 | sqlite3.SQLITE_DIRECTONLY
	}
	if traits&Varying == 0 {
		flags |= sqlite3.SQLITE_DETERMINISTIC
	}
	err := c.createFunction(name, args, flags, 0, funcAddress(callback))
	if err != nil || traits&Collating == 0 {
		return err
	}
	// A connection is opened often, so this does not go through eachFunction, which measures every name.
	for e := c.db.FaFunc.Ffirst; e != 0; e = at[sqlite3.THashElem](e).Fnext {
		for p := at[sqlite3.THashElem](e).Fdata; p != 0; p = at[sqlite3.TFuncDef](p).FpNext {
			if def := at[sqlite3.TFuncDef](p); def.FxSFunc == funcAddress(callback) {
				def.FfuncFlags |= sqlite3.SQLITE_FUNC_NEEDCOLL
				return nil
			}
		}
	}
	return fmt.Errorf("%w: SQLite has not kept the function %s", ErrLayout, name)
}

func (c *Conn) createFunction(name string, args int, flags int32, data, callback uintptr) error {
	return c.withCString(name, func(p uintptr) int32 {
		return sqlite3.Xsqlite3_create_function(c.tls, c.handle, p, int32(args), flags, data, callback, 0, 0)
	})
}

// A Signature is a function's name in lower case, and how many arguments it takes, or -1 for any.
type Signature struct {
	Name string
	Args int
}

// ForeignFunctions returns the functions that the connection has beyond
// SQLite's built-in ones. It is called before CreateFunction.
func (c *Conn) ForeignFunctions() (list []Signature) {
	c.eachFunction(func(name string, def *sqlite3.TFuncDef) {
		if def.FfuncFlags&sqlite3.SQLITE_FUNC_LIKE == 0 {
			list = append(list, Signature{strings.Clone(name), int(def.FnArg)})
		}
	})
	return list
}

func (c *Conn) eachFunction(f func(name string, def *sqlite3.TFuncDef)) {
	each(&c.db.FaFunc, func(name string, p uintptr) {
		for ; p != 0; p = at[sqlite3.TFuncDef](p).FpNext {
			f(name, at[sqlite3.TFuncDef](p))
		}
	})
}

// Args returns the number of arguments.
func (c Call) Args() int { return int(c.argc) }

// IsBlob reports whether argument i is a blob.
func (c Call) IsBlob(i int) bool {
	if shortcutsOn && at[sqlite3.TMem](c.arg(i)).Fflags&sqlite3.MEM_Blob == 0 {
		return false
	}
	return sqlite3.Xsqlite3_value_type(c.conn.tls, c.arg(i)) == sqlite3.SQLITE_BLOB
}

// Text returns argument i as text, or false for NULL. The text is valid until the call returns.
func (c Call) Text(i int) (string, bool) {
	if shortcutsOn {
		value := at[sqlite3.TMem](c.arg(i))
		if value.Fflags&(sqlite3.MEM_Str|sqlite3.MEM_Null) == sqlite3.MEM_Str && value.Fenc == sqlite3.SQLITE_UTF8 {
			return view(value.Fz, value.Fn), true
		}
	}
	p := sqlite3.Xsqlite3_value_text(c.conn.tls, c.arg(i))
	if p == 0 {
		return "", false
	}
	return view(p, sqlite3.Xsqlite3_value_bytes(c.conn.tls, c.arg(i))), true
}

// Blob returns the bytes of argument i, which is a blob. They are valid until the call returns.
func (c Call) Blob(i int) string {
	p := sqlite3.Xsqlite3_value_blob(c.conn.tls, c.arg(i))
	return view(p, sqlite3.Xsqlite3_value_bytes(c.conn.tls, c.arg(i)))
}

// op returns the instruction that made the call, or one before it. There is
// none when the planner evaluates a constant.
func (c Call) op(back int32) *sqlite3.TVdbeOp {
	context := at[sqlite3.Tsqlite3_context](c.context)
	if context.FpVdbe == 0 {
		return &noOp
	}
	program := at[sqlite3.TVdbe](context.FpVdbe).FaOp
	return at[sqlite3.TVdbeOp](program + uintptr(context.FiOp-back)*unsafe.Sizeof(noOp))
}

var noOp sqlite3.TVdbeOp

// InSchema reports whether the call is part of an index, a generated column or a CHECK.
func (c Call) InSchema() bool { return c.op(0).Fopcode == sqlite3.OP_PureFunc }

// InCheck reports whether the call is part of a CHECK.
func (c Call) InCheck() bool { return c.InSchema() && c.op(0).Fp5 == sqlite3.NC_IsCheck }

// Collation returns the collation of a Collating function's arguments, or nil if Register did not add it.
func (c Call) Collation() *Collation {
	if seq := c.collSeq(); seq != nil {
		return c.conn.registered(seq)
	}
	return nil
}

// CollationName returns the name of that collation, whoever has registered it. It is valid until the call returns.
func (c Call) CollationName() string {
	if seq := c.collSeq(); seq != nil {
		return cString(seq.FzName)
	}
	return "BINARY"
}

func (c Call) collSeq() *sqlite3.TCollSeq {
	op := c.op(1)
	if op.Fopcode != sqlite3.OP_CollSeq || op.Fp4type != sqlite3.P4_COLLSEQ {
		return nil
	}
	return *(**sqlite3.TCollSeq)(unsafe.Pointer(&op.Fp4))
}

// Equal compares two parts of the call's arguments under their Collation, whoever registered it.
func (c Call) Equal(a, b string) bool {
	seq := c.collSeq()
	compare := funcAt[collationCallback](seq.FxCmp)
	address := func(s string) uintptr { return uintptr(unsafe.Pointer(unsafe.StringData(s))) }
	return compare(c.conn.tls, seq.FpUser, int32(len(a)), address(a), int32(len(b)), address(b)) == 0
}

// MaxPattern returns the most bytes that SQLite allows in a LIKE pattern.
func (c *Conn) MaxPattern() int {
	return int(sqlite3.Xsqlite3_limit(c.tls, c.handle, sqlite3.SQLITE_LIMIT_LIKE_PATTERN_LENGTH, -1))
}

// Buffer returns an empty buffer to build a result in.
func (c Call) Buffer() []byte { return c.conn.buffer[:0] }

// maxKept is the largest result whose memory a connection keeps for the next.
const maxKept = 1 << 16

// withCopy calls f with a copy of b and with what is to free it, and keeps b for the next
// Buffer. SQLite must not be given the address of Go's memory: under -race, reading it is fatal.
func (c Call) withCopy(b []byte, f func(p, destructor uintptr)) {
	tls := c.conn.tls
	size := len(b) + 1 // An empty result needs an address too, or it would be NULL.
	if cap(b) <= maxKept {
		c.conn.buffer = b
		p := tls.Alloc(size)
		defer tls.Free(size)
		copy(unsafe.Slice(at[byte](p), len(b)), b)
		f(p, sqlite3.SQLITE_TRANSIENT)
		return
	}
	p := sqlite3.Xsqlite3_malloc64(tls, uint64(size))
	if p == 0 {
		sqlite3.Xsqlite3_result_error_nomem(tls, c.context)
		return
	}
	copy(unsafe.Slice(at[byte](p), len(b)), b)
	f(p, funcAddress(sqlite3.Xsqlite3_free))
}

// ResultText returns text, and takes b over.
func (c Call) ResultText(b []byte) {
	c.withCopy(b, func(p, destructor uintptr) {
		sqlite3.Xsqlite3_result_text64(c.conn.tls, c.context, p, uint64(len(b)), destructor, sqlite3.SQLITE_UTF8)
	})
}

// ResultBlob returns a blob, and takes b over.
func (c Call) ResultBlob(b []byte) {
	c.withCopy(b, func(p, destructor uintptr) {
		sqlite3.Xsqlite3_result_blob64(c.conn.tls, c.context, p, uint64(len(b)), destructor)
	})
}

// ResultInt returns an integer.
func (c Call) ResultInt(n int) { sqlite3.Xsqlite3_result_int64(c.conn.tls, c.context, int64(n)) }

// ResultFloat returns a real number.
func (c Call) ResultFloat(x float64) { sqlite3.Xsqlite3_result_double(c.conn.tls, c.context, x) }

// ResultBool returns 1 or 0.
func (c Call) ResultBool(b bool) { sqlite3.Xsqlite3_result_int(c.conn.tls, c.context, libc.Bool32(b)) }

// ResultError fails the statement.
func (c Call) ResultError(err error) {
	message, copyErr := libc.CString(err.Error())
	if copyErr != nil {
		sqlite3.Xsqlite3_result_error_nomem(c.conn.tls, c.context)
		return
	}
	defer libc.Xfree(c.conn.tls, message)
	sqlite3.Xsqlite3_result_error(c.conn.tls, c.context, message, -1)
}
