package collation

import (
	"math"
	"slices"
	"unicode/utf8"
)

// A segment is a part of a pattern without %. Its steps are the states of an
// automaton, which accepts at len(segment).
type segment []step

type step struct {
	symbol symbol // zero but for matchSymbol
	r      rune   // for matchRune
	kind   stepKind
}

type stepKind uint8

const (
	matchSymbol stepKind = iota
	endLiteral           // takes the ignored letters after a literal's last symbol
	matchRune            // of decomposed text, in a literal that matches only itself
	matchLetter
	matchNothing
)

// window is the most letters that a literal can match from the middle of a stretch.
// Trying every part of a stretch would take cubic time.
const window = 16

func (c *Collator) appendLiteral(steps segment, literal string, w *workspace) segment {
	if literal == "" {
		return steps
	}
	symbols := c.symbolsOf(literal, math.MaxInt, w)
	if len(symbols) == 0 || c.strength == identical {
		w.weighers[0].text = c.decompose(w.weighers[0].text, literal)
		for _, r := range w.weighers[0].text {
			steps = append(steps, step{kind: matchRune, r: r})
		}
		return steps
	}
	steps = slices.Grow(steps, len(symbols)+1)
	for _, s := range symbols {
		steps = append(steps, step{kind: matchSymbol, symbol: s})
	}
	return append(steps, step{kind: endLiteral})
}

// cannotStart rules out, cheaply, most text that does not start with steps.
func (c *Collator) cannotStart(steps segment, s string) bool {
	if len(steps) == 0 || steps[0].symbol.primary() == 0 || s == "" {
		return false
	}
	e, size := c.entry(s)
	return e.first() != 0 && e.first() != steps[0].symbol.primary() && !c.joined(e, s[size:])
}

// A stretch is a run of letters whose weights may depend on each other, such as
// a contraction or a number. Most stretches are one character. A literal weighs
// as its stretches do, except that it may start or end inside one.

// sharesStretch reports whether the character after e is in the same stretch.
func (e entry) sharesStretch(next entry) bool {
	return e.joins(next) || e.sharesLetter(next) || next&unanchored != 0
}

// A matcher runs a segment's automaton.
type matcher struct {
	c        *Collator
	w        *workspace
	steps    segment
	anywhere bool // a match may start at any letter
	toEnd    bool // a match must reach the end of the text
}

// A stop is the start of a letter in a stretch, and the states there.
type stop struct {
	offset int
	states []int32
}

// add adds a state, and the one that it leads to without reading text.
func (m *matcher) add(states []int32, state int32) []int32 {
	if int(state) < len(m.steps) && m.steps[state].kind == endLiteral {
		return append(states, state, state+1)
	}
	return append(states, state)
}

// accepts reports whether states, which are in ascending order, hold the last.
func (m *matcher) accepts(states []int32) bool {
	return len(states) > 0 && int(states[len(states)-1]) == len(m.steps)
}

// find returns the earliest end of a match in s, or -1.
func (m *matcher) find(s string) int {
	switch {
	case len(m.steps) == 0 && !m.toEnd:
		return 0
	case len(m.steps) == 0 && m.anywhere:
		return len(s)
	}
	c, steps := m.c, m.steps
	states, spare := m.add(m.w.states[0][:0], 0), m.w.states[1]
	var wanted uint32 // the primary that a match starts with, if there is one to look for
	if m.anywhere {
		wanted = steps[0].symbol.primary()
	}
	var e, next entry
	i, size, nextSize := 0, 0, 0 // a size is 0 while its entry is not known
	for i < len(s) && len(states) > 0 && (m.toEnd || !m.accepts(states)) {
		if i+1 < len(s) && s[i]|s[i+1] < utf8.RuneSelf && len(states) <= 2 {
			var n int
			if states, n = m.readPlain(states, s[i:]); n > 0 {
				i, size = i+n, 0
			}
		}
		if size == 0 {
			e, size = c.entry(s[i:])
		}
		if next = 0; i+size < len(s) {
			next, nextSize = c.entry(s[i+size:])
		}
		var only []step // the steps ahead, if there is one state and no other can arise
		if len(states) == 1 && !m.anywhere {
			only = steps[states[0]:]
		}
		switch {
		case e.sharesStretch(next) || e.first() == 0 || c.strength == identical:
			spare, size = m.readStretch(spare, states, s[i:])
			states, spare, nextSize = spare, states, 0
		case len(only) > 0 && only[0].kind == matchLetter:
			states[0]++
		case wanted == 0 || len(states) > 1 || e.first() == wanted:
			symbols := c.loneSymbols(s[i:])
			if len(only) > 0 && startsWith(only, symbols) && only[len(symbols)].kind == matchSymbol {
				states[0] += int32(len(symbols))
			} else {
				states, spare = m.readCharacter(spare, states, symbols), states
			}
		}
		i, e, size = i+size, next, nextSize
	}
	if m.w.states = [2][]int32{states, spare}; !m.accepts(states) || m.toEnd && i < len(s) {
		return -1
	}
	return i
}

// startsWith needs no check of length: a literal ends in a step that equals no symbol.
func startsWith(steps []step, symbols []symbol) bool {
	for i := range symbols {
		if steps[i].symbol != symbols[i] {
			return false
		}
	}
	return true
}

