// Package letters decides most comparisons of Latin, Greek, Cyrillic, Hebrew and
// Arabic text from one flat table. It is the first step of a collator's Compare,
// and stands apart so that SQLite's sorter can take that step without a detour.
package letters

import (
	"math/bits"
	"unicode/utf8"

	"github.com/collsqlite/collsqlite/internal/ucd"
)

// Size is the number of code points that UTF-8 writes in one or two bytes.
const Size = 0x800

// A Table is what a sorter needs of a collator.
type Table struct {
	// Letters has a Letter for each character that has exactly one primary, and that
	// no character before it can change. It has 0 for the others.
	Letters [Size]Letter
	// Abbreviate returns the Key of a string.
	Abbreviate func(s string) Key
	// Skip returns how many bytes Abbreviate can do without, of strings that all start with common.
	Skip func(common string) int
}

// A Shortcut is the part of a collator that the driver uses directly. A collator
// embeds it under an unexported name, and so need not export it.
type Shortcut struct {
	table  *Table
	rest   func(a, b string) int
	bounds boundsFunc
}

type boundsFunc = func(prefix string, anyCase bool) (low, high string, ok bool)

// NewShortcut returns the shortcut of a collator whose Compare is table's and then
// rest. The table has no letters if the collator must prepare its strings first.
func NewShortcut(table *Table, rest func(a, b string) int, bounds boundsFunc) Shortcut {
	return Shortcut{table, rest, bounds}
}

func (s *Shortcut) parts() *Shortcut { return s }

// Of returns the table of a *collation.Collator, and the rest of its Compare.
func Of(collator interface{ parts() *Shortcut }) (*Table, func(a, b string) int) {
	return collator.parts().table, collator.parts().rest
}

// PrefixRange returns bounds in the order of a *collation.Collator: low <= s < high
// for every s that starts with prefix, in the sense of HasPrefix or of a literal at
// the start of a pattern. That holds for the matches of the same locale and options
// at any strength, case level and tie rule, and with anyCase for like.NoCase too.
//
// The bounds are valid UTF-8 without NUL, U+FFFE or U+FFFF, so they survive
// SQLite's conversion to UTF-16. If the prefix rules out nothing, ok is false.
func PrefixRange(collator interface{ parts() *Shortcut }, prefix string, anyCase bool) (low, high string, ok bool) {
	return collator.parts().bounds(prefix, anyCase)
}

// A Letter is what New returns.
type Letter uint32

const (
	rankShift         = 16
	contextual Letter = 1
	// caseBit is set in an ASCII letter if that bit of its byte changes no primary.
	caseBit Letter = 'a' ^ 'A'
)

// New returns a Letter. Rank, from 1, is the place of its primary. A letter that
// can affect, or be affected by, a character after it needs lookahead.
func New(rank int, lookahead bool) Letter {
	l := Letter(rank) << rankShift
	if lookahead {
		l |= contextual
	}
	return l
}

// PairCases lets Compare pass over a first letter that differs only in case.
// It is called once, when the table is full.
func (t *Table) PairCases() {
	for c := 'a'; c <= 'z'; c++ {
		lower, upper := &t.Letters[c], &t.Letters[c^rune(caseBit)]
		if *lower == *upper && *lower != 0 && *lower&contextual == 0 {
			*lower, *upper = *lower|caseBit, *upper|caseBit
		}
	}
}

func (t *Table) twoBytes(lead, trail byte) Letter {
	if lead-0xC2 >= 0xE0-0xC2 || trail&0xC0 != 0x80 {
		return 0
	}
	return t.Letters[int(lead&0x1F)<<6|int(trail&0x3F)]
}

// endsBefore reports whether nothing at s[i:] can change the letter before it.
func (t *Table) endsBefore(s string, i int) bool {
	switch {
	case i >= len(s):
		return true
	case s[i] < utf8.RuneSelf:
		return t.Letters[s[i]] != 0
	}
	return i+1 < len(s) && t.twoBytes(s[i], s[i+1]) != 0
}

// Compare returns a number with the sign of the order of a and b, if their first
// difference is between two letters with different primaries. Otherwise it returns 0.
//
// A sort cannot predict the answer, and waits for it. So this has no loop over
// bytes, and as few steps as it can between loading the text and returning.
// Calling ucd.Mismatch instead makes a whole sort about a sixth slower.
func (t *Table) Compare(a, b string) int {
	n := min(len(a), len(b))
	if n == 0 || a[0] >= 0xE0 { // a script that the table lacks
		return 0
	}
	var difference uint64 // of the first eight bytes, or of as many as both have
	switch {
	case n >= 8:
		difference = ucd.Word(a) ^ ucd.Word(b)
	case n >= 4:
		difference = uint64(ucd.Word32(a)^ucd.Word32(b)) | uint64(ucd.Word32(a[n-4:])^ucd.Word32(b[n-4:]))<<(8*(n-4)&31)
	default:
		difference = uint64(a[0]^b[0]) | uint64(a[n/2]^b[n/2])<<(8*(n/2)&31) | uint64(a[n-1]^b[n-1])<<(8*(n-1)&31)
	}
	i := 0
	difference &^= uint64(t.Letters[a[0]] & caseBit)
	for difference == 0 {
		if i+8 >= n {
			return 0
		}
		i = min(i+8, n-8) // The last word overlaps the one before.
		difference = ucd.Word(a[i:]) ^ ucd.Word(b[i:])
	}
	i += bits.TrailingZeros64(difference) / 8

	var x, y Letter
	j := i // i and j end at the last bytes of x and y
	switch p, q := a[i], b[i]; {
	case p|q < utf8.RuneSelf:
		x, y = t.Letters[p], t.Letters[q]
	case p&q >= utf8.RuneSelf:
		if i += int(p >> 6 & 1); i == 0 || i >= n { // from a leading byte to its trailing one
			return 0
		}
		x, y, j = t.twoBytes(a[i-1], a[i]), t.twoBytes(b[i-1], b[i]), i
	case p < utf8.RuneSelf && j+1 < len(b):
		x, y, j = t.Letters[p], t.twoBytes(q, b[j+1]), j+1
	case q < utf8.RuneSelf && i+1 < len(a):
		x, y, i = t.twoBytes(p, a[i+1]), t.Letters[q], i+1
	}
	if x == 0 || y == 0 || (x|y)&contextual != 0 && (!t.endsBefore(a, i+1) || !t.endsBefore(b, j+1)) {
		return 0
	}
	return int(x>>rankShift) - int(y>>rankShift)
}
