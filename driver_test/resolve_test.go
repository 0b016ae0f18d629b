package driver_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"
	"unicode"

	"modernc.org/sqlite"

	"github.com/collsqlite/collsqlite"
	"github.com/collsqlite/collsqlite/internal/ucd"
)

func TestLikeDoesNotDependOnOtherObjects(t *testing.T) {
	s := stockFile(t, `CREATE TABLE users (name TEXT COLLATE NOCASE); INSERT INTO users VALUES ('Omar'), ('Ömer')`).reopen("")
	for _, change := range []string{`SELECT 1`, `CREATE INDEX i ON users (name)`, `CREATE TABLE other (w TEXT COLLATE sv UNIQUE)`} {
		s.exec(change).want(`SELECT name FROM users WHERE name COLLATE "de_DE" NOCASE NOACCENT LIKE 'om%'`, "Omar Ömer")
		s.want(`SELECT name FROM users WHERE name LIKE 'ö%'`, "")
	}
}

func TestRangeIsNotCarriedAcrossAnEquality(t *testing.T) {
	s := open(t, "", `
		CREATE TABLE a (name TEXT COLLATE de NOCASE NOACCENT); CREATE INDEX i ON a (name COLLATE NOCASE);
		CREATE TABLE b (name TEXT COLLATE de NOCASE NOACCENT); CREATE INDEX j ON b (name COLLATE NOCASE);
		INSERT INTO a VALUES ('Muller'); INSERT INTO b VALUES ('Müller'); CREATE VIEW v AS SELECT b.name AS n FROM a, b WHERE a.name = b.name`)
	for _, from := range []string{`a JOIN b ON a.name = b.name`, `a CROSS JOIN b USING (name)`, `a NATURAL JOIN b`} {
		s.want(`SELECT b.name FROM `+from+` WHERE b.name COLLATE NOCASE LIKE 'mü%'`, "Müller")
	}
	s.want(`SELECT n FROM v WHERE n COLLATE NOCASE LIKE 'mü%'`, "Müller")
	s.searches(`SELECT * FROM a JOIN b ON a.rowid = b.rowid WHERE b.name COLLATE NOCASE LIKE 'mü%'`, "j")
}

func TestRangeChangesNoStoredValue(t *testing.T) {
	const setup = `CREATE TABLE t (id INTEGER PRIMARY KEY, name TEXT, n); CREATE INDEX k ON t (name COLLATE NOCASE);`
	open(t, "", setup, `INSERT INTO t VALUES (1, 'anna', 0), (2, 'bob', 0), (3, 'carl', 0);
		UPDATE t SET name = 'a' || name, n = (SELECT count(*) FROM t x WHERE x.name LIKE 'a%' OR x.id = t.id)`).
		want(`SELECT n FROM t ORDER BY id`, "1 2 3")
	open(t, "", setup, `INSERT INTO t VALUES (1, 'az', 0), (2, 'aa', 0);
		UPDATE t SET n = (SELECT max(n) + 1 FROM t x WHERE x.id <> t.id) WHERE name LIKE 'a%'`).
		want(`SELECT n FROM t ORDER BY id`, "1 2")
}

func TestNamesMeanWhatSQLiteSays(t *testing.T) {
	s := open(t, "", `
		CREATE TABLE a (id, k, name TEXT COLLATE NOCASE); CREATE INDEX by_name ON a (name);
		CREATE INDEX p ON a (k) WHERE name LIKE 'a%';
		CREATE TABLE b (id, k, name TEXT); CREATE TABLE d (x); CREATE TABLE u (z); CREATE TABLE t (name TEXT);
		CREATE INDEX t_name ON t (name COLLATE NOCASE); CREATE TABLE w ("with" TEXT COLLATE de UNIQUE);
		INSERT INTO a (rowid, id, k, name) VALUES (12, 1, 'ka', 'Müller'), (2, 2, 'kb', 'anna');
		INSERT INTO b VALUES (1, 'kb', 'Bob'); INSERT INTO d VALUES (1); INSERT INTO u VALUES (1);
		INSERT INTO t VALUES ('anna'); INSERT INTO w VALUES ('anna')`)
	for query, want := range map[string]string{
		`WITH c AS (SELECT name COLLATE NOCASE AS name FROM a)
			SELECT * FROM c WHERE name ILIKE 'mul%' COLLATE de NOCASE NOACCENT`: "Müller",
		`SELECT b.name FROM a LEFT JOIN (b JOIN d ON name LIKE 'b%') USING (id) WHERE id = 1`:                             "Bob",
		`SELECT name AS oid FROM a WHERE oid LIKE '1%'`:                                                                   "Müller",
		`SELECT name FROM u x JOIN (u y JOIN (u z JOIN t ON 1) ON 1) ON 1 WHERE name LIKE 'a%' OR name LIKE 'b%'`:         "anna",
		`SELECT k FROM a INDEXED BY p WHERE name LIKE 'a%'`:                                                               "kb",
		`SELECT 'IRMAK' COLLATE tr NOCASE LIKE 'ır%' COLLATE en NOCASE, like('ır%' COLLATE en_CI, 'IRMAK' COLLATE tr_CI)`: "1|1",
		`SELECT with FROM w WHERE with LIKE 'a%' AND with ILIKE 'A%' AND with || '' LIKE with`:                            "anna",
	} {
		s.want(query, want)
		s.reopen("_rules=sqlite&_unicode=on").want(query, want)
	}
	s.searches(`SELECT * FROM w WHERE with LIKE 'a%'`, "sqlite_autoindex_w_1")
}

