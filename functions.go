package collsqlite

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/collsqlite/collsqlite/internal/engine"
	"github.com/collsqlite/collsqlite/internal/names"
	"github.com/collsqlite/collsqlite/internal/sqltext"
	"github.com/collsqlite/collsqlite/internal/ucd"
)

// functionVersion changes whenever a result of a text function does.
const functionVersion = 1

// A storedFunction is a text function as a schema names it: unicode_lower_v1.
type storedFunction struct {
	name    string
	version int
}

func (f storedFunction) stored() string { return "unicode_" + f.name + "_v" + strconv.Itoa(f.version) }

func parseStoredFunction(name string) (storedFunction, bool) {
	stem, version, versioned := names.CutVersion(name)
	stem, prefixed := strings.CutPrefix(stem, "unicode_")
	known := slices.ContainsFunc(textFunctions, func(f textFunction) bool { return f.name == stem })
	return storedFunction{stem, version}, versioned && prefixed && known
}

// A textFunction appends its result for a text and, if it has two arguments, an option.
type textFunction struct {
	name   string
	args   int
	append func(c *conn, dst []byte, text, option string) ([]byte, error)
}

var textFunctions = []textFunction{
	{"lower", 1, func(_ *conn, dst []byte, s, _ string) ([]byte, error) { return ucd.AppendLower(dst, s), nil }},
	{"upper", 1, func(_ *conn, dst []byte, s, _ string) ([]byte, error) { return ucd.AppendUpper(dst, s), nil }},
	{"lower", 2, func(c *conn, dst []byte, s, locale string) ([]byte, error) {
		language, err := c.language(locale)
		return ucd.AppendLowerIn(dst, s, language), err
	}},
	{"upper", 2, func(c *conn, dst []byte, s, locale string) ([]byte, error) {
		language, err := c.language(locale)
		return ucd.AppendUpperIn(dst, s, language), err
	}},
	{"casefold", 1, func(_ *conn, dst []byte, s, _ string) ([]byte, error) { return ucd.AppendFolded(dst, s), nil }},
	{"unaccent", 1, func(_ *conn, dst []byte, s, _ string) ([]byte, error) { return append(dst, ucd.Unaccent(s)...), nil }},
	{"normalize", 1, func(_ *conn, dst []byte, s, _ string) ([]byte, error) { return appendNormalized(dst, s, "NFC") }},
	{"normalize", 2, func(_ *conn, dst []byte, s, form string) ([]byte, error) { return appendNormalized(dst, s, form) }},
}

func appendNormalized(dst []byte, s, form string) ([]byte, error) {
	i := slices.Index([]string{"nfd", "nfc", "nfkd", "nfkc"}, sqltext.Fold(form))
	if i < 0 {
		return nil, fmt.Errorf("unknown form %.40q; it takes NFC, NFD, NFKC or NFKD", form)
	}
	return append(dst, ucd.Normalize(s, i >= 2, i%2 == 1)...), nil
}

// language returns the language of a locale. Names that a program or a database
// defines do not count: a function in an index must not depend on them.
func (c *conn) language(locale string) (string, error) {
	if c.lastLocale.language == "" || c.lastLocale.name != locale {
		d, err := names.Parse(locale, func() []string { return nil })
		if err == nil && d.Kind != names.Locale {
			err = errors.New("it is a collation; did you mean und?")
		}
		if err != nil {
			return "", fmt.Errorf("unknown locale %.300q: %w", locale, err)
		}
		c.lastLocale.name, c.lastLocale.language = strings.Clone(locale), d.Tag.Language
	}
	return c.lastLocale.language, nil
}

// functionFor returns the name to call for one that a statement has, if the driver implements it.
func (c *conn) functionFor(name string, args int) (string, bool) {
	if c.foreign.hasFunction(name, args) {
		return "", false
	}
	if f, ok := parseStoredFunction(name); ok && f.version < functionVersion {
		name = f.name // as in the dump of an older database
	} else if name == "sort_key" {
		return name, true
	} else if (name == "lower" || name == "upper") && args == 1 && !c.unicode() {
		return "", false
	}
	known := slices.ContainsFunc(textFunctions, func(f textFunction) bool { return f.name == name && f.args == args })
	return storedFunction{name, functionVersion}.stored(), known
}

func (c *conn) registerFunctions() (err error) {
	create := func(name string, args int, deterministic bool, f func(engine.Call) error) {
		if err == nil && !c.foreign.hasFunction(name, args) {
			err = c.engine.CreateFunction(name, args, deterministic, func(call engine.Call) {
				if err := f(call); err != nil {
					call.ResultError(fmt.Errorf("%s: %w", name, err))
				}
			})
		}
	}
	for _, f := range textFunctions {
		create(storedFunction{f.name, functionVersion}.stored(), f.args, true, func(call engine.Call) error { return c.callText(f, call) })
	}
	create("sort_key", 2, true, c.sortKey)
	create("collation_name", 1, false, func(call engine.Call) error {
		r, ok, err := c.collationArg(call, 0)
		if ok {
			call.ResultText(append(call.Buffer(), r.Stored()...))
		}
		return err
	})
	create("collation_version", 1, false, func(call engine.Call) error {
		r, ok, err := c.collationArg(call, 0)
		if ok && r.Versioned() {
			call.ResultInt(r.Version)
		}
		return err
	})
	return err
}

func (c *conn) callText(f textFunction, call engine.Call) error {
	text, ok := call.Text(0)
	var option string
	if ok && f.args == 2 {
		option, ok = call.Text(1)
	}
	if !ok {
		return nil
	}
	result, err := f.append(c, call.Buffer(), text, option)
	if err == nil {
		call.ResultText(result)
	}
	return err
}

// collationArg returns the collation that argument i names, and false for NULL or an error.
func (c *conn) collationArg(call engine.Call, i int) (resolved, bool, error) {
	spelling, ok := call.Text(i)
	if !ok {
		return resolved{}, false, nil
	}
	if r, ok := c.schema.resolved[sqltext.Ref{Name: spelling}]; ok {
		return r, true, nil
	}
	ref := sqltext.ParseRef(strings.Clone(spelling))
	r, err := c.resolve(ref)
	if errors.Is(err, ErrUnknownCollation) && call.InSchema() && c.learnRules(context.Background()) == nil {
		r, err = c.resolve(ref)
	}
	if err == nil && ref.Modifiers != 0 && !r.modifiable {
		_, err = c.defineAlone(ref)
	}
	return r, err == nil, err
}

func (c *conn) sortKey(call engine.Call) error {
	name, _ := call.Text(1)
	r, ok, err := c.collationArg(call, 1)
	if call.InSchema() && isSQLiteForm(name) { // written when the mode was off, whatever it is now
		r = resolved{meaning: meaning{Definition: names.ParseStored(name)}}
	}
	text, notNull := call.Text(0)
	switch {
	case !ok || !notNull:
		return err
	case call.InSchema() && !strings.EqualFold(name, r.Stored()):
		return errors.New("in an index, a generated column or a CHECK, the collation must be written as a string")
	case r.order != nil && r.order.appendKey != nil:
		call.ResultBlob(r.order.appendKey(call.Buffer(), text))
	case r.Kind != names.Builtin:
		return fmt.Errorf("the collation %q has only a compare function, and no keys", r.Name)
	case r.Name == "NOCASE":
		call.ResultBlob(append(call.Buffer(), sqltext.Fold(text)...))
	case r.Name == "RTRIM":
		call.ResultBlob(append(call.Buffer(), strings.TrimRight(text, " ")...))
	default:
		call.ResultBlob(append(call.Buffer(), text...))
	}
	return nil
}
