package provider

import (
	"strings"
	"unicode/utf8"

	"github.com/collsqlite/collsqlite/internal/locale"
	"github.com/collsqlite/collsqlite/internal/names"
)

// A LikeRule says what LIKE is on a connection, before any operand is looked at.
type LikeRule uint8

// The rules.
const (
	LikeUnicode        LikeRule = iota // Unicode mode
	LikeByOperand                      // a file that auto has found to be off
	LikeASCII                          // the mode off, when it is asked for
	LikeCaseSensitive                  // PRAGMA case_sensitive_like=ON
	LikeProgramDefined                 // the program has registered a function like
)

// A Method is a way to match a text against a pattern or a part.
type Method uint8

// The methods.
const (
	ProgramDefined       Method = iota // nothing is known of it
	CaseSensitiveBuiltin               // SQLite's LIKE, respecting case
	ASCIIBuiltin                       // SQLite's LIKE, ignoring the case of ASCII letters
	AnyCase                            // a pattern, ignoring case in every script
	InLocale                           // a pattern whose letters match what an order finds equal
	ByEquality                         // a part without wildcards, which matches what an order finds equal
)

// A Matching is what one search means.
type Matching struct {
	Method Method
	Order  *Order // of InLocale and ByEquality
}

// Decide returns what like, ilike, starts_with or strpos means on an operand in an order. It is
// the only place that says so: the call, and any range beside it, both act on its result.
// For like and ilike, a nil order stands for one that is not the driver's.
func Decide(operator string, rule LikeRule, operand *Order) (Matching, error) {
	if operator != "like" && operator != "ilike" {
		return Matching{ByEquality, operand}, nil
	}
	hasLocale := operand != nil && operand.text != nil
	if operator == "like" {
		switch {
		case rule == LikeProgramDefined:
			return Matching{Method: ProgramDefined}, nil
		case rule == LikeCaseSensitive:
			return Matching{Method: CaseSensitiveBuiltin}, nil
		case rule == LikeASCII, rule == LikeByOperand && (operand == nil || !operand.Versioned()):
			return Matching{Method: ASCIIBuiltin}, nil
		case hasLocale && operand.text.Loose():
			return Matching{InLocale, operand}, nil
		}
		// LIKE follows a locale only if that can find different texts equal. ILIKE follows every locale.
		hasLocale = hasLocale && !operand.Deterministic()
	}
	if !hasLocale {
		return Matching{Method: AnyCase}, nil
	}
	caseBlind, err := operand.caseBlind()
	return Matching{InLocale, caseBlind}, err
}

// Builtin reports whether SQLite's own LIKE does the matching.
func (m Matching) Builtin() bool { return m.Method == ASCIIBuiltin || m.Method == CaseSensitiveBuiltin }

// Prefix returns the fixed start of what a pattern can match, and false if nothing is known of it.
func (m Matching) Prefix(pattern string, escape rune) (Prefix, bool) {
	if m.Method == ByEquality {
		return m.Order.startsWith(pattern)
	}
	start := PatternStart(pattern, escape)
	if m.Builtin() { // SQLite's LIKE reads invalid UTF-8 loosely, so other bytes can match a letter outside ASCII
		if end := strings.IndexFunc(start, func(r rune) bool { return r >= utf8.RuneSelf }); end >= 0 {
			start = start[:end]
		}
	}
	return Prefix{Text: start, Locale: m.Order, AnyCase: m.Method != CaseSensitiveBuiltin}, m.Method != ProgramDefined
}

func (o *Order) startsWith(prefix string) (Prefix, bool) {
	prefix = o.trimmed(prefix)
	if o.text != nil && !o.Deterministic() {
		return Prefix{Text: prefix, Locale: o}, true
	}
	if end := strings.IndexRune(prefix, utf8.RuneError); end >= 0 { // an invalid byte may be the start of a character
		prefix = prefix[:end]
	}
	return Prefix{Text: prefix, AnyCase: o.NoCase || o.Name == "NOCASE"}, o.Kind != names.Go && o.Kind != names.Foreign
}

// Covers reports whether m matches either both or neither of any two texts that o finds equal.
func (m Matching) Covers(o *Order) bool {
	switch {
	case o.RTrim || o.Name == "RTRIM" || o.Kind == names.Go || o.Kind == names.Foreign:
		return false
	case o.text != nil:
		return o.Deterministic() || m.Order != nil && SameOrder(m.Order, o)
	case o.NoCase || o.Name == "NOCASE":
		return m.Method == AnyCase || m.Order == o || m.Method == ASCIIBuiltin && !o.NoCase
	}
	return true
}

// SameOrder reports whether two collations sort and compare alike, as und, en and de_DE do.
func SameOrder(a, b *Order) bool {
	if strings.EqualFold(a.StoredName, b.StoredName) {
		return true
	}
	if a.Kind != names.Locale || b.Kind != names.Locale {
		return false
	}
	// withoutLocale leaves all that the tailoring does not say.
	withoutLocale := func(d names.Definition) names.Definition {
		d.Tag = locale.Tag{Options: d.Tag.Options}
		d.Tag.Options[locale.Type] = ""
		return d
	}
	return withoutLocale(a.Definition) == withoutLocale(b.Definition) && a.Tag.Tailoring().Rules == b.Tag.Tailoring().Rules
}
