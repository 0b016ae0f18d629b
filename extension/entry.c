// The entry points of the loadable extension.

#define _GNU_SOURCE // for dladdr
#include "internal/host/load.h"

// stay_loaded is for a load that fails: SQLite then unloads the library, and Go cannot be unloaded.

#ifdef _WIN32
#include <windows.h>
#define EXPORTED __declspec(dllexport)
static void stay_loaded(void) {
	HMODULE module;
	DWORD flags = GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS | GET_MODULE_HANDLE_EX_FLAG_PIN;
	GetModuleHandleExA(flags, (const char *)stay_loaded, &module);
}
#else
#include <dlfcn.h>
#define EXPORTED
static void stay_loaded(void) {
	Dl_info library;
	if (dladdr((void *)stay_loaded, &library)) dlopen(library.dli_fname, RTLD_NOW | RTLD_NODELETE);
}
#endif

// Under this name SQLite finds the entry point whatever the file is called.
EXPORTED int sqlite3_extension_init(sqlite3 *db, char **error, const sqlite3_api_routines *api) {
	stay_loaded();
	int code = coll_load(db, error, api, 0);
	return code == SQLITE_OK ? SQLITE_OK_LOAD_PERMANENTLY : code;
}

// This is the name that SQLite derives from the file's, and that some hosts ask for.
EXPORTED int sqlite3_collsqlite_init(sqlite3 *db, char **error, const sqlite3_api_routines *api) {
	return sqlite3_extension_init(db, error, api);
}
