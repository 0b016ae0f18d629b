package collation

import (
	"cmp"
	"math/bits"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/collsqlite/collsqlite/internal/ucd"
)

// Compare returns -1 if a sorts before b, +1 if after, and 0 if they are equal.
// It takes no lock, and allocates only on first meeting a block of characters or
// a contraction, or a longer string than its pooled buffers hold.
func (c *Collator) Compare(a, b string) int {
	if c.trim {
		return c.compareCharacters(ucd.TrimRight(a), ucd.TrimRight(b))
	}
	if order := c.letters.Compare(a, b); order != 0 {
		return order>>31 | 1
	}
	return c.compareCharacters(a, b)
}

// compareCharacters decides most pairs by the first characters that differ, and walks on from there for the rest.
func (c *Collator) compareCharacters(a, b string) int {
	start := ucd.RuneStart(a, b, ucd.Mismatch(a, b))
	// ASCII letters that the table has left open nearly always differ in case only.
	if start == len(a) || start == len(b) || a[start]|b[start] < utf8.RuneSelf {
		return c.walk(a, b, start)
	}
	x, xPrimaries, _ := c.character(a[start:])
	y, yPrimaries, _ := c.character(b[start:])
	switch {
	case x&y&simple != 0 && (x|y)&lookahead == 0 && xPrimaries.differs(yPrimaries):
		return xPrimaries.sign(yPrimaries)
	case x.first() == y.first():
		return c.walk(a, b, start)
	case x&y&simple != 0:
		return sign(x.first(), y.first())
	}
	if i := c.chunkStart(a, start, x|y); i != start {
		return c.compareFrom(a, b, i)
	}
	p, q := x.first(), y.first()
	if x&steady == 0 {
		p = c.firstPrimary(a[start:])
	}
	if y&steady == 0 {
		q = c.firstPrimary(b[start:])
	}
	if p == q || p == 0 || q == 0 {
		return c.compareFrom(a, b, start)
	}
	return sign(p, q)
}

// firstPrimary returns the first primary of s, which starts at a chunk, if its first two characters tell it.
// Otherwise it returns 0. It serves the contractions of Thai and Lao, which start a quarter of their words.
func (c *Collator) firstPrimary(s string) uint32 {
	first, size := c.entry(s)
	if size == len(s) {
		return first.first()
	}
	second, secondSize := c.entry(s[size:])
	if !first.joins(second) {
		return first.first()
	}
	if known := c.known(s[:size+secondSize]); known != nil {
		return known.first
	}
	return 0
}

// walk compares strings that have the same bytes up to start. It goes on while no character needs its neighbours.
func (c *Collator) walk(a, b string, start int) int {
	if c.foldsASCII && (start == 0 || a[start-1] < utf8.RuneSelf) {
		start += mismatchASCII(a[start:], b[start:])
	}
	if start == len(a) && start == len(b) {
		return c.breakTie(a, b)
	}
	i, j := start, start
	var unlike entry // not 0 once the lower levels may differ
	for i < len(a) && j < len(b) {
		x, n := c.low[a[i]], 1
		y, m := c.low[b[j]], 1
		if a[i]|b[j] >= utf8.RuneSelf {
			x, n = c.entry(a[i:])
			y, m = c.entry(b[j:])
		}
		switch p, q := x.first(), y.first(); {
		case x&y&simple == 0 && (!c.alone(a, i, x, n) || !c.alone(b, j, y, m)):
			return c.compareChunks(a, b, start)
		case p != q:
			return sign(p, q)
		case x.rest() != 0 && y&single != 0:
			unlike |= entry(x.rest() ^ y.rest())
		case a[i:i+n] == b[j:j+m]:
		case x&y&single == 0:
			return c.compareChunks(a, b, start)
		default:
			unlike = 1
		}
		i, j = i+n, j+m
	}
	switch {
	case i < len(a) && c.goesOn(a, i):
		return 1
	case j < len(b) && c.goesOn(b, j):
		return -1
	case i < len(a) || j < len(b) || unlike != 0:
		return c.compareChunks(a, b, start)
	}
	return c.breakTie(a, b)
}

