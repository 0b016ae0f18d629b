package collation

import (
	"math"
	"slices"
	"sync"
	"sync/atomic"
	"unicode/utf8"

	"github.com/collsqlite/collsqlite/internal/letters"
	"github.com/collsqlite/collsqlite/internal/ucd"
)

// Text is read in chunks: pieces whose elements do not depend on their
// neighbours. Most chunks are one character, whose elements a collator works
// out once, a block of characters at a time. Longer ones go to a weigher.

const (
	blockBits = 7
	blockSize = 1 << blockBits
	lowLimit  = letters.Size
	runeLimit = ucd.Invalid + 256
)

// An entry describes a character for when it is a chunk by itself. It is one
// word, so that it stays in a register: first, then rest, right, left and the kind.
type entry uint64

// The kind of an entry.
const (
	single entry = 1 << iota // first is not 0, and there is no other primary
	// simple is set if first is not 0, and no neighbour changes it.
	simple
	// lookahead is set if a character after this one can change its elements, or be changed by it.
	// If it is not set, all the primaries of a simple character are as its block has them packed.
	lookahead
	// mark, firstHalf and secondHalf are the character's ucd.Part.
	mark
	firstHalf
	secondHalf
	// unanchored is set if a variable element before the character can erase its first weights.
	unanchored
	// steady is simple, unless the character before is in the same chunk.
	steady
)

const partShift = 3

// Neighbours are in one chunk if the first's right and the second's left share one of these bits.
const (
	joinMark entry = 1 << iota
	joinMapping
	joinDigit
)

const (
	leftShift = 8 * (iota + 1)
	rightShift
	restShift
	firstShift
)

// first returns the first primary that is not variable, or 0.
func (e entry) first() uint32 { return uint32(e >> firstShift) }

// rest stands for the weights below the primary: two characters with equal
// first, and equal rest other than 0, are equal at every level in use.
func (e entry) rest() uint8 { return uint8(e >> restShift) }

func (e entry) joins(next entry) bool { return uint8(e>>rightShift)&uint8(next>>leftShift) != 0 }

// sharesLetter reports whether the character after e is a part of the same letter.
func (e entry) sharesLetter(next entry) bool { return next&(mark|e&firstHalf<<1) != 0 }

type block struct {
	characters [blockSize]struct { // A comparison needs both, so they share a line of the cache.
		entry     entry
		primaries packed
	}
	offsets  [blockSize + 1]uint16
	elements []element
	symbols  atomic.Pointer[blockSymbols] // It is set once a pattern has met the block.
}

func (c *Collator) block(r rune) *block {
	if b := c.blocks[r>>blockBits].Load(); b != nil {
		return b
	}
	return c.fillBlock(r)
}

// fillBlock may run twice for one block in a race. Both results are the same.
func (c *Collator) fillBlock(r rune) *block {
	w := getWorkspace()
	defer w.release()
	b := new(block)
	elements := w.elements[0][:0]
	for i := range b.characters {
		weigher := &w.weighers[0]
		weigher.text = ucd.AppendDecomposed(weigher.text[:0], r&^(blockSize-1)+rune(i))
		joins, leading := c.joins(weigher.text, w)
		head, tail := weigher.text[0], weigher.text[len(weigher.text)-1]
		elements, _ = c.weigh(elements, weigher, 0, math.MaxInt)
		b.offsets[i+1] = uint16(len(elements))
		own := elements[b.offsets[i]:]
		e := joins | c.describe(own) | entry(ucd.PartOf(head)&^ucd.FirstHalf|ucd.PartOf(tail)&ucd.FirstHalf)<<partShift
		if c.variableLimit != 0 && (startsWeak(own) || c.table.links[head]&weakens != 0) {
			e |= unanchored
		}
		if leading && e.first() != 0 {
			if e |= steady; uint8(e>>leftShift) == 0 {
				e |= simple
			}
		}
		b.characters[i].primaries = pack(own)
		// A mark after the character may be sorted in among its primaries.
		if b.characters[i].primaries == tooLong || e&single == 0 && ucd.Of(tail).Class() != 0 {
			e |= lookahead
		}
		b.characters[i].entry = e
	}
	b.elements, w.elements[0] = slices.Clone(elements), elements
	c.blocks[r>>blockBits].Store(b)
	return b
}

