// Package host gives a connection of a SQLite in C the driver's collations, functions and
// tokenizers. Its way in is coll_load, in load.h.
//
// It answers to the names that the driver stores in a schema, with the driver's own
// code, and changes nothing that SQLite has. It uses only SQLite's public API.
// No panic may leave a function that is exported to C.
package host

// #include "host.h"
import "C"

import (
	"fmt"

	"github.com/collsqlite/collsqlite/internal/provider"
)

// orders is shared by all connections, so that a collation is compiled once.
var orders provider.Set

// collsqliteLoad returns an error message for SQLite to free, or nil.
//
//export collsqliteLoad
func collsqliteLoad(db *C.sqlite3, opening C.int) (message *C.char) {
	if err := guarded(func() error { return conn{db}.load(opening) }); err != nil {
		withCString(err.Error(), func(s *C.char) { message = C.copy_for_host(s) })
	}
	return message
}

func (c conn) load(opening C.int) error {
	if err := c.createFunctions(); err != nil {
		return err
	}
	if err := c.createTokenizers(opening); err != nil {
		return err
	}
	if running, _ := c.running(); len(running) == 0 && !c.isLocked("") {
		C.coll_forget_schemas(c.db)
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
