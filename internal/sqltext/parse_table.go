package sqltext

import "strings"

// table reads what follows the name in CREATE TABLE or ALTER TABLE.
func (p *parser) table() {
	if p.Verb == "alter" {
		if p.accept("add") {
			p.accept("column")
			p.definition()
		}
		return
	}
	if !p.accept("(") {
		return
	}
	for p.definition(); p.accept(","); {
		p.definition()
	}
	if p.accept(")") {
		p.tableOptions()
	}
}

func (p *parser) columnType() string {
	ahead := p.here()
	start, end := ahead.ColumnType()
	if end > start {
		p.seek(end)
	}
	return ahead.SQL[start:end]
}

// definition reads a column or a table constraint.
func (p *parser) definition() {
	n := p.open(List)
	if p.token.IsName() {
		p.next()
		n.Kind, n.Alias = Definition, p.columnType()
		n.At = p.end
	}
	for !p.atClose() && !p.token.Is(",") {
		n.add(p.constraint())
	}
	p.Root.add(p.close(n))
}

// constraint reads what it knows of one, or else one token.
func (p *parser) constraint() *Node {
	switch t := p.token; {
	case t.Is("collate"):
		return p.collate(nil)
	case t.IsAny("primary", "unique"):
		n := p.leaf(Unique)
		p.accept("key")
		if p.token.Is("(") {
			return p.keys(n)
		}
		_ = p.accept("asc") || p.accept("desc")
		if p.accept("on", "conflict") && p.token.IsName() {
			p.next()
		}
		if t.Is("primary") && p.token.Is("auto") {
			n.add(p.synonym(p.token.Start, 1, "AUTOINCREMENT"))
		}
		return p.close(n)
	case t.IsAny("as", "check") && p.scanner.Peek().Is("("):
		n := p.leaf(Check)
		if t.Is("as") {
			n.Kind = Generated
		}
		n.add(p.paren())
		return p.close(n)
	case p.accept("references") && p.token.IsName():
		n := p.leaf(Reference)
		if p.token.Is("(") {
			n.add(p.names())
		}
		return p.close(n)
	case t.Is("("):
		return p.paren()
	}
	if ahead := p.here(); ahead.Accept("character", "set") && ahead.Next().IsName() { // MySQL's; text stays UTF-8
		return p.synonym(p.end, 3, "")
	}
	if !p.atClose() {
		p.next()
	}
	return nil
}

// synonym reads some tokens, for which SQLite has other words or none.
func (p *parser) synonym(start, tokens int, words string) *Node {
	n := p.open(Synonym)
	for n.Start, n.Alias = start, words; tokens > 0; tokens-- {
		p.next()
	}
	return p.close(n)
}

// keys reads the terms of an index, a constraint or an upsert's target into n.
func (p *parser) keys(n *Node) *Node {
	if !p.accept("(") {
		return n
	}
	for !p.atClose() {
		key := p.expression(0)
		n.add(key)
		if key != nil && p.Object == "index" && p.token.Is("text_pattern_ops") &&
			p.scanner.Peek().IsAny(",", ")", "asc", "desc") {
			n.add(p.synonym(p.token.Start, 1, "COLLATE BINARY"))
		}
		_ = p.accept("asc") || p.accept("desc")
		if !p.accept(",") && key == nil && !p.atClose() {
			p.next()
		}
	}
	p.accept(")")
	return p.close(n)
}

// tableOptions reads what follows a table's definitions, and takes out MySQL's options.
func (p *parser) tableOptions() {
	n := p.open(Synonym)
	n.Start = p.end
	var own []string
	mysql := false
	for !p.atEnd() {
		start := p.token.Start
		switch p.accept("default"); {
		case p.accept(","):
		case p.accept("strict"):
			own, p.Strict = append(own, p.scanner.SQL[start:p.end]), true
		case p.accept("without", "rowid"):
			own, p.WithoutRowid = append(own, p.scanner.SQL[start:p.end]), true
		case p.accept("charset"), p.accept("character", "set"):
			p.accept("=")
			if !p.token.IsName() {
				return
			}
			p.next()
			mysql = true
		case p.token.IsAny("engine", "auto_increment", "row_format", "comment"):
			p.next()
			p.accept("=")
			if !p.token.IsName() && (p.token.Kind != Value || isParameter(p.token)) && !p.token.Is("default") {
				return
			}
			p.next()
			mysql = true
		case p.token.Is("collate") && p.Default == nil:
			collate := p.leaf(Collate)
			p.accept("=")
			if !p.token.IsName() {
				return
			}
			p.Default, mysql = p.collation(collate), true
		default: // SQLite says what it does not know, once ours are out of the way
			for !p.atEnd() && !p.token.IsAny("default", "charset", "character", "collate", ",") || p.token.Start == start {
				p.next()
			}
			own = append(own, p.scanner.SQL[start:p.end])
		}
	}
	if mysql {
		if len(own) > 0 {
			n.Alias = " " + strings.Join(own, ", ")
		}
		p.Root.add(p.close(n))
	}
}

// virtualTable finds the tokenizer of an FTS5 table. Other modules' arguments are their own.
func (p *parser) virtualTable() {
	ahead := p.here()
	if ahead.Accept("table") {
		ahead.Accept("if", "not", "exists")
		p.Schema, p.Name = ahead.QualifiedName()
	}
	if !ahead.Accept("using") || !EqualFold(ahead.Next().Name(), "fts5") {
		return
	}
	p.seek(ahead.Pos)
	for arguments := p.token.Start; !p.atEnd(); {
		if p.next().IsAny("(", ",") && p.accept("tokenize", "=") && p.token.IsName() {
			n := p.leaf(Tokenizer)
			n.At = arguments
			p.Root.add(n)
			p.Sensitive = true
		}
	}
}

// TokenizerName returns the tokenizer that does the work in a Tokenizer node, in
// lower case, and where its name is in the statement. Porter's only wraps another.
func (n *Node) TokenizerName() (name string, start, end int) {
	text := n.Token.Text
	for i := 0; i < len(text); i++ {
		j := i
		for j < len(text) && nameBytes[text[j]] {
			j++
		}
		if j > i && !EqualFold(text[i:j], "porter") {
			return Fold(text[i:j]), n.Start + i, n.Start + j
		}
		i = j
	}
	return "", n.End, n.End
}

// TokenizerArguments returns where the arguments after a Tokenizer node's name are in the
// statement, with the space before them. Without arguments the span is empty.
func (n *Node) TokenizerArguments() (start, end int) {
	_, _, nameEnd := n.TokenizerName()
	space := strings.IndexByte(n.Token.Text[nameEnd-n.Start:], ' ')
	if space < 0 {
		return nameEnd, nameEnd
	}
	return nameEnd + space, n.End - 1 // a value with a space ends in a quote
}
