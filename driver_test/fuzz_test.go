package driver_test

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"math/rand/v2"
	"regexp"
	"strings"
	"testing"
	"time"

	"modernc.org/sqlite"
	sqlite3 "modernc.org/sqlite/lib"

	"github.com/collsqlite/collsqlite"
	"github.com/collsqlite/collsqlite/internal/ucd"
	"github.com/collsqlite/collsqlite/rewrite"
)

var plainSQL = []string{
	`SELECT lower(a), upper(b) x, a COLLATE nocase, (t.b COLLATE "RTRIM"), 'COLLATE NOCASE' FROM t ORDER BY a COLLATE NOCASE DESC, rowid`,
	`SELECT * FROM (SELECT a COLLATE NOCASE, (b) COLLATE NOCASE, lower( b ) /* c */ , NOT lower(a) ISNULL, CASE lower(a) WHEN 'x' THEN 1 END end FROM t)`,
	`WITH lower(x) AS (SELECT upper(a) FROM t) SELECT lower(x) || 'lower(y)' 'alias', [lower](x) IS NOT DISTINCT FROM x FROM lower`,
	`SELECT max(lower(a)) FILTER (WHERE a NOT LIKE b) OVER w, count(lower(b)) OVER (PARTITION BY upper(a)) over FROM t WINDOW w AS (ORDER BY lower(a))`,
	`SELECT a LIKE b, a like 'X%' ESCAPE '\', like(a, b), CAST(lower(a) AS upper(3)), x'41' COLLATE NOCASE, 1.e1 COLLATE rtrim FROM t LIMIT length(lower('ab')) OFFSET 0`,
	`CREATE VIEW v AS SELECT lower(a), b COLLATE NOCASE FROM t UNION SELECT upper(b), 1 FROM t; SELECT * FROM v ORDER BY 1, 2`,
	`CREATE TABLE upper AS SELECT lower(a), a COLLATE NOCASE FROM t; INSERT INTO upper(a) VALUES (upper('q')) RETURNING lower(a), a COLLATE NOCASE`,
	`CREATE TABLE u (k TEXT COLLATE NOCASE PRIMARY KEY, g AS (lower(k)) CHECK (k LIKE '%')); INSERT INTO u VALUES ('a'), ('A') ON CONFLICT (k COLLATE NOCASE) DO UPDATE SET k = upper(k); SELECT * FROM u`,
	`CREATE TRIGGER r AFTER UPDATE ON t WHEN lower(new.a) > '' BEGIN INSERT INTO t SELECT upper(new.a), ';END'; END; UPDATE t SET b = lower(b); SELECT * FROM t -- lower(`,
	`CREATE INDEX i ON t (lower(a)) WHERE b LIKE 'x%'; REINDEX nocase; SELECT (SELECT lower(a)), -lower(a) BETWEEN 0 AND 1, a IN (lower(b)) FROM t WHERE b LIKE 'x%'`,
}

// outcome runs a script on a new database, and returns its columns and rows.
func outcome(t *testing.T, driver, params, script string) (string, error) {
	t.Helper()
	db, err := sql.Open(driver, ":memory:?"+params)
	must(t, err)
	defer db.Close() //nolint:errcheck // it is in memory
	ctx, cancel := context.WithTimeout(context.Background(), time.Second)
	defer cancel()
	conn, err := db.Conn(ctx)
	must(t, err)
	defer conn.Close() //nolint:errcheck // as above
	_, err = sqlite.Limit(conn, sqlite3.SQLITE_LIMIT_LENGTH, 1<<16)
	must(t, err)
	session{t: t, q: conn}.exec(`CREATE TABLE t (a TEXT, b); INSERT INTO t VALUES ('x', 'X'), ('Xy', 'x%'), ('b ', NULL), ('B', 7)`)

	// A script that ends in a query gives that query's rows through either driver.
	rows, err := conn.QueryContext(ctx, script)
	if err != nil {
		return "", err
	}
	defer rows.Close() //nolint:errcheck // Err reports it
	columns, _ := rows.Columns()
	result := fmt.Sprintf("%q", columns)
	for n := 0; n < 100 && rows.Next(); n++ {
		values := make([]any, len(columns))
		for i := range values {
			values[i] = new(sql.RawBytes)
		}
		must(t, rows.Scan(values...))
		for _, v := range values {
			result += fmt.Sprintf(" %q", *v.(*sql.RawBytes))
		}
	}
	return result, rows.Err()
}

