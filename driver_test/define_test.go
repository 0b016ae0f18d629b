package driver_test

import (
	"context"
	"os/exec"
	"strings"
	"testing"

	"github.com/collsqlite/collsqlite"
)

const zFirst = `CREATE COLLATION z_first (provider = icu, locale = 'de', rules = '&[before 1]a < z <<< Z # */ it''s first');`

func TestCreateCollation(t *testing.T) {
	s := open(t, "", zFirst+`
		CREATE COLLATION "Case blind" (provider = icu, locale = 'und-u-ks-level2', deterministic = false);
		CREATE COLLATION strict_ties (locale = 'und-u-ks-level2');
		CREATE COLLATION IF NOT EXISTS strict_ties (locale = 'sv');
		CREATE COLLATION no_punctuation (provider = 'icu', locale = 'und-u-ka-shifted', deterministic = false);
		CREATE COLLATION sv FROM "de-u-co-phonebk" NOCASE;
		CREATE COLLATION bytes FROM "C";
		CREATE TABLE t (w TEXT COLLATE z_first UNIQUE); INSERT INTO t VALUES ('b'), ('Z'), ('ä')`)
	for _, s := range []session{s, s.reopen("")} {
		s.want(`SELECT w FROM t ORDER BY w`, "Z ä b")
		s.want(`SELECT 'a' = 'A' COLLATE "case BLIND", 'a' = 'A' COLLATE strict_ties, 'a-b' = 'ab' COLLATE no_punctuation,
			'ä' < 'b' COLLATE sv, 'B' < 'a' COLLATE bytes`, "1|0|1|1|1")
	}
	if strings.Contains(s.schema(), "sqlite_sequence") {
		t.Error("the catalog brought sqlite_sequence")
	}
	s.fails(zFirst, collsqlite.ErrCollationExists)
	for definition, part := range map[string]string{
		`x (locale = 'de_XY')`: "de_DE", `x (provider = libc, locale = 'de')`: "libc", `x (locale = 'de', rule = '')`: "rules",
		`x (locale = 'de', deterministic = perhaps)`: "perhaps", `x (provider = icu)`: "locale", `x (locale = 'de', rules = '&a < b <')`: "offset 8",
		`nocase FROM de`: "built in", `de_v1 FROM sv`: "stored names", `x FROM BINARY NOCASE`: "modifiers",
		`x (locale = 'de', rules = '` + strings.Repeat("&a<b", 20000) + `')`: "limit",
	} {
		s.fails(`CREATE COLLATION `+definition, collsqlite.ErrInvalidCollation, part)
	}
	for _, statement := range []string{`CREATE COLLATION`, `CREATE COLLATION x`, `CREATE COLLATION x (locale = ?)`, `DROP COLLATION x CASCADE`} {
		s.fails(statement, collsqlite.ErrSyntax)
	}
}

func TestDropCollation(t *testing.T) {
	s := open(t, "", zFirst+`CREATE COLLATION twin FROM z_first; CREATE TABLE t (w TEXT); CREATE INDEX i ON t (w COLLATE z_first)`)
	s.fails(`DROP COLLATION z_first`, collsqlite.ErrCollationInUse, "index i")
	s.exec(`DROP COLLATION twin; DROP COLLATION IF EXISTS twin; DROP INDEX i; DROP COLLATION Z_FIRST`)
	s.fails(`DROP COLLATION twin`, collsqlite.ErrUnknownCollation)
	s.fails(`SELECT 1 COLLATE z_first`, collsqlite.ErrUnknownCollation)
}

