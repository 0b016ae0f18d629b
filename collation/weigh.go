package collation

import (
	"math"
	"slices"

	"github.com/collsqlite/collsqlite/internal/ucd"
)

// A weigher turns text in NFD into elements, by steps S2.1 to S2.5 of UTS #10.
// It is the general path: everything faster must agree with it.
type weigher struct {
	*table
	text    []rune
	numeric bool
	flags   uint8 // which of katakana and widthVariant to record

	// The run of combining marks being searched for the rest of a contraction:
	// where it ends, and for each class the marks not taken yet.
	runEnd  int
	classes []markClass
}

type markClass struct {
	class     uint8
	next, end int
}

// taken is set in a mark of weigher.text that a contraction reached over others to take.
const taken = 1 << 30

// weigh appends the elements of w.text[from:]. It overwrites the text.
func (w *weigher) weigh(dst []element, from int) []element {
	w.runEnd = 0
	dst, _ = w.weighSome(dst, from, math.MaxInt)
	return dst
}

// weighSome goes on from text[i] until dst has limit elements. It returns where
// to resume, or 0 at the end.
func (w *weigher) weighSome(dst []element, i, limit int) ([]element, int) {
	for i < len(w.text) {
		if len(dst) >= limit {
			return dst, i
		}
		r, start := w.text[i], len(dst)
		if r&taken != 0 {
			i++
			continue
		}
		value, end := w.match(i)
		switch {
		case value.end != 0:
			dst, i = append(dst, w.at(value)...), end
		case w.numeric && ucd.Of(r).Digit() >= 0:
			dst, i = w.appendNumber(dst, i)
		default:
			dst, i = w.appendSingle(dst, r), i+1
		}
		if w.flags != 0 {
			for j := range dst[start:] {
				dst[start+j].flags |= w.flags & formFlags(r)
			}
		}
	}
	return dst, 0
}

func formFlags(r rune) (flags uint8) {
	if ucd.Of(r).IsKatakana() {
		flags |= katakana
	}
	if ucd.Of(r).IsWidthVariant() {
		flags |= widthVariant
	}
	return flags
}

func sameRune(r, perhapsTaken rune) bool { return r == perhapsTaken&^taken }

// match returns the contraction or prefixed mapping at text[i], if any, and where it ends.
func (w *weigher) match(i int) (span, int) {
	link := w.links[w.text[i]]
	if link&follows != 0 {
		for _, p := range w.prefixes[w.text[i]] {
			if len(p.text) <= i && slices.EqualFunc(p.text, w.text[i-len(p.text):i], sameRune) {
				if value, end := w.matchFrom(p.node, i); value.end != 0 {
					return value, end
				}
			}
		}
	}
	if link&starts != 0 {
		return w.matchFrom(0, i)
	}
	return span{}, i
}

func (w *weigher) matchFrom(node int32, i int) (span, int) {
	node, ok := w.edges[edge{node, w.text[i]}]
	if !ok {
		return span{}, i
	}
	best, end := node, i+1
	for j := end; j < len(w.text); j++ {
		if w.text[j]&taken != 0 {
			if j = w.skipTaken(j); j == len(w.text) {
				break
			}
		}
		if node, ok = w.edges[edge{node, w.text[j]}]; !ok {
			break
		}
		if w.values[node].end != 0 {
			best, end = node, j+1
		}
	}
	return w.values[w.takeMarks(best, end)], end
}

// skipTaken returns the first position from j that is not taken. Marks are
// taken from the front of their class, so it needs no search through them.
func (w *weigher) skipTaken(j int) int {
	for _, c := range w.classes {
		if j < c.end && c.next < c.end {
			return max(j, c.next)
		}
	}
	return w.runEnd
}

// takeMarks extends the match at node with marks from text[i:] that no mark
// of the same class blocks. It looks at one mark of each class, so a run of
// any length takes linear time.
func (w *weigher) takeMarks(node int32, i int) int32 {
	if i >= w.runEnd {
		w.classes = w.classes[:0]
		for w.runEnd = i; w.runEnd < len(w.text); w.runEnd++ {
			class, last := ucd.Of(w.text[w.runEnd]).Class(), len(w.classes)-1
			if class == 0 || last >= 0 && class < w.classes[last].class {
				break
			}
			if last < 0 || class != w.classes[last].class {
				w.classes = append(w.classes, markClass{class: class, next: w.runEnd})
			}
			w.classes[len(w.classes)-1].end = w.runEnd + 1
		}
	}
	for k := range w.classes {
		c := &w.classes[k]
		for c.next = max(c.next, min(i, c.end)); c.next < c.end; c.next++ {
			next, ok := w.edges[edge{node, w.text[c.next]}]
			if !ok || w.values[next].end == 0 {
				break
			}
			node = next
			w.text[c.next] |= taken
		}
	}
	return node
}

// appendNumber appends the elements of the digits at text[i:], and returns where they end.
func (w *weigher) appendNumber(dst []element, i int) ([]element, int) {
	digit := func(i int) int { return ucd.Of(w.text[i]).Digit() }
	end := i
	for end < len(w.text) && digit(end) >= 0 {
		end++
	}
	for i < end-1 && digit(i) == 0 {
		i++
	}
	dst = appendDigitCount(slices.Grow(dst, 5+(end-i)/groupDigits), end-i)
	for i < end {
		value := 0
		for stop := min(i+groupDigits, end); i < stop; i++ {
			value = value*10 + digit(i)
		}
		dst = append(dst, numberPart(value))
	}
	return dst, end
}