// unfair matches what may differ for good reason: files, the schema's text and plans, chance, text outside
// ASCII, and the names that a subquery gives to true or likely(column) under COLLATE.
var unfair = regexp.MustCompile(`(?i)attach|vacuum|pragma|sqlite_|dbstat|explain|random|current_|now|time|date|julian|epoch|char|hex|unistr|x'[^4]|json|printf|format|blob|true|false|likel|[\t-\r]\s*['"]`)

// FuzzPlainSQL holds that SQL which SQLite accepts keeps its columns and its
// rows, on ASCII text, whether it is rewritten (mode on) or not (off).
func FuzzPlainSQL(f *testing.F) {
	for _, script := range plainSQL {
		f.Add(script)
	}
	f.Fuzz(func(t *testing.T, script string) {
		if !ucd.IsASCII(script) || unfair.MatchString(script) {
			return
		}
		want, stockErr := outcome(t, "sqlite", "", script)
		for _, mode := range []string{"on", "off"} {
			got, err := outcome(t, collsqlite.DriverName, "_unicode="+mode, script)
			switch {
			case stockErr != nil || errors.Is(err, context.DeadlineExceeded) || errors.Is(err, rewrite.ErrTooComplex):
			case errors.Is(err, collsqlite.ErrUnknownCollation), errors.Is(err, collsqlite.ErrVersion): // SQLite looks a name up only if it compares
			case err != nil:
				t.Fatalf("mode %s: %v", mode, err)
			case got != want && !strings.Contains(script, ";"), got != want && strings.HasSuffix(want, `"`) && strings.Count(strings.ToLower(script), "select")+strings.Count(strings.ToLower(script), "returning") < 2:
				t.Fatalf("mode %s:\n got: %s\nwant: %s", mode, got, want)
			}
		}
	})
}

func TestPlainSQLKeepsItsMeaning(t *testing.T) {
	random, valid := rand.New(rand.NewPCG(1, 0)), 0
	for i := range len(plainSQL) + 1500 {
		script := expand(random, "<statement>", 0)
		if i < len(plainSQL) {
			script = plainSQL[i]
		}
		want, err := outcome(t, "sqlite", "", script)
		if err != nil && i >= len(plainSQL) {
			continue
		}
		must(t, err)
		valid++
		if got, err := outcome(t, collsqlite.DriverName, "_unicode=on", script); got != want || err != nil {
			t.Errorf("%s\n got: %s, %v\nwant: %s", script, got, err, want)
		}
	}
	if valid < 750 {
		t.Errorf("only %d statements were valid", valid)
	}
}

// grammar lists what each <symbol> can become. Those that end the recursion come first.
var grammar = map[string][]string{
	"statement": {"<select>", "SELECT * FROM (<select>)", "WITH c AS (<select>) SELECT * FROM c", "CREATE VIEW v AS <select>; SELECT * FROM v",
		"CREATE TABLE u AS <select>; SELECT * FROM u", "UPDATE t SET a = a WHERE <e> RETURNING <column>, <column>"},
	"select": {"SELECT <column> FROM t", "SELECT ALL <column>,<column> FROM t WHERE <e> ORDER BY <e>, rowid", "SELECT <column> FROM t UNION ALL SELECT <column> FROM t"},
	"column": {"<e>", "<e>", "<e> /* c */ ", "<e> AS x", "<e> y", "<e> 'z'", "<e> end", "<e> rows", "<e> nocase", "<e> filter", "<e> window", "<e> left"},
	"e": {"a", "t.b", "main.t.a", "[a]", "'X'", "1", "NULL", "2.5", "lower(a)", "(<e>)", "UPPER (<e>)", "<e> COLLATE nocase", "<e> COLLATE'NOCASE'",
		"(<e> COLLATE NOCASE)", "<e> || <e>", "<e> = <e>", "-<e>", "+ <e>", "NOT <e>", "<e> NOT NULL", "<e> ISNULL", "<e> IS NOT <e>", "<e> IS DISTINCT FROM <e>",
		"<e> LIKE <e>", "<e> NOT LIKE <e> ESCAPE 'x'", "<e> GLOB <e>", "<e> NOT IN (<e>, <e>)", "<e> BETWEEN <e> AND <e>", "CASE WHEN <e> THEN <e> ELSE <e> END",
		"CAST(<e> AS TEXT)", "abs(<e>)", "EXISTS (<select>)", "(<select>)", "max(<e>) OVER ()", "<e> -> '$'"},
}

