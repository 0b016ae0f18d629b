// Package collation compares text in the order of a language, as ICU does.
//
//	c, err := collation.New("de-u-co-phonebk")
//	...
//	c.Sort(names)
//
// It implements the Unicode Collation Algorithm (UTS #10) with the root order,
// tailorings, options and rule syntax of CLDR 48 (UTS #35, part 5). It needs no
// database. It differs from ICU in these ways:
//
//   - Strings that the options find equal are ordered by their bytes, unless the
//     options ignore case or accents. See [Ties].
//   - Text is normalized unless the locale says kk-false.
//   - Under kn, numbers of any length compare by value.
//   - Each invalid UTF-8 byte is a character of its own, after all assigned ones.
//   - An unknown locale, collation type or option is an error, not a fallback.
package collation

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"unicode/utf8"

	"github.com/collsqlite/collsqlite/internal/letters"
	"github.com/collsqlite/collsqlite/internal/locale"
)

// Version changes whenever the order or the sort keys of a collator change.
// They depend on neither the Go toolchain nor the version of any other module.
const Version = 1

// Ties says what becomes of different strings that a collator's options find equal.
type Ties int

const (
	// TiesAuto is TiesEqual at strengths 1 and 2, and TiesByBytes above them.
	TiesAuto Ties = iota
	// TiesByBytes orders them by their bytes: the collation is deterministic.
	TiesByBytes
	// TiesEqual leaves them equal.
	TiesEqual
)

// A Spec defines a collator. The zero Spec is the root order.
type Spec struct {
	// Locale is a BCP 47 tag or an ICU locale ID, with any of the options
	// co ka kb kc kf kk kn kr ks kv: "sv", "en-u-kn", "de@collation=phonebook".
	Locale string
	// Rules, in ICU's syntax, apply after the locale's own.
	// Options in Locale win over settings in Rules.
	Rules string
	Ties  Ties
	// TrimSpace ignores trailing white space, in ties too.
	TrimSpace bool
	// Kana tells hiragana from katakana, and Width tells characters from their
	// full- and half-width forms, at strengths that otherwise do not.
	Kana, Width bool
}

// A Collator orders strings. It is safe for concurrent use.
//
// Its order is total on all byte strings: Compare is transitive, Compare(a, b)
// is -Compare(b, a), and it agrees with the byte order of the sort keys.
type Collator struct {
	shortcut
	letters      letters.Table
	low          [lowLimit]entry // of the characters of one and two bytes
	lowPrimaries [lowLimit]packed
	plain        [utf8.RuneSelf]symbol
	blocks       [(runeLimit + blockSize - 1) / blockSize]atomic.Pointer[block]
	chunks       chunkCache

	table         *table
	levels        []level
	strength      int
	deterministic bool
	trim          bool
	normalize     bool
	numeric       bool
	backwards     bool
	caseLevel     bool
	caseFirst     string
	foldsASCII    bool
	formFlags     uint8
	variableLimit uint32   // primaries from the first group up to here are variable
	shifts        []uint32 // what reordering adds to each group's primaries, if it does

	// What prefix searches need, built on first use.
	cuts      func() map[uint32][]cut
	spellings func() []spelling
	spaced    func() []uint32
}

// New returns the collator for a locale. See [Spec] for what it can hold.
func New(locale string) (*Collator, error) { return Compile(Spec{Locale: locale}) }

// Compile returns the collator that spec defines. The tables of a locale are
// built on first use and shared; keep the collator rather than compile it again.
// An error in spec.Rules wraps a [*RuleError].
func Compile(spec Spec) (*Collator, error) {
	tag, err := locale.Parse(cmp.Or(spec.Locale, "und"))
	if err != nil {
		return nil, fmt.Errorf("collation: locale %q: %w", spec.Locale, err)
	}
	t, err := tableFor(tag.Tailoring(), spec.Rules)
	if err != nil {
		return nil, fmt.Errorf("collation: %w", err)
	}
	options := t.options
	for key, value := range tag.Options {
		options[key] = cmp.Or(value, options[key])
	}
	c := &Collator{table: t, trim: spec.TrimSpace}
	c.setOptions(options)
	c.deterministic = spec.Ties == TiesByBytes || spec.Ties == TiesAuto && c.strength >= tertiary
	if spec.Kana {
		c.formFlags |= katakana
	}
	if spec.Width {
		c.formFlags |= widthVariant
	}
	c.chooseLevels()
	c.fillLow()
	c.cuts = sync.OnceValue(c.findCuts)
	c.spellings = sync.OnceValue(c.findSpellings)
	c.spaced = sync.OnceValue(c.findSpaced)
	return c, nil
}

// Loose reports whether c finds strings equal that differ in case or accents.
func (c *Collator) Loose() bool {
	return !c.deterministic && (c.strength == primary || c.strength == secondary && !c.caseLevel)
}

// localeTables holds, for each CLDR tailoring in use, a func that builds its table once.
var localeTables sync.Map

func tableFor(tailoring locale.Tailoring, rules string) (*table, error) {
	if len(rules) > MaxRulesSize {
		message := fmt.Sprintf("%d bytes are more than the limit of %d", len(rules), MaxRulesSize)
		return nil, &RuleError{MaxRulesSize, message}
	}
	build := func() (*table, error) {
		if tailoring.Rules == "" && rules == "" {
			return rootTable(), nil
		}
		b := newBuilder()
		for _, rules := range []string{tailoring.Rules, rules} {
			if err := b.apply(rules); err != nil {
				return nil, err
			}
		}
		return b.finish(), nil
	}
	if rules != "" {
		return build()
	}
	once, _ := localeTables.LoadOrStore(tailoring.Locale+" "+tailoring.Type, sync.OnceValues(build))
	return once.(func() (*table, error))()
}

func (c *Collator) setOptions(o locale.Options) {
	strengths := []string{"level1", "level2", "level3", "level4", "identic"}
	c.strength = slices.Index(strengths, cmp.Or(o[locale.Strength], "level3"))
	c.normalize = o[locale.Normalization] != "false"
	c.numeric = o[locale.Numeric] == "true"
	c.backwards = o[locale.Backwards] == "true"
	c.caseLevel = o[locale.CaseLevel] == "true"
	c.caseFirst = o[locale.CaseFirst]
	if o[locale.Alternate] == "shifted" {
		c.variableLimit = groups[groupNamed(cmp.Or(o[locale.MaxVariable], "punct"))+1].rank << gapBits
	}
	if codes := o[locale.Reorder]; codes != "" && codes != "zzzz" {
		c.shifts = reorder(strings.Split(codes, "-"))
	}
}
