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

// A Table has a Letter for each character that has exactly one primary, and that
// no character before it can change. It has 0 for the others.
type Table [Size]Letter

// Of returns the table of a *collation.Collator, or nil if the collator must
// prepare its strings first. Package collation sets it, and so need not export it.
var Of func(collator any) *Table

// A Letter is what New returns.
type Letter uint32

const (
	rankShift         = 16
	restMask   Letter = 0xFF00
	unlike     Letter = 2
	contextual Letter = 1
)

// New returns a Letter. Rank, from 1, is the place of its primary. Two letters of
// the same rank and the same rest are equal, unless that is 0. A letter that
// can affect, or be affected by, a character after it needs lookahead.
func New(rank int, rest uint8, lookahead bool) Letter {
	l := Letter(rank)<<rankShift | Letter(rest)<<8
	if rest == 0 {
		l |= unlike
	}
	if lookahead {
		l |= contextual
	}
	return l
}

func (t *Table) twoBytes(lead, trail byte) Letter {
	if lead-0xC2 >= 0xE0-0xC2 || trail&0xC0 != 0x80 {
		return 0
	}
	return t[int(lead&0x1F)<<6|int(trail&0x3F)]
}

// at returns the letter at s[i:], which must not be empty.
func (t *Table) at(s string, i int) Letter {
	if s[i] < utf8.RuneSelf {
		return t[s[i]]
	}
	return t.twoBytes(s[i], s[min(i+1, len(s)-1)])
}

// Compare returns the order of a and b, if the table is enough to tell.
func (t *Table) Compare(a, b string) (order int, ok bool) {
	n, i := min(len(a), len(b)), 0
	var differences Letter
	for ; uint(i) < uint(n); i++ {
		if i+8 <= n { // eight bytes at a time: the end of a loop over bytes cannot be predicted
			difference := ucd.Word(a[i:]) ^ ucd.Word(b[i:])
			if difference == 0 {
				i += 7
				continue
			}
			i += bits.TrailingZeros64(difference) / 8
		} else if a[i] == b[i] {
			continue
		}
		p, q := a[i], b[i]
		var x, y Letter
		if p|q < utf8.RuneSelf {
			x, y = t[p], t[q]
		} else if lead := i - int(p>>7&^(p>>6)); lead >= 0 && lead+1 < n { // one back from a trailing byte
			x, y, i = t.twoBytes(a[lead], a[lead+1]), t.twoBytes(b[lead], b[lead+1]), lead+1
		}
		if x == 0 || y == 0 || (x|y)&contextual != 0 && (i+1 < len(a) && t.at(a, i+1) == 0 || i+1 < len(b) && t.at(b, i+1) == 0) {
			return 0, false
		}
		if d := int(x>>rankShift) - int(y>>rankShift); d != 0 {
			return d>>31 | 1, true
		}
		differences |= (x^y)&restMask | x&unlike
	}
	switch {
	case len(a) > n:
		x := t.at(a, n)
		return 1, x != 0 && x&contextual == 0
	case len(b) > n:
		y := t.at(b, n)
		return -1, y != 0 && y&contextual == 0
	}
	return 0, differences == 0
}
