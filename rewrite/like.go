package rewrite

import (
	"strings"

	"github.com/collsqlite/collsqlite/internal/sqltext"
)

// asciiMark follows a LIKE in a table or an index that was written in Unicode mode.
const asciiMark = "/*ASCII*/"

// stores reports whether expressions here are part of a table or an index.
func (w *walker) stores() bool { return w.table != "" }

func (w *walker) markLike(t sqltext.Token) {
	if w.UnicodeLike && w.stores() && !strings.HasPrefix(w.SQL[t.End:], asciiMark) {
		w.replace(t.End, t.End, asciiMark)
	}
}

// likeIsName reports whether the word just read, which follows a name, is an alias or a table.
func (w *walker) likeIsName() bool {
	ahead := w.Scanner
	first, second := ahead.Next(), ahead.Next()
	return w.previous.IsAny("as", "with", "recursive") || first.Is("indexed") && second.Is("by") ||
		first.IsAny("left", "right", "full", "inner", "outer", "cross", "natural") &&
			second.IsAny("join", "left", "right", "full", "inner", "outer", "cross", "natural") ||
		first.Is("window") && second.IsName() && ahead.Next().Is("as")
}

func isLiteral(t sqltext.Token) bool { return t.Kind == sqltext.String || t.Kind == sqltext.Value }

// hidePattern makes the pattern that s is at an expression, which has no
// collation of its own and matches no index: see UnicodeLike and HideLike.
func (w *walker) hidePattern(s sqltext.Scanner, textIsLiteral bool) {
	if !w.UnicodeLike || w.stores() || w.likeMustMatch || w.inConflictTarget {
		return
	}
	first := s.Next()
	if first.Text == "''" && s.Accept("|", "|") {
		return
	}
	for s.Accept(".") {
		s.Next()
	}
	following := s.Next()
	mayBeColumn := first.IsAny("(", "cast") ||
		first.IsName() && !isLiteral(first) && (following.Kind != sqltext.Symbol || following.IsAny(")", ",", ";", "=", "!", "<", ">"))
	// A view or a trigger may be older than the index.
	hide := w.HideLike || w.inSchema() && strings.ContainsFunc(first.Text, func(r rune) bool { return r >= 0x80 })
	if hide && (isLiteral(first) || mayBeColumn) || mayBeColumn && !textIsLiteral {
		w.replace(first.Start, first.Start, "''||")
	}
}
