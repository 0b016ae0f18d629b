package collation

import (
	"cmp"
	"slices"
	"strings"

	"github.com/collsqlite/collsqlite/internal/ucd"
)

// Compare returns -1 if a sorts before b, +1 if after, and 0 if they are equal.
// It takes no lock, and allocates only on first meeting a block of characters
// or a longer string than its pooled buffers hold.
func (c *Collator) Compare(a, b string) int {
	if c.trim {
		a, b = ucd.TrimRight(a), ucd.TrimRight(b)
	}
	// Most comparisons end at the first character that differs.
	i := ucd.CommonPrefix(a, b)
	if i < len(a) && i < len(b) {
		x, _ := c.entry(a[i:])
		y, _ := c.entry(b[i:])
		if x.kind&y.kind&decisive != 0 && x.left|y.left == 0 && x.first != y.first {
			return cmp.Compare(x.first, y.first)
		}
	} else if len(a) == len(b) {
		return 0
	}
	return c.compareFrom(a, b, i)
}

// compareFrom compares strings that are the same up to byte i, and not after it.
func (c *Collator) compareFrom(a, b string, i int) int {
	for i > 0 {
		_, size := ucd.DecodeLast(a[:i])
		if e, _ := c.entry(a[i-size : i]); !c.joined(e, a[i:]) && !c.joined(e, b[i:]) {
			break
		}
		i -= size
	}
	x, y := a[i:], b[i:]
	order, n, m, same := c.compareLetters(x, y)
	switch {
	case order != 0:
		return order
	case !same || n < len(x) || m < len(y):
		if c.backwards || c.variableLimit != 0 {
			i = 0 // weights below the primary depend on what came before
		}
		order = c.compareChunks(x[n:], y[m:], a[i:], b[i:])
	}
	if order == 0 && c.deterministic {
		return strings.Compare(a, b)
	}
	return order
}

// compareLetters walks a and b together while each character is a chunk with
// one primary. It returns their order if that decides it. Otherwise it returns
// how far it got in each, and whether they are equal at every level so far.
func (c *Collator) compareLetters(a, b string) (order, n, m int, same bool) {
	same = true
	var x, y entry
	var xSize, ySize int
	if a != "" && b != "" {
		x, xSize = c.entry(a)
		y, ySize = c.entry(b)
	}
	for n < len(a) && m < len(b) {
		var nextX, nextY entry
		var nextXSize, nextYSize int
		if n+xSize < len(a) {
			nextX, nextXSize = c.entry(a[n+xSize:])
		}
		if m+ySize < len(b) {
			nextY, nextYSize = c.entry(b[m+ySize:])
		}
		switch {
		case x.right&nextX.left != 0 || y.right&nextY.left != 0:
			return 0, n, m, same
		case x.first != y.first && x.first != 0 && y.first != 0:
			return cmp.Compare(x.first, y.first), n, m, same
		case x.kind&y.kind&single == 0:
			return 0, n, m, same
		}
		same = same && x.rest == y.rest && x.rest != 0
		n, m = n+xSize, m+ySize
		x, y, xSize, ySize = nextX, nextY, nextXSize, nextYSize
	}
	switch {
	case n < len(a) && c.hasPrimary(a[n:]):
		order = 1
	case m < len(b) && c.hasPrimary(b[m:]):
		order = -1
	}
	return order, n, m, same
}

// hasPrimary reports whether s, which starts a chunk, is sure to start with a primary.
func (c *Collator) hasPrimary(s string) bool {
	e, size := c.entry(s)
	return e.first != 0 && !c.joined(e, s[size:])
}

// compareChunks compares the primaries of a and b, and then the other levels of
// wholeA and wholeB, which end in them and have equal primaries before.
func (c *Collator) compareChunks(a, b, wholeA, wholeB string) int {
	w := getWorkspace()
	order := c.comparePrimaries(a, b, w)
	if order == 0 && len(c.levels) > 1 {
		order = c.compareLevels(wholeA, wholeB, c.levels[1:], w)
	}
	w.release()
	return order
}

// comparePrimaries reads only as many chunks as it needs.
func (c *Collator) comparePrimaries(a, b string, w *workspace) int {
	x, y := primaries{text: a}, primaries{text: b, side: 1}
	for {
		p, q := x.next(c, w), y.next(c, w)
		if p != q || p == 0 {
			return cmp.Compare(p, q)
		}
	}
}

// primaries reads the primaries of a string.
type primaries struct {
	text    string
	pending []element
	side    int // which of the workspace's buffers is this string's
}

// next returns the next primary, or 0 at the end.
func (p *primaries) next(c *Collator, w *workspace) uint32 {
	for {
		for len(p.pending) > 0 {
			e := &p.pending[0]
			if p.pending = p.pending[1:]; e.counts() {
				return e.w[primary]
			}
		}
		if p.text == "" {
			return 0
		}
		size, lone := c.chunk(p.text)
		if lone {
			p.pending = c.loneElements(p.text)
		} else {
			w.elements[p.side] = c.appendWeighed(w.elements[p.side][:0], p.text[:size], w)
			p.pending = w.elements[p.side]
		}
		p.text = p.text[size:]
	}
}

func (c *Collator) compareLevels(a, b string, levels []level, w *workspace) int {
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