// joins returns the left and right of the character whose decomposition is text,
// and whether its first primary is the same whatever comes after it.
func (c *Collator) joins(text []rune, w *workspace) (e entry, leading bool) {
	head, tail := text[0], text[len(text)-1]
	left, right := entry(0), joinMark
	if ucd.Of(head).Class() != 0 {
		// Sorting the marks may bring another to their end, and it may lead.
		left, right = joinMark, joinMark|joinMapping
	}
	if c.table.links[head]&follows != 0 {
		left |= joinMapping
	}
	if c.table.links[tail]&leads != 0 {
		right |= joinMapping
	}
	if c.numeric && ucd.Of(head).Digit() >= 0 {
		left, right = left|joinDigit, right|joinDigit
	}
	w.elements[1] = c.table.appendSingle(w.elements[1][:0], head)
	c.applyOptions(w.elements[1])
	hasPrimary := slices.ContainsFunc(w.elements[1], element.counts)
	leading = hasPrimary && left&^joinMapping == 0 && c.table.links[head]&starts == 0
	if !leading || left != 0 || slices.ContainsFunc(text, func(r rune) bool { return c.table.links[r]&leads != 0 }) {
		e = lookahead
	}
	return e | left<<leftShift | right<<rightShift, leading
}

// counts reports whether e has a weight at the first level.
func (e element) counts() bool { return e.w[primary] != 0 && e.flags&variable == 0 }

func appendCounting(primaries []uint32, elements []element) []uint32 {
	for _, e := range elements {
		if e.counts() {
			primaries = append(primaries, e.w[primary])
		}
	}
	return primaries
}

// describe returns the first, the rest and single for a character's elements.
func (c *Collator) describe(elements []element) (e entry) {
	for _, el := range elements {
		if !el.counts() {
			continue
		}
		if e != 0 {
			return e &^ single
		}
		e = entry(el.w[primary])<<firstShift | single
	}
	// Only letters that begin with their primary and have at most one accent get a rest.
	if e == 0 || !elements[0].counts() || len(elements) > 2 {
		return e
	}
	if c.strength > secondary || c.caseLevel || c.formFlags != 0 {
		return e
	}
	accent := element{}
	if len(elements) == 2 {
		accent = elements[1]
	}
	switch s := accent.w[secondary]; {
	case accent.flags != 0:
	case c.strength == primary, s == 0 && elements[0].w[secondary] == commonSecondary:
		e |= 1 << restShift
	case elements[0].w[secondary] == commonSecondary && s%gapSize == 0 && s>>gapBits < 256:
		e |= entry(s>>gapBits) << restShift // above the common rank, so not 1
	}
	return e
}

// fillLow fills the tables of the characters that have one or two bytes.
func (c *Collator) fillLow() {
	var primaries []uint32
	for r := range rune(lowLimit) {
		c.low[r] = c.block(r).characters[r%blockSize].entry
		c.lowPrimaries[r] = c.block(r).characters[r%blockSize].primaries
		primaries = append(primaries, c.low[r].first())
	}
	slices.Sort(primaries)
	for r, e := range c.low {
		if c.trim || e&single == 0 || uint8(e>>leftShift) != 0 {
			continue
		}
		rank, _ := slices.BinarySearch(primaries, e.first())
		c.letters.Letters[r] = letters.New(rank+1, e&lookahead != 0)
	}
	c.fillPlain()
	c.foldsASCII = c.canFoldASCII()
	c.letters.PairCases()
	c.letters.Abbreviate, c.letters.Skip = c.abbreviate, c.skip
	rest := c.compareCharacters
	if c.trim {
		rest = c.Compare
	}
	c.shortcut = letters.NewShortcut(&c.letters, rest, c.prefixRange)
}

// canFoldASCII reports whether the case of an ASCII letter between ASCII characters changes no weight in use.
func (c *Collator) canFoldASCII() bool {
	for r := 'a'; r <= 'z'; r++ {
		if lower, upper := c.low[r], c.low[r-'a'+'A']; lower.rest() == 0 || lower>>rightShift != upper>>rightShift {
			return false
		}
	}
	return !c.table.pairsASCII
}

type shortcut = letters.Shortcut

// entry returns the entry of the first character of s, which must not be empty, and its size.
func (c *Collator) entry(s string) (entry, int) {
	switch b := s[0]; {
	case b < 0x80:
		return c.low[b], 1
	case b-0xC2 < 0xE0-0xC2 && len(s) > 1 && s[1]&0xC0 == 0x80:
		return c.low[int(b&0x1F)<<6|int(s[1]&0x3F)], 2
	case b&0xF0 == 0xE0 && len(s) > 2 && s[1]&0xC0 == 0x80 && s[2]&0xC0 == 0x80:
		// Neither an overlong form nor a surrogate is a character.
		if r := rune(b&0x0F)<<12 | rune(s[1]&0x3F)<<6 | rune(s[2]&0x3F); r >= lowLimit && r&0xF800 != 0xD800 {
			if b := c.blocks[r>>blockBits].Load(); b != nil {
				return b.characters[r&(blockSize-1)].entry, 3
			}
		}
	}
	r, size := ucd.Decode(s)
	return c.block(r).characters[r&(blockSize-1)].entry, size
}

