package driver_test

import (
	"database/sql"
	"strings"
	"testing"

	"github.com/collsqlite/collsqlite"
)

const standard = "_rules=standard"

// In German Ä comes before Z. In Swedish, and by bytes, it comes after. The last two differ in the case of a.
const threeOrders = `CREATE TABLE t (id INTEGER PRIMARY KEY, de TEXT COLLATE de, sv TEXT COLLATE sv, plain TEXT, ci TEXT COLLATE de NOCASE);
	INSERT INTO t VALUES (1, 'Z', 'Z', 'Z', 'Z'), (2, 'Ä', 'Ä', 'Ä', 'Ä'), (3, 'a', 'a', 'a', 'ä');`

func TestCollationFollowsExpressions(t *testing.T) {
	s := open(t, standard, threeOrders)
	for _, expression := range []string{
		`de || ''`, `'' || plain || de`, `CASE WHEN sv = 'x' THEN 'x' ELSE de END`, `CASE id WHEN 0 THEN plain ELSE de END`, `CAST(de AS TEXT)`,
		`coalesce(NULL, de)`, `ifnull(plain, de)`, `nullif(de, '')`, `iif(sv <> '', de, '')`, `substr(de, length(sv))`, `trim(de)`,
		`replace(de, 'x', plain)`, `lower(de)`, `upper(de)`, `concat(de, id * 0)`, `format('%s', de)`, `('"' || de || '"') ->> '$'`,
		`max(de, '')`, `(SELECT max(x.de) FROM t x WHERE x.id = t.id)`, `(SELECT group_concat(de) FROM t x WHERE x.id = t.id)`,
		`first_value(de) OVER (PARTITION BY id)`, `trim(plain COLLATE de)`, `(SELECT plain COLLATE de)`, `+de`,
	} {
		for _, query := range []string{
			`SELECT id FROM t ORDER BY E`, `SELECT id FROM (SELECT id, E AS e FROM t) ORDER BY e`,
			`WITH c (id, e) AS (SELECT id, E FROM t), d AS (SELECT id, e || '' AS f FROM c) SELECT id FROM d ORDER BY trim(f)`,
			`DROP VIEW IF exists v; CREATE VIEW v AS SELECT id, E AS e FROM t; SELECT id FROM v ORDER BY e`,
			`SELECT id FROM (SELECT 0 AS id, plain AS e FROM t WHERE 0 UNION ALL SELECT id, E FROM t) ORDER BY e`,
		} {
			s.want(strings.ReplaceAll(query, " E", " "+expression), "3 2 1")
		}
		s.want(`SELECT collation_for(`+expression+`) FROM t LIMIT 1`, "de_v1")
	}
	s.reopen("").want(`SELECT id FROM t ORDER BY trim(de)`, "1 3 2")
}

