package tools_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/collsqlite/collsqlite"
	"github.com/collsqlite/collsqlite/internal/provider"
)

// values are of every type, and hold what a C string cannot.
const values = `CREATE TABLE v (x);
INSERT INTO v VALUES (NULL), (''), (' '), (12), (1.5), (x''), (x'c384'), ('Straße'), ('STRASSE'), ('İstanbul ırmak'), ('ΟΔΟΣ'),
	('e' || char(769)), ('É'), ('a' || char(0) || 'B'), (CAST(x'41ff42' AS TEXT)), ('ǆ ﬁ ㍿'), ('ｺｰﾋｰ'), ('张三'), ('😀'), ('a  '), ('a10'), ('a9');`

func TestFunctionsAreTheDrivers(t *testing.T) {
	for _, encoding := range encodings[:2] {
		f := newFile(t, "PRAGMA encoding = '"+encoding+"';"+values)
		var calls []string
		for _, function := range provider.Functions {
			options := []string{""}
			if function.Name == "normalize" && function.Args == 2 {
				options = []string{", 'NFKD'", ", NULL"}
			} else if function.Args == 2 {
				options = []string{", 'tr'", ", 'zh'", ", NULL"}
			}
			for _, option := range options {
				calls = append(calls, provider.Current(function.Name)+"(x"+option+")")
			}
		}
		for _, name := range []string{"'BINARY'", "'UNICODE_NOCASE_v1'", "'de_CI_v1'", "'" + f.shell("SELECT collation_name('xtext.de');") + "'", "NULL"} {
			calls = append(calls, "sort_key(x, "+name+")")
		}
		for _, call := range calls {
			f.same("SELECT typeof(" + call + ") AS a, hex(" + call + ") AS b FROM v")
		}
	}
}

func TestCollationsAreTheDrivers(t *testing.T) {
	f := newFile(t, values)
	for _, spelling := range []string{
		"NOCASE", "RTRIM", "de-DE", "de-DE NOCASE NOACCENT", "en NUMERIC RTRIM", "tr NOCASE", "zh", "ja", "fr-CA", "und-u-ka-shifted",
		"xtext.sv", "xtext.de NOCASE", "Japanese_CI_AS_KS_WS", "utf8mb4_0900_ai_ci", "C",
	} {
		f.same("SELECT collation_name('" + spelling + "'), collation_version('" + spelling + "')")
		name := f.shell("SELECT collation_name('" + spelling + "');")
		f.same("SELECT rowid, dense_rank() OVER (ORDER BY x COLLATE " + name + ") FROM v ORDER BY rowid")
	}
	f.want(`SELECT collation_name('de-DE'), 'ä' < 'b' COLLATE DE_de_V1, collation_name(NULL) IS NULL;`, "de_DE_v1|1|1")
	f.fails(`SELECT collation_name('german');`, "unknown collation", "de")
}

func TestSQLiteKeepsItsOwn(t *testing.T) {
	newFile(t, everything).want(`SELECT 'ä' = 'Ä' COLLATE NOCASE, lower('Ä'), upper('ä'), 'ä' LIKE 'Ä', sort_key('ÄB', 'NOCASE') = CAST('Äb' AS BLOB);`, "0|Ä|ä|0|1")
}

func TestOtherNamesAreErrors(t *testing.T) {
	f := newFile(t, plain)
	for name, cause := range map[string]string{
		"de_DE":             "write de_DE_v1",
		"UNICODE_NOCASE":    "write UNICODE_NOCASE_v1",
		"de_DE_v2":          "version mismatch",
		"de_DE_v0":          "version mismatch",
		"UNICODE_NOCASE_v2": "version mismatch",
		"xtext_de_v99":      "version mismatch",
		"go_natural_v1":     "written in Go",
		"nothing_at_all_v1": "not a stored name",
	} {
		f.fails("SELECT w FROM t ORDER BY w COLLATE "+name+";", "no such collation sequence: "+name, cause)
		if _, stderr := f.try("SELECT sort_key('a', '" + name + "');"); !strings.Contains(stderr, cause) {
			t.Errorf("sort_key under %s gives %q, want %s", name, stderr, cause)
		}
	}
	f.fails(`SELECT unicode_lower_v2('a');`, "no such function")
	f.fails(`SELECT casefold('a');`, "no such function")
	f.fails(`SELECT unicode_lower_v1('a', 'nowhere');`, "unicode_lower_v1: unknown locale")
	f.fails(`CREATE VIRTUAL TABLE f USING fts5(w, tokenize = multilingual_v2);`, "no such tokenizer")
	f.fails(`CREATE VIRTUAL TABLE f USING fts5(w, tokenize = 'multilingual_v1 x');`, "takes no arguments")
}

