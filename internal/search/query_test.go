package search

import (
	"strings"
	"testing"
	"unicode/utf8"
)

func queryFor(typed string) string { return string(AppendQuery(nil, typed)) }

func TestQuery(t *testing.T) {
	for typed, want := range map[string]string{
		"":                       `""`,
		" \t\u3000\"\" \" ":      `""`,
		"saint-etienne  o'b":     `"saint-etienne"* "o'b"*`,
		`a OR b* NOT (c:^d) +e`:  `"a"* "OR"* "b*"* "NOT"* "(c:^d)"* "+e"*`,
		`x" new york"y "half t`:  `"x"* "new york"* "y"* "half t"*`,
		"“new york” „a b“":       `"new york"* "a b"*`,
		"a b a":                  `"a"* "b"*`,
		"a\x00b\xFF":             "\"a\"* \"b\uFFFD\"*",
		strings.Repeat("ä", 501): `"` + strings.Repeat("ä", 500) + `"*`,
	} {
		if got := queryFor(typed); got != want {
			t.Errorf("%.40q gives %.80s, want %.80s", typed, got, want)
		}
	}
}

// FuzzQuery stores a text under each tokenizer, and searches for it and for another. No search may fail, our
// tokenizers must find the text itself, and highlight must give it back whole.
func FuzzQuery(f *testing.F) {
	for _, text := range randomTexts(40) {
		f.Add(text, "a")
	}
	var manyWords string
	for r := '一'; r < '一'+MaxQuery; r++ {
		manyWords += string(r) + " "
	}
	f.Add(`Maeve O’Dwyer's "Wi-Fi" 🇩🇪👍🏽 自転車。 Slack에 자료를`, `NEAR(a b) OR {x}: -"y* ^`)
	f.Add("книги الكتاب Häuser kitaplarımız மரங்கள் canción", manyWords)

	theirs := []string{"unicode61", "ascii", "porter", "trigram"}
	ours := []string{TokenizerName, "substring"}
	for _, subtag := range []string{"de", "zh", "ar", "tr", "en"} {
		ours = append(ours, "language "+subtag)
	}
	db := open(f, ":memory:")
	for _, tokenizer := range append(theirs, ours...) {
		db.exec(`CREATE VIRTUAL TABLE ` + quoted(tokenizer) + ` USING fts5(body, tokenize = '` + tokenizer + `')`)
	}
	f.Fuzz(func(t *testing.T, text, other string) {
		db := database{db.DB, t}
		db.exec(`BEGIN`)
		defer db.exec(`ROLLBACK`)
		hasWord := false
		Tokenize(text, func([]byte, int, int) bool { hasWord = true; return false })
		// A query drops NUL, replaces invalid bytes, and is cut where it is long.
		findable := hasWord && utf8.ValidString(text) && !strings.Contains(text, "\x00") && len(text) < MaxQuery
		for i, tokenizer := range append(theirs, ours...) {
			table := quoted(tokenizer)
			db.exec(`INSERT INTO `+table+` VALUES (?)`, text)
			search := `SELECT highlight(` + table + `, 0, '', '') FROM ` + table + `(?) ORDER BY rank`
			db.exec(search, queryFor(other))
			db.exec(search, queryFor(text))
			if findable && i >= len(theirs) {
				db.want(text, search, queryFor(text))
			}
			db.exec(`INSERT INTO ` + table + ` (` + table + `) VALUES ('integrity-check')`)
		}
		for subtag := range stemmers {
			tokenize, _ := NewLanguage(subtag)
			tokenize(text, 0, func([]byte, int, int, bool) bool { return true })
		}
	})
}
