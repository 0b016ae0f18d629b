package sqltext

import (
	"slices"
	"strconv"
	"strings"
)

// Bare returns an expression without the parentheses around it.
func (n *Node) Bare() *Node {
	for n.Kind == Paren && n.First != nil && n.First.Next == nil && n.First.Kind != Query {
		n = n.First
	}
	return n
}

// Uncollated returns an expression without the parentheses around it and the COLLATE after it.
func (n *Node) Uncollated() *Node {
	for n = n.Bare(); n.Kind == Collate && n.First != nil; {
		n = n.First.Bare()
	}
	return n
}

// Explicit returns the COLLATE that SQLite takes an expression's collation from, or nil.
func (n *Node) Explicit() *Node {
	if n.Kind == Collate {
		return n
	}
	for c := n.First; c != nil && n.Kind != Query; c = c.Next {
		if found := c.Explicit(); found != nil {
			return found
		}
	}
	return nil
}

// Implicit returns the column that an expression has its collation from, if it has no COLLATE; or nil.
func (n *Node) Implicit() *Node {
	for n = n.Bare(); n.First != nil && (n.Kind == Cast || n.Kind == Unary && n.Token.Is("+")); {
		n = n.First.Bare()
	}
	if n.Kind != Column {
		return nil
	}
	return n
}

// IsString reports whether n is a string in single quotes.
func (n *Node) IsString() bool { return n.Kind == Literal && n.Token.Kind == String }

// Calls reports whether n calls a function, whose name is given in lower case.
func (n *Node) Calls(name string) bool { return n.Kind == Call && EqualFold(n.Token.Name(), name) }

// LikeParts returns the operands of LIKE, written as an operator or as a function.
// Text and pattern are nil if n is neither.
func (n *Node) LikeParts() (text, pattern, escape *Node) {
	switch {
	case n.Child(1) == nil:
	case n.Kind == Like && n.Token.Is("like"):
		return n.First, n.Child(1), n.Child(2)
	case n.Calls("like"):
		return n.Child(1), n.First, n.Child(2)
	}
	return nil, nil, nil
}

// OnlyASCII reports whether an expression's text cannot hold anything else.
func (n *Node) OnlyASCII() bool {
	switch n = n.Bare(); {
	case n.IsString():
		for _, c := range []byte(n.Token.Text) {
			if c >= 0x80 {
				return false
			}
		}
		return true
	case n.Kind == Binary && n.Token.Is("||"):
		return n.Child(1) != nil && n.First.OnlyASCII() && n.Child(1).OnlyASCII()
	case n.Calls("substr"),
		n.Calls("substring"),
		n.Calls("lower") && n.Count() == 1,
		n.Calls("upper") && n.Count() == 1:
		return n.First != nil && n.First.OnlyASCII()
	}
	return n.Calls("hex")
}

// SearchParts returns the name and the operands of LIKE, ILIKE, starts_with or strpos, under the name that
// a program writes or under a stored one. The name is "" if n is none of those.
func (n *Node) SearchParts() (name string, text, pattern, escape *Node) {
	text, pattern, escape = n.LikeParts()
	if text != nil {
		return "like", text, pattern, escape
	}
	switch {
	case n.Child(1) == nil:
	case n.Kind == Like && n.Token.Is("ilike"):
		return "ilike", n.First, n.Child(1), n.Child(2)
	case n.Child(2) == nil && (n.Calls("starts_with") || n.Calls("strpos")):
		return n.Function(), n.First, n.Child(1), nil
	case strings.HasPrefix(n.Function(), "unicode_"):
		name, _, _ = strings.Cut(strings.TrimPrefix(n.Function(), "unicode_"), "_v")
		name, naming := strings.CutSuffix(name, "_in")
		escape = n.Child(2)
		if naming && n.Child(3) == nil {
			escape = nil // it is the collation
		}
		if slices.Contains([]string{"like", "ilike", "starts_with", "strpos"}, name) {
			return name, n.First, n.Child(1), escape
		}
	}
	return "", nil, nil, nil
}

