// Package auto gives collsqlite's collations, functions and tokenizers to a SQLite in C that is
// part of a Go program, such as mattn/go-sqlite3's or a dqlite node's. It is the same code as
// the loadable extension, so statements use stored names such as de_DE_v1.
//
// It needs cgo and SQLite's headers, and has no SQLite of its own. If the program has none
// either, the linker reports that sqlite3_auto_extension is missing.
package auto

/*
#include "../internal/host/load.h"

static int entry_point(sqlite3 *db, char **error, const sqlite3_api_routines *api) {
	// SQLite has no table of its functions to give if it was built with SQLITE_OMIT_LOAD_EXTENSION.
	if (!api) {
		*error = sqlite3_mprintf("this SQLite was built without support for extensions");
		return SQLITE_ERROR;
	}
	return coll_load(db, error, api, 1);
}

static int add_entry_point(void) { return sqlite3_auto_extension((void (*)(void))entry_point); }
static void remove_entry_point(void) { sqlite3_cancel_auto_extension((void (*)(void))entry_point); }
static int open_in_memory(sqlite3 **db) { return sqlite3_open(":memory:", db); }
*/
import "C"

import (
	"fmt"

	_ "github.com/collsqlite/collsqlite/extension/internal/host" // for coll_load
)

// Register gives them to every connection that the process opens from now on. A second call
// changes nothing. If it returns an error, connections open as they did before.
//
// It starts SQLite, which cannot be configured afterwards. go-dqlite does that in its init
// function, so call Register from main, before the node starts.
func Register() error {
	if code := C.add_entry_point(); code != C.SQLITE_OK {
		return fmt.Errorf("collsqlite: register the extension: %s", C.GoString(C.sqlite3_errstr(code)))
	}
	// One connection shows now what would otherwise keep every later one from opening.
	var db *C.sqlite3
	code := C.open_in_memory(&db)
	defer C.sqlite3_close(db)
	if code != C.SQLITE_OK {
		C.remove_entry_point()
		return fmt.Errorf("collsqlite: register the extension: %s", C.GoString(C.sqlite3_errmsg(db)))
	}
	return nil
}
