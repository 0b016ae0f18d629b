package driver_test

import (
	"database/sql"
	"strings"
	"testing"

	"github.com/collsqlite/collsqlite"
)

func TestMismatch(t *testing.T) {
	const setup = `CREATE TABLE t (a TEXT COLLATE sv, b TEXT COLLATE fr); INSERT INTO t VALUES ('ä', 'z'); CREATE COLLATION german FROM de`
	left, strict := open(t, "", setup), open(t, "_mismatch=error", setup)
	for _, expression := range []string{
		`X = Y`, `X < Y`, `X IS NOT Y`, `a BETWEEN X AND Y`, `X IN ('c', Y)`, `X NOT IN (SELECT Y)`, `X IN (VALUES (1), (Y))`, `X IN (SELECT 1 UNION SELECT Y)`,
		`X LIKE Y`, `like(X, Y)`, `X ILIKE Y`, `X || Y`,
		`CASE X WHEN Y THEN 1 END`, `CASE WHEN 1 THEN X ELSE Y END`, `(X || 'c') = trim(Y)`, `(1, X) = (1, Y)`, `CASE 1 WHEN 1 THEN X END > Y`, `(SELECT X = Y)`,
	} {
		query := `SELECT ` + strings.NewReplacer("X", `a COLLATE "de"`, "Y", `b COLLATE en NOCASE`).Replace(expression) + ` FROM t`
		left.get(query)
		strict.fails(query, collsqlite.ErrMismatch, `"de"`, `"en" NOCASE`)
	}
	strict.fails(`CREATE VIEW v AS SELECT 'a' COLLATE BINARY = 'b' COLLATE NOCASE`, collsqlite.ErrMismatch, "BINARY", "NOCASE")
	strict.want(`SELECT a < b, a COLLATE de < b, a COLLATE "de-x-icu" < b COLLATE german, a COLLATE "C" < b COLLATE binary,
		(a COLLATE sv) COLLATE de < b COLLATE de, (a COLLATE de < b) = (a COLLATE sv < b), length(a COLLATE de) = length(b COLLATE sv),
		(a COLLATE de, b COLLATE sv) = (a, b), CASE WHEN a COLLATE de < b THEN a COLLATE sv END FROM t`, "0|1|1|0|1|0|1|1|ä")
	_, err := sql.Open(collsqlite.DriverName, ":memory:?_mismatch=right")
	wantError(t, "a bad value", err, collsqlite.ErrDSN, "_mismatch", "left, error")
}

func TestMySQLTables(t *testing.T) {
	for written, want := range map[string]string{
		`(a VARCHAR(9) CHARACTER SET latin1 NOT NULL, b TEXT CHARACTER SET 'utf8mb4' COLLATE de)`:    `(a VARCHAR(9) NOT NULL, b TEXT COLLATE de_v1)`,
		`(a TEXT, n INT, b TEXT COLLATE BINARY) DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_0900_ai_ci`:  `(a TEXT COLLATE und_CI_AI_v1, n INT, b TEXT COLLATE BINARY)`,
		`(a TEXT PRIMARY KEY) STRICT, DEFAULT COLLATE sv NOCASE, WITHOUT ROWID CHARACTER SET = utf8`: `(a TEXT COLLATE sv_CI_v1 PRIMARY KEY) STRICT, WITHOUT ROWID`,
		`(a TEXT) ENGINE=InnoDB AUTO_INCREMENT=7 COLLATE=sv ROW_FORMAT=DEFAULT, COMMENT='it''s'`:     `(a TEXT COLLATE sv_v1)`,
		`(a TEXT) CHARSET latin1`:           `(a TEXT COLLATE fr_v1)`,
		`(a TEXT COLLATE DATABASE_DEFAULT)`: `(a TEXT COLLATE fr_v1)`,
	} {
		params := map[bool]string{true: "_collation=fr"}[!strings.Contains(written, "VARCHAR")]
		open(t, params, `CREATE TABLE t `+written+`;`).want(`SELECT sql FROM sqlite_schema WHERE name = 't'`, `CREATE TABLE t `+want)
	}
	s := open(t, "", `CREATE TABLE t (a TEXT) COLLATE de; ALTER TABLE t ADD b TEXT CHARACTER SET utf8`)
	contains(t, s.schema(), "b TEXT)")
	s.exec(`ALTER TABLE t ALTER b TYPE TEXT CHARACTER SET latin1 COLLATE latin1_swedish_ci`)
	s.fails(`CREATE TABLE u (n INT) DEFAULT COLLATE = nope`, collsqlite.ErrUnknownCollation)
	s.fails(`CREATE TABLE u (n INT) TABLESPACE=x DEFAULT CHARSET=utf8`, nil, "SQL logic error")
	s.want(`SELECT 'ä' < 'z' COLLATE DATABASE_DEFAULT`, "0")
}

