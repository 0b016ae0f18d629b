package schema

import (
	"slices"

	"github.com/collsqlite/collsqlite/internal/cache"
	"github.com/collsqlite/collsqlite/internal/sqltext"
)

// A Table is a table or a view, as the statements in its schema define it.
// Collations are named as the schema has them.
type Table struct {
	Database, Name string
	Create         *sqltext.Statement
	Columns        []Column // of an ordinary table
	Indexes        []Index
}

// A Column is a column of a Table.
type Column struct {
	Name, Type string
	Collation  string
	Named      bool // its definition has a COLLATE
}

// An Index is an index of a Table, or what a constraint amounts to.
type Index struct {
	Unique bool
	Keys   []Key
	Create *sqltext.Statement
	Where  *sqltext.Node
}

// A Key is a term of an Index.
type Key struct {
	Column     string        // folded; "" for any other expression
	Expression *sqltext.Node // without its COLLATE; nil for a column's own constraint
	Collation  string
}

// NewTable returns what a CREATE statement and those of its indexes define. It keeps them.
func NewTable(database string, create *sqltext.Statement, indexes []*sqltext.Statement) *Table {
	t := &Table{Database: database, Name: create.Name.Name(), Create: create}
	for _, definition := range create.Root.All(sqltext.Definition) {
		column := Column{Name: definition.Token.Name(), Type: definition.Alias, Collation: "BINARY"}
		for _, collate := range definition.All(sqltext.Collate) {
			column.Collation, column.Named = create.CollationName(collate), true
		}
		t.Columns = append(t.Columns, column)
	}
	create.Root.Walk(func(n *sqltext.Node) {
		if n.Kind != sqltext.Unique {
			return
		}
		keys := t.Keys(create, n)
		if n.Parent.Kind == sqltext.Definition {
			name := n.Parent.Token.Name()
			keys = []Key{{Column: sqltext.Fold(name), Collation: t.Column(name).Collation}}
		}
		t.Indexes = append(t.Indexes, Index{Unique: true, Keys: keys, Create: create})
	})
	for _, s := range indexes {
		if keys := s.Root.Find(sqltext.Unique); keys != nil {
			t.Indexes = append(t.Indexes, Index{Unique: s.Unique, Keys: t.Keys(s, keys), Create: s, Where: s.Where()})
		}
	}
	return t
}

// Is reports whether two lookups have found the same table.
func (t *Table) Is(other *Table) bool {
	return other != nil && t.Database == other.Database && t.Name == other.Name
}

// IsView reports whether t is a view.
func (t *Table) IsView() bool { return t.Create.Object == "view" }

// IsVirtual reports whether t is a virtual table, whose columns only SQLite knows.
func (t *Table) IsVirtual() bool { return t.Create.Object == "virtual" }

// Keys returns the terms of a Unique or a Target in s, which is about t.
func (t *Table) Keys(s *sqltext.Statement, list *sqltext.Node) (keys []Key) {
	for n := range list.Children() {
		if n.Kind == sqltext.Synonym || n.Kind == sqltext.Filter {
			continue
		}
		key := Key{Expression: n.Uncollated(), Collation: "BINARY"}
		if e := key.Expression; e.Kind == sqltext.Column || e.IsString() { // SQLite takes a string for a name here
			if column := t.Column(e.Token.Name()); column != nil {
				key.Column, key.Collation = sqltext.Fold(column.Name), column.Collation
			}
		}
		if outer := n.Bare(); outer.Kind == sqltext.Collate {
			key.Collation = s.CollationName(outer)
		}
		keys = append(keys, key)
	}
	return keys
}

// Column returns the column of a name, or nil.
func (t *Table) Column(name string) *Column {
	name = sqltext.Fold(name)
	i := slices.IndexFunc(t.Columns, func(c Column) bool { return sqltext.EqualFold(c.Name, name) })
	if i < 0 {
		return nil
	}
	return &t.Columns[i]
}

// Find returns the table or the view of a name, and its database. If no
// database is given, it looks where SQLite does: in temp, then in main, then in the others.
func (s *Snapshot) Find(database, name string) (Database, Object, bool) {
	if database == "" {
		if d, o, ok := s.Find("temp", name); ok {
			return d, o, true
		}
	}
	database = sqltext.Fold(database)
	for _, d := range s.Databases {
		if database != "" && !sqltext.EqualFold(d.Name, database) {
			continue
		}
		if o, ok := d.Find(name); ok {
			return d, o, true
		}
	}
	return Database{}, Object{}, false
}

// Table returns the columns and indexes of what Find finds, or nil.
func (s *Snapshot) Table(database, name string) *Table {
	key := [2]string{sqltext.Fold(database), sqltext.Fold(name)}
	if t, ok := s.tables[key]; ok {
		return t
	}
	d, o, ok := s.Find(database, name)
	if !ok {
		return nil
	}
	var indexes []*sqltext.Statement
	for _, other := range d.Objects {
		if other.Kind == "index" && other.SQL != "" && sqltext.EqualFold(other.Table, key[1]) {
			index, _ := sqltext.Parse(other.SQL)
			indexes = append(indexes, index)
		}
	}
	create, _ := sqltext.Parse(o.SQL)
	t := NewTable(d.Name, create, indexes)
	key[1] = sqltext.Fold(o.Name) // the name given may be part of a long script
	s.tables = cache.Remember(s.tables, key, t)
	return t
}

// DatabaseOf returns the database whose schema a CREATE or an ALTER changes.
func (s *Snapshot) DatabaseOf(statement *sqltext.Statement) string {
	if d, ok := s.Database(statement.Schema); ok {
		return d.Name
	}
	if statement.Schema != "" {
		return statement.Schema
	}
	var follows Database // such an object is where its table is
	switch {
	case statement.On != nil:
		follows, _, _ = s.Find(statement.On.Schema, statement.On.Token.Name())
	case statement.Object == "index" || statement.Verb == "alter":
		follows, _, _ = s.Find("", statement.Table)
	}
	if follows.Name != "" {
		return follows.Name
	}
	return "main"
}

// Home returns the database to which the unqualified names in a statement are tied, or "" if they are free.
func (s *Snapshot) Home(statement *sqltext.Statement) string {
	if !statement.Lasts() {
		return ""
	}
	return homeOf(s.DatabaseOf(statement))
}

// homeOf is Home for an object of a database. One in temp can see every database.
func homeOf(database string) string {
	if sqltext.EqualFold(database, "temp") {
		return ""
	}
	return database
}
