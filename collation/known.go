package collation

import (
	"slices"
	"sync/atomic"

	"github.com/collsqlite/collsqlite/internal/ucd"
)

// A chunkCache holds the weights of short chunks of several characters. A language
// has few: its contractions, and its letters with their marks. Nothing is ever
// evicted, so a reader needs no lock, and a full cache allocates no more.
type chunkCache [1 << chunkCacheBits]atomic.Pointer[knownChunk]

const chunkCacheBits = 12

type knownChunk struct {
	id        chunkID
	primaries packed
	// first is the first primary if no further characters in the chunk could change it, and else 0.
	first    uint32
	elements []element
	symbols  []symbol
}

// A chunkID tells apart the chunks of 2 to longestKnown bytes, and compares without a call.
// It holds their first and last bytes, which may overlap.
type chunkID struct {
	head, tail uint64
	size       int
}

const longestKnown = 16

func idOf(chunk string) chunkID {
	n := len(chunk)
	switch {
	case n >= 8:
		return chunkID{ucd.Word(chunk), ucd.Word(chunk[n-8:]), n}
	case n >= 4:
		return chunkID{uint64(ucd.Word32(chunk)), uint64(ucd.Word32(chunk[n-4:])), n}
	}
	return chunkID{uint64(chunk[0])<<8 | uint64(chunk[1]), uint64(chunk[n-1]), n}
}

// known returns the weights of a chunk of several characters, or nil if the cache cannot hold them.
func (c *Collator) known(chunk string) *knownChunk {
	const probes = 8
	if len(chunk) > longestKnown || c.numeric && chunk[0]-'0' < 10 { // Numbers would crowd out the rest.
		return nil
	}
	id := idOf(chunk)
	hash := (id.head*0x9E3779B97F4A7C15 + id.tail*0xC2B2AE3D27D4EB4F) >> (64 - chunkCacheBits)
	for i := range uint64(probes) {
		slot := &c.chunks[hash^i]
		known := slot.Load()
		if known == nil {
			known = c.learn(chunk)
			slot.CompareAndSwap(nil, known)
		}
		if known.id == id {
			return known
		}
	}
	return nil
}

func (c *Collator) learn(chunk string) *knownChunk {
	elements := slices.Clip(c.appendWeighed(nil, chunk, new(weigher)))
	known := &knownChunk{
		id:        idOf(chunk),
		primaries: pack(elements),
		elements:  elements,
		symbols:   c.appendSymbols(nil, elements),
	}
	// What follows cannot reach past a starter that leads into no mapping and no number.
	text := c.decompose(nil, chunk)
	last := text[len(text)-1]
	if ucd.Of(last).Class() == 0 && ucd.Of(last).Digit() < 0 && c.table.links[last]&leads == 0 {
		known.first = c.describe(elements).first()
	}
	return known
}

// knownPrimaries returns the primaries of a chunk of several characters, or tooLong if it needs a weigher.
func (c *Collator) knownPrimaries(chunk string) packed {
	if known := c.known(chunk); known != nil {
		return known.primaries
	}
	return tooLong
}

// decode is ucd.Decode, quicker for characters of up to three bytes.
func decode(s string) (rune, int) {
	switch b := s[0]; {
	case b < 0x80:
		return rune(b), 1
	case b-0xC2 < 0xE0-0xC2 && len(s) > 1 && s[1]&0xC0 == 0x80:
		return rune(b&0x1F)<<6 | rune(s[1]&0x3F), 2
	case b&0xF0 == 0xE0 && len(s) > 2 && s[1]&0xC0 == 0x80 && s[2]&0xC0 == 0x80:
		if r := rune(b&0x0F)<<12 | rune(s[1]&0x3F)<<6 | rune(s[2]&0x3F); r >= lowLimit && r&0xF800 != 0xD800 {
			return r, 3
		}
	}
	return ucd.Decode(s)
}
