package collation

import (
	"math/bits"
	"slices"

	"github.com/collsqlite/collsqlite/internal/like"
	"github.com/collsqlite/collsqlite/internal/ucd"
)

// A Pattern matches text under a collator. It is safe for concurrent use.
type Pattern struct {
	c     *Collator
	steps []step // the states of an automaton, which accepts at len(steps)
}

type step struct {
	kind    stepKind
	element element
}

type stepKind uint8

const (
	matchElement stepKind = iota
	endLiteral
	matchOne
	matchRun
	matchNothing
)

// window is the most characters of a longer chunk that a literal can match,
// short of all of it. Trying every part of a chunk would take cubic time.
const window = 16

// Like compiles a pattern in which _ matches one code point and % any number.
// The text between them matches any substring that has the same weights; bytes
// break no ties, and trailing space counts. A character after escape stands
// for itself; pass a negative escape for none.
func (c *Collator) Like(pattern string, escape rune) *Pattern {
	w := getWorkspace()
	defer w.release()
	p := &Pattern{c: c}
	var literal []byte
	flush := func() {
		if len(literal) == 0 {
			return
		}
		for _, e := range c.significant(string(literal), w) {
			p.steps = append(p.steps, step{matchElement, e})
		}
		p.steps, literal = append(p.steps, step{kind: endLiteral}), literal[:0]
	}
	for pattern != "" {
		var item rune
		if item, pattern = like.Next(pattern, escape); item >= 0 {
			literal = ucd.AppendRune(literal, item)
			continue
		}
		flush()
		p.steps = append(p.steps, step{kind: [...]stepKind{-like.AnyRun: matchRun, -like.AnyOne: matchOne, -like.Nothing: matchNothing}[-item]})
	}
	flush()
	return p
}

// significant returns the elements of s that weigh something, each with its
// weights replaced by what tells it from others at the levels in use.
func (c *Collator) significant(s string, w *workspace) []element {
	w.elements[0] = c.shift(c.appendElements(w.elements[0][:0], s, w))
	kept := w.elements[0][:0]
	for i := range w.elements[0] {
		var key element
		for _, l := range c.levels {
			switch weight := c.weight(l, &w.elements[0][i]); l {
			case letterLevel, accentLevel:
				key.w[l] = weight
			case caseLevel:
				key.caseBits = uint8(weight >> gapBits)
			case variantLevel:
				key.w[tertiary] = weight
			case formLevel:
				key.flags = uint8(weight >> gapBits)
			case punctuationLevel:
				key.w[quaternary] = weight
			}
		}
		if key != (element{}) {
			kept = append(kept, key)
		}
	}
	return kept
}

// Match reports whether all of s matches, in time proportional at most to the
// size of the pattern times the size of s.
func (p *Pattern) Match(s string) bool {
	if len(p.steps) > 1 && p.steps[0].kind == matchRun {
		s = p.skip(s, 1)
	}
	if len(p.steps) > 0 && p.cannotStart(s) {
		return false
	}
	w := getWorkspace()
	m := matcher{Pattern: p, w: w, words: len(p.steps)/64 + 1}
	w.states = slices.Grow(w.states[:0], (window+2)*m.words)[:(window+2)*m.words]
	clear(w.states)
	matched := m.run(s)
	w.release()
	return matched
}

// cannotStart rules out, cheaply, most text that does not match at all.
func (p *Pattern) cannotStart(s string) bool {
	first := &p.steps[0]
	if s == "" {
		return first.kind == matchElement || first.kind == matchRun && len(p.steps) > 1 && p.steps[1].kind == matchElement
	}
	e, size := p.c.entry(s)
	return first.kind == matchElement && e.first() != 0 && e.first() != first.element.w[primary] && first.element.w[primary] != 0 && !p.c.joined(e, s[size:])
}

// skip drops the chunks at the start of s at which the literal from state cannot begin.
func (p *Pattern) skip(s string, state int) string {
	want := p.steps[state].element.w[primary]
	if want == 0 || s == "" {
		return s
	}
	second := p.steps[state+1].element.w[primary]
	for e, size := p.c.entry(s); size < len(s); {
		next, n := p.c.entry(s[size:])
		if e.joins(next) {
			return s
		}
		// One letter of lookahead spares most false starts the automaton.
		if e.first() == want && (second == 0 || e&single == 0 || next&simple == 0 || next.first() == second) {
			return s
		}
		s, e, size = s[size:], next, n
	}
	if e, _ := p.c.entry(s); e.first() != want {
		return ""
	}
	return s
}

