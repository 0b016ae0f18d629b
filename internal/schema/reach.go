package schema

import (
	"cmp"
	"slices"

	"github.com/collsqlite/collsqlite/internal/cache"
	"github.com/collsqlite/collsqlite/internal/sqltext"
)

// A Reach is all that a statement may read: the tables that it names, and those of the views that
// it names. It knows no scopes, and so errs on the side of too much. It answers such questions as
// "could an index help?". What a name does refer to is SQLite's to say: see package resolve.
type Reach struct {
	// Tables has the tables and the views.
	Tables []*Table
	// Statements has the statement itself, and then the views.
	Statements []*sqltext.Statement

	sources  map[*sqltext.Node]*Table // of the statement itself
	suspects map[[2]string][]Suspect  // by qualifier and name
}

// Reach returns that of a statement whose unqualified names are tied to a database, or to none if that is "".
func (s *Snapshot) Reach(statement *sqltext.Statement, home string) *Reach {
	r := &Reach{sources: map[*sqltext.Node]*Table{}}
	r.follow(s, statement, home)
	if t := s.Table(home, statement.Table); statement.Object == "index" && t != nil {
		r.Tables = append(r.Tables, t)
	}
	return r
}

// ReachOf returns that of a statement that defines a table, and can read no other.
func ReachOf(statement *sqltext.Statement, t *Table) *Reach {
	return &Reach{Tables: []*Table{t}, Statements: []*sqltext.Statement{statement}}
}

func (r *Reach) follow(s *Snapshot, statement *sqltext.Statement, home string) {
	r.Statements = append(r.Statements, statement)
	add := func(source *sqltext.Node) {
		t := s.Table(cmp.Or(source.Schema, home), source.Token.Name())
		if t == nil {
			return
		}
		if statement == r.Statements[0] {
			r.sources[source] = t
		}
		if slices.ContainsFunc(r.Tables, t.Is) {
			return
		}
		r.Tables = append(r.Tables, t)
		if t.IsView() {
			r.follow(s, t.Create, homeOf(t.Database))
		}
	}
	if statement.On != nil {
		add(statement.On)
	}
	statement.Root.Walk(func(n *sqltext.Node) {
		if n.NamesTable() {
			add(n)
		}
	})
}

// TableOf returns what a Source of the statement names, or nil if that is no table or view of a database.
func (r *Reach) TableOf(source *sqltext.Node) *Table { return r.sources[source] }

// Has reports whether f is true of any node of the statement or of its views.
func (r *Reach) Has(f func(s *sqltext.Statement, n *sqltext.Node) bool) bool {
	return slices.ContainsFunc(r.Statements, func(s *sqltext.Statement) bool {
		return s.Root.Has(func(n *sqltext.Node) bool { return f(s, n) })
	})
}

// A Suspect is a table's column that a name may stand for.
type Suspect struct {
	*Table
	Column *Column
}

// Suspects returns the columns that a Column of the statement may be, under its own name or another.
func (r *Reach) Suspects(column *sqltext.Node) []Suspect {
	key := [2]string{column.Table, column.Token.Name()}
	if _, known := r.suspects[key]; !known {
		r.suspects = cache.Remember(r.suspects, key, r.findSuspects(column))
	}
	return r.suspects[key]
}

func (r *Reach) findSuspects(column *sqltext.Node) (suspects []Suspect) {
	tables, names, anyName := r.qualified(column), []string{sqltext.Fold(column.Token.Name())}, false
	if tables == nil {
		tables = r.Tables
		names, anyName = r.OtherNames(column)
	}
	for _, t := range tables {
		for i := range t.Columns {
			isNamed := func(name string) bool { return sqltext.EqualFold(t.Columns[i].Name, name) }
			if anyName || slices.ContainsFunc(names, isNamed) {
				suspects = append(suspects, Suspect{t, &t.Columns[i]})
			}
		}
	}
	return suspects
}

// qualified returns the tables that a column's qualifier may name, or nil unless all of those are ordinary.
func (r *Reach) qualified(column *sqltext.Node) (tables []*Table) {
	if column.Table == "" {
		return nil
	}
	statement, qualifier := r.Statements[0], sqltext.Fold(column.Table)
	if row := r.sources[statement.On]; row != nil && (qualifier == "new" || qualifier == "old") {
		tables = append(tables, row)
	}
	statement.Root.Walk(func(n *sqltext.Node) {
		if n.Kind == sqltext.Source && sqltext.EqualFold(n.Name(), qualifier) {
			tables = append(tables, r.sources[n])
		}
	})
	if slices.ContainsFunc(tables, func(t *Table) bool { return t == nil || t.IsView() }) {
		return nil
	}
	return tables
}

// OtherNames returns, folded, a column's name and those of the columns that it may be an alias of.
// Where columns are renamed by their position, it reports instead that any name is possible.
func (r *Reach) OtherNames(column *sqltext.Node) (names []string, anyName bool) {
	names = []string{sqltext.Fold(column.Token.Name())}
	add := func(n *sqltext.Node) {
		if n.Kind == sqltext.Column && !slices.Contains(names, sqltext.Fold(n.Token.Name())) {
			names = append(names, sqltext.Fold(n.Token.Name()))
		}
	}
	for i := 0; i < len(names) && !anyName; i++ {
		isName := func(n *sqltext.Node) bool { return sqltext.EqualFold(n.Token.Name(), names[i]) }
		anyName = r.Has(func(s *sqltext.Statement, n *sqltext.Node) bool {
			switch n.Kind {
			case sqltext.Result:
				if sqltext.EqualFold(n.Alias, names[i]) {
					n.First.Walk(add)
				}
			case sqltext.List: // the names after a view's or a CTE's own
				return n != s.Root && (n.Parent == s.Root || n.Parent.Kind == sqltext.CTE) && n.Has(isName)
			case sqltext.Query: // a compound's later terms take the names of its first
				return n.Parent != s.Root && len(n.Rows()) > 1 || s != r.Statements[0] && len(n.Rows()) > 1
			}
			return false
		})
	}
	return names, anyName
}

// Collations returns those in which an index has the column as a key.
func (s Suspect) Collations() (list []string) {
	for _, index := range s.Indexes {
		for _, key := range index.Keys {
			if key.Column != "" && sqltext.EqualFold(s.Column.Name, key.Column) {
				list = append(list, key.Collation)
			}
		}
	}
	return list
}
