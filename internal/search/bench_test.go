package search

import (
	"math/rand/v2"
	"os"
	"strings"
	"testing"
)

// benchmarkIndex times building an index of 5,000 rows of 40 words, and reports its size.
func benchmarkIndex(b *testing.B, word func(*rand.Rand) string, tokenizers ...string) {
	for _, tokenizer := range tokenizers {
		b.Run(tokenizer, func(b *testing.B) {
			db, random := open(b, ":memory:"), rand.New(rand.NewPCG(1, 0))
			db.exec(`CREATE TABLE notes (body TEXT); CREATE VIRTUAL TABLE docs USING fts5(body, content = notes, tokenize = '` + tokenizer + `')`)
			for range 5000 {
				var row strings.Builder
				for range 40 {
					row.WriteString(word(random))
				}
				db.exec(`INSERT INTO notes VALUES (?)`, row.String())
			}
			for b.Loop() {
				db.exec(`INSERT INTO docs (docs) VALUES ('rebuild')`)
			}
			var size float64
			if err := db.QueryRow(`SELECT sum(length(block)) FROM docs_data`).Scan(&size); err != nil {
				b.Fatal(err)
			}
			b.ReportMetric(size/1000, "kB")
		})
	}
}

// skewed returns a number below n, and a low one as much more often as a text has its common words.
func skewed(random *rand.Rand, n int) int {
	return int(rand.NewZipf(random, 1.1, 3, uint64(n-1)).Uint64())
}

func BenchmarkIndexGerman(b *testing.B) {
	list, err := os.ReadFile("/usr/share/dict/ngerman")
	if err != nil {
		b.Skip("needs Debian's package wngerman")
	}
	words := strings.Fields(string(list))
	benchmarkIndex(b, func(random *rand.Rand) string {
		return words[skewed(random, len(words))*4999%len(words)] + " "
	}, "unicode61", TokenizerName, "language de")
}

func BenchmarkIndexChinese(b *testing.B) {
	benchmarkIndex(b, func(random *rand.Rand) string {
		if random.IntN(8) == 0 {
			return "，"
		}
		n := skewed(random, 30000)
		return string([]rune{rune('一' + n%3500), rune('一' + n*7919%3499)})
	}, "trigram", TokenizerName)
}
