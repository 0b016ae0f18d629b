//go:build cgo

package host

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/collsqlite/collsqlite/internal/like"
	"github.com/collsqlite/collsqlite/internal/provider"
	"github.com/collsqlite/collsqlite/internal/schema"
)

// A collating function is ILIKE, starts_with or strpos, which follow the collation
// of their arguments. SQLite does not tell an extension that. So it takes every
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

// An answer gives the result of one call in an order.
type answer func(*provider.Order) (int, error)

func (f *collating) run(c call) error {
	if f.Name == "ilike" {
		return f.ilike(c)
	}
	result := func(text string, index int, characters bool) int {
		switch {
		case f.Name == "starts_with":
			return number(index == 0)
		case index > 0 && characters:
			return utf8.RuneCountInString(text[:index]) + 1
		}
		return index + 1
	}
	if c.isBlob(0) && c.isBlob(1) {
		c.resultInt(result("", strings.Index(c.blob(0), c.blob(1)), false))
		return nil
	}
	unlike := c.isBlob(0) || c.isBlob(1) // a blob is never equal to text
	text, ok := c.text(0)
	part, ok2 := c.text(1)
	switch {
	case !ok || !ok2:
		return nil
	case unlike:
		c.resultInt(0)
		return nil
	}
	return f.agree(c, func(o *provider.Order) (int, error) {
		return result(text, o.Index(text, part, f.Name == "starts_with", nil), true), nil
	})
}

// ilike treats NULL, blobs, ESCAPE and long patterns as SQLite's LIKE does.
func (f *collating) ilike(c call) error {
	if c.isBlob(0) || c.isBlob(1) {
		c.resultInt(0)
		return nil
	}
	pattern, ok := c.text(1)
	if len(pattern) > c.patternLimit() {
		return errors.New("LIKE or GLOB pattern too complex")
	}
	escape := like.NoEscape
	if f.Args == 3 {
		text, notNull := c.text(2)
		if !notNull {
			return nil
		}
		var single bool
		if escape, single = provider.Escape(text); !single {
			return errors.New("ESCAPE expression must be a single character")
		}
	}
	text, notNull := c.text(0)
	if !ok || !notNull {
		return nil
	}
	return f.agree(c, func(o *provider.Order) (int, error) {
		locale, err := o.ForILike()
		if err != nil {
			return 0, err
		}
		return number(f.matcher.Like(locale, text, pattern, escape)), nil
	})
}

func number(b bool) int {
	if b {
		return 1
	}
	return 0
}

// agree returns to SQLite the result that all possible collations give.
func (f *collating) agree(c call, in answer) error {
	names, err := f.collations(c)
	if err != nil {
		return err
	} else if len(names) == 0 {
		return errors.New("the collation of its arguments is unknown, as the running statements do not show the call")
	}
	var agreed int
	for i, name := range names {
		o, err := f.order(c.conn, name)
		if err != nil {
			return err
		}
		result, err := in(o)
		if err != nil {
			return err
		} else if i > 0 && result != agreed {
			return fmt.Errorf("SQLite does not tell an extension the collation of the arguments; here it can be %s or %s, "+
				"and their results differ; run this statement through the collsqlite driver or command", names[0], name)
		}
		agreed = result
	}
	c.resultInt(agreed)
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
