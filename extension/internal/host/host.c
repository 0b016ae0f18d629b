// The entry point, and the callbacks that SQLite is given.

#include "_cgo_export.h"
#include "load.h"

#ifdef _WIN32
#include <windows.h>
uintptr_t coll_this_thread(void) { return GetCurrentThreadId(); }
#else
#include <pthread.h>
uintptr_t coll_this_thread(void) { return (uintptr_t)pthread_self(); }
#endif

SQLITE_EXTENSION_INIT1

// Collations.

static int compare(void *table, int a_size, const void *a, int b_size, const void *b) {
	int order = coll_compare_chunks(table, a, a_size, b, b_size);
	if (order != UNDECIDED) return order;
	return collsqliteCompare((void *)((chunk_table *)table)->collation, (void *)a, a_size, (void *)b, b_size);
}

static void drop_collation(void *table) { collsqliteDropCollation((void *)((chunk_table *)table)->collation); }

// SQLite converts a UTF-16 database's text for a collation that takes UTF-8.
int coll_create_collation(sqlite3 *db, const char *name, chunk_table *table) {
	return sqlite3_create_collation_v2(db, name, SQLITE_UTF8, table, compare, drop_collation);
}

static void collation_needed(void *unused, sqlite3 *db, int encoding, const char *name) { collsqliteCollationNeeded(db, (char *)name); }

// coll_enter_connection reports whether a comparison is certain to be on the thread that
// runs its statement, and not on one of the sorter's workers. If so, it may use the
// connection until coll_leave_connection. The given thread is known to be no worker.
int coll_enter_connection(sqlite3 *db, uintptr_t thread) {
	sqlite3_mutex *mutex = sqlite3_db_mutex(db);
	if (mutex) return sqlite3_mutex_try(mutex) == SQLITE_OK;
	return thread == coll_this_thread() || limit_workers(db, -1) == 0;
}

void coll_leave_connection(sqlite3 *db) { sqlite3_mutex_leave(sqlite3_db_mutex(db)); }

// A comparison cannot return an error, and an interrupt may go unnoticed until the
// statement has committed. A failed allocation never does, and a function can claim one.
static void abort_function(sqlite3_context *c, int argc, sqlite3_value **argv) { sqlite3_result_error_nomem(c); }