func TestDerivedCollationGovernsEveryPlace(t *testing.T) {
	s := open(t, standard, threeOrders)
	for query, want := range map[string]string{
		`SELECT id FROM t WHERE trim(ci) = 'z'`:                                                                                "1",
		`SELECT id FROM t WHERE 'z' IS trim(ci)`:                                                                               "1",
		`SELECT id FROM t WHERE lower(plain) = ci`:                                                                             "1 2",
		`SELECT id FROM t WHERE 'z' IN (plain, ci)`:                                                                            "1",
		`SELECT id FROM t WHERE plain IN (SELECT lower(ci) FROM t)`:                                                            "1 2",
		`SELECT id FROM t WHERE (id, trim(ci)) = (1, 'z') OR (id, 'Ä') IN (SELECT 3, ci || '')`:                                "1 3",
		`SELECT id FROM t WHERE trim(de) BETWEEN 'a' AND 'b'`:                                                                  "2 3",
		`SELECT id FROM t WHERE 'b' BETWEEN de AND sv`:                                                                         "2",
		`SELECT CASE trim(ci) WHEN 'z' THEN 1 END FROM t WHERE id = 1`:                                                         "1",
		`SELECT id FROM t WHERE trim(de COLLATE de_CI_AI) LIKE 'a'`:                                                            "2 3",
		`SELECT id FROM t WHERE starts_with(ci || 'x', 'z') AND strpos('x' || ci, 'z') = 2`:                                    "1",
		`SELECT count(*) FROM t GROUP BY trim(ci) ORDER BY 1`:                                                                  "1 2",
		`SELECT count(*), count(DISTINCT trim(ci)) FROM (SELECT DISTINCT trim(ci) AS ci FROM t)`:                               "2|2",
		`SELECT trim(de) AS n FROM t WHERE n < 'b' ORDER BY n`:                                                                 "a Ä",
		`SELECT *, trim(de), 0 FROM (SELECT de FROM t) ORDER BY +2`:                                                            "a|a|0 Ä|Ä|0 Z|Z|0",
		`SELECT *, de || sv FROM (SELECT de, sv FROM t) ORDER BY 1 LIMIT 1`:                                                    "a|a|aa",
		`SELECT de || sv AS plain FROM t GROUP BY plain LIMIT 1`:                                                               "ZZ",
		`SELECT id FROM t WHERE (SELECT trim(ci), 1) = ('z', 1) AND ('z', 1) = (SELECT ci, 1)`:                                 "1",
		`SELECT typeof(nullif(trim(ci), '')) = 'TEXT' FROM t LIMIT 1`:                                                          "0",
		`SELECT CAST(id * 5 AS TEXT), CAST(id * 5 AS INT) FROM t UNION ALL SELECT '6', 6 ORDER BY CAST(id * 5 AS INT) LIMIT 2`: "5|5 6|6",
		`SELECT trim(de) FROM t ORDER BY 1`:                                                                                    "a Ä Z",
		`SELECT min(trim(de)), max(de || ''), min('Z', max(de), 'Ä') FROM t`:                                                   "a|Z|Ä",
		`SELECT group_concat(id ORDER BY trim(de)) FROM t`:                                                                     "3,2,1",
		`SELECT rank() OVER (ORDER BY trim(de)), count(*) OVER w FROM t WINDOW w AS (PARTITION BY trim(ci)) ORDER BY id`:       "3|1 2|2 1|2",
		`SELECT plain FROM t UNION SELECT de FROM t ORDER BY plain`:                                                            "a Ä Z",
		`SELECT trim(de) FROM t UNION ALL SELECT 'b' ORDER BY trim(de)`:                                                        "a Ä b Z",
		`SELECT id FROM t ORDER BY CASE WHEN de COLLATE sv = '' THEN '' ELSE plain END`:                                        "1 3 2",
		`SELECT id FROM t ORDER BY length(de) || plain`:                                                                        "1 3 2",
		`WITH RECURSIVE c (x) AS (SELECT trim(ci) FROM t UNION SELECT upper(x) FROM c) SELECT count(*) FROM c`:                 "2",
		`UPDATE t SET id = id WHERE trim(ci) = 'z' RETURNING trim(ci) = 'z'`:                                                   "1",
		`INSERT INTO t (id, ci) VALUES (1, 'Ö') ON CONFLICT DO UPDATE SET id = 1 WHERE excluded.ci = 'ö' RETURNING id`:         "1",
	} {
		s.want(query, want)
	}
	got, err := allRows(s.db.Query(`SELECT t.plain, lower(de) FROM t WHERE id = 1 UNION SELECT de, 'z' FROM t WHERE id = 1`))
	if got != "[plain lower(de)] [[Z z]]" {
		t.Errorf("got %s, %v", got, err)
	}
}

