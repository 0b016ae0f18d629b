package cluster_test

import (
	"cmp"
	"database/sql"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/collsqlite/collsqlite"
	"github.com/collsqlite/collsqlite/cluster/internal/nodes"
)

// BenchmarkBesideTheBareClient runs each statement through both in turn, so that they share any noise.
// It reports the median time of each, and the ratio of those.
func BenchmarkBesideTheBareClient(b *testing.B) {
	const rowCount = 10000
	inner := nodes.Start(b).Connector("app")
	connector, err := collsqlite.WrapRemote(inner, "")
	must(b, err)
	ours, bare := sql.OpenDB(connector), sql.OpenDB(inner)
	b.Cleanup(func() { _, _ = ours.Close(), bare.Close() })
	_, err = ours.Exec(`CREATE TABLE t (id INTEGER PRIMARY KEY, name TEXT COLLATE de NOCASE NOACCENT, n);
		CREATE INDEX by_name ON t (name); CREATE TABLE log (n);`+
		numbers+`INSERT INTO t SELECT i, format('Öl %05d x', i), 0 FROM c`, rowCount)
	must(b, err)

	id := func(i int) any { return 1 + i%rowCount }
	start := func(i int) any { return fmt.Sprintf("ol %05d", id(i)) }
	for _, c := range []struct {
		name, sql string
		bareSQL   string // if the bare client needs other SQL to use the index
		argument  func(int) any
		prepared  bool
	}{
		{name: "select by key", sql: `SELECT name FROM t WHERE id = ?`, argument: id},
		{name: "prepared select", sql: `SELECT name FROM t WHERE id = ?`, argument: id, prepared: true},
		{name: "select with a second trip", sql: `SELECT name FROM t WHERE id = ? UNION ALL SELECT ''`, argument: id},
		{name: "insert", sql: `INSERT INTO log VALUES (?)`, argument: id},
		{name: "update by key", sql: `UPDATE t SET n = n + 1 WHERE id = ?`, argument: id},
		{name: "indexed LIKE", sql: `SELECT name FROM t WHERE name LIKE ? || '%'`, argument: start,
			bareSQL: `SELECT name FROM t WHERE name >= ?1 AND name < ?1 || ' z'`},
		{name: "one round trip", sql: `SELECT ?`, argument: id},
	} {
		b.Run(c.name, func(b *testing.B) {
			runs := [2]func(any) error{runner(b, ours, c.sql, c.prepared), runner(b, bare, cmp.Or(c.bareSQL, c.sql), c.prepared)}
			var times [2][]time.Duration
			for i := 0; b.Loop(); i++ {
				for _, side := range []int{i % 2, 1 - i%2} {
					argument, begin := c.argument(i), time.Now()
					must(b, runs[side](argument))
					times[side] = append(times[side], time.Since(begin))
				}
			}
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(median(times[0]), "µs-ours")
			b.ReportMetric(median(times[1]), "µs-bare")
			b.ReportMetric(median(times[0])/median(times[1]), "ratio")
		})
	}
}

// runner returns a function that runs a statement. A query that finds no row is an error.
func runner(b *testing.B, db *sql.DB, statement string, prepared bool) func(argument any) error {
	var found string
	switch {
	case prepared:
		s, err := db.Prepare(statement) //nolint:sqlclosecheck // it ends with the database
		must(b, err)
		return func(argument any) error { return s.QueryRow(argument).Scan(&found) }
	case strings.HasPrefix(statement, "SELECT"):
		return func(argument any) error { return db.QueryRow(statement, argument).Scan(&found) }
	}
	return func(argument any) error {
		_, err := db.Exec(statement, argument)
		return err
	}
}

func median(times []time.Duration) (microseconds float64) {
	slices.Sort(times)
	return float64(times[len(times)/2]) / float64(time.Microsecond)
}
