package provider

import (
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/collsqlite/collsqlite/internal/letters"
	"github.com/collsqlite/collsqlite/internal/like"
	"github.com/collsqlite/collsqlite/internal/locale"
	"github.com/collsqlite/collsqlite/internal/names"
	"github.com/collsqlite/collsqlite/internal/ucd"
)

// A Prefix is the fixed start of what a search looks for, and how text is matched against it.
type Prefix struct {
	Text string
	// Locale finds the text. If it is nil, the text is found in its own bytes or, with AnyCase, in any case.
	Locale  *Order
	AnyCase bool
}

// PatternStart returns what comes before the first wildcard of a LIKE pattern.
func PatternStart(pattern string, escape rune) string {
	var start []byte
	for pattern = UntilNUL(pattern); pattern != ""; {
		var item rune
		if item, pattern = like.Next(pattern, escape); item < 0 {
			break
		}
		start = ucd.AppendRune(start, item)
	}
	return string(start)
}

// Bounds returns two texts between which all that starts with p lies in order o: low
// is at most each, and high is above it. The range may be wider than the match. It
// reports false if there is none that is worth a search.
//
// Both are valid UTF-8 without NUL, U+FFFE and U+FFFF, which SQLite would not keep in a UTF-16 database.
func (o *Order) Bounds(p Prefix) (low, high string, ok bool) {
	if t, isICU := o.text.(icuText); isICU {
		if p.Locale != nil && !o.sameLetters(p.Locale) {
			return "", "", false
		}
		return letters.PrefixRange(t.Collator, p.Text, p.Locale == nil)
	}
	if p.Locale != nil || o.Kind != names.Builtin && o.Kind != names.Ordinal {
		return "", "", false
	}
	text := p.Text
	if end := strings.IndexFunc(text, func(r rune) bool { return r == 0 || 0xFFFD <= r && r <= 0xFFFF }); end >= 0 {
		text = text[:end] // also at an invalid byte
	}
	if o.RTrim || o.Name == "RTRIM" {
		text = ucd.TrimRight(text)
	}
	switch {
	case o.NoCase:
		return codePointBounds(text, text, ucd.NoCase)
	case o.Name == "NOCASE":
		return sqliteNoCaseBounds(text, p.AnyCase)
	case p.AnyCase:
		return "", "", false
	}
	return codePointBounds(text, text, func(r rune) rune { return r })
}

// sameLetters reports whether two locales have the same weights at the first level.
func (o *Order) sameLetters(other *Order) bool {
	if other.Kind != o.Kind || other.Digest != o.Digest {
		return false
	}
	for _, key := range []locale.Key{locale.Alternate, locale.MaxVariable, locale.Normalization, locale.Numeric, locale.Reorder} {
		if o.Tag.Options[key] != other.Tag.Options[key] {
			return false
		}
	}
	return o.Tag.Base("") == other.Tag.Base("") && o.Tag.Options[locale.Type] == other.Tag.Options[locale.Type] ||
		o.Tag.Tailoring().Rules == other.Tag.Tailoring().Rules
}

// codePointBounds returns first, and a text above all that starts with last, in the order of code points after fold.
func codePointBounds(first, last string, fold func(rune) rune) (low, high string, ok bool) {
	for last != "" {
		r, size := utf8.DecodeLastRuneInString(last)
		last = last[:len(last)-size]
		for next := fold(r) + 1; next <= utf8.MaxRune; next++ {
			if utf8.ValidRune(next) && fold(next) == next && next|1 != 0xFFFF && ucd.TrimRight(string(next)) != "" {
				return first, last + string(next), true
			}
		}
	}
	return "", "", false
}

// sqliteNoCaseBounds ends at the first letter outside ASCII that has another case,
// as SQLite's NOCASE keeps those apart, and spans its cases.
func sqliteNoCaseBounds(text string, anyCase bool) (low, high string, ok bool) {
	fold := func(r rune) rune {
		if r < utf8.RuneSelf {
			return ucd.NoCase(r)
		}
		return r
	}
	for i, r := range text {
		if r < utf8.RuneSelf || !anyCase {
			continue
		}
		if cases := ucd.Cases(r); cases != nil {
			return codePointBounds(text[:i]+string(slices.Min(cases)), text[:i]+string(slices.Max(cases)), fold)
		}
	}
	return codePointBounds(text, text, fold)
}

// FindsNumbers reports whether the text of a number can lie between two Bounds.
// SQLite sorts the numbers themselves before all text. A minus sign without bounds is one that o ignores.
func (o *Order) FindsNumbers(low, high string) bool {
	compare := o.Compare
	if compare == nil {
		compare = func(a, b string) int {
			return strings.Compare(string(o.AppendKey(nil, a)), string(o.AppendKey(nil, b)))
		}
	}
	for _, start := range strings.Fields("0 1 2 3 4 5 6 7 8 9 - Inf") {
		from, to, ok := o.Bounds(Prefix{Text: start})
		if !ok && start != "-" || ok && compare(from, high) < 0 && compare(low, to) < 0 {
			return true
		}
	}
	return false
}
