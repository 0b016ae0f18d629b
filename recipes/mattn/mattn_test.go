//go:build cgo

package mattn_test

import (
	"database/sql"
	"log"
	"path/filepath"
	"strings"
	"testing"

	_ "github.com/mattn/go-sqlite3"

	"github.com/collsqlite/collsqlite/extension/auto"
	"github.com/collsqlite/collsqlite/recipes/internal/otherdriver"
)

func TestMain(m *testing.M) {
	if err := auto.Register(); err != nil {
		log.Fatal(err)
	}
	m.Run()
}

func open(path string) (*sql.DB, error) { return sql.Open("sqlite3", path) }

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func mustOpen(t *testing.T, driver, dsn string) *sql.DB {
	t.Helper()
	db, err := sql.Open(driver, dsn)
	must(t, err)
	t.Cleanup(func() { must(t, db.Close()) })
	return db
}

func want(t *testing.T, db *sql.DB, query, want string) {
	t.Helper()
	var got string
	if must(t, db.QueryRow(query).Scan(&got)); got != want {
		t.Errorf("%s\n got: %s\nwant: %s", query, got, want)
	}
}

func TestWriteInTurn(t *testing.T) { otherdriver.WriteInTurn(t, open) }

func TestEmptyKeyIsNotNull(t *testing.T) {
	must(t, auto.Register()) // again
	want(t, mustOpen(t, "sqlite3", ":memory:"), `SELECT typeof(sort_key('', 'BINARY'))`, "blob")
}

func TestMigrationNeedsNoNewConnection(t *testing.T) {
	path := filepath.Join(t.TempDir(), "app.db")
	theirs := mustOpen(t, "sqlite3", path)
	must(t, theirs.Ping())
	_, err := mustOpen(t, "collsqlite", path).Exec(`
		CREATE COLLATION z_first (locale = 'de', rules = '&[before 1]a < z <<< Z');
		CREATE TABLE t (w TEXT COLLATE z_first UNIQUE);
		CREATE VIEW found AS SELECT w FROM t WHERE w ILIKE 'ö%';
		INSERT INTO t VALUES ('adam'), ('Öl'), ('Zoe')`)
	must(t, err)
	want(t, theirs, `SELECT group_concat(w, ' ' ORDER BY w) FROM t`, "Zoe adam Öl")
	want(t, theirs, `SELECT w FROM found`, "Öl")
}

// A connection has no busy timeout until it is open, so the extension must not need a lock before then.
func TestOpeningWaitsForALock(t *testing.T) {
	path := filepath.Join(t.TempDir(), "app.db")
	writer, err := mustOpen(t, "sqlite3", path+"?_txlock=exclusive").Begin()
	must(t, err)
	defer func() { must(t, writer.Rollback()) }()
	_, err = mustOpen(t, "sqlite3", path+"?_busy_timeout=1").Exec(`CREATE TABLE t (w)`)
	if err == nil || !strings.Contains(err.Error(), "locked") || strings.Contains(err.Error(), "extension") {
		t.Errorf("got %v, want SQLite's own error for a lock", err)
	}
}

func TestFullText(t *testing.T) {
	db := mustOpen(t, "sqlite3", filepath.Join(t.TempDir(), "app.db"))
	_, err := db.Exec(`CREATE VIRTUAL TABLE f USING fts5(w, tokenize = 'multilingual_v1'); INSERT INTO f VALUES ('Søren')`)
	if err != nil && strings.Contains(err.Error(), "no such module: fts5") {
		t.Skip("go-sqlite3 has FTS5 only with -tags sqlite_fts5")
	}
	must(t, err)
	want(t, db, `SELECT w FROM f('soren')`, "Søren")
}
