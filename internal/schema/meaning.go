package schema

import (
	"fmt"
	"maps"
	"net/url"
	"slices"
	"strings"

	"github.com/collsqlite/collsqlite/internal/cache"
	"github.com/collsqlite/collsqlite/internal/names"
	"github.com/collsqlite/collsqlite/internal/provider"
	"github.com/collsqlite/collsqlite/internal/sqltext"
	"github.com/collsqlite/collsqlite/rewrite"
)

// DefaultRef is COLLATE "default".
var DefaultRef = sqltext.Ref{Name: "default"}

// IsDefault reports whether a name stands for the database's collation, as PostgreSQL or SQL Server spells that.
func IsDefault(name string) bool {
	return slices.Contains([]string{"default", "pg_catalog.default", "database_default"}, sqltext.Fold(name))
}

// A Meaning is what a name means on a connection.
type Meaning struct {
	names.Definition
	Note       Note
	Database   string // whose catalog has defined it
	modifiable bool   // it was spelled as a locale, and took the modifiers
}

// A Note is kept in a comment before a stored name, wherever the schema has a
// collation from CREATE COLLATION. With its rules there, a table never depends
// on the catalog, which migration tools drop and a dump may restore last.
type Note struct{ Name, Rules string }

// NoteOf returns the note before a name.
func NoteOf(ref sqltext.Ref) Note {
	if ref.Note == "" {
		return Note{}
	}
	values, _ := url.ParseQuery(ref.Note) // rules that are damaged have another digest
	return Note{values.Get("name"), values.Get("rules")}
}

// String escapes everything that could end the comment, or confuse a tool that parses the schema.
func (n Note) String() string {
	values := url.Values{}
	if n.Name != "" {
		values.Set("name", n.Name)
	}
	if n.Rules != "" {
		values.Set("rules", n.Rules)
	}
	return values.Encode()
}

// SQL returns m as the rewriter writes it.
func (m Meaning) SQL() rewrite.Collation {
	c := rewrite.Collation{Stored: m.Stored(), Note: m.Note.String(), Modifiable: m.modifiable, TextOnly: m.HasLocale()}
	if m.Kind == names.Foreign {
		c.Stored = sqltext.Quote(m.Name)
	}
	return c
}

// Define returns what a name means. The first of these to know it wins: modernc,
// stored names, the catalogs, Go collations, the mode, and the built-in spellings.
func (s *Snapshot) Define(ref sqltext.Ref) (Meaning, error) {
	m, err := s.define(ref)
	if err == nil && s.Remote && m.Kind == names.Go {
		const reason = "it is written in Go, and a server cannot run the program's code"
		return Meaning{}, fmt.Errorf("%w %q: %s", provider.ErrUnknown, ref.Name, reason)
	}
	return m, err
}

func (s *Snapshot) define(ref sqltext.Ref) (Meaning, error) {
	name := sqltext.Fold(ref.Name)
	if IsDefault(name) && name != "database_default" {
		return s.defineDefault(ref)
	}
	if s.DefinesCollation(name) {
		return Meaning{Definition: names.Definition{Kind: names.Foreign, Name: ref.Name}}, nil
	}
	if d := names.ParseStored(ref.Name); d.Versioned() {
		return s.DefineStored(d, NoteOf(ref), ref.Table != "")
	}
	e, database, err := s.lookup(ref.Schema, name)
	if err != nil && !IsSQLiteForm(name) && name != "binary" {
		return Meaning{}, fmt.Errorf("read the table %s of %s: %w", sqltext.CatalogTable, database, err)
	}
	if err == nil && database != "" {
		m, err := s.DefineStored(names.ParseStored(e.Stored), e.Note, true)
		m.Database = database
		return m, err
	}
	if o := s.Registry.Lookup(strings.TrimPrefix(name, "go.")); o != nil {
		return Meaning{Definition: o.Definition}, nil
	}
	if IsDefault(name) { // this one is not reserved, so a program's own has come first
		return s.defineDefault(ref)
	}
	if IsSQLiteForm(name) && !s.Unicode() {
		return Meaning{Definition: names.ParseStored(name)}, nil
	}
	if IsSQLiteForm(name) {
		ref.Name = "unicode_" + name
	}
	d, err := names.Parse(ref.Name, s.DefinedNames)
	if err != nil {
		return Meaning{}, fmt.Errorf("%w %.300q: %w", provider.ErrUnknown, ref.Name, err)
	}
	if !d.HasLocale() {
		return Meaning{Definition: d}, nil
	}
	d = d.With(ref.Modifiers)
	if d.Check() != nil {
		return Meaning{}, fmt.Errorf("%w %.300q%s: %w", provider.ErrUnknown, ref.Name, ref.Modifiers, d.Check())
	}
	m, err := s.DefineStored(d, Note{}, true)
	m.modifiable = true
	return m, err
}

func (s *Snapshot) defineDefault(ref sqltext.Ref) (Meaning, error) {
	if s.Collation.Name == "" {
		return Meaning{Definition: names.Binary}, nil
	}
	ref.Name, ref.Modifiers = s.Collation.Name, s.Collation.Modifiers
	m, err := s.DefineAlone(ref)
	m.modifiable = false
	return m, err
}

