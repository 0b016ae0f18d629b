package search

import (
	"bytes"
	_ "embed"
	"slices"
	"sync"
	"unicode/utf8"

	"github.com/collsqlite/collsqlite/internal/ucd"
)

// hanTable holds the one character that stands for all the simplified and traditional forms of each.
//
//go:embed data/han.bin
var hanTable string

// NewLanguage returns the tokenizer language, for the language subtag of a locale. The text of
// an error goes on from the tokenizer's name.
//
// It has a token wherever Tokenize has, and cuts Korean and emoji finely. A word is its stems and
// itself, as synonyms. In a document, each part of a compound such as Wi-Fi is also the whole of it.
func NewLanguage(subtag string) (Tokenizer, error) {
	if stemmers[subtag] != nil {
		if err := checkStemmers(); err != nil {
			return nil, err
		}
	}
	l := languageOf(subtag)
	return func(text string, flags int, emit Emit) {
		a := analyzers.Get().(*analyzer)
		a.run(l, text, flags, emit)
		if cap(a.folded) <= maxKept && cap(a.buffer) <= maxKept {
			analyzers.Put(a)
		}
	}, nil
}

var analyzers = sync.Pool{New: func() any { return new(analyzer) }}

// An analyzer turns the tokens of one text at a time into those of its language.
type analyzer struct {
	stemFinder

	text    string
	isQuery bool
	emit    Emit
	stopped bool // by emit

	// The words that punctuation has joined so far wait here, with their tokens end to end in folded.
	parts  []part
	folded []byte
	token  []byte
	sent   []string // at the position of the current part
}

// A part is a word, by where it is in the text and how many bytes its token has.
type part struct{ start, end, size int }

func (a *analyzer) run(l *language, text string, flags int, emit Emit) {
	a.language, a.text, a.emit = l, text, emit
	a.isQuery = flags&queryFlag != 0
	a.stopped = false
	// One lock for a whole text is cheaper than one for each word. Whoever finds it taken stems anew.
	a.holdsRecent = l.recent != nil && l.recent.inUse.TryLock()
	if a.holdsRecent {
		defer l.recent.inUse.Unlock()
	}
	cut(text, true, a.add)
	a.flush()
	a.text, a.emit = "", nil
}

func (a *analyzer) send(token []byte, start, end int, colocated bool) {
	if len(a.parts) > 1 && a.repeats(token, colocated) {
		return
	}
	a.stopped = a.stopped || !a.emit(token, start, end, colocated)
}

// repeats reports whether a position has a token already. A part can have the stem of its compound, as in John's.
func (a *analyzer) repeats(token []byte, colocated bool) bool {
	if !colocated {
		a.sent = a.sent[:0]
	}
	if slices.Contains(a.sent, string(token)) {
		return true
	}
	a.sent = append(a.sent, string(token))
	return false
}

func (a *analyzer) add(token []byte, start, end int) bool {
	if isWord(token) {
		if !a.continuesCompound(token, start) {
			a.flush()
		}
		a.parts = append(a.parts, part{start, end, len(token)})
		a.folded = append(a.folded, token...)
		return !a.stopped
	}
	a.flush()
	first, size := utf8.DecodeRune(token)
	if last, _ := utf8.DecodeLastRune(token); isSkinTone(last) {
		token = token[:size] // 👍 and 👍🏽 find each other
	}
	isChinese := a.subtag == "zh" || a.subtag == "yue"
	if simplified := rune(ucd.Lookup(hanTable, first)); isChinese && simplified != 0 {
		a.token = append(utf8.AppendRune(a.token[:0], simplified), token[size:]...)
		token = a.token
	}
	a.send(token, start, end, false)
	return !a.stopped
}

// isWord reports whether a token is a word of a script with spaces, and not one letter, an emoji or a stop.
func isWord(token []byte) bool {
	if isAlphanumeric(token[0]) {
		return true
	}
	first, _ := utf8.DecodeRune(token)
	kind, _ := ucd.KindOf(first)
	return kind == ucd.Letter && !isHangul(first)
}

// continuesCompound reports whether one mark that people leave out is all that parts a word from the last.
func (a *analyzer) continuesCompound(token []byte, start int) bool {
	if len(a.parts) == 0 || a.isQuery {
		return false
	}
	lastEnd := a.parts[len(a.parts)-1].end
	if start <= lastEnd || a.text[lastEnd] == ' ' {
		return false
	}
	a.token = AppendFold(a.token[:0], a.text[lastEnd:start])
	switch string(a.token) {
	case "'", "-", "&", "·":
		return true
	case ".", "/": // but 3.14 is not 314
		return !isDigit(a.folded[len(a.folded)-1]) || !isDigit(token[0])
	}
	return false
}

func isDigit(c byte) bool { return c-'0' < 10 }

// flush emits the words that wait. The whole of a compound is at the position of each
// part, so that highlight marks them all, and a phrase can go on from either end.
func (a *analyzer) flush() {
	var written string
	var whole []byte
	if len(a.parts) > 1 && len(a.folded) <= maxWord {
		for _, p := range a.parts {
			written += a.text[p.start:p.end]
		}
		whole = a.folded
	}
	folded := a.folded
	for _, p := range a.parts {
		a.sendWord(a.text[p.start:p.end], folded[:p.size], p, false)
		if whole != nil {
			a.sendWord(written, whole, p, true)
		}
		folded = folded[p.size:]
	}
	a.parts, a.folded = a.parts[:0], a.folded[:0]
}

// sendWord emits the stems of a word, and its own token so that it is found when half typed.
// A document leaves that out where the stems do as well, which nearly halves its index.
func (a *analyzer) sendWord(written string, folded []byte, p part, colocated bool) {
	if a.stemmer != nil {
		s := a.stemsOf(written)
		if len(s.tokens) == 0 { // what is written may be more than the word, as ℃ is more than c
			s = a.stemsOf(string(folded))
		}
		for rest := s.tokens; len(rest) > 0; colocated = true {
			size := bytes.IndexByte(rest, stemMark) + 1
			a.send(rest[:size], p.start, p.end, colocated)
			rest = rest[size:]
		}
		if s.coverPrefixes && !a.isQuery {
			return
		}
	}
	a.token = a.spell(append(a.token[:0], folded...))
	a.send(a.token, p.start, p.end, colocated)
}
