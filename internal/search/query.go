package search

import (
	"slices"
	"strings"

	"github.com/collsqlite/collsqlite/internal/ucd"
)

// MaxQuery is how many characters of its input AppendQuery reads.
const MaxQuery = 500

// AppendQuery appends the FTS5 query for what someone has typed. Each word, and each
// phrase in double quotes, becomes a quoted prefix, and a row must match them all.
func AppendQuery(dst []byte, typed string) []byte {
	terms := termsOf(typed)
	if len(terms) == 0 {
		return append(dst, `""`...) // an empty query is a syntax error, but an empty phrase matches nothing
	}
	return append(dst, `"`+strings.Join(terms, `"* "`)+`"*`...)
}

// termsOf returns the different words and phrases. An open quote runs to the end, as the phrase is still being typed.
func termsOf(typed string) (terms []string) {
	var term []rune
	endTerm := func() {
		if len(term) > 0 && !slices.Contains(terms, string(term)) {
			terms = append(terms, string(term))
		}
		term = term[:0]
	}
	inPhrase, count := false, 0
	for _, r := range typed {
		count++
		if count > MaxQuery {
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
		case kind == ucd.Space && (!inPhrase || len(term) == 0):
			endTerm()
		default:
			term = append(term, r)
		}
	}
	endTerm()
	return terms
}

// isDoubleQuote also knows the quotes that phones and input methods put in place of the plain one.
func isDoubleQuote(r rune) bool {
	return r == '"' || r == '“' || r == '”' || r == '„' || r == '＂'
}
