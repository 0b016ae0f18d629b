package main

import (
	"log"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/cases"
	"golang.org/x/text/language"
	"golang.org/x/text/unicode/norm"
	"golang.org/x/text/unicode/runenames"
	"golang.org/x/text/width"

	"github.com/collsqlite/collsqlite/internal/ucd"
)

// unicodeVersion is the version that CLDR 48's root order is made for.
const unicodeVersion = "17.0.0"

// The bits of props.bin above the combining class; internal/ucd reads them.
const (
	digitShift    = 8 // four bits: the digit's value plus one
	cased         = 1 << 12
	caseIgnorable = 1 << 13
	softDotted    = 1 << 14
	whiteSpace    = 1 << 15
	katakana      = 1 << 16
	widthVariant  = 1 << 17
	decomposes    = 1 << 18
)

// withinWords holds the punctuation that case ignores: Word_Break MidLetter, MidNumLet and Single_Quote.
const withinWords = "'.:\u00B7\u0387\u055F\u05F4\u2018\u2019\u2024\u2027\uFE13\uFE52\uFE55\uFF07\uFF0E\uFF1A"

// writeUCD freezes what package unicode and x/text know of each character.
func writeUCD() {
	for _, version := range []string{unicode.Version, norm.Version, cases.UnicodeVersion, width.UnicodeVersion} {
		if version != unicodeVersion {
			log.Fatalf("this toolchain has Unicode %s, not %s", version, unicodeVersion)
		}
	}
	writeUints("props", props)
	writeStrings("canonical", canonical)
	writeStrings("compat", func(r rune) string { return unless(norm.NFKD.String(string(r)), norm.NFD.String(string(r))) })
	writeComposites()

	// One-to-one mappings are differences, which repeat from block to block.
	writeUints("lower", func(r rune) uint32 { return uint32(unicode.ToLower(r) - r) })
	writeUints("upper", func(r rune) uint32 { return uint32(unicode.ToUpper(r) - r) })
	writeUints("fold", func(r rune) uint32 { return uint32(simpleFold(r) - r) })
	upper := cases.Upper(language.Und)
	writeStrings("fullupper", func(r rune) string { return unless(upper.String(string(r)), string(unicode.ToUpper(r))) })
	writeStrings("fullfold", func(r rune) string { return unless(fullFold(r), string(simpleFold(r))) })
	writeUints("baseletters", baseLetter)
}

func collect[V comparable](f func(rune) V) map[rune]V {
	var zero V
	values := map[rune]V{}
	for r := range rune(unicode.MaxRune + 1) {
		if !utf8.ValidRune(r) {
			continue
		}
		if v := f(r); v != zero {
			values[r] = v
		}
	}
	return values
}

func writeUints(name string, f func(rune) uint32) {
	write("internal/ucd/data/"+name+".bin", ucd.Pack(collect(f)))
}

func writeStrings(name string, f func(rune) string) {
	write("internal/ucd/data/"+name+".bin", ucd.PackStrings(collect(f)))
}

// unless returns s, or "" if it is the usual value.
func unless(s, usual string) string {
	if s == usual {
		return ""
	}
	return s
}

// canonical returns the decomposition of r, or "". Hangul's needs no table.
func canonical(r rune) string {
	if unicode.Is(unicode.Hangul, r) {
		return ""
	}
	return unless(norm.NFD.String(string(r)), string(r))
}

func props(r rune) uint32 {
	p := uint32(norm.NFD.PropertiesString(string(r)).CCC())
	if unicode.IsDigit(r) {
		zero := r
		for unicode.IsDigit(zero - 1) {
			zero--
		}
		p |= uint32((r-zero)%10+1) << digitShift
	}
	for _, bit := range []struct {
		mask uint32
		set  bool
	}{
		{cased, unicode.In(r, unicode.Ll, unicode.Lu, unicode.Lt, unicode.Other_Lowercase, unicode.Other_Uppercase)},
		{caseIgnorable, unicode.In(r, unicode.Mn, unicode.Me, unicode.Cf, unicode.Lm, unicode.Sk) || strings.ContainsRune(withinWords, r)},
		{softDotted, unicode.Is(unicode.Soft_Dotted, r)},
		{whiteSpace, unicode.Is(unicode.White_Space, r)},
		{katakana, unicode.Is(unicode.Katakana, r)},
		{widthVariant, width.LookupRune(r).Folded() != 0},
		{decomposes, canonical(r) != ""},
	} {
		if bit.set {
			p |= bit.mask
		}
	}
	return p
}

// writeComposites lists under each character what NFC composes it with, and into.
func writeComposites() {
	composedFrom := map[string]rune{}
	isComposite := func(r rune) bool { return canonical(r) != "" && norm.NFC.String(string(r)) == string(r) }
	for r := range collect(isComposite) {
		composedFrom[canonical(r)] = r
	}
	pairs := map[rune]string{}
	for r := range rune(unicode.MaxRune + 1) {
		if utf8.ValidRune(r) && isComposite(r) {
			parts := []rune(canonical(r))
			first, last := parts[0], len(parts)-1
			if last > 1 {
				first = composedFrom[string(parts[:last])]
			}
			if first == 0 {
				log.Fatalf("%U is not composed from left to right", r)
			}
			pairs[first] += string(parts[last]) + string(r)
		}
	}
	writeStrings("composites", func(r rune) string { return pairs[r] })
}

func fullFold(r rune) string {
	if unicode.Is(unicode.Cherokee, r) {
		return string(unicode.ToUpper(r)) // x/text swaps the cases of Cherokee
	}
	return cases.Fold().String(string(r))
}

func simpleFold(r rune) rune {
	full := fullFold(r)
	if folded, size := utf8.DecodeRuneInString(full); size == len(full) {
		return folded
	}
	if lower := unicode.ToLower(r); fullFold(lower) == full {
		return lower
	}
	return r
}

var letterName = regexp.MustCompile(`^LATIN (SMALL|CAPITAL) LETTER (?:DOTLESS ([A-Z])$|([A-Z]) (?:WITH |BAR$))`)

// baseLetter maps a Latin letter whose stroke, hook or tail no decomposition
// removes to the letter that its name begins with.
func baseLetter(r rune) uint32 {
	m := letterName.FindStringSubmatch(runenames.Name(r))
	if m == nil || !norm.NFKD.IsNormalString(string(r)) {
		return 0
	}
	letter := m[2] + m[3]
	if m[1] == "SMALL" {
		letter = strings.ToLower(letter)
	}
	return uint32(letter[0])
}