// Compares reports whether n is a binary operator that compares its operands.
func (n *Node) Compares() bool {
	return n.Kind == Binary && n.Child(1) != nil && n.Token.IsAny("=", "==", "!=", "<>", "<", "<=", ">", ">=", "is")
}

// Subquery returns the query that n has in parentheses, or nil.
func (n *Node) Subquery() *Node {
	n = n.Bare()
	if n.Kind == Paren && n.First != nil && n.First.Kind == Query {
		return n.First
	}
	return nil
}

// Rows returns the expressions of each SELECT of a query, and of each row of its VALUES.
func (n *Node) Rows() (rows [][]*Node) {
	for _, core := range n.All(Core) {
		if core.Opaque {
			for _, row := range core.All(Paren) {
				rows = append(rows, slices.Collect(row.Children()))
			}
			continue
		}
		var row []*Node
		for _, result := range core.All(Result) {
			row = append(row, result.First)
		}
		if !core.Writes {
			rows = append(rows, row)
		}
	}
	return rows
}

// Fields returns the values of a row, or the columns of a subquery that has several, or else n alone.
func (n *Node) Fields() []*Node {
	if query := n.Subquery(); query != nil {
		if rows := query.Rows(); len(rows) > 0 && len(rows[0]) > 1 {
			return rows[0]
		}
	} else if n.Bare().IsRow() {
		return slices.Collect(n.Bare().Children())
	}
	return []*Node{n}
}

// Name returns the name by which a query knows a Source.
func (n *Node) Name() string {
	if n.Alias != "" {
		return n.Alias
	}
	return n.Token.Name()
}

// CTE returns the common table expression around a Source that has its name, or nil.
func (n *Node) CTE() *Node {
	if n.Schema != "" || n.Parent.First == n { // the table that a statement writes is never one
		return nil
	}
	name := Fold(n.Token.Name())
	for query := n.Inside(Query); query != nil; query = query.Inside(Query) {
		for cte := range query.Children() {
			if cte.Kind == CTE && EqualFold(cte.Token.Name(), name) {
				return cte
			}
		}
	}
	return nil
}

// NamesTable reports whether n is a Source that names a table or a view of a database.
func (n *Node) NamesTable() bool {
	return n.Kind == Source && n.Token.Text != "" && n.CTE() == nil
}

// IsConstant reports whether n is one literal or one parameter.
func (n *Node) IsConstant() bool { return n.Kind == Literal || n.Kind == Parameter }

// IsRow reports whether n is parentheses around several values, or around none.
func (n *Node) IsRow() bool { return n.Kind == Paren && n.Count() != 1 }

// BindsTightly reports whether a COLLATE after n would apply to all of it.
func (n *Node) BindsTightly() bool {
	return n.Kind != Unary && n.Kind != Binary && n.Kind != Like && n.Kind != Between && n.Kind != In
}

// IsStockForm reports whether n is a COLLATE NOCASE or RTRIM, or a call of lower or upper.
func (n *Node) IsStockForm(s *Statement) bool {
	if n.Kind == Collate {
		name := s.CollationName(n)
		return IsNoCase(name) || EqualFold(name, "rtrim")
	}
	return n.Calls("lower") || n.Calls("upper")
}

// NamesCollation reports whether n calls a stored function whose last argument names a collation.
func (n *Node) NamesCollation() bool { return strings.Contains(n.Function(), "_in_v") }

// NumberParameters returns the edits that give each ? in n its number, so that n can be copied or moved.
func (n *Node) NumberParameters() (edits Edits) {
	n.Walk(func(p *Node) {
		if p.Kind == Parameter && p.Token.Text == "?" {
			edits = append(edits, Edit{Start: p.Start, End: p.End, Text: "?" + strconv.Itoa(p.At)})
		}
	})
	return edits
}
