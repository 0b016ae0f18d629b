package search

import (
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"
)

// withTokenizer returns a database whose table docs has the rows, from rowid 1.
func withTokenizer(t testing.TB, tokenizer string, rows ...string) database {
	db := open(t, ":memory:")
	db.exec(`CREATE VIRTUAL TABLE docs USING fts5(body, tokenize = '` + tokenizer + `'); BEGIN`)
	for _, row := range rows {
		db.exec(`INSERT INTO docs VALUES (?)`, row)
	}
	db.exec(`COMMIT`)
	return db
}

func quoted(s string) string { return `"` + strings.ReplaceAll(s, `"`, `""`) + `"` }

const highlighted = `SELECT highlight(docs, 0, '[', ']') FROM docs(?) ORDER BY rowid`

func TestSubstringHighlightsWhatMatched(t *testing.T) {
	db := withTokenizer(t, "substring", "Hauptstraße", "국립중앙도서관", "c++ & C#", "Vie\u0323\u0302t 🔥", "x")
	for query, want := range map[string]string{
		`strasse`: "Haupt[straße]", `se`: "Hauptstra[ße]", `s`: "Haupt[s]tra[ß]e", `ha`: "[Ha]uptstraße",
		`도서관`: "국립중앙[도서관]", `중`: "국립[중]앙도서관", `"c++"`: "[c++] & C#", `"c#"`: "c++ & [C#]",
		`"+ &"`: "c+[+ &] C#", `ie`: "V[ie\u0323\u0302]t 🔥", `🔥`: "Vie\u0323\u0302t [🔥]", `x`: "[x]",
		`upt "h"`: "[H]a[upt]straße", `xx`: "",
	} {
		db.want(want, highlighted, query)
		db.want(want, highlighted, query+"*")
	}
}

func TestSubstringFindsTheRowsOfAScan(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 0))
	rows := randomTexts(1500)
	for range 500 { // a and q are in one group, and so are b and r
		row := make([]byte, random.IntN(12))
		for i := range row {
			row[i] = `abqr "`[random.IntN(6)]
		}
		rows = append(rows, string(row))
	}
	db := withTokenizer(t, "substring", rows...)
	folds := make([]string, len(rows))
	for i, row := range rows {
		folds[i] = fold(row)
	}
	for range 1500 {
		from := []rune(rows[random.IntN(len(rows))])
		start := random.IntN(len(from) + 1)
		part := string(from[start : start+random.IntN(len(from)-start+1)])
		folded := fold(part)
		if folded == "" || strings.Contains(part, "\x00") { // NUL ends an FTS5 query
			continue
		}
		var want []string
		for i := range rows {
			if strings.Contains(folds[i], folded) {
				want = append(want, strconv.Itoa(i+1))
			}
		}
		for _, query := range []string{quoted(part), quoted(part) + "*"} {
			db.want(strings.Join(want, "|"), `SELECT rowid FROM docs(?) ORDER BY rowid`, query)
		}
	}
	db.exec(`DELETE FROM docs WHERE rowid % 3 = 0; INSERT INTO docs (docs) VALUES ('integrity-check')`)
}

func TestSubstringTokensSpellTheFold(t *testing.T) {
	for _, text := range randomTexts(100000) {
		var spelled []byte
		Substring(text, 0, func(token []byte, _, _ int, _ bool) bool {
			spelled = append(spelled, token[:len(token)-2]...)
			return true
		})
		if got := strings.ReplaceAll(string(spelled), "\u0080", "\x00"); got != fold(text) {
			t.Fatalf("%+q gives %+q, want %+q", text, got, fold(text))
		}
	}
}