func TestWhichCollationWins(t *testing.T) {
	s := open(t, standard, threeOrders, `CREATE TABLE u (token TEXT COLLATE BINARY, en TEXT COLLATE en); INSERT INTO u VALUES ('a', 'a')`)
	for _, query := range []string{
		`SELECT de < sv FROM t`, `SELECT id FROM t ORDER BY de || sv`, `SELECT max(coalesce(de, sv)) FROM t`, `SELECT de LIKE sv FROM t`,
		`SELECT DISTINCT de || sv FROM t`, `SELECT de FROM t UNION SELECT sv FROM t`, `SELECT de || sv AS x FROM t ORDER BY x`,
		`SELECT * FROM (SELECT de || sv AS x FROM t) ORDER BY x`, `SELECT de IN (SELECT sv FROM t) FROM t`,
		`SELECT DISTINCT * FROM (SELECT de || sv FROM t)`, `SELECT de || sv AS x FROM t GROUP BY x`,
		`CREATE VIEW v AS SELECT de || sv FROM t`, `CREATE INDEX i ON t (de || sv)`, `SELECT plain COLLATE de || plain COLLATE sv FROM t`,
	} {
		s.fails(query, collsqlite.ErrMismatch, `COLLATE "de"`, `COLLATE "sv"`)
	}
	s.want(`SELECT de || sv, de || sv IS NULL, length(de) = length(sv), de < sv COLLATE sv, collation_for(de || sv) FROM t LIMIT 1`, "ZZ|0|1|0|NULL")
	s.want(`SELECT x FROM (SELECT de AS x FROM t UNION ALL SELECT sv FROM t) ORDER BY x COLLATE de LIMIT 1`, "a")
	s.want(`SELECT count(*) FROM t, u WHERE de = en AND de COLLATE "pt-BR" = en COLLATE und`, "1")

	s = s.reopen(standard + "&_collation=sv")
	const query = `SELECT collation_for('a' || ?), collation_for(id), collation_for(id || 'a'), collation_for(plain || 'a'),
		collation_for(plain || sv), collation_for(sv || de), collation_for(sv || token) FROM t, u LIMIT 1`
	s.want(query, "sv_v1|NULL|sv_v1|BINARY|sv_v1|de_v1|BINARY", "b")
	s.want(`SELECT 'a' < 'B', ? < ?, max('a', 'B')`, "1|1|B", "a", "B")
	s.want(`SELECT column1 FROM (VALUES ('B'), ('a')) ORDER BY 1`, "a B")
	s.exec(`CREATE INDEX by_plain ON t (plain)`).searches(`SELECT * FROM t WHERE plain = ?`, "by_plain", "a")
}

func TestJoinsOnColumnsOfOneName(t *testing.T) {
	s := open(t, standard, `CREATE TABLE plain (name TEXT, n); CREATE TABLE ci (name TEXT COLLATE de NOCASE, n); CREATE TABLE sv (name TEXT COLLATE sv);
		INSERT INTO plain VALUES ('ÖL', 1); INSERT INTO ci VALUES ('öl', 1)`)
	s.want(`SELECT p.name, ci.name FROM plain p LEFT JOIN ci USING (name, n)`, "ÖL|öl")
	s.want(`SELECT * FROM ci NATURAL JOIN plain`, "öl|1")
	s.fails(`SELECT * FROM plain JOIN ci USING (name)`, collsqlite.ErrMismatch, "write it with ON")
	s.fails(`SELECT 1 FROM plain NATURAL JOIN ci`, collsqlite.ErrMismatch, "write it with ON")
	s.fails(`SELECT 1 FROM ci JOIN sv USING (name)`, collsqlite.ErrMismatch, `"de" NOCASE`, `"sv"`)
}

func TestExportedCopyCanBeAltered(t *testing.T) {
	s := open(t, standard, readFile(t, "testdata/standard1.sql"))
	copied := session{t: t, path: tempFile(t)}
	_, err := collsqlite.Export(t.Context(), s.db, copied.path, nil)
	must(t, err)
	copied.stock().exec(`INSERT INTO people VALUES (NULL, 'x')`).want(`SELECT count(*) FROM loud`, "4")
	copied.reopen("").exec(`ALTER TABLE people ALTER name COLLATE sv NOCASE`).want(`SELECT max(shown) FROM loud`, "ÄRGER")
}

func TestCollationForUnderSQLitesRules(t *testing.T) {
	s := open(t, "", threeOrders, `CREATE VIEW v AS SELECT ci AS x, trim(de) AS y FROM t;
		CREATE TABLE long (w TEXT COLLATE "de-u-co-phonebk" NOCASE NOACCENT NUMERIC); INSERT INTO long VALUES (1)`)
	s.want(`SELECT collation_for(de), collation_for(trim(de)), collation_for(trim(de COLLATE sv)), collation_for(x), collation_for(y),
		collation_for(?), collation_for(w) FROM t, v, long LIMIT 1`, "de_v1|BINARY|sv_v1|de_CI_v1|BINARY|BINARY|de_u_co_phonebk_CI_AI_NUMERIC_v1", 1)
	s.want(`SELECT collation_for(max(de)) FROM t`, "BINARY")
	s.fails(`SELECT collation_for(nope) FROM t`, nil, "no such column: nope")
	s.fails(`CREATE VIEW w AS SELECT collation_for(de) FROM t`, nil, "cannot be in a schema")
}

