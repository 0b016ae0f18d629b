package driver_test

import (
	"database/sql"
	"database/sql/driver"
	"testing"

	"github.com/DATA-DOG/go-sqlmock"
	"modernc.org/sqlite"

	"github.com/collsqlite/collsqlite"
)

var commonFunctionNames = []string{"similarity", "levenshtein", "search_query"}

func TestProgramsOwnNearMissFunctionsWin(t *testing.T) {
	d := &sqlite.Driver{}
	own := func(*sqlite.FunctionContext, []driver.Value) (driver.Value, error) { return "own", nil }
	for name, args := range map[string]int32{"similarity": 2, "levenshtein": -1, "search_query": 2} {
		d.MustRegisterDeterministicScalarFunction(name, args, own)
	}
	s := wrapped(t, driverConnector{d, tempFile(t)}, "")
	s.want(`SELECT similarity(1, 2), levenshtein(1, 2), levenshtein(1, 2, 3), search_query(1, 2)`, "own|own|own|own")
	s.want(`SELECT search_query('a')`, `"a"*`) // the program has none of one argument
	s.exec(`CREATE TABLE t (w); CREATE INDEX i ON t (similarity(w, 'a')); INSERT INTO t VALUES ('a')`)
	contains(t, s.schema(), `(similarity(w, 'a'))`)
}

// A mock cannot say whether the program has its own, and the program's tests expect the call as written.
func TestMockSeesSearchFunctionsAsWritten(t *testing.T) {
	const statement = `UPDATE t SET a = similarity(b, c), d = levenshtein(b, c), e = search_query(b)`
	inner, mock := newMock(t)
	mock.ExpectExec(statement).WillReturnResult(sqlmock.NewResult(0, 1))
	connector, err := collsqlite.WrapMock(inner, "")
	must(t, err)
	session{t: t, q: sql.OpenDB(connector)}.exec(statement)
}

// Wherever a table's name can stand before a parenthesis, it is no call of the function.
func TestTablesAndColumnsNamedAsSearchFunctions(t *testing.T) {
	for _, name := range commonFunctionNames {
		columns, values := "a, b", "1, 2"
		if name == "search_query" {
			columns, values = "a", "1"
		}
		list := name + " (" + columns + ")"
		for _, script := range []string{
			`CREATE TABLE ` + list + `; CREATE UNIQUE INDEX i ON ` + list + `; INSERT INTO ` + list + ` VALUES (` + values + `);
				REPLACE INTO main.` + list + ` VALUES (` + values + `);
				INSERT INTO t AS ` + list + ` VALUES (` + values + `);
				CREATE TABLE child (a, b, FOREIGN KEY (` + columns + `) REFERENCES ` + list + `);
				CREATE TRIGGER r AFTER INSERT ON t BEGIN INSERT OR IGNORE INTO ` + list + ` VALUES (` + values + `); END;
				SELECT * FROM ` + name,
			`CREATE VIEW ` + list + ` AS SELECT ` + values + `; SELECT * FROM ` + name,
			`WITH other AS (SELECT 1), ` + list + ` AS (SELECT ` + values + `) SELECT * FROM ` + name,
			`CREATE VIRTUAL TABLE ` + name + ` USING fts5 (a); INSERT INTO ` + name + ` VALUES ('x y');
				SELECT a FROM ` + name + `('x') UNION ALL SELECT f.a FROM (SELECT 1) JOIN ` + name + `('x') AS f`,
			`CREATE TABLE u (` + name + ` REAL UNIQUE, c ` + name + `(` + values + `)); INSERT INTO u (` + name + `) VALUES (1);
				SELECT ` + name + `, CAST(1 AS ` + name + `(` + values + `)) FROM u ORDER BY ` + name,
		} {
			script = `CREATE TABLE t (a, b); ` + script
			ours, stock := open(t, ""), stockFile(t, "")
			ours.want(script, stock.get(script))
			if got, want := ours.schema(), stock.schema(); got != want {
				t.Errorf("the schema is\n%s\nwant\n%s", got, want)
			}
		}
	}
}
