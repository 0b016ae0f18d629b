package rewrite

import (
	"strings"

	"github.com/collsqlite/collsqlite/internal/sqltext"
)

// A resultColumn is an expression after SELECT or RETURNING. SQLite names one
// that has no alias after its text, so rewriting it takes an alias to undo.
type resultColumn struct {
	open       bool // the group is in a list of result columns
	start, end int
	edits      int // how many the walker had at start
	aliased    bool
	computed   bool // it is more than a column's name, with or without COLLATE
}

func (w *walker) extendColumn(g *group, t sqltext.Token) {
	c := &g.column
	if !c.open {
		return
	}
	if c.start == 0 {
		c.start, c.edits = t.Start, len(w.edits)
	}
	switch {
	case t.Is("(") && !g.afterOperand:
		c.computed = c.computed || !isColumnReference(w.Scanner)
	case t.IsAny(".", "collate"):
	default:
		c.computed = c.computed || g.afterOperand || !t.IsName() || t.Kind == sqltext.String
	}
}

// isColumnReference reports whether an open parenthesis holds only a column's name and COLLATE.
func isColumnReference(s sqltext.Scanner) bool {
	if _, name := s.QualifiedName(); !name.IsName() || name.Kind == sqltext.String {
		return false
	}
	for s.Accept("collate") {
		s.QualifiedName()
		s.Modifiers()
	}
	return s.Accept(")")
}

// endColumn ends the group's result column, if it has one, before the token next.
func (w *walker) endColumn(g *group, next sqltext.Token) {
	c := g.column
	g.column = resultColumn{}
	if c.start == 0 || c.aliased || len(w.edits) == c.edits || !g.afterOperand || w.head.Object == "trigger" && w.depth == 1 {
		return
	}
	// Only the outermost columns of a query are named after COLLATE as well.
	if !c.computed && (w.depth > 1 || w.inSchema()) {
		return
	}
	// SQLite's name runs up to the next token, comments included.
	name := strings.TrimRight(w.SQL[c.start:next.Start], " \t\n\v\f\r")
	if w.aliased += len(name); w.aliased > 8*len(w.SQL)+1<<16 {
		w.err = ErrTooComplex
		return
	}
	w.replace(c.end, c.end, " AS "+sqltext.Quote(name))
}
