package engine

import (
	"context"
	"strings"
	"testing"
	"time"
)

func TestSharedMemoryIsReadUnderItsMutex(t *testing.T) {
	dsn := "file:" + t.TempDir() + "/test.db?cache=shared"
	holder, _ := openConn(t, dsn)
	c, _ := openConn(t, dsn)
	check(t, c.Exec(t.Context(), "CREATE TABLE t (x)"))
	stamps := c.Stamps()
	for name, read := range map[string]func(){
		"Stamps":        func() { c.Stamps() },
		"Stamp":         func() { c.Stamp("main") },
		"Unchanged":     func() { c.Unchanged(stamps) },
		"SetLikesApart": c.SetLikesApart,
		"Cookie":        func() { _, _ = c.Cookie(context.Background(), "main") },
	} {
		holder.lockShared()
		done := make(chan struct{})
		go func() {
			read()
			close(done)
		}()
		select {
		case <-done:
			t.Errorf("%s did not wait for the mutex", name)
		case <-time.After(20 * time.Millisecond):
		}
		holder.unlockShared()
		<-done
	}
}

func TestPanicOnAWorkerThreadUndoesItsStatement(t *testing.T) {
	c, _ := openConn(t, t.TempDir()+"/test.db?_sync=0")
	check(t, c.Register(Collation{Name: "panics", Guarded: true, Compare: func(a, b string) int {
		if strings.HasPrefix(a, "7x") || strings.HasPrefix(b, "7x") {
			panic("seven")
		}
		return strings.Compare(a, b)
	}}))
	check(t, c.Exec(t.Context(), `PRAGMA threads = 2; PRAGMA cache_size = 10; CREATE TABLE t (w); CREATE TABLE u (w);
		WITH RECURSIVE c(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM c LIMIT 3000)
		INSERT INTO t SELECT i || format('%.*c', 1000, 'x') FROM c`))
	for _, statement := range []string{
		"CREATE INDEX i ON t (w COLLATE panics)",
		"INSERT INTO u SELECT w FROM t ORDER BY w COLLATE panics",
		"INSERT INTO u SELECT w FROM t GROUP BY w COLLATE panics LIMIT 1",
	} {
		if err := c.Exec(context.Background(), statement); err == nil || c.Panicked() == nil {
			t.Errorf("%s: got %v, or no panic", statement, err)
		}
	}
	rows, err := c.Query(t.Context(), "SELECT w FROM u UNION ALL SELECT name FROM sqlite_schema WHERE type = 'index'")
	if check(t, err); len(rows) > 0 {
		t.Errorf("%d rows or indexes are left", len(rows))
	}
}
