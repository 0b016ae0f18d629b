// The entry point, and the callbacks that SQLite is given.

#define _GNU_SOURCE // for dladdr
#include "_cgo_export.h"

// stay_loaded is for a load that fails: SQLite then unloads the library, and Go cannot be unloaded.

#ifdef _WIN32
#include <windows.h>
#define EXPORTED __declspec(dllexport)
uintptr_t this_thread(void) { return GetCurrentThreadId(); }
static void stay_loaded(void) {
	HMODULE module;
	GetModuleHandleExA(GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS | GET_MODULE_HANDLE_EX_FLAG_PIN, (const char *)stay_loaded, &module);
}
#else
#include <dlfcn.h>
#include <pthread.h>
#define EXPORTED
uintptr_t this_thread(void) { return (uintptr_t)pthread_self(); }
static void stay_loaded(void) {
	Dl_info library;
	if (dladdr((void *)stay_loaded, &library)) dlopen(library.dli_fname, RTLD_NOW | RTLD_NODELETE);
}
#endif

SQLITE_EXTENSION_INIT1

// Collations.

static int compare(void *collation, int a_size, const void *a, int b_size, const void *b) {
	return goCompare(collation, (void *)a, a_size, (void *)b, b_size);
}

// SQLite converts a UTF-16 database's text for a collation that takes UTF-8.
int create_collation(sqlite3 *db, const char *name, uintptr_t collation) {
	return sqlite3_create_collation_v2(db, name, SQLITE_UTF8, (void *)collation, compare, goDropCollation);
}

static void collation_needed(void *unused, sqlite3 *db, int encoding, const char *name) { goCollationNeeded(db, (char *)name); }

// enter_connection reports whether a comparison is certain to be on the thread that
// runs its statement, and not on one of the sorter's workers. If so, it may use the
// connection until leave_connection. The given thread is known to be no worker.
int enter_connection(sqlite3 *db, uintptr_t thread) {
	sqlite3_mutex *mutex = sqlite3_db_mutex(db);
	if (mutex) return sqlite3_mutex_try(mutex) == SQLITE_OK;
	return thread == this_thread() || limit_workers(db, -1) == 0;
}

void leave_connection(sqlite3 *db) { sqlite3_mutex_leave(sqlite3_db_mutex(db)); }

// A comparison cannot return an error, and an interrupt may go unnoticed until the
// statement has committed. A failed allocation never does, and a function can claim one.
static void abort_function(sqlite3_context *c, int argc, sqlite3_value **argv) { sqlite3_result_error_nomem(c); }

// abort_statement makes the running statement fail. It returns SQLITE_OK if it has,
// SQLITE_NOMEM if that was failing already, or else why it could not.
int abort_statement(sqlite3 *db) {
	sqlite3_stmt *s;
	int code = prepare(db, "SELECT collsqlite_abort()", &s);
	if (code != SQLITE_OK) return code & 0xFF;
	code = sqlite3_step(s) & 0xFF;
	sqlite3_finalize(s);
	return code == SQLITE_NOMEM ? SQLITE_OK : code;
}

static int refuse_once(void *db) {
	sqlite3_commit_hook(db, 0, 0);
	return 1;
}

// veto_commit turns the next commit into a rollback. It takes the host's commit hook,
// so it is the last resort. A connection whose mutex is held elsewhere is sorting, and
// notices an interrupt.
void veto_commit(sqlite3 *db) {
	if (sqlite3_mutex_try(sqlite3_db_mutex(db)) != SQLITE_OK) return;
	sqlite3_commit_hook(db, refuse_once, db);
	leave_connection(db);
}

// Functions.

static void call(sqlite3_context *c, int argc, sqlite3_value **argv) {
	goCall((uintptr_t)sqlite3_user_data(c), sqlite3_context_db_handle(c), c, argc, argv);
}

static void release(void *handle) { goRelease((uintptr_t)handle); }

int create_function(sqlite3 *db, const char *name, int args, int flags, uintptr_t handle) {
	return sqlite3_create_function_v2(db, name, args, SQLITE_UTF8 | SQLITE_INNOCUOUS | flags, (void *)handle, call, 0, 0, release);
}

void keep_for_argument(sqlite3_context *c, int i, uintptr_t handle) { sqlite3_set_auxdata(c, i, (void *)handle, release); }