var symbol = regexp.MustCompile(`<[a-z]+>`)

func expand(random *rand.Rand, s string, depth int) string {
	return symbol.ReplaceAllStringFunc(s, func(name string) string {
		choices := grammar[name[1:len(name)-1]]
		if depth > 4 {
			choices = choices[:1+len(choices)/4]
		}
		return expand(random, choices[random.IntN(len(choices))], depth+1)
	})
}

// TestRandomLife mixes writes, changes of collation, rollbacks and reopening over
// several connections, against a map in which case is ignored by strings.ToLower.
func TestRandomLife(t *testing.T) {
	for seed := range uint64(4) {
		random := rand.New(rand.NewPCG(seed, 0))
		first := open(t, []string{"", "_journal_mode=WAL"}[seed%2], zFirst+`CREATE TABLE t (w TEXT PRIMARY KEY, n INT)`+[]string{"", " WITHOUT ROWID"}[seed/2])
		sessions := []session{first.pinned(), first.pinned(), first.reopen("").pinned()}
		model, blind := map[string]int{}, false
		key := func(w string, blind bool) string { return map[bool]string{false: w, true: strings.ToLower(w)}[blind] }
		find := func(w string) (string, bool) {
			for other := range model {
				if key(other, blind) == key(w, blind) {
					return other, true
				}
			}
			return "", false
		}
		for step := range 400 {
			s := sessions[random.IntN(len(sessions))]
			letters := []rune("aAäÄzZяЯcChH")
			w := string(letters[random.IntN(len(letters))]) + string(letters[random.IntN(len(letters))])
			match, exists := find(w)
			switch action := random.IntN(20); {
			case action < 6:
				if _, err := s.try(`INSERT INTO t VALUES (?, ?)`, w, step); (err != nil) != exists {
					t.Fatalf("seed %d, step %d: inserting %s: %v", seed, step, w, err)
				} else if !exists {
					model[w] = step
				}
			case action < 12:
				s.get(`DELETE FROM t WHERE w = ?`, w)
				delete(model, match)
			case action < 15:
				toBlind := random.IntN(2) == 0
				names := map[bool][]string{false: {"BINARY", "cs", "z_first", `"ru" NUMERIC`}, true: {"NOCASE", "de_CI", "sv NOCASE", "Cyrillic_General_CI_AS"}}[toBlind]
				distinct := map[string]bool{}
				for w := range model {
					distinct[key(w, toBlind)] = true
				}
				_, err := s.try(`ALTER TABLE t ALTER w COLLATE ` + names[random.IntN(len(names))])
				if collides := len(distinct) < len(model); errors.Is(err, collsqlite.ErrConflict) != collides || err != nil && !collides {
					t.Fatalf("seed %d, step %d: altering: %v", seed, step, err)
				} else if err == nil {
					blind = toBlind
				}
			case action < 16:
				s.exec(`BEGIN; ALTER TABLE t ALTER w COLLATE ja; DELETE FROM t WHERE w > 'b'; ROLLBACK`)
			case action < 18:
				s.exec(`DROP INDEX IF EXISTS i; CREATE INDEX i ON t ` + []string{"(n % 3)", "(lower(w) COLLATE da)", "(n) WHERE w > 'b'", "(w DESC) WHERE w LIKE 'ä%'"}[random.IntN(4)])
			case action < 19:
				sessions[random.IntN(len(sessions))] = first.reopen("").pinned()
			default:
				s.intact()
			}
		}
		last := first.reopen("")
		last.intact()
		last.want(`SELECT count(*) FROM t`, fmt.Sprint(len(model)))
		for w, n := range model {
			last.want(`SELECT w, n FROM t WHERE w = ?`, fmt.Sprint(w, "|", n), w)
		}
	}
}
