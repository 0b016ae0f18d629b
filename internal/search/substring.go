package search

import (
	"sync"
	"unicode/utf8"

	"github.com/collsqlite/collsqlite/internal/ucd"
)

// Substring is the tokenizer substring. A text matches a query if its fold contains the query's.
//
// Each folded character is one token, so a query is a phrase of characters, and highlight marks just those.
// But the rows that have a common letter are too many to read for each search. So a token is the character
// and a group for each of its neighbours, which makes it nearly as rare as a trigram. A query does not know
// what stands before and after it, so at its ends it asks for every group, as synonyms.
//
// Plain trigrams are quicker to search, but highlight would mark three letters where one or two were typed.
func Substring(text string, flags int, emit Emit) {
	s := substrings.Get().(*substring)
	*s = substring{emit: emit, flags: flags, folded: s.folded[:0], token: s.token, before: outside}
	s.run(text)
	if s.emit = nil; cap(s.folded) <= maxKept {
		substrings.Put(s)
	}
}

var substrings = sync.Pool{New: func() any { return new(substring) }}

// groupCount is how many groups the characters fall into. With more, a search reads fewer rows
// but opens more synonyms: a query of one letter that is no prefix has the square of this number.
const groupCount = 16

// outside stands for the neighbour that a character lacks at either end of the text.
const outside = -1

type substring struct {
	emit    Emit
	flags   int
	stopped bool // by emit

	folded, token []byte

	// A character waits here until the next is known. Before the first there is none, and end is 0.
	before, waiting rune
	start, end      int
}

// run folds the text in the smallest pieces that give the same as folding it whole.
func (s *substring) run(text string) {
	start, unsettled := 0, false
	var alone [utf8.UTFMax]byte
	for i, r := range text {
		if s.stopped {
			return
		}
		folded := alone[:0]
		if mapped := ucd.LookupString(foldTable, r); mapped != "" {
			folded = append(folded, mapped[1:]...)
		} else {
			folded = utf8.AppendRune(folded, r)
		}
		if len(folded) == 0 {
			continue // a dropped mark is highlighted with its letter
		}
		first, _ := utf8.DecodeRune(folded)
		if unsettled && (first == thaiAa || first == thaiAa+laoOffset) { // a mark that goes may hide the ring before it
			s.folded = AppendFold(s.folded[:0], text[start:i])
		}
		if first >= utf8.RuneSelf && leansBack(s.folded, first) {
			unsettled = true
		} else {
			s.addPiece(text, start, i, unsettled)
			start, unsettled = i, false
		}
		s.folded = append(s.folded, folded...)
	}
	s.addPiece(text, start, len(text), unsettled)
	s.add(outside, 0, 0)
}

// addPiece adds the characters that text[start:end] folds to. Unless it is unsettled, they are in s.folded.
func (s *substring) addPiece(text string, start, end int, unsettled bool) {
	if unsettled {
		s.folded = AppendFold(s.folded[:0], text[start:end])
	}
	for _, r := range string(s.folded) {
		s.add(r, start, end)
	}
	s.folded = s.folded[:0]
}

// add emits the character that was waiting for r, and lets r wait.
func (s *substring) add(r rune, start, end int) {
	if r == 0 {
		r = '\u0080' // FTS5 takes NUL for the end of a token, and no folded text has this control
	}
	if s.end > 0 {
		s.emitWaiting(r)
		s.before = s.waiting
	}
	s.waiting, s.start, s.end = r, start, end
}

func (s *substring) emitWaiting(after rune) {
	firstBefore, lastBefore := s.groups(s.before)
	firstAfter, lastAfter := s.groups(after)
	s.token = utf8.AppendRune(s.token[:0], s.waiting)
	size, colocated := len(s.token), false
	send := func(groups ...byte) {
		s.token = append(s.token[:size], groups...)
		s.stopped = s.stopped || !s.emit(s.token, s.start, s.end, colocated)
		colocated = true
	}
	// FTS5 lets the last token of a prefix query go on, which is quicker than synonyms.
	openEnded := after == outside && s.flags&prefixFlag != 0
	if openEnded && s.before == outside {
		send()
		return
	}
	for groupBefore := firstBefore; groupBefore <= lastBefore; groupBefore++ {
		if openEnded {
			send(groupBefore)
			continue
		}
		for groupAfter := firstAfter; groupAfter <= lastAfter; groupAfter++ {
			send(groupBefore, groupAfter)
		}
	}
}

// groups returns the range of the groups, as letters, that a neighbour can be in.
func (s *substring) groups(neighbour rune) (first, last byte) {
	if neighbour == outside && s.flags&queryFlag != 0 {
		return 'A', 'A' + groupCount - 1
	}
	group := 'A' + byte(neighbour)%groupCount
	return group, group
}
