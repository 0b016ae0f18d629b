package driver_test

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"
)

var (
	twinFor   = flag.Duration("twin.for", 0, "how long TestTwins goes on to further seeds")
	twinSeed  = flag.Int("twin.seed", 0, "the first seed of TestTwins")
	twinSeeds = flag.Int("twin.seeds", 42, "how many seeds TestTwins runs at least")
)

// twinModes has the parameters under which a file is made, those under which it is used, and any pragma.
var twinModes = [][3]string{
	{"", ""},
	{"_unicode=off", ""},
	{"_unicode=off", "_unicode=off"},
	{"_unicode=off", "_unicode=on"},
	{"", "", "PRAGMA case_sensitive_like = ON"},
	{"_rules=standard", "_rules=standard"},
	{"_rules=standard&_unicode=off", "_rules=standard&_collation=de"},
}

// twins are two databases with the same rows, of which only the first has indexes.
type twins struct {
	indexed, plain session
	setup          string
}

func newTwins(t *testing.T, random *rand.Rand, mode [3]string) twins {
	expand := func(s string) string { return expandTwin(random, s, 0) }
	table := func(database, name string) (create, indexes string) {
		create = expand("CREATE TABLE " + database + "." + name + " <columns>;\n")
		for id := 1; id <= 8; id++ {
			create += expand(fmt.Sprintf("INSERT INTO %s.%s VALUES (%d, <value>, <value>, %d);\n", database, name, id, id%3))
		}
		for i := range 1 + random.IntN(3) {
			index := expand(fmt.Sprintf("CREATE INDEX %s.%s%d ON %[2]s <index>;\n", database, name, i))
			// SQLite's manual warns that the pragma spoils an index that has a LIKE.
			if mode[2] == "" || !strings.Contains(index, "LIKE") {
				indexes += index
			}
		}
		return create, indexes
	}
	a, onA := table("main", "a")
	b, onB := table("main", "b")
	tmp, onTmp := table("temp", "tmp")
	side, onSide := table("side", "a")
	view := expand("CREATE VIEW v AS <view>;\n")
	if strings.Contains(mode[0], "standard") { // there a view is refused if its columns conflict
		view = strings.Replace(view, "x.name = y.name", "x.name = y.name COLLATE de NOCASE", 1)
	}
	view = withoutSQLitesRange(view, mode) // no rewriting keeps a view from the faults of that range
	// The table one decides the mode, so that no index does.
	stored := "CREATE TABLE one (k COLLATE NOCASE); INSERT INTO one VALUES (1);\n" + a + b + view
	later := "ATTACH ':memory:' AS side;\n" + tmp + side
	const words = "; INSERT INTO words (rowid, name) SELECT id, name FROM a WHERE typeof(name) = 'text';\n"
	onA += "CREATE VIRTUAL TABLE words USING fts5 (name, tokenize = 'trigram')" + words
	if random.IntN(2) == 0 {
		onA += "ANALYZE;\n"
	}
	build := func(stored, later string) session {
		made := open(t, mode[0], stored)
		must(t, made.db.Close())
		return made.reopen(mode[1]).pinned().exec(later, mode[2])
	}
	return twins{
		indexed: build(stored+onA+onB, later+onTmp+onSide),
		plain:   build(stored+"CREATE TABLE words (name COLLATE BINARY)"+words, later+"PRAGMA automatic_index = OFF"),
		setup:   fmt.Sprintf("-- made under %q\n%s-- used under %q\n%s", mode[0], stored+onA+onB, mode[1], later+onTmp+onSide+mode[2]+";\n"),
	}
}

// withoutSQLitesRange writes each pattern so that only the driver can make a range of it, where LIKE is SQLite's own.
func withoutSQLitesRange(sql string, mode [3]string) string {
	if mode[2] != "" || strings.Contains(mode[0], "off") && mode[1] != "_unicode=on" {
		return strings.ReplaceAll(sql, "LIKE ", "LIKE '' || ")
	}
	return sql
}

// outcomeOf returns a statement's rows in a fixed order, or its error, and then all that is stored.
func outcomeOf(s session, statement string, args []any) string {
	answer, err := s.try(statement, args...)
	rows := strings.Split(answer, " ")
	slices.Sort(rows)
	answer = fmt.Sprintf("%s, error %v", rows, err)
	if !strings.HasPrefix(statement, "SELECT") {
		for _, table := range []string{"main.a", "b", "tmp", "side.a"} {
			answer += "\n      " + s.get(`SELECT id, quote(name), quote("with"), n FROM `+table+` NOT INDEXED`)
		}
	}
	return answer
}

// TestTwins holds that an index changes no row, no stored value and no error.
//
//	go test ./driver_test -run Twins -twin.for 10m -timeout 0
//	go test ./driver_test -run Twins -twin.seed 7 -twin.seeds 1
func TestTwins(t *testing.T) {
	const statementsEach = 120
	var ran, valid, ranges int
	for start := time.Now(); ran < *twinSeeds || time.Since(start) < *twinFor; ran++ {
		seed := *twinSeed + ran
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			random := rand.New(rand.NewPCG(uint64(seed), 0))
			mode := twinModes[seed%len(twinModes)]
			pair := newTwins(t, random, mode)
			for range statementsEach {
				statement := expandTwin(random, "<statement>", 0)
				if strings.Contains(statement, "SELECT max(n)") {
					// This UPDATE reads what it writes, so SQLite's own use of an index shows, as it does on modernc.
					statement = withoutSQLitesRange(statement, mode)
				}
				args := []any{[]any{"mü", "AN", "", "ᲗᲑᲘ", 1}[random.IntN(5)], []any{"ä%", "in%", "b_b", "mul%", nil}[random.IntN(5)]}
				if plan, err := pair.indexed.try("EXPLAIN QUERY PLAN "+statement, args...); err == nil {
					valid++
					ranges += min(1, strings.Count(plan, ">? AND "))
				}
				got, want := outcomeOf(pair.indexed, statement, args), outcomeOf(pair.plain, statement, args)
				if got != want {
					t.Fatalf("%s with %q\n got: %s\nwant: %s\n%s", statement, args, got, want, pair.setup)
				}
				if !strings.HasPrefix(statement, "SELECT") && strings.Contains(want, "error <nil>") {
					pair.setup += fmt.Sprintf("%s; -- %q\n", statement, args)
				}
			}
		})
	}
	t.Logf("of %d statements, %d were valid and %d searched a range", ran*statementsEach, valid, ranges)
	if all := ran * statementsEach; !t.Failed() && ran >= len(twinModes) && (valid < all*3/4 || ranges < all/20) {
		t.Error("that is too few to show anything")
	}
}
