package driver_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"modernc.org/sqlite"
	sqlite3 "modernc.org/sqlite/lib"
)

func TestUnicodeLike(t *testing.T) {
	s := open(t, "")
	for _, c := range []struct{ expression, want string }{
		{`'Österreich' LIKE 'öst%'`, "1"}, {`'ΟΔΥΣΣΕΑΣ' LIKE '%σ_ας'`, "1"}, {`'Müller' LIKE 'muller'`, "0"},
		{`'Ä%' LIKE 'äé%' ESCAPE 'é'`, "1"}, {`'Äx' LIKE 'ä\%' ESCAPE '\'`, "0"}, {`'Ä' NOT LIKE 'ä'`, "0"}, {`like('ä', 'Ä')`, "1"},
		{`NULL LIKE 'ä'`, "NULL"}, {`'ä' LIKE 'ä' ESCAPE NULL`, "NULL"}, {`CAST('ä' AS BLOB) LIKE 'ä'`, "0"},
		{`12.5 COLLATE de_CI LIKE '1_.%'`, "1"}, {`char(8490) LIKE 'k'`, "0"}, {`'Ä' || char(0) || 'x' LIKE 'ä'`, "1"},
	} {
		s.want(`SELECT `+c.expression, c.want)
	}
	s.fails(`SELECT 'ä' LIKE 'ä' ESCAPE 'ab'`, nil, "ESCAPE expression must be a single character")

	s, conn := s.conn()
	_, err := sqlite.Limit(conn, sqlite3.SQLITE_LIMIT_LIKE_PATTERN_LENGTH, 5)
	must(t, err)
	s.fails(`SELECT 'ä' LIKE 'äää'`, nil, "pattern too complex")
	s.exec(`PRAGMA case_sensitive_like = ON`).want(`SELECT 'Ä' LIKE 'ä', 'A' LIKE 'a', 'ä' LIKE '_'`, "0|0|1")
	s.exec(`PRAGMA case_sensitive_like = OFF`).want(`SELECT 'Ä' LIKE 'ä', 'A' LIKE 'a'`, "1|1")
	open(t, "_pragma=case_sensitive_like(1)").want(`SELECT 'Ä' LIKE 'ä', 'A' LIKE 'a'`, "0|0")

	s = open(t, "", `CREATE VIRTUAL TABLE f USING fts5(w, tokenize = 'trigram'); INSERT INTO f VALUES ('Österreich'), ('Ostsee')`)
	s.want(`SELECT w FROM f WHERE w LIKE '%öSTER%'`, "Österreich")
	contains(t, s.get(`EXPLAIN QUERY PLAN SELECT w FROM f WHERE w LIKE '%öSTER%'`), "INDEX 0:L0")
}

