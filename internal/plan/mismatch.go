package plan

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/collsqlite/collsqlite/internal/derive"
	"github.com/collsqlite/collsqlite/internal/sqltext"
)

// checkMismatch refuses an operator whose operands have different explicit collations, as the setting mismatch asks.
func (p *planner) checkMismatch() (err error) {
	p.tree.Root.Walk(func(n *node) {
		for _, rows := range meetings(n) {
			err = cmp.Or(err, p.meet(rows))
		}
	})
	return err
}

// meetings returns each group of operands that meet in n. An operand is a row of one field or more.
func meetings(n *node) (groups [][][]*node) {
	rowsIn := func(parent *node) (rows [][]*node) {
		for operand := range parent.Children() {
			rows = append(rows, operand.Fields())
		}
		return rows
	}
	switch search, _, _, _ := n.SearchParts(); {
	case search != "", n.Compares(), n.Kind == sqltext.Binary && n.Token.Is("||"),
		n.Kind == sqltext.Between, n.Kind == sqltext.Like:
		return append(groups, rowsIn(n))
	case n.Kind == sqltext.In && n.Child(1) != nil:
		items := rowsIn(n.Child(1))
		if query := n.Child(1).Subquery(); query != nil {
			items = query.Rows()
		}
		return append(groups, slices.Insert(items, 0, n.First.Fields()))
	case n.Kind == sqltext.Case && n.Opaque:
		return append(groups, rowsIn(n.Child(1)))
	case n.Kind == sqltext.Case:
		return append(groups, rowsIn(n.First), rowsIn(n.Child(1)))
	}
	return nil
}

// meet compares the explicit collations of some rows, field by field.
func (p *planner) meet(rows [][]*node) error {
	first := map[int]*node{}
	for _, row := range rows {
		for i, field := range row {
			switch collate := explicit(field); {
			case collate == nil:
			case first[i] == nil:
				first[i] = collate
			case !p.SameOrder(p.storedName(first[i]), p.storedName(collate)):
				return fmt.Errorf("%w: %s and %s are both explicit; keep only COLLATE %[2]s or COLLATE %[3]s",
					derive.ErrMismatch, p.written(first[i]), p.written(collate))
			}
		}
	}
	return nil
}

func (p *planner) written(collate *node) string {
	ref, _, _, _ := p.tree.Ref(collate)
	return sqltext.Quote(ref.Name) + ref.Modifiers.String()
}

// notText lists the functions that take text, and return something else.
var notText = []string{
	"length", "octet_length", "instr", "unicode", "count", "like", "glob", "regexp", "strpos",
	"starts_with", "sort_key", "typeof", "hex",
}

// explicit returns the COLLATE that an expression passes on. As in PostgreSQL, only text does.
func explicit(n *node) *node {
	switch {
	case n.Kind == sqltext.Collate:
		return n
	case n.Kind == sqltext.Case:
		return explicit(n.Child(1))
	case n.Kind == sqltext.Paren, n.Kind == sqltext.List, n.Kind == sqltext.Unary && n.Token.Is("+"),
		n.Kind == sqltext.Binary && n.Token.Is("||"), n.Kind == sqltext.Cast && sqltext.Affinity(n.Alias) == "TEXT",
		n.Kind == sqltext.Call && !slices.ContainsFunc(notText, n.Calls):
		for c := range n.Children() {
			if collate := explicit(c); collate != nil {
				return collate
			}
		}
	}
	return nil
}