func TestMorePlacesUseTheIndex(t *testing.T) {
	for _, params := range []string{"", "_rules=standard"} {
		s := open(t, params, `CREATE TABLE t (w TEXT COLLATE de, b TEXT); CREATE INDEX i ON t (w); CREATE INDEX by_b ON t (b, w);
			CREATE INDEX folded ON t (search_fold(w)); CREATE INDEX lowered ON t (lower(w));
			INSERT INTO t VALUES ('Yılmaz', 'a'), ('Müller', 'b'), ('1 Zeile', 'c'); CREATE TABLE one (n); INSERT INTO one VALUES (1)`)
		for _, c := range []struct{ query, argument, want, index string }{
			{`SELECT w FROM t WHERE starts_with(search_fold(w), search_fold(?))`, "YIL", "Yılmaz", "folded"},
			{`SELECT w FROM t x WHERE starts_with(search_fold(x.w), search_fold(?))`, "1 z", "1 Zeile", "folded"},
			{`SELECT w FROM t WHERE starts_with(lower(w), lower(?))`, "MÜ", "Müller", "lowered"},
			{`SELECT w FROM t WHERE EXISTS (SELECT 1 FROM one WHERE w LIKE ?)`, "mü%", "Müller", "i"},
		} {
			s.want(c.query, c.want, c.argument)
			s.searches(c.query, c.index, c.argument)
		}
		s.want(`SELECT count(*) FROM t WHERE starts_with(search_fold(w), search_fold(?))`, "3", "")
		s.exec(`CREATE TABLE g (w TEXT); CREATE INDEX by_g ON g (w COLLATE de); INSERT INTO g VALUES ('Müller'), ('Zoe')`)
		s.want(`SELECT w FROM g GROUP BY w HAVING w LIKE 'mü%'`, "Müller")
		s.searches(`SELECT count(*) FROM g GROUP BY w COLLATE BINARY, w HAVING starts_with(w, 'Mü')`, "by_g")
	}
}

func TestSQLitesOwnRangeLosesNoRows(t *testing.T) {
	for _, params := range []string{"", "_unicode=off"} {
		s := stockFile(t, `CREATE TABLE a (x TEXT COLLATE NOCASE); CREATE INDEX i ON a (x); CREATE TABLE b (y);
			CREATE TABLE n (x COLLATE NOCASE); CREATE INDEX j ON n (x);
			INSERT INTO a VALUES ('zoo'); INSERT INTO b VALUES (1), (2); INSERT INTO n VALUES (9e999), ('info')`).reopen(params)
		s.want(`SELECT y, x FROM b LEFT JOIN a ON x LIKE 'f%'`, "1|NULL 2|NULL")
		s.searches(`SELECT y, x FROM b LEFT JOIN a ON x LIKE 'f%'`, "i")
		s.want(`SELECT count(*) FROM a RIGHT JOIN b ON x LIKE 'f%'`, "2")
		s.want(`SELECT count(*) FROM n WHERE x LIKE ?`, "2", "in%")
		s.searches(`SELECT count(*) FROM n WHERE x LIKE ?`, "j", "it%")
	}
}