func TestPostgreSQLsPublic(t *testing.T) {
	s := open(t, "").pinned().exec(`CREATE COLLATION public.blind (locale = 'und-u-ks-level2', deterministic = false);
		CREATE COLLATION a FROM de; CREATE COLLATION b FROM de; CREATE TABLE t (w TEXT COLLATE public.blind)`)
	s.want(`SELECT 'a' = 'A' COLLATE "public"."blind", 'a' = 'A' COLLATE main.blind`, "1|1")
	s.fails(`DROP COLLATION a, public.blind`, collsqlite.ErrCollationInUse, "blind")
	s.fails(`DROP COLLATION a, nope`, collsqlite.ErrUnknownCollation, "nope")
	s.fails(`CREATE COLLATION nowhere.x FROM de`, nil, "unknown database")
	s.exec(`ALTER TABLE public.t ALTER w COLLATE de; DROP COLLATION a, public.blind, b RESTRICT; DROP COLLATION IF EXISTS a, b`).want(`SELECT count(*) FROM collsqlite_collations`, "0")
	s.exec(`ATTACH ':memory:' AS public; CREATE COLLATION public.x FROM de`).want(`SELECT name FROM public.collsqlite_collations`, "x")
}

func TestAvailableCollations(t *testing.T) {
	name := uniqueName()
	must(t, collsqlite.RegisterCollation(name, 1, backwards))
	s := open(t, "").pinned()
	s.want(`SELECT * FROM available_collations WHERE name IN ('de_DE', 'BINARY', 'NOCASE', ?) ORDER BY name`,
		"BINARY|sqlite|BINARY|NULL|1 NOCASE|builtin|UNICODE_NOCASE_v1|1|0 "+name+"|go|go_"+name+"_v1|1|NULL de_DE|icu|de_DE_v1|1|1", name)
	s.reopen("").exec(`CREATE COLLATION "say ""sv""" FROM sv NOCASE; CREATE COLLATION de FROM "xtext.de"`)
	s.want(`SELECT c.provider, deterministic FROM available_collations c WHERE name IN ('say "sv"', 'de') ORDER BY name`, "xtext|1 icu|0")
	s.want(`SELECT count(*) > 1000, sum(collation_name('"' || replace(name, '"', '""') || '"') <> stored_name) FROM available_collations`, "1|0")
	s.fails(`DELETE FROM available_collations`, nil, "only be read")
	s.fails(`CREATE VIEW v AS SELECT * FROM main.available_collations`, nil, "not in the file")
	s.want(`WITH available_collations AS (SELECT 7) SELECT * FROM available_collations`, "7")
	s.reopen("").exec(`CREATE TABLE available_collations (a); INSERT INTO available_collations VALUES (8)`)
	s.want(`SELECT * FROM available_collations`, "8")
}

func TestStatementThatIsTooDeep(t *testing.T) {
	s := open(t, "")
	s.fails(`SELECT lower(1), `+strings.Repeat("(", 10<<20), nil, "SQL logic error")
	s.fails(`SELECT lower('Ä')`+strings.Repeat(" || 1", 100_000), nil, "SQL logic error")
	// SQLite takes this one, and would run it with its own lower.
	s.fails(`SELECT 0`+strings.Repeat(" AND 1", 4000)+` OR lower('Ä') = 'ä'`, nil, "too")
}
