package engine

import (
	"fmt"
	"strings"
	"unsafe"

	"modernc.org/libc"
	sqlite3 "modernc.org/sqlite/lib"

	"github.com/collsqlite/collsqlite/internal/letters"
	"github.com/collsqlite/collsqlite/internal/sqltext"
)

// A Collation is an order that a connection can have under a name.
type Collation struct {
	Name string
	// Letters, if set, is asked first.
	Letters *letters.Table
	// Compare orders what Letters leaves open. It must not keep its arguments, unless Guarded is set.
	Compare func(a, b string) int
	// Guarded gives Compare copies of the strings, and survives its panics: see Panicked.
	Guarded bool
	// Data is the caller's, for functions that ask for their operands' collation.
	Data any

	callback  collationCallback
	shortcuts [2]*shortcut // One is for ascending sorts, and one for descending.
}

type collationCallback = func(tls *libc.TLS, data uintptr, aSize int32, a uintptr, bSize int32, b uintptr) int32

func (c *Collation) order(a, b string) int {
	if c.Letters != nil {
		if order := c.Letters.Compare(a, b); order != 0 {
			return order
		}
	}
	return c.Compare(a, b)
}

// OnCollationNeeded has SQLite call needed for a name that is not registered.
// It may call Register, and must not run SQL.
func (c *Conn) OnCollationNeeded(needed func(name string)) {
	callback := func(_ *libc.TLS, _, _ uintptr, _ int32, name uintptr) { needed(libc.GoString(name)) }
	c.callbacks = append(c.callbacks, callback)
	sqlite3.Xsqlite3_collation_needed(c.tls, c.handle, 0, funcAddress(callback))
}

// Register adds a collation, unless one of its name is already there.
func (c *Conn) Register(collation Collation) error {
	for _, other := range c.collations {
		if strings.EqualFold(other.Name, collation.Name) {
			return nil
		}
	}
	collation.callback = c.plainCallback(&collation)
	if collation.Guarded {
		c.guarded = true
		collation.callback = c.guardedCallback(&collation)
	}
	err := c.createCollation(collation.Name, uintptr(len(c.collations)), funcAddress(collation.callback))
	if err != nil {
		return err
	}
	c.collations = append(c.collations, &collation)
	c.watchWorkers() // The statement that is being compiled may be the first to need it.
	return nil
}

// registered returns the Collation behind one of SQLite's, or nil if Register did not add it.
func (c *Conn) registered(seq *sqlite3.TCollSeq) *Collation {
	if seq.FpUser < uintptr(len(c.collations)) && funcAddress(c.collations[seq.FpUser].callback) == seq.FxCmp {
		return c.collations[seq.FpUser]
	}
	return nil
}

// If plainCallback were inlined, the compiler would inline nothing into the copy of its closure.
//
//go:noinline
func (c *Conn) plainCallback(collation *Collation) collationCallback {
	return func(tls *libc.TLS, _ uintptr, aSize int32, a uintptr, bSize int32, b uintptr) int32 {
		if tls == c.tls && shortcutsOn { // Another TLS is that of a sorter's worker thread.
			c.sorters.countdown--
			if c.sorters.countdown < 0 {
				c.lookForSorters(speedUpOwnTask)
			}
		}
		return int32(collation.order(view(a, aSize), view(b, bSize)))
	}
}

func (c *Conn) guardedCallback(collation *Collation) collationCallback {
	return func(tls *libc.TLS, _ uintptr, aSize int32, a uintptr, bSize int32, b uintptr) int32 {
		defer c.recoverFrom(tls, collation.Name)
		order := collation.order(strings.Clone(view(a, aSize)), strings.Clone(view(b, bSize)))
		return int32(max(-1, min(1, order)))
	}
}

// createCollation registers callback for UTF-8, to which SQLite converts a UTF-16 database's text.
// If callback is 0, SQLite knows the name and asks for its collation when it needs that.
func (c *Conn) createCollation(name string, index, callback uintptr) error {
	return c.withCString(name, func(p uintptr) int32 {
		return sqlite3.Xsqlite3_create_collation_v2(c.tls, c.handle, p, sqlite3.SQLITE_UTF8, index, callback, 0)
	})
}

// Declare makes SQLite ask for a collation wherever a schema names it: see
// OnCollationNeeded. Parsing a schema does that, but under a shared cache another
// connection may have parsed it, and SQLite would then compare with BINARY.
func (c *Conn) Declare(name string) error {
	folded, known := sqltext.Fold(name), false
	each(&c.db.FaCollSeq, func(other string, _ uintptr) {
		known = known || sqltext.EqualFold(other, folded)
	})
	if known {
		return nil
	}
	return c.createCollation(name, 0, 0)
}

// Collations returns how many Register has added.
func (c *Conn) Collations() int { return len(c.collations) }

// ForgetCollations unregisters all that Register added, if they are more than
// limit and no statement is running. Those still in use are asked for again.
func (c *Conn) ForgetCollations(limit int) error {
	if len(c.collations) <= limit || c.Busy() {
		return nil
	}
	for last := len(c.collations) - 1; last >= 0; last-- {
		if err := c.createCollation(c.collations[last].Name, 0, 0); err != nil {
			return err
		}
		c.collations[last] = nil
		c.collations = c.collations[:last]
	}
	return nil
}

// recoverFrom turns a panic into a failed statement. A collation cannot return
// an error, and an interrupt may go unnoticed until the statement has committed.
// A failed allocation never does, so that is what SQLite is told.
func (c *Conn) recoverFrom(tls *libc.TLS, name string) {
	value := recover()
	if value == nil {
		return
	}
	err := fmt.Errorf("%s: %v", name, value)
	c.panicked.CompareAndSwap(nil, &err)
	if tls != c.tls {
		// An interrupt is all that a sorter's worker thread may do to the connection.
		// The statement has yet to loop over the sorted rows, where it looks for one.
		sqlite3.Xsqlite3_interrupt(tls, c.handle)
		return
	}

	type call struct {
		context sqlite3.Tsqlite3_context
		result  sqlite3.TMem
	}
	const size = int(unsafe.Sizeof(call{}))
	p := tls.Alloc(size)
	defer tls.Free(size)
	*at[call](p) = call{
		context: sqlite3.Tsqlite3_context{FpOut: p + unsafe.Offsetof(call{}.result)},
		result:  sqlite3.TMem{Fdb: c.handle, Fflags: sqlite3.MEM_Null},
	}
	sqlite3.Xsqlite3_result_error_nomem(tls, p)
}

// Guarded reports whether the connection has had a guarded collation.
func (c *Conn) Guarded() bool { return c.guarded }

// Panicked returns the first panic of a guarded collation since the last call, or nil.
// The statement that it happened in has failed as out of memory, or as interrupted.
func (c *Conn) Panicked() error {
	if err := c.panicked.Swap(nil); err != nil {
		return *err
	}
	return nil
}

// ForeignCollations returns the names that the program registered through
// modernc. It is called before Register.
func (c *Conn) ForeignCollations() (names []string) {
	each(&c.db.FaCollSeq, func(name string, data uintptr) {
		if at[sqlite3.TCollSeq](data).FpUser != 0 { // SQLite's own have no such data.
			names = append(names, strings.Clone(name))
		}
	})
	return names
}
