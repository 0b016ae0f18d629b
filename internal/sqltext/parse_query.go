package sqltext

// query reads clauses up to a closing parenthesis or the end of the statement.
func (p *parser) query() *Node {
	q := p.open(Query)
	var core, target *Node // target is the core of an INSERT, UPDATE or DELETE
	newCore := func() *Node {
		core = p.open(Core)
		q.add(core)
		return core
	}
	if p.token.Is("with") {
		p.with(q)
	}
	switch {
	case p.token.Is("insert"), p.token.Is("replace") && p.scanner.Peek().Is("into"):
		target = newCore()
		p.insert(q, target)
	case p.accept("update"):
		target = newCore()
		if p.accept("or") {
			p.next()
		}
		p.source(target)
	case p.accept("delete"):
		target = newCore()
	}
	if target != nil {
		target.Writes = true
	}
	for !p.atClose() {
		switch {
		case p.token.IsAny("select", "values"):
			p.selectCore(newCore())
		case core == nil:
			newCore()
		case p.token.IsAny("union", "intersect", "except"):
			p.next()
			q.Merges = !p.accept("all") || q.Merges
		case p.accept("from"):
			p.sources(core)
		case p.token.Is("returning"), p.atUpsert():
			if target != nil {
				core = target
			}
			if p.next().Is("returning") {
				p.results(core)
			} else {
				p.upsert(core)
			}
		default:
			p.clause(core)
		}
	}
	return p.close(q)
}

// clause reads a clause that names no table, an expression, or else one token.
func (p *parser) clause(parent *Node) {
	switch {
	case p.token.IsAny("where", "having"):
		parent.add(p.filter())
	case p.accept("set"):
		p.assignments(parent)
	case p.accept("order", "by"):
		order := p.open(Order)
		for more := true; more; more = p.accept(",") {
			order.add(p.expression(0))
			_ = p.accept("asc") || p.accept("desc")
			_ = p.accept("nulls", "first") || p.accept("nulls", "last")
		}
		parent.add(p.close(order))
	case p.accept("limit"):
		parent.Limited = true
		parent.add(p.expression(0))
		p.accept("offset")
	case p.accept("group", "by"), p.accept("partition", "by"):
		group := p.open(Group)
		for more := true; more; more = p.accept(",") {
			group.add(p.expression(0))
		}
		parent.add(p.close(group))
	case p.atWindow():
		p.next()
	case p.atExpression():
		parent.add(p.expression(0))
	default:
		p.next()
	}
}

func (p *parser) filter() *Node {
	filter := p.leaf(Filter)
	filter.add(p.expression(0))
	return p.close(filter)
}

// atWindow reports whether WINDOW is a keyword here, as SQLite's tokenizer decides it.
func (p *parser) atWindow() bool { return isWindow(p.token, p.scanner) }

func isWindow(t Token, ahead Scanner) bool {
	return t.Is("window") && ahead.Next().IsName() && ahead.Next().Is("as")
}

func (p *parser) atUpsert() bool {
	ahead := p.scanner
	return p.token.Is("on") && ahead.Accept("conflict") && ahead.Next().IsAny("(", "do")
}

func (p *parser) atQuery() bool { return p.token.IsAny("select", "values", "with") }

func (p *parser) with(q *Node) {
	p.next()
	p.accept("recursive")
	for more := true; more && p.token.IsName(); more = p.accept(",") {
		cte := p.leaf(CTE)
		if p.token.Is("(") {
			cte.add(p.names())
		}
		p.accept("as")
		p.accept("not")
		p.accept("materialized")
		if p.accept("(") {
			cte.add(p.subquery())
		}
		q.add(p.close(cte))
	}
}

// subquery reads a query after an opening parenthesis, and the closing one.
func (p *parser) subquery() *Node {
	p.deeper()
	q := p.query()
	p.depth--
	p.accept(")")
	return q
}

