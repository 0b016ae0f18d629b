package cluster_test

import (
	"database/sql"
	"database/sql/driver"
	"errors"
	"fmt"
	"math/rand/v2"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/collsqlite/collsqlite"
	"github.com/collsqlite/collsqlite/cluster/internal/nodes"
)

// TestRemote has what only a server can get wrong. Each part has a database of its own on one cluster.
func TestRemote(t *testing.T) {
	cluster := nodes.Start(t)
	for name, test := range map[string]func(*testing.T, driver.Connector){
		"other versions":       testOtherVersions,
		"long names":           testLongNames,
		"compounds":            testCompounds,
		"another client":       testAnotherClient,
		"change during a call": testChangeDuringACall,
		"round trips":          testRoundTrips,
		"views and triggers":   testViewsAndTriggers,
		"refusals":             testRefusals,
		"returning":            testReturning,
		"open rows":            testOpenRows,
		"errors":               testErrors,
		"arguments":            testArguments,
		"large changes":        testLargeChanges,
		"lost write":           testLostWrite,
		"prefixes":             testPrefixes,
		"trigrams":             testTrigrams,
		"inspect":              testInspect,
		"dump":                 testDump,
	} {
		t.Run(name, func(t *testing.T) { test(t, cluster.Connector(strings.ReplaceAll(name, " ", "_"))) })
	}
}

const people = `CREATE TABLE people (id INTEGER PRIMARY KEY, name TEXT COLLATE de NOCASE NOACCENT, n DEFAULT 0);
	CREATE INDEX by_name ON people (name); INSERT INTO people (name) VALUES ('Ömer'), ('Omar'), ('Zoe')`

func testOtherVersions(t *testing.T, inner driver.Connector) {
	for _, line := range []string{"locale collations: ", "NOCASE and RTRIM: ", "xtext collations: ", "tokenizers: "} {
		other := spy{inner, func(sql string, call func(string) error) error {
			const version = "collsqlite_version()"
			return call(strings.Replace(sql, version, fmt.Sprintf("replace(%s, '%s', '%[2]s9')", version, line), 1))
		}}
		err := wrap(t, other, "").PingContext(t.Context())
		if !errors.Is(err, collsqlite.ErrVersion) || !strings.Contains(err.Error(), line+"9") {
			t.Errorf("another version of %s gives %v", line, err)
		}
	}
}

// EXPLAIN shows only the first 18 bytes of these names, and those are the same.
func testLongNames(t *testing.T, inner driver.Connector) {
	d := wrap(t, inner, "")
	d.exec(`CREATE TABLE t (exact TEXT COLLATE "de-DE-u-co-phonebk",
			loose TEXT COLLATE "de-DE-u-co-phonebk" NOCASE NOACCENT);
		CREATE INDEX i ON t (loose); INSERT INTO t VALUES ('Émile', 'Émile');
		CREATE VIEW v AS SELECT exact LIKE 'em%', loose LIKE 'em%' FROM t;
		CREATE TRIGGER r AFTER UPDATE ON t WHEN new.loose LIKE 'em%' BEGIN SELECT RAISE(ABORT, 'found'); END`)
	d.wantRows(`SELECT exact LIKE ?1, loose LIKE ?1 FROM t`, "0|1", "em%")
	d.wantRows(`SELECT * FROM v`, "0|1")
	d.wantRows(`SELECT exact FROM t WHERE loose LIKE ?`, "Émile", "em%")
	d.fails(`UPDATE t SET exact = '' WHERE loose LIKE 'em%'`, "found")
}

