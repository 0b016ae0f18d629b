package sqltext

import "strings"

// How tightly SQLite's operators bind.
const (
	orLevel = 1 + iota
	andLevel
	notLevel
	equalLevel
	lessLevel
	bitLevel
	sumLevel
	productLevel
	concatLevel
	collateLevel
	unaryLevel
)

func startsExpression(t Token) bool {
	return t.Kind == Value || t.IsName() || t.IsAny("(", "-", "+", "~", "not", "null", "case", "exists")
}

// atExpression also takes a COLLATE that follows no operand, so that none is missed.
func (p *parser) atExpression() bool { return startsExpression(p.token) || p.token.Is("collate") }

// expression reads operators that bind more tightly than level. It returns nil if there is no operand.
func (p *parser) expression(level int) *Node {
	depth := p.depth
	n := p.operand()
	for n != nil {
		operator, next := p.operator()
		if next <= level {
			break
		}
		p.deeper() // the tree grows with each operator of a chain
		if p.TooDeep && p.atEnd() {
			break
		}
		n = p.infix(n, operator, next)
	}
	p.depth = depth
	return n
}

// operator returns the operator that comes next, and its level or 0.
func (p *parser) operator() (Token, int) {
	t := p.token
	if t.Kind == Word {
		return t, p.wordLevel()
	}
	if t.Kind != Symbol || t.Text[0] == ',' || t.Text[0] == ')' {
		return t, 0
	}
	for _, o := range [...]struct {
		text  string
		level int
	}{
		{"==", equalLevel}, {"=", equalLevel}, {"!=", equalLevel}, {"<>", equalLevel},
		{"<<", bitLevel}, {">>", bitLevel}, {"&", bitLevel},
		{"<=", lessLevel}, {">=", lessLevel}, {"<", lessLevel}, {">", lessLevel},
		{"||", concatLevel}, {"->>", concatLevel}, {"->", concatLevel}, {"|", bitLevel},
		{"+", sumLevel}, {"-", sumLevel}, {"*", productLevel}, {"/", productLevel}, {"%", productLevel},
	} {
		if o.text[0] == t.Text[0] && strings.HasPrefix(p.scanner.SQL[t.Start:], o.text) {
			t.Text, t.End = o.text, t.Start+len(o.text)
			return t, o.level
		}
	}
	return t, 0
}

func (p *parser) wordLevel() int {
	switch t := p.token; {
	case t.Is("or"):
		return orLevel
	case t.Is("and"):
		return andLevel
	case t.Is("collate"):
		return collateLevel
	case t.IsAny("is", "in", "between", "isnull", "notnull", "like", "glob", "regexp", "match"),
		t.Is("not") && p.scanner.Peek().IsAny("null", "in", "between", "like", "ilike", "glob", "regexp", "match"):
		return equalLevel
	case t.Is("ilike"): // which is an alias unless a pattern follows
		if ahead := p.scanner; startsExpression(ahead.Peek()) && !isWindow(ahead.Next(), ahead) {
			return equalLevel
		}
	}
	return 0
}

func (p *parser) infix(left *Node, operator Token, level int) *Node {
	if level == collateLevel {
		return p.collate(left)
	}
	p.notable++
	not := p.accept("not")
	n := p.open(Binary)
	n.Start, n.Not, n.At = left.Start, not, operator.Start
	n.add(left)
	if operator.Kind == Symbol {
		n.Token = operator
		p.seek(operator.End)
	} else {
		p.next()
	}
	switch t := n.Token; {
	case t.IsAny("null", "isnull", "notnull"):
		n.Kind = Unary
	case t.Is("between"):
		n.Kind = Between
		n.add(p.expression(andLevel))
		if p.accept("and") {
			n.add(p.expression(level))
		}
	case t.Is("in"):
		n.Kind = In
		if p.token.IsName() {
			p.qualifiedName()
		}
		if p.token.Is("(") {
			n.add(p.paren())
		}
	case t.IsAny("like", "ilike", "glob", "regexp", "match"):
		n.Kind = Like
		n.add(p.expression(level))
		if p.accept("escape") {
			n.add(p.expression(level))
		}
	default:
		if t.Is("is") {
			n.Not = p.accept("not") != p.accept("distinct", "from")
		}
		n.add(p.expression(level))
	}
	return p.close(n)
}

