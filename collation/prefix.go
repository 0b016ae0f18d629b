package collation

import (
	"slices"
	"unicode/utf8"

	"github.com/collsqlite/collsqlite/internal/ucd"
)

// Text that starts with a prefix starts with letters that, taken by themselves,
// have the prefix's primaries. What follows can change the last few of those: it
// may complete a contraction, or lengthen a number. So the bounds of a prefix are
// the hull of its own primaries, and of all that their end can turn into.

// PrefixKeys returns bounds for a store that is ordered by the keys of
// [Collator.AppendKey]: low <= key < high for every text that starts with prefix,
// in the sense of [Collator.HasPrefix] or of a [Pattern] that begins with it.
//
// The range can hold other text too, so test what it finds. It ignores case and
// accents, and is wide where the prefix ends inside a contraction or a number.
func (c *Collator) PrefixKeys(prefix string) (low, high []byte) {
	w := getWorkspace()
	defer w.release()
	h := c.prefixHull(prefix, false, w)
	for _, p := range h.low {
		low = appendWeight(low, p)
	}
	for _, p := range h.high {
		high = appendWeight(high, p)
	}
	return low, append(high, 0xFF) // no weight starts with this byte
}

// A hull holds the text whose primaries are from low up to all that start with high.
type hull struct{ low, high []uint32 }

func hullOf(primaries []uint32) hull { return hull{primaries, primaries} }

// include widens h to hold other, after stem.
func (h *hull) include(stem []uint32, other hull) {
	if low := slices.Concat(stem, other.low); slices.Compare(low, h.low) < 0 {
		h.low = low
	}
	high := slices.Concat(stem, other.high)
	n := min(len(high), len(h.high))
	if order := slices.Compare(high[:n], h.high[:n]); order > 0 || order == 0 && len(high) < len(h.high) {
		h.high = high
	}
}

func (c *Collator) appendPrimaries(dst []uint32, s string, w *workspace) []uint32 {
	r := reader{text: s}
	for p := r.nextPrimary(c, w); p != 0; p = r.nextPrimary(c, w) {
		dst = append(dst, p)
	}
	return dst
}

func (c *Collator) prefixHull(prefix string, anyCase bool, w *workspace) hull {
	own := c.appendPrimaries(make([]uint32, 0, len(prefix)), prefix, w)
	h := hullOf(own)
	c.includeEndings(&h, own, 0, false)
	if anyCase {
		c.includeCases(&h, prefix, w)
	}
	if c.trim {
		// The text may end in the prefix's white space, which then weighs nothing.
		if slices.ContainsFunc(own, func(p uint32) bool { return slices.Contains(c.spaced(), p) }) {
			return hull{}
		}
		var spaces []uint32
		for _, r := range ucd.WhiteSpace() {
			spaces = c.appendPrimaries(spaces, string(r), w)
		}
		for len(h.low) > 0 && slices.Contains(spaces, h.low[len(h.low)-1]) {
			h.low = h.low[:len(h.low)-1]
		}
		for len(own) > 0 && slices.Contains(spaces, own[len(own)-1]) {
			own = own[:len(own)-1]
		}
		h.include(nil, hull{own, h.high})
	}
	return h
}

// findSpaced returns the primaries of the mappings that join white space to what is
// before it. Trimming can cut one of those short.
func (c *Collator) findSpaced() (primaries []uint32) {
	isSpace := func(r rune) bool { return slices.Contains(ucd.WhiteSpace(), r) }
	c.table.eachMapping(func(before, text []rune, elements []element) {
		if !slices.ContainsFunc(slices.Concat(before, text)[1:], isSpace) {
			return
		}
		elements = slices.Clone(elements)
		c.applyOptions(elements)
		for _, e := range elements {
			primaries = append(primaries, e.w[primary])
		}
	})
	return primaries
}

// includeEndings includes all that more text can make of primaries, whose first
// fixed cannot change. With marks, that text may start with a combining mark.
func (c *Collator) includeEndings(h *hull, primaries []uint32, fixed int, marks bool) {
	n := len(primaries)
	if n == fixed {
		return
	}
	for _, cut := range c.cuts()[primaries[n-1]] {
		if i := n - len(cut.left); i >= fixed && (marks || !cut.beforeMark) && slices.Equal(primaries[i:], cut.left) {
			h.include(primaries[:i], cut.whole)
		}
	}
	for n > fixed && c.isNumber(primaries[n-1]) {
		n--
	}
	if n < len(primaries) {
		h.include(primaries[:n], hull{primaries[n:], []uint32{primaries[n] | (gapSize - 1)}})
	}
}

func (c *Collator) isNumber(p uint32) bool {
	return c.numeric && c.rootRank(p>>gapBits) == numericRank
}

// includeCases includes the text that starts with the characters of prefix, each
// in any case. Cases can differ in their primaries: Turkish i and I, Czech ch and cH.
func (c *Collator) includeCases(h *hull, prefix string, w *workspace) {
	stem := make([]uint32, 0, len(prefix))
	for prefix != "" {
		if p, size := c.sameInAnyCase(prefix); p != 0 {
			stem, prefix = append(stem, p), prefix[size:]
			continue
		}
		spellings, size := c.firstChunkInAnyCase(prefix)
		if prefix = prefix[size:]; spellings == nil {
			break
		}
		fixed, agree := len(stem), true
		for i, s := range spellings {
			if prefix == "" {
				s = withoutLastMarks(s) // marks that follow may sort in among them
			}
			if i == 0 {
				stem = c.appendPrimaries(stem, s, w)
				continue
			}
			w.weights[0] = c.appendPrimaries(w.weights[0][:0], s, w)
			if !slices.Equal(w.weights[0], stem[fixed:]) {
				other := slices.Concat(stem[:fixed], w.weights[0])
				h.include(nil, hullOf(other))
				c.includeEndings(h, other, fixed, true)
				agree = false
			}
		}
		if prefix == "" {
			c.includeEndings(h, stem, fixed, true)
		}
		if !agree {
			break
		}
	}
	h.include(nil, hullOf(stem))
}

