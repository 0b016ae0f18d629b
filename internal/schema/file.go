// Package schema says what the schemas of a connection's databases mean for the
// driver: the mode, the defined names, the versions in use, the tables and their
// indexes; and so what each spelling in a statement means. All of it is derived from
// the schemas' text, so every connection and process comes to the same view.
// It knows no connection and no SQLite.
package schema

import (
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/collsqlite/collsqlite/internal/marks"
	"github.com/collsqlite/collsqlite/internal/names"
	"github.com/collsqlite/collsqlite/internal/provider"
	"github.com/collsqlite/collsqlite/internal/sqltext"
)

// An Object is a row of sqlite_schema.
type Object struct {
	Kind, Name, Table string
	SQL               string // "" for the index of a constraint
}

func (o Object) String() string { return o.Kind + " " + o.Name }

// IsCatalog reports whether o is the table of CREATE COLLATION's names.
func (o Object) IsCatalog() bool {
	return o.Kind == "table" && sqltext.EqualFold(o.Name, sqltext.CatalogTable)
}

// IsSettings reports whether o is the view that holds the file's settings.
func (o Object) IsSettings() bool {
	return o.Kind == "view" && sqltext.EqualFold(o.Name, sqltext.SettingsView)
}

// IsUserTable reports whether o is an ordinary table, and neither SQLite's nor the catalog.
func (o Object) IsUserTable() bool {
	return o.Kind == "table" && !o.IsCatalog() && !strings.HasPrefix(o.Name, "sqlite_") &&
		sqltext.HeaderOf(o.SQL).Object == "table"
}

// A File is what the objects of one database rely on. It never changes, so connections share it.
type File struct {
	Objects    []Object
	HasCatalog bool
	// Settings are those of ALTER DATABASE. SettingsErr says why some could not be read.
	Settings    Settings
	SettingsErr error

	collations map[string]names.Definition // by name, as the schema has it
	functions  map[provider.StoredFunction]bool
	rules      map[string]string // by digest
	uses       []Uses            // of each object
	extended   bool              // it is from With, and so one connection's alone
	traits
}

// NewFile reads the objects of a database.
func NewFile(objects []Object) *File { return newFile(objects, nil) }

// newFile takes what it can from an earlier File, which may be nil.
func newFile(objects []Object, earlier *File) *File {
	known := map[string]Uses{}
	if earlier != nil {
		known = make(map[string]Uses, len(earlier.Objects))
		for i, o := range earlier.Objects {
			known[o.SQL] = earlier.uses[i]
		}
	}
	f := &File{
		Objects:    objects,
		collations: map[string]names.Definition{},
		functions:  map[provider.StoredFunction]bool{},
		rules:      map[string]string{},
	}
	for _, o := range objects {
		u, ok := known[o.SQL]
		if !ok {
			u = UsesOf(strings.Clone(o.SQL)) // so that a later File does not keep this one's text
		}
		f.add(o, u)
	}
	return f
}

// With returns a copy of f that has one more object. It can be called only once on such a copy.
func (f *File) With(o Object) *File {
	next := *f
	if !f.extended {
		next.Objects, next.uses, next.extended = slices.Clip(f.Objects), slices.Clip(f.uses), true
	}
	next.Objects = append(next.Objects, o)
	next.collations, next.functions, next.rules = maps.Clone(f.collations), maps.Clone(f.functions), maps.Clone(f.rules)
	next.add(o, UsesOf(o.SQL))
	return &next
}

func (f *File) add(o Object, u Uses) {
	f.uses = append(f.uses, u)
	f.HasCatalog = f.HasCatalog || o.IsCatalog()
	if o.IsSettings() {
		f.Settings, f.SettingsErr = settingsIn(o.SQL)
	}
	versioned := len(u.Functions) > 0
	for _, ref := range u.Collations {
		d, seen := f.collations[ref.Name]
		if !seen {
			d = names.ParseStored(ref.Name)
			f.collations[ref.Name] = d
		}
		if rules := NoteOf(ref).Rules; rules != "" {
			f.rules[names.Digest(rules)] = rules
		}
		versioned = versioned || d.Versioned()
	}
	for _, function := range u.Functions {
		f.functions[function] = true
	}
	f.traits |= u.traits
	if versioned {
		f.traits |= versionedNames
		if !strings.Contains(o.SQL, marks.Off) {
			f.traits |= unmarkedNames
		}
	}
}

// Find returns the table or the view of a name, and whether there is one.
func (f *File) Find(name string) (Object, bool) {
	name = sqltext.Fold(name)
	for _, o := range f.Objects {
		if sqltext.EqualFold(o.Name, name) && (o.Kind == "table" || o.Kind == "view") {
			return o, true
		}
	}
	return Object{}, false
}

// Has reports whether an object of a kind has a name.
func (f *File) Has(kind, name string) bool {
	name = sqltext.Fold(name)
	return slices.ContainsFunc(
		f.Objects,
		func(o Object) bool { return sqltext.EqualFold(o.Name, name) && o.Kind == kind },
	)
}

// A Cache lets connections share what they learn of a schema. Its key is all of the
// schema's text, so an entry is never out of date. Its zero value is ready.
type Cache struct {
	mutex sync.Mutex
	files map[string]*File
}

// File returns the File for a schema's text. If it has none, objects gives that text's
// objects, of which most may be in an earlier File.
func (c *Cache) File(text []byte, objects func(text string) []Object, earlier *File) *File {
	const maxFiles = 8
	c.mutex.Lock()
	f := c.files[string(text)]
	c.mutex.Unlock()
	if f != nil {
		return f
	}
	key := string(text)
	f = newFile(objects(key), earlier)
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if c.files == nil || len(c.files) >= maxFiles {
		c.files = map[string]*File{}
	}
	c.files[key] = f
	return f
}
