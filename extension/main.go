// Command extension is collsqlite as a loadable extension, for the sqlite3 shell,
// Python and every other program that has SQLite in C:
//
//	go build -buildmode=c-shared -o collsqlite.so .
//
// It answers to the names that the driver stores in a schema, with the driver's own
// code, and changes nothing that SQLite has. It uses only SQLite's public API.
// No panic may leave a function that is exported to C.
package main

// #cgo linux LDFLAGS: -ldl
// #include "host.h"
import "C"

import (
	"fmt"

	"github.com/collsqlite/collsqlite/internal/provider"
)

func main() {}

// orders is shared by all connections, so that a collation is compiled once.
var orders provider.Set

// goLoad returns an error message for SQLite to free, or nil.
//
//export goLoad
func goLoad(db *C.sqlite3) (message *C.char) {
	if err := guarded(conn{db}.load); err != nil {
		withCString(err.Error(), func(s *C.char) { message = C.copy_for_host(s) })
	}
	return message
}

func (c conn) load() error {
	if err := c.createFunctions(); err != nil {
		return err
	}
	if err := c.createTokenizers(); err != nil {
		return err
	}
	if running, _ := c.running(); len(running) == 0 && !c.isLocked("") {
		C.forget_schemas(c.db)
	}
	if C.GoString(C.cache_option(c.db)) == "shared" {
		return c.supplyAll()
	}
	return nil
}

// guarded turns a panic into an error.
func guarded(f func() error) (err error) {
	defer func() {
		if value := recover(); value != nil {
			err = fmt.Errorf("panic: %v", value)
		}
	}()
	return f()
}

// logError tells SQLite's error log what SQLite has no other place for.
func logError(err error) {
	withCString("collsqlite: "+err.Error(), func(s *C.char) { C.log_error(s) })
}
