package rewrite

import (
	"fmt"

	"github.com/collsqlite/collsqlite/internal/sqltext"
)

// tableDefinition reads what follows the name in CREATE TABLE or ALTER TABLE.
func (w *walker) tableDefinition() {
	switch {
	case w.head.Verb == "alter":
		if w.Accept("add") {
			w.Accept("column")
			w.definition()
		}
	case w.Accept("("):
		for more := true; more && w.err == nil; {
			more = w.definition().Is(",")
		}
	default: // CREATE TABLE … AS SELECT keeps no expression
		w.table = ""
		w.Accept("as")
		w.group()
	}
}

// CheckColumn returns ErrNotText if a column of the declared type cannot have c, written as name.
func (c Collation) CheckColumn(name, column, declared string) error {
	if affinity := sqltext.Affinity(declared); c.TextOnly && (affinity == "INTEGER" || affinity == "REAL") {
		return fmt.Errorf("collation %q on column %q of type %s: %w", name, column, declared, ErrNotText)
	}
	return nil
}

// definition reads a column or a table constraint, and returns the token after it.
func (w *walker) definition() sqltext.Token {
	var column, declared string
	if t := w.Peek(); t.IsName() {
		column = w.Next().Name()
		start, end := w.ColumnType()
		declared = w.SQL[start:end]
	}
	typeEnd, collated, primaryKey := w.Pos, false, false
	for {
		t := w.Next()
		switch {
		case t.Kind == sqltext.End || t.IsAny(",", ")", ";"):
			if !collated && w.Default.Name != "" && sqltext.Affinity(declared) == "TEXT" {
				w.addDefault(typeEnd)
			}
			return t
		case t.Is("("):
			w.previous, w.depth = t, w.depth+1
			w.group()
			w.depth--
		case t.Is("collate"):
			name, c := w.collate()
			if collated = true; w.err == nil {
				w.err = c.CheckColumn(name, column, declared)
			}
		case t.Is("primary") && w.Accept("key"):
			primaryKey = true
			w.Keyword("asc", "desc")
			if w.Accept("on", "conflict") {
				w.Next()
			}
		case t.Is("auto") && primaryKey:
			w.replace(t.Start, t.End, "AUTOINCREMENT")
		}
		primaryKey = primaryKey && t.Is("primary")
	}
}

func (w *walker) addDefault(at int) {
	c := w.resolve(w.Default)
	if c.Stored == "" {
		c.Stored = sqltext.Quote(w.Default.Name)
	}
	w.replace(at, at, " COLLATE "+sqltext.Spelled(c.Note, c.Stored))
}
