package rewrite

import "github.com/collsqlite/collsqlite/internal/sqltext"

// A walker reads one statement. It parses only as much as it takes to tell a
// function from a table of the same name, and to see where result columns end.
type walker struct {
	Rewriter
	sqltext.Scanner
	head     sqltext.Header
	table    string // that the statement defines or indexes
	previous sqltext.Token
	depth    int
	edits    sqltext.Edits
	aliased  int // bytes added as aliases
	err      error

	inConflictTarget bool
	likeMustMatch    bool // the LIKE of an upsert's WHERE must read as its index's does
}

// maxDepth is above the 2,500 levels of nesting at which SQLite's parser gives up.
const maxDepth = 3000

// A group is the state of the statement, or of what a pair of parentheses holds.
type group struct {
	afterOperand bool // so a name here is an alias or a type, not an expression
	inFrom       bool
	openCases    int
	column       resultColumn
	commas       int
	firstComma   int
	tokens       int           // since the last comma
	last         sqltext.Token // the last of them
	beforeLast   int           // where the token before that ends
}

func (w *walker) statement() error {
	w.head = w.Header()
	switch h := w.head; {
	case h.Verb == "reindex":
		w.reindex()
	case h.Verb == "pragma" || h.Verb == "drop" || h.Object == "virtual" || h.Object == "collation":
	case h.Object == "table":
		w.table = h.Name.Name()
		w.tableDefinition()
	case h.Object == "index" && w.Accept("on"):
		w.table = w.Next().Name()
		fallthrough
	default:
		w.group()
	}
	if len(w.edits) > 0 && !wellFormed(w.SQL) {
		w.edits = nil // so that SQLite's error quotes what was written
	}
	return w.err
}

// wellFormed reports whether a statement closes every quotation and parenthesis that it opens.
func wellFormed(statement string) bool {
	s, depth := sqltext.Scanner{SQL: statement}, 0
	for t := s.Next(); t.Kind != sqltext.End; t = s.Next() {
		if t.Is("(") {
			depth++
		} else if t.Is(")") {
			depth--
		}
		if depth < 0 || t.Kind == sqltext.Illegal {
			return false
		}
	}
	return depth == 0
}

func (w *walker) replace(start, end int, text string) {
	if w.SQL[start:end] != text {
		w.edits = append(w.edits, sqltext.Edit{Start: start, End: end, Text: text})
	}
}

// inSchema reports whether SQLite keeps the text of the statement.
func (w *walker) inSchema() bool { return w.head.Object != "" }

// group reads to the parenthesis that closes an open one, or to the end.
func (w *walker) group() group {
	var g group
	if w.depth++; w.depth > maxDepth {
		w.SkipGroup()
	}
	for w.depth <= maxDepth {
		before := w.Pos
		t := w.Next()
		if t.Kind == sqltext.End || t.Is(")") && w.depth > 1 || w.err != nil {
			w.endColumn(&g, t)
			break
		}
		g.tokens, g.last, g.beforeLast = g.tokens+1, t, before
		w.token(&g, t)
		if w.previous = t; t.Is("(") {
			w.previous.Text = ")"
		}
		if g.column.start > 0 {
			g.column.end = w.Pos
		}
	}
	w.depth--
	return g
}

func (w *walker) token(g *group, t sqltext.Token) {
	if t.Is(",") {
		if g.commas == 0 {
			g.firstComma = t.Start
		}
		if g.column.open {
			w.endColumn(g, t)
			g.column = resultColumn{open: true}
		}
		g.commas, g.tokens, g.afterOperand = g.commas+1, 0, false
		return
	}
	if t.Is(";") || t.Kind == sqltext.Word && w.clause(g, t) {
		w.endColumn(g, t)
		*g = group{inFrom: t.Is("from"), commas: g.commas}
		if t.Is("select") || t.Is("returning") {
			w.Keyword("distinct", "all")
			g.column.open = true
		}
		return
	}
	w.extendColumn(g, t)
	switch {
	case t.Is("("):
		w.previous = t
		w.group()
		g.afterOperand = true
	case t.Kind == sqltext.Symbol:
		g.afterOperand = false
	case t.Kind == sqltext.Word && w.operator(g, t):
	case g.afterOperand && t.Is("text_pattern_ops") && w.head.Object == "index" && w.depth == 2:
		w.replace(t.Start, t.End, "COLLATE BINARY")
	case g.afterOperand:
		g.column.aliased = true
	default:
		if g.afterOperand = true; t.Kind == sqltext.Word || t.Kind == sqltext.Quoted {
			w.call(g, t)
		}
	}
}

// clause reports whether t ends the clause before it.
func (w *walker) clause(g *group, t sqltext.Token) bool {
	switch {
	case t.Is("from"):
		return !w.previous.Is("distinct")
	case t.Is("window"):
		ahead := w.Scanner
		return ahead.Next().IsName() && ahead.Next().Is("as")
	case t.Is("on") && w.Accept("conflict"):
		w.endColumn(g, t)
		if w.likeMustMatch = true; w.Accept("(") {
			w.inConflictTarget = true
			w.group()
			w.inConflictTarget = false
		}
		return true
	case t.Is("do"):
		ends := w.likeMustMatch && w.Peek().IsAny("nothing", "update")
		w.likeMustMatch = w.likeMustMatch && !ends
		return ends
	}
	return t.IsAny("select", "returning", "where", "group", "having", "order", "limit", "union", "intersect", "except", "set", "values")
}

// operator handles t if it is a keyword in an expression, and reports whether it was.
func (w *walker) operator(g *group, t sqltext.Token) bool {
	after := g.afterOperand
	switch {
	case t.Is("collate"):
		w.collate()
	case t.Is("as"):
		g.column.aliased, g.afterOperand = true, true // a name follows, not an expression
	case t.Is("case"):
		g.openCases, g.afterOperand = g.openCases+1, false
	case t.Is("end") && after && g.openCases > 0:
		g.openCases--
	case t.Is("not"): // keeps the state, for both NOT x and x NOT LIKE y
	case t.IsAny("null", "isnull", "notnull"):
		g.afterOperand = true
	case t.Is("like") && after && !w.likeIsName():
		w.markLike(t)
		w.hidePattern(w.Scanner, isLiteral(w.previous))
		g.afterOperand = false
	case t.IsAny("over", "filter") && w.previous.Is(")") && (w.Peek().Is("(") || w.Peek().IsName()),
		t.IsAny("glob", "regexp", "match") && after,
		t.Is("by") && w.previous.IsAny("order", "group", "partition"),
		t.Is("offset") && after && !g.column.open,
		sqltext.Reserved(t.Text):
		g.afterOperand = false
	default:
		return false
	}
	return true
}

// reindex rewrites REINDEX name, unless a table or an index has the name.
func (w *walker) reindex() {
	t := w.Peek()
	if !t.IsName() {
		return
	}
	ahead := w.Scanner
	if ahead.Next(); ahead.Accept(".") {
		return
	}
	isObject, err := w.Resolver.IsObject(t.Name())
	if w.err = err; isObject || err != nil {
		return
	}
	w.collate()
	w.err = nil // a name that is nothing at all is SQLite's to report
}