// mismatchASCII returns how many bytes at the start of a and b are ASCII, and the same but for case.
func mismatchASCII(a, b string) int {
	const ones = 0x0101010101010101
	differs := func(x, y uint64) uint64 {
		lower := x&(0x7F*ones) | 0x20*ones
		isLetter := (lower + (0x80-'a')*ones) &^ (lower + (0x7F-'z')*ones) & (0x80 * ones)
		return (x^y)&^(isLetter>>2) | x&(0x80*ones)
	}
	n, i := min(len(a), len(b)), 0
	for ; n >= 8; i = min(i+8, n-8) { // the last word overlaps the one before
		if d := differs(ucd.Word(a[i:]), ucd.Word(b[i:])); d != 0 || i == n-8 {
			return i + bits.TrailingZeros64(d)/8
		}
	}
	for i < n && differs(uint64(a[i]), uint64(b[i])) == 0 {
		i++
	}
	return i
}

// sign compares different numbers without a branch, which a sort could never predict.
func sign(p, q uint32) int { return int((int64(p)-int64(q))>>63 | 1) }

func (c *Collator) breakTie(a, b string) int {
	if c.deterministic {
		return strings.Compare(a, b)
	}
	return 0
}

// alone reports whether the character at s[i:] has a primary, and needs no neighbour to tell it.
func (c *Collator) alone(s string, i int, e entry, size int) bool {
	return e&simple != 0 || (e&steady != 0 || e.first() != 0 && !c.joined(e, s[i+size:])) && c.chunkStart(s, i, e) == i
}

// goesOn reports whether s is sure to have a primary at i.
func (c *Collator) goesOn(s string, i int) bool {
	e, size := c.entry(s[i:])
	return c.alone(s, i, e, size)
}

// compareChunks compares any strings that weigh the same, character for character, up to byte i.
func (c *Collator) compareChunks(a, b string, i int) int {
	var next entry
	if i < len(a) {
		next, _ = c.entry(a[i:])
	}
	if i < len(b) {
		e, _ := c.entry(b[i:])
		next |= e
	}
	return c.compareFrom(a, b, c.chunkStart(a, i, next))
}

// compareFrom is compareChunks where a chunk starts at i in both strings.
func (c *Collator) compareFrom(a, b string, i int) int {
	order, ok := c.comparePacked(a[i:], b[i:])
	if order != 0 {
		return order
	}
	w := getWorkspace()
	if !ok {
		order = c.comparePrimaries(a[i:], b[i:], w)
	}
	if c.backwards || c.variableLimit != 0 {
		i = 0 // The weights below the primary depend on what came before.
	}
	if order == 0 && len(c.levels) > 1 {
		order = c.compareLevels(a[i:], b[i:], c.levels[1:], w)
	}
	w.release()
	if order == 0 {
		return c.breakTie(a, b)
	}
	return order
}

// chunkStart moves i back to where a chunk starts, if the character after s[:i] has the entry next.
func (c *Collator) chunkStart(s string, i int, next entry) int {
	for i > 0 && uint8(next>>leftShift) != 0 {
		e, size := c.lastEntry(s[:i])
		if !e.joins(next) {
			break
		}
		i, next = i-size, e
	}
	return i
}

// comparePrimaries reads only as many chunks as it needs.
func (c *Collator) comparePrimaries(a, b string, w *workspace) int {
	x, y := reader{text: a}, reader{text: b, side: 1}
	for {
		p, q := x.nextPrimary(c, w), y.nextPrimary(c, w)
		if p != q || p == 0 {
			return cmp.Compare(p, q)
		}
	}
}

func (c *Collator) compareLevels(a, b string, levels []level, w *workspace) int {
	if max(len(a), len(b)) >= longText {
		return c.compareLong(a, b, levels, w)
	}
	for side, s := range [2]string{a, b} {
		w.elements[side] = c.shift(c.appendElements(w.elements[side][:0], s, w))
	}
	for _, level := range levels {
		w.weights[0] = c.appendLevel(w.weights[0][:0], level, w.elements[0], a, w)
		w.weights[1] = c.appendLevel(w.weights[1][:0], level, w.elements[1], b, w)
		if order := slices.Compare(w.weights[0], w.weights[1]); order != 0 {
			return order
		}
	}
	return 0
}
