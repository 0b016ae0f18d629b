package rewrite_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/collsqlite/collsqlite/rewrite"
)

// resolver knows one locale, de, one more collation, mine, and one function, lower.
type resolver struct{}

var errUnknown = errors.New("unknown")

func (resolver) Collation(ref rewrite.Ref) (rewrite.Collation, error) {
	switch is := func(name string) bool { return strings.EqualFold(ref.Name, name) }; {
	case is("de"), is("icu.de"):
		return rewrite.Collation{Stored: fmt.Sprintf("de%d", ref.Modifiers), Modifiable: true, TextOnly: true}, nil
	case is("mine"):
		return rewrite.Collation{Stored: "de0", Note: "mine"}, nil
	case is("nope"):
		return rewrite.Collation{}, errUnknown
	}
	return rewrite.Collation{}, nil
}

func (resolver) Function(name string, _ int) (rewrite.Function, bool) {
	if name == "sort_key" {
		return rewrite.Function{Name: name}, true
	}
	return rewrite.Function{Name: "low"}, name == "lower"
}

func (resolver) IsObject(name string) (bool, error) { return name == "mine", nil }

var rewriter = rewrite.Rewriter{Resolver: resolver{}, UnicodeLike: true}

func ExampleRewriter_Rewrite() {
	r := rewrite.Rewriter{Resolver: resolver{}}
	fmt.Println(r.Rewrite(`SELECT lower(a) FROM t ORDER BY a COLLATE "de" NOCASE`))
	// Output: SELECT low(a) AS "lower(a)" FROM t ORDER BY a COLLATE de1 <nil>
}

var changed = [][2]string{
	{`x COLLATE de AND y collate 'DE' nocase NOACCENT AND z COLLATE [de] RTRIM NUMERIC`, `x COLLATE de0 AND y collate de3 AND z COLLATE de12`},
	{"ORDER BY x COLLATE`de`DESC, y COLLATE/**/ICU . de", `ORDER BY x COLLATE de0 DESC, y COLLATE/**/de0`},
	{`SELECT a COLLATE de AS nocase, a COLLATE mine nocase`, `SELECT a COLLATE de0 AS nocase, a COLLATE de0 nocase`},
	{`SELECT DISTINCT a COLLATE de, "lower"(b) /* c */, lower(c) d`, `SELECT DISTINCT a COLLATE de0 AS "a COLLATE de", low(b) AS """lower""(b) /* c */" /* c */, low(c) d`},
	{`SELECT * FROM (SELECT a COLLATE de, lower(b)FROM t)`, `SELECT * FROM (SELECT a COLLATE de0, low(b) AS "lower(b)"FROM t)`},
	{`DELETE FROM t RETURNING lower(a);SELECT 1`, `DELETE FROM t RETURNING low(a) AS "lower(a)";SELECT 1`},
	{`CREATE TABLE lower(id INTEGER PRIMARY KEY DESC ON CONFLICT FAIL AUTO, auto lower(3) REFERENCES lower(id) CHECK (lower(auto) LIKE 'a'))`,
		`CREATE TABLE lower(id INTEGER PRIMARY KEY DESC ON CONFLICT FAIL AUTOINCREMENT, auto lower(3) REFERENCES lower(id) CHECK (low(auto) LIKE/*ASCII*/ 'a'))`},
	{`CREATE TABLE t (a COLLATE mine, UNIQUE (a COLLATE de NOCASE))`, `CREATE TABLE t (a COLLATE /*collsqlite:mine*/ de0, UNIQUE (a COLLATE de1))`},
	{`ALTER TABLE t ADD b TEXT COLLATE de NOT NULL`, `ALTER TABLE t ADD b TEXT COLLATE de0 NOT NULL`},
	{`CREATE INDEX i ON lower(lower(a), b text_pattern_ops, text_pattern_ops)`, `CREATE INDEX i ON lower(low(a), b COLLATE BINARY, text_pattern_ops)`},
	{`CREATE TRIGGER r AFTER INSERT ON t BEGIN SELECT lower(1); END; SELECT lower(2)`, `CREATE TRIGGER r AFTER INSERT ON t BEGIN SELECT low(1); END; SELECT low(2) AS "lower(2)"`},
	{`INSERT INTO lower(a) VALUES (1) ON CONFLICT (lower(a)) WHERE a LIKE b DO UPDATE SET a = a LIKE b`, `INSERT INTO lower(a) VALUES (1) ON CONFLICT (low(a)) WHERE a LIKE b DO UPDATE SET a = a LIKE ''||b`},
	{`WHERE sort_key(a, 'de NOCASE') > sort_key(a, 'de' || '')`, `WHERE sort_key(a, 'de1') > sort_key(a, 'de' || '')`},
	{`WHERE a LIKE (b) AND like(t.b, a) AND like(b, 'a')`, `WHERE a LIKE ''||(b) AND like(''||t.b, a) AND like(b, 'a')`},
	{`REINDEX de; REINDEX mine; REINDEX main.de; REINDEX nope`, `REINDEX de0; REINDEX mine; REINDEX main.de; REINDEX nope`},
}

var unchanged = []string{
	`SELECT 'COLLATE de', "COLLATE de", x'00', [lower(a)], lower, :lower(a), $a::lower(b) -- COLLATE de`,
	`SELECT 'it''s COLLATE de' /* COLLATE de */ COLLATE BINARY, 1e5COLLATE de FROM t WHERE a LIKE 'b' OR ? LIKE c`,
	`WITH lower(a) AS (SELECT 1), lower(b) AS NOT MATERIALIZED (SELECT 2) SELECT CAST(a AS lower(1)) FROM lower(1), lower(2) JOIN main.lower(3)`,
	`WITH like(a) AS (SELECT 1) INSERT INTO t AS like (a) SELECT 1 FROM a AS like LEFT JOIN b like INNER JOIN c like INDEXED BY i`,
	`CREATE VIRTUAL TABLE v USING lower(a COLLATE de); PRAGMA lower(1); CREATE VIEW lower(a) AS SELECT 1`,
	"SELECT 1 COLLATE \"de", "SELECT 1\x00 COLLATE de", "SELECT 1 /* COLLATE de",
}

func TestRewrite(t *testing.T) {
	for _, c := range changed {
		for _, in := range c {
			if got, err := rewriter.Rewrite(in); got != c[1] || err != nil {
				t.Errorf("%s\n got: %s, %v\nwant: %s", in, got, err, c[1])
			}
		}
	}
}

func TestNothingToRewriteCostsNoAllocation(t *testing.T) {
	for _, sql := range unchanged {
		var got string
		var err error
		if n := testing.AllocsPerRun(10, func() { got, err = rewriter.Rewrite(sql) }); n != 0 || got != sql || err != nil {
			t.Errorf("%s\n got: %s, %v, with %v allocations", sql, got, err, n)
		}
	}
}

func TestErrors(t *testing.T) {
	for sql, want := range map[string]error{
		`SELECT 1; SELECT (1 COLLATE nope)`:     errUnknown,
		`CREATE TABLE t (a BIGINT COLLATE de)`:  rewrite.ErrNotText,
		`ALTER TABLE t ADD a FLOAT COLLATE de`:  rewrite.ErrNotText,
		strings.Repeat("SELECT lower((", 1000):  rewrite.ErrTooComplex,
		strings.Repeat("(", 1<<20) + "lower(a)": nil,
	} {
		if _, err := rewriter.Rewrite(sql); !errors.Is(err, want) {
			t.Errorf("%.60s: got %v, want %v", sql, err, want)
		}
	}
}
