package main

import (
	"compress/gzip"
	"io"
	"log"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/encoding/japanese"
)

// A text is a list of words, and the locale to order them in.
type text struct {
	name, locale string
	words        func(n int) []string
}

var texts = []text{
	{"German", "de", german},
	{"Ukrainian", "uk", ukrainian},
	{"Chinese", "zh", chinese},
	{"Japanese", "ja", func(n int) []string {
		var all string
		for _, file := range must(filepath.Glob("/usr/share/mecab/dic/ipadic/*.csv")) {
			all += must(japanese.EUCJP.NewDecoder().String(readFile(file)))
		}
		return firstFields(n, ",", all)
	}},
	{"Vietnamese", "vi", namePairs("vi")},
	{"Greek", "el", namePairs("el")},
	{"Arabic", "ar", namePairs("ar")},
	{"Hindi", "hi", namePairs("hi")},
	{"Thai", "th", namePairs("th")},
	{"Korean", "ko", namePairs("ko")},
	{"Czech", "cs", namePairs("cs")},
	{"Shared first word", "de", phrases},
	{"Long prefix", "de", func(n int) []string {
		words := german(n)
		for i := range words {
			words[i] = "Bücher/Nachschlagewerke/Stichwörter/" + words[i]
		}
		return words
	}},
	{"Case-blind ties", "de-u-ks-level2", ties},
}

func readFile(path string) string { return string(must(os.ReadFile(path))) }

func german(n int) []string    { return firstFields(n, " ", readFile("/usr/share/dict/ngerman")) }
func ukrainian(n int) []string { return firstFields(n, " ", readFile("/usr/share/dict/ukrainian")) }

func chinese(n int) []string {
	return firstFields(n, " ", readFile("/usr/lib/python3/dist-packages/jieba/dict.txt"))
}

func ascii(n int) []string {
	words := german(n)
	replacer := strings.NewReplacer("ä", "ae", "ö", "oe", "ü", "ue", "ß", "ss")
	for i, w := range words {
		words[i] = strings.Map(func(r rune) rune { return min(r, 'z') }, replacer.Replace(w))
	}
	return words
}

// firstFields returns n of the different words that the lines start with, shuffled.
// If there are fewer, it makes more from pairs of them.
func firstFields(n int, separator, lines string) []string {
	var words []string
	for line := range strings.Lines(lines) {
		word, _, _ := strings.Cut(strings.TrimSpace(line), separator)
		words = append(words, word)
	}
	slices.Sort(words)
	words = slices.Compact(words)
	random := rand.New(rand.NewPCG(1, 0))
	for have := len(words); len(words) < n; {
		words = append(words, words[random.IntN(have)]+" "+words[random.IntN(have)])
	}
	random.Shuffle(len(words), func(i, j int) { words[i], words[j] = words[j], words[i] })
	return words[:n]
}

// namePairs makes pairs of a locale's real names. They are in the folder that
// ICU_ORDER_DIR names, gzipped, one to a line after a mark of one byte.
func namePairs(locale string) func(n int) []string {
	return func(n int) []string {
		dir := os.Getenv("ICU_ORDER_DIR")
		if dir == "" {
			log.Fatalf("set ICU_ORDER_DIR to the folder that holds %s.txt.gz, or pick other texts with -only", locale)
		}
		file := strings.NewReader(readFile(filepath.Join(dir, locale+".txt.gz")))
		var names []string
		for line := range strings.Lines(string(must(io.ReadAll(must(gzip.NewReader(file)))))) {
			names = append(names, strings.TrimSpace(line[1:]))
		}
		return pairs(n, names, names)
	}
}

// phrases start with one of twenty words, as the names of streets and firms do.
func phrases(n int) []string {
	words := german(max(n, 20))
	return pairs(n, words[:20], words)
}

func pairs(n int, first, second []string) []string {
	random, words := rand.New(rand.NewPCG(1, 0)), make([]string, n)
	for i := range words {
		words[i] = first[random.IntN(len(first))] + " " + second[random.IntN(len(second))]
	}
	return words
}

// ties has each word about a hundred times, with random letters in upper case.
func ties(n int) []string {
	random, few := rand.New(rand.NewPCG(1, 0)), german(n/100+1)
	words := make([]string, n)
	for i := range words {
		words[i] = strings.Map(func(r rune) rune {
			if random.IntN(3) == 0 {
				return unicode.ToUpper(r)
			}
			return r
		}, few[random.IntN(len(few))])
	}
	return words
}
