package collation

import (
	"math/bits"
	"unicode/utf8"

	"github.com/collsqlite/collsqlite/internal/letters"
	"github.com/collsqlite/collsqlite/internal/ucd"
)

// Most comparisons are decided by primaries alone. So each character, and each known
// chunk, has its primaries packed into one word, which is compared or copied in one step.

// A packed holds up to four units of 16 bits, from its highest bits down. No unit is zero.
// A primary takes one to three, and lists of units have the order of their primaries.
type packed uint64

const (
	// tooLong stands for primaries that take more than four units.
	tooLong packed = 1

	unitBits = 16
	// wideUnit is the least first unit of a primary whose rank takes two.
	wideUnit = 0xF000
)

// size returns how many bits the units take.
func (p packed) size() uint { return 64 - uint(bits.TrailingZeros64(uint64(p)))&^(unitBits-1) }

// differs reports whether p and other differ in a unit that both have.
func (p packed) differs(other packed) bool {
	return uint(bits.LeadingZeros64(uint64(p^other))) < min(p.size(), other.size())
}

// sign compares different values without a branch, which a sort could never predict.
func (p packed) sign(other packed) int {
	_, less := bits.Sub64(uint64(p), uint64(other), 0)
	return -int(less) | 1
}

// packPrimary writes a primary's rank, with a last bit that says whether it is tailored, and then its place if it is.
func packPrimary(primary uint32) packed {
	rank, place := packed(primary>>gapBits), packed(primary%gapSize)
	code := rank<<1 | min(place, 1)
	if code < wideUnit {
		return code<<48 | place<<32
	}
	const lowBits = 12
	high, low := wideUnit+code>>lowBits, 1+code&(1<<lowBits-1)
	return high<<48 | low<<32 | place<<16
}

// pack returns the primaries of elements that count.
func pack(elements []element) (all packed) {
	for _, e := range elements {
		if !e.counts() {
			continue
		}
		p := packPrimary(e.w[primary])
		if all.size()+p.size() > 64 {
			return tooLong
		}
		all |= p >> all.size()
	}
	return all
}

// firstChunk returns the primaries of the first chunk of s, which must not be empty, and its size.
func (c *Collator) firstChunk(s string) (packed, int) {
	e, primaries, size := c.character(s)
	end := size
	for end < len(s) {
		next, nextSize := c.entry(s[end:])
		if !e.joins(next) {
			break
		}
		e = next
		end += nextSize
	}
	if end > size {
		return c.knownPrimaries(s[:end]), end
	}
	return primaries, size
}

// comparePacked compares the primaries of two strings that start at a chunk, unless it meets some that are tooLong.
func (c *Collator) comparePacked(a, b string) (order int, ok bool) {
	var x, y packed
	var size int
	for {
		for x == 0 && a != "" {
			x, size = c.firstChunk(a)
			a = a[size:]
		}
		for y == 0 && b != "" {
			y, size = c.firstChunk(b)
			b = b[size:]
		}
		if x == tooLong || y == tooLong {
			return 0, false
		}
		if x|y == 0 {
			return 0, true
		}
		shared := min(x.size(), y.size())
		if shared == 0 || x.differs(y) {
			return x.sign(y), true
		}
		x <<= shared
		y <<= shared
	}
}

// An abbreviation is a letters.Key that is being filled with units.
type abbreviation struct {
	key  letters.Key
	used uint // bits
}

func (a abbreviation) full() bool { return a.used >= 128 }

// with returns a with p at its end. A shift by 64 bits or more gives 0, so it needs no branch.
func (a abbreviation) with(p packed) abbreviation {
	word := uint64(p)
	key := letters.Key{High: a.key.High | word>>a.used, Low: a.key.Low | word<<(64-a.used) | word>>(a.used-64)}
	return abbreviation{key, a.used + p.size()}
}

// abbreviate is letters.Table's Abbreviate.
func (c *Collator) abbreviate(s string) letters.Key {
	if c.trim {
		s = ucd.TrimRight(s)
	}
	var done abbreviation // It has the chunks before start.
	var last entry
	var pending packed // These are the primaries of s[start:i].
	start := 0
	for i := 0; i < len(s); {
		var e entry
		var primaries packed
		size := 1
		if s[i] < utf8.RuneSelf {
			e, primaries = c.low[s[i]], c.lowPrimaries[s[i]]
		} else {
			e, primaries, size = c.character(s[i:])
		}
		if last.joins(e) {
			primaries = c.knownPrimaries(s[start : i+size])
		} else {
			if pending == tooLong {
				break
			}
			if done = done.with(pending); done.full() {
				return done.key
			}
			start = i
		}
		last, pending = e, primaries
		i += size
	}
	if pending == tooLong {
		return c.finishAbbreviation(done, s[start:])
	}
	return done.with(pending).key
}

// finishAbbreviation adds the primaries of s, which starts at a chunk, by the general path.
func (c *Collator) finishAbbreviation(done abbreviation, s string) letters.Key {
	w := getWorkspace()
	defer w.release()
	for r := (reader{text: s}); !done.full(); {
		p := r.nextPrimary(c, w)
		if p == 0 {
			break
		}
		done = done.with(packPrimary(p))
	}
	return done.key
}
