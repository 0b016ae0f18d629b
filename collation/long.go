package collation

import (
	"cmp"
	"slices"
)

// The elements of a string take twenty times its size. Those of a short one are
// kept for all levels; a long one is weighed again for each, and nothing is kept.

// longText is the size from which a string is not weighed all at once.
const longText = 1 << 14

// A levelReader reads the weights of a string at one level, in the string's order
// even where they compare backwards. There, fieldEnd stands between fields.
type levelReader struct {
	reader
	level         level
	weights       []uint32
	afterVariable bool
}

// next returns the next weight, or 0 at the end.
func (r *levelReader) next(c *Collator, w *workspace) uint32 {
	for len(r.weights) == 0 {
		if r.done() {
			return 0
		}
		r.fill(c, w)
	}
	weight := r.weights[0]
	r.weights = r.weights[1:]
	return weight
}

func (r *levelReader) fill(c *Collator, w *workspace) {
	weights := w.weights[r.side][:0]
	for len(weights) < batch && !r.done() {
		if r.level == codePointLevel {
			value, size := firstDigit(r.text)
			if value < 0 { // A digit goes alone, as its chunk may be a long number.
				size, _ = c.chunk(r.text)
			}
			weights = c.appendCodePoints(weights, r.text[:size], &w.weighers[r.side])
			r.text = r.text[size:]
			continue
		}
		for _, e := range r.read(c, w) {
			if r.afterVariable = e.shift(r.afterVariable); c.reversed(r.level) && e.w[primary] == mergeSeparator {
				weights = append(weights, fieldEnd)
			} else if weight := c.weight(r.level, &e); weight != 0 {
				weights = append(weights, weight)
			}
		}
	}
	w.weights[r.side], r.weights = weights, weights
}

func levelReaders(l level, a, b string) (x, y levelReader) {
	return levelReader{reader: reader{text: a}, level: l}, levelReader{reader: reader{text: b, side: 1}, level: l}
}

// compareLong is compareLevels for long strings, whose primaries are the same.
func (c *Collator) compareLong(a, b string, levels []level, w *workspace) (order int) {
	for _, l := range levels {
		if c.reversed(l) {
			order = c.compareBackwards(a, b, w)
		} else {
			x, y := levelReaders(l, a, b)
			for p := uint32(1); p != 0 && order == 0; {
				p = x.next(c, w)
				order = cmp.Compare(p, y.next(c, w))
			}
		}
		if order != 0 {
			break
		}
	}
	return order
}

// compareBackwards compares accents from the end of each field while it reads
// forwards: it lines up the fields' ends, and takes their last difference.
func (c *Collator) compareBackwards(a, b string, w *workspace) int {
	// Pairs of fields are counted ahead, which needs buffers of its own.
	ahead := getWorkspace()
	defer ahead.release()
	count := func(r *levelReader) (n int) {
		for r.next(c, ahead) > fieldEnd {
			n++
		}
		return n
	}
	xAhead, yAhead := levelReaders(accentLevel, a, b)
	x, y := levelReaders(accentLevel, a, b)
	for {
		n, m := count(&xAhead), count(&yAhead)
		order := cmp.Compare(n, m)
		for i := max(n, m); i > 0; i-- {
			switch {
			case i > m:
				x.next(c, w)
			case i > n:
				y.next(c, w)
			default:
				order = cmp.Or(cmp.Compare(x.next(c, w), y.next(c, w)), order)
			}
		}
		if x.next(c, w)|y.next(c, w) == 0 || order != 0 {
			return order
		}
	}
}

// appendLongKey appends the levels of a long string's key. It measures them first,
// as a buffer that grew step by step would leave several times its size behind.
func (c *Collator) appendLongKey(dst []byte, s string, w *workspace) []byte {
	var scratch [8]byte
	size := len(c.levels)
	for _, l := range c.levels {
		r, _ := levelReaders(l, s, "")
		for weight := r.next(c, w); weight != 0; weight = r.next(c, w) {
			size += len(appendWeight(scratch[:0], weight))
		}
	}
	if c.deterministic {
		size += len(s)
	}
	dst = slices.Grow(dst, size)
	for _, l := range c.levels {
		r, _ := levelReaders(l, s, "")
		field := len(dst)
		for {
			weight := r.next(c, w)
			if c.reversed(l) && weight <= fieldEnd {
				slices.Reverse(dst[field:])
			}
			if weight == 0 {
				break
			}
			start := len(dst)
			if dst = appendWeight(dst, weight); c.reversed(l) && weight == fieldEnd {
				field = len(dst)
			} else if c.reversed(l) {
				slices.Reverse(dst[start:]) // and back again with its field
			}
		}
		dst = append(dst, levelSeparator)
	}
	return dst
}
