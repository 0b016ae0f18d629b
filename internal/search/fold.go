// Package search finds text however it was written: it holds the functions search_fold,
// search_query, similarity and levenshtein, and the FTS5 tokenizers multilingual,
// language and substring. It knows no database.
//
// Indexes hold their results, so they are frozen as version 1, and rest on no
// table that moves with the Go toolchain.
package search

import (
	_ "embed"
	"slices"
	"unicode/utf8"

	"github.com/collsqlite/collsqlite/internal/ucd"
)

// foldTable holds, for each character that folding changes, a marker byte and
// what the character becomes on its own, in NFC.
//
//go:embed data/fold.bin
var foldTable string

// The characters whose fate depends on their neighbours.
const (
	breve   = '\u0306' // stays in й
	solidus = '\u0338' // stays on a symbol: ≠ is not =

	// The vowel am is also typed as a ring and the vowel aa, with any tone mark between them.
	thaiAa        = '\u0E32'
	thaiAm        = '\u0E33'
	thaiRing      = '\u0E4D'
	thaiFirstTone = '\u0E48'
	thaiLastTone  = '\u0E4B'
	laoOffset     = 0x80 // Lao has each of them this much higher
)

// AppendFold appends the one spelling of all that a searcher takes for s, in NFC.
// Folding the result again changes nothing. An invalid byte becomes U+FFFD, as
// two that stayed could form a character once what stood between them is gone.
func AppendFold(dst []byte, s string) []byte {
	start, unsettled := len(dst), false
	for s != "" {
		if c := s[0]; c < utf8.RuneSelf {
			dst, s = append(dst, lowerASCII(c)), s[1:]
			continue
		}
		r, size := utf8.DecodeRuneInString(s)
		s = s[size:]
		if folded := ucd.LookupString(foldTable, r); folded == "" {
			unsettled = unsettled || leansBack(dst[start:], r)
			dst = utf8.AppendRune(dst, r)
		} else if folded = folded[1:]; folded != "" {
			r, _ = utf8.DecodeRuneInString(folded)
			unsettled = unsettled || leansBack(dst[start:], r)
			dst = append(dst, folded...)
		}
	}
	if unsettled {
		var buffer [64]rune
		dst = ucd.AppendComposed(dst[:start], settle(buffer[:0], dst[start:]))
	}
	return dst
}

func lowerASCII(c byte) byte {
	if c-'A' < 26 {
		c += 'a' - 'A'
	}
	return c
}

// leansBack reports whether r may change, or be changed by, the folded text before it.
func leansBack(before []byte, r rune) bool {
	_, combining := ucd.KindOf(r)
	return combining || completesAm(before, r)
}

// completesAm reports whether r is the vowel aa, and makes the vowel am of a ring at the end of before.
func completesAm(before []byte, r rune) bool {
	if r != thaiAa && r != thaiAa+laoOffset {
		return false
	}
	last, size := utf8.DecodeLastRune(before)
	second, _ := utf8.DecodeLastRune(before[:len(before)-size])
	return ringOfAm([]rune{second, last}, r) >= 0
}

// ringOfAm returns where before has the ring that makes the vowel am with r, or -1.
func ringOfAm(before []rune, r rune) int {
	offset, i := r-thaiAa, len(before)-1
	if offset != 0 && offset != laoOffset {
		return -1
	}
	if i >= 0 && thaiFirstTone <= before[i]-offset && before[i]-offset <= thaiLastTone {
		i--
	}
	if i >= 0 && before[i]-offset == thaiRing {
		return i
	}
	return -1
}

// settle takes text whose characters were folded one by one, applies the rules
// that look at neighbours, and returns it decomposed in the empty buffer.
func settle(buffer []rune, text []byte) []rune {
	runes := buffer
	for len(text) > 0 {
		r, size := utf8.DecodeRune(text)
		runes, text = ucd.AppendDecomposed(runes, r), text[size:]
	}
	out := runes[:0]
	var base rune // the last character that is no combining mark, until it has taken a breve or a solidus
	for _, r := range runes {
		if ucd.Of(r).Class() == 0 {
			base = r
		}
		switch ring := ringOfAm(out, r); {
		case ring >= 0:
			out = append(slices.Delete(out, ring, ring+1), r+thaiAm-thaiAa)
		case r != breve && r != solidus:
			out = append(out, r)
		case r == breve && base == 'и', r == solidus && isSymbol(base):
			out, base = append(out, r), 0
		}
	}
	return out
}

func isSymbol(r rune) bool {
	kind, _ := ucd.KindOf(r)
	return r > ' ' && kind == ucd.Other
}
