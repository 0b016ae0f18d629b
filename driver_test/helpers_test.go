// Package driver_test runs SQL through database/sql, on real files.
package driver_test

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/collsqlite/collsqlite"
)

type querier interface {
	ExecContext(context.Context, string, ...any) (sql.Result, error)
	QueryContext(context.Context, string, ...any) (*sql.Rows, error)
}

// A session runs SQL on a pool, a connection or a transaction, and fails the test on a surprise.
type session struct {
	t    testing.TB
	q    querier
	db   *sql.DB
	path string
}

func tempFile(t testing.TB) string { return filepath.Join(t.TempDir(), "test.db") }

// openDatabase is replaced when the module cluster runs these tests on three dqlite nodes.
// A test that cannot apply there is named in its list, in cluster/shared_test.go.
var openDatabase = func(driver, path, params string) (*sql.DB, error) {
	return sql.Open(driver, "file:"+path+"?_sync=0&"+params)
}

func openWith(t testing.TB, driver, path, params string) session {
	t.Helper()
	db, err := openDatabase(driver, path, params)
	must(t, err)
	t.Cleanup(func() { must(t, db.Close()) })
	return session{t, db, db, path}
}

// open opens a new file through the driver, and runs the scripts.
func open(t testing.TB, params string, scripts ...string) session {
	t.Helper()
	return openWith(t, collsqlite.DriverName, tempFile(t), params).exec(scripts...)
}

// stockFile makes a file with plain SQLite.
func stockFile(t testing.TB, script string) session {
	t.Helper()
	return openWith(t, "sqlite", tempFile(t), "").exec(script)
}

// reopen opens the same file again through the driver.
func (s session) reopen(params string) session {
	s.t.Helper()
	return openWith(s.t, collsqlite.DriverName, s.path, params)
}

// stock opens the same file with plain SQLite.
func (s session) stock() session { return openWith(s.t, "sqlite", s.path, "") }

// conn takes one connection out of the pool.
func (s session) conn() (session, *sql.Conn) {
	s.t.Helper()
	c, err := s.db.Conn(context.Background())
	must(s.t, err)
	s.t.Cleanup(func() { _ = c.Close() })
	s.q = c
	return s, c
}

func (s session) pinned() session {
	s, _ = s.conn()
	return s
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func (s session) exec(scripts ...string) session {
	s.t.Helper()
	for _, script := range scripts {
		if _, err := s.q.ExecContext(context.Background(), script); err != nil {
			s.t.Fatalf("%.300s\n%v", script, err)
		}
	}
	return s
}

// try returns the rows of a query: columns joined by "|", rows by " ".
func (s session) try(query string, args ...any) (string, error) {
	rows, err := s.q.QueryContext(context.Background(), query, args...)
	if err != nil {
		return "", err
	}
	defer rows.Close() //nolint:errcheck // Err reports it
	columns, _ := rows.Columns()
	var lines []string
	for rows.Next() {
		values, pointers := make([]sql.NullString, len(columns)), make([]any, len(columns))
		for i := range values {
			pointers[i] = &values[i]
		}
		if err := rows.Scan(pointers...); err != nil {
			return "", err
		}
		var fields []string
		for _, v := range values {
			if !v.Valid {
				v.String = "NULL"
			}
			fields = append(fields, v.String)
		}
		lines = append(lines, strings.Join(fields, "|"))
	}
	return strings.Join(lines, " "), rows.Err()
}

func (s session) get(query string, args ...any) string {
	s.t.Helper()
	got, err := s.try(query, args...)
	if err != nil {
		s.t.Fatalf("%.300s\n%v", query, err)
	}
	return got
}

func (s session) want(query, want string, args ...any) {
	s.t.Helper()
	if got, err := s.try(query, args...); err != nil {
		s.t.Errorf("%.300s\n%v", query, err)
	} else if got != want {
		s.t.Errorf("%.300s %q\n got: %s\nwant: %s", query, args, got, want)
	}
}

// fails expects an error that wraps target, unless that is nil, and has the given parts.
func (s session) fails(query string, target error, parts ...string) {
	s.t.Helper()
	_, err := s.try(query)
	wantError(s.t, query, err, target, parts...)
}

func wantError(t testing.TB, what string, err, target error, parts ...string) {
	t.Helper()
	if err == nil || target != nil && !errors.Is(err, target) {
		t.Errorf("%.300s\n got error: %v\nwant: %v %q", what, err, target, parts)
		return
	}
	contains(t, err.Error(), parts...)
}

func contains(t testing.TB, s string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(s, part) {
			t.Errorf("%q lacks %q", s, part)
		}
	}
}

func (s session) searches(query, index string, args ...any) {
	s.t.Helper()
	contains(s.t, s.get("EXPLAIN QUERY PLAN "+query, args...), "SEARCH", "INDEX "+index)
}

func (s session) intact() {
	s.t.Helper()
	s.want("PRAGMA integrity_check", "ok")
}

func (s session) schema() string {
	s.t.Helper()
	return s.get("SELECT sql FROM sqlite_schema ORDER BY name")
}

func (s session) wantMode(want bool) {
	s.t.Helper()
	got, err := collsqlite.UnicodeMode(context.Background(), s.db)
	if must(s.t, err); got != want {
		s.t.Errorf("Unicode mode is %v, want %v", got, want)
	}
}

// sorted returns the space-separated words in the order of a collation.
func (s session) sorted(collation, words string) string {
	s.t.Helper()
	return s.get(`SELECT value FROM json_each(?) ORDER BY value COLLATE `+collation, `["`+strings.ReplaceAll(words, " ", `","`)+`"]`)
}

func readFile(t testing.TB, path string) string {
	t.Helper()
	b, err := os.ReadFile(path)
	must(t, err)
	return string(b)
}

var nameCount atomic.Int64

// uniqueName returns a name that no test has registered in this process.
func uniqueName() string { return fmt.Sprintf("custom%d", nameCount.Add(1)) }

func backwards(a, b string) int { return strings.Compare(b, a) }

func ignoringCase(a, b string) int { return strings.Compare(strings.ToLower(a), strings.ToLower(b)) }