// A registration lasts for the process, and a test can run several times.
var errRegister = collsqlite.RegisterCollation("backwards", 1, func(a, b string) int { return strings.Compare(b, a) })

func TestGoCollationClosesOnlyItsTable(t *testing.T) {
	must(t, errRegister)
	f := newFile(t, everything+`CREATE TABLE own (w TEXT COLLATE backwards UNIQUE)`)
	f.fails(`INSERT INTO own VALUES ('a');`, "no such collation sequence: go_backwards_v1")
	f.want(`INSERT INTO t VALUES ('new', 'new@x'); SELECT count(*) FROM t;`, "7")
}

func TestUntrustedSchema(t *testing.T) {
	f := newFile(t, `CREATE TABLE t (w TEXT COLLATE de, k AS (sort_key(w, 'sv'))); CREATE INDEX i ON t (lower(w), k)`)
	f.want(`PRAGMA trusted_schema = OFF; INSERT INTO t VALUES ('Ä'); PRAGMA integrity_check;`, "ok")
}

const people = `
CREATE TABLE people (plain TEXT, blind TEXT COLLATE "de" NOCASE NOACCENT, turkish TEXT COLLATE tr, anycase TEXT COLLATE NOCASE);
INSERT INTO people SELECT column1, column1, column1, column1 FROM
	(VALUES ('Äpfel'), ('apfel'), ('Grüne Äpfel'), ('IRMAK'), ('irmak'), ('a%b'), (''), (NULL), (x'6170'));
`

func TestViewsFollowTheirCollation(t *testing.T) {
	for _, encoding := range encodings[:2] {
		f := newFile(t, "PRAGMA encoding = '"+encoding+"';"+people)
		columns := []string{"plain", "blind", "turkish", "anycase", "plain COLLATE sv", "blind || ''"}
		for i, c := range columns {
			f.driver(strings.NewReplacer("$v", "v"+string(rune('a'+i)), "$c", c).Replace(`CREATE VIEW $v AS SELECT
				$c ILIKE 'ap%' AS a, $c NOT ILIKE 'ır%' AS b, $c ILIKE 'A!%_' ESCAPE '!' AS c, starts_with($c, 'äp') AS d,
				strpos($c, 'äpfel') AS e, strpos($c, x'70') AS f, $c ILIKE NULL AS g FROM people;
				CREATE VIEW outer_$v AS SELECT * FROM $v`))
		}
		for i := range columns {
			f.same("SELECT * FROM outer_v" + string(rune('a'+i)))
		}
		// ICU's answers: under de NOCASE NOACCENT, Ä is a; and under tr, I is ı.
		f.want("SELECT a, e FROM vb LIMIT 3; SELECT b FROM vc LIMIT 2 OFFSET 3;", "1|1\n1|1\n0|7\n0\n1")
	}
}

