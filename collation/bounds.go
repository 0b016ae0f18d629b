package collation

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"sync"
	"unicode/utf8"

	"github.com/collsqlite/collsqlite/internal/ucd"
)

// SQLite seeks in an index by text, not by keys. This file writes a hull as two
// strings, which differ from all text in the hull at the first level.

const (
	// maxBound is the most primaries in a bound.
	maxBound = 256
	// separator weighs nothing, and keeps its neighbours from forming a contraction.
	separator = "\u034F"
	// top sorts after every assigned character but U+FFFD and U+FFFF.
	top = "\U0010FFFF"
)

// prefixRange is letters.PrefixRange.
func (c *Collator) prefixRange(prefix string, anyCase bool) (low, high string, ok bool) {
	w := getWorkspace()
	defer w.release()
	h := c.prefixHull(prefix, anyCase, w)
	high = c.bound(h.high, +1, w)
	return c.bound(h.low, -1, w), high, high != ""
}

// bound returns text just before (side -1) or just after (+1) all text that starts
// with the primaries, or "". Rules can give any character any weight, so it weighs
// what it has written, and tries again with fewer primaries if that is wrong.
func (c *Collator) bound(primaries []uint32, side int, w *workspace) string {
	for n := min(len(primaries), maxBound); n > 0; n-- {
		text := c.spell(primaries[:n], side)
		if c.trim {
			text = ucd.TrimRight(text)
		}
		got := c.appendPrimaries(w.weights[0][:0], text, w)
		if w.weights[0] = got; slices.Compare(got[:min(n, len(got))], primaries[:n]) == side {
			return text
		}
	}
	return ""
}

// spell writes the primaries up to the last, or to one that no text has, and then that one's neighbour.
func (c *Collator) spell(primaries []uint32, side int) string {
	text := make([]byte, 0, 3*len(primaries)+len(top))
	var last entry
	write := func(s string) {
		if first, _ := c.entry(s); last.joins(first) {
			text = append(text, separator...)
		}
		last, _ = c.lastEntry(s)
		text = append(text, s...)
	}
	for len(primaries) > 1 {
		s, n := c.spellFirst(primaries[:len(primaries)-1])
		if s == "" {
			break
		}
		write(s)
		primaries = primaries[n:]
	}
	if s := c.neighbour(primaries[0], side); s != "" {
		if write(s); side < 0 {
			write(top)
		}
	}
	return string(text)
}

// spellFirst returns text that has the first n of the primaries, or "".
func (c *Collator) spellFirst(primaries []uint32) (s string, n int) {
	p := primaries[0]
	if c.isNumber(p) {
		count := int(p % gapSize)
		for n = 1; len(s) < count && n < len(primaries); n++ {
			s += fmt.Sprintf("%0*d", min(4, count-len(s)), primaries[n]%gapSize)
		}
		if len(s) != count {
			return "", 0
		}
		return s, n
	}
	if i, found := c.searchSpellings(p); found {
		return c.spellings()[i].text, 1
	}
	if r := c.rootCharacter(p); r != 0 {
		return string(r), 1
	}
	return "", 0
}

// neighbour returns text whose one primary is the nearest to p on a side, or "".
func (c *Collator) neighbour(p uint32, side int) string {
	i, found := c.searchSpellings(p)
	if found || side < 0 {
		i += side
	}
	var tailored spelling
	if list := c.spellings(); 0 <= i && i < len(list) {
		tailored = list[i]
	}
	if r := c.rootCharacter(p + uint32(side)); r != 0 { // between unassigned code points
		return string(r)
	}
	for rank := int(p >> gapBits); 0 < rank && rank < len(rootCharacters()); rank += side {
		q := uint32(rank) << gapBits
		if tailored.text != "" && cmp.Compare(q, tailored.primary) == side {
			break
		}
		if r := c.rootCharacter(q); r != 0 && cmp.Compare(q, p) == side {
			return string(r)
		}
	}
	return tailored.text
}

// rootCharacter returns a character that the root order gives the one primary p,
// which rules and options have left to it, or 0.
func (c *Collator) rootCharacter(p uint32) rune {
	var r rune
	if rank := c.rootRank(p >> gapBits); unassigned <= p && p <= unassigned+utf8.MaxRune {
		r = rune(p - unassigned)
	} else if p%gapSize == 0 && int(rank) < len(rootCharacters()) {
		r = rootCharacters()[rank]
	}
	if !portable(r) {
		return 0
	}
	if e := c.block(r).characters[r%blockSize].entry; e&single == 0 || e.first() != p {
		return 0
	}
	return r
}

// portable reports whether SQLite keeps r as it is in text of any encoding.
func portable(r rune) bool { return r != 0 && r != 0xFFFE && r != 0xFFFF && utf8.ValidRune(r) }

// rootCharacters has, by rank, the first character whose one root element has that primary.
var rootCharacters = sync.OnceValue(func() []rune {
	const lastHanPlane = 0x3FFFF
	characters := make([]rune, trailingRank+2)
	var elements []element
	for r := rune(lastHanPlane); r > 0; r-- {
		elements = appendRoot(elements[:0], r)
		if len(elements) != 1 {
			continue
		}
		if p := elements[0].w[primary]; p%gapSize == 0 && int(p>>gapBits) < len(characters) {
			characters[p>>gapBits] = r
		}
	}
	return characters
})

// A spelling is a tailored character or a contraction that has one primary.
type spelling struct {
	primary uint32
	text    string
}

func (c *Collator) searchSpellings(p uint32) (int, bool) {
	byPrimary := func(s spelling, p uint32) int { return cmp.Compare(s.primary, p) }
	return slices.BinarySearchFunc(c.spellings(), p, byPrimary)
}

// findSpellings returns one spelling for each primary that has any, in order.
func (c *Collator) findSpellings() []spelling {
	var list []spelling
	var scratch []element
	add := func(before, text []rune, elements []element) {
		scratch = append(scratch[:0], elements...)
		c.applyOptions(scratch)
		e := c.describe(scratch)
		unportable := func(r rune) bool { return !portable(r) }
		if e&single != 0 && len(before) == 0 && !slices.ContainsFunc(text, unportable) {
			list = append(list, spelling{e.first(), string(text)})
		}
	}
	c.table.eachMapping(add)
	for number, block := range c.table.singles {
		for i, value := range block {
			if value.end != 0 {
				add(nil, []rune{number<<blockBits + rune(i)}, c.table.at(value))
			}
		}
	}
	slices.SortFunc(list, func(a, b spelling) int {
		return cmp.Or(cmp.Compare(a.primary, b.primary), len(a.text)-len(b.text), strings.Compare(a.text, b.text))
	})
	return slices.Clone(slices.CompactFunc(list, func(a, b spelling) bool { return a.primary == b.primary }))
}
