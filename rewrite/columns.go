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
}

func (w *walker) extendColumn(g *group, t sqltext.Token) {
	if c := &g.column; c.open && c.start == 0 {
		c.start, c.edits = t.Start, len(w.edits)
	}
}

// isColumnReference reports whether an expression is a column's name, with any parentheses and COLLATE.
func isColumnReference(expression string) bool {
	s := sqltext.Scanner{SQL: expression}
	s.Skip("(")
	name := s.Next()
	if !name.IsName() || name.Kind == sqltext.String || name.IsAny("true", "false", "current_date", "current_time", "current_timestamp") {
		return false
	}
	for {
		switch t := s.Next(); {
		case t.Is("."):
			s.Next()
		case t.Is("collate"):
			s.Ref()
		case !t.Is(")"):
			return t.Kind == sqltext.End
		}
	}
}

// endColumn ends the group's result column, if it has one, before the token next.
func (w *walker) endColumn(g *group, next sqltext.Token) {
	c := g.column
	g.column = resultColumn{}
	if c.start == 0 || c.aliased || len(w.edits) == c.edits || !g.afterOperand || w.head.Object == "trigger" && w.depth == 1 {
		return
	}
	// Only the outermost columns of a query are named after COLLATE as well.
	if (w.depth > 1 || w.inSchema()) && isColumnReference(w.SQL[c.start:c.end]) {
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