func (p *parser) collate(operand *Node) *Node {
	n := p.leaf(Collate)
	if operand != nil {
		n.Start = operand.Start
		n.add(operand)
	}
	return p.collation(n)
}

// collation reads the name of a Collate with all that may be its modifiers.
func (p *parser) collation(n *Node) *Node {
	ahead := p.here()
	n.At = ahead.Pos
	if _, _, _, ok := ahead.Ref(); ok {
		p.seek(ahead.Pos)
	}
	return p.close(n)
}

func (p *parser) operand() *Node {
	switch t := p.token; {
	case isParameter(t):
		n := p.leaf(Parameter)
		n.At = p.number(n)
		return n
	case t.Kind == Value,
		t.Kind == String && !p.scanner.Peek().Is("."),
		t.IsAny("null", "current_date", "current_time", "current_timestamp"):
		return p.leaf(Literal)
	case t.Is("("):
		return p.paren()
	case t.IsAny("-", "+", "~", "not", "exists"):
		n, level := p.leaf(Unary), unaryLevel
		if t.Is("not") {
			level = notLevel
		}
		p.deeper()
		n.add(p.expression(level))
		p.depth--
		return p.close(n)
	case t.Is("case"):
		return p.caseExpression()
	case t.Is("collate"):
		return p.collate(nil)
	case !t.IsName():
		return nil
	}
	p.notable++
	n := p.leaf(Column)
	if p.token.Is("(") {
		return p.call(n)
	}
	for p.accept(".") && (p.token.IsName() || p.token.Is("*")) {
		n.Schema, n.Table, n.Token = n.Table, n.Token.Name(), p.next()
		if n.Token.Is("*") {
			n.Kind = Star
			break
		}
	}
	return p.close(n)
}

func (p *parser) paren() *Node {
	n := p.leaf(Paren)
	p.inside(n)
	return p.close(n)
}

// inside reads what follows an opening parenthesis, and the closing one.
func (p *parser) inside(n *Node) {
	if p.atQuery() && (n.Kind != Call || !p.token.Is("with")) { // an argument may be a column named with
		p.notable++
		n.add(p.subquery())
		return
	}
	p.deeper()
	for p.expressions(n); !p.atClose(); {
		p.clause(n)
	}
	p.depth--
	p.accept(")")
}

// expressions reads a list with commas. A long one, such as the rows of a dump,
// keeps no nodes for the items that no later pass would look at.
func (p *parser) expressions(parent *Node) {
	const kept = 64
	for i, more := 0, true; more; i, more = i+1, p.accept(",") {
		if p.token.Is("partition") && p.scanner.Peek().Is("by") {
			return
		}
		used, notable := p.used, p.notable
		if n := p.expression(0); i < kept || p.notable != notable {
			parent.add(n)
		} else {
			p.used = used
		}
	}
}

func (p *parser) call(n *Node) *Node {
	p.next()
	if n.Token.Is("cast") {
		n.Kind = Cast
		p.deeper()
		n.add(p.expression(0))
		if p.depth--; p.accept("as") {
			n.Alias = p.columnType()
		}
		p.accept(")")
		return p.close(n)
	}
	n.Kind = Call
	n.Distinct = p.accept("distinct")
	p.accept("all")
	p.inside(n)
	n.At = p.end
	var window *Node // so that a call's children are its arguments
	for _, keyword := range [...]string{"filter", "over"} {
		if next := p.scanner; !p.token.Is(keyword) ||
			!next.Peek().Is("(") && (keyword == "filter" || !next.Peek().IsName()) {
			continue
		}
		if window == nil {
			window = p.open(List)
			window.Start = n.Start
			window.add(p.close(n))
		}
		p.next()
		if p.token.Is("(") {
			window.add(p.paren())
		} else {
			p.next()
		}
	}
	if window != nil {
		return p.close(window)
	}
	return p.close(n)
}

func (p *parser) caseExpression() *Node {
	p.notable++
	n := p.leaf(Case)
	tests, results := p.open(List), p.open(List)
	n.add(tests)
	n.add(results)
	p.deeper()
	n.Opaque = p.token.Is("when")
	for tests.add(p.expression(0)); p.token.IsAny("when", "then", "else"); {
		if p.next().Is("when") {
			tests.add(p.expression(0))
		} else {
			results.add(p.expression(0))
		}
	}
	p.depth--
	p.accept("end")
	return p.close(n)
}