func TestCaseFollowsTheLanguage(t *testing.T) {
	s := open(t, standard, `CREATE TABLE t (tr TEXT COLLATE tr, de TEXT COLLATE de, plain TEXT); INSERT INTO t VALUES ('Iiß', 'Iiß', 'Iiß')`)
	s.want(`SELECT lower(tr), upper(tr), upper(de), upper(plain), initcap(substr(tr, 2)), lower('I' COLLATE tr) FROM t`, "ıiß|IİSS|IISS|IIß|İß|ı")
	s.reopen("").want(`SELECT lower(tr) FROM t`, "iiß")
}

func TestCaseBlindText(t *testing.T) {
	s := open(t, standard, `CREATE TABLE a (email CITEXT UNIQUE); CREATE TABLE b (email citext PRIMARY KEY) STRICT;
		ALTER TABLE b ADD nick CITEXT DEFAULT 'Zoë'`)
	for _, table := range []string{"a", "b"} {
		s.exec(`INSERT INTO `+table+` (email) VALUES ('Ana@example.com')`).fails(`INSERT INTO `+table+` (email) VALUES ('ana@example.com')`, nil, "UNIQUE")
	}
	s.want(`SELECT CAST('A' AS CITEXT) = 'a'`, "1")
	s.exec(`CREATE TABLE c (x CITEXT(255), y "citext"); INSERT INTO c VALUES ('A', 'A')`).want(`SELECT x = 'a', y = 'a' FROM c`, "1|1")
	s.want(`SELECT collation_for(nick) FROM b WHERE nick = 'ZOË'`, "und_CI_v1")
	open(t, "", `CREATE TABLE a (email CITEXT UNIQUE); INSERT INTO a VALUES ('A'), ('a')`).stock().intact()
}

// wantStandard1 checks the objects that testdata/standard1.sql makes.
func (s session) wantStandard1() {
	s.t.Helper()
	s.want(`SELECT shown, early FROM loud ORDER BY shown`, "ÄRGER|1 IRMAK|1 ZOO|0")
	s.want(`SELECT name FROM log`, "Ärger")
	s.fails(`INSERT INTO people VALUES (NULL, ' ärger ')`, nil, "UNIQUE")
	s.fails(`INSERT INTO people VALUES (NULL, 'NOBODY')`, nil, "CHECK")
	s.want(`SELECT * FROM found`, "irmak")
}

func TestFixtureOfTheStandardRules(t *testing.T) {
	s := fixture(t, "standard1", "")
	s.wantStandard1()
	if got, want := open(t, standard, readFile(t, "testdata/standard1.sql")).schema(), s.schema(); got != want {
		t.Errorf("the script now makes the schema\n%s\nwant\n%s", got, want)
	}
}

func TestDerivedCollationsAreStored(t *testing.T) {
	s := open(t, standard, readFile(t, "testdata/standard1.sql"))
	before := s.schema()
	s.wantStandard1()
	s.reopen("_rules=sqlite").wantStandard1()
	s.searches(`SELECT * FROM people WHERE trim(name) = ?`, "one_name", "x")
	s.exec(`INSERT INTO people VALUES (NULL, 'ZOO') ON CONFLICT (trim(name)) DO NOTHING`)

	s.reopen("_rules=sqlite").exec(`ALTER TABLE people ALTER name COLLATE tr`)
	s.want(`SELECT shown FROM loud ORDER BY shown`, "ÄRGER İRMAK ZOO")
	s.exec(`ALTER TABLE people ALTER name COLLATE BINARY; INSERT INTO people VALUES (NULL, 'ärger'), (NULL, 'NOBODY')`).intact()
	s.want(`SELECT shown, early FROM loud ORDER BY shown, early`, "IRMAK|1 NOBODY|1 ZOO|0 ÄRGER|0 ÄRGER|0")
	s.fails(`ALTER TABLE people ALTER name COLLATE de NOCASE`, collsqlite.ErrConflict, "one_name")
	s.exec(`DELETE FROM people WHERE rowid > 3; ALTER TABLE people ALTER name COLLATE de NOCASE`).intact()
	if got := s.schema(); got != before {
		t.Errorf("after going round, the schema is\n%s\nwant\n%s", got, before)
	}
}

