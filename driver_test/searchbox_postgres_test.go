//go:build linux

package driver_test

import (
	"bufio"
	"compress/gzip"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// unicodePostgres starts a server whose letters are Unicode's, and returns a function that gives a query's values.
func unicodePostgres(t *testing.T) func(sql string) []string {
	postgres := startPostgres(t)
	query := func(sql string) []string {
		t.Helper()
		out, err := postgres(sql)
		if err != nil {
			t.Fatalf("%.200s: %v: %s", sql, err, out)
		}
		return strings.Split(out, " ")
	}
	query(`UPDATE pg_database SET datctype = 'C.UTF-8'; CREATE EXTENSION pg_trgm; CREATE EXTENSION fuzzystrmatch`)
	return query
}

func sqlString(s string) string { return "'" + strings.ReplaceAll(s, "'", "''") + "'" }

func TestNearMissesAsInPostgres(t *testing.T) {
	postgres, s := unicodePostgres(t), open(t, "")
	pieces := strings.Split("a|b|ab|B|e|é|É|e\u0301|ß|İ|ı|Σ|ς|я|Я|天|气|가|कि|क्|น้ำ|٣|7|²|Ⅳ|ª| | |-|'|_|🔥|Marseille|marseile", "|")
	random := rand.New(rand.NewPCG(1, 0))
	text := func() (s string) {
		for range random.IntN(9) {
			s += pieces[random.IntN(len(pieces))]
		}
		return s
	}
	var pairs []string
	for range 1200 {
		shared := text()
		pairs = append(pairs, "("+sqlString(text()+shared)+", "+sqlString(shared+text())+")")
	}
	pairs = append(pairs, "('', '')", "('', "+sqlString(strings.Repeat("a", 300))+")")
	query := `SELECT similarity(column1, column2), levenshtein(column1, column2) FROM (VALUES ` + strings.Join(pairs, ", ") + `) AS v`
	ours, theirs := strings.Split(s.get(query), " "), postgres(query)
	if len(ours) != len(pairs) || len(theirs) != len(pairs) {
		t.Fatalf("%d pairs give %d rows, and %d in PostgreSQL", len(pairs), len(ours), len(theirs))
	}
	asFloat4 := func(row string) string { // which is PostgreSQL's type for a similarity
		similarity, distance, _ := strings.Cut(row, "|")
		x, err := strconv.ParseFloat(similarity, 32)
		must(t, err)
		return fmt.Sprint(x, " ", distance)
	}
	for i, pair := range pairs {
		if asFloat4(ours[i]) != asFloat4(theirs[i]) {
			t.Errorf("%s gives %s, and %s in PostgreSQL", pair, ours[i], theirs[i])
		}
	}
}

// snowballWords returns a run of the words that Debian's snowball-data has for a language.
func snowballWords(t *testing.T, language string) (words []string) {
	found, _ := filepath.Glob("/usr/share/snowball/data/" + language + "/voc.txt*")
	if len(found) == 0 {
		t.Skip("Debian's snowball-data is not installed")
	}
	file, err := os.Open(found[0])
	must(t, err)
	defer file.Close() //nolint:errcheck // it is only read
	var list io.Reader = file
	if strings.HasSuffix(found[0], ".gz") {
		list, err = gzip.NewReader(file)
		must(t, err)
	}
	lines := bufio.NewScanner(list)
	for i := 0; lines.Scan() && len(words) < 600; i++ {
		if i >= 10_000 && !strings.ContainsAny(lines.Text(), " '-.0123456789") {
			words = append(words, lines.Text())
		}
	}
	must(t, lines.Err())
	return words
}

func TestWordsWithOneStemInPostgresFindEachOther(t *testing.T) {
	postgres := unicodePostgres(t)
	for locale, language := range map[string]string{
		"ar": "arabic", "da": "danish", "de": "german", "en": "english", "es": "spanish", "fi": "finnish",
		"fr": "french", "ga": "irish", "hu": "hungarian", "it": "italian", "nb": "norwegian", "nl": "dutch",
		"pt": "portuguese", "ro": "romanian", "ru": "russian", "sv": "swedish", "ta": "tamil", "tr": "turkish",
	} {
		words := snowballWords(t, language)
		list := sqlString(strings.Join(words, " "))
		// A stop word has no stem there, and stands for itself.
		stems := postgres(`SELECT coalesce((ts_lexize('` + language + `_stem', w))[1], w || '!')
			FROM unnest(string_to_array(` + list + `, ' ')) AS w`)
		s := open(t, "", `CREATE VIRTUAL TABLE f USING fts5 (w, tokenize = 'language `+locale+`');
			INSERT INTO f SELECT value FROM json_each('["' || replace(`+list+`, ' ', '","') || '"]')`)
		pairs := 0
		for i, word := range words {
			first := slices.Index(stems, stems[i])
			if first == i {
				continue
			}
			pairs++
			s.want(`SELECT w FROM f(?) WHERE rowid = ?`, word, `"`+words[first]+`"`, i+1)
		}
		if pairs < 10 {
			t.Errorf("%s has only %d pairs", language, pairs)
		}
	}
}
