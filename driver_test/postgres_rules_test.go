//go:build linux

package driver_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/collsqlite/collsqlite"
)

// rulesGrammar has what both databases can say. Its queries give only numbers, so that it does not
// matter which of several equal texts stands for them. PostgreSQL 15 has no LIKE and no search for
// a part in a collation that ignores case, so those are left out.
var rulesGrammar = map[string][]string{
	"query": {
		"SELECT id FROM t ORDER BY <e>, id", "SELECT id FROM t WHERE <test> ORDER BY id", "SELECT id FROM t WHERE <test> ORDER BY id",
		"SELECT min(id) FROM t GROUP BY <e> ORDER BY 1", "SELECT count(DISTINCT <e>) FROM t",
		"SELECT count(*) FROM (SELECT DISTINCT <e> AS e FROM t) s", "SELECT count(*) FROM (SELECT <e> AS e FROM t UNION SELECT <e> FROM t) s",
		"SELECT id FROM (SELECT id, <e> AS e FROM t) s ORDER BY e, id",
		"WITH c AS (SELECT id, <e> AS e FROM t), d AS (SELECT id, trim(e) AS f FROM c) SELECT id FROM d ORDER BY f, id",
		"SELECT id FROM (SELECT id, <e> AS e FROM t UNION ALL SELECT id + 100, <e> FROM t) s ORDER BY e, id",
		"SELECT rank() OVER (ORDER BY <e>) FROM t ORDER BY id", "SELECT count(*) OVER (PARTITION BY <e>) FROM t ORDER BY id",
		`SELECT count(*) FROM t WHERE (SELECT max(<e>) FROM t) COLLATE blind = plain`,
		"SELECT id FROM v ORDER BY joined || <e>, id",
	},
	"test": {
		"<e> = <e>", "<e> < <e>", "<e> >= <e>", "<e> BETWEEN <e> AND <e>", "<e> IN (SELECT <e> FROM t)", "<e> IN ('öl', 'Zoo')",
		"CASE <e> WHEN 'öl' THEN 1 WHEN 'zoo' THEN 1 END = 1", "length(<e>) = length(<e>)", "(<e>, id) < (<e>, 3)",
	},
	"e": {
		"plain", "de", "de", "sv", "ci", "'öl'", "(<e> || <e>)", "(<e> || '')", "trim(<e>)", "coalesce(<e>, <e>)", "CAST(<e> AS text)",
		"CASE WHEN id > 4 THEN <e> ELSE <e> END", "CASE WHEN <test> THEN <e> ELSE 'a' END", "(<e> COLLATE <collation>)",
		"(SELECT <e> FROM t x WHERE x.id = t.id)", "concat(<e>, id % 2)", "upper(de)", "lower(sv)", "rtrim(<e>, 'a')",
	},
	"collation": {`"de-x-icu"`, `"sv-x-icu"`, `"C"`, `blind`},
}

func expandRules(random *rand.Rand, s string, depth int) string {
	return symbol.ReplaceAllStringFunc(s, func(name string) string {
		choices := rulesGrammar[name[1:len(name)-1]]
		if name == "<e>" && depth > 3 {
			choices = choices[:6]
		}
		return expandRules(random, choices[random.IntN(len(choices))], depth+1)
	})
}

// TestStandardRulesAgreeWithPostgres compares rows and errors. PostgreSQL's database has the collation C here.
func TestStandardRulesAgreeWithPostgres(t *testing.T) {
	postgres, s := startPostgres(t), open(t, standard)
	setup := `CREATE COLLATION blind (provider = icu, locale = 'und-u-ks-level2', deterministic = false);
		CREATE TABLE t (id int, plain text, de text COLLATE "de-x-icu", sv text COLLATE "sv-x-icu", ci text COLLATE blind);
		CREATE VIEW v AS SELECT *, coalesce(de, plain) AS joined FROM t;`
	words := strings.Fields("öl Öl zoo Zoo Ärger apa Ost år")
	for id := range words {
		word := func(shift int) string { return words[(id*(2*shift+1)+shift)%len(words)] }
		setup += fmt.Sprintf("INSERT INTO t VALUES (%d, '%s', '%s', '%s', '%s');", id, word(0), word(1), word(2), word(3))
	}
	s.exec(setup)
	// The function lets one call of psql run many queries, of which some fail.
	if out, err := postgres(setup + `CREATE FUNCTION outcome(query text) RETURNS text LANGUAGE plpgsql AS $$
		DECLARE n bigint; list text := '';
		BEGIN
			FOR n IN EXECUTE query LOOP list := list || ' ' || n; END LOOP;
			RETURN trim(list);
		EXCEPTION
			WHEN collation_mismatch OR indeterminate_collation THEN RETURN 'mismatch';
			WHEN OTHERS THEN RETURN 'invalid';
		END $$`); err != nil {
		t.Fatal(out)
	}
	random := rand.New(rand.NewPCG(21, 0))
	seen := map[string]int{}
	for range 12 {
		var queries, calls []string
		for range 150 {
			query := expandRules(random, "<query>", 0)
			queries, calls = append(queries, query), append(calls, "outcome($q$"+query+"$q$)")
		}
		out, err := postgres("SELECT " + strings.Join(calls, ", "))
		must(t, err)
		for i, want := range strings.Split(out, "|") {
			got, err := s.try(queries[i])
			if errors.Is(err, collsqlite.ErrMismatch) {
				got = "mismatch"
			}
			switch {
			case want == "invalid":
				seen[want]++
			case got == want && got == "mismatch":
				seen["both refuse"]++
			case got == want:
				seen["same rows"]++
			case got == "mismatch" && strings.Contains(err.Error(), "columns in") && refusesOnlyIfEvaluated(queries[i]):
				seen["only the driver refuses"]++
			default:
				t.Errorf("%s\n        we: %s, %v\nPostgreSQL: %s", queries[i], got, err, want)
			}
		}
	}
	if t.Log(seen); seen["same rows"] < 800 || seen["both refuse"] < 200 {
		t.Error("that is too few to show anything")
	}
}

// refusesOnlyIfEvaluated reports whether a query has a conflict where PostgreSQL can miss it. It finds a
// conflict between columns only when it runs the comparison, and forgets one that leaves a subquery.
func refusesOnlyIfEvaluated(query string) bool {
	return strings.Contains(query, "CASE") || strings.Contains(query, "coalesce") || strings.Contains(query, "(SELECT") ||
		strings.Contains(query, "BETWEEN")
}