func TestSQLitesOwnRangeOfAnExpressionLosesNoRows(t *testing.T) {
	const script = `CREATE TABLE a (x); CREATE TABLE b (y); INSERT INTO b VALUES (1), (2);
		CREATE INDEX trimmed ON a (trim(x) COLLATE NOCASE); CREATE INDEX given ON a (ifnull(x, '') COLLATE NOCASE);
		CREATE VIEW v AS SELECT x FROM a WHERE trim(x) LIKE 'ä%';
		INSERT INTO a VALUES (9e999), ('info'), ('Ärger')`
	for params, umlauts := range map[string]string{"": "0", "_unicode=off": "0", "_unicode=on": "1"} {
		s := stockFile(t, script).reopen(params)
		s.want(`SELECT y, x FROM b LEFT JOIN a ON trim(x) LIKE 'f%'`, "1|NULL 2|NULL")
		s.want(`SELECT count(*) FROM a WHERE ifnull(x, '') LIKE ?`, "2", "in%")
		s.want(`SELECT count(*) FROM a WHERE trim(x) LIKE ?`, umlauts, "ä%")
		s.want(`SELECT count(*) FROM v`, umlauts)
	}
	const collated = `SELECT x FROM a WHERE trim(x) COLLATE de NOCASE LIKE 'ä%'`
	stockFile(t, script).reopen("").want(collated, "Ärger")
	s := stockFile(t, `CREATE TABLE a (x COLLATE NOCASE); INSERT INTO a VALUES ('Ärger')`).reopen("")
	s.exec(`CREATE VIEW v AS ` + collated + `; CREATE INDEX later ON a (trim(x) COLLATE NOCASE)`)
	s.want(`SELECT x FROM v`, "Ärger")
}

// Each letter that has another case is searched for by all of its cases.
func TestTrigramsLoseNoCase(t *testing.T) {
	s := open(t, "", `CREATE VIRTUAL TABLE f USING fts5 (x, tokenize = 'trigram')`).pinned()
	s.exec(`INSERT INTO f VALUES ('ᲗᲑᲘᲚᲘᲡᲘ'), ('Müller'); CREATE VIEW v AS SELECT x FROM f WHERE x LIKE '%თბილ%'`)
	s.want(`SELECT x FROM f WHERE x LIKE '%თბილ%' UNION ALL SELECT * FROM v`, "ᲗᲑᲘᲚᲘᲡᲘ ᲗᲑᲘᲚᲘᲡᲘ")
	s.want(`SELECT x FROM f WHERE x LIKE '%mul%' COLLATE de NOCASE NOACCENT`, "Müller")
	contains(t, s.get(`EXPLAIN QUERY PLAN SELECT x FROM f WHERE x LIKE '%' || ? || '%'`, "ülL"), "INDEX 0:L0")
	for r := rune(0); r <= unicode.MaxRune; r++ {
		cases := ucd.Cases(r)
		if len(cases) == 0 {
			continue
		}
		s.get(`DELETE FROM f; INSERT INTO f VALUES (?)`, strings.Repeat(string(r), 3))
		for _, other := range cases {
			s.want(`SELECT count(*) FROM f WHERE x LIKE ?`, "1", strings.Repeat(string(other), 3))
		}
	}
}

func TestViewsColumnsFollowARename(t *testing.T) {
	const script = `CREATE TABLE t (name TEXT, n); INSERT INTO t VALUES ('a', 1);
		CREATE VIEW v AS SELECT lower(name), upper(t.name) || n, lower(name) AS name, name || '' AS "name %", lower(name) || "x", (SELECT max(lower(name)) FROM t) FROM t;
		ALTER TABLE t RENAME COLUMN name TO nm; ALTER TABLE t RENAME TO "other one"`
	want, err := allRows(stockFile(t, script).db.Query(`SELECT * FROM v`))
	must(t, err)
	if got, err := allRows(open(t, "", script).db.Query(`SELECT * FROM v`)); got != want || err != nil {
		t.Errorf("got %s, %v\nwant %s", got, err, want)
	}
}

func TestMalformedStatementGetsSQLitesError(t *testing.T) {
	for _, params := range []string{"", "_rules=standard"} {
		s := open(t, params, `CREATE TABLE t (a TEXT COLLATE de UNIQUE, b TEXT)`)
		for _, statement := range []string{
			`CREATE TABLE u (name TEXT COLLATE %s, nick TEXT DEFAULT 'it's')`, `CREATE TABLE u (name TEXT COLLATE %s, nick TEXT`,
			`CREATE TABLE u (name TEXT COLLATE %s,, nick)`, `SELECT a COLLATE %s FROM t WHERE (b = 1`, `SELECT lower(a COLLATE %s), 'x FROM t`,
			`SELECT * FROM t WHERE a LIKE 'x%%' AND b COLLATE %s = 1)`, `SELECT * FROM t WHERE a = b ORDER BY a COLLATE %s DESC DESC`,
			`SELECT * FROM t WHERE a LIKE 'x%%' AND trim(nope) = b COLLATE %s`, `CREATE INDEX i ON t (a COLLATE %s, 'b)`,
		} {
			_, want := stockFile(t, `CREATE TABLE t (a TEXT, b TEXT)`).try(fmt.Sprintf(statement, "BINARY"))
			for _, collation := range []string{`de_DE`, `"de_DE" NOCASE`} {
				_, err := s.try(fmt.Sprintf(statement, collation))
				if _, isSQLites := errors.AsType[*sqlite.Error](err); !isSQLites || err.Error() != want.Error() {
					t.Errorf("%s with %s under %q\n got: %v\nwant: %v", statement, collation, params, err, want)
				}
			}
		}
	}
}

