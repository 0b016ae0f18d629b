package search

import (
	"unicode/utf8"

	"github.com/collsqlite/collsqlite/internal/ucd"
)

// MaxQuery is how many characters of its input AppendQuery reads.
const MaxQuery = 500

// AppendQuery appends the FTS5 query for what someone has typed. Each word, and each
// phrase in double quotes, becomes a quoted prefix, and a row must match them all.
// An open quote runs to the end, as the phrase is still being typed.
func AppendQuery(dst []byte, typed string) []byte {
	start := len(dst)
	inPhrase, inTerm := false, false
	endTerm := func() {
		if inTerm {
			dst = append(dst, `"* `...)
		}
		inTerm = false
	}
	count := 0
	for _, r := range typed {
		if count++; count > MaxQuery {
			break
		}
		if r == 0 { // FTS5 would take it for the end of the query
			r = ' '
		}
		kind, _ := ucd.KindOf(r)
		switch {
		case isDoubleQuote(r):
			endTerm()
			inPhrase = !inPhrase
		case kind == ucd.Space && !(inPhrase && inTerm):
			endTerm()
		case inTerm:
			dst = utf8.AppendRune(dst, r)
		default:
			dst = utf8.AppendRune(append(dst, '"'), r)
			inTerm = true
		}
	}
	endTerm()
	if len(dst) == start {
		return append(dst, `""`...) // an empty query is a syntax error, but an empty phrase matches nothing
	}
	return dst[:len(dst)-1]
}

// isDoubleQuote also knows the quotes that phones and input methods put in place of the plain one.
func isDoubleQuote(r rune) bool {
	return r == '"' || r == '“' || r == '”' || r == '„' || r == '＂'
}
