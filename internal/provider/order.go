package provider

import (
	"fmt"
	"strings"
	"sync"

	"github.com/collsqlite/collsqlite/collation"
	"github.com/collsqlite/collsqlite/internal/cache"
	"github.com/collsqlite/collsqlite/internal/letters"
	"github.com/collsqlite/collsqlite/internal/locale"
	"github.com/collsqlite/collsqlite/internal/names"
	"github.com/collsqlite/collsqlite/internal/sqltext"
	"github.com/collsqlite/collsqlite/internal/ucd"
	"github.com/collsqlite/collsqlite/internal/xtext"
)

// An Order is a collation, ready for use. Connections share it.
type Order struct {
	names.Definition
	StoredName string
	// Compare is nil for a collation that SQLite or another program implements.
	Compare func(a, b string) int
	// Letters, if set, decides most pairs, and Rest is Compare for the others.
	Letters *letters.Table
	Rest    func(a, b string) int
	// AppendKey is nil for a collation that has only a compare function.
	AppendKey func(dst []byte, s string) []byte

	text      text                   // of a locale
	caseBlind func() (*Order, error) // the same locale, ignoring case
}

// text is a locale's way to find one text in another.
type text interface {
	Loose() bool
	HasPrefix(s, prefix string) bool
	Index(s, part string) int
	like(pattern string, escape rune) func(string) bool
}

type icuText struct{ *collation.Collator }

func (t icuText) like(pattern string, escape rune) func(string) bool {
	return t.Like(pattern, escape).Match
}

type xText struct {
	*xtext.Collator
	loose bool
}

func (t xText) Loose() bool { return t.loose }

func (t xText) like(pattern string, escape rune) func(string) bool {
	return t.Like(pattern, escape).Match
}

// Order returns the order of a definition in its current version, given any custom rules.
func (s *Set) Order(d names.Definition, rules string) (*Order, error) {
	switch name := d.Stored(); d.Kind {
	case names.Foreign:
		return &Order{Definition: d, StoredName: name}, nil
	case names.Go:
		if o := s.Registry().Lookup(d.Name); o != nil && o.Version == d.Version {
			return o, nil
		}
		return nil, fmt.Errorf("%w: %s is no longer registered", ErrVersion, name)
	default:
		s.mutex.Lock()
		o := s.orders[name]
		s.mutex.Unlock()
		if o != nil {
			return o, nil
		}
		o, err := s.compile(d, rules)
		if err != nil {
			return nil, fmt.Errorf("%w: %w", ErrInvalid, err)
		}
		s.mutex.Lock()
		defer s.mutex.Unlock()
		s.orders = cache.Remember(s.orders, name, o)
		return o, nil
	}
}

func (s *Set) compile(d names.Definition, rules string) (*Order, error) {
	o := &Order{Definition: d, StoredName: d.Stored()}
	switch d.Kind {
	case names.Builtin:
		o.AppendKey = builtinKey(d.Name)
		return o, nil
	case names.Ordinal:
		o.setOrdinal()
		return o, nil
	}
	if err := o.setLocale(rules); err != nil {
		return nil, err
	}
	o.caseBlind = sync.OnceValues(func() (*Order, error) {
		if o.text.Loose() && o.Compare("z", "Z") == 0 {
			return o, nil
		}
		blind := d.With(sqltext.NoCase)
		blind.Ties = collation.TiesAuto
		return s.Order(blind, rules)
	})
	return o, nil
}

func (o *Order) setLocale(rules string) error {
	if o.Kind == names.XText {
		c, err := o.XText()
		if err == nil {
			strength := o.Tag.Options[locale.Strength]
			o.Compare, o.AppendKey = c.Compare, c.AppendKey
			o.text = xText{c, !c.Deterministic() && (strength == "level1" || strength == "level2")}
		}
		return err
	}
	c, err := collation.Compile(o.Spec(rules))
	if err == nil {
		o.Letters, o.Rest = letters.Of(c)
		o.Compare, o.AppendKey, o.text = c.Compare, c.AppendKey, icuText{c}
	}
	return err
}

func (o *Order) setOrdinal() {
	compare, appendKey := strings.Compare, appendBytes
	if o.NoCase {
		compare, appendKey = ucd.CompareNoCase, ucd.AppendNoCaseKey
	}
	if o.Compare, o.AppendKey = compare, appendKey; o.RTrim {
		o.Compare = func(a, b string) int { return compare(ucd.TrimRight(a), ucd.TrimRight(b)) }
		o.AppendKey = func(dst []byte, s string) []byte { return appendKey(dst, ucd.TrimRight(s)) }
	}
}

func builtinKey(name string) func(dst []byte, s string) []byte {
	switch name {
	case "NOCASE":
		return func(dst []byte, s string) []byte { return append(dst, sqltext.Fold(s)...) }
	case "RTRIM":
		return func(dst []byte, s string) []byte { return append(dst, strings.TrimRight(s, " ")...) }
	}
	return appendBytes
}

func appendBytes(dst []byte, s string) []byte { return append(dst, s...) }