func TestViewsNameTheCollationsOfTheirSearches(t *testing.T) {
	s := open(t, "", `CREATE TABLE t (w TEXT COLLATE tr); CREATE TABLE log (hit); INSERT INTO t VALUES ('IRMAK');
		CREATE VIEW inner_view AS SELECT w FROM t; CREATE VIEW v AS SELECT w ILIKE 'ır%' AS a, strpos(w, 'r') AS b FROM inner_view;
		CREATE TRIGGER r AFTER INSERT ON t WHEN new.w ILIKE 'ı%' BEGIN INSERT INTO log VALUES (starts_with(new.w, 'i')); END;
		CREATE VIEW early AS SELECT x ILIKE 'ı' FROM later; CREATE TABLE later (x TEXT COLLATE tr); INSERT INTO later VALUES ('I')`)
	contains(t, s.schema(), `unicode_ilike_in_v1(w , 'ır%', 'tr_v1')`, `unicode_starts_with_in_v1(new.w, 'i', 'tr_v1')`)
	s.exec(`INSERT INTO t VALUES ('I')`).want(`SELECT * FROM v, log, early LIMIT 1`, "1|0|0|1")
	s.exec(`ALTER TABLE t ALTER w COLLATE en NOCASE; INSERT INTO t VALUES ('I')`).want(`SELECT * FROM v, log LIMIT 1`, "0|2|0")
	if schema := s.schema(); strings.Count(schema, "'en_CI_v1'") != 4 {
		t.Errorf("the schema is %s", schema)
	}
	name := uniqueName()
	must(t, collsqlite.RegisterCollation(name, 1, ignoringCase))
	s.exec(`ALTER TABLE t ALTER w COLLATE `+name).want(`SELECT * FROM v LIMIT 1`, "0|2")
}

// The expected collations follow from SQLite's rules for names, in its documentation of SELECT.
func TestCollationOfAName(t *testing.T) {
	s := open(t, "", `CREATE TABLE t (a TEXT COLLATE de, b); CREATE TABLE u (a TEXT COLLATE sv, c); CREATE TABLE one (n);
		CREATE VIEW v (x, y) AS SELECT a, a COLLATE fr FROM t; CREATE VIEW w AS SELECT y AS x FROM v;
		INSERT INTO t VALUES (1, 1); INSERT INTO u VALUES (1, 1); INSERT INTO one VALUES (1)`)
	for query, want := range map[string]string{
		`SELECT collation_for(X.A) FROM t, u x`:                                                "sv_v1",
		`SELECT collation_for(+a) FROM (t JOIN one)`:                                           "de_v1",
		`SELECT a AS z FROM u WHERE collation_for(z) = 'sv_v1'`:                                "1",
		`SELECT a AS oid FROM u WHERE collation_for(oid) = 'BINARY'`:                           "1",
		`SELECT collation_for(y) FROM v UNION ALL SELECT collation_for(x) FROM w`:              "fr_v1 fr_v1",
		`WITH t AS (SELECT u.* FROM u) SELECT collation_for(a) FROM t`:                         "sv_v1",
		`WITH t AS (SELECT u.* FROM u) UPDATE t SET b = 1 RETURNING collation_for(a)`:          "de_v1",
		`SELECT collation_for(a) FROM u LEFT JOIN t USING (a)`:                                 "sv_v1",
		`SELECT (SELECT collation_for(a) FROM v) FROM t`:                                       "de_v1",
		`SELECT b FROM t JOIN (u JOIN one ON collation_for(a) = 'sv_v1') USING (a)`:            "1",
		`UPDATE t SET b = 1 FROM (u JOIN one ON collation_for(a) = 'sv_v1') RETURNING 'found'`: "found",
	} {
		s.want(query, want)
	}
}