// Tokenizers. FTS5 holds a Go handle for each kind, and one for each table's own.

typedef int emitter(void *context, int flags, const char *token, int size, int start, int end);

int emit_token(void *emit, void *context, int flags, const char *token, int size, int start, int end) {
	return ((emitter *)emit)(context, flags, token, size, start, end);
}

static int new_tokenizer(void *kind, const char **argv, int argc, Fts5Tokenizer **tokenizer) {
	*tokenizer = (Fts5Tokenizer *)goNewTokenizer((uintptr_t)kind, (char **)argv, argc);
	return *tokenizer ? SQLITE_OK : SQLITE_ERROR;
}

static void delete_tokenizer(Fts5Tokenizer *tokenizer) { release(tokenizer); }

static int tokenize(Fts5Tokenizer *tokenizer, void *context, int flags, const char *text, int size, emitter *emit) {
	return size > 0 ? goTokenize((uintptr_t)tokenizer, flags, (void *)text, size, emit, context) : SQLITE_OK;
}

// find_fts5 leaves api NULL in a host without FTS5.
static int find_fts5(sqlite3 *db, fts5_api **api) {
	sqlite3_stmt *s;
	int code = prepare(db, "SELECT fts5(?1)", &s);
	if (code != SQLITE_OK) return code == SQLITE_ERROR ? SQLITE_OK : code;
	sqlite3_bind_pointer(s, 1, api, "fts5_api_ptr", 0);
	sqlite3_step(s);
	return sqlite3_finalize(s);
}

// create_tokenizer takes the handle over. It does nothing in a host without FTS5, which has no use for a tokenizer.
int create_tokenizer(sqlite3 *db, const char *name, uintptr_t handle) {
	fts5_api *api = 0;
	fts5_tokenizer methods = {new_tokenizer, delete_tokenizer, tokenize};
	int code = find_fts5(db, &api);
	if (code == SQLITE_OK && api) code = api->xCreateTokenizer(api, name, (void *)handle, &methods, release);
	if (code != SQLITE_OK || !api) goRelease(handle);
	return code;
}

// Loading.

// forget_schemas lets SQLite use again the indexes whose collation it missed before
// the extension was loaded. It avoids them until it has read the schema anew.
void forget_schemas(sqlite3 *db) {
	int writable = 0;
	sqlite3_db_config(db, SQLITE_DBCONFIG_WRITABLE_SCHEMA, -1, &writable);
	sqlite3_exec(db, "PRAGMA writable_schema = RESET", 0, 0, 0);
	sqlite3_db_config(db, SQLITE_DBCONFIG_WRITABLE_SCHEMA, writable, 0);
}

// Under this name SQLite finds the entry point whatever the file is called.
EXPORTED int sqlite3_extension_init(sqlite3 *db, char **error, const sqlite3_api_routines *api) {
	const sqlite3_api_routines *first = 0;
	stay_loaded();
	if (api->libversion_number() < 3034000) {
		*error = api->mprintf("collsqlite needs SQLite 3.34 or later, and this is %s", api->libversion());
		return SQLITE_ERROR;
	}
	if (!__atomic_compare_exchange_n(&sqlite3_api, &first, api, 0, __ATOMIC_SEQ_CST, __ATOMIC_SEQ_CST) && first != api) {
		*error = api->mprintf("collsqlite is already in use by another copy of SQLite in this process");
		return SQLITE_ERROR;
	}
	int code = sqlite3_create_function(db, "collsqlite_abort", 0, SQLITE_UTF8 | SQLITE_DIRECTONLY, 0, abort_function, 0, 0);
	if (code == SQLITE_BUSY) return SQLITE_OK_LOAD_PERMANENTLY; // it is loaded, and a running statement keeps it so
	if (code == SQLITE_OK) code = sqlite3_collation_needed(db, 0, collation_needed);
	if (code != SQLITE_OK) {
		*error = sqlite3_mprintf("%s", sqlite3_errstr(code));
		return code;
	}
	*error = goLoad(db);
	return *error ? SQLITE_ERROR : SQLITE_OK_LOAD_PERMANENTLY;
}

// This is the name that SQLite derives from the file's, and that some hosts ask for.
EXPORTED int sqlite3_collsqlite_init(sqlite3 *db, char **error, const sqlite3_api_routines *api) {
	return sqlite3_extension_init(db, error, api);
}
