package schema

import (
	"cmp"
	"slices"

	"github.com/collsqlite/collsqlite/internal/sqltext"
)

// SQLite's public API does not tell a function the collation of its arguments, nor
// which place in the SQL has called it. What can be known is every place that the
// running statements reach, and the collations that each of them can have.

// A Call is a place that calls a function which follows its arguments' collation.
type Call struct {
	// Literals holds, by position, the arguments that are strings.
	Literals map[int]string
	// Collations are all that it can follow, as a schema names them. It is seldom more than one.
	Collations []string
}

// Calls returns the places from which some statements can call a function of so many
// arguments: in themselves, in views, and if any of them writes, in triggers.
// It errs on the side of too many places, and too many collations.
func (s *Snapshot) Calls(function string, args int, statements []string, writes bool) (calls []Call) {
	for _, p := range s.places(statements, writes) {
		statement, _ := sqltext.Parse(p.SQL)
		reach := s.Reach(statement, p.database)
		statement.Root.Walk(func(n *sqltext.Node) {
			if n.Calls(function) && n.Count() == args {
				calls = append(calls, callAt(n, reach))
			}
		})
		statement.Release()
	}
	return calls
}

// A place is a statement, or an object with the database that its names are tied to.
type place struct {
	Object
	database string
}

// places follows every word that is the name of a table or a view.
func (s *Snapshot) places(statements []string, writes bool) (reached []place) {
	words := map[string]bool{}
	add := func(p place) {
		reached = append(reached, p)
		scanner := sqltext.Scanner{SQL: p.SQL}
		for t := scanner.Next(); t.Kind != sqltext.End; t = scanner.Next() {
			words[sqltext.Fold(t.Name())] = true
		}
	}
	for _, sql := range statements {
		add(place{Object: Object{SQL: sql}})
	}
	var others []place
	for _, d := range s.Databases {
		for _, o := range d.Objects {
			others = append(others, place{o, homeOf(d.Name)})
		}
	}
	for before := 0; before < len(reached); {
		before = len(reached)
		others = slices.DeleteFunc(others, func(p place) bool {
			cascades := writes && p.Kind == "table" && sqltext.Mentions(p.SQL, "references")
			found := cascades || words[sqltext.Fold(p.Table)] && (writes || p.Kind != "trigger")
			if found {
				add(p)
			}
			return found
		})
	}
	return reached
}

// callAt keeps to SQLite's rule: the first argument that has a collation gives it.
func callAt(n *sqltext.Node, reach *Reach) Call {
	c := Call{Literals: map[int]string{}}
	for i := range n.Count() {
		if arg := n.Child(i).Uncollated(); arg.IsString() {
			c.Literals[i] = arg.Token.Name()
		}
	}
	for arg := range n.Children() {
		if collate := arg.Explicit(); collate != nil {
			c.Collations = append(c.Collations, reach.Statements[0].CollationName(collate))
			return c
		}
		if column := arg.Implicit(); column != nil {
			collations, certain := collationsOf(column, reach)
			c.Collations = append(c.Collations, collations...)
			if certain {
				return c
			}
		}
	}
	c.Collations = append(c.Collations, "BINARY")
	return c
}

// collationsOf returns all that a column can have, and whether it is certain to have one of them.
// A rowid has none, and nor has the alias of an expression.
func collationsOf(column *sqltext.Node, reach *Reach) (list []string, certain bool) {
	for _, suspect := range reach.Suspects(column) {
		list = append(list, suspect.Column.Collation)
		if sqltext.Affinity(suspect.Column.Type) == "INTEGER" {
			return append(list, everyCollation(reach)...), false
		}
	}
	names, anyName := reach.OtherNames(column)
	computed := reach.Has(func(_ *sqltext.Statement, n *sqltext.Node) bool {
		if n.Kind != sqltext.Result || n.First.Kind == sqltext.Star || n.First.Bare().Kind == sqltext.Column {
			return false
		}
		name := sqltext.Fold(cmp.Or(n.Alias, n.First.Uncollated().Token.Name()))
		return anyName || slices.Contains(names, name)
	})
	if computed || list == nil {
		return everyCollation(reach), false
	}
	return list, true
}

func everyCollation(reach *Reach) (list []string) {
	for _, t := range reach.Tables {
		for _, c := range t.Columns {
			list = append(list, c.Collation)
		}
	}
	for _, s := range reach.Statements {
		for _, ref := range UsesOf(s.SQL).Collations {
			list = append(list, ref.Name)
		}
	}
	return list
}
