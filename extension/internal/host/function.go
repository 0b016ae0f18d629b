package host

// #include "host.h"
import "C"

import (
	"errors"
	"fmt"
	"runtime/cgo"
	"strings"
	"unsafe"

	"github.com/collsqlite/collsqlite/internal/backend/remote/server"
	"github.com/collsqlite/collsqlite/internal/cache"
	"github.com/collsqlite/collsqlite/internal/prefix"
	"github.com/collsqlite/collsqlite/internal/provider"
	"github.com/collsqlite/collsqlite/internal/schema"
	"github.com/collsqlite/collsqlite/internal/version"
)

// A function is an SQL function on one connection, which calls it from one thread at a time.
type function struct {
	name string
	run  func(call) error
}

// A call is one call of a function. Without a result it returns NULL.
type call struct {
	conn    conn
	context *C.sqlite3_context
	args    []*C.sqlite3_value
}

//export collsqliteCall
func collsqliteCall(handle C.uintptr_t, db *C.sqlite3, context *C.sqlite3_context, argc C.int, argv **C.sqlite3_value) {
	f := cgo.Handle(handle).Value().(function)
	if err := guarded(func() error { return f.run(call{conn{db}, context, unsafe.Slice(argv, argc)}) }); err != nil {
		withCString(f.name+": "+err.Error(), func(s *C.char) { C.result_error(context, s) })
	}
}

//export collsqliteRelease
func collsqliteRelease(handle C.uintptr_t) { cgo.Handle(handle).Delete() }

// text returns argument i as text, or false for NULL. The text is valid until the call returns.
func (c call) text(i int) (string, bool) {
	p := C.value_text(c.args[i])
	if p == nil {
		return "", false
	}
	return view(p, C.value_bytes(c.args[i])), true
}

func (c call) isBlob(i int) bool { return C.value_type(c.args[i]) == C.SQLITE_BLOB }

func (c call) blob(i int) string {
	p := C.value_blob(c.args[i])
	return view(p, C.value_bytes(c.args[i]))
}

func (c call) resultText(b []byte) {
	C.result_text(c.context, unsafe.Pointer(unsafe.SliceData(b)), C.size_t(len(b)))
}

func (c call) resultBlob(b []byte) {
	C.result_blob(c.context, unsafe.Pointer(unsafe.SliceData(b)), C.size_t(len(b)))
}

func (c call) resultInt(n int) { C.result_int(c.context, C.sqlite3_int64(n)) }

func (c call) resultFloat(x float64) { C.result_double(c.context, C.double(x)) }

// kept returns a value that lasts, at most, while the statement runs and argument i stays the same.
func kept[T any](c call, i int, find func() (T, error)) (T, error) {
	if handle := C.kept_for_argument(c.context, C.int(i)); handle != 0 {
		return cgo.Handle(handle).Value().(T), nil
	}
	value, err := find()
	if err == nil {
		C.coll_keep_for_argument(c.context, C.int(i), C.uintptr_t(cgo.NewHandle(value)))
	}
	return value, err
}

func (c call) patternLimit() int { return int(C.pattern_limit(c.conn.db)) }

// functions holds what those of one connection keep between calls.
type functions struct {
	state   provider.State
	matcher provider.Matcher
	orders  map[string]*provider.Order // by stored name
	schemas reading
	finder  prefix.Finder
	buffer  []byte

	encoding string // of the databases, once a range has needed it
}