func TestDefinitionsAreTransactionalAndShared(t *testing.T) {
	const probe = `SELECT 'ä' < 'z' COLLATE mine`
	s := open(t, "_journal_mode=WAL")
	writer := s.pinned()
	reader, conn := s.reopen("").conn()

	writer.exec(`BEGIN; CREATE COLLATION mine FROM de`).want(probe, "1")
	reader.fails(probe, collsqlite.ErrUnknownCollation)
	writer.exec(`ROLLBACK`).fails(probe, collsqlite.ErrUnknownCollation)

	create, err := writer.db.Prepare(`CREATE COLLATION mine FROM de`)
	must(t, err)
	defer create.Close() //nolint:errcheck // nothing is left to fail
	reader.fails(probe, collsqlite.ErrUnknownCollation)
	_, err = create.Exec()
	must(t, err)
	prepared, err := conn.PrepareContext(context.Background(), probe)
	must(t, err)
	defer prepared.Close() //nolint:errcheck // nothing is left to fail

	writer.exec(`SAVEPOINT a; DROP COLLATION mine; ROLLBACK TO a; RELEASE a`).want(probe, "1")
	writer.exec(`DROP COLLATION mine; CREATE COLLATION mine FROM sv`)
	var less bool
	if must(t, prepared.QueryRow().Scan(&less)); less {
		t.Error("the prepared statement kept the old definition")
	}

	// The reader meets rules that it has never seen, in a statement that names no collation.
	writer.exec(`CREATE TABLE t (w TEXT UNIQUE)`)
	reader.want(`SELECT count(*) FROM t`, "0")
	writer.exec(strings.Replace(zFirst, "first'", uniqueName()+"'", 1), `ALTER TABLE t ALTER w COLLATE z_first`)
	reader.exec(`INSERT INTO t VALUES ('a'), ('z')`).want(`SELECT w FROM t ORDER BY w`, "z a")
	reader.searches(`SELECT * FROM t WHERE w = 'a'`, "sqlite_autoindex_t_1")
}

func TestAttachedFilesKeepTheirMeanings(t *testing.T) {
	other := open(t, "", `CREATE COLLATION mine FROM sv; CREATE TABLE old (a)`)
	s := open(t, "", zFirst+`CREATE COLLATION mine FROM de`).pinned().exec(`ATTACH '` + other.path + `' AS other;
		CREATE TABLE main.here (w COLLATE mine); CREATE TABLE other.there (w COLLATE mine, z COLLATE z_first UNIQUE);
		ALTER TABLE old ADD w COLLATE mine;
		INSERT INTO here VALUES ('ä'); INSERT INTO there VALUES ('ä', 'z'); INSERT INTO old VALUES (1, 'ä')`)
	s.want(`SELECT here.w < 'z', there.w < 'z', old.w < 'z', 'ä' < 'z' COLLATE mine, 'ä' < 'z' COLLATE other.mine FROM here, there, old`, "1|0|0|1|0")
	other.reopen("").want(`SELECT z < 'a' FROM there`, "1")
}

func TestCatalogDroppedByATool(t *testing.T) {
	s := open(t, "", zFirst+`CREATE TABLE t (w TEXT COLLATE z_first UNIQUE); INSERT INTO t VALUES ('a')`).pinned()
	s.stock().exec(`DROP TABLE collsqlite_collations`)
	s.fails(`SELECT 1 COLLATE z_first`, collsqlite.ErrUnknownCollation)
	s.reopen("").exec(`INSERT INTO t VALUES ('z')`).want(`SELECT w FROM t ORDER BY w`, "z a")
	s.exec(zFirst).fails(`DROP COLLATION z_first`, collsqlite.ErrCollationInUse)
	s.exec(`DROP TABLE collsqlite_collations; DROP TABLE t`, zFirst).want(`SELECT 'z' < 'a' COLLATE z_first`, "1")
}

func TestDumpAndRestore(t *testing.T) {
	if _, err := exec.LookPath("sqlite3"); err != nil {
		t.Skip("no sqlite3 shell")
	}
	// The table comes before the catalog in the dump.
	s := open(t, "", users+zFirst+`ALTER TABLE users ALTER name COLLATE z_first; CREATE VIEW v AS SELECT lower(name) FROM users`)
	dump, err := exec.Command("sqlite3", s.path, ".dump").Output()
	must(t, err)
	restored := open(t, "_collation=sv", string(dump))
	if got, want := restored.schema(), s.schema(); got != want {
		t.Errorf("restored\n%s\nwant\n%s", got, want)
	}
	restored.want(`SELECT name FROM users ORDER BY name`, "Zoe adam Ärger Öl")
	restored.want(`SELECT "lower(name)" FROM v ORDER BY 1 COLLATE z_first LIMIT 1`, "zoe")
	restored.intact()
}

