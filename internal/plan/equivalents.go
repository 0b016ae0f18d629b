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
	served := map[*node][]string{} // a long list of values has one place
	p.tree.Root.Walk(func(n *node) {
		name := p.decisions.Of(n).Collation
		if n.Kind == sqltext.Collate && n.First != nil {
			name = cmp.Or(name, p.storedName(n))
		}
		if name == "" || names.ParseStored(name).Kind != names.Locale {
			return
		}
		place := placeOf(n.Uncollated())
		indexed, known := served[place]
		if !known {
			indexed = p.indexesServing(place, n.Uncollated())
			served[place] = indexed
		}
		if n.Parent.Kind == sqltext.Target {
			indexed = uniqueCollations(p.reach().TableOf(n.Parent.Parent.First))
		}
		isName := func(other string) bool { return strings.EqualFold(other, name) }
		if slices.ContainsFunc(indexed, isName) || p.indexMentions(isName) {
			return
		}
		if i := slices.IndexFunc(indexed, func(other string) bool { return p.SameOrder(other, name) }); i >= 0 {
			p.decisions.For(n).Collation = indexed[i]
		}
	})
}

// uniqueCollations returns those of the keys that an upsert's target can mean.
func uniqueCollations(t *schema.Table) (list []string) {
	for i := 0; t != nil && i < len(t.Indexes); i++ {
		for _, key := range t.Indexes[i].Keys {
			if t.Indexes[i].Unique {
				list = append(list, key.Collation)
			}
		}
	}
	return list
}

// placeOf returns the part of a statement that an operand's COLLATE is meant for. That of a
// value, as in name > ? COLLATE en, is meant for what the value is compared with.
func placeOf(operand *node) *node {
	if !operand.IsConstant() {
		return operand
	}
	place := operand.Parent
	for place.Kind == sqltext.Collate || place.Kind == sqltext.Paren || place.Kind == sqltext.Order {
		place = place.Parent
	}
	return place
}

// indexesServing returns the collations of the indexes that may serve the place of an operand.
func (p *planner) indexesServing(place, operand *node) (list []string) {
	if place == operand {
		return p.indexCollations(operand)
	}
	place.Walk(func(n *node) {
		if n.Kind == sqltext.Column || n.Kind == sqltext.Call {
			list = append(list, p.indexCollations(n)...)
		}
	})
	slices.Sort(list)
	return slices.Compact(list)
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