// readPlain moves one or two states through ASCII text while at most one attempt at
// a match is under way, and short of the end of a literal or of s. It returns how
// much it read.
func (m *matcher) readPlain(states []int32, s string) ([]int32, int) {
	steps, plain := m.steps, &m.c.plain
	state := states[len(states)-1]
	var start symbol // what would begin another attempt
	if m.anywhere {
		start = steps[0].symbol
	}
	if m.anywhere && start == (symbol{}) || !m.anywhere && len(states) > 1 {
		return states, 0
	}
	if int(state) == len(steps) || steps[state].kind != matchSymbol {
		return states, 0
	}
	i := 0
	for ; i+1 < len(s) && s[i]|s[i+1] < utf8.RuneSelf; i++ {
		x := plain[s[i]&(utf8.RuneSelf-1)]
		if x.high == 0 || x == start && state != 0 {
			break
		}
		if x != steps[state].symbol {
			if !m.anywhere {
				return states[:0], 0
			}
			state = 0
		} else if steps[state+1].kind == matchSymbol {
			state++
		} else {
			break
		}
	}
	if states = states[:0]; m.anywhere && state != 0 {
		states = append(states, 0)
	}
	return append(states, state), i
}

// readCharacter is readStretch for one character with a primary. It keeps the states in order.
func (m *matcher) readCharacter(to, from []int32, symbols []symbol) []int32 {
	steps, first := m.steps, symbols[0]
	if to = to[:0]; m.anywhere {
		to = append(to, 0)
	}
	if m.accepts(from) {
		from = from[:len(from)-1]
	}
	for _, state := range from {
		if step := &steps[state]; step.symbol == first && (len(symbols) == 1 || startsWith(steps[state:], symbols)) {
			to = m.add(to, state+int32(len(symbols)))
		} else if step.kind == matchLetter {
			to = append(to, state+1)
		}
	}
	return to
}

// letter returns the size of the first letter of s, and whether its stretch goes on.
func (c *Collator) letter(s string) (size int, more bool) {
	for e, size := c.entry(s); size < len(s); {
		next, n := c.entry(s[size:])
		if !e.sharesLetter(next) {
			return size, e.sharesStretch(next)
		}
		e, size = next, size+n
	}
	return len(s), false
}

// readStretch moves the states in from through the first stretch of s, or up to
// the end of a match. It returns the new states, in to, and the size that it read.
func (m *matcher) readStretch(to, from []int32, s string) ([]int32, int) {
	previous, offset := from, 0
	for n := 1; ; n++ {
		size, more := m.c.letter(s[offset:])
		end := offset + size
		if to = to[:0]; m.anywhere {
			to = append(to, 0)
		}
		to = m.readLetter(to, previous, s[offset:end])
		if !more || n <= window+4*len(m.steps) { // a symbol stands for up to four digits
			to = m.readLiteral(to, from, s[:end], more)
		}
		for i := max(1, n-window); i < n; i++ {
			stop := &m.w.stops[i%len(m.w.stops)]
			to = m.readLiteral(to, stop.states, s[stop.offset:end], more)
		}
		if len(to) > 1 {
			slices.Sort(to)
			to = slices.Compact(to)
		}
		if !more || !m.toEnd && m.accepts(to) {
			return to, end
		}
		stop := &m.w.stops[n%len(m.w.stops)]
		stop.offset, stop.states = end, append(stop.states[:0], to...)
		previous, offset = stop.states, end
	}
}

// readLetter moves the states that take text a letter at a time.
func (m *matcher) readLetter(to, from []int32, letter string) []int32 {
	var runes []rune
	for _, state := range from {
		switch rest := m.steps[state:]; {
		case len(rest) == 0:
		case rest[0].kind == matchLetter:
			to = append(to, state+1)
		case rest[0].kind == matchRune:
			if runes == nil {
				runes = m.c.decompose(m.w.weighers[0].text, letter)
				m.w.weighers[0].text = runes
			}
			matches := func(s step, r rune) bool { return s.kind == matchRune && s.r == r }
			if len(runes) <= len(rest) && slices.EqualFunc(rest[:len(runes)], runes, matches) {
				to = append(to, state+int32(len(runes)))
			}
		}
	}
	return to
}

// readLiteral moves the states in literals through text. Where text ends inside a
// stretch, only a literal that ends there too may have matched it.
func (m *matcher) readLiteral(to, from []int32, text string, insideStretch bool) []int32 {
	var symbols []symbol
	weighed := false
	for _, state := range from {
		rest := m.steps[state:]
		if len(rest) == 0 || rest[0].kind > endLiteral {
			continue
		}
		if !weighed {
			symbols, weighed = m.c.symbolsOf(text, len(m.steps), m.w), true
		}
		switch n := len(symbols); {
		case !startsWith(rest, symbols):
		case !insideStretch:
			to = m.add(to, state+int32(n))
		case rest[n].kind == endLiteral:
			to = append(to, state+int32(n)+1)
		}
	}
	return to
}

// ignores reports whether a match that starts at letter could as well start at rest, after it.
func (m *matcher) ignores(letter, rest string) bool {
	e, _ := m.c.lastEntry(letter)
	if m.steps[0].kind != matchSymbol || e.first() != 0 {
		return false
	}
	return !m.c.joined(e, rest) && len(m.c.symbolsOf(letter, 1, m.w)) == 0
}
