package plan_test

import (
	"slices"
	"testing"

	"github.com/collsqlite/collsqlite/internal/plan"
	"github.com/collsqlite/collsqlite/internal/provider"
	"github.com/collsqlite/collsqlite/internal/schema"
	"github.com/collsqlite/collsqlite/internal/sqltext"
)

func database(name string, statements ...string) schema.Database {
	var objects []schema.Object
	for _, sql := range statements {
		h := sqltext.HeaderOf(sql)
		objects = append(objects, schema.Object{Kind: h.Object, Name: h.Name.Name(), Table: h.Name.Name(), SQL: sql})
	}
	return schema.Database{Name: name, File: schema.NewFile(objects)}
}

// SQLite notices a change only in the files that a statement reads.
func TestUnread(t *testing.T) {
	side := database("side", `CREATE TABLE s (a)`)
	side.Catalog = map[string]schema.Entry{"mine": {Stored: "sv_v1"}}
	snapshot := schema.New(&schema.Config{Orders: new(provider.Set)},
		database("main", `CREATE TABLE t (a)`, `CREATE VIEW v AS SELECT a FROM t`), database("temp", `CREATE TABLE tmp (a)`), side)
	for query, want := range map[string][]plan.Dependency{
		`SELECT lower(a) FROM t`:                        nil,
		`SELECT lower(a) FROM v`:                        nil,
		`SELECT a FROM s`:                               nil,
		`SELECT lower(a) FROM tmp, s`:                   {{Database: "main", Essential: true}},
		`WITH t AS (SELECT 1 a) SELECT lower(a) FROM t`: {{Database: "main", Essential: true}},
		`SELECT a COLLATE mine FROM t`:                  {{Database: "side", Essential: true}},
		`SELECT 'a' < 'B'`:                              {{Database: "main"}},
	} {
		statement, _ := plan.Next(query)
		if p, err := statement.Plan(snapshot, plan.Engine{}); err != nil || !slices.Equal(p.Unread, want) {
			t.Errorf("%s: got %v, %v", query, p, err)
		}
	}
}
