// Package cluster_test runs SQL on three real dqlite nodes that have the extension.
package cluster_test

import (
	"database/sql"
	"fmt"
	"strings"
	"testing"

	"github.com/collsqlite/collsqlite/cluster/internal/nodes"
)

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// A database fails the test on a surprise.
type database struct {
	t *testing.T
	*sql.DB
}

// open uses go-dqlite's own driver, so its SQL has stored names.
func open(t *testing.T, cluster *nodes.Cluster) database {
	t.Helper()
	db := sql.OpenDB(cluster.Connector("app"))
	t.Cleanup(func() { must(t, db.Close()) })
	return database{t, db}
}

func (d database) exec(script string, args ...any) {
	d.t.Helper()
	_, err := d.ExecContext(d.t.Context(), script, args...)
	must(d.t, err)
}

func (d database) want(query, want string) {
	d.t.Helper()
	var got string
	if must(d.t, d.QueryRowContext(d.t.Context(), query).Scan(&got)); got != want {
		d.t.Errorf("%s\n got: %s\nwant: %s", query, got, want)
	}
}

func (d database) fails(script, part string) {
	d.t.Helper()
	if _, err := d.ExecContext(d.t.Context(), script); !strings.Contains(fmt.Sprint(err), part) {
		d.t.Errorf("%s\n got: %v\nwant: %s", script, err, part)
	}
}

// quickElections is a flag for the nodes of a test that kills their leader.
const quickElections = "-latency=50ms"

const create = `
CREATE TABLE users (name TEXT COLLATE sv_v1, email TEXT COLLATE und_CI_v1 UNIQUE);
CREATE INDEX by_name ON users (name);
CREATE VIRTUAL TABLE found USING fts5(name, tokenize = 'multilingual_v1');
CREATE TRIGGER finding AFTER INSERT ON users BEGIN INSERT INTO found VALUES (new.name); END;
INSERT INTO users VALUES ('Öl', 'öl@x'), ('adam', 'adam@x'), ('Zoe', 'zoë@x')`

func TestStoredNamesOutliveTheLeader(t *testing.T) {
	t.Parallel()
	cluster := nodes.Start(t, quickElections)
	open(t, cluster).exec(create)

	// The second round needs the first leader's vote, after it has come back.
	for _, round := range []struct{ name, typed, order string }{
		{"Åsa", "asa", "adam Zoe Åsa Öl"},
		{"Søren", "soren", "adam Søren Zoe Åsa Öl"},
	} {
		leader := cluster.Leader()
		leader.Kill()
		d := open(t, cluster)
		d.exec(`INSERT INTO users VALUES (?1, ?1 || '@x')`, round.name)
		d.want(`SELECT group_concat(name, ' ') FROM (SELECT name FROM users INDEXED BY by_name ORDER BY name)`, round.order)
		d.fails(`INSERT INTO users VALUES ('again', 'ZOË@X')`, "UNIQUE constraint failed: users.email")
		d.want(`SELECT name FROM found('ol')`, "Öl")
		d.want(`SELECT name FROM found('`+round.typed+`')`, round.name)
		d.want(`SELECT unicode_upper_v1('öl')`, "ÖL")
		d.want(`PRAGMA integrity_check`, "ok")
		leader.Start()
	}
}

func TestNodeWithoutTheExtension(t *testing.T) {
	cluster := nodes.Start(t, "-bare")
	open(t, cluster).fails(create, "no such collation sequence: sv_v1")
	wrap(t, cluster.Connector("app"), "").fails(`SELECT 1`, "the server lacks the collsqlite extension")
}
