package names

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/collsqlite/collsqlite/collation"
	"github.com/collsqlite/collsqlite/internal/locale"
	"github.com/collsqlite/collsqlite/internal/sqltext"
	"github.com/collsqlite/collsqlite/internal/suggest"
)

// MaxSize is the most bytes in a collation's name.
const MaxSize = 255

// fixed returns the collations whose names have no parts.
func fixed(name string) (Definition, bool) {
	ordinal := Definition{Kind: Ordinal, Version: OrdinalVersion}
	switch name {
	case "binary", "c", "posix", "ucs_basic", "utf8_binary", "pg_c_utf8":
		return Binary, true
	case "unicode_nocase", "utf8_lcase":
		ordinal.NoCase = true
	case "unicode_rtrim", "utf8_binary_rtrim":
		ordinal.RTrim = true
	case "unicode_nocase_rtrim", "utf8_lcase_rtrim":
		ordinal.NoCase, ordinal.RTrim = true, true
	default:
		stem := strings.TrimSuffix(strings.TrimSuffix(name, "_utf8"), "2")
		return Binary, len(stem) > 4 && strings.HasSuffix(stem, "_bin")
	}
	return ordinal, true
}

// CutVersion splits a name that ends in _v and a number.
func CutVersion(name string) (stem string, version int, ok bool) {
	i := strings.LastIndexByte(name, '_')
	if i <= 0 || len(name) < i+3 || name[i+1]|0x20 != 'v' {
		return name, 0, false
	}
	version, err := strconv.Atoi(name[i+2:])
	if err != nil || version < 0 || strconv.Itoa(version) != name[i+2:] {
		return name, 0, false
	}
	return name[:i], version, true
}

// ParseStored returns what a name in a schema stands for, in the version that it has there.
func ParseStored(name string) Definition {
	stem, version, versioned := CutVersion(name)
	switch folded := sqltext.Fold(stem); {
	case !versioned && slices.Contains([]string{"binary", "nocase", "rtrim"}, folded):
		return Definition{Name: strings.ToUpper(folded)}
	case versioned && strings.HasPrefix(folded, "go_"):
		return Definition{Kind: Go, Name: stem[len("go_"):], Version: version}
	case versioned && len(name) <= 2*MaxSize:
		if d, err := parse(folded); err == nil && d.Versioned() && sqltext.EqualFold(d.Unversioned(), folded) {
			d.Version = version
			return d
		}
	}
	return Definition{Kind: Foreign, Name: name}
}

// Parse returns what a name means that nobody has defined. Its error offers
// the nearest valid names, for which it also looks among others.
func Parse(name string, others func() []string) (Definition, error) {
	if len(name) > MaxSize {
		return Definition{}, fmt.Errorf("a name has at most %d bytes", MaxSize)
	}
	d, err := parse(sqltext.Fold(name))
	if err == nil && len(d.Stored()) > 2*MaxSize {
		return d, errors.New("too many options")
	}
	if !errors.Is(err, locale.ErrLanguage) {
		return d, err
	}
	candidates := append(others(), "BINARY", "NOCASE", "RTRIM", "UNICODE", "UNICODE_NOCASE", "UNICODE_RTRIM", "UTF8_LCASE", "POSIX", "ucs_basic")
	// Any language may be meant in place of the first part, and so may any foreign name.
	end := strings.IndexAny(name+"_", "_-@.")
	for _, language := range locale.Languages() {
		if _, err := parse(sqltext.Fold(language + name[end:])); err == nil {
			candidates = append(candidates, language+name[end:])
		}
	}
	return d, errors.New(suggest.Hint(name, append(candidates, foreignExamples()...)))
}

// parse reads a name in lower case.
func parse(name string) (Definition, error) {
	for _, catalog := range []string{"pg_catalog.", "system.builtin."} {
		name = strings.TrimPrefix(name, catalog)
	}
	if d, ok := fixed(name); ok {
		return d, nil
	}
	if before, after, dotted := strings.Cut(name, "."); dotted {
		return parseDotted(before, after)
	}
	if d, ok, err := parseForeign(name); ok {
		return d, err
	}
	return parseLocale(strings.TrimSuffix(name, "-x-icu"))
}

// parseDotted reads Delta's provider.name[.version], or a POSIX locale with its encoding.
func parseDotted(before, after string) (Definition, error) {
	if before == "icu" || before == "spark" {
		name, version, versioned := strings.Cut(after, ".")
		d, err := parse(name)
		if own := strconv.Itoa(d.Version); err == nil && versioned && strings.TrimPrefix(version, "v") != own {
			err = fmt.Errorf("version %q is not one of ours; write %s.%s or %[2]s.%[3]s.%s", version, before, name, own)
		}
		return d, err
	}
	encoding, modifier, _ := strings.Cut(after, "@")
	d, isC := fixed(before)
	var err error
	if !isC {
		d, err = Tag(before)
	}
	switch {
	case errors.Is(err, locale.ErrLanguage) && encoding != "utf8" && encoding != "utf-8":
		return d, fmt.Errorf("unknown provider %q; did you mean icu.%s or spark.%[2]s?", before, after)
	case err != nil:
		return d, err
	case encoding != "utf8" && encoding != "utf-8":
		return d, fmt.Errorf("unknown encoding %q; did you mean %s.utf8?", encoding, d.Unversioned())
	case modifier != "":
		return Tag(before + "@" + modifier)
	}
	return d, nil
}

// Tag returns the collation of a locale with options, and nothing but.
func Tag(name string) (Definition, error) {
	tag, err := locale.Parse(name)
	return Definition{Kind: Locale, Version: collation.Version, Tag: tag}, err
}

var suffixPattern = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`_(ci|cs|ai|as|numeric|rtrim|kanatype|width|det|nondet|r[0-9a-f]{20})$`)
})

// parseLocale reads a locale followed by Spark's modifiers, or by those of a stored name.
func parseLocale(name string) (Definition, error) {
	suffixes, digest := map[string]bool{}, ""
	for m := suffixPattern().FindStringSubmatch(name); m != nil && !suffixes[m[1]]; m = suffixPattern().FindStringSubmatch(name) {
		if name = name[:len(name)-len(m[0])]; len(m[1]) > digestSize {
			digest = m[1][1:]
		}
		suffixes[m[1]] = true
	}
	for _, pair := range [][2]string{{"ci", "cs"}, {"ai", "as"}, {"det", "nondet"}} {
		if suffixes[pair[0]] && suffixes[pair[1]] {
			return Definition{}, fmt.Errorf("_%s and _%s contradict each other", strings.ToUpper(pair[0]), strings.ToUpper(pair[1]))
		}
	}
	if name == "unicode" {
		name = "und"
	}
	d, err := Tag(name)
	var m sqltext.Modifiers
	for i, suffix := range []string{"ci", "ai", "numeric", "rtrim"} {
		if suffixes[suffix] {
			m |= 1 << i
		}
	}
	d = d.With(m)
	d.Kana, d.Width, d.Digest = suffixes["kanatype"], suffixes["width"], digest
	if suffixes["det"] || suffixes["nondet"] {
		d = d.WithDeterministic(suffixes["det"])
	}
	return d, err
}