// DefineAlone is Define where nothing else can follow the name, so modifiers must belong to it.
func (s *Snapshot) DefineAlone(ref sqltext.Ref) (Meaning, error) {
	m, err := s.Define(ref)
	if err == nil && ref.Modifiers != 0 && !m.modifiable {
		err = fmt.Errorf("%w: modifiers follow only a locale's name, and %q is none", provider.ErrInvalid, ref.Name)
	}
	return m, err
}

// DefineStored checks the version and the rules of a stored name. With renew, an
// older version stands for the current one: that is right where nothing is built yet.
func (s *Snapshot) DefineStored(d names.Definition, n Note, renew bool) (Meaning, error) {
	if !d.Versioned() {
		return Meaning{Definition: d, Note: n}, nil
	}
	switch current, err := s.Registry.Version(d); {
	case err != nil:
		return Meaning{}, err
	case d.Version > current || d.Version < current && !renew:
		return Meaning{}, fmt.Errorf(
			"%w: %s is asked for, and this program has version %d",
			provider.ErrVersion,
			d.Stored(),
			current,
		)
	default:
		d.Version = current
	}
	s.learn(n.Rules)
	n.Rules = s.rules[d.Digest]
	if d.Digest != "" && n.Rules == "" {
		return Meaning{}, fmt.Errorf(
			"%w %q: its rules are lost; run its CREATE COLLATION again",
			provider.ErrUnknown,
			d.Stored(),
		)
	}
	return Meaning{Definition: d, Note: n}, nil
}

// lookup looks up a folded name in the database that a statement is about, then
// in main and the attached ones in order. The name may start with its database.
func (s *Snapshot) lookup(database, name string) (e Entry, in string, err error) {
	databases := s.Databases
	if first, ok := s.Database(database); ok {
		databases = append([]Database{first}, databases...)
	}
	for _, d := range databases {
		if e, ok := d.Catalog[name]; ok || d.CatalogErr != nil {
			return e, d.Name, d.CatalogErr
		}
	}
	qualifier, rest, dotted := strings.Cut(name, ".")
	if d, ok := s.Database(qualifier); dotted && ok {
		if e, ok := d.Catalog[rest]; ok {
			return e, d.Name, nil
		}
	}
	return e, "", nil
}

// DefinedNames lists the names that the program or the databases have defined.
func (s *Snapshot) DefinedNames() []string {
	list := slices.Concat(s.Collations, s.Registry.Names())
	for _, d := range s.Databases {
		for e := range maps.Values(d.Catalog) {
			list = append(list, e.Note.Name)
		}
	}
	slices.Sort(list)
	return slices.Compact(list)
}

// Resolved is a meaning with its collation compiled.
type Resolved struct {
	Meaning
	Order *provider.Order
}

// Resolve is Define with a cache, and with the collation compiled.
func (s *Snapshot) Resolve(ref sqltext.Ref) (Resolved, error) {
	if r, ok := s.resolved[ref]; ok {
		return r, nil
	}
	// The strings may be parts of a long script, or of SQLite's memory.
	ref.Name, ref.Note = strings.Clone(ref.Name), strings.Clone(ref.Note)
	ref.Schema, ref.Table = strings.Clone(ref.Schema), strings.Clone(ref.Table)
	m, err := s.Define(ref)
	r := Resolved{Meaning: m}
	if err == nil {
		r.Order, err = s.Orders.Order(m.Definition, m.Note.Rules)
	}
	if err == nil {
		s.resolved = cache.Remember(s.resolved, ref, r)
	}
	return r, err
}

// Spelled is Resolve for a name and its modifiers in one string, as a function is given them.
func (s *Snapshot) Spelled(spelling string) (Resolved, error) {
	if r, ok := s.resolved[sqltext.Ref{Name: spelling}]; ok {
		return r, nil
	}
	ref := sqltext.ParseRef(spelling)
	r, err := s.Resolve(ref)
	if err == nil && ref.Modifiers != 0 && !r.modifiable {
		_, err = s.DefineAlone(ref)
	}
	return r, err
}

// Stored returns the order that a name stands for in a schema, where neither the
// mode nor the catalogs have a say. A name without a version is never the driver's:
// an index under it may be in any order.
func (s *Snapshot) Stored(name string) (*provider.Order, error) {
	if o, ok := s.stored[name]; ok {
		return o, nil
	}
	name = strings.Clone(name)
	m := Meaning{Definition: names.ParseStored(name)}
	var err error
	if s.DefinesCollation(name) {
		m.Definition = names.Definition{Kind: names.Foreign, Name: name}
	} else if m.Kind == names.Foreign {
		return nil, fmt.Errorf(
			"%w %q: register it with modernc.org/sqlite, or adopt it with Upgrade",
			provider.ErrUnknown,
			name,
		)
	} else {
		m, err = s.DefineStored(m.Definition, Note{}, false)
	}
	if err != nil {
		return nil, err
	}
	o, err := s.Orders.Order(m.Definition, m.Note.Rules)
	if err == nil {
		s.stored = cache.Remember(s.stored, name, o)
	}
	return o, err
}

// SameOrder reports whether two stored names sort and compare alike.
func (s *Snapshot) SameOrder(a, b string) bool {
	if strings.EqualFold(a, b) {
		return true
	}
	x, errX := s.Stored(a)
	y, errY := s.Stored(b)
	return errX == nil && errY == nil && provider.SameOrder(x, y)
}
