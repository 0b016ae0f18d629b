package rewrite

import (
	"fmt"

	"github.com/collsqlite/collsqlite/internal/sqltext"
)

// CheckColumn returns ErrNotText if a column of the declared type cannot have c, written as name.
func (c Collation) CheckColumn(name, column, declared string) error {
	if affinity := sqltext.Affinity(declared); c.TextOnly && (affinity == "INTEGER" || affinity == "REAL") {
		return fmt.Errorf("collation %q on column %q of type %s: %w", name, column, declared, ErrNotText)
	}
	return nil
}

// definition rewrites a column's constraints, and gives a text column the default collation.
func (e *editor) definition(n *node) {
	for c := range n.Children() {
		if c.Kind != sqltext.Collate {
			e.visit(c)
			continue
		}
		name, collation := e.collate(c)
		e.fail(collation.CheckColumn(name, n.Token.Name(), n.Alias))
	}
	d := e.decisions.Of(n)
	if d.Type != "" {
		e.replace(n.At-len(n.Alias), n.At, d.Type)
	}
	if d.Collation != "" {
		e.insert(n.At, " COLLATE "+d.Collation)
		return
	}
	ref := e.Rewriter.Default
	if e.Statement.Default != nil {
		ref, _, _, _ = e.Ref(e.Statement.Default)
	}
	if ref.Name == "" {
		return
	}
	c := e.resolve(ref) // also where no column takes it, so that a wrong name is an error
	if ref.Modifiers != 0 && !c.Modifiable && e.Statement.Default != nil {
		e.fail(fmt.Errorf("modifiers follow only a locale's name, and %q is none", ref.Name))
	}
	if n.Find(sqltext.Collate) != nil || sqltext.Affinity(n.Alias) != "TEXT" {
		return
	}
	if c.Stored == "" {
		c.Stored = sqltext.Quote(ref.Name)
	}
	e.insert(n.At, " COLLATE "+sqltext.Spelled(c.Note, c.Stored))
}
