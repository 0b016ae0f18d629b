package search

import (
	"bytes"
	"strings"
	"sync"
	"unicode/utf8"

	"github.com/blevesearch/snowballstem"

	"github.com/collsqlite/collsqlite/internal/ucd"
)

// stemMark ends the token of a stem, and is in no word. FTS5 lets each synonym of a
// prefix go on, so without it cats, whose stem is cat, would find catalog.
const stemMark = '#'

// maxWord is the most bytes of a folded word that is given stems, and of a compound that is also taken whole.
const maxWord = 256

// A language holds what all tables of one language share.
type language struct {
	subtag  string
	stemmer stemmer // nil if it has none
	recent  *recentStems
}

// stemmed holds each language with a stemmer, by its subtag, from its first use.
var stemmed sync.Map

func languageOf(subtag string) *language {
	l := &language{subtag: subtag, stemmer: stemmers[subtag]}
	if l.stemmer == nil {
		return l
	}
	shared, ok := stemmed.Load(subtag)
	if !ok {
		l.recent = new(recentStems)
		shared, _ = stemmed.LoadOrStore(subtag, l)
	}
	return shared.(*language)
}

// stems are the tokens for the stems of one word, as it was written.
type stems struct {
	tokens []byte // end to end
	// coverPrefixes says that each beginning of the word finds one of them, so that a document needs no other token.
	coverPrefixes bool
}

// spell turns a folded word, in place, into its token. In German the e of ae, oe and ue
// goes, as folding has taken the dots from ä, ö and ü, for which those stand.
func (l *language) spell(folded []byte) []byte {
	if l.subtag != "de" {
		return folded
	}
	kept, last := folded[:0], byte(0)
	for _, c := range folded {
		if c != 'e' || last != 'a' && last != 'o' && last != 'u' {
			kept, last = append(kept, c), c
		}
	}
	return kept
}

// A stemFinder finds stems for one goroutine.
type stemFinder struct {
	*language
	holdsRecent bool // it has the lock of language.recent

	env    snowballstem.Env
	buffer []byte
	found  stems
}

// stemsOf returns the stems of a word. They are valid until the next call.
func (f *stemFinder) stemsOf(word string) *stems {
	if f.holdsRecent && f.recent.get(word, &f.found) {
		return &f.found
	}
	f.findStems(word, &f.found)
	if f.holdsRecent {
		f.recent.put(word, &f.found)
	}
	return &f.found
}

// findStems stems a word as it is typed without accents. Where its accents lead to another stem, it has that too.
// A word with anything but letters has none.
func (f *stemFinder) findStems(word string, s *stems) {
	*s = stems{tokens: s.tokens[:0]}
	f.buffer = f.spell(AppendFold(f.buffer[:0], word))
	if len(f.buffer) > maxWord || bytes.ContainsFunc(f.buffer, isNoLetter) {
		return
	}
	plain := string(f.buffer)
	s.tokens = append(s.tokens, f.stemToken(plain)...)
	s.coverPrefixes = f.coversPrefixes(s.tokens, plain)

	if f.subtag == "tr" {
		f.buffer = ucd.AppendLowerIn(f.buffer[:0], word, f.subtag)
	} else {
		f.buffer = ucd.AppendLower(f.buffer[:0], word)
	}
	if string(f.buffer) == plain {
		return
	}
	accented := string(f.buffer)
	if strings.ContainsFunc(accented, isCombining) {
		accented = ucd.Normalize(accented, false, true)
	}
	if other := f.stemToken(accented); !bytes.Equal(other, s.tokens) {
		s.tokens = append(s.tokens, other...)
	}
}

func isCombining(r rune) bool {
	_, combining := ucd.KindOf(r)
	return combining
}

func isNoLetter(r rune) bool {
	if r < utf8.RuneSelf {
		return r < 'a' || r > 'z'
	}
	kind, _ := ucd.KindOf(r)
	return kind != ucd.Letter && kind != ucd.Attached
}

// coversPrefixes reports whether each beginning of a word is a beginning of its stem, or has that stem.
// It gives up on a long ending, for which one more token is cheaper than the stemming.
func (f *stemFinder) coversPrefixes(token []byte, word string) bool {
	const maxEnding = 3
	if len(token) == 0 {
		return false
	}
	shared := 0
	for shared < len(word) && shared < len(token) && word[shared] == token[shared] {
		shared++
	}
	if utf8.RuneCountInString(word[shared:]) > maxEnding {
		return false
	}
	for end := range word {
		if end > shared && !bytes.Equal(f.stemToken(word[:end]), token) {
			return false
		}
	}
	return true
}

// stemToken returns the token for the stem of a word in lower case, or none if nothing is
// left of the word. It is valid until the next call.
func (f *stemFinder) stemToken(word string) []byte {
	f.env.SetCurrent(word)
	f.stemmer(&f.env)
	f.buffer = f.spell(AppendFold(f.buffer[:0], f.env.Current()))
	if len(f.buffer) > 0 {
		f.buffer = append(f.buffer, stemMark)
	}
	return f.buffer
}
