package provider

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/collsqlite/collsqlite/collation"
	"github.com/collsqlite/collsqlite/internal/cache"
	"github.com/collsqlite/collsqlite/internal/names"
	"github.com/collsqlite/collsqlite/internal/search"
	"github.com/collsqlite/collsqlite/internal/sqltext"
	"github.com/collsqlite/collsqlite/internal/ucd"
)

// FunctionVersion changes whenever a result of a function or of a tokenizer does.
const FunctionVersion = 1

// A StoredFunction is a function as a schema names it, unicode_lower_v1; or a tokenizer, multilingual_v1.
type StoredFunction struct {
	Name    string
	Version int
}

// Stored returns the name that stands for f in a database.
func (f StoredFunction) Stored() string {
	if HasTokenizer(f.Name) {
		return f.Name + "_v" + strconv.Itoa(f.Version)
	}
	return "unicode_" + f.Name + "_v" + strconv.Itoa(f.Version)
}

// Current returns the stored name of a function, or of a tokenizer, in this program's version.
func Current(name string) string { return StoredFunction{name, FunctionVersion}.Stored() }

// ParseStoredFunction reads a name in lower case, and reports whether it is a stored one.
func ParseStoredFunction(name string) (StoredFunction, bool) {
	stem, version, versioned := names.CutVersion(name)
	if HasTokenizer(stem) {
		return StoredFunction{stem, version}, versioned
	}
	stem, prefixed := strings.CutPrefix(stem, "unicode_")
	return StoredFunction{stem, version}, versioned && prefixed && hasFunctionNamed(stem)
}

// HasFunction reports whether there is a function of a name, without its version, and of so many arguments.
func HasFunction(name string, args int) bool {
	return slices.ContainsFunc(Functions, func(f Function) bool { return f.Name == name && f.Args == args }) ||
		slices.Contains(Collating, Signature{name, args}) || slices.Contains(Naming, Signature{name, args})
}

// A Signature is a function's name without its version, and how many arguments it takes.
type Signature struct {
	Name string
	Args int
}

// Collating lists the functions that follow the collation of their operands: see [Matcher].
var Collating = []Signature{{"ilike", 2}, {"ilike", 3}, {"starts_with", 2}, {"strpos", 2}}

// A Function gives a value for one text or two.
type Function struct {
	Signature
	// NullIsEmpty says that the one argument may be NULL, and then counts as "". Otherwise a NULL gives NULL.
	NullIsEmpty bool
	// Call builds a text result in buffer. The state belongs to one connection.
	Call func(state *State, buffer []byte, a, b string) (Result, error)
}

// A Result is a function's value, which is in the field that Type names.
type Result struct {
	Type    Type
	Text    []byte
	Integer int
	Real    float64
}

// A Type is one of SQLite's storage classes.
type Type uint8

// The types of a Result.
const (
	Text Type = iota
	Integer
	Real
)

// A State is what the functions keep between calls. Its zero value is ready.
type State struct {
	locale     string // the last that was given
	definition names.Definition
	indexes    map[string]*collation.Index // by locale
}

// An appender appends the text that a function gives for a text and, if it has two arguments, an option.
type appender func(state *State, dst []byte, text, option string) ([]byte, error)

func textFunction(name string, args int, f appender) Function {
	call := func(state *State, buffer []byte, text, option string) (Result, error) {
		result, err := f(state, buffer, text, option)
		return Result{Type: Text, Text: result}, err
	}
	return Function{Signature: Signature{name, args}, Call: call}
}

func simple(name string, f func(dst []byte, s string) []byte) Function {
	call := func(_ *State, buffer []byte, text, _ string) (Result, error) {
		return Result{Type: Text, Text: f(buffer, text)}, nil
	}
	return Function{Signature: Signature{name, 1}, Call: call}
}

func byLanguage(name string, f func(dst []byte, s, language string) []byte) Function {
	return textFunction(name, 2, func(state *State, dst []byte, s, locale string) ([]byte, error) {
		if err := state.setLocale(locale); err != nil {
			return nil, err
		}
		return f(dst, s, state.definition.Tag.Language), nil
	})
}

// Functions lists the functions whose results depend on their arguments alone.
var Functions = []Function{
	simple("lower", ucd.AppendLower),
	simple("upper", ucd.AppendUpper),
	byLanguage("lower", ucd.AppendLowerIn),
	byLanguage("upper", ucd.AppendUpperIn),
	simple("casefold", ucd.AppendFolded),
	simple("unaccent", func(dst []byte, s string) []byte { return append(dst, ucd.Unaccent(s)...) }),
	simple("search_fold", search.AppendFold),
	simple("initcap", func(dst []byte, s string) []byte { return ucd.AppendInitcap(dst, s, "") }),
	byLanguage("initcap", ucd.AppendInitcap),
	textFunction("index_letter", 2, (*State).appendHeading),
	textFunction("normalize", 1, func(_ *State, dst []byte, s, _ string) ([]byte, error) {
		return appendNormalized(dst, s, "NFC")
	}),
	textFunction("normalize", 2, func(_ *State, dst []byte, s, form string) ([]byte, error) {
		return appendNormalized(dst, s, form)
	}),
	{Signature: Signature{"search_query", 1}, Call: searchQuery, NullIsEmpty: true},
	{Signature: Signature{"similarity", 2}, Call: similarity},
	{Signature: Signature{"levenshtein", 2}, Call: levenshtein},
}

func searchQuery(_ *State, buffer []byte, typed, _ string) (Result, error) {
	return Result{Type: Text, Text: search.AppendQuery(buffer, typed)}, nil
}

func similarity(_ *State, _ []byte, a, b string) (Result, error) {
	return Result{Type: Real, Real: search.Similarity(a, b)}, nil
}

func levenshtein(_ *State, _ []byte, a, b string) (Result, error) {
	distance, err := search.Levenshtein(a, b)
	return Result{Type: Integer, Integer: distance}, err
}

func appendNormalized(dst []byte, s, form string) ([]byte, error) {
	i := slices.Index([]string{"nfd", "nfc", "nfkd", "nfkc"}, sqltext.Fold(form))
	if i < 0 {
		return nil, fmt.Errorf("unknown form %.40q; it takes NFC, NFD, NFKC or NFKD", form)
	}
	return append(dst, ucd.Normalize(s, i >= 2, i%2 == 1)...), nil
}

func (s *State) appendHeading(dst []byte, text, locale string) (_ []byte, err error) {
	if index := s.indexes[locale]; index != nil {
		return append(dst, index.Heading(text)...), nil
	}
	if err := s.setLocale(locale); err != nil {
		return nil, err
	}
	if s.definition.Digest != "" {
		return nil, fmt.Errorf("%q has custom rules; give a locale", locale)
	}
	index, err := collation.NewIndex(s.definition.Tag.String())
	if err != nil {
		return nil, err
	}
	s.indexes = cache.Remember(s.indexes, s.locale, index)
	return append(dst, index.Heading(text)...), nil
}

// setLocale reads the name of a locale. Names that a program or a database
// defines do not count: a function in an index must not depend on them.
func (s *State) setLocale(locale string) error {
	if s.definition.Kind == names.Locale && s.locale == locale {
		return nil
	}
	locale = strings.Clone(locale) // it is SQLite's memory
	d, err := names.ParseLocale(locale)
	if err == nil && d.Kind != names.Locale {
		err = errors.New("it is a collation; did you mean und?")
	}
	if err != nil {
		return fmt.Errorf("unknown locale %.300q: %w", locale, err)
	}
	s.locale, s.definition = locale, d
	return nil
}
