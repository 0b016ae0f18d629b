package host

// #include "host.h"
import "C"

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"runtime"
	"runtime/cgo"
	"sync/atomic"
	"unsafe"

	"github.com/collsqlite/collsqlite/internal/names"
	"github.com/collsqlite/collsqlite/internal/provider"
	"github.com/collsqlite/collsqlite/internal/schema"
)

// A collation is a stored name on one connection.
//
// SQLite asks for it while it compiles a statement. No SQL can run then, and the
// statement's text is out of reach, though in a dump it may be the only one with the
// custom rules. So a collation with rules looks for them at its first comparison.
type collation struct {
	order atomic.Pointer[provider.Order] // nil until then

	chunks     chunkTable // which decides most pairs without a call into Go
	conn       conn
	definition names.Definition
	thread     C.uintptr_t // that asked for it
	reported   atomic.Bool

	// The table has its address, which is quicker to follow than a handle. These keep it in place, and alive.
	pinner runtime.Pinner
	handle cgo.Handle
}

//export collsqliteCollationNeeded
func collsqliteCollationNeeded(db *C.sqlite3, name *C.char) {
	if err := guarded(func() error { return conn{db}.supply(C.GoString(name)) }); err != nil {
		logError(err) // SQLite goes on to say "no such collation sequence"
	}
}

// supply registers a stored name of this version. No other name is ever
// registered: an index under it may be in any order.
func (c conn) supply(name string) error {
	d, err := schema.Exact(name)
	if err != nil || !d.Versioned() {
		return err
	}
	s := &collation{chunks: newChunkTable(), conn: c, definition: d, thread: C.coll_this_thread()}
	s.pinner.Pin(s)
	s.handle = cgo.NewHandle(s)
	s.chunks.c.collation = C.uintptr_t(uintptr(unsafe.Pointer(s)))
	if d.Digest != "" {
		C.limit_workers(c.db, 0) // a sorter's thread could not read the rules
	} else {
		err = s.compile()
	}
	if err == nil {
		withCString(name, func(name *C.char) { err = c.check(C.coll_create_collation(c.db, name, s.chunks.c)) })
	}
	if err != nil {
		s.release()
	}
	return err
}

// supplyAll is for a shared cache. There another connection may have parsed the
// schema, and SQLite would not ask this one, but compare with BINARY.
func (c conn) supplyAll() error {
	var r reading
	if err := r.renew(c); err != nil {
		return fmt.Errorf("read the schema of a shared cache: %w", err)
	}
	var errs []error
	for _, name := range r.snapshot.CollationNames() {
		if names.ParseStored(name).Versioned() {
			errs = append(errs, c.supply(name))
		}
	}
	return errors.Join(errs...)
}

//export collsqliteDropCollation
func collsqliteDropCollation(p unsafe.Pointer) { (*collation)(p).release() }

func (s *collation) release() {
	s.chunks.free()
	s.pinner.Unpin()
	s.handle.Delete()
}

//export collsqliteCompare
func collsqliteCompare(p, a unsafe.Pointer, aSize C.int, b unsafe.Pointer, bSize C.int) C.int {
	s := (*collation)(p)
	defer func() {
		if value := recover(); value != nil {
			s.fail(fmt.Errorf("panic in %s: %v", s.definition.Stored(), value))
		}
	}()
	o := s.order.Load()
	if o == nil {
		if err := s.findRules(); err != nil {
			s.fail(err)
			return 0
		}
		o = s.order.Load()
	}
	return C.int(cmp.Compare(o.Compare(view(a, aSize), view(b, bSize)), 0))
}

func (s *collation) compile() error {
	o, err := schema.ExactOrder(&orders, s.definition, s.conn.rules)
	if err == nil && s.order.CompareAndSwap(nil, o) {
		s.chunks.setChunker(o.Chunker())
	}
	return err
}

func (s *collation) findRules() error {
	if C.coll_enter_connection(s.conn.db, s.thread) == 0 {
		return fmt.Errorf("a sorter's thread cannot read the rules of %s; run the statement under PRAGMA threads = 0", s.definition.Stored())
	}
	defer C.coll_leave_connection(s.conn.db)
	return s.compile()
}

// fail sees to it that the running statement fails, and that nothing it wrote is
// committed. SQLite will call that "out of memory" or "interrupted", so the cause is
// also printed where a person sees it.
func (s *collation) fail(cause error) {
	code := C.int(C.SQLITE_BUSY)
	if C.coll_enter_connection(s.conn.db, s.thread) != 0 {
		code = C.coll_abort_statement(s.conn.db)
		C.coll_leave_connection(s.conn.db)
	}
	if code != C.SQLITE_OK && code != C.SQLITE_NOMEM {
		C.interrupt(s.conn.db)
		C.coll_veto_commit(s.conn.db)
	}
	// A sort goes on comparing for a while after it has failed.
	if first := !s.reported.Swap(true); code == C.SQLITE_OK || first && code != C.SQLITE_INTERRUPT {
		logError(cause)
		fmt.Fprintln(os.Stderr, "collsqlite:", cause)
	}
}