func TestUpsertInATriggerKeepsItsIndex(t *testing.T) {
	const index = `CREATE UNIQUE INDEX i ON t (lower(a));`
	const trigger = `CREATE TRIGGER g AFTER INSERT ON s BEGIN INSERT INTO t VALUES (new.a) ON CONFLICT (lower(a)) DO NOTHING; END;`
	s := open(t, standard, `CREATE TABLE t (a TEXT); CREATE TABLE s (a TEXT);`+index+trigger)
	for _, collation := range []string{"de", "tr", "BINARY"} {
		s.exec(`ALTER TABLE t ALTER a COLLATE `+collation+`; INSERT INTO s VALUES ('b'), ('B')`).want(`SELECT * FROM t`, "b")
	}
	s = open(t, "", `CREATE TABLE t (a TEXT COLLATE de); CREATE TABLE s (a TEXT);`+index+trigger).reopen(standard)
	s.exec(`DROP INDEX i`).fails(index, nil, "trigger g", "create it again")
	s.exec(`DROP TRIGGER g;` + index + trigger + `INSERT INTO s VALUES ('b')`)
}

func TestAlterColumnKeepsTheDefaultOfEachObject(t *testing.T) {
	s := open(t, standard, `CREATE TABLE t (b TEXT COLLATE de); INSERT INTO t VALUES ('b');
		CREATE VIEW before_it AS SELECT 'a' = 'A' AS x, trim(b) FROM t; ALTER DATABASE main COLLATE tr NOCASE;
		CREATE VIEW after_it AS SELECT 'a' = 'A' AS y, trim(b) FROM t; ALTER TABLE t ADD c TEXT COLLATE sv CHECK ('a' = 'A' AND trim(c) <> 'X')`)
	for _, change := range []string{`ALTER TABLE t ALTER b COLLATE sv`, `ALTER DATABASE main RESET collation; ALTER TABLE t ALTER c COLLATE de NOCASE`} {
		s.exec(change).want(`SELECT x, y FROM before_it, after_it`, "0|1")
	}
	s.fails(`UPDATE t SET c = 'x'`, nil, "CHECK")
}

func TestStandardRulesLeavePlainSchemasAlone(t *testing.T) {
	s := open(t, standard, `CREATE TABLE t (a TEXT, b TEXT, CHECK (a < b)); CREATE VIEW v AS SELECT later(a) FROM t ORDER BY 1;
		CREATE VIEW IF NOT EXISTS v AS SELECT trim(x) FROM missing`)
	s.fails(`INSERT INTO t VALUES ('b', 'a')`, nil, "CHECK constraint failed: a < b (")
	s.want(`SELECT count(*) FROM t WHERE a`+strings.Repeat(` || a`, 997)+` = b`, "0")
	s.exec(`CREATE TABLE p (name TEXT COLLATE de, email CITEXT); CREATE VIEW j AS SELECT json_object('n', name, 'e', email) FROM p`)
	s.fails(`CREATE VIEW w AS SELECT trim(x) FROM missing`, nil, "all that it uses exists", "missing")
}

func TestAlterColumnLeavesNoViewBehind(t *testing.T) {
	for _, condition := range []string{`trim(a) = 'X'`, `a ILIKE 'X'`} {
		s := open(t, standard, `CREATE TABLE p (a TEXT COLLATE de NOCASE); CREATE TABLE q (n);
			CREATE VIEW v AS SELECT a FROM p, q WHERE `+condition+`; DROP TABLE q`)
		s.fails(`ALTER TABLE p ALTER a COLLATE BINARY`, nil, "view v", "no such table")
	}
}

func TestLargeStatementsArePlanned(t *testing.T) {
	s := open(t, standard, threeOrders, `CREATE INDEX i ON t (plain COLLATE und)`)
	s.want(`SELECT id FROM t WHERE plain IN ('a'`+strings.Repeat(`, 'b' COLLATE en`, 20_000)+`)`, "3")
	s.want(`SELECT count(*) FROM (SELECT id`+strings.Repeat(`, trim(de)`, 1900)+` FROM t ORDER BY 1`+strings.Repeat(`, 2`, 300)+`)`, "3")
}

