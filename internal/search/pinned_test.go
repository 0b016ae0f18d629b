package search

import (
	"crypto/sha256"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"testing"
)

// inflected holds words of each language that has stems. The fingerprints rest on this list.
const inflected = `الكتاب والمدرسين يكتبون مكتباتهم hestenes kærlighedens løbende Häusern Mueller Freundlichkeiten
	geübt Straßen running happiness generously skies dying universities canciones nacionalización comiéndolo
	kirjoissamme taloihinkaan mangées continuellement ambiguïté l’église bhfuil mbróga scríbhneoireacht házaimban
	könyvekért abbandonarlo città lichamelijke mogelijkheden bøkenes hemmelighetene informações falávamos cărților
	lucrează книгами Читающая зелёный klockorna möjligheternas மரங்களில் படித்தான் KİTAPLARIMIZDAN IŞIKLAR evlerinde
	O’Dwyer Wi-Fi S.T.A.R. R&D AC/DC col·lecció 3.14 John's 국립 중앙도서관 Slack에 🔥👍🏽🇩🇪🇫🇷 25℃`

// pinnedTexts returns texts that have every character below a limit, and the ways in which they meet.
func pinnedTexts(limit rune) []string {
	var all strings.Builder
	for r := range limit {
		all.WriteString("a" + string(r) + "天" + string(r) + " ")
	}
	return append(randomTexts(5000), inflected, all.String())
}

func writeTokens(w io.Writer, tokenize Tokenizer, text string, flags int) {
	var line []byte
	tokenize(text, flags, func(token []byte, start, end int, colocated bool) bool {
		line = append(append(line[:0], token...), 0xFF, byte(start), byte(end))
		if colocated {
			line = append(line, 0xFE)
		}
		_, _ = w.Write(line)
		return true
	})
}

// TestSearchBoxIsPinned fails when a result changes. Indexes hold these results, so that needs a new version.
func TestSearchBoxIsPinned(t *testing.T) {
	texts := pinnedTexts(0x32000) // up to the last Han
	language := func(subtag string) Tokenizer {
		tokenize, err := NewLanguage(subtag)
		if err != nil {
			t.Fatal(err)
		}
		return tokenize
	}
	tokens := func(tokenize Tokenizer) func(io.Writer) {
		return func(w io.Writer) {
			for _, text := range texts {
				writeTokens(w, tokenize, text, 0)
			}
			writeTokens(w, tokenize, inflected, queryFlag)
			writeTokens(w, tokenize, inflected, queryFlag|prefixFlag)
		}
	}
	for _, c := range []struct {
		name, version1 string
		write          func(io.Writer)
	}{
		{"substring", "a76b96c271a8e190", tokens(Substring)},
		{"language und", "776bf24f60c3bae9", tokens(language("und"))},
		{"language zh", "b18e3524584c92e4", tokens(language("zh"))},
		{"the stems", "c6faf59195f0a314", func(w io.Writer) {
			// Each beginning of a word is stemmed too, so these meet far more endings than the list has.
			for _, subtag := range append(slices.Sorted(maps.Keys(stemmers)), "yue") {
				tokenize := language(subtag)
				writeTokens(w, tokenize, "臺灣", 0)
				for word := range strings.FieldsSeq(inflected) {
					for end := range word + " " {
						writeTokens(w, tokenize, word[:end], 0)
					}
				}
			}
		}},
		{"search_query", "6c2687e32783213d", func(w io.Writer) {
			for _, text := range texts {
				for part := range slices.Chunk([]byte(text), MaxQuery+100) {
					_, _ = w.Write(AppendQuery(nil, string(part)))
				}
			}
		}},
		{"similarity and levenshtein", "98bda4f04e6d0014", func(w io.Writer) {
			for i, text := range texts[1:] {
				distance, err := Levenshtein(texts[i], text)
				_, _ = fmt.Fprintln(w, Similarity(texts[i], text), distance, err != nil)
			}
			_, _ = fmt.Fprint(w, trigrams(nil, texts[len(texts)-1]))
		}},
	} {
		hash := sha256.New()
		c.write(hash)
		if got := fmt.Sprintf("%.8x", hash.Sum(nil)); got != c.version1 {
			t.Errorf("%s has changed: its fingerprint is %s, not %s", c.name, got, c.version1)
		}
	}
}