// entryInAnyCase returns the bits of the entries of r and its cases, and whether
// they all have one and the same primary.
func (c *Collator) entryInAnyCase(r rune, cases []rune) (all entry, same bool) {
	own := c.block(r).characters[r%blockSize].entry
	all, same = own, own&single != 0
	for _, other := range cases {
		e := c.block(other).characters[other%blockSize].entry
		all, same = all|e, same && e&single != 0 && e.first() == own.first()
	}
	return all, same
}

// sameInAnyCase returns the primary and the size of the first character of s, if that
// is not the last, and in every case a chunk with just that primary. Most are.
func (c *Collator) sameInAnyCase(s string) (p uint32, size int) {
	r, size := decode(s)
	e, same := c.entryInAnyCase(r, ucd.Cases(r))
	if !same || size == len(s) {
		return 0, 0
	}
	r, _ = decode(s[size:])
	if next, _ := c.entryInAnyCase(r, ucd.Cases(r)); e.joins(next) {
		return 0, 0
	}
	return e.first(), size
}

// firstChunkInAnyCase returns every spelling of the start of s, up to where a chunk
// ends in all of them, and the size of that start. It returns none if they are many.
func (c *Collator) firstChunkInAnyCase(s string) (spellings []string, size int) {
	const most = 64
	spellings = []string{""}
	var previous entry
	copied := 0 // the spellings are of s[:copied]
	for size < len(s) {
		r, n := ucd.Decode(s[size:])
		cases := ucd.Cases(r)
		e, _ := c.entryInAnyCase(r, cases)
		if size > 0 && !previous.joins(e) {
			break
		}
		if len(spellings)*len(cases) > most {
			return nil, 0
		}
		if cases != nil {
			longer := make([]string, 0, len(spellings)*len(cases))
			for _, start := range spellings {
				for _, other := range cases {
					longer = append(longer, start+s[copied:size]+string(other))
				}
			}
			spellings, copied = longer, size+n
		}
		previous, size = e, size+n
	}
	for i := range spellings {
		spellings[i] += s[copied:size]
	}
	return spellings, size
}

func withoutLastMarks(s string) string {
	if s[len(s)-1] < utf8.RuneSelf {
		return s
	}
	var runes []rune
	for s != "" && len(runes) == 0 {
		r, size := ucd.DecodeLast(s)
		s, runes = s[:len(s)-size], ucd.AppendDecomposed(runes, r)
		for len(runes) > 0 && ucd.Of(runes[len(runes)-1]).Class() != 0 {
			runes = runes[:len(runes)-1]
		}
	}
	text := []byte(s)
	for _, r := range runes {
		text = ucd.AppendRune(text, r)
	}
	return string(text)
}

// A cut stands for the contractions whose first characters, without the rest,
// have the primaries left, which the whole contraction does not start with.
type cut struct {
	left       []uint32
	beforeMark bool // the rest starts with a combining mark
	whole      hull
}

// findCuts returns the cuts by the last of their left.
func (c *Collator) findCuts() map[uint32][]cut {
	w := weigher{table: c.table, numeric: c.numeric}
	primariesOf := func(before, text []rune) []uint32 {
		w.text = append(append(w.text[:0], before...), text...)
		elements := w.weigh(nil, len(before))
		c.applyOptions(elements)
		return appendCounting(nil, elements)
	}
	cuts := map[uint32][]cut{}
	c.table.eachMapping(func(before, text []rune, _ []element) {
		if len(text) == 1 {
			return
		}
		for _, context := range c.table.contexts(before, text) {
			whole := primariesOf(context, text)
			for i := 1; i < len(text); i++ {
				left, beforeMark := primariesOf(context, text[:i]), ucd.Of(text[i]).Class() != 0
				if slices.Equal(left, whole[:min(len(left), len(whole))]) {
					continue
				}
				last := left[len(left)-1]
				same := func(x cut) bool { return x.beforeMark == beforeMark && slices.Equal(x.left, left) }
				if j := slices.IndexFunc(cuts[last], same); j >= 0 {
					cuts[last][j].whole.include(nil, hullOf(whole))
				} else {
					cuts[last] = append(cuts[last], cut{left, beforeMark, hullOf(whole)})
				}
			}
		}
	})
	return cuts
}

// contexts returns before, and each longer text ending in it that can change how text weighs.
func (t *table) contexts(before, text []rune) [][]rune {
	contexts := [][]rune{before}
	for i, r := range text {
		for _, p := range t.prefixes[r] {
			n := len(p.text) - i
			if n > len(before) && slices.Equal(p.text[n:], text[:i]) && slices.Equal(p.text[n-len(before):n], before) {
				contexts = append(contexts, p.text[:n])
			}
		}
	}
	return contexts
}
