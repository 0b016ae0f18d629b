package plan

import (
	"cmp"
	"slices"
	"strings"

	"github.com/collsqlite/collsqlite/internal/names"
	"github.com/collsqlite/collsqlite/internal/schema"
	"github.com/collsqlite/collsqlite/internal/sqltext"
)

// useIndexedNames gives each COLLATE in a query the name under which an index has the same order.
// SQLite matches an index by the name alone, though und, en, de and many more are one order.
func (p *planner) useIndexedNames() {
	if p.tree.Verb != "" || !p.tree.Sensitive && len(p.decisions) == 0 {
		return
	}
	p.tree.Root.Walk(func(n *node) {
		name := p.decisions.Of(n).Collation
		if n.Kind == sqltext.Collate && n.First != nil {
			name = cmp.Or(name, p.storedName(n))
		}
		if name == "" || names.ParseStored(name).Kind != names.Locale || n.Inside(sqltext.Target) != nil {
			return
		}
		indexed := p.indexesServing(n.Uncollated())
		isName := func(other string) bool { return strings.EqualFold(other, name) }
		if slices.ContainsFunc(indexed, isName) || p.indexMentions(isName) {
			return
		}
		if i := slices.IndexFunc(indexed, func(other string) bool { return p.SameOrder(other, name) }); i >= 0 {
			p.decisions.For(n).Collation = indexed[i]
		}
	})
}

// indexesServing returns the collations of the indexes that may serve a place where an operand has a
// COLLATE. That of a value, as in name > ? COLLATE en, is meant for what the value is compared with.
func (p *planner) indexesServing(operand *node) (list []string) {
	if !operand.IsConstant() {
		return p.indexCollations(operand)
	}
	place := operand
	for place.Parent.Kind == sqltext.Collate || place.Parent.Kind == sqltext.Paren {
		place = place.Parent
	}
	if place.Parent.Kind == sqltext.Order { // a position
		place = place.Parent
	}
	place.Parent.Walk(func(n *node) {
		if n.Kind == sqltext.Column || n.Kind == sqltext.Call {
			list = append(list, p.indexCollations(n)...)
		}
	})
	return list
}

// indexMentions reports whether an index has a collation inside a key or in its condition,
// where a query has to spell it alike.
func (p *planner) indexMentions(isName func(string) bool) bool {
	return slices.ContainsFunc(p.reach().Tables, func(t *schema.Table) bool {
		return slices.ContainsFunc(t.Indexes, func(index schema.Index) bool {
			mentions := func(n *node) bool {
				return n != nil && n.Has(func(n *node) bool {
					return n.Kind == sqltext.Collate && isName(index.Create.CollationName(n))
				})
			}
			inKey := func(key schema.Key) bool { return mentions(key.Expression) }
			return mentions(index.Where) || slices.ContainsFunc(index.Keys, inKey)
		})
	})
}