// What a column means is least plain where a compound's terms differ. The server gives the file's answer, or an error.
func testCompounds(t *testing.T, inner driver.Connector) {
	d, file := wrap(t, inner, ""), openFile(t, filepath.Join(t.TempDir(), "oracle.db"))
	const script = `CREATE TABLE t (exact TEXT COLLATE de, loose TEXT COLLATE de NOCASE NOACCENT, plain, n INT);
		INSERT INTO t VALUES ('Émile 1', 'Émile 2', 'Émile 3', 4)`
	d.exec(script)
	file.exec(script)
	columns := []string{"exact", "loose", "plain", "n", "NULL"}
	for _, operator := range []string{"UNION ALL", "UNION"} {
		for i := range len(columns) * len(columns) {
			terms := []any{columns[i/len(columns)], operator, columns[i%len(columns)]}
			query := fmt.Sprintf(`SELECT w FROM (SELECT %s AS w FROM t %s SELECT %s FROM t) WHERE w LIKE 'em%%'`, terms...)
			got, err := textOf(d.QueryContext(t.Context(), query))
			refused := err != nil && strings.Contains(err.Error(), "write a COLLATE") && terms[0] != terms[2]
			if want := file.rows(query); !refused && (err != nil || got != want) {
				t.Errorf("%s\n got: %s, %v\nwant: %s", query, got, err, want)
			}
		}
	}
}

// statements has one of each form that the driver checks the schema for in another way. Each
// gives the names that start with om in the column's collation, or adds 1 to n in their rows.
var statements = []string{
	`SELECT name FROM people WHERE name LIKE 'om%' ORDER BY id`,
	`SELECT name FROM (SELECT * FROM people WHERE name LIKE 'om%') ORDER BY id`,
	`SELECT name FROM people WHERE name LIKE 'om%' AND id = 1 UNION ALL SELECT name FROM people WHERE id = 2`,
	`UPDATE people SET n = n + 1 WHERE name LIKE 'om%'`,
	`UPDATE people SET n = n + 1 WHERE name LIKE 'om%' RETURNING id`,
	`REPLACE INTO people SELECT id, name, n + 1 FROM people WHERE name LIKE 'om%'`,
	`REPLACE INTO people VALUES (1, 'Ömer', (SELECT name LIKE 'om%' FROM people WHERE id = 1)), (2, 'Omar', 1)`,
}

// namesFound runs one of statements.
func (d database) namesFound(statement string) string {
	d.t.Helper()
	if strings.HasPrefix(statement, "SELECT") {
		return d.rows(statement)
	}
	d.exec(statement)
	defer d.exec(`UPDATE people SET n = 0`)
	return d.rows(`SELECT name FROM people WHERE n = 1 ORDER BY id`)
}

var collations = []struct{ name, finds string }{{"sv NOCASE NOACCENT", "Omar"}, {"de NOCASE NOACCENT", "Ömer Omar"}}

func testAnotherClient(t *testing.T, inner driver.Connector) {
	d, other := wrap(t, inner, ""), wrap(t, inner, "")
	d.SetMaxOpenConns(1)
	other.exec(people)
	for _, statement := range statements {
		for _, c := range collations {
			other.exec(`ALTER TABLE people ALTER name COLLATE ` + c.name)
			if got := d.namesFound(statement); got != c.finds {
				t.Errorf("%s in %s finds %s", statement, c.name, got)
			}
		}
	}

	// These have no word that the driver rewrites, until the rules change.
	const plain = `SELECT count(*) FROM people WHERE trim(name) = 'omer'`
	prepared, err := d.PrepareContext(t.Context(), `SELECT * FROM people WHERE trim(name) IN ('omer', 'Zoe')`)
	must(t, err)
	defer prepared.Close() //nolint:errcheck // the database closes next
	wantPrepared := func(want string) {
		t.Helper()
		got, err := textOf(prepared.QueryContext(t.Context()))
		if got != want || err != nil {
			t.Errorf("the prepared statement gives %s, %v; want %s", got, err, want)
		}
	}
	d.wantRows(plain, "0")
	wantPrepared("3|Zoe|0")
	other.exec(`ALTER DATABASE main SET rules = standard`)
	d.wantRows(plain, "1")
	other.exec(`ALTER DATABASE main RESET rules; ALTER TABLE people ADD added DEFAULT 'new'`)
	wantPrepared("3|Zoe|0|new")

	// A transaction sees what was done before its first statement.
	d.exec(`BEGIN`)
	other.exec(`ALTER DATABASE main SET rules = standard; CREATE COLLATION mine FROM sv`)
	d.wantRows(plain, "1")
	d.wantRows(`SELECT 'ö' > 'z' COLLATE mine`, "1")
	d.exec(`COMMIT`)
}

