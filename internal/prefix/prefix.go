// Package prefix finds the range of an index that holds all that a search by prefix can match.
// A rewritten statement has such a range beside its search:
//
//	x LIKE p AND collsqlite_low('search', p) <= x AND x < collsqlite_high('search', p) AND collsqlite_end()
//
// The range may be wider than the match, and is never narrower.
package prefix

import (
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/collsqlite/collsqlite/internal/cache"
	"github.com/collsqlite/collsqlite/internal/like"
	"github.com/collsqlite/collsqlite/internal/names"
	"github.com/collsqlite/collsqlite/internal/provider"
)

// The SQL functions of a range. None can be in a schema.
const (
	// LowFunction and HighFunction take a [Search] as text, a pattern and any escape.
	LowFunction  = "collsqlite_low"
	HighFunction = "collsqlite_high"
	// EndFunction returns 1. With LowFunction it encloses what the program's authorizer is not asked about.
	EndFunction = "collsqlite_end"
)

// A Search is a way to match, and the index to search in.
type Search struct {
	provider.Matching
	Index   *provider.Order
	Numbers bool // the operand can be a number, and numbers sort before all text
}

// String returns the search as the SQL functions take it.
func (s Search) String() string {
	order, values := "BINARY", "text"
	if s.Order != nil {
		order = s.Order.StoredName
	}
	if s.Numbers {
		values = "any"
	}
	return string(rune('0'+s.Method)) + " " + order + " " + s.Index.StoredName + " " + values
}

// A Query is one search for one pattern.
type Query struct {
	Search, Pattern, Escape string
	Escaped                 bool
}

// Bounds are the ends of a range. Without Found, the range is all values but NULL and blobs.
type Bounds struct {
	Low, High string
	Found     bool
	Numbers   bool // as in the Search
}

// A Finder finds bounds for one connection, and remembers them.
type Finder struct {
	// Order returns the order of a stored name.
	Order func(name string) (*provider.Order, error)
	// UTF8 reports whether the databases hold their text as UTF-8.
	UTF8 func() bool
	// MaxPattern returns the most bytes that the engine allows in a pattern.
	MaxPattern func() int

	known map[Query]Bounds
}

// Bounds returns the range for a query. It finds none where the search itself would fail, so that it does.
func (f *Finder) Bounds(q Query) (Bounds, error) {
	b, ok := f.known[q]
	if !ok {
		// The strings may be SQLite's memory.
		q = Query{strings.Clone(q.Search), strings.Clone(q.Pattern), strings.Clone(q.Escape), q.Escaped}
		search, err := f.parse(q.Search)
		if err != nil {
			return Bounds{}, err
		}
		b = f.find(search, q)
		const longestKept = 1024
		if len(q.Pattern) <= longestKept {
			f.known = cache.Remember(f.known, q, b)
		}
	}
	b.Found = b.Found && len(q.Pattern) <= f.MaxPattern()
	return b, nil
}

func (f *Finder) parse(text string) (s Search, err error) {
	fields := strings.Fields(text)
	if len(fields) != 4 || len(fields[0]) != 1 || fields[0][0]-'0' > byte(provider.ByEquality) {
		return s, fmt.Errorf("%.80q is no search of the driver's", text)
	}
	s.Method = provider.Method(fields[0][0] - '0')
	s.Numbers = fields[3] == "any"
	if s.Method == provider.InLocale || s.Method == provider.ByEquality {
		if s.Order, err = f.Order(fields[1]); err != nil {
			return s, err
		}
	}
	s.Index, err = f.Order(fields[2])
	return s, err
}

func (f *Finder) find(s Search, q Query) Bounds {
	none := Bounds{Numbers: s.Numbers}
	escape := like.NoEscape
	if q.Escaped {
		var single bool
		if escape, single = provider.Escape(q.Escape); !single {
			return none
		}
	}
	start, ok := s.Prefix(q.Pattern, escape)
	if !ok || start.Text == "" {
		return none
	}
	// SQLite's BINARY compares UTF-16 by its bytes, and converts invalid UTF-8 in its own way.
	if !f.UTF8() && (!utf8.ValidString(start.Text) || s.Index.Definition == names.Binary) {
		return none
	}
	low, high, ok := s.Index.Bounds(start)
	// The column's affinity may also turn a bound into a number.
	if !ok || s.Numbers && (s.Index.FindsNumbers(low, high) || mayBeNumber(high)) {
		return none
	}
	return Bounds{low, high, true, s.Numbers}
}

func mayBeNumber(s string) bool {
	return strings.ContainsAny(s, "0123456789") && strings.Trim(s, "0123456789+-.eE \t\n\v\f\r") == ""
}
