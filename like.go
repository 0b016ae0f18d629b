package collsqlite

import (
	"strings"

	"github.com/collsqlite/collsqlite/collation"
	"github.com/collsqlite/collsqlite/internal/engine"
	"github.com/collsqlite/collsqlite/internal/like"
	"github.com/collsqlite/collsqlite/internal/ucd"
)

type likeState struct {
	// suspended leaves LIKE to SQLite while the driver's own queries repeat the schema's expressions.
	suspended bool
	// A statement's patterns are few, and the same for every row.
	compiled [8]compiledPattern
	next     int
}

type compiledPattern struct {
	*collation.Pattern
	collator *collation.Collator
	source   string
	escape   rune
}

func (c *conn) unicodeLike() bool { return c.unicode() && !c.foreign.hasLike() }

func (f *foreign) hasLike() bool { return f.hasFunction("like", 2) || f.hasFunction("like", 3) }

// setLike gives the connection the LIKE of its mode.
func (c *conn) setLike() error {
	switch {
	case c.foreign.hasLike():
		return nil
	case c.unicode():
		return c.engine.SetLike(c.like.match)
	}
	return c.engine.SetLike(nil)
}

// match answers like(pattern, text[, escape]) where Unicode can make a
// difference. It leaves the rest to SQLite: NULL, blobs and errors, and ASCII
// patterns, as nothing outside ASCII has the case of an ASCII letter.
func (s *likeState) match(call engine.Call) (matched, handled bool) {
	var collator *collation.Collator
	if c := call.Collation(); c != nil {
		collator, _ = c.Data.(*collation.Collator)
	}
	if s.suspended || call.IsBlob(0) {
		return false, false
	}
	pattern, ok := call.Text(0)
	if !ok || collator == nil && ucd.IsASCII(pattern) || len(pattern) > call.MaxPattern() || call.IsBlob(1) {
		return false, false
	}
	escape := like.NoEscape
	if call.Args() == 3 {
		text, _ := call.Text(2)
		if text = untilNUL(text); text == "" {
			return false, false
		}
		var size int
		if escape, size = ucd.Decode(text); size < len(text) {
			return false, false
		}
	}
	text, ok := call.Text(1)
	if !ok {
		return false, false
	}
	if collator == nil {
		return like.NoCase(untilNUL(pattern), untilNUL(text), escape), true
	}
	return s.compile(collator, pattern, escape).Match(untilNUL(text)), true
}

// untilNUL returns as much of s as SQLite's LIKE reads.
func untilNUL(s string) string {
	if i := strings.IndexByte(s, 0); i >= 0 {
		return s[:i]
	}
	return s
}

func (s *likeState) compile(collator *collation.Collator, pattern string, escape rune) *collation.Pattern {
	for i := range s.compiled {
		if p := &s.compiled[i]; p.collator == collator && p.source == pattern && p.escape == escape {
			return p.Pattern
		}
	}
	p := collator.Like(untilNUL(pattern), escape)
	s.compiled[s.next] = compiledPattern{p, collator, strings.Clone(pattern), escape}
	s.next = (s.next + 1) % len(s.compiled)
	return p
}
