package main

import (
	"cmp"
	"context"
	"database/sql"
	"fmt"
	"os"
	"path/filepath"
	"runtime/debug"
	"slices"
	"strings"
	"sync"
	"time"
)

func tempDir() (dir string, remove func()) {
	dir = must(os.MkdirTemp("", "bench"))
	return dir, func() { check(os.RemoveAll(dir)) }
}

// printOverhead compares many short turns of each driver, in µs a call. It prints the pair of turns
// with the middle ratio, because a virtual machine's speed changes by more than the drivers differ.
func printOverhead(label string, calls int, call func(driver string) func()) {
	var trials []trial
	for _, driver := range []string{"sqlite", "collsqlite"} {
		f := call(driver)
		trials = append(trials, timed(func() {
			for range calls {
				f()
			}
		}))
	}
	pairs := make([][]time.Duration, 15**runs)
	for i := range pairs {
		pairs[i] = medians(1, trials...)
	}
	slices.SortFunc(pairs, func(a, b []time.Duration) int {
		return cmp.Compare(a[1].Seconds()/a[0].Seconds(), b[1].Seconds()/b[0].Seconds())
	})
	t := pairs[len(pairs)/2]
	each := func(d time.Duration) string { return fmt.Sprintf("%.1f", d.Seconds()*1e6/float64(calls)) }
	printRow(label, each(t[0]), each(t[1]), ratio(t[1], t[0]))
}

func overhead() {
	dir, remove := tempDir()
	defer remove()
	heading("Statements and connections", "µs", "modernc", "ours", "ratio")
	statementOverhead(filepath.Join(dir, "words.db") + "?_journal_mode=WAL&_sync=0&_unicode=on")
	for _, tables := range []int{1, 500} {
		openingOverhead(filepath.Join(dir, fmt.Sprint(tables, ".db")), tables)
	}
}

func statementOverhead(dsn string) {
	const calls, rowid = 500, 500
	words := ascii(1000)
	setup := load(openDB("sqlite", dsn), "NOCASE", words)
	must(setup.Exec(`CREATE INDEX i ON t (w); CREATE TABLE counters (n); INSERT INTO counters VALUES (0)`))
	check(setup.Close())

	const lookup = `SELECT w FROM t WHERE rowid = ?`
	var w string
	repeated := func(dsn, query string) func(string) func() {
		return func(driver string) func() {
			db := openDB(driver, dsn)
			return func() { check(db.QueryRow(query, rowid).Scan(&w)) }
		}
	}
	printOverhead("A lookup by key", calls, repeated(dsn, lookup))
	printOverhead("The same, prepared", calls, func(driver string) func() {
		stmt := must(openDB(driver, dsn).Prepare(lookup))
		return func() { check(stmt.QueryRow(rowid).Scan(&w)) }
	})
	printOverhead("The same, with `LIKE`", calls, repeated(dsn, lookup+` AND w LIKE '%'`))
	// The standard rules follow a collation through an expression, so this statement has one.
	const expression = lookup + ` AND coalesce(w, '') <> ''`
	standard := repeated(dsn+"&_rules=standard", expression)
	printOverhead("The same, with an expression under `_rules=standard`", calls, standard)
	printOverhead("An `UPDATE` by key", calls, func(driver string) func() {
		db := openDB(driver, dsn)
		return func() { must(db.Exec(`UPDATE counters SET n = n + 1 WHERE rowid = ?`, 1)) }
	})
	printOverhead("The first run of a statement with an indexed `LIKE`", calls/5, func(driver string) func() {
		db, limit := openDB(driver, dsn), 0
		return func() {
			limit++
			query := fmt.Sprintf(`SELECT w FROM t WHERE w LIKE ? LIMIT %d`, limit)
			check(db.QueryRow(query, words[rowid]+"%").Scan(&w))
		}
	})
}

