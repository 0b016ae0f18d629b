package driver_test

import (
	"context"
	"database/sql"
	"net/url"
	"strings"
	"testing"

	"modernc.org/sqlite"

	"github.com/collsqlite/collsqlite"
)

// runHook runs the SQL in the parameter test_hook of a DSN.
func runHook(conn sqlite.ExecQuerierContext, dsn string) error {
	_, params, _ := strings.Cut(dsn, "?")
	values, _ := url.ParseQuery(params)
	if !values.Has("test_hook") {
		return nil
	}
	_, err := conn.ExecContext(context.Background(), values.Get("test_hook"), nil)
	return err
}

func init() { sqlite.RegisterConnectionHook(runHook) }

func TestHooksHaveEveryStoredName(t *testing.T) {
	name := uniqueName()
	must(t, collsqlite.RegisterCollation(name, 1, backwards))
	s := open(t, "", zFirst, `
		CREATE TABLE t (a TEXT COLLATE NOCASE UNIQUE, b TEXT COLLATE z_first UNIQUE, c TEXT COLLATE `+name+` UNIQUE);
		CREATE INDEX i ON t (lower(a)); CREATE VIRTUAL TABLE f USING fts5 (w, tokenize = 'multilingual')`)
	hook := "test_hook=" + url.QueryEscape(`INSERT INTO t VALUES (hex(randomblob(9)), hex(randomblob(9)), hex(randomblob(9)));
		INSERT INTO f VALUES (unicode_lower_v1('Ä')); PRAGMA optimize(0x10002)`)
	s.reopen(hook).want(`SELECT 'Ä' LIKE 'ä', w FROM f('a')`, "1|ä")
	s.reopen(hook+"&cache=shared").want(`SELECT count(*) FROM sqlite_stat1 WHERE tbl = 't'`, "4")

	inner, err := sqlite.NewConnector(s.path + "?" + hook)
	must(t, err)
	wrapped, err := collsqlite.Wrap(inner, "")
	must(t, err)
	db := sql.OpenDB(wrapped)
	must(t, db.Ping())
	must(t, db.Close())
	s.intact()

	wantError(t, "modernc's own connection", openWith(t, "sqlite", s.path, hook).db.Ping(), nil, "_v1")
}

func TestHookThatComesTooEarlySaysWhatToDo(t *testing.T) {
	s := open(t, "", `CREATE TABLE t (a TEXT COLLATE NOCASE UNIQUE)`)
	d := &sqlite.Driver{}
	d.RegisterConnectionHook(runHook)
	wrapped, err := collsqlite.Wrap(driverConnector{d, s.path + "?test_hook=REINDEX+t"}, "")
	must(t, err)
	_, err = wrapped.Connect(t.Context())
	wantError(t, "the hook", err, nil, "UNICODE_NOCASE_v1", "sqlite.RegisterConnectionHook", "after connecting")
}

func TestLikeInAForeignCollation(t *testing.T) {
	for _, old := range []string{"", `CREATE TABLE old (w COLLATE NOCASE);`} {
		stock := stockFile(t, old+`CREATE TABLE t (name TEXT COLLATE BINARY, n); CREATE INDEX i ON t (name, n);
			INSERT INTO t VALUES ('Max', 1), ('Äx', 2), ('Bob', 3); CREATE VIEW v AS SELECT n FROM t WHERE name LIKE '%X';
			PRAGMA writable_schema=ON; UPDATE sqlite_schema SET sql = replace(sql, 'BINARY', 'unicase')`).stock()
		for _, params := range []string{"", "_rules=standard", "_unicode=off"} {
			s := stock.reopen(params).pinned()
			for _, query := range []string{
				`SELECT n FROM t WHERE name LIKE '%x' ORDER BY n`, `SELECT n FROM t WHERE name LIKE 'ä%'`, `SELECT * FROM v ORDER BY n`,
				`SELECT n FROM t WHERE 'BOB' LIKE name`, `SELECT n FROM t WHERE name NOT LIKE 'm_x' ESCAPE '!' ORDER BY n`,
			} {
				for range 2 {
					s.want(query, stock.get(query))
				}
			}
			s.fails(`SELECT n FROM t WHERE name LIKE '%x' ORDER BY name`, collsqlite.ErrUnknownCollation, "unicase")
		}
		stock.reopen("").want(`SELECT n FROM t WHERE name LIKE '%x' AND 'Ö' COLLATE de_CI_AI LIKE 'o' AND n = 1`, "1")
	}
}