// The other client's change comes at the worst moment: after the plan, and just before the statement.
func testChangeDuringACall(t *testing.T, inner driver.Connector) {
	other := wrap(t, inner, "")
	other.exec(people)
	var change string
	d := wrap(t, spy{inner, func(sql string, call func(string) error) error {
		if change != "" && strings.Contains(sql, "like_in") && !strings.HasPrefix(sql, "EXPLAIN") {
			other.exec(change)
			change = ""
		}
		return call(sql)
	}}, "_busy_timeout=1000")
	for _, statement := range statements {
		for _, c := range collations {
			change = `ALTER TABLE people ALTER name COLLATE ` + c.name
			if got := d.namesFound(statement); got != c.finds || change != "" {
				t.Errorf("%s in %s finds %s", statement, c.name, got)
			}
		}
	}
}

func testRoundTrips(t *testing.T, inner driver.Connector) {
	var sent []string
	d := wrap(t, spy{inner, func(sql string, call func(string) error) error {
		sent = append(sent, sql)
		return call(sql)
	}}, "")
	d.exec(people)
	for statement, want := range map[string]int{
		`SELECT name FROM people WHERE id = ?`:                               1,
		`SELECT name FROM people ORDER BY name LIMIT ?`:                      1,
		`SELECT name FROM people WHERE name LIKE ? || '%'`:                   1,
		`INSERT INTO people (name) VALUES (?)`:                               1,
		`UPDATE people SET n = 2 WHERE id = ?`:                               1,
		`DELETE FROM people WHERE name LIKE ? || '%'`:                        1,
		`SELECT count(*), ? FROM people`:                                     2,
		`SELECT name FROM people WHERE name LIKE ? || '%' UNION SELECT 'me'`: 2,
	} {
		d.rows(statement, "1")
		sent = nil
		if d.rows(statement, "2"); len(sent) != want {
			t.Errorf("%s takes %q; want %d calls", statement, sent, want)
		}
	}
}

func testViewsAndTriggers(t *testing.T, inner driver.Connector) {
	d, bare := wrap(t, inner, ""), database{t, sql.OpenDB(inner)}
	defer bare.Close() //nolint:errcheck // the test is over
	d.exec(people + `; CREATE VIEW named AS SELECT name FROM people WHERE name LIKE 'om%' ORDER BY id;
		CREATE TABLE parent (id INTEGER PRIMARY KEY); CREATE TABLE child (id REFERENCES parent ON DELETE CASCADE, w TEXT);
		CREATE TABLE start (a); CREATE TRIGGER first AFTER INSERT ON start BEGIN DELETE FROM parent; END;
		INSERT INTO start VALUES (1)`)
	for _, c := range collations {
		d.exec(`ALTER TABLE people ALTER name COLLATE ` + c.name)
		bare.wantRows(`SELECT * FROM named`, c.finds)
	}
	bare.exec(`CREATE VIEW unnamed AS SELECT name FROM people WHERE name LIKE 'om%';
		CREATE VIEW outer_view AS SELECT * FROM unnamed; CREATE VIEW harmless AS SELECT 1 WHERE 'Ab' LIKE 'a%';
		CREATE TRIGGER last AFTER DELETE ON child WHEN old.w LIKE 'ö%' BEGIN SELECT 1; END`)
	d.fails(`INSERT INTO start VALUES (1)`, "trigger last: the server would answer its LIKE")
	for _, statement := range []string{`SELECT * FROM outer_view`, `CREATE TABLE copy AS SELECT * FROM unnamed`} {
		d.fails(statement, "view unnamed: the server would answer its LIKE")
	}
	d.wantRows(`SELECT *, (SELECT count(*) FROM child) FROM harmless`, "1|0")
	d.exec(`DROP VIEW unnamed; CREATE VIEW unnamed AS SELECT name FROM people WHERE name LIKE 'om%' ORDER BY id`)
	d.wantRows(`SELECT * FROM outer_view`, "Ömer Omar")
}

