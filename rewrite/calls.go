package rewrite

import (
	"fmt"
	"strings"

	"github.com/collsqlite/collsqlite/internal/sqltext"
)

// call gives a function the name that is decided for it, or else the Resolver's.
func (e *editor) call(n *node) {
	d := e.decisions.Of(n)
	name := n.Function()
	f, replaced := Function{Name: d.Function}, d.Function != ""
	if !replaced && name != "" && !d.Stock {
		f, replaced = e.Resolver.Function(name, n.Count())
	}
	switch {
	case !replaced:
		e.visitChildren(n)
	case f.Name == "sort_key":
		e.visitChildren(n)
		if n.Count() == 2 {
			e.collationArgument(n)
		}
	case f.Rest != "" && n.Count() > 1:
		e.replace(n.Token.Start, n.Token.End, f.Name)
		e.visit(n.First)
		e.replace(e.after(n.First).Start, n.At, f.Rest)
	case n.Calls("like") && d.Function != "":
		e.swapArguments(n, d.Function, d.Argument)
	default:
		if name == "starts_with" || name == "strpos" {
			e.refuseInTable(n, name)
		}
		e.replace(n.Token.Start, n.Token.End, f.Name)
		e.visitChildren(n)
		e.insert(n.At-1, d.Argument)
	}
	if d.Function == "" && n.NamesCollation() {
		e.collationArgument(n)
	}
}

// after returns the token that follows a node.
func (e *editor) after(n *node) sqltext.Token { return sqltext.Scanner{SQL: e.SQL, Pos: n.End}.Peek() }

// swapArguments turns like(pattern, text) into a call that has the text first. Each ? gets
// its number, which would otherwise change with its place.
func (e *editor) swapArguments(n *node, function, argument string) {
	text, pattern, escape := n.LikeParts()
	var args []string
	for _, arg := range []*node{text, pattern, escape} {
		if arg == nil {
			continue
		}
		inner := editor{Rewriter: e.Rewriter, Statement: e.Statement, decisions: e.decisions}
		inner.visit(arg)
		e.fail(inner.err)
		args = append(args, append(arg.NumberParameters(), inner.edits...).AppliedTo(e.Statement, arg))
	}
	e.replace(n.Start, n.End, function+"("+strings.Join(args, ", ")+argument+")")
}

// operator turns x ILIKE y into a call, and x LIKE y too where that is decided.
func (e *editor) operator(n *node) {
	text, pattern, escape := n.First, n.Child(1), n.Child(2)
	d := e.decisions.Of(n)
	f, replaced := Function{Name: d.Function}, d.Function != ""
	if !replaced && n.Token.Is("ilike") && pattern != nil {
		f, replaced = e.Resolver.Function("ilike", n.Count())
	}
	if !replaced {
		e.visitChildren(n)
		return
	}
	e.refuseInTable(n, "ILIKE")
	before, after := f.Name+"(", d.Argument+")"
	if n.Not {
		before, after = "(NOT "+before, after+")"
	}
	e.insert(n.Start, before)
	e.visit(text)
	e.replace(n.At, n.Token.End, ",")
	e.visit(pattern)
	if escape != nil {
		keyword := e.after(pattern)
		e.replace(keyword.Start, keyword.End, ",")
		e.visit(escape)
	}
	e.insert(n.End, after)
}

func (e *editor) refuseInTable(n *node, name string) {
	if e.DefinesTable() {
		const places = "an index, a generated column, a default or a CHECK"
		e.fail(fmt.Errorf("%s cannot be in %s; use casefold() there: %.80s", name, places, e.Text(n)))
	}
}

// collationArgument gives the stored name to a collation that a call has as a string, as an index on it needs.
func (e *editor) collationArgument(n *node) {
	ref, start, name := e.ArgumentRef(n)
	if name == nil {
		return
	}
	if c := e.resolve(ref); c.Stored != "" && (c.Modifiable || ref.Modifiers == 0) {
		e.replace(start, name.End, sqltext.Spelled(c.Note, "'"+c.Stored+"'"))
	}
}
