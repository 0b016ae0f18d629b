//go:build cgo

package host

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/collsqlite/collsqlite/internal/provider"
	"github.com/collsqlite/collsqlite/internal/schema"
)

// A collating function is ILIKE, starts_with or strpos in the form that does not name its collation, as in
// an older view. SQLite does not tell an extension the collation of its arguments. So it takes every
// place that can have made the call, and answers only if their collations agree.
type collating struct {
	*functions
	provider.Signature

	// The places, and what they were found in.
	calls      []schema.Call
	snapshot   *schema.Snapshot
	statements []string
	writes     bool
}

// arguments are those of a call, as package provider reads them.
type arguments struct{ call }

func (a arguments) Text(i int) (string, bool) { return a.text(i) }
func (a arguments) IsBlob(i int) bool         { return a.isBlob(i) }
func (a arguments) Blob(i int) string         { return a.blob(i) }

// An answer is the result of a search.
type answer struct {
	value   int
	notNull bool
}

func (c call) result(a answer) {
	if a.notNull {
		c.resultInt(a.value)
	}
}

// search answers a search that has so many operands, in the collation of a stored name.
func (s *functions) search(c call, operator string, operands int, collation string) (a answer, err error) {
	order, err := s.order(c.conn, collation)
	if err != nil {
		return a, err
	}
	search := provider.SearchCall{Operator: operator, Order: order, Escaped: operands == 3, MaxPattern: c.patternLimit()}
	a.value, a.notNull, err = provider.Search(&s.matcher, search, arguments{c})
	return a, err
}

// searchInNamed answers a search whose last argument names its collation.
func (s *functions) searchInNamed(f provider.Signature, c call) error {
	collation, _ := c.text(f.Args - 1)
	a, err := s.search(c, strings.TrimSuffix(f.Name, provider.NamingSuffix), f.Args-1, collation)
	c.result(a)
	return err
}

// run returns to SQLite the result that all possible collations give.
func (f *collating) run(c call) error {
	names := []string{"BINARY"} // no collation has a say about a blob
	if !c.isBlob(0) && !c.isBlob(1) {
		var err error
		if names, err = f.collations(c); err != nil {
			return err
		}
	}
	if len(names) == 0 {
		return errors.New("the collation of its arguments is unknown, as the running statements do not show the call")
	}
	var agreed answer
	for i, name := range names {
		a, err := f.search(c, f.Name, f.Args, name)
		if err != nil {
			return err
		}
		if i > 0 && a != agreed {
			return fmt.Errorf("SQLite does not tell an extension the collation of the arguments; here it can be %s or %s, "+
				"and their results differ; run this statement through the collsqlite driver or command", names[0], name)
		}
		agreed = a
	}
	c.result(agreed)
	return nil
}

// collations returns all that the arguments of a call can have.
func (f *collating) collations(c call) (names []string, err error) {
	calls, err := kept(c, 1, func() ([]schema.Call, error) { return f.places(c.conn) })
	for _, place := range calls {
		fits := true
		for i, literal := range place.Literals {
			text, _ := c.text(i)
			// SQLite changes some text on its way into a UTF-16 database.
			fits = fits && (text == literal || strings.ContainsRune(text, utf8.RuneError) || !utf8.ValidString(literal))
		}
		if fits {
			names = append(names, place.Collations...)
		}
	}
	slices.Sort(names)
	return slices.Compact(names), err
}

func (f *collating) places(c conn) ([]schema.Call, error) {
	statements, writes := c.running()
	if err := f.schemas.renew(c); err != nil {
		return nil, fmt.Errorf("read the schemas, to learn the collation of the arguments: %w", err)
	}
	if f.snapshot != f.schemas.snapshot || f.writes != writes || !slices.Equal(f.statements, statements) {
		f.calls = f.schemas.snapshot.Calls(provider.Current(f.Name), f.Args, statements, writes)
		f.snapshot, f.statements, f.writes = f.schemas.snapshot, statements, writes
	}
	return f.calls, nil
}
