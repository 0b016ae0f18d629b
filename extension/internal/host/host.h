// The host's SQLite, as Go can call it. An extension reaches SQLite through a
// table of function pointers, which cgo cannot call.
#ifndef HOST_H
#define HOST_H

// Package auto puts this code into a program that may have other extensions. So every name
// that the linker sees has a prefix: coll_ in C, and collsqlite for what Go exports.
#define sqlite3_api coll_api

#include <sqlite3ext.h>
#include <stdint.h>
#include <stdlib.h>

#include "chunks.h"

#ifdef SQLITE_OMIT_LOAD_EXTENSION
#error "these SQLite headers rule out extensions, as Apple's do; set CGO_CFLAGS=-I to others"
#endif

SQLITE_EXTENSION_INIT3

// These are in host.c.
int coll_create_collation(sqlite3 *db, const char *name, chunk_table *table);
int coll_create_function(sqlite3 *db, const char *name, int args, int flags, uintptr_t handle);
int coll_create_schema_is(sqlite3 *db, const char *name, const char *message);
int coll_find_fts5(sqlite3 *db, int opening, fts5_api **api);
int coll_create_tokenizer(fts5_api *api, const char *name, uintptr_t handle);
int coll_emit_token(void *emit, void *context, int flags, const char *token, int size, int start, int end);
uintptr_t coll_this_thread(void);
int coll_enter_connection(sqlite3 *db, uintptr_t thread);
void coll_leave_connection(sqlite3 *db);
int coll_abort_statement(sqlite3 *db);
void coll_veto_commit(sqlite3 *db);
void coll_keep_for_argument(sqlite3_context *c, int i, uintptr_t handle);
void coll_forget_schemas(sqlite3 *db);

static inline int prepare(sqlite3 *db, const char *sql, sqlite3_stmt **s) { return sqlite3_prepare_v2(db, sql, -1, s, 0); }
static inline int step(sqlite3_stmt *s) { return sqlite3_step(s); }
static inline int finalize(sqlite3_stmt *s) { return sqlite3_finalize(s); }
static inline int column_count(sqlite3_stmt *s) { return sqlite3_column_count(s); }
static inline const void *column_text(sqlite3_stmt *s, int i) { return sqlite3_column_text(s, i); }
static inline int column_bytes(sqlite3_stmt *s, int i) { return sqlite3_column_bytes(s, i); }
static inline sqlite3_stmt *next_statement(sqlite3 *db, sqlite3_stmt *s) { return sqlite3_next_stmt(db, s); }
static inline const char *running_sql(sqlite3_stmt *s) { return sqlite3_stmt_busy(s) ? sqlite3_sql(s) : 0; }
static inline int statement_writes(sqlite3_stmt *s) { return !sqlite3_stmt_readonly(s); }

static inline const char *host_version_text(void) { return sqlite3_libversion(); }
static inline int host_version(void) { return sqlite3_libversion_number(); }
static inline const char *error_message(sqlite3 *db) { return sqlite3_errmsg(db); }
static inline int is_locked(sqlite3 *db, const char *name) { return sqlite3_txn_state(db, name) > SQLITE_TXN_NONE; }
static inline int in_transaction(sqlite3 *db) { return !sqlite3_get_autocommit(db); }
static inline const char *cache_option(sqlite3 *db) { return sqlite3_uri_parameter(sqlite3_db_filename(db, "main"), "cache"); }
static inline int limit_workers(sqlite3 *db, int n) { return sqlite3_limit(db, SQLITE_LIMIT_WORKER_THREADS, n); }
static inline int pattern_limit(sqlite3 *db) { return sqlite3_limit(db, SQLITE_LIMIT_LIKE_PATTERN_LENGTH, -1); }
static inline void interrupt(sqlite3 *db) { sqlite3_interrupt(db); }
static inline void log_error(const char *message) { sqlite3_log(SQLITE_ERROR, "%s", message); }
static inline char *copy_for_host(const char *s) { return sqlite3_mprintf("%s", s); }

static inline uintptr_t kept_for_argument(sqlite3_context *c, int i) { return (uintptr_t)sqlite3_get_auxdata(c, i); }
static inline int value_type(sqlite3_value *v) { return sqlite3_value_type(v); }
static inline const void *value_text(sqlite3_value *v) { return sqlite3_value_text(v); }
static inline const void *value_blob(sqlite3_value *v) { return sqlite3_value_blob(v); }
static inline int value_bytes(sqlite3_value *v) { return sqlite3_value_bytes(v); }

// An empty slice may have no address, which SQLite would take for NULL.
static inline void result_text(sqlite3_context *c, const void *p, size_t n) { sqlite3_result_text64(c, n ? p : "", n, SQLITE_TRANSIENT, SQLITE_UTF8); }
static inline void result_blob(sqlite3_context *c, const void *p, size_t n) { sqlite3_result_blob64(c, n ? p : "", n, SQLITE_TRANSIENT); }
static inline void result_int(sqlite3_context *c, sqlite3_int64 n) { sqlite3_result_int64(c, n); }
static inline void result_double(sqlite3_context *c, double x) { sqlite3_result_double(c, x); }
static inline void result_error(sqlite3_context *c, const char *message) { sqlite3_result_error(c, message, -1); }

#endif
