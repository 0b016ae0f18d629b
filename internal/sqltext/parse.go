package sqltext

import (
	"strconv"
	"strings"
)

// Parse reads the first statement of a script, and returns it and the rest, which
// is empty or holds a statement.
//
// It never fails: SQLite is the judge of what is valid. A token that fits no rule
// is passed over, and what follows is read as an expression again. So every
// COLLATE, LIKE and call is in the tree, also in a fragment of a statement or in
// syntax that a later SQLite adds.
func Parse(script string) (s *Statement, rest string) {
	s = statements.Get().(*Statement)
	p := parser{Statement: s, scanner: Scanner{SQL: script}}
	s.SQL, s.Header = script, p.scanner.Header()
	s.UsesCatalog = EqualFold(s.Name.Name(), CatalogTable)
	command := p.scanner
	p.seek(p.scanner.Pos)
	s.Root = p.open(List)
	s.Root.Token = s.Name
	p.statement()
	for !p.atEnd() { // after a parenthesis that closes nothing
		p.next()
		s.Root.add(p.query())
	}
	for p.token.Is(";") {
		p.next()
	}
	if p.token.Kind != End {
		s.SQL, rest = script[:p.end], script[p.end:]
	}
	command.SQL = s.SQL
	s.Command, s.Err = command.command(s.Header)
	return s, rest
}

// maxDepth is above the 2,500 levels of nesting at which SQLite's parser gives up.
const maxDepth = 3000

type parser struct {
	*Statement
	scanner Scanner
	token   Token // the next to read
	end     int   // of the one before it
	depth   int

	parameters int            // the highest number so far
	named      map[string]int // the numbers of named parameters, once there are many
	fewNamed   [8]*Node
	notable    int // counts the nodes that a later pass looks for
}

// seek goes on from where a copy of the scanner has read to.
func (p *parser) seek(position int) {
	p.scanner.Pos, p.end = position, position
	p.token = p.scanner.Next()
}

// here returns a scanner whose next token is the parser's.
func (p *parser) here() Scanner { return Scanner{SQL: p.scanner.SQL, Pos: p.end} }

func (p *parser) next() Token {
	t := p.token
	p.end, p.token = t.End, p.scanner.Next()
	var name string
	switch t.Kind {
	case Word:
		name = t.Text
	case Quoted:
		name = t.Text[1 : len(t.Text)-1]
	}
	if sensitive(name) || IsCommonName(name) && p.token.Is("(") {
		p.Sensitive = true
		p.UsesCatalog = p.UsesCatalog || EqualFold(t.Name(), CatalogTable)
		p.notable++
	}
	return t
}

// accept reads the given keywords or symbols if all of them come next.
func (p *parser) accept(first string, more ...string) bool {
	if !p.token.Is(first) {
		return false
	}
	if ahead := p.scanner; len(more) > 0 && !ahead.Accept(more...) {
		return false
	}
	for range 1 + len(more) {
		p.next()
	}
	return true
}

func (p *parser) atEnd() bool { return p.token.Kind == End || p.token.Text == ";" }

func (p *parser) atClose() bool { return p.atEnd() || p.token.Text == ")" }

// open starts a node at the next token. Like isWord, it has too many callers to be inlined.
//
//go:noinline
func (p *parser) open(kind NodeKind) *Node {
	if p.used == len(p.chunks)*chunkSize {
		p.chunks = append(p.chunks, new([chunkSize]Node))
	}
	n := &p.chunks[p.used/chunkSize][p.used%chunkSize]
	p.used++
	*n = Node{Kind: kind, Start: p.token.Start, End: p.token.End, Token: p.token}
	return n
}

// close ends a node after the last token read.
func (p *parser) close(n *Node) *Node {
	n.End = max(n.Start, p.end)
	return n
}

// leaf reads one token as a node.
func (p *parser) leaf(kind NodeKind) *Node {
	n := p.open(kind)
	p.next()
	return n
}

// deeper goes down one level. Below the last it skips the rest of the statement.
func (p *parser) deeper() {
	if p.depth++; p.depth > maxDepth {
		for p.TooDeep = true; !p.atEnd(); {
			p.next()
		}
	}
}

func (p *parser) statement() {
	switch root := p.Root; {
	case p.Verb == "reindex":
		p.Sensitive = true
		if p.token.IsName() && !p.scanner.Peek().Is(".") {
			root.add(p.collation(p.open(Collate)))
		}
	case p.Verb == "pragma":
		_, p.Name = p.qualifiedName()
	case p.Verb == "drop", p.Object == "collation", p.Object == "database":
	case p.Object == "virtual":
		p.virtualTable()
	case p.Object == "table" && !p.FromQuery:
		p.Table = p.Name.Name()
		p.table()
	case p.Object == "index" && p.accept("on"):
		p.Table = p.next().Name()
		root.add(p.keys(p.open(Unique)))
		root.add(p.query())
		return
	case p.Object == "trigger":
		p.trigger()
		return
	default:
		if p.Object == "view" && p.token.Is("(") {
			root.add(p.names())
		}
		if p.Object != "" {
			p.accept("as")
		}
		root.add(p.query())
		return
	}
	for !p.atEnd() {
		p.next()
	}
}

func (p *parser) qualifiedName() (schema string, name Token) {
	if p.atClose() {
		return "", Token{}
	}
	name = p.next()
	if p.token.Is(".") && p.scanner.Peek().IsName() {
		p.next()
		return name.Name(), p.next()
	}
	return "", name
}

// names reads a list of columns in parentheses.
func (p *parser) names() *Node {
	list := p.leaf(List)
	for !p.atClose() {
		if p.token.Is("collate") {
			list.add(p.collate(nil))
		} else if p.token.IsName() {
			list.add(p.leaf(Column))
		} else {
			p.next()
		}
	}
	p.accept(")")
	return p.close(list)
}

// trigger reads to the end of a trigger, which holds statements and ends at "; END".
func (p *parser) trigger() {
	for !p.atEnd() && !p.accept("on") {
		p.next()
	}
	p.On = p.open(Source)
	p.On.Schema, p.On.Token = p.qualifiedName()
	p.accept("for", "each", "row")
	if p.accept("when") {
		p.Root.add(p.expression(0))
	}
	p.accept("begin")
	for p.token.Kind != End {
		p.Root.add(p.query())
		if p.next().Is(";") && p.accept("end") {
			return
		}
	}
}

// number returns the number that SQLite gives a parameter.
func (p *parser) number(n *Node) int {
	switch text := n.Token.Text; {
	case text == "?":
	case text[0] == '?':
		number, _ := strconv.Atoi(text[1:]) // SQLite refuses one that is out of range
		p.parameters = max(p.parameters, number)
		return number
	default:
		if number := p.numberOf(n); number > 0 {
			return number
		}
	}
	p.parameters++
	return p.parameters
}

// numberOf returns the number that a name has already, or else 0 and records the next for it.
func (p *parser) numberOf(n *Node) int {
	p.notable++ // the node is kept
	for i, other := range p.fewNamed {
		if other == nil {
			p.fewNamed[i] = n
			return 0
		} else if other.Token.Text == n.Token.Text {
			return other.At
		}
	}
	if p.named == nil {
		p.named = map[string]int{}
	}
	number := p.named[n.Token.Text]
	if number == 0 {
		p.named[n.Token.Text] = p.parameters + 1
	}
	return number
}

func isParameter(t Token) bool { return t.Kind == Value && strings.IndexByte("?$@:#", t.Text[0]) >= 0 }