// character is entry, and also returns the character's primaries as a chunk by itself.
func (c *Collator) character(s string) (entry, packed, int) {
	switch b := s[0]; {
	case b < 0x80:
		return c.low[b], c.lowPrimaries[b], 1
	case b-0xC2 < 0xE0-0xC2 && len(s) > 1 && s[1]&0xC0 == 0x80:
		r := int(b&0x1F)<<6 | int(s[1]&0x3F)
		return c.low[r], c.lowPrimaries[r], 2
	case b&0xF0 == 0xE0 && len(s) > 2 && s[1]&0xC0 == 0x80 && s[2]&0xC0 == 0x80:
		if r := rune(b&0x0F)<<12 | rune(s[1]&0x3F)<<6 | rune(s[2]&0x3F); r >= lowLimit && r&0xF800 != 0xD800 {
			if b := c.blocks[r>>blockBits].Load(); b != nil {
				found := &b.characters[r&(blockSize-1)]
				return found.entry, found.primaries, 3
			}
		}
	}
	r, size := ucd.Decode(s)
	found := &c.block(r).characters[r&(blockSize-1)]
	return found.entry, found.primaries, size
}

// lastEntry is entry for the last character.
func (c *Collator) lastEntry(s string) (entry, int) {
	for size := 2; size <= min(len(s), utf8.UTFMax) && s[len(s)-1] >= utf8.RuneSelf; size++ {
		if utf8.RuneStart(s[len(s)-size]) {
			if e, n := c.entry(s[len(s)-size:]); n == size {
				return e, size
			}
			break
		}
	}
	return c.entry(s[len(s)-1:])
}

// joined reports whether the character with entry e is in one chunk with the first of next.
func (c *Collator) joined(e entry, next string) bool {
	if next == "" {
		return false
	}
	following, _ := c.entry(next)
	return e.joins(following)
}

// chunk returns the size of the first chunk of s, and whether it is one character.
func (c *Collator) chunk(s string) (size int, lone bool) {
	e, size := c.entry(s)
	for lone = true; size < len(s); lone = false {
		next, n := c.entry(s[size:])
		if !e.joins(next) {
			break
		}
		e, size = next, size+n
	}
	return size, lone
}

// loneElements returns the elements of the first character of s as a chunk by itself.
func (c *Collator) loneElements(s string) []element {
	r, _ := decode(s)
	b, i := c.block(r), r&(blockSize-1)
	return b.elements[b.offsets[i]:b.offsets[i+1]]
}

// appendElements appends the elements of s.
func (c *Collator) appendElements(dst []element, s string, w *workspace) []element {
	dst = slices.Grow(dst, len(s)) // growing step by step would leave four times as much garbage
	for s != "" {
		size, lone := c.chunk(s)
		if lone {
			dst = append(dst, c.loneElements(s)...)
		} else if known := c.known(s[:size]); known != nil {
			dst = append(dst, known.elements...)
		} else {
			dst = c.appendWeighed(dst, s[:size], &w.weighers[0])
		}
		s = s[size:]
	}
	return dst
}

// appendWeighed appends the elements of s without the help of entries.
func (c *Collator) appendWeighed(dst []element, s string, w *weigher) []element {
	w.text = c.decompose(w.text, s)
	dst, _ = c.weigh(dst, w, 0, math.MaxInt)
	return dst
}

// decompose returns the text that a weigher takes for s, in buffer.
func (c *Collator) decompose(buffer []rune, s string) []rune {
	text := buffer[:0]
	if len(s) > cap(text) {
		text = slices.Grow(text, utf8.RuneCountInString(s))
	}
	for s != "" {
		r, size := ucd.Decode(s)
		text, s = ucd.AppendDecomposed(text, r), s[size:]
	}
	if c.normalize {
		ucd.SortMarks(text)
	}
	return text
}

// weigh is w.weighSome with the collator's options. It starts afresh if from is 0.
func (c *Collator) weigh(dst []element, w *weigher, from, limit int) (_ []element, resume int) {
	if from == 0 {
		w.table, w.numeric, w.flags, w.runEnd = c.table, c.numeric, c.formFlags, 0
	}
	start := len(dst)
	dst, resume = w.weighSome(dst, from, limit)
	c.applyOptions(dst[start:])
	return dst, resume
}

// A workspace holds the buffers of one call, one of each for either string.
type workspace struct {
	weighers [2]weigher
	elements [2][]element
	weights  [2][]uint32

	// For a matcher.
	steps   segment
	symbols []symbol
	states  [2][]int32
	stops   [window + 1]stop
}

var workspaces = sync.Pool{New: func() any { return new(workspace) }}

func getWorkspace() *workspace { return workspaces.Get().(*workspace) }

func (w *workspace) release() {
	w.weighers[0].table, w.weighers[1].table = nil, nil
	workspaces.Put(w)
}
