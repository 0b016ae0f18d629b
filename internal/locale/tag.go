// Package locale parses locale names with collation options, and finds their CLDR rules.
package locale

import (
	"errors"
	"fmt"
	"strings"

	"golang.org/x/text/language"

	"github.com/collsqlite/collsqlite/internal/suggest"
)

// ErrLanguage is wrapped by Parse's error when not even the language is known.
var ErrLanguage = errors.New("CLDR has no locale for the language")

// A Tag is a locale and its collation options, in canonical spelling.
type Tag struct {
	Language string // "und" for the root
	Script   string
	Region   string
	POSIX    bool
	Options  Options
}

// Parse reads a BCP 47 tag or an ICU locale ID, in any case, with - or _
// between subtags and options after -u- or @. It accepts only what CLDR has.
func Parse(name string) (Tag, error) {
	t, err := parse(name)
	if err != nil {
		return t, err
	}
	if t.Options[Type] == t.defaultType() {
		t.Options[Type] = ""
	}
	if _, ok := t.find(t.Options[Type]); !ok || strings.HasPrefix(t.Options[Type], "private") {
		return t, fmt.Errorf("%s has no collation type %q; it has %s", t.Base("-"), t.Options[Type], strings.Join(t.Types(), ", "))
	}
	return t, nil
}

func parse(name string) (t Tag, err error) {
	id, keywords, hasKeywords := strings.Cut(lowerASCII(name), "@")
	id, extension, hasExtension := strings.Cut(strings.ReplaceAll(id, "_", "-"), "-u-")
	if id == "root" || id == "" && hasKeywords {
		id = "und"
	}
	if err := t.parseID(strings.Split(id, "-")); err != nil {
		return t, err
	}
	if hasExtension {
		if err := t.parseExtension(strings.Split(extension, "-")); err != nil {
			return t, err
		}
	}
	if hasKeywords {
		err = t.parseKeywords(keywords)
	}
	return t, err
}

// parseID asks x/text only about subtags that CLDR's lists lack: aliases such
// as iw, deu and USA. What a canonical tag means never depends on it.
func (t *Tag) parseID(subtags []string) error {
	t.Language = subtags[0]
	if !has(languages, t.Language) {
		alias, err := language.All.Parse(t.Language)
		base, script, _ := alias.Raw()
		if err != nil || len(t.Language) > 3 || base.String() == "und" || !has(languages, base.String()) {
			return fmt.Errorf("%w %q", ErrLanguage, t.Language)
		}
		if t.Language = base.String(); has(scripts, script.String()) {
			t.Script = script.String()
		}
	}
	subtags = subtags[1:]
	if len(subtags) > 0 && len(subtags[0]) == 4 {
		t.Script = strings.ToUpper(subtags[0][:1]) + subtags[0][1:]
		if !has(scripts, t.Script) {
			return fmt.Errorf("unknown script %q; %s", t.Script, suggest.Hint(t.Script, strings.Fields(scripts)))
		}
		subtags = subtags[1:]
	}
	if len(subtags) > 0 && len(subtags[0]) <= 3 {
		region := strings.ToUpper(subtags[0])
		if !has(regions, region) {
			region = regionAlias(region)
		}
		if !has(regions, region) {
			return fmt.Errorf("unknown region %q; %s", strings.ToUpper(subtags[0]), t.hint())
		}
		t.Region, subtags = region, subtags[1:]
	}
	if len(subtags) > 0 && subtags[0] == "posix" {
		subtags = subtags[1:]
		if err := t.setPOSIX(); err != nil {
			return err
		}
	}
	if len(subtags) > 0 {
		return fmt.Errorf("unknown subtag %q; %s", subtags[0], t.hint())
	}
	return nil
}

func regionAlias(code string) string {
	if region := lookup(" AIA=AI ASM=AS CIV=CI ", code); region != "" {
		return region // stored names have these
	}
	alias, _ := language.ParseRegion(code) // ZZ if it is none
	return alias.Canonicalize().String()
}

func (t *Tag) setPOSIX() error {
	if t.POSIX = true; t.Base("_") != "en_US_POSIX" {
		return errors.New("the POSIX variant exists only as en_US_POSIX")
	}
	return nil
}

// hint offers the part of a tag that was understood, and its usual region.
func (t Tag) hint() string {
	names := t.Base("_")
	if region, _ := language.Make(t.Base("-")).Region(); t.Region == "" && t.Language != "und" && has(regions, region.String()) {
		names += " or " + names + "_" + region.String()
	}
	return "did you mean " + names + "?"
}

// Base returns the tag without options, its subtags joined by sep.
func (t Tag) Base(sep string) string {
	s := t.Language
	for _, subtag := range []string{t.Script, t.Region} {
		if subtag != "" {
			s += sep + subtag
		}
	}
	if t.POSIX {
		s += sep + "POSIX"
	}
	return s
}

// String returns the tag in BCP 47 form.
func (t Tag) String() string { return t.Base("-") + t.Options.Extension() }

// Languages lists the languages that CLDR has a locale for.
func Languages() []string { return strings.Fields(languages) }

// has reports whether a generated list holds word.
func has(list, word string) bool {
	return word != "" && !strings.Contains(word, " ") && strings.Contains(list, " "+word+" ")
}

func lowerASCII(s string) string {
	b := []byte(s)
	for i, c := range b {
		if 'A' <= c && c <= 'Z' {
			b[i] = c + 'a' - 'A'
		}
	}
	return string(b)
}
