package engine

import (
	"database/sql/driver"
	"fmt"
	"testing"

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
func openWords(t *testing.T, rows, padding int, pragmas string) (*Conn, driver.Conn, *int) {
	if !shortcutsOn || !hasKeyIndex {
		t.Skip("the sorter has no keys")
	}
	c, conn := openConn(t, t.TempDir()+"/test.db?_sync=0")
	collator, err := collation.New("de")
	check(t, err)
	table, rest := letters.Of(collator)
	counting, keys := *table, 0
	counting.Abbreviate = func(s string) letters.Key {
		keys++
		return table.Abbreviate(s)
	}
	check(t, c.Register(Collation{Name: "words", Letters: &counting, Compare: rest}))
	check(t, c.Exec(t.Context(), pragmas+fmt.Sprintf(`; CREATE TABLE t (w TEXT COLLATE words);
		WITH RECURSIVE c(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM c LIMIT %d)
		INSERT INTO t SELECT (i * 7919 %% 100003) || format('%%.*c', %d, 'x') FROM c`, rows, padding)))
	return c, conn, &keys
}

func TestSortMakesOneKeyForEachRow(t *testing.T) {
	const rows = 20000
	for _, pragmas := range []string{"PRAGMA cache_size = 10", "PRAGMA temp_store = MEMORY", "PRAGMA threads = 2"} {
		c, _, keys := openWords(t, rows, 20, pragmas)
		check(t, c.Exec(t.Context(), "SELECT w FROM t ORDER BY w"))
		if *keys > rows || *keys < rows*9/10 {
			t.Errorf("%s: %d keys for %d rows", pragmas, *keys, rows)
		}
	}
}

func TestKeysAreSizedByRows(t *testing.T) {
	const rows = 2000
	c, _, _ := openWords(t, rows, 4000, "PRAGMA cache_size = -256000")
	sorted, err := c.raw.QueryContext(t.Context(), "SELECT w FROM t ORDER BY w", nil)
	check(t, err)
	defer func() { check(t, sorted.Close()) }()
	check(t, sorted.Next(make([]driver.Value, 1)))
	statement := at[sqlite3.TVdbe](c.db.FpVdbe)
	cursor := *at[*sqlite3.TVdbeCursor](statement.FapCsr + 8) // The table has the first.
	table := at[sorter](cursor.Fuc.FpCursor).firstTask.keys()
	if table.capacity < rows*9/10 || table.capacity > rows*3/2 {
		t.Errorf("there is room for %d keys for %d rows", table.capacity, rows)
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
	if got := visits(oldSort); got > 2*others || *keys < rows*9/10 {
		t.Errorf("an old statement made %d visits, and %d keys for %d rows", got, *keys, rows)
	}
}
