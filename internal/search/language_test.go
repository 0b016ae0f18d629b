package search

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime/debug"
	"slices"
	"strings"
	"sync"
	"testing"
)

func TestLanguageFinds(t *testing.T) {
	// Each case is a language, a text with what is to be marked in brackets, and what is typed.
	for _, c := range [][]string{
		{"ru", "Читаю новые [книги]", "книга", "книгами", "кни", "КНИГИ"},
		{"ar", "قرأت [الكتاب]", "كتاب", "الكتاب", "بالكتاب"},
		{"en", "she was [running]", "run", "runs", "runn", "runni", "RUNNING"},
		{"en", "[happy] days", "happiness", "happy", "hap"},
		{"es", "la [nacionalización]", "nacionalizacion", "nacionalizaciones", "nacionalizaci"},
		{"fr", "pommes [mangées]", "manger", "mangee", "mangees"},
		{"tr", "[KİTAPLARIMIZ]", "kitap", "kitaplarimiz", "kitaplar"},
		{"de", "in [Düsseldorf]", "duesseldorf", "dusseldorf", "düsseldorf", "duess"},
		{"de", "Herr [Mueller]", "müller", "muller", "mül"},
		{"de", "alte [Häuser]", "haus", "haeuser", "hauses"},
		{"de", "[Köln]", "koeln", "Ko\u0308ln"},
		{"de", "die [neuen]", "neu", "neue", "neues"},
		{"zh", "臺灣[圖書館]", "图书馆", "圖書館", "图書馆"},
		{"zh", "[台湾]图书馆", "臺灣"},
		{"und", "국립중앙[도서관]", "도서관"},
		{"und", "국립[중앙]도서관", "중앙", "\u110C\u116E\u11BC\u110B\u1161\u11BC"},
		{"en", "[Slack]에 자료를 올렸다", "slack"},
		{"ko", "Slack에 [자료]를 올렸다", "자료"},
		{"ko", "Slack에 자료[를 올]렸다", `"를 올"`},
		{"de", "[🔥] [Steuer] abgeben", "🔥 steuer", "steuer 🔥"},
		{"und", "ok[👍🏽]!", "👍", "👍🏿"},
		{"und", "🇫🇷[🇩🇪] [❤️]", "🇩🇪 ❤"},
		{"und", "Maeve [O]’[Dwyer]", "odwyer", "odw"},
		{"und", "Maeve [O’Dwyer]", "o'dwyer"},
		{"und", "Maeve O’[Dwyer]", "dwyer"},
		{"en", "free [Wi]-[Fi]", "wifi"},
		{"und", "[S].[T].[A].[R]. Labs", "star"},
		{"en", "[S.T.A.R]. Labs", "s.t.a.r."},
		{"en", "two [e]-[mails]", "email"},
		{"fr", "[Saint Étienne]", "saint-etienne"},
		{"en", "a Wi-[Fi router]", `"wifi router"`},
		{"en", "25 [℃]", "c", "℃"},
	} {
		text := strings.NewReplacer("[", "", "]", "").Replace(c[1])
		db := withTokenizer(t, "language "+c[0], text)
		for _, typed := range c[2:] {
			db.want(c[1], highlighted, queryFor(typed))
		}
	}
}

func TestLanguageDoesNotFind(t *testing.T) {
	for _, c := range [][3]string{
		{"en", "catalog", "cats"},
		{"en", "car", "carpet"},
		{"de", "Steuer bezahlt", "🔥 steuer"},
		{"nl", "Düsseldorf", "duesseldorf"},
		{"ja", "圖書館", "图书馆"},
		{"pl", "books", "booked"},
		{"ko", "아버지가 방에", "가방"},
		{"zh", "今天。气温", "天气"},
		{"und", "🇸🇩🇪🇸", "🇩🇪"},
		{"und", "3.14", "314"},
		{"und", "wi fi", "wifi"},
	} {
		withTokenizer(t, "language "+c[0], c[1]).want("", highlighted, queryFor(c[2]))
	}
}

func TestOtherFormsNeedNoPrefix(t *testing.T) {
	db := withTokenizer(t, "language de", "Häuser", "Hausboot", "Tür2")
	db.want("[Häuser]", highlighted, "haus")
	db.want("[Tür2]", highlighted, "tuer2")
}

// snowballNames holds the folders of Debian's snowball-data, by language.
var snowballNames = map[string]string{
	"ar": "arabic", "da": "danish", "de": "german", "en": "english", "es": "spanish", "fi": "finnish", "fr": "french",
	"ga": "irish", "hu": "hungarian", "it": "italian", "nb": "norwegian", "nl": "dutch", "nn": "norwegian",
	"no": "norwegian", "pt": "portuguese", "ro": "romanian", "ru": "russian", "sv": "swedish", "ta": "tamil",
	"tr": "turkish",
}

// snowballList returns the lines of a list, or of its first 50,000: the Arabic one has millions.
func snowballList(t *testing.T, subtag, list string) []string {
	t.Helper()
	found, _ := filepath.Glob("/usr/share/snowball/data/" + snowballNames[subtag] + "/" + list + ".txt*")
	if len(found) == 0 {
		t.Skip("Debian's snowball-data is not installed")
	}
	data, err := os.ReadFile(found[0])
	if err == nil && strings.HasSuffix(found[0], ".gz") {
		var unzipped io.Reader
		if unzipped, err = gzip.NewReader(bytes.NewReader(data)); err == nil {
			data, err = io.ReadAll(io.LimitReader(unzipped, 4<<20))
		}
	}
	if err != nil {
		t.Fatal(err)
	}
	lines := strings.Split(string(data), "\n")
	return lines[:min(len(lines)-1, 50_000)]
}