func TestOlderObjectsKeepTheirMeaning(t *testing.T) {
	s := open(t, "", threeOrders, `CREATE VIEW v AS SELECT id FROM t ORDER BY trim(de);
		CREATE UNIQUE INDEX old ON t (lower(de)); CREATE INDEX fine ON t (trim(plain), de)`).reopen(standard)
	s.exec(`INSERT INTO t (de) VALUES ('z') ON CONFLICT (lower(de)) DO NOTHING; ALTER TABLE t ALTER de COLLATE fr`)
	s.want(`SELECT * FROM v`, "1 3 2")
	report, err := collsqlite.Inspect(t.Context(), s.db)
	if must(t, err); len(report.Unused) != 1 || report.Unused[0].Index != "old" {
		t.Errorf("unused are %v", report.Unused)
	}
}

func TestOneIndexServesEveryNameOfItsOrder(t *testing.T) {
	for _, params := range []string{"", standard} {
		s := open(t, params+"&_mismatch=error", `CREATE TABLE t (id, name TEXT, city TEXT); CREATE INDEX i ON t (name COLLATE und, id);
			CREATE INDEX j ON t (city COLLATE en NOCASE); INSERT INTO t VALUES (1, 'Z', ''), (2, 'Ä', '')`)
		for _, name := range []string{`en`, `de_DE`, `"pt-BR"`} {
			for _, order := range []string{`name COLLATE ` + name, `city COLLATE ` + name + ` NOCASE`, `2 COLLATE ` + name} {
				if plan := s.get(`EXPLAIN QUERY PLAN SELECT id, name FROM t ORDER BY ` + order); strings.Contains(plan, "B-TREE") {
					t.Errorf("%s has the plan %s", order, plan)
				}
			}
			s.searches(`SELECT * FROM t WHERE (name, id) > (? COLLATE `+name+`, ?)`, "i", "a", 1)
			s.want(`SELECT name FROM t WHERE name COLLATE `+name+` < 'b' COLLATE it`, "Ä")
		}
		s.exec(`CREATE UNIQUE INDEX k ON t (name COLLATE de); INSERT INTO t (name) VALUES ('Z') ON CONFLICT (name COLLATE it) DO NOTHING`)
		s.want(`SELECT name FROM t ORDER BY name COLLATE sv`, "Z Ä")
		contains(t, s.exec(`CREATE VIEW v AS SELECT * FROM t ORDER BY name COLLATE en`).schema(), "COLLATE en_v1")
	}
}

func TestSettingsTravelWithTheFile(t *testing.T) {
	for _, params := range []string{"", "_journal_mode=WAL", "cache=shared"} {
		s := open(t, params, threeOrders)
		other, conn := s.reopen(params).conn()
		prepared, err := conn.PrepareContext(t.Context(), `SELECT id FROM t ORDER BY trim(de) LIMIT 1`)
		must(t, err)
		defer prepared.Close() //nolint:errcheck // nothing is left to fail
		wantFirst := func(want string) {
			t.Helper()
			if got, err := allRows(prepared.Query()); got != "[id] [["+want+"]]" {
				t.Errorf("%q: got %s, %v", params, got, err)
			}
		}
		wantFirst("1")
		s.pinned().exec(`BEGIN; ALTER DATABASE main SET rules = 'standard'; ROLLBACK`).want(`SELECT min(trim(de)) FROM t`, "Z")
		s.exec(`ALTER DATABASE main SET rules TO standard; VACUUM`)
		wantFirst("3")
		s.reopen("_rules=sqlite").want(`SELECT min(trim(de)) FROM t`, "Z")

		s.exec(`ALTER DATABASE main COLLATE de NOCASE`)
		other.want(`SELECT 'ä' = 'Ä'`, "1")
		s.exec(`ALTER DATABASE main SET unicode = off`)
		other.want(`SELECT lower('Ä' COLLATE BINARY)`, "Ä")
		other.exec(`CREATE TABLE u (w TEXT); INSERT INTO u VALUES ('Ö')`).want(`SELECT w = 'ö', plain = 'z' FROM u, t LIMIT 1`, "1|0")
		report, err := collsqlite.Inspect(t.Context(), s.db)
		if must(t, err); len(report.Settings) != 3 || report.Settings["collation"] != "de NOCASE" || report.Unicode {
			t.Errorf("the report is %v", report)
		}
		s.exec(`ALTER DATABASE main RESET rules; ALTER DATABASE main SET mismatch = error`)
		wantFirst("1")
		other.fails(`SELECT 'a' COLLATE de = 'b' COLLATE sv`, collsqlite.ErrMismatch)
		s.exec(`ALTER DATABASE main RESET ALL`).want(`SELECT count(*) FROM sqlite_schema WHERE type = 'view'`, "0")
	}
}