func testRefusals(t *testing.T, inner driver.Connector) {
	name := fmt.Sprint("in_go", rand.Uint32()) // the process keeps it, also under -count
	must(t, collsqlite.RegisterCollation(name, 1, strings.Compare))
	d := wrap(t, inner, "")
	d.exec(people)
	for statement, part := range map[string]string{
		`SELECT name FROM people ORDER BY name COLLATE ` + name: "written in Go",
		`SELECT sort_key('a', '` + name + `')`:                  "written in Go",
		`ALTER TABLE people ALTER name COLLATE ` + name:         "written in Go",
		`ALTER DATABASE main COLLATE ` + name:                   "written in Go",
		`CREATE COLLATION alias FROM ` + name:                   "written in Go",
		`SELECT name FROM people WHERE name REGEXP 'O'`:         "REGEXP is Go's",
		`ATTACH ':memory:' AS other`:                            "has one database",
		`PRAGMA page_size = 512`:                                "the server's to decide",
		`PRAGMA wal_checkpoint`:                                 "the server's to decide",
		`VACUUM INTO 'copy'`:                                    "the server's to decide",
	} {
		d.fails(statement, part)
	}
	d.wantRows(`PRAGMA page_size`, "4096")
	if _, err := collsqlite.Export(t.Context(), d.DB, filepath.Join(t.TempDir(), "copy.db"), nil); err == nil {
		t.Error("Export succeeds")
	}
	wrap(t, inner, "_collation="+name).fails(`CREATE TABLE t (w TEXT)`, "written in Go")
	for _, params := range []string{"_collation=nowhere", "_busy_timeout=soon", "_rules=mine"} {
		if _, err := collsqlite.WrapRemote(inner, params); !errors.Is(err, collsqlite.ErrDSN) {
			t.Errorf("%s gives %v", params, err)
		}
	}
}

// Through the bare client the first of these is lost, and the next write stops the leader.
func testReturning(t *testing.T, inner driver.Connector) {
	d := wrap(t, inner, "")
	d.exec(people)
	d.wantRows(`INSERT INTO people (name) VALUES ('Åsa') RETURNING id`, "4")
	const insert = `WITH c AS (SELECT 'x') INSERT INTO people (name) SELECT * FROM c RETURNING *`
	result, err := d.ExecContext(t.Context(), insert)
	must(t, err)
	id, _ := result.LastInsertId()
	if count, _ := result.RowsAffected(); id != 5 || count != 1 {
		t.Errorf("the result has the ID %d and %d rows", id, count)
	}
	d.queryFails(`INSERT INTO people (id) VALUES (6), (1) RETURNING id`, "UNIQUE constraint failed: people.id")
	d.queryFails(`INSERT OR ROLLBACK INTO people (id) VALUES (6), (1) RETURNING id`, "UNIQUE constraint failed: people.id")
	d.exec(`PRAGMA optimize; DELETE FROM people WHERE id = 1`)
	wrap(t, inner, "").wantRows(`SELECT id FROM people ORDER BY id`, "2 3 4 5")
}

const numbers = `WITH RECURSIVE c(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM c LIMIT ?) `

// Through the bare client the second query gets the first one's rows.
func testOpenRows(t *testing.T, inner driver.Connector) {
	d := wrap(t, inner, "")
	d.exec(people)
	tx, err := d.BeginTx(t.Context(), nil)
	must(t, err)
	rows, err := tx.QueryContext(t.Context(), numbers+`SELECT i FROM c`, 5000)
	must(t, err)
	defer rows.Close() //nolint:errcheck // Err reports it
	count := 0
	for ; rows.Next(); count++ {
		var i, found int
		must(t, rows.Scan(&i))
		if i%1000 == 1 {
			must(t, tx.QueryRowContext(t.Context(), `SELECT count(*) FROM people WHERE name LIKE 'om%'`).Scan(&found))
		}
		if i != count+1 || i%1000 == 1 && found != 2 {
			t.Fatalf("row %d is %d, and the query beside it gives %d", count+1, i, found)
		}
	}
	if must(t, errors.Join(rows.Err(), tx.Commit())); count != 5000 {
		t.Errorf("there are %d rows", count)
	}
	var first int // which leaves the rest unread
	must(t, d.QueryRowContext(t.Context(), numbers+`SELECT i FROM c`, 50000).Scan(&first))
	d.wantRows(`SELECT 5`, "5")
}