// A matcher runs a pattern's automaton over one string. It keeps a set of
// states for each of the next positions, and one for the end of a long chunk.
type matcher struct {
	*Pattern
	w     *workspace
	words int // in a set
	floor int // the last % reached: whatever earlier states could match, it can
}

func (m *matcher) set(i int) []uint64 { return m.w.states[i*m.words:][:m.words] }

func (m *matcher) ahead(position int) []uint64 { return m.set(position % (window + 1)) }

// add adds a state, and those it leads to without reading text.
func (m *matcher) add(set []uint64, state int) {
	for ; set[state/64]&(1<<(state%64)) == 0; state++ {
		set[state/64] |= 1 << (state % 64)
		if state == len(m.steps) || m.steps[state].kind != endLiteral && m.steps[state].kind != matchRun {
			return
		}
	}
}

// next returns the first state in set from state on, or len(m.steps).
func (m *matcher) next(set []uint64, state int) int {
	for ; state < len(m.steps); state = state | 63 + 1 {
		if word := set[state/64] >> (state % 64); word != 0 {
			return state + bits.TrailingZeros64(word)
		}
	}
	return len(m.steps)
}

func (m *matcher) run(s string) bool {
	position, end := 0, len(m.steps)
	m.add(m.ahead(0), 0)
	for s != "" {
		current := m.ahead(position)
		if m.next(current, m.floor) == end {
			return false
		}
		if m.steps[m.floor].kind == matchRun && m.next(current, m.floor) == m.floor {
			if m.floor+1 == end {
				return true
			}
			if m.next(current, m.floor+2) == end && m.steps[m.floor+1].kind == matchElement {
				current[end/64] &^= 1 << (end % 64) // accepting here is no use: text remains
				if s = m.skip(s, m.floor+1); s == "" {
					return false
				}
			}
		}
		size, _ := m.c.chunk(s)
		position = m.readChunk(s[:size], position)
		s = s[size:]
	}
	return m.ahead(position)[end/64]&(1<<(end%64)) != 0
}

// readChunk moves the states at position through a chunk, and returns the position after it.
func (m *matcher) readChunk(chunk string, position int) int {
	whole := m.set(window + 1)
	for rest := chunk; rest != ""; position++ {
		current, literal := m.ahead(position), false
		for state := m.next(current, m.floor); state < len(m.steps); state = m.next(current, state+1) {
			switch m.steps[state].kind {
			case matchRun:
				m.floor, literal = state, false
				m.add(m.ahead(position+1), state)
			case matchOne:
				m.add(m.ahead(position+1), state+1)
			case matchElement, endLiteral:
				literal = true
			}
		}
		size := 0
		for n := 1; literal && n <= window && size < len(rest); n++ {
			_, more := ucd.Decode(rest[size:])
			size += more
			m.readLiteral(current, m.ahead(position+n), rest[:size], size < len(rest))
		}
		if literal && size < len(rest) && len(rest) == len(chunk) {
			m.readLiteral(current, whole, chunk, false)
		}
		clear(current)
		_, size = ucd.Decode(rest)
		rest = rest[size:]
	}
	for i, word := range whole {
		m.ahead(position)[i] |= word
	}
	clear(whole)
	return position
}

// readLiteral moves the literal states in from through text. Where text ends
// inside a chunk, only a literal that ends there too may have matched it.
func (m *matcher) readLiteral(from, to []uint64, text string, insideChunk bool) {
	elements := m.c.significant(text, m.w)
	for state := m.next(from, m.floor); state < len(m.steps); state = m.next(from, state+1) {
		if m.steps[state].kind > endLiteral {
			continue
		}
		n := 0
		for n < len(elements) && m.steps[state+n] == (step{matchElement, elements[n]}) {
			n++
		}
		switch {
		case n < len(elements):
		case !insideChunk:
			m.add(to, state+n)
		case m.steps[state+n].kind == endLiteral:
			m.add(to, state+n+1)
		}
	}
}
