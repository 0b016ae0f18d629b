// Package engine reaches below modernc.org/sqlite's driver, to the SQLite inside it.
// It is the only code in the module that uses unsafe, reflect or libc.
//
// modernc's public hooks copy both strings and take a global lock on every
// comparison, and need every name before the first connection. SQLite's C API
// has neither fault, but needs the connection's handle.
//
// What belongs to one connection needs no mutex, as one goroutine uses it at a time. Under a shared
// cache, the parsed schemas, the shared b-trees and their files belong to several: code that reads
// those holds the b-trees' mutexes, through lockShared. A sorter's worker threads call collations,
// and must touch nothing of the connection's.
package engine

import (
	"database/sql/driver"
	"errors"
	"fmt"
	"reflect"
	"sync"
	"sync/atomic"
	"unsafe"

	"modernc.org/libc"
	sqlite3 "modernc.org/sqlite/lib"
)

// A Conn is the SQLite side of one of modernc's connections.
// Like that connection, it is for one goroutine at a time.
type Conn struct {
	tls    *libc.TLS
	handle uintptr
	db     *sqlite3.Tsqlite3

	// SQLite holds the addresses of these Go funcs, where the collector cannot see them.
	callbacks  []any
	collations []*Collation
	like       like
	guard      guard

	initialLimits Limits

	raw      Raw
	sorters  sorterSearch
	workers  workerWatch
	buffer   []byte
	guarded  bool
	panicked atomic.Pointer[error] // It is atomic because a sorter's worker threads also compare.
}

// open keeps every Conn, and so its callbacks, alive until Release.
var open sync.Map

// Unwrap follows Unwrap methods to modernc's connection, and returns it or nil.
func Unwrap(conn driver.Conn) driver.Conn {
	for conn != nil {
		if t := reflect.TypeOf(conn); t.Kind() == reflect.Pointer && t.Elem().PkgPath() == moderncPath {
			return conn
		}
		wrapper, ok := conn.(interface{ Unwrap() driver.Conn })
		if !ok {
			break
		}
		conn = wrapper.Unwrap()
	}
	return nil
}

// Attach returns the SQLite side of a connection that Unwrap has returned.
// The first call in a process runs the self-test.
func Attach(conn driver.Conn) (*Conn, error) {
	if errShortcuts != nil {
		return nil, errShortcuts
	}
	if err := passSelfTest(); err != nil {
		return nil, err
	}
	return attach(conn)
}

func attach(conn driver.Conn) (*Conn, error) {
	v := reflect.ValueOf(conn).Elem()
	if v.Kind() != reflect.Struct {
		return nil, fmt.Errorf("%w: a connection is a %s", ErrLayout, v.Kind())
	}
	handle := v.FieldByName("db")
	if handle.Kind() != reflect.Uintptr || handle.IsZero() {
		return nil, fmt.Errorf("%w: a connection has no field db", ErrLayout)
	}
	tls := v.FieldByName("tls")
	if !tls.IsValid() || tls.Type() != reflect.TypeFor[*libc.TLS]() {
		return nil, fmt.Errorf("%w: a connection has no field tls", ErrLayout)
	}
	raw, ok := conn.(Raw)
	if !ok {
		return nil, fmt.Errorf("%w: a connection lacks a method", ErrLayout)
	}
	c := &Conn{tls: (*libc.TLS)(tls.UnsafePointer()), handle: uintptr(handle.Uint()), raw: raw}
	c.db = at[sqlite3.Tsqlite3](c.handle)
	if c.db.FeOpenState != sqlite3.SQLITE_STATE_OPEN {
		return nil, fmt.Errorf("%w: the field db is not an open database", ErrLayout)
	}
	c.initialLimits = c.db.FaLimit
	open.Store(c, nil)
	return c, nil
}

// OnClose has SQLite call f as it closes the connection.
func (c *Conn) OnClose(f func()) error {
	callback := func(*libc.TLS, uintptr) { f() }
	c.callbacks = append(c.callbacks, callback)
	return c.withCString("collsqlite", func(name uintptr) int32 {
		return sqlite3.Xsqlite3_set_clientdata(c.tls, c.handle, name, c.handle, funcAddress(callback))
	})
}

// Release is called once the connection is closed.
func (c *Conn) Release() { open.Delete(c) }

// lockShared takes the mutex of each b-tree that the connection shares with others, in SQLite's
// order. Calls can nest, and SQLite may hold the mutexes already. Without a shared cache it does nothing.
func (c *Conn) lockShared() { btreeEnterAll(c.tls, c.handle) }

// unlockShared undoes one call of lockShared.
func (c *Conn) unlockShared() { btreeLeaveAll(c.tls, c.handle) }

// expireStatements has each prepared statement compiled again before its next run, and lets running ones finish.
// Setting the authorizer is the public call that does so.
func (c *Conn) expireStatements() {
	sqlite3.Xsqlite3_set_authorizer(c.tls, c.handle, c.db.FxAuth, c.db.FpAuthArg)
}

// at returns a pointer to memory that SQLite owns. The compiler takes it for
// not nil, so test the address instead.
func at[T any](address uintptr) *T { return (*T)(unsafe.Add(nil, address)) }

// view returns SQLite's text without a copy. It is valid until the callback returns.
func view(address uintptr, size int32) string {
	return unsafe.String((*byte)(unsafe.Add(nil, address)), size)
}

// funcAddress returns f as the C function pointer that modernc takes it for.
// The caller keeps f on the heap and alive.
func funcAddress[F any](f F) uintptr { return *(*uintptr)(unsafe.Pointer(&f)) }

// withCString calls f with a copy of s in C's memory. If f returns an error code, the error is the connection's.
func (c *Conn) withCString(s string, f func(uintptr) int32) error {
	p, err := libc.CString(s)
	if err != nil {
		return err
	}
	defer libc.Xfree(c.tls, p)
	if f(p) != sqlite3.SQLITE_OK {
		return errors.New(libc.GoString(sqlite3.Xsqlite3_errmsg(c.tls, c.handle)))
	}
	return nil
}

// cString returns a string of SQLite's without a copy. It is valid while SQLite keeps it.
func cString(address uintptr) string {
	size := int32(0)
	for address != 0 && *at[byte](address + uintptr(size)) != 0 {
		size++
	}
	return view(address, size)
}

// each calls f with the key and the data of every element of one of SQLite's hash tables.
// The key is SQLite's memory.
func each(h *sqlite3.THash, f func(key string, data uintptr)) {
	for p := h.Ffirst; p != 0; p = at[sqlite3.THashElem](p).Fnext {
		e := at[sqlite3.THashElem](p)
		f(cString(e.FpKey), e.Fdata)
	}
}
