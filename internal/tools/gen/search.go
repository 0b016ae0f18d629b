package main

import (
	"regexp"
	"strings"
	"unicode"

	"github.com/collsqlite/collsqlite/internal/ucd"
)

// The values of classes.bin; internal/search reads them.
const (
	alphanumeric = 1 << iota
	pictograph
)

// otherEmoji holds the emoji that Unicode counts as mathematical signs or as punctuation.
const otherEmoji = "↔⤴⤵◻◼◽◾〽"

// writeSearchClasses writes which characters similarity makes words of, and which the tokenizer language finds alone.
func writeSearchClasses() {
	write("internal/search/data/classes.bin", ucd.Pack(collect(func(r rune) (class uint32) {
		if unicode.In(r, unicode.L, unicode.Nl, unicode.Nd,
			unicode.Other_Alphabetic, unicode.Other_Lowercase, unicode.Other_Uppercase) {
			class |= alphanumeric
		}
		if isPictograph(r) {
			class |= pictograph
		}
		return class
	})))
}

// isPictograph takes in the code points that are kept for future emoji. It leaves out the signs that
// come before the arrows, such as ® and °, which are part of running text, and the replacement characters.
func isPictograph(r rune) bool {
	if 0x1F000 <= r && r <= 0x1FFFD && unicode.Is(unicode.Cn, r) {
		return true
	}
	return r >= '←' && r != '\uFFFC' && r != '\uFFFD' && unicode.Is(unicode.So, r) || strings.ContainsRune(otherEmoji, r)
}

// hanRule matches the simplified and the traditional side of a rule, without any context.
var hanRule = regexp.MustCompile(`(\p{Han}+) ?(?:\}[^→]*)?[↔→←] ?(\p{Han}+);`)

// writeHanVariants writes one character for each set that CLDR's transform turns into one another,
// in either direction and in any word. It is a simplified one, so that an index reads as Chinese.
func writeHanVariants(cldr string) {
	standsFor := map[rune]rune{}
	find := func(r rune) rune {
		for standsFor[r] != 0 {
			r = standsFor[r]
		}
		return r
	}
	for line := range strings.Lines(read(cldr, "transforms", "Simplified-Traditional.xml")) {
		line, _, _ = strings.Cut(line, "#")
		rule := hanRule.FindStringSubmatch(line)
		if rule == nil {
			continue
		}
		traditional := []rune(rule[2])
		for i, simplified := range []rune(rule[1]) {
			if from, to := find(traditional[i]), find(simplified); from != to {
				standsFor[from] = to
			}
		}
	}
	write("internal/search/data/han.bin", ucd.Pack(collect(func(r rune) uint32 {
		if standsFor[r] == 0 {
			return 0
		}
		return uint32(find(r))
	})))
}