func (c conn) createFunctions() error {
	s := new(functions)
	s.finder = s.newFinder(c)
	var errs []error
	create := func(name string, args int, flags C.int, run func(call) error) {
		handle := cgo.NewHandle(function{name, run}) // SQLite releases it, also if it fails
		withCString(name, func(s *C.char) {
			if err := c.check(C.coll_create_function(c.db, s, C.int(args), flags, C.uintptr_t(handle))); err != nil {
				errs = append(errs, fmt.Errorf("create %s: %w", name, err))
			}
		})
	}
	for _, f := range provider.Functions {
		create(provider.Current(f.Name), f.Args, C.SQLITE_DETERMINISTIC, func(c call) error { return s.run(&f, c) })
	}
	for _, f := range provider.Collating { // not deterministic, which keeps them out of indexes
		create(provider.Current(f.Name), f.Args, 0, (&collating{functions: s, Signature: f}).run)
	}
	for _, f := range provider.Naming {
		create(provider.Current(f.Name), f.Args, 0, func(c call) error { return s.searchInNamed(f, c) })
	}
	create("sort_key", 2, C.SQLITE_DETERMINISTIC, s.sortKey)
	create("collation_name", 1, 0, s.collationName)
	create("collation_version", 1, 0, s.collationVersion)
	create("collsqlite_version", 0, 0, func(c call) error {
		c.resultText([]byte(version.Text(C.GoString(C.host_version_text()))))
		return nil
	})
	// These serve one statement of the remote backend's, and no schema can have them.
	const direct = C.SQLITE_DIRECTONLY
	for _, args := range []int{2, 3} {
		create(prefix.LowFunction, args, direct|C.SQLITE_DETERMINISTIC, func(c call) error { return s.bound(c, true) })
		create(prefix.HighFunction, args, direct|C.SQLITE_DETERMINISTIC, func(c call) error { return s.bound(c, false) })
	}
	create(prefix.EndFunction, 0, direct|C.SQLITE_DETERMINISTIC, func(c call) error {
		c.resultInt(1)
		return nil
	})
	errs = append(errs, c.createSchemaIs())
	create(server.InTransaction, 0, direct, inTransaction)
	create(server.Set, 2, direct, s.set)
	return errors.Join(errs...)
}

// reuse keeps a result's memory for the next, unless it is large.
func (s *functions) reuse(result []byte) []byte {
	if cap(result) <= 1<<16 {
		s.buffer = result[:0]
	}
	return result
}

func (s *functions) run(f *provider.Function, c call) error {
	a, notNull := c.text(0)
	var b string
	if notNull && f.Args == 2 {
		b, notNull = c.text(1)
	}
	if !notNull && !f.NullIsEmpty {
		return nil
	}
	result, err := f.Call(&s.state, s.buffer, a, b)
	if err != nil {
		return err
	}
	switch result.Type {
	case provider.Text:
		c.resultText(s.reuse(result.Text))
	case provider.Integer:
		c.resultInt(result.Integer)
	case provider.Real:
		c.resultFloat(result.Real)
	}
	return nil
}

// order returns the order of a stored name.
func (s *functions) order(c conn, name string) (*provider.Order, error) {
	if o := s.orders[name]; o != nil {
		return o, nil
	}
	name = strings.Clone(name)
	d, err := schema.Exact(name)
	if err != nil {
		return nil, err
	}
	o, err := schema.ExactOrder(&orders, d, c.rules)
	if err == nil {
		s.orders = cache.Remember(s.orders, name, o)
	}
	return o, err
}

// sortKey takes only a stored name, as it cannot tell whether its result goes into an index.
func (s *functions) sortKey(c call) error {
	name, ok := c.text(1)
	if !ok {
		return nil
	}
	o, err := s.order(c.conn, name)
	if text, ok := c.text(0); ok && err == nil {
		c.resultBlob(s.reuse(o.AppendKey(s.buffer, text)))
	}
	return err
}

// spelled returns the collation that the driver would take the argument for, or nil for NULL or an error.
func (s *functions) spelled(c call) (*provider.Order, error) {
	spelling, ok := c.text(0)
	if !ok {
		return nil, nil
	}
	return kept(c, 0, func() (*provider.Order, error) {
		if err := s.schemas.renew(c.conn); err != nil {
			return nil, err
		}
		r, err := s.schemas.snapshot.Spelled(strings.Clone(spelling))
		if err != nil {
			return nil, err
		}
		return r.Order, nil
	})
}

func (s *functions) collationName(c call) error {
	o, err := s.spelled(c)
	if o != nil {
		c.resultText([]byte(o.StoredName))
	}
	return err
}

func (s *functions) collationVersion(c call) error {
	o, err := s.spelled(c)
	if o != nil && o.Versioned() {
		c.resultInt(o.Version)
	}
	return err
}