func TestGoCollation(t *testing.T) {
	name := uniqueName()
	s := open(t, "").pinned()
	s.fails(`SELECT 1 COLLATE `+name, collsqlite.ErrUnknownCollation)
	must(t, collsqlite.RegisterCollation(name, 1, backwards))
	s.exec(`CREATE TABLE t (w TEXT COLLATE ` + name + ` UNIQUE); INSERT INTO t VALUES ('a'), ('c'), ('b')`)
	s.want(`SELECT w FROM t ORDER BY w`, "c b a")
	contains(t, s.schema(), "go_"+name+"_v1")
	s.fails(`SELECT sort_key('a', '`+name+`')`, nil, "no keys")

	wantError(t, "the same version", collsqlite.RegisterCollation(name, 1, backwards), collsqlite.ErrCollationExists)
	for _, bad := range []string{"", "a b", "NOCASE", "x_v1"} {
		wantError(t, bad, collsqlite.RegisterCollation(bad, 1, backwards), collsqlite.ErrInvalidCollation)
	}

	late := uniqueName()
	s.stock().exec(`PRAGMA writable_schema=ON; UPDATE sqlite_schema SET sql = replace(sql, '` + name + `', '` + late + `')`)
	s = s.reopen("").pinned()
	s.fails(`SELECT * FROM t WHERE w = 'a'`, collsqlite.ErrUnknownCollation, late, "RegisterCollation", "table t")
	must(t, collsqlite.RegisterCollation(late, 1, backwards))
	s.searches(`SELECT * FROM t WHERE w = 'a'`, "sqlite_autoindex_t_1")
}

func TestGoCollationPanics(t *testing.T) {
	name := uniqueName()
	must(t, collsqlite.RegisterCollation(name, 1, func(a, b string) int {
		if a == "boom" || b == "boom" {
			panic("cannot order this")
		}
		return strings.Compare(a, b)
	}))
	s := open(t, "", `CREATE TABLE t (w TEXT COLLATE `+name+`); CREATE INDEX i ON t (w); INSERT INTO t VALUES ('a'), ('c');
		CREATE TABLE loose (w TEXT); CREATE INDEX j ON loose (w); INSERT INTO loose VALUES ('a'), ('b'), ('boom')`).pinned()
	before := s.schema()
	for _, statement := range []string{
		`INSERT INTO t VALUES ('boom')`, `INSERT INTO t VALUES ('b'), ('boom')`, `UPDATE t SET w = 'boom' WHERE rowid = 1`,
		`BEGIN; INSERT INTO t VALUES ('boom'); COMMIT`, `CREATE INDEX k ON loose (w COLLATE ` + name + `)`,
		`ALTER TABLE loose ALTER w COLLATE ` + name, `SELECT w FROM loose WHERE +w < 'x' COLLATE ` + name,
		`SELECT w FROM loose ORDER BY w COLLATE ` + name, `SELECT 'boom' < 'x' COLLATE ` + name,
	} {
		s.fails(statement, collsqlite.ErrCollationPanic, name, "cannot order this")
		_, _ = s.try(`COMMIT`) // if a transaction is still open
		s.want(`SELECT w FROM t ORDER BY w`, "a c")
		s.intact()
	}
	if s.schema() != before {
		t.Errorf("the schema changed:\n%s", s.schema())
	}
}

func TestRulesSurviveAComment(t *testing.T) {
	s := open(t, "", zFirst, "CREATE TABLE t (w TEXT COLLATE /* why */ -- and how\n z_first UNIQUE)")
	s.fails(`DROP COLLATION z_first`, collsqlite.ErrCollationInUse)
	s.exec(`DROP TABLE collsqlite_collations`).reopen("").exec(`INSERT INTO t VALUES ('a'), ('z')`).want(`SELECT w FROM t ORDER BY w`, "z a")
}

func TestSortKeyIndexFromAnotherConnection(t *testing.T) {
	s := open(t, "", `CREATE TABLE t (w TEXT)`)
	other := s.reopen("").pinned().exec(`INSERT INTO t VALUES ('a')`)
	s.exec(zFirst, `CREATE INDEX by_key ON t (sort_key(w, 'z_first'))`)
	other.exec(`INSERT INTO t VALUES ('z')`).want(`SELECT w FROM t INDEXED BY by_key ORDER BY sort_key(w, 'z_first')`, "z a")
}