func TestSettingsLeaveAFilePlain(t *testing.T) {
	s := stockFile(t, `CREATE TABLE t (w TEXT COLLATE NOCASE UNIQUE)`)
	s.reopen("").exec(`ALTER DATABASE main SET rules = standard; ALTER DATABASE main SET collation = 'sv'; ALTER DATABASE main SET unicode = off`)
	s.exec(`INSERT INTO t VALUES ('ä'), ('Ä'); ALTER TABLE t RENAME TO u; VACUUM`).intact()
	s.want(`SELECT * FROM collsqlite_settings`, "sv|standard|off")

	dump := s.get(`SELECT sql || ';' FROM sqlite_schema WHERE sql NOT NULL ORDER BY type`) + `INSERT INTO u VALUES ('ä'), ('Ä')`
	open(t, "", dump).want(`SELECT 'a' < 'B', count(*) FROM u`, "1|2")
}

func TestDumpKeepsTheMeaningOfOlderObjects(t *testing.T) {
	s := open(t, "", `CREATE TABLE t (w TEXT COLLATE de NOCASE); CREATE UNIQUE INDEX old ON t (trim(w));
		ALTER DATABASE main SET rules = standard; CREATE INDEX new ON t (upper(w))`)
	// The sqlite3 shell dumps views before indexes.
	dump := s.get(`SELECT sql || ';' FROM sqlite_schema ORDER BY type <> 'table', type DESC`)
	restored := open(t, "", dump, `INSERT INTO t VALUES ('a'), ('A')`)
	restored.want(`SELECT count(DISTINCT trim(w)) FROM t`, "1")
	open(t, standard, "PRAGMA foreign_keys=OFF;\nBEGIN TRANSACTION;\n"+
		`CREATE TABLE t (a TEXT COLLATE de_CI_v1 CHECK (trim(a) <> 'BAD')); INSERT INTO t VALUES ('bad'); COMMIT`).intact()
	if restored.schema() != s.schema() {
		t.Errorf("the schema is %s", restored.schema())
	}
}

func TestWrongSettings(t *testing.T) {
	s := open(t, "", `CREATE COLLATION mine FROM de; ALTER DATABASE main COLLATE mine`)
	s.fails(`ALTER DATABASE main SET rule = standard`, nil, `"rule"`, "rules")
	s.fails(`ALTER DATABASE main RESET nope`, nil, `"nope"`)
	s.fails(`ALTER DATABASE main SET rules = postgres`, nil, "sqlite, standard")
	s.fails(`ALTER DATABASE main COLLATE nope`, collsqlite.ErrUnknownCollation, "nope")
	s.fails(`ALTER DATABASE other SET unicode = on`, nil, "unknown database")
	s.fails(`ALTER DATABASE main SET rules = ?`, collsqlite.ErrSyntax)
	s.fails(`DROP COLLATION mine`, collsqlite.ErrCollationInUse, "setting")
	_, err := sql.Open(collsqlite.DriverName, ":memory:?_rules=strict")
	wantError(t, "the DSN", err, collsqlite.ErrDSN, "_rules", "sqlite, standard")

	s.stock().exec(`DROP VIEW collsqlite_settings; CREATE VIEW collsqlite_settings AS SELECT 'other' AS rules`)
	s.reopen("").fails(`SELECT 1`, nil, "collsqlite_settings", "sqlite, standard")
	s.reopen("").exec(`ALTER DATABASE main RESET rules`, `SELECT 1`)
	s.pinned().exec(`BEGIN; CREATE VIEW collsqlite_settings AS SELECT 1 AS other`, `ROLLBACK`, `SELECT 1`)
}