// An ASCII pattern goes to SQLite's own LIKE, so each is also tried behind a
// letter that brings in ours, and under a collation that brings in its matcher.
func TestLikeAgreesWithSQLite(t *testing.T) {
	s := open(t, "").pinned()
	stock := s.stock().pinned()
	random := rand.New(rand.NewPCG(1, 2))
	text := func(alphabet string) string {
		b := make([]byte, random.IntN(7))
		for i := range b {
			b[i] = alphabet[random.IntN(len(alphabet))]
		}
		return string(b)
	}
	for range 3000 {
		x, pattern := text(`aaAb%_\`), text(`aAb%%__\`)
		escape := []string{"", ` ESCAPE '\'`, ` ESCAPE '%'`, ` ESCAPE '_'`, ` ESCAPE 'a'`}[random.IntN(5)]
		want := stock.get(`SELECT ? LIKE ?`+escape, x, pattern)
		s.want(fmt.Sprintf(`SELECT ?1 LIKE ?2%s, 'Ä' || ?1 LIKE 'ä' || ?2%[1]s, ?1 COLLATE en_CI LIKE ?2%[1]s`, escape), want+"|"+want+"|"+want, x, pattern)
	}
}

func TestLikeFollowsCollation(t *testing.T) {
	s := open(t, "", `
		CREATE TABLE t (de TEXT COLLATE "de" NOCASE NOACCENT, fr TEXT COLLATE "fr" NOCASE NOACCENT, tr TEXT COLLATE "tr" NOCASE, plain TEXT COLLATE "de");
		INSERT INTO t VALUES ('Herr Müller', 'Hélène', 'ISPARTA', 'Müller'), ('Hauptstraße', 'Henri', 'İzmir', 'Muller');
		CREATE VIEW v AS SELECT de AS name FROM t;
		CREATE TABLE patterns (p TEXT, loose TEXT COLLATE de_CI_AI); INSERT INTO patterns VALUES ('%muller', 'mü%')`)
	s.want(`SELECT de FROM t WHERE de LIKE '%muller%'`, "Herr Müller")
	s.want(`SELECT name FROM v WHERE name LIKE ?`, "Hauptstraße", "%strasse")
	s.want(`SELECT name FROM v WHERE name LIKE '%stras_e' OR name LIKE '%stras%'`, "")
	s.want(`SELECT fr FROM t WHERE fr LIKE 'helene%'`, "Hélène")
	s.want(`SELECT tr LIKE 'ıs%', tr LIKE 'i%' FROM t`, "1|0 0|1")
	s.want(`SELECT plain FROM t WHERE plain LIKE 'MULLER'`, "Muller")
	s.want(`SELECT plain FROM t WHERE plain COLLATE de NOCASE NOACCENT LIKE 'MULLER'`, "Müller Muller")
	s.want(`SELECT plain FROM t WHERE plain LIKE 'Mu%' COLLATE de NOACCENT AND plain NOT LIKE 'mu%' COLLATE de NOACCENT`, "Müller Muller")
	s.want(`SELECT de FROM t JOIN patterns ON de LIKE patterns.p`, "Herr Müller")
	s.want(`SELECT de FROM t, patterns WHERE de LIKE (p) AND like(p, de) AND de LIKE CAST(p AS TEXT) AND de LIKE p = 1`, "Herr Müller")
	s.want(`SELECT 'MUT' LIKE loose, like(loose, 'MUT') FROM patterns`, "1|1")
	s.want(`SELECT ? COLLATE de_CI_AI LIKE ?`, "0", strings.Repeat("a", 3000), strings.Repeat("%a", 300)+"b")
}

func TestLikeIsNotAnsweredFromSQLitesIndex(t *testing.T) {
	s := open(t, "", `
		CREATE TABLE t (w TEXT, n); INSERT INTO t VALUES ('Öl', 1), ('öl', 1);
		CREATE VIEW older AS SELECT w FROM t WHERE n = 1 AND w LIKE 'ö%';
		CREATE INDEX partial ON t (n) WHERE w LIKE 'ö%'`)
	s.want(`SELECT w FROM older`, "Öl öl")
	for _, condition := range []string{`w LIKE 'ö%'`, `w LIKE ('ö%')`, `like('ö%', w)`} {
		s.want(`SELECT w FROM t WHERE n = 1 AND `+condition, "Öl öl")
	}
	s = open(t, "", `CREATE TABLE t (w TEXT, g AS (w LIKE 'ö%')); CREATE INDEX by_g ON t (g); INSERT INTO t VALUES ('Öl'), ('öl')`)
	s.want(`SELECT g, w LIKE 'ö%' FROM t ORDER BY g`, "0|1 1|1")
}

// The expected values are those of Unicode's SpecialCasing, CaseFolding and UAX #15.
func TestFunctions(t *testing.T) {
	s := open(t, "")
	for expression, want := range map[string]string{
		`lower('ÄБΣİ'), upper('äбςß')`:                        "äбσi|ÄБΣß",
		`lower('ISPARTA İ', 'tr'), upper('iı', 'tr_TR')`:      "ısparta i|İI",
		`lower('ΟΔΟΣ ΣΑΣ', 'und'), upper('straße', 'de')`:     "οδος σας|STRASSE",
		`upper('Μάιος ή', 'el'), lower('Ì', 'lt')`:            "ΜΑΪΟΣ Ή|i\u0307\u0300",
		"upper('\u03D4', 'el')":                               "\u03D2\u0308",
		`casefold('Straße') = casefold('STRASSE')`:            "1",
		`unaccent('Łódź søt Đà Nẵng ёй がな Æß')`:               "Lodz sot Da Nang ей がな AEss",
		"normalize('a\u0308'), normalize('ä', 'nfd')":         "ä|a\u0308",
		`normalize('ﬁ한', 'NFKC')`:                             "fi한",
		`lower(NULL), upper('a', NULL), lower(12), lower('')`: "NULL|NULL|12|",
		`hex(lower(CAST(x'41FF' AS TEXT)))`:                   "61FF",
	} {
		s.want(`SELECT `+expression, want)
	}
	s.fails(`SELECT lower('a', 'tr_XY')`, nil, "unknown locale", "tr_TR")
	s.fails(`SELECT normalize('a', 'NFX')`, nil, "NFX", "NFKC")
	s.fails(`SELECT lower('a', 'b', 'c')`, nil, "wrong number of arguments to function lower()")

	s = open(t, "_pragma=trusted_schema(0)", `CREATE TABLE t (w); CREATE INDEX i ON t (LOWER(unaccent(w))); INSERT INTO t VALUES ('Łódź')`)
	contains(t, s.schema(), "unicode_lower_v1(unicode_unaccent_v1(w))")
	s.reopen("").searches(`SELECT * FROM t WHERE lower(unaccent(w)) = 'lodz'`, "i")
}

func TestPrefixRange(t *testing.T) {
	s := open(t, "", `CREATE TABLE t (w TEXT COLLATE "de" NOCASE NOACCENT); CREATE INDEX i ON t (w);
		INSERT INTO t VALUES ('Müller'), ('MULDE'), ('Mumm'), ('mul字'), ('Muk')`)
	const query = `SELECT w FROM t WHERE w >= ?1 AND w < ?1 || char(65535) ORDER BY w`
	s.want(query, "MULDE Müller mul字", "mül")
	s.searches(query, "i", "mül")
}
