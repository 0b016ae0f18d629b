package rewrite

import (
	"github.com/collsqlite/collsqlite/internal/decision"
	"github.com/collsqlite/collsqlite/internal/marks"
	"github.com/collsqlite/collsqlite/internal/sqltext"
)

type node = sqltext.Node

// An editor goes once through the tree of one statement, and collects the edits. It decides
// nothing about meaning: names come from the Resolver, and all else from the decisions.
//
// Insertions at one position keep their order, so what opens a wrapper is added
// before its node is visited, and what closes it after.
type editor struct {
	Rewriter
	*sqltext.Statement
	decisions    decision.Set
	marksAliases bool // the driver renames a view's added aliases along with its columns

	edits   sqltext.Edits
	changes int // counts edits and decided nodes, so that a result column can tell whether it has any
	aliased int // bytes added as aliases
	err     error

	checked, closed bool // see wellFormed
}

func (e *editor) fail(err error) {
	if e.err == nil {
		e.err = err
	}
}

func (e *editor) replace(start, end int, text string) {
	if e.SQL[start:end] != text {
		e.edits = append(e.edits, sqltext.Edit{Start: start, End: end, Text: text})
		e.changes++
	}
}

func (e *editor) insert(at int, text string) { e.replace(at, at, text) }

// inSchema reports whether SQLite keeps the text of the statement.
func (e *editor) inSchema() bool { return e.Object != "" }

func (e *editor) visitChildren(n *node) {
	for c := range n.Children() {
		e.visit(c)
	}
}

// visit edits a node, inside whatever is decided to stand around it.
func (e *editor) visit(n *node) {
	if e.err != nil {
		return
	}
	d := e.decisions[n]
	if d == nil {
		e.visitBare(n)
		return
	}
	if *d != (decision.Node{Stock: true}) {
		e.changes++
	}
	before, after := d.Before, d.After
	if d.Collation != "" && n.Kind != sqltext.Definition && (n.Kind != sqltext.Collate || e.Lasts()) {
		before, after = e.withCollation(n, d)
	}
	e.insert(n.Start, before)
	if d.Replacement != "" {
		e.replace(n.Start, n.End, d.Replacement)
	} else {
		e.mark(n.Token, d.Mark)
		e.visitBare(n)
	}
	e.insert(n.End, after)
}

// withCollation returns what stands around a node that gains a COLLATE.
func (e *editor) withCollation(n *node, d *decision.Node) (before, after string) {
	collate := " COLLATE " + sqltext.QuoteIfNeeded(d.Collation)
	if e.Lasts() {
		collate = " " + marks.Derived + collate
	}
	if n.BindsTightly() {
		return d.Before, collate + d.After
	}
	return d.Before + e.Opening(n), ")" + collate + d.After
}

func (e *editor) mark(t sqltext.Token, mark string) {
	if mark != "" && !e.Marked(t, mark) {
		e.insert(t.End, mark)
	}
}

func (e *editor) visitBare(n *node) {
	switch n.Kind {
	case sqltext.Collate:
		e.visitChildren(n)
		e.collate(n)
	case sqltext.Call:
		e.call(n)
	case sqltext.Like:
		e.operator(n)
	case sqltext.Result:
		e.result(n)
	case sqltext.Definition:
		e.definition(n)
	case sqltext.Synonym:
		e.replace(n.Start, n.End, n.Alias)
	case sqltext.Tokenizer:
		e.tokenizer(n)
	default:
		e.visitChildren(n)
	}
}