// Through the bare client each of these errors is the name of a column.
func testErrors(t *testing.T, inner driver.Connector) {
	d := wrap(t, inner, "")
	const overflow = `abs(-9223372036854775807 - 1)`
	d.queryFails(`SELECT `+overflow+`, 2 AS last`, "integer overflow")
	d.queryFails(`SELECT `+overflow+strings.Repeat(", 1", 11), "integer overflow") // 12 is the code of a lost leader
	d.queryFails(`SELECT normalize('a', value) FROM json_each('["NFC", "other"]');`, `unknown form "other"`)
	late := strings.Replace(numbers, "?", "5000", 1) + `SELECT iif(i < 4000, i, ` + overflow + `) FROM c`
	d.queryFails(late, "integer overflow")
	d.queryFails(`SELECT 1 +`, "incomplete input")
	d.wantRows(`CREATE TABLE t (a); INSERT INTO t VALUES (1); SELECT * FROM t; PRAGMA user_version = 7`, "1")
	d.exec(`SELECT * FROM t; PRAGMA user_version; -- nothing`)
	d.wantRows(`PRAGMA user_version`, "7")
}

func testArguments(t *testing.T, inner driver.Connector) {
	d := wrap(t, inner, "_unicode=off")
	d.exec(people)
	d.wantRows(`SELECT :a, @b, :a`, "1|2|1", sql.Named("b", 2), sql.Named("a", 1))
	d.wantRows(`SELECT $2, $1`, "b|a", "a", "b")
	d.wantRows(`SELECT name, ? FROM people WHERE name ILIKE ? AND id > ?`, "Omar|x", "x", "om%", 1)
	d.exec(`INSERT INTO people (name) VALUES (?); INSERT INTO people (name) VALUES (?2)`, "a", "b")
	d.wantRows(`SELECT name FROM people WHERE id > 3`, "a b")
	d.fails(`SELECT ?`, "missing argument with index 1")
	if _, err := d.ExecContext(t.Context(), `INSERT INTO people (name) VALUES (?)`, "a\x00b"); err == nil {
		t.Error("text with a NUL is taken")
	}
	d.wantRows(`SELECT collation_name('nocase')`, "NOCASE") // so the server has the DSN's mode
}

// Through the bare client the first of these fails with an I/O error, and the second crashes the leader.
func testLargeChanges(t *testing.T, inner driver.Connector) {
	d := wrap(t, inner, "")
	d.SetMaxOpenConns(1)
	d.exec(people+`;`+numbers+`INSERT INTO people (name) SELECT hex(randomblob(30)) FROM c`, 60000)
	d.exec(`ALTER TABLE people ALTER name COLLATE sv`)
	d.exec(`CREATE TEMP TABLE copy AS SELECT *, name || name FROM people`)
	d.wantRows(`SELECT max(name), (SELECT count(*) FROM copy) FROM people`, "Ömer|60003")
	d.isClean()
}

// A leader can commit a write, and then answer that it is no longer the leader.
func testLostWrite(t *testing.T, inner driver.Connector) {
	d := wrap(t, spy{inner, func(sql string, call func(string) error) error {
		if err := call(sql); err != nil || !strings.Contains(sql, "'lost'") {
			return err
		}
		return driver.ErrBadConn
	}}, "")
	d.exec(`CREATE TABLE t (w)`)
	d.fails(`INSERT INTO t VALUES ('lost')`, "may have been committed")
	d.fails(`INSERT INTO t VALUES ('first'); SELECT 'lost'`, "may have been committed")
	d.wantRows(`SELECT * FROM t`, "lost first")
}

func openFile(t *testing.T, path string) database {
	t.Helper()
	db, err := sql.Open(collsqlite.DriverName, path+"?_sync=0")
	must(t, err)
	t.Cleanup(func() { must(t, db.Close()) })
	return database{t, db}
}

