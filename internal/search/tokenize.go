package search

import (
	"sync"
	"unicode/utf8"

	"github.com/collsqlite/collsqlite/internal/ucd"
)

// TokenizerName is the name under which a schema stores Tokenize.
const TokenizerName = "multilingual_v1"

// stop is the token for punctuation between two letters of a script without
// spaces. It keeps 天气 from matching 今天。气温. No word has this spelling.
const stop = '.'

// Tokenize calls emit with each token of text, folded as by AppendFold, and the
// bytes of text that it came from, until emit returns false. The token is valid
// until emit returns. Neither offset ever goes down, but the tokens of one
// character, such as ㍿, share its bytes. It is safe for concurrent use.
//
// A token is a run of letters and digits. In a script without spaces it is one
// letter with its marks, so that any substring is a phrase: FTS5 takes the
// tokens of one query term as such. Documents and queries are thus cut alike.
func Tokenize(text string, emit func(token []byte, start, end int) bool) { cut(text, false, emit) }

// cut is Tokenize. With finely set, each Korean syllable and each emoji is a token too.
func cut(text string, finely bool, emit func(token []byte, start, end int) bool) {
	t := tokenizers.Get().(*tokenizer)
	*t = tokenizer{emit: emit, finely: finely, token: t.token[:0], runes: t.runes}
	t.run(text)
	if t.emit = nil; cap(t.token) <= maxKept {
		tokenizers.Put(t)
	}
}

var tokenizers = sync.Pool{New: func() any { return new(tokenizer) }}

// maxKept is the longest token whose memory is kept for the next text.
const maxKept = 1 << 12

type tokenizer struct {
	emit    func(token []byte, start, end int) bool
	stopped bool // by emit
	finely  bool

	token      []byte
	start, end int
	unsettled  bool
	runes      []rune

	// unspaced says that the open token, or with none open the last one, is a letter of a script without spaces.
	unspaced bool
	// letter is the first character of that token.
	letter rune
	// The first punctuation after such a letter; stopEnd is 0 without any.
	stopStart, stopEnd int
}

func (t *tokenizer) run(text string) {
	for i := 0; i < len(text) && !t.stopped; {
		if isAlphanumeric(text[i]) {
			i = t.addASCII(text, i)
			continue
		}
		if text[i] <= '/' && !t.unspaced { // a space or common punctuation, which only ends the word
			t.flush()
			i++
			continue
		}
		r, size := utf8.DecodeRuneInString(text[i:])
		start, end := i, i+size
		i = end
		folded := ucd.LookupString(foldTable, r)
		if folded == "" {
			t.add(r, start, end)
			continue
		}
		apart := r == '™' || r == '℠' // their letters are no part of the name that they follow
		if apart {
			t.flush()
		}
		for _, r := range folded[1:] {
			t.add(r, start, end)
		}
		if len(folded) == 1 {
			t.end = end // a dropped mark is highlighted with its letter
		}
		if apart {
			t.flush()
		}
	}
	t.flush()
}

func isAlphanumeric(c byte) bool { return c|0x20-'a' < 26 || c-'0' < 10 }

// addASCII adds the ASCII letters and digits at text[i:], and returns where they end.
func (t *tokenizer) addASCII(text string, i int) int {
	t.continueWord(i)
	token := t.token
	for ; i < len(text) && isAlphanumeric(text[i]); i++ {
		token = append(token, text[i]|0x20) // digits have that bit already
	}
	t.token, t.end = token, i
	return i
}

// continueWord makes sure that the open token is a word, which begins at start if it is new.
func (t *tokenizer) continueWord(start int) {
	if t.unspaced {
		t.flush()
		t.unspaced, t.stopEnd = false, 0
	}
	if len(t.token) == 0 {
		t.start = start
	}
}

// add takes the next folded character.
func (t *tokenizer) add(r rune, start, end int) {
	kind, combining := ucd.KindOf(r)
	if completesAm(t.token, r) {
		kind, combining = ucd.Attached, true
	}
	if t.finely {
		kind = t.fineKind(r, kind)
	}
	switch kind {
	case ucd.Space, ucd.Other:
		t.flush()
		// A middle dot stands between the parts of a foreign name, where a searcher types a space or nothing.
		if t.unspaced && t.stopEnd == 0 && kind == ucd.Other && r != '・' && r != '·' && r != '‧' {
			t.stopStart, t.stopEnd = start, end
		}
		return
	case ucd.Letter:
		t.continueWord(start)
	case ucd.Unspaced:
		t.flush()
		if t.stopEnd != 0 && (!t.finely || !hasClass(r, pictograph) && !hasClass(t.letter, pictograph)) {
			t.token, t.start, t.end = append(t.token, stop), t.stopStart, t.stopEnd
			t.flush()
		}
		t.unspaced, t.stopEnd, t.start = true, 0, start
		t.letter = r
	case ucd.Attached:
		if len(t.token) == 0 {
			return
		}
	}
	t.token, t.end, t.unsettled = utf8.AppendRune(t.token, r), end, t.unsettled || combining
}

// fineKind returns the part that r plays where Korean syllables and emoji count as letters without spaces.
func (t *tokenizer) fineKind(r rune, kind ucd.Kind) ucd.Kind {
	afterKorean := t.unspaced && isHangul(t.letter)
	switch {
	case kind == ucd.Space && afterKorean:
		return ucd.Other // Korean does have spaces, and 가방 is not in 아버지가 방에
	case isHangul(r) && isVowelOrFinal(r) && afterKorean && len(t.token) > 0:
		return ucd.Attached
	case isHangul(r):
		return ucd.Unspaced
	case kind != ucd.Other:
		return kind
	case isFlagHalf(r) && isFlagHalf(t.letter) && t.unspaced && len(t.token) == utf8.RuneLen(r):
		return ucd.Attached
	case isSkinTone(r) && t.unspaced && hasClass(t.letter, pictograph):
		return ucd.Attached
	case hasClass(r, pictograph):
		return ucd.Unspaced
	}
	return kind
}

// isHangul reports whether a folded character is a Korean syllable, or a part of one.
func isHangul(r rune) bool {
	return 0x1100 <= r && r <= 0x11FF || 0xA960 <= r && r <= 0xA97F || 0xAC00 <= r && r <= 0xD7FF
}

func isVowelOrFinal(r rune) bool { return 0x1160 <= r && r <= 0x11FF || 0xD7B0 <= r && r <= 0xD7FF }

// isFlagHalf reports whether r is one of the letters of which two make a country's flag.
func isFlagHalf(r rune) bool { return 0x1F1E6 <= r && r <= 0x1F1FF }

func isSkinTone(r rune) bool { return 0x1F3FB <= r && r <= 0x1F3FF }

// flush emits the open token, if there is one.
func (t *tokenizer) flush() {
	if len(t.token) == 0 {
		return
	}
	if t.unsettled {
		t.runes = settle(t.runes[:0], t.token)
		t.token, t.unsettled = ucd.AppendComposed(t.token[:0], t.runes), false
	}
	t.stopped = t.stopped || !t.emit(t.token, t.start, t.end)
	t.token = t.token[:0]
}
