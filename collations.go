package collsqlite

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"net/url"
	"slices"
	"strings"

	"github.com/collsqlite/collsqlite/internal/names"
	"github.com/collsqlite/collsqlite/internal/sqltext"
	"github.com/collsqlite/collsqlite/rewrite"
)

// defaultRef is COLLATE "default".
var defaultRef = sqltext.Ref{Name: "default"}

// A meaning is what a name means on a connection.
type meaning struct {
	names.Definition
	note       note
	modifiable bool // it was spelled as a locale, and took the modifiers
}

// A note is kept in a comment before a stored name, wherever the schema has a
// collation from CREATE COLLATION. With its rules there, a table never depends
// on the catalog, which migration tools drop and a dump may restore last.
type note struct{ name, rules string }

func noteOf(ref sqltext.Ref) note {
	if ref.Note == "" {
		return note{}
	}
	values, _ := url.ParseQuery(ref.Note) // rules that are damaged have another digest
	return note{values.Get("name"), values.Get("rules")}
}

// String escapes everything that could end the comment, or confuse a tool that parses the schema.
func (n note) String() string {
	values := url.Values{}
	if n.name != "" {
		values.Set("name", n.name)
	}
	if n.rules != "" {
		values.Set("rules", n.rules)
	}
	return values.Encode()
}

// sql returns m as the rewriter writes it.
func (m meaning) sql() rewrite.Collation {
	c := rewrite.Collation{Stored: m.Stored(), Note: m.note.String(), Modifiable: m.modifiable, TextOnly: m.Kind == names.Locale}
	if m.Kind == names.Foreign {
		c.Stored = sqltext.Quote(m.Name)
	}
	return c
}

// define returns what a name means. The first of these to know it wins: modernc,
// stored names, the catalogs, Go collations, the mode, and the built-in spellings.
func (c *conn) define(ref sqltext.Ref) (meaning, error) {
	name := sqltext.Fold(ref.Name)
	if strings.TrimPrefix(name, "pg_catalog.") == "default" {
		return c.defineDefault(ref)
	}
	if c.foreign.hasCollation(name) {
		return meaning{Definition: names.Definition{Kind: names.Foreign, Name: ref.Name}}, nil
	}
	if d := names.ParseStored(ref.Name); d.Versioned() {
		return c.defineStored(d, noteOf(ref), ref.Table != "")
	}
	if e, ok := c.schema.lookup(ref.Schema, name); ok {
		return c.defineStored(names.ParseStored(e.stored), e.note, true)
	}
	if g, ok := goCollations.Load().lookup(strings.TrimPrefix(name, "go.")); ok {
		return meaning{Definition: g.Definition}, nil
	}
	if isSQLiteForm(name) && !c.unicode() {
		return meaning{Definition: names.ParseStored(name)}, nil
	} else if isSQLiteForm(name) {
		ref.Name = "unicode_" + name
	}
	d, err := names.Parse(ref.Name, c.definedNames)
	if err != nil {
		return meaning{}, fmt.Errorf("%w %.300q: %w", ErrUnknownCollation, ref.Name, err)
	}
	if d.Kind != names.Locale {
		return meaning{Definition: d}, nil
	}
	m, err := c.defineStored(d.With(ref.Modifiers), note{}, true)
	m.modifiable = true
	return m, err
}

func (c *conn) defineDefault(ref sqltext.Ref) (meaning, error) {
	if c.collation.Name == "" {
		return meaning{Definition: names.Binary}, nil
	}
	ref.Name, ref.Modifiers = c.collation.Name, c.collation.Modifiers
	m, err := c.defineAlone(ref)
	m.modifiable = false
	return m, err
}

// defineAlone is define where nothing else can follow the name, so modifiers must belong to it.
func (c *conn) defineAlone(ref sqltext.Ref) (meaning, error) {
	m, err := c.define(ref)
	if err == nil && ref.Modifiers != 0 && !m.modifiable {
		err = fmt.Errorf("%w: modifiers follow only a locale's name, and %q is none", ErrInvalidCollation, ref.Name)
	}
	return m, err
}

