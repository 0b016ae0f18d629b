package schema

import (
	"fmt"
	"strings"

	"github.com/collsqlite/collsqlite/internal/names"
	"github.com/collsqlite/collsqlite/internal/provider"
	"github.com/collsqlite/collsqlite/internal/sqltext"
)

// Outside the driver nothing rewrites SQL, and there are no Go collations.
// So only a stored name in this program's version means anything.

// Exact returns the definition of such a name, or of one of SQLite's three collations.
func Exact(name string) (names.Definition, error) {
	d := names.ParseStored(name)
	switch d.Kind {
	case names.Builtin:
		return d, nil
	case names.Go:
		return d, fmt.Errorf(
			"%w %q: it is written in Go, and only the program that registers it has its code",
			provider.ErrUnknown,
			name,
		)
	case names.Foreign:
		hint := ""
		newFile := New(&Config{Orders: new(provider.Set)})
		if m, err := newFile.DefineAlone(sqltext.ParseRef(name)); err == nil {
			hint = "; write " + m.Stored()
		}
		return d, fmt.Errorf("%w %.300q: it is not a stored name%s", provider.ErrUnknown, name, hint)
	}
	current, err := (*provider.Registry)(nil).Version(d)
	if err == nil && current != d.Version {
		err = fmt.Errorf(
			"%w: %s is asked for, and this program has version %d",
			provider.ErrVersion,
			d.Stored(),
			current,
		)
	}
	return d, err
}

// ExactOrder compiles what Exact has returned. Rules is asked only for a collation
// that has custom rules. It returns those of a digest, or "".
func ExactOrder(
	set *provider.Set,
	d names.Definition,
	rules func(digest string) (string, error),
) (*provider.Order, error) {
	if d.Digest == "" {
		return set.Order(d, "")
	}
	found, err := rules(d.Digest)
	if err != nil {
		return nil, fmt.Errorf("look for the rules of %s: %w", d.Stored(), err)
	}
	if found == "" {
		return nil, fmt.Errorf(
			"%w %q: its rules are neither in a comment of the schema nor in the table %s",
			provider.ErrUnknown,
			d.Stored(),
			sqltext.CatalogTable,
		)
	}
	return set.Order(d, found)
}

// RulesIn returns the rules of a digest, or "". Each text is SQL that may have them in
// a note, or is a catalog's rules. The digest vouches for them, wherever they are found.
func RulesIn(texts []string, digest string) string {
	for _, text := range texts {
		if names.Digest(text) == digest {
			return text
		}
		for piece := range strings.SplitSeq(text, "*/") {
			comment := piece[max(0, strings.LastIndex(piece, "/*")):] // a note has neither pair inside it
			note, _ := sqltext.NoteIn(comment, 0, len(comment))
			if rules := NoteOf(sqltext.Ref{Note: note}).Rules; names.Digest(rules) == digest {
				return strings.Clone(rules)
			}
		}
	}
	return ""
}
