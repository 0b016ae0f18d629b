package schema

import (
	"maps"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/collsqlite/collsqlite/internal/names"
	"github.com/collsqlite/collsqlite/internal/provider"
	"github.com/collsqlite/collsqlite/internal/sqltext"
)

// A Database is one of a connection's.
type Database struct {
	Name string
	*File
	// Catalog holds the names that CREATE COLLATION has defined in it, folded.
	// CatalogErr says why it could not be read.
	Catalog    map[string]Entry
	CatalogErr error
	// Held keeps the mode off, although the file no longer relies on SQLite's own forms: a
	// table that is being rebuilt is gone for a moment, and must come back as it was.
	Held bool
}

// An Entry is a row of a catalog.
type Entry struct {
	Stored string
	Note   Note
}

// ReliesOnSQLite reports whether the file has SQLite's own forms, or is held to.
func (d Database) ReliesOnSQLite() bool { return d.Held || d.traits&sqliteForms != 0 }

// ShowsUnicode reports whether the file has one of the driver's names that it did not gain in mode off.
func (d Database) ShowsUnicode() bool { return d.traits&unmarkedNames != 0 }

// FindsOff reports whether auto is off for the file.
func (d Database) FindsOff() bool { return d.ReliesOnSQLite() && !d.ShowsUnicode() }

// A Snapshot is a connection's databases at one moment. What it answers never
// changes. It remembers answers, and so is for one goroutine at a time.
type Snapshot struct {
	Config
	Serial    uint64     // tells it from any other, without keeping it in memory
	Databases []Database // main first
	Registry  *provider.Registry
	// Stale and Newer are names in main that have an older or a newer version than this program's, or "".
	Stale, Newer string

	// These are the settings that are in force.
	Mode      Mode
	Collation sqltext.Ref // of new text columns
	Mismatch  bool        // different explicit collations must not meet
	Standard  bool        // collations follow expressions

	rules      map[string]string // by digest
	resolved   map[sqltext.Ref]Resolved
	stored     map[string]*provider.Order
	tables     map[[2]string]*Table
	confusions *Confusions
}

var serials atomic.Uint64

// New returns the snapshot of some databases, main first. With none it is that of a new file.
func New(config *Config, databases ...Database) *Snapshot {
	if len(databases) == 0 {
		databases = []Database{{Name: "main", File: NewFile(nil)}}
	}
	s := &Snapshot{
		Config:    *config,
		Databases: databases,
		Registry:  config.Orders.Registry(),
		rules:     map[string]string{},
	}
	s.Serial = serials.Add(1)
	s.applySettings()
	for _, d := range databases {
		maps.Copy(s.rules, d.rules)
		for _, e := range d.Catalog {
			s.learn(e.Note.Rules)
		}
	}
	for name, d := range s.main().collations {
		if !d.Versioned() || s.DefinesCollation(name) {
			continue
		}
		if current, err := s.Registry.Version(d); err == nil {
			s.noteVersion(name, d.Version, current)
		}
	}
	for f := range s.main().functions {
		s.noteVersion(f.Stored(), f.Version, provider.FunctionVersion)
	}
	return s
}

func (s *Snapshot) main() Database { return s.Databases[0] }

func (s *Snapshot) noteVersion(name string, version, current int) {
	if version < current {
		s.Stale = max(s.Stale, name)
	} else if version > current {
		s.Newer = max(s.Newer, name)
	}
}

func (s *Snapshot) learn(rules string) {
	if rules != "" {
		s.rules[names.Digest(rules)] = rules
	}
}

// Database returns the database of a name, and whether there is one.
// As in PostgreSQL, public is where things go by default, unless a file is attached as that.
func (s *Snapshot) Database(name string) (Database, bool) {
	name = sqltext.Fold(name)
	for _, d := range s.Databases {
		if sqltext.EqualFold(d.Name, name) {
			return d, true
		}
	}
	return s.main(), name == "public" || name == "main"
}

// Unicode reports whether NOCASE, RTRIM, lower, upper and LIKE know Unicode.
func (s *Snapshot) Unicode() bool { return s.Mode == On || s.Mode == Auto && !s.main().FindsOff() }

// Marks reports whether the driver's names get the mark of MarkOff when they go into a database.
func (s *Snapshot) Marks(database string) bool {
	d, _ := s.Database(database)
	return s.Mode != On && d.Name != "temp" && d.FindsOff()
}

func (s *Snapshot) has(t traits) bool {
	return slices.ContainsFunc(s.Databases, func(d Database) bool { return d.traits&t != 0 })
}

// HasRestrictedCalls reports whether a table or an index calls sort_key or REGEXP, which refuse some
// uses there. SQLite tells a function where it is only if it had the function when it read the schema.
func (s *Snapshot) HasRestrictedCalls() bool { return s.has(restrictedCalls) }

// IndexesCaseOfASCII reports whose lower or upper the indexes have on text that can only be ASCII.
func (s *Snapshot) IndexesCaseOfASCII() (versioned, builtin bool) {
	return s.has(versionedOnASCII), s.has(builtinOnASCII)
}

// CollationNames returns every name that a schema has after COLLATE.
func (s *Snapshot) CollationNames() (list []string) {
	for _, d := range s.Databases {
		list = slices.AppendSeq(list, maps.Keys(d.collations))
	}
	return list
}

// LackingCollations returns those of CollationNames that are other programs', and that this one has not registered.
func (s *Snapshot) LackingCollations() (list []string) {
	for _, d := range s.Databases {
		for name, definition := range d.collations {
			if definition.Kind == names.Foreign && !s.DefinesCollation(name) {
				list = append(list, name)
			}
		}
	}
	return list
}

// PlacesUsing lists, for a message, the objects that have a collation for which matches is true.
func (s *Snapshot) PlacesUsing(matches func(sqltext.Ref) bool) string {
	var places []string
	for _, d := range s.Databases {
		for i, o := range d.Objects {
			if !slices.ContainsFunc(d.uses[i].Collations, matches) {
				continue
			}
			place, columns := o.String(), sqltext.ColumnCollations(o.SQL)
			for _, column := range slices.Sorted(maps.Keys(columns)) {
				if o.Kind == "table" && matches(columns[column]) {
					place += ", column " + column
				}
			}
			if d.Name != "main" {
				place += " in " + d.Name
			}
			places = append(places, place)
		}
	}
	return strings.Join(places[:min(len(places), 10)], "; ")
}