// coll_abort_statement makes the running statement fail. It returns SQLITE_OK if it has,
// SQLITE_NOMEM if that was failing already, or else why it could not.
int coll_abort_statement(sqlite3 *db) {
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

// coll_veto_commit turns the next commit into a rollback. It takes the host's commit hook,
// so it is the last resort. A connection whose mutex is held elsewhere is sorting, and
// notices an interrupt.
void coll_veto_commit(sqlite3 *db) {
	if (sqlite3_mutex_try(sqlite3_db_mutex(db)) != SQLITE_OK) return;
	sqlite3_commit_hook(db, refuse_once, db);
	coll_leave_connection(db);
}

// Functions.

static void call(sqlite3_context *c, int argc, sqlite3_value **argv) {
	collsqliteCall((uintptr_t)sqlite3_user_data(c), sqlite3_context_db_handle(c), c, argc, argv);
}

static void release(void *handle) { collsqliteRelease((uintptr_t)handle); }

int coll_create_function(sqlite3 *db, const char *name, int args, int flags, uintptr_t handle) {
	return sqlite3_create_function_v2(db, name, args, SQLITE_UTF8 | SQLITE_INNOCUOUS | flags, (void *)handle, call, 0, 0, release);
}

// The pragma runs inside the calling statement, and so sees the schema that that sees.
static void schema_is(sqlite3_context *c, int argc, sqlite3_value **argv) {
	sqlite3_stmt *s = 0;
	int code = sqlite3_prepare_v2(sqlite3_context_db_handle(c), "PRAGMA schema_version", -1, &s, 0);
	if (code == SQLITE_OK) code = sqlite3_step(s);
	if (code != SQLITE_ROW) sqlite3_result_error_code(c, code);
	else if (sqlite3_column_int64(s, 0) != sqlite3_value_int64(argv[0])) sqlite3_result_error(c, sqlite3_user_data(c), -1);
	else sqlite3_result_int(c, 1);
	sqlite3_finalize(s);
}

// It counts as deterministic so that SQLite calls it once, before the first row.
int coll_create_schema_is(sqlite3 *db, const char *name, const char *message) {
	int flags = SQLITE_UTF8 | SQLITE_DETERMINISTIC | SQLITE_DIRECTONLY;
	return sqlite3_create_function(db, name, 1, flags, (void *)message, schema_is, 0, 0);
}

void coll_keep_for_argument(sqlite3_context *c, int i, uintptr_t handle) { sqlite3_set_auxdata(c, i, (void *)handle, release); }

// Tokenizers. FTS5 holds a Go handle for each kind, and one for each table's own.

typedef int emitter(void *context, int flags, const char *token, int size, int start, int end);

int coll_emit_token(void *emit, void *context, int flags, const char *token, int size, int start, int end) {
	return ((emitter *)emit)(context, flags, token, size, start, end);
}

static int new_tokenizer(void *kind, const char **argv, int argc, Fts5Tokenizer **tokenizer) {
	*tokenizer = (Fts5Tokenizer *)collsqliteNewTokenizer((uintptr_t)kind, (char **)argv, argc);
	return *tokenizer ? SQLITE_OK : SQLITE_ERROR;
}

static void delete_tokenizer(Fts5Tokenizer *tokenizer) { release(tokenizer); }

static int tokenize(Fts5Tokenizer *tokenizer, void *context, int flags, const char *text, int size, emitter *emit) {
	return size > 0 ? collsqliteTokenize((uintptr_t)tokenizer, flags, (void *)text, size, emit, context) : SQLITE_OK;
}

// coll_find_fts5 leaves api NULL in a host without FTS5. Only a statement can ask for it.
//
// A recent SQLite reads the schema for any SELECT. A connection that is opening must not: it
// has no busy timeout yet, nor a key. VACUUM INTO also evaluates its expression, and then stops
// before it touches the database, as the result is no file's name.
int coll_find_fts5(sqlite3 *db, int opening, fts5_api **api) {
	sqlite3_stmt *s;
	int code = prepare(db, opening ? "VACUUM INTO fts5(?1)" : "SELECT fts5(?1)", &s);
	if (code == SQLITE_OK) {
		sqlite3_bind_pointer(s, 1, api, "fts5_api_ptr", 0);
		sqlite3_step(s);
		code = sqlite3_finalize(s);
	}
	// An empty script clears the error, with which the connection would fail to open.
	return code == SQLITE_ERROR ? sqlite3_exec(db, "", 0, 0, 0) : code;
}

// coll_create_tokenizer takes the handle over.
int coll_create_tokenizer(fts5_api *api, const char *name, uintptr_t handle) {
	fts5_tokenizer methods = {new_tokenizer, delete_tokenizer, tokenize};
	int code = api->xCreateTokenizer(api, name, (void *)handle, &methods, release);
	if (code != SQLITE_OK) collsqliteRelease(handle);
	return code;
}

// Loading.

// coll_forget_schemas lets SQLite use again the indexes whose collation it missed before
// the extension was loaded. It avoids them until it has read the schema anew.
void coll_forget_schemas(sqlite3 *db) {
	int writable = 0;
	sqlite3_db_config(db, SQLITE_DBCONFIG_WRITABLE_SCHEMA, -1, &writable);
	sqlite3_exec(db, "PRAGMA writable_schema = RESET", 0, 0, 0);
	sqlite3_db_config(db, SQLITE_DBCONFIG_WRITABLE_SCHEMA, writable, 0);
}

// From 3.38 until 3.42 at the latest, the Bloom filter of a join tells texts apart by their length, so it
// loses rows that are equal only in their collation. No other call than this one can turn it off.
static void avoid_bloom_filters(sqlite3 *db) {
	const unsigned bloom_filter = 0x00080000;
	int version = sqlite3_libversion_number();
	if (version >= 3038000 && version < 3042000) sqlite3_test_control(SQLITE_TESTCTRL_OPTIMIZATIONS, db, bloom_filter);
}

int coll_load(sqlite3 *db, char **error, const sqlite3_api_routines *api, int opening) {
	const sqlite3_api_routines *first = 0;
	if (api->libversion_number() < 3034000) {
		*error = api->mprintf("collsqlite needs SQLite 3.34 or later, and this is %s", api->libversion());
		return SQLITE_ERROR;
	}
	if (!__atomic_compare_exchange_n(&sqlite3_api, &first, api, 0, __ATOMIC_SEQ_CST, __ATOMIC_SEQ_CST) && first != api) {
		*error = api->mprintf("collsqlite is already in use by another copy of SQLite in this process");
		return SQLITE_ERROR;
	}
	int code = sqlite3_create_function(db, "collsqlite_abort", 0, SQLITE_UTF8 | SQLITE_DIRECTONLY, 0, abort_function, 0, 0);
	if (code == SQLITE_BUSY) return SQLITE_OK; // it is loaded, and a running statement keeps it so
	if (code == SQLITE_OK) code = sqlite3_collation_needed(db, 0, collation_needed);
	if (code != SQLITE_OK) {
		*error = sqlite3_mprintf("%s", sqlite3_errstr(code));
		return code;
	}
	avoid_bloom_filters(db);
	*error = collsqliteLoad(db, opening);
	return *error ? SQLITE_ERROR : SQLITE_OK;
}