func (p *parser) insert(q, core *Node) {
	p.next()
	if p.accept("or") {
		p.next()
	}
	p.accept("into")
	table := p.open(Source)
	table.Schema, table.Token = p.qualifiedName()
	if p.accept("as") {
		table.Alias = p.next().Name()
	}
	if core.add(p.close(table)); p.token.Is("(") {
		core.add(p.names())
	}
	if p.token.Is("with") {
		p.with(q)
	}
}

func (p *parser) upsert(core *Node) {
	p.next()
	if p.token.Is("(") {
		target := p.keys(p.open(Target))
		if p.token.Is("where") {
			target.add(p.filter())
		}
		core.add(p.close(target))
	}
	p.accept("do")
	if p.accept("update", "set") {
		p.assignments(core)
		if p.accept("where") { // no Filter: it tests one row
			core.add(p.expression(0))
		}
	}
}

func (p *parser) assignments(core *Node) {
	for more := true; more; more = p.accept(",") {
		if p.token.Is("(") {
			core.add(p.names())
		} else if p.token.IsName() {
			p.next()
		}
		p.accept("=")
		p.accept("=")
		core.add(p.expression(0))
	}
}

func (p *parser) selectCore(core *Node) {
	core.Opaque = p.next().Is("values")
	if core.Opaque {
		p.expressions(core)
		return
	}
	core.Distinct = p.accept("distinct")
	p.accept("all")
	p.results(core)
}

func (p *parser) results(core *Node) {
	for more := true; more; more = p.accept(",") {
		result := p.open(Result)
		if p.token.Is("*") {
			result.add(p.leaf(Star))
		} else {
			result.add(p.expression(0))
		}
		p.close(result).Token = p.token
		p.accept("as")
		if p.token.IsName() && !p.atWindow() {
			result.Alias, result.Aliased = p.next().Name(), true
		}
		if result.First != nil {
			core.add(result)
		}
	}
}

func (p *parser) atJoinWord() bool {
	return p.token.IsAny("left", "right", "full", "inner", "outer", "cross", "natural")
}

func (p *parser) sources(core *Node) {
	for more := true; more; more = p.accept(",") || p.accept("join") {
		p.source(core)
		if p.token.Is("on") && !p.atUpsert() {
			core.add(p.filter())
		} else if p.token.Is("using") && p.scanner.Peek().Is("(") {
			using := p.next()
			columns := p.names()
			columns.Start, columns.Token = using.Start, using
			core.add(columns)
			core.Merges = true
		}
		for p.atJoinWord() {
			word := p.next()
			core.Natural = core.Natural || word.Is("natural")
			core.Merges = core.Merges || core.Natural
			core.Right = core.Right || word.IsAny("right", "full")
			core.Outer = core.Outer || word.IsAny("left", "right", "full")
		}
	}
}

func (p *parser) source(core *Node) {
	source := p.open(Source)
	switch {
	case !p.accept("("):
		if !p.token.IsName() {
			return
		}
		source.Schema, source.Token = p.qualifiedName()
		if p.token.Is("(") {
			source.Opaque = true
			source.add(p.paren())
		}
	case p.atQuery():
		source.Token = Token{}
		source.add(p.subquery())
	default: // a join in parentheses, whose tables are the core's too
		core.Nested = true
		p.deeper()
		p.sources(core)
		p.depth--
		if p.accept(")"); !p.token.Is("as") && !p.atAlias() {
			return
		}
		source.Token, source.Opaque = Token{}, true
	}
	p.close(source)
	if p.accept("as") && p.token.IsName() || p.atAlias() {
		source.Alias = p.next().Name()
	}
	core.add(source)
	if p.token.Is("indexed") && p.scanner.Peek().Is("by") {
		hint := p.leaf(Hint)
		p.next()
		if !p.atClose() {
			p.next()
		}
		core.add(p.close(hint))
	}
	p.accept("not", "indexed")
}

func (p *parser) atAlias() bool {
	return p.token.IsName() && !p.atJoinWord() && !p.token.Is("indexed") && !p.atWindow()
}