// synonymsOf returns the tokens of a text that has one position, and false for any other.
func synonymsOf(tokenize Tokenizer, text string, flags int) (tokens []string, single bool) {
	positions := 0
	tokenize(text, flags, func(token []byte, start, end int, colocated bool) bool {
		if !colocated {
			positions++
		}
		tokens, single = append(tokens, string(token)), start == 0 && end == len(text)
		return true
	})
	return tokens, single && positions == 1
}

func TestStemsAreSnowballs(t *testing.T) {
	// The lists are of a later Snowball, which changed how it takes these letters.
	changedSince := map[string]string{"fr": "ëï", "fi": "éíñ"}
	for subtag := range stemmers {
		words, stems := snowballList(t, subtag, "voc"), snowballList(t, subtag, "output")
		tokenize, _ := NewLanguage(subtag)
		checked := 0
		for i, word := range words {
			tokens, single := synonymsOf(tokenize, word, 0)
			if !single || strings.ContainsFunc(fold(word), isNoLetter) || fold(stems[i]) == "" ||
				strings.ContainsAny(word, changedSince[subtag]) {
				continue
			}
			checked++
			if want := string(languageOf(subtag).spell([]byte(fold(stems[i])))) + "#"; !slices.Contains(tokens, want) {
				t.Fatalf("%s: %s gives %q, which lacks %s", subtag, word, tokens, want)
			}
		}
		if checked < 20_000 {
			t.Errorf("%s: only %d words were checked", subtag, checked)
		}
	}
}

// A document leaves a word's own token out where it can, which must never lose a beginning of the word.
func TestEachBeginningOfAWordFindsIt(t *testing.T) {
	for subtag := range stemmers {
		tokenize, _ := NewLanguage(subtag)
		words := snowballList(t, subtag, "voc")
		for i := 0; i < len(words); i += 40 {
			stored, single := synonymsOf(tokenize, words[i], 0)
			if !single {
				continue
			}
			for _, spelling := range []string{words[i] + " ", fold(words[i]) + " "} {
				for end := range spelling {
					asked, _ := synonymsOf(tokenize, spelling[:end], queryFlag|prefixFlag)
					found := slices.ContainsFunc(stored, func(token string) bool {
						return slices.ContainsFunc(asked, func(p string) bool { return strings.HasPrefix(token, p) })
					})
					if !found && strings.HasPrefix(fold(spelling), fold(spelling[:end])) && len(asked) > 0 {
						t.Errorf("%s: %s asks for %q, but %s has %q", subtag, spelling[:end], asked, words[i], stored)
					}
				}
			}
		}
	}
}

func TestLanguageFindsWhatMultilingualDoes(t *testing.T) {
	rows := slices.DeleteFunc(randomTexts(600), func(s string) bool { return strings.Contains(s, "\x00") })
	db := withTokenizer(t, "language de", rows...)
	db.exec(`CREATE VIRTUAL TABLE plain USING fts5(body, tokenize = multilingual_v1);
		INSERT INTO plain SELECT * FROM docs`)
	for _, row := range rows {
		if strings.ContainsFunc(fold(row), isHangul) { // there it tells a space from none, and so differs
			continue
		}
		db.want("", `SELECT body FROM plain(?1) EXCEPT SELECT body FROM docs(?1)`, quoted(row))
	}
}

func TestConcurrentStemming(t *testing.T) {
	tokenize, _ := NewLanguage("en")
	var group sync.WaitGroup
	for word, want := range map[string]string{"cats": "[cat#]", "happiness": "[happi# happiness]", "dog": "[dog#]"} {
		group.Go(func() {
			for range 1000 {
				if got, _ := synonymsOf(tokenize, word, 0); fmt.Sprint(got) != want {
					t.Errorf("%s gives %s, want %s", word, got, want)
					return
				}
			}
		})
	}
	group.Wait()
}

func TestOtherStemmersAreRefused(t *testing.T) {
	pinned := debug.Module{Path: stemmerModule, Version: stemmerVersion}
	for _, c := range []struct {
		module debug.Module
		want   string
	}{
		{pinned, "<nil>"},
		{debug.Module{Path: stemmerModule, Version: "v0.10.0", Replace: &pinned}, "<nil>"},
		{debug.Module{Path: stemmerModule, Version: "v0.10.0"}, "snowballstem v0.10.0; add to go.mod: replace"},
		{debug.Module{Path: stemmerModule, Version: stemmerVersion, Replace: &debug.Module{Path: "../own"}}, "../own"},
	} {
		if got := fmt.Sprint(checkStemmerVersion([]*debug.Module{&c.module})); !strings.Contains(got, c.want) {
			t.Errorf("%v gives %s, want %s", c.module, got, c.want)
		}
	}
	if mod, err := os.ReadFile("../../go.mod"); !bytes.Contains(mod, []byte(stemmerModule+" "+stemmerVersion+"\n")) {
		t.Errorf("go.mod has another version than %s: %v", stemmerVersion, err)
	}
}
