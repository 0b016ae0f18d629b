package names

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/collsqlite/collsqlite/internal/locale"
	"github.com/collsqlite/collsqlite/internal/sqltext"
	"github.com/collsqlite/collsqlite/internal/suggest"
)

var (
	errUnknown   = errors.New("no collation or locale has this name")
	errModifiers = errors.New("the modifiers are NOCASE, NOACCENT, NUMERIC and RTRIM, " +
		"each a word after a locale's name")
	errQuotes = errors.New("the quotes are the mistake: they go around the locale alone, before its modifiers")
)

func withHint(err error, near []string) error {
	if len(near) == 0 {
		return err
	}
	return fmt.Errorf("%w; %s", err, suggest.Ask(near))
}

// explain returns the error for a name after COLLATE that parse has refused with err.
func explain(name string, others []string, err error) error {
	// A name such as no_case or my_order only happens to start with a language, so these come first.
	if near := suggest.Near(name, slices.Concat(others, builtinNames, []string{"DATABASE_DEFAULT"})); near != nil {
		return errors.New(suggest.Ask(near))
	}
	// A name can hold well-spelled modifiers only if they were inside its quotes.
	quoted := sqltext.ParseRef(name).Modifiers != 0
	var spelled []string
	for _, ref := range withModifiers(name) {
		if quoted || strings.ContainsAny(ref.Name, "-@") {
			ref.Name = sqltext.Quote(ref.Name)
		}
		spelled = append(spelled, ref.Name+ref.Modifiers.String())
	}
	if spelled != nil && quoted {
		return withHint(errQuotes, spelled)
	}
	if spelled != nil {
		return withHint(errModifiers, spelled)
	}
	if !errors.Is(err, locale.ErrLanguage) {
		return err
	}
	for _, find := range []func(string) []string{unabridged, nearForeign, nearLocalesAnywhere} {
		if near := find(name); len(near) > 0 {
			return errors.New(suggest.Ask(near))
		}
	}
	return errUnknown
}

// unabridged returns the built-in names of which name is at least the first half, as bin is.
func unabridged(name string) []string {
	return slices.DeleteFunc(slices.Clone(builtinNames), func(builtin string) bool {
		return 2*len(name) < len(builtin) || !strings.HasPrefix(sqltext.Fold(builtin), sqltext.Fold(name))
	})
}

// nearLocalesAnywhere is nearLocales for a name that may start with a provider.
func nearLocalesAnywhere(name string) []string {
	for _, provider := range []string{"xtext.", "xtext_", "icu."} {
		if strings.HasPrefix(sqltext.Fold(name), provider) {
			return nearLocales(name[len(provider):], name[:len(provider)], parse)
		}
	}
	return nearLocales(name, "", parse)
}

// nearLocales returns the names that mend the language at the start of name,
// be it misspelled, in English or a country's code, and that read accepts after prefix.
func nearLocales(name, prefix string, read func(string) (Definition, error)) (near []string) {
	end := strings.IndexAny(name+"_", "_-@.")
	add := func(rest string, languages []string) {
		for _, language := range languages {
			mended := prefix + language + rest
			if _, err := read(sqltext.Fold(mended)); err == nil && !slices.Contains(near, mended) {
				near = append(near, mended)
			}
		}
	}
	add(name[end:], append(locale.InEnglish(name[:end]), locale.SpokenIn(name[:end])...))
	if near == nil {
		add("", locale.InEnglish(name))
	}
	if near != nil {
		return near
	}
	// Two letters are near dozens of languages, so the region has to agree.
	id := strings.ReplaceAll(name[:min(len(name), end+len("_DE"))], "-", "_")
	for _, known := range suggest.Near(id, locale.All()) {
		if language, _, _ := strings.Cut(known, "_"); strings.EqualFold(known[len(language):], id[end:]) {
			add(name[end:], []string{language})
		}
	}
	return near
}

// nearForeign returns the names of SQL Server, MySQL and MariaDB that are near name.
func nearForeign(name string) (near []string) {
	folded := sqltext.Fold(name)
	if m := sqlServerPattern().FindStringSubmatchIndex(folded); m != nil {
		for _, designator := range suggest.Near(folded[m[2]:m[3]], slices.Sorted(maps.Keys(sqlServerNames()))) {
			near = append(near, name[:m[2]]+designator+name[m[3]:])
		}
	}
	if near != nil {
		return near
	}
	return suggest.Near(name, foreignExamples())
}

// foreignExamples returns foreign names to offer in place of a wrong one.
func foreignExamples() []string {
	return append([]string{
		"Latin1_General_CI_AS", "Latin1_General_100_CI_AS", "SQL_Latin1_General_CP1_CI_AS",
		"utf8mb4_0900_ai_ci", "utf8mb4_0900_as_ci", "utf8mb4_0900_as_cs", "utf8mb4_bin",
	}, slices.Sorted(maps.Keys(mysqlNames()))...)
}

// modifierWords gives the modifier that each word stands for, Spark's included.
var modifierWords = map[string]sqltext.Modifiers{
	"nocase": sqltext.NoCase, "noaccent": sqltext.NoAccent, "numeric": sqltext.Numeric, "rtrim": sqltext.RTrim,
	"ci": sqltext.NoCase, "ai": sqltext.NoAccent,
}

// withModifiers reads name as a locale and modifiers, any of which may be
// misspelled, and returns what it could stand for.
func withModifiers(name string) (near []sqltext.Ref) {
	var set sqltext.Modifiers
	for name = strings.TrimSpace(name); name != ""; {
		i := strings.LastIndexAny(name, " _")
		word := suggest.Near(name[i+1:], slices.Sorted(maps.Keys(modifierWords)))
		if word == nil || (i < 0 || name[i] == '_') && set == 0 && len(word[0]) <= len("ci") {
			break // Spark's CI and AI belong after an underscore.
		}
		set |= modifierWords[word[0]]
		name = strings.TrimSpace(name[:max(i, 0)])
	}
	if set == 0 || name == "" && (set == sqltext.NoCase || set == sqltext.RTrim) { // Alone, those two are collations.
		return nil
	}
	if name = strings.Trim(name, `"'`); name == "" {
		name = "und"
	}
	locales := []string{name}
	if _, err := parse(sqltext.Fold(name)); errors.Is(err, locale.ErrLanguage) {
		locales = nearLocalesAnywhere(name)
	}
	for _, name := range locales {
		if d, err := parse(sqltext.Fold(name)); err == nil && d.HasLocale() && d.With(set).Check() == nil {
			near = append(near, sqltext.Ref{Name: name, Modifiers: set})
		}
	}
	return near
}

// explainLocale is explain for a place that takes only a locale.
func explainLocale(name string, err error) error {
	var near []string
	for _, ref := range withModifiers(name) {
		if d, err := parse(sqltext.Fold(ref.Name)); err == nil && d.Kind == Locale && ref.Modifiers&sqltext.RTrim == 0 {
			near = append(near, d.With(ref.Modifiers).Tag.String())
		}
	}
	switch {
	case near != nil:
		return withHint(errors.New("a locale has options in place of modifiers"), near)
	case errors.Is(err, locale.ErrLanguage):
		return withHint(err, nearLocales(name, "", Tag))
	}
	return err
}
