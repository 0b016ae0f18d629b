package engine

import (
	"context"
	"database/sql/driver"
	"fmt"
	"sync/atomic"
	"testing"

	"modernc.org/libc"
	"modernc.org/sqlite"
	sqlite3 "modernc.org/sqlite/lib"

	"github.com/collsqlite/collsqlite/collation"
	"github.com/collsqlite/collsqlite/internal/letters"
)

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func openConn(t testing.TB, dsn string) (*Conn, driver.Conn) {
	conn, err := (&sqlite.Driver{}).Open(dsn)
	check(t, err)
	c, err := Attach(conn)
	check(t, err)
	t.Cleanup(func() {
		check(t, conn.Close())
		c.Release()
	})
	return c, conn
}

// openWords returns a connection with a table of words in the collation "words", and the count of keys made for it.
func openWords(t *testing.T, rows, padding int, pragmas string) (*Conn, driver.Conn, *atomic.Int64) {
	if !shortcutsOn || !hasKeyIndex {
		t.Skip("the sorter has no keys")
	}
	c, conn := openConn(t, t.TempDir()+"/test.db?_sync=0")
	collator, err := collation.New("de")
	check(t, err)
	table, rest := letters.Of(collator)
	counting, keys := *table, new(atomic.Int64)
	counting.Abbreviate = func(s string) letters.Key {
		keys.Add(1)
		return table.Abbreviate(s)
	}
	check(t, c.Register(Collation{Name: "words", Letters: &counting, Compare: rest}))
	check(t, c.Exec(t.Context(), pragmas+fmt.Sprintf(`; CREATE TABLE t (w TEXT COLLATE words);
		WITH RECURSIVE c(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM c LIMIT %d)
		INSERT INTO t SELECT (i * 7919 %% 100003) || format('%%.*c', %d, 'x') FROM c`, rows, padding)))
	return c, conn, keys
}

// modernc has a progress handler of its own for a context that can be cancelled, and none otherwise.
func TestSortMakesOneKeyForEachRow(t *testing.T) {
	const rows = 20000
	for _, pragmas := range []string{
		"PRAGMA cache_size = 10",
		"PRAGMA temp_store = MEMORY",
		"PRAGMA threads = 2; PRAGMA cache_size = 100000",
		"PRAGMA threads = 2; PRAGMA cache_size = 10",
	} {
		c, _, keys := openWords(t, rows, 200, pragmas)
		for _, ctx := range []context.Context{t.Context(), context.Background(), t.Context()} {
			c.watchWorkers()
			check(t, c.Exec(ctx, "SELECT w FROM t ORDER BY w"))
			if made := keys.Swap(0); made > rows || made < rows*9/10 {
				t.Errorf("%s: %d keys for %d rows", pragmas, made, rows)
			}
		}
	}
}

func TestModerncsProgressHandlerIsStillCalled(t *testing.T) {
	c, _, _ := openWords(t, 20000, 1, "PRAGMA threads = 2")
	c.watchWorkers()
	stop := func(_ *libc.TLS, data uintptr) int32 { return libc.Bool32(data == 7) }
	c.callbacks = append(c.callbacks, stop)
	sqlite3.Xsqlite3_progress_handler(c.tls, c.handle, 1000, funcAddress(stop), 7)
	err := c.Exec(context.Background(), "SELECT w FROM t ORDER BY w")
	if !HasCode(err, sqlite3.SQLITE_INTERRUPT) || c.db.FxProgress == funcAddress(stop) {
		t.Errorf("got %v, or the driver's handler is not in front", err)
	}
}

// keysAfterSort returns the key table of a sort that has given its first row, and fits in one run.
func keysAfterSort(t *testing.T, c *Conn, query string) keyTable {
	sorted, err := c.raw.QueryContext(t.Context(), query, nil)
	check(t, err)
	defer func() { check(t, sorted.Close()) }()
	check(t, sorted.Next(make([]driver.Value, 1)))
	var table keyTable
	c.lookForSorters(func(s *sorter, _ *shortcut) { table = *s.firstTask.keys() })
	return table
}

func TestKeysAreSizedByRows(t *testing.T) {
	const rows = 2000
	c, _, _ := openWords(t, rows, 4000, "PRAGMA cache_size = -256000")
	table := keysAfterSort(t, c, "SELECT w FROM t ORDER BY w")
	if table.capacity < rows*9/10 || table.capacity > rows*3/2 {
		t.Errorf("there is room for %d keys for %d rows", table.capacity, rows)
	}
}

// The shortcut can start at any point of a sort.
func TestKeysDecideAmongTextsThatStartAlike(t *testing.T) {
	const rows = 10000
	c, _, _ := openWords(t, rows, 1, "PRAGMA temp_store = MEMORY")
	check(t, c.Exec(t.Context(), "UPDATE t SET w = char(97 + rowid * rowid % 23) || ' is a long start ' || w"))
	for countdown := 0; countdown <= lookInterval; countdown += lookInterval / 8 {
		c.sorters.countdown = countdown
		if table := keysAfterSort(t, c, "SELECT w FROM t ORDER BY w"); table.count == 0 || table.ties > rows {
			t.Errorf("from comparison %d on, %d keys left %d ties", countdown, table.count, table.ties)
		}
	}
}

func TestSortCostsNoMoreWithManyStatementsOpen(t *testing.T) {
	const rows, others = 20000, 10000
	c, conn, keys := openWords(t, rows, 20, "")
	prepare := func(query string) driver.StmtExecContext {
		statement, err := conn.Prepare(query)
		check(t, err)
		t.Cleanup(func() { check(t, statement.Close()) })
		return statement.(driver.StmtExecContext)
	}
	visits := func(statement driver.StmtExecContext) int {
		c.sorters = sorterSearch{}
		_, err := statement.ExecContext(t.Context(), nil)
		check(t, err)
		return c.sorters.visits
	}
	const distinct = "SELECT count(DISTINCT w) FROM t"
	oldDistinct, oldSort := prepare(distinct), prepare("SELECT w FROM t ORDER BY w")
	alone := visits(oldDistinct)
	for range others {
		prepare("SELECT 1")
	}
	// SQLite lists the newest statement first.
	if got := visits(prepare(distinct)); got > alone {
		t.Errorf("a new statement made %d visits, and %d when it was alone", got, alone)
	}
	if got := visits(oldDistinct); got > 2*others {
		t.Errorf("an old statement made %d visits among %d statements", got, others)
	}
	if got := visits(oldSort); got > 2*others || keys.Load() < rows*9/10 {
		t.Errorf("an old statement made %d visits, and %d keys for %d rows", got, keys.Load(), rows)
	}
}