// defineStored checks the version and the rules of a stored name. With renew, an
// older version stands for the current one: that is right where nothing is built yet.
func (c *conn) defineStored(d names.Definition, n note, renew bool) (meaning, error) {
	if !d.Versioned() {
		return meaning{Definition: d, note: n}, nil
	}
	switch current, known := goCollations.Load().currentVersion(d); {
	case !known:
		return meaning{}, fmt.Errorf("%w %q: register it with RegisterCollation", ErrUnknownCollation, d.Name)
	case d.Version > current || d.Version < current && !renew:
		return meaning{}, fmt.Errorf("%w: %s is asked for, and this program has version %d", ErrVersion, d.Stored(), current)
	default:
		d.Version = current
	}
	c.schema.learn(n.rules)
	if n.rules = c.schema.rules[d.Digest]; d.Digest != "" && n.rules == "" {
		return meaning{}, fmt.Errorf("%w %q: its rules are lost; run its CREATE COLLATION again", ErrUnknownCollation, d.Stored())
	}
	return meaning{Definition: d, note: n}, nil
}

// definedNames lists the names that the program or the database has defined.
func (c *conn) definedNames() []string {
	list := slices.Clone(c.foreign.collations)
	for _, catalog := range c.schema.catalogs {
		list = slices.AppendSeq(list, maps.Keys(catalog.entries))
	}
	list = append(list, goCollations.Load().names()...)
	slices.Sort(list)
	return list
}

type resolved struct {
	meaning
	order *order // nil unless the driver implements it
}

// resolve is define with a cache, and with the collation compiled.
func (c *conn) resolve(ref sqltext.Ref) (resolved, error) {
	if r, ok := c.schema.resolved[ref]; ok {
		return r, nil
	}
	m, err := c.define(ref)
	r := resolved{meaning: m}
	if err == nil && m.Versioned() {
		r.order, err = orderOf(m)
	}
	if err != nil {
		return r, err
	}
	// The strings may be parts of a long script, or of SQLite's memory.
	ref.Name, ref.Note = strings.Clone(ref.Name), strings.Clone(ref.Note)
	ref.Schema, ref.Table = strings.Clone(ref.Schema), strings.Clone(ref.Table)
	c.schema.resolved = remember(c.schema.resolved, ref, r)
	return r, nil
}

// A resolver answers the rewriter for one statement on a connection.
type resolver struct {
	c   *conn
	ctx context.Context
}

func (r resolver) Collation(ref sqltext.Ref) (_ rewrite.Collation, err error) {
	if ref.Schema == "" && ref.Table != "" && len(r.c.schema.catalogs) > 1 {
		// The name may have two meanings, and an existing table's own file decides.
		if ref.Schema, _, err = r.c.findTable(r.ctx, "", ref.Table); err != nil && !errors.Is(err, errNoTable) {
			return rewrite.Collation{}, err
		}
	}
	m, err := r.c.resolve(ref)
	switch {
	case err != nil:
		return rewrite.Collation{}, err
	case !m.Versioned() && sqltext.Fold(m.Name) == sqltext.Fold(ref.Name):
		return rewrite.Collation{}, nil // plain SQLite SQL stays as it is
	case m.order != nil && r.c.engine != nil:
		err = r.c.engine.Register(m.order.Collation) // REINDEX does not ask for what it lacks
	}
	return m.sql(), err
}

func (r resolver) Function(name string, args int) (rewrite.Function, bool) {
	stored, ok := r.c.functionFor(name, args)
	return rewrite.Function{Name: stored}, ok
}

func (r resolver) IsObject(name string) (bool, error) {
	if r.c.engine == nil {
		return false, nil
	}
	for _, database := range r.c.engine.Schemas() {
		rows, err := r.c.query(r.ctx, "SELECT 1 FROM "+sqltext.Quote(database)+
			".sqlite_schema WHERE type IN ('table', 'index') AND name = ? COLLATE NOCASE", name)
		if err != nil || len(rows) > 0 {
			return err == nil, err
		}
	}
	return false, nil
}