func TestCollationIsFoundAsSQLiteFindsIt(t *testing.T) {
	queries := []string{
		`SELECT starts_with(a.blind, b.plain) AS x FROM people a, people b`,
		`SELECT starts_with('ÄPFELCHEN', blind) AS x FROM people`,
		`SELECT starts_with(plain, 'ap' COLLATE "de" NOCASE NOACCENT) AS x FROM people`,
		`SELECT starts_with(blind, 'ap' COLLATE BINARY) AS x FROM people`,
		`SELECT starts_with(CAST(+blind AS TEXT), 'ap') AS x FROM people`,
		`SELECT starts_with(plain, 'ap') AS x FROM (SELECT blind AS plain FROM people)`,
		`WITH p(blind) AS (SELECT plain FROM people) SELECT starts_with(blind, 'ap') AS x FROM p`,
		`SELECT starts_with(blind, 'ap') AS x, starts_with(plain, 'ir') AS y FROM people`,
		`SELECT starts_with(plain COLLATE z_first, 'ap') AS x FROM people`,
	}
	script := people + `CREATE COLLATION z_first (locale = 'de-u-ks-level1', rules = '&[before 1]a < z', deterministic = false);`
	for i, query := range queries {
		script += fmt.Sprintf("CREATE VIEW v%d AS %s;", i, query)
	}
	f := newFile(t, script)
	for i := range queries {
		f.same(fmt.Sprint("SELECT * FROM v", i))
	}
	// An attached file's view reads its own table, not main's of the same name.
	newFile(t, `CREATE TABLE people (blind TEXT)`).want("ATTACH '"+f.path+"' AS side; SELECT * FROM v4;", f.driver("SELECT * FROM v4"))
}

func TestTriggersFollowTheirCollation(t *testing.T) {
	const insert = `INSERT INTO people SELECT column1, column1, column1, column1 FROM (VALUES ('ÄPFEL'), ('IRMAK'), ('irmak'));`
	f := newFile(t, people+`CREATE TABLE log (what);
		CREATE TRIGGER first AFTER INSERT ON people WHEN NEW.blind ILIKE 'ap%' BEGIN INSERT INTO log VALUES (NEW.plain); END;
		CREATE TRIGGER second AFTER INSERT ON log BEGIN
			UPDATE log SET what = what || (SELECT count(*) FROM people WHERE starts_with(blind, NEW.what));
		END;
		CREATE TRIGGER third AFTER INSERT ON people WHEN NEW.turkish ILIKE 'ır%' BEGIN DELETE FROM people WHERE rowid = NEW.rowid; END;
		CREATE TABLE child (id REFERENCES parent ON DELETE CASCADE, w TEXT COLLATE "de" NOCASE NOACCENT);
		CREATE TABLE parent (id INTEGER PRIMARY KEY);
		CREATE TRIGGER fourth AFTER DELETE ON child BEGIN INSERT INTO parent VALUES (strpos(OLD.w, 'a')); END;
		INSERT INTO parent VALUES (1); INSERT INTO child VALUES (1, 'xxÄ')`)
	f.want(insert+"SELECT * FROM log; SELECT plain FROM people WHERE rowid > 9;", "ÄPFEL3\nÄPFEL\nirmak")
	f.want("PRAGMA foreign_keys = ON; DELETE FROM parent; SELECT * FROM parent;", "3")
}

func TestUncertainCollationIsAnError(t *testing.T) {
	f := newFile(t, people+`
		CREATE VIEW both_ways AS SELECT starts_with(plain, 'ap') AS a, starts_with(blind, 'ap') AS b FROM people;
		CREATE VIEW joined AS SELECT starts_with(w, 'ap') AS a FROM (SELECT blind AS w FROM people UNION ALL SELECT plain FROM people);`)
	f.same("SELECT * FROM both_ways;")
	f.same("SELECT * FROM joined;")

	// A view that does not name its collations, as an older release wrote it.
	f.shell(`DROP VIEW both_ways; DROP VIEW joined;
		CREATE VIEW both_ways AS SELECT unicode_starts_with_v1(plain, 'ap') AS a, unicode_starts_with_v1(blind, 'ap') AS b FROM people;
		CREATE VIEW joined AS SELECT unicode_starts_with_v1(w, 'ap') AS a FROM (SELECT blind AS w FROM people UNION ALL SELECT plain FROM people);`)
	f.fails("SELECT * FROM both_ways;", "unicode_starts_with_v1: SQLite does not tell", "BINARY or de_CI_AI_v1")
	f.fails("SELECT * FROM joined;", "their results differ")
	f.fails("CREATE INDEX i ON people (unicode_strpos_v1(blind, 'a'));", "non-deterministic")
	f.want("SELECT unicode_strpos_v1(blind, 'a') FROM people LIMIT 1;\nSELECT unicode_strpos_v1(plain, 'a') FROM people LIMIT 1;", "1\n0")
}
