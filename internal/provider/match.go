package provider

import (
	"strings"

	"github.com/collsqlite/collsqlite/internal/like"
	"github.com/collsqlite/collsqlite/internal/names"
	"github.com/collsqlite/collsqlite/internal/sqltext"
	"github.com/collsqlite/collsqlite/internal/ucd"
)

// A Matcher matches patterns for one connection. Its zero value is ready.
type Matcher struct {
	// A statement's patterns are few, and the same for every row.
	compiled [8]compiledPattern
	next     int
}

type compiledPattern struct {
	match  func(string) bool
	order  *Order
	source string
	escape rune
}

// Like reports whether text matches a pattern in the Order of a [Matching], or in any case if that is nil.
// As in SQLite, both end at a NUL.
func (m *Matcher) Like(o *Order, text, pattern string, escape rune) bool {
	if o == nil {
		return like.NoCase(UntilNUL(pattern), UntilNUL(text), escape)
	}
	for i := range m.compiled {
		if p := &m.compiled[i]; p.order == o && p.source == pattern && p.escape == escape {
			return p.match(UntilNUL(text))
		}
	}
	pattern = strings.Clone(pattern)
	match := o.text.like(UntilNUL(pattern), escape)
	m.compiled[m.next] = compiledPattern{match, o, pattern, escape}
	m.next = (m.next + 1) % len(m.compiled)
	return match(UntilNUL(text))
}

// UntilNUL returns as much of s as SQLite's LIKE reads.
func UntilNUL(s string) string {
	if i := strings.IndexByte(s, 0); i >= 0 {
		return s[:i]
	}
	return s
}

// Escape returns the character after ESCAPE, and whether that is just one.
func Escape(text string) (rune, bool) {
	if text = UntilNUL(text); text == "" {
		return 0, false
	}
	escape, size := ucd.Decode(text)
	return escape, size == len(text)
}

// Index returns where in s the first substring starts that is equal to part in order
// o, or -1. With atStart it looks only there. Space at the end of part counts, unless
// s is equal to part as a whole.
// Equal is asked about a collation that is the program's.
func (o *Order) Index(s, part string, atStart bool, equal func(a, b string) bool) int {
	hasPrefix := strings.HasPrefix
	if o.text == nil && o.trimmed(part) != part && string(o.AppendKey(nil, s)) == string(o.AppendKey(nil, part)) {
		return 0
	}
	switch {
	case o.text != nil && !atStart:
		return o.text.Index(s, part)
	case o.text != nil:
		hasPrefix = o.text.HasPrefix
	case o.Kind == names.Go || o.Kind == names.Foreign:
		hasPrefix = func(s, prefix string) bool { return anyPrefix(s, prefix, equal) }
	case o.NoCase:
		hasPrefix = hasPrefixNoCase
	case o.Name == "NOCASE":
		s, part = sqltext.Fold(s), sqltext.Fold(part)
		fallthrough
	default:
		if !atStart {
			return strings.Index(s, part)
		}
	}
	for i := 0; ; {
		if hasPrefix(s[i:], part) {
			return i
		} else if atStart || i == len(s) {
			return -1
		}
		_, size := ucd.Decode(s[i:])
		i += size
	}
}

func (o *Order) trimmed(s string) string {
	if o.RTrim {
		return ucd.TrimRight(s)
	} else if o.Kind == names.Builtin && o.Name == "RTRIM" {
		return strings.TrimRight(s, " ")
	}
	return s
}

func hasPrefixNoCase(s, prefix string) bool {
	for s != "" && prefix != "" {
		x, n := ucd.Decode(s)
		y, m := ucd.Decode(prefix)
		if ucd.NoCase(x) != ucd.NoCase(y) {
			return false
		}
		s, prefix = s[n:], prefix[m:]
	}
	return prefix == ""
}

// anyPrefix tries every length, as nothing is known of the collation.
func anyPrefix(s, prefix string, equal func(a, b string) bool) bool {
	for end := 0; !equal(s[:end], prefix); {
		if end == len(s) {
			return false
		}
		_, size := ucd.Decode(s[end:])
		end += size
	}
	return true
}
