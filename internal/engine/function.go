package engine

import (
	"unsafe"

	"modernc.org/libc"
	sqlite3 "modernc.org/sqlite/lib"
)

// A Call is one call of an SQL function. Without a result it returns NULL.
type Call struct {
	conn    *Conn
	tls     *libc.TLS
	context uintptr
	args    []uintptr
}

func (c *Conn) newCall(tls *libc.TLS, context uintptr, argc int32, argv uintptr) Call {
	return Call{c, tls, context, unsafe.Slice(at[uintptr](argv), argc)}
}

// CreateFunction adds a function without side effects. Only a deterministic one can be used in an index.
func (c *Conn) CreateFunction(name string, args int, deterministic bool, f func(Call)) error {
	callback := func(tls *libc.TLS, context uintptr, argc int32, argv uintptr) { f(c.newCall(tls, context, argc, argv)) }
	c.callbacks = append(c.callbacks, callback)
	flags := int32(sqlite3.SQLITE_UTF8 | sqlite3.SQLITE_INNOCUOUS)
	if deterministic {
		flags |= sqlite3.SQLITE_DETERMINISTIC
	}
	return c.withCString(name, func(p uintptr) int32 {
		return sqlite3.Xsqlite3_create_function(c.tls, c.handle, p, int32(args), flags, 0, funcAddress(callback), 0, 0)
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
			list = append(list, Signature{name, int(def.FnArg)})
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
func (c Call) Args() int { return len(c.args) }

// IsBlob reports whether argument i is a blob.
func (c Call) IsBlob(i int) bool {
	return sqlite3.Xsqlite3_value_type(c.tls, c.args[i]) == sqlite3.SQLITE_BLOB
}

// Text returns argument i as text, or false for NULL. The text is valid until the call returns.
func (c Call) Text(i int) (string, bool) {
	if v := at[sqlite3.TMem](c.args[i]); v.Fflags&(sqlite3.MEM_Str|sqlite3.MEM_Null) == sqlite3.MEM_Str && v.Fenc == sqlite3.SQLITE_UTF8 {
		return view(v.Fz, v.Fn), true
	}
	p := sqlite3.Xsqlite3_value_text(c.tls, c.args[i])
	if p == 0 {
		return "", false
	}
	return view(p, sqlite3.Xsqlite3_value_bytes(c.tls, c.args[i])), true
}

// op returns the instruction that made the call, or one before it. There is
// none when the planner evaluates a constant.
func (c Call) op(back int32) *sqlite3.TVdbeOp {
	context := at[sqlite3.Tsqlite3_context](c.context)
	if context.FpVdbe == 0 {
		return &sqlite3.TVdbeOp{}
	}
	return at[sqlite3.TVdbeOp](at[sqlite3.TVdbe](context.FpVdbe).FaOp + uintptr(context.FiOp-back)*unsafe.Sizeof(sqlite3.TVdbeOp{}))
}

// InSchema reports whether the call is part of an index, a generated column or a CHECK.
func (c Call) InSchema() bool { return c.op(0).Fopcode == sqlite3.OP_PureFunc }

// Buffer returns an empty buffer to build a result in.
func (c Call) Buffer() []byte { return c.conn.buffer[:0] }

// keep puts b where it cannot move while SQLite copies it, and keeps it for the next Buffer.
func (c Call) keep(b []byte) uintptr {
	if cap(b) == 0 {
		b = make([]byte, 0, 64) // at the address 0 it would be NULL
	}
	c.conn.buffer = b
	return uintptr(unsafe.Pointer(unsafe.SliceData(b)))
}

func (c Call) dropLargeBuffer() {
	if cap(c.conn.buffer) > 1<<16 {
		c.conn.buffer = nil
	}
}

// ResultText returns text, and takes b over.
func (c Call) ResultText(b []byte) {
	sqlite3.Xsqlite3_result_text64(c.tls, c.context, c.keep(b), uint64(len(b)), sqlite3.SQLITE_TRANSIENT, sqlite3.SQLITE_UTF8)
	c.dropLargeBuffer()
}

// ResultBlob returns a blob, and takes b over.
func (c Call) ResultBlob(b []byte) {
	sqlite3.Xsqlite3_result_blob64(c.tls, c.context, c.keep(b), uint64(len(b)), sqlite3.SQLITE_TRANSIENT)
	c.dropLargeBuffer()
}

// ResultInt returns an integer.
func (c Call) ResultInt(n int) { sqlite3.Xsqlite3_result_int64(c.tls, c.context, int64(n)) }

// ResultError fails the statement.
func (c Call) ResultError(err error) {
	b := append(c.Buffer(), err.Error()...)
	sqlite3.Xsqlite3_result_error(c.tls, c.context, c.keep(b), int32(len(b)))
}
