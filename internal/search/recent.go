package search

import (
	"hash/maphash"
	"sync"
)

// recentWords is how many words of a language have their stems remembered, in 2 MB.
const recentWords = 1 << 15

// A recentStems remembers the stems of words, as stemming costs more than all the rest of indexing.
// A word takes the place of any other with its hash.
type recentStems struct {
	entries [recentWords]recentEntry // first, so that they are aligned
	inUse   sync.Mutex
}

// A recentEntry fills one line of a processor's cache. Following a map's pointers was much slower.
type recentEntry struct {
	wordSize, size uint8
	coverPrefixes  bool
	text           [61]byte // the word, and then its tokens
}

var seed = maphash.MakeSeed()

func (r *recentStems) entry(word string) *recentEntry {
	return &r.entries[maphash.String(seed, word)%recentWords]
}

// get sets s to the stems of a word, if it has them.
func (r *recentStems) get(word string, s *stems) bool {
	e := r.entry(word)
	if string(e.text[:e.wordSize]) != word {
		return false
	}
	s.tokens = append(s.tokens[:0], e.text[e.wordSize:e.size]...)
	s.coverPrefixes = e.coverPrefixes
	return true
}

// put remembers the stems of a word, unless they are too long.
func (r *recentStems) put(word string, s *stems) {
	e := r.entry(word)
	size := len(word) + len(s.tokens)
	if size > len(e.text) {
		return
	}
	e.wordSize, e.size, e.coverPrefixes = uint8(len(word)), uint8(size), s.coverPrefixes
	copy(e.text[:], word)
	copy(e.text[len(word):], s.tokens)
}
