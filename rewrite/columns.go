package rewrite

import (
	"strings"

	"github.com/collsqlite/collsqlite/internal/marks"
	"github.com/collsqlite/collsqlite/internal/sqltext"
)

// result keeps the name of a result column. SQLite names one that has no alias
// after its text, so rewriting it takes an alias to undo.
func (e *editor) result(n *node) {
	before := e.changes
	e.visitChildren(n)
	query := n.Inside(sqltext.Query)
	outermost := query.Parent == e.Root
	if e.changes == before || n.Aliased || outermost && e.Object == "trigger" || e.endsInAlias(n) {
		return
	}
	// SQLite's name runs up to the next token, comments included.
	name := strings.TrimRight(e.SQL[n.Start:n.Token.Start], " \t\n\v\f\r")
	// Only the outermost columns of a query are named after COLLATE as well.
	column := n.First.Uncollated()
	if isColumn(column) && (!outermost || e.inSchema() || becomesSubquery(query) || column == n.First.Bare()) {
		if !n.First.Has(func(part *node) bool { return part.Kind != sqltext.Collate && e.decisions[part] != nil }) {
			return
		}
		name = column.Token.Name()
	}
	e.aliased += len(name)
	if e.aliased > 8*len(e.SQL)+1<<16 {
		e.fail(ErrTooComplex)
		return
	}
	as := " AS "
	if e.Object == "view" && e.marksAliases {
		as = " " + marks.Alias + as
	}
	if e.wellFormed() { // an alias would only show in SQLite's message
		e.insert(n.End, as+sqltext.Quote(name))
	}
}

// wellFormed asks the statement at most once.
func (e *editor) wellFormed() bool {
	if !e.checked {
		e.checked = true
		e.closed = e.WellFormed()
	}
	return e.closed
}

func isColumn(n *node) bool {
	return n.Kind == sqltext.Column && (n.Table != "" || !n.Token.IsAny("true", "false"))
}

// endsInAlias reports whether what was read as a modifier follows a name that takes none.
func (e *editor) endsInAlias(result *node) bool {
	for n := result.First; n != nil && n.End == result.End; n = n.Child(n.Count() - 1) {
		if n.Kind == sqltext.Collate {
			ref, _, _, _ := e.Ref(n)
			return ref.Modifiers != 0 && !e.resolve(ref).Modifiable
		}
	}
	return false
}

// becomesSubquery reports whether SQLite runs a compound query as SELECT * FROM (query).
// It does so to remove duplicates in one collation and then sort in another.
func becomesSubquery(query *node) bool {
	for core := range query.Children() {
		if order := core.Find(sqltext.Order); query.Merges && order != nil && order.Explicit() != nil {
			return true
		}
	}
	return false
}