func openingOverhead(file string, tables int) {
	var script strings.Builder
	for i := range tables {
		const columns = `id INTEGER PRIMARY KEY, name TEXT COLLATE de, note TEXT, at DATETIME`
		fmt.Fprintf(&script, `CREATE TABLE t%d (%s);`, i, columns)
	}
	must(openDB("collsqlite", file+"?_sync=0").Exec(script.String()))
	label := fmt.Sprintf("Opening a %d-table file, one query, and closing", tables)
	printOverhead(label, 1+50/tables, func(driver string) func() {
		db := openDB(driver, file)
		db.SetMaxIdleConns(0)
		return func() { must(db.Exec(`SELECT id FROM t0`)) }
	})
}

// scale compares ORDER BY with BINARY's on more connections and more rows, and ALTER COLUMN with REINDEX.
func scale() {
	heading("Large tables", "ms", "Base", "ours", "ratio")
	many := ukrainian(5 * *rowCount)
	words := many[:*rowCount]
	binary := func(words []string) *sql.DB { return load(openDB("sqlite", ":memory:"), "BINARY", words) }
	ours := func(words []string) *sql.DB { return load(openDB("collsqlite", ":memory:"), "uk", words) }
	printPair("`ORDER BY` on two connections at once, beside BINARY",
		atOnce(binary(words), binary(words)), atOnce(ours(words), ours(words)))
	printPair(fmt.Sprintf("`ORDER BY` on %d rows, beside BINARY", len(many)),
		reading(binary(many), orderBy), reading(ours(many), orderBy))
	alter(many)
}

func atOnce(dbs ...*sql.DB) trial {
	return timed(func() {
		var group sync.WaitGroup
		for _, db := range dbs {
			group.Go(func() { reading(db, orderBy)() })
		}
		group.Wait()
	})
}

func alter(words []string) {
	dir, remove := tempDir()
	defer remove()
	db := load(openDB("collsqlite", filepath.Join(dir, "alter.db")), "BINARY", words)
	conn := must(db.Conn(context.Background()))
	run := func(sql string) trial { return timed(func() { must(conn.ExecContext(context.Background(), sql)) }) }
	run(`CREATE UNIQUE INDEX i ON t (w); ALTER TABLE t ALTER w COLLATE uk`)()
	label := fmt.Sprintf("`ALTER COLUMN` on %d rows with a unique index, beside `REINDEX`", len(words))
	printPair(label, run(`REINDEX t`), func() time.Duration {
		run(`ALTER TABLE t ALTER w COLLATE uk_UA`)()
		return run(`ALTER TABLE t ALTER w COLLATE uk`)()
	})
	check(conn.Close())
}

// cold has a trial get its memory from the system, so that a small one cannot reuse a large one's.
func cold(t trial) trial {
	return func() time.Duration {
		debug.FreeOSMemory()
		return t()
	}
}

func linear() {
	heading("Large input", "ms", "a tenth", "all", "ratio")
	db := openDB("collsqlite", ":memory:")
	must(db.Exec(`CREATE TABLE t (w)`))
	const statement = `UPDATE t SET w = lower('Ein Satz; mit Semikolon') WHERE w COLLATE "de" NOCASE = 'ä';` +
		" -- and a comment\n"
	const compare = `SELECT ?1 < upper(?1) COLLATE de, length(sort_key(?1, 'de')),
		?1 COLLATE de_CI_AI LIKE '%x%y', length(normalize(?1))`
	for _, c := range []struct {
		label string
		run   func(tenths int) trial
	}{
		{"A script of 20 MB", func(n int) trial {
			script := strings.Repeat(statement, n*2_000_000/len(statement))
			return timed(func() { must(db.Exec(script)) })
		}},
		{"A string of 10 MB: compare, key, LIKE, normalize", func(n int) trial {
			return timed(func() { must(db.Exec(compare, strings.Repeat("xäxäxäa", n*100_000))) })
		}},
		{"A million combining marks: the same", func(n int) trial {
			return timed(func() { must(db.Exec(compare, "x"+strings.Repeat("\u0301\u0323", n*50_000))) })
		}},
	} {
		t := medians(1, cold(c.run(1)), cold(c.run(10)))
		printRow(c.label, ms(t[0]), ms(t[1]), ratio(t[1], t[0]))
	}
}
