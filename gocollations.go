package collsqlite

import (
	"errors"
	"fmt"
	"maps"
	"strings"
	"sync/atomic"

	"github.com/collsqlite/collsqlite/collation"
	"github.com/collsqlite/collsqlite/internal/names"
	"github.com/collsqlite/collsqlite/internal/sqltext"
)

type goCollation struct {
	names.Definition
	compare func(a, b string) int
}

// A registry holds the Go collations by folded name. It is replaced, never
// changed, so a connection sees by its address that it is. Nil is empty.
type registry struct{ byName map[string]goCollation }

var goCollations atomic.Pointer[registry]

// RegisterCollation makes a compare function a collation on every connection of
// the process, open already or not. The name has ASCII letters, digits and
// underscores, and wins over a locale of the same name.
//
// Compare returns a negative number, zero or a positive number. It must be a
// total order, always give the same answer, and be safe for concurrent use. If it
// panics, the statement fails with [ErrCollationPanic] and its writes are undone.
//
// The version, from 1, is stored with the name. Raise it whenever the order
// changes: what was built with a lower one is then rebuilt. Registering a name
// again replaces it, and needs another version.
func RegisterCollation(name string, version int, compare func(a, b string) int) error {
	action := "register collation " + sqltext.Quote(name)
	err := checkNewName(name)
	switch {
	case err != nil:
	case strings.Trim(sqltext.Fold(name), "abcdefghijklmnopqrstuvwxyz0123456789_") != "":
		err = errors.New("the name can have only ASCII letters, digits and underscores")
	case version < 1:
		err = errors.New("versions start at 1")
	case compare == nil:
		err = errors.New("the compare function is nil")
	}
	if err != nil {
		return failed(action, fmt.Errorf("%w: %w", ErrInvalidCollation, err))
	}
	for {
		old := goCollations.Load()
		if g, _ := old.lookup(name); g.Version == version {
			return failed(action, fmt.Errorf("%w in version %d", ErrCollationExists, version))
		}
		next := &registry{map[string]goCollation{}}
		maps.Copy(next.byName, old.all())
		next.byName[sqltext.Fold(name)] = goCollation{names.Definition{Kind: names.Go, Name: name, Version: version}, compare}
		if goCollations.CompareAndSwap(old, next) {
			return nil
		}
	}
}

// checkNewName refuses names that must keep their meaning in every schema.
func checkNewName(name string) error {
	if _, _, versioned := names.CutVersion(name); versioned {
		return errors.New("names that end in _v and a number are kept for stored names")
	}
	switch {
	case name == "" || len(name) > names.MaxSize || strings.ContainsRune(name, 0):
		return fmt.Errorf("a name has 1 to %d bytes, and no NUL", names.MaxSize)
	case names.ParseStored(name).Kind == names.Builtin || sqltext.EqualFold(name, "default"):
		return errors.New("the name is built in")
	}
	return nil
}

func (r *registry) all() map[string]goCollation {
	if r == nil {
		return nil
	}
	return r.byName
}

func (r *registry) lookup(name string) (goCollation, bool) {
	g, ok := r.all()[sqltext.Fold(name)]
	return g, ok
}

func (r *registry) names() (list []string) {
	for _, g := range r.all() {
		list = append(list, g.Name)
	}
	return list
}

// currentVersion returns this program's version of a versioned collation, if it has one.
func (r *registry) currentVersion(d names.Definition) (version int, known bool) {
	switch d.Kind {
	case names.Ordinal:
		return names.OrdinalVersion, true
	case names.Locale:
		return collation.Version, true
	}
	g, known := r.lookup(d.Name)
	return g.Version, known
}

// upgradesExist reports whether anything is past its first version, so that a file can be stale.
func upgradesExist() bool {
	highest := max(collation.Version, names.OrdinalVersion, functionVersion)
	for _, g := range goCollations.Load().all() {
		highest = max(highest, g.Version)
	}
	return highest > 1
}