// The oracle is a scan of a table without an index, in a file.
func testPrefixes(t *testing.T, inner driver.Connector) {
	d, file := wrap(t, inner, ""), openFile(t, filepath.Join(t.TempDir(), "oracle.db"))
	random := rand.New(rand.NewPCG(1, 2))
	pieces := strings.Fields("a A ä Å c h H ch i I ı İ ß ss 1 10 - é e\u0301 z 👍")
	word := func(length int) (w string) {
		for range length {
			w += pieces[random.IntN(len(pieces))]
		}
		return w
	}
	for _, collation := range []string{"BINARY", "NOCASE", "cs", "tr NOCASE", "de NOCASE NOACCENT", "da NUMERIC", "ruled"} {
		script := `CREATE COLLATION IF NOT EXISTS ruled (locale = 'de', rules = '&a < z');
			DROP TABLE IF EXISTS t; CREATE TABLE t (w COLLATE ` + collation + `);
			INSERT INTO t VALUES (10), (NULL), (x'61')`
		for range 300 {
			script += ", ('" + word(3) + "')"
		}
		file.exec(script)
		d.exec(script + `; CREATE INDEX i ON t (w)`)
		for _, search := range []string{`w LIKE ? || '%'`, `w ILIKE ? || '_%' ESCAPE '!'`, `starts_with(w, ?)`} {
			query := `SELECT rowid FROM t WHERE ` + search + ` ORDER BY +rowid`
			for range 25 {
				start := word(1 + random.IntN(2))
				d.wantRows(query, file.rows(query, start), start)
			}
			plan := d.rows(`EXPLAIN QUERY PLAN `+query, "häi")
			if collation != "BINARY" && !strings.Contains(plan, "SEARCH") {
				t.Errorf("%s in %s has the plan %s", search, collation, plan)
			}
		}
	}
}

func testTrigrams(t *testing.T, inner driver.Connector) {
	d := wrap(t, inner, "_unicode=off")
	d.exec(`CREATE VIRTUAL TABLE f USING fts5 (w, tokenize = 'trigram'); INSERT INTO f VALUES ('Müller')`)
	const query = `SELECT w FROM f WHERE w LIKE '%' || ? || '%'`
	d.wantRows(query, "Müller", "mü")
	if plan := d.rows(`EXPLAIN QUERY PLAN `+query, "lle"); !strings.Contains(plan, "INDEX 0:L0") {
		t.Errorf("the plan is %s", plan)
	}
}

func testInspect(t *testing.T, inner driver.Connector) {
	var reports []string
	for _, d := range []database{wrap(t, inner, ""), openFile(t, filepath.Join(t.TempDir(), "oracle.db"))} {
		d.exec(people + `; CREATE COLLATION mine FROM sv; ALTER DATABASE main SET mismatch = error;
			CREATE TABLE days (day DATE COLLATE mine UNIQUE); INSERT INTO days VALUES ('today'), (1.5)`)
		report, err := collsqlite.Inspect(t.Context(), d.DB)
		must(t, err)
		reports = append(reports, fmt.Sprintf("%+v", report))
	}
	if reports[0] != reports[1] || !strings.Contains(reports[0], "Min:Omar Max:Zoe") {
		t.Errorf("the cluster has\n%s\nand the file\n%s", reports[0], reports[1])
	}
}

// This is the manual's way to move a file in.
func testDump(t *testing.T, inner driver.Connector) {
	if _, err := exec.LookPath("sqlite3"); err != nil {
		t.Skip("there is no sqlite3 shell")
	}
	path := filepath.Join(t.TempDir(), "app.db")
	openFile(t, path).exec(people + `; CREATE COLLATION ruled (locale = 'de', rules = '&a < z');
		CREATE TABLE t (w TEXT COLLATE ruled UNIQUE); INSERT INTO t VALUES ('b'), ('z'), ('a');
		CREATE VIEW v AS SELECT name FROM people WHERE name LIKE 'om%' ORDER BY id;
		CREATE VIRTUAL TABLE notes USING fts5 (body, tokenize = 'multilingual'); INSERT INTO notes VALUES ('Søren');
		ALTER DATABASE main SET rules = standard`)
	dump, err := exec.Command("sqlite3", path, ".dump").Output()
	must(t, err)
	d, idle := wrap(t, inner, ""), wrap(t, inner, "")
	idle.wantRows(`SELECT 1`, "1")
	d.exec(string(dump))
	for _, d := range []database{d, idle} {
		d.wantRows(`SELECT * FROM notes('soren')`, "Søren")
		d.wantRows(`SELECT * FROM v`, "Ömer Omar")
		d.wantRows(`SELECT w FROM t ORDER BY trim(w)`, "a z b")
		d.isClean()
	}
}
