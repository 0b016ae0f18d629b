package main

import (
	"maps"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/cases"
	"golang.org/x/text/language"
	"golang.org/x/text/unicode/norm"
)

// The values and bits of kinds.bin; internal/ucd reads them.
const (
	kindOther = iota
	kindSpace
	kindLetter
	kindUnspaced
	kindMark

	combines = 1 << 3
	modifier = 1 << 4
)

// unspacedCommon holds the letters that Han and kana share, and so belong to neither script.
const unspacedCommon = "ーｰ〆〱〲〳〴〵〼"

// writeKinds writes what the tokenizer and initcap need to find words.
func writeKinds(cldr string) {
	unspaced := unspacedScripts(cldr)
	writeUints("kinds", func(r rune) uint32 {
		k := kind(r, unspaced)
		if !norm.NFC.PropertiesString(string(r)).BoundaryBefore() {
			k |= combines
		}
		if unicode.In(r, unicode.M, unicode.Lm, unicode.Cf) && r != '\u200B' {
			k |= modifier
		}
		return k
	})
	title := cases.Title(language.Und, cases.NoLower)
	writeStrings("title", func(r rune) string { return unless(title.String(string(r)), string(unicode.ToUpper(r))) })
}

func kind(r rune, unspaced []*unicode.RangeTable) uint32 {
	switch {
	case unicode.Is(unicode.White_Space, r):
		return kindSpace
	case unicode.Is(unicode.M, r), r == '\u0E33', r == '\u0EB3': // UAX #29 takes the Thai and Lao vowel am for a mark
		return kindMark
	case unicode.In(r, unicode.P, unicode.S, unicode.Cc, unicode.Cf, unicode.Noncharacter_Code_Point):
		return kindOther
	case unicode.IsDigit(r):
		return kindLetter
	case 0x1F000 <= r && r <= 0x1FFFF && unicode.Is(unicode.Cn, r): // kept for emoji
		return kindOther
	case unicode.In(r, unspaced...), strings.ContainsRune(unspacedCommon, r), r>>16 == 2, r>>16 == 3: // two planes are kept for Han
		return kindUnspaced
	}
	return kindLetter
}

// unspacedScripts returns the scripts in which CLDR lets a line break between
// letters, and two more that are written without spaces.
func unspacedScripts(cldr string) []*unicode.RangeTable {
	const sampleField, breaksField = 2, 7
	scripts := []*unicode.RangeTable{unicode.Balinese, unicode.Javanese}
	for line := range strings.Lines(read(cldr, "properties", "scriptMetadata.txt")) {
		fields := strings.Split(line, "; ")
		if line[0] == '#' || len(fields) <= breaksField || fields[breaksField] != "YES" {
			continue
		}
		for _, name := range slices.Sorted(maps.Keys(unicode.Scripts)) {
			if unicode.Is(unicode.Scripts[name], hexRune(fields[sampleField])) {
				scripts = append(scripts, unicode.Scripts[name])
			}
		}
	}
	return scripts
}
