package derive

import (
	"slices"
	"strings"

	"github.com/collsqlite/collsqlite/internal/sqltext"
)

// siteAt returns the site that n is, or nil.
func (d *Deriver) siteAt(n *node) site {
	operands := slices.Collect(n.Children())
	switch search, text, pattern, _ := n.SearchParts(); {
	case search == "like" && (d.Statement.DefinesTable() || n.Inside(sqltext.Target) != nil):
		return nil // there it is always SQLite's
	case search != "" && !d.Snapshot.DefinesFunction(search, n.Count()):
		return func() { d.compare(n, leftOnly, text, pattern) }
	case n.Calls("collation_for") && d.Decisions.Of(n).Function != "":
		return func() { d.nameCollation(n) }
	case n.Kind == sqltext.Call:
		return d.callSite(n)
	case n.Compares(), n.Kind == sqltext.Between && len(operands) == 3:
		return func() { d.compareWithEach(n, operands[0], operands[1:]) }
	case n.Kind == sqltext.Case && !n.Opaque && n.First.Count() > 1:
		tests := slices.Collect(n.First.Children())
		return func() { d.compareWithEach(n, tests[0], tests[1:]) }
	case n.Kind == sqltext.In:
		return func() { d.in(n) }
	case n.Kind == sqltext.Order, n.Kind == sqltext.Group, n.Kind == sqltext.Target,
		n.Kind == sqltext.Unique && d.Statement.Object == "index":
		return func() { d.sortBy(n) }
	}
	return nil
}

// A side says which operands SQLite takes a place's collation from.
type side bool

const (
	leftOnly   side = false
	eitherSide side = true
)

// compare makes SQLite compare some operands in their derived collation. Any COLLATE goes after the first.
func (d *Deriver) compare(place *node, from side, operands ...*node) {
	if d.needsNoRules(from, operands) {
		return
	}
	d.applies = true
	d.settle(place, from, d.stateOf(operands), operands)
}

// needsNoRules reports whether one bare column meets only constants, where both rules agree.
func (d *Deriver) needsNoRules(from side, operands []*node) bool {
	varying := slices.DeleteFunc(slices.Clone(operands), func(n *node) bool { return !varies(n) })
	isExplicit := func(n *node) bool { return d.Decisions.Explicit(n) != nil }
	return len(varying) == 1 && !slices.ContainsFunc(operands, isExplicit) && d.isPlainColumn(varying[0].Bare()) &&
		(varying[0] == operands[0] || from == eitherSide)
}

// isPlainColumn reports whether n is a column that SQLite gives the same collation as these rules do.
func (d *Deriver) isPlainColumn(n *node) bool {
	return n.Kind == sqltext.Column && d.conflict.strength != conflict && !isIndirect(n)
}

// isIndirect reports whether a name may be the alias of an expression, or a column of an upsert's new row.
// What SQLite makes of those in a comparison does not follow from their facts.
func isIndirect(column *node) bool {
	if column.Table != "" {
		return sqltext.EqualFold(column.Table, "excluded")
	}
	for core := column.Inside(sqltext.Core); core != nil; core = core.Inside(sqltext.Core) {
		if result := aliased(core, column); result != nil && result.First.Bare().Kind != sqltext.Column {
			return true
		}
	}
	return false
}

// stateOf is ofAll, but asks nothing about the columns if a COLLATE beats them anyway.
func (d *Deriver) stateOf(operands []*node) state {
	before := len(d.wanted)
	s := d.ofAll(operands...)
	if s.strength == explicit {
		d.wanted = d.wanted[:before]
	}
	return s
}

func (d *Deriver) settle(place *node, from side, s state, operands []*node) {
	// SQLite would carry a COLLATE up even through a function such as typeof.
	isExplicit := func(n *node) bool { return d.Decisions.Explicit(n) != nil }
	if d.asking || s.strength == notText && !slices.ContainsFunc(operands, isExplicit) {
		return
	}
	collation := d.collation(s, place)
	if !d.sqliteChooses(collation, from, operands) {
		d.Decisions.For(operands[0]).Collation = collation
	}
}

// sqliteChooses reports whether SQLite is sure to choose a collation for some operands by itself.
func (d *Deriver) sqliteChooses(collation string, from side, operands []*node) bool {
	has := func(n *node) bool { return strings.EqualFold(d.shown(n), collation) }
	isExplicit := func(n *node) bool { return d.Decisions.Explicit(n) != nil }
	first, others := operands[0], operands[1:]
	switch {
	case isExplicit(first):
		return has(first)
	case slices.ContainsFunc(others, isExplicit):
		return from == eitherSide && has(others[0])
	case d.shown(first) != "":
		return has(first) && !slices.ContainsFunc(others, func(n *node) bool { return d.shown(n) == unsure })
	case from == eitherSide && has(others[0]):
		return true
	}
	return isBinary(collation) &&
		!slices.ContainsFunc(others, func(n *node) bool { return d.shown(n) != "" && !has(n) })
}

// unsure is what shown returns where it cannot tell.
const unsure = "?"

// shown returns the collation that SQLite sees in an expression, or "" if it sees none.
func (d *Deriver) shown(n *node) string {
	switch collated := d.Decisions.Explicit(n); {
	case collated == nil:
	case collated != n && collated != n.Bare():
		return unsure
	case d.Decisions.Of(collated).Collation != "":
		return d.Decisions.Of(collated).Collation
	default:
		return d.StoredName(collated)
	}
	column := n.Implicit()
	switch {
	case column == nil:
		return ""
	case isIndirect(column), !d.Fact(column).Known, d.Fact(column).Varies:
		return unsure
	}
	return d.Fact(column).Collation
}

// compareWithEach is for an operand that is compared with one other or with several, as in BETWEEN.
func (d *Deriver) compareWithEach(place, left *node, rights []*node) {
	for i, field := range left.Fields() {
		operands := []*node{field}
		for _, right := range rights {
			if fields := right.Fields(); i < len(fields) && !fields[i].Bare().Token.Is("null") {
				operands = append(operands, fields[i])
			}
		}
		onlyLeftVaries := field.Implicit() == nil && !slices.ContainsFunc(operands[1:], varies)
		switch {
		case len(operands) == 1: // IS NULL compares no text
		case isRowQuery(left) != isRowQuery(rights[0]) && len(operands) == 2:
			d.compareWithRowQuery(place, operands, isRowQuery(left))
		case len(operands) == 2:
			d.compare(place, eitherSide, operands...)
		case d.Decisions.Explicit(field) != nil || onlyLeftVaries:
			d.compare(place, leftOnly, operands...)
		default:
			d.comparePairs(place, field, operands[1:])
		}
	}
}

func isRowQuery(n *node) bool { return n.Subquery() != nil && len(n.Fields()) > 1 }

// compareWithRowQuery is for a field of a subquery, which can lose its collation, and one of a row, which gains it.
func (d *Deriver) compareWithRowQuery(place *node, pair []*node, queryIsFirst bool) {
	d.applies = true
	s := d.stateOf(pair)
	if d.asking || s.strength == notText {
		return
	}
	field := pair[0]
	if queryIsFirst {
		field = pair[1]
	}
	d.Decisions.For(field).Collation = d.collation(s, place)
}

// varies reports whether an expression has anything in it that can have a collation.
func varies(expression *node) bool {
	return expression.Has(func(n *node) bool {
		return n.Kind == sqltext.Column || n.Kind == sqltext.Collate || n.Kind == sqltext.Cast ||
			n.Kind == sqltext.Query
	})
}

// comparePairs lets each comparison have a collation of its own, by a COLLATE on the right.
func (d *Deriver) comparePairs(place, left *node, rights []*node) {
	for _, right := range rights {
		pair := []*node{left, right}
		if d.needsNoRules(eitherSide, pair) {
			continue
		}
		d.applies = true
		s := d.stateOf(pair)
		if d.asking || s.strength == notText {
			continue
		}
		if collation := d.collation(s, place); !d.sqliteChooses(collation, eitherSide, pair) {
			d.Decisions.For(right).Collation = collation
		}
	}
}

// in is for IN, where SQLite takes a list's collation from the left alone.
func (d *Deriver) in(n *node) {
	list := n.Child(1)
	for i, field := range n.First.Fields() {
		operands := []*node{field}
		if list == nil || list.Subquery() == nil {
			d.compare(n, leftOnly, append(operands, fieldOfEach(list, i)...)...)
			continue
		}
		for _, row := range list.Subquery().Rows() {
			operands = append(operands, row[min(i, len(row)):min(i+1, len(row))]...)
		}
		d.applies = true
		d.settle(n, leftOnly, d.merge(d.of(field), d.ofSubquery(list.Subquery(), i)), operands)
	}
}

func fieldOfEach(list *node, i int) (fields []*node) {
	if list == nil { // IN names a table
		return nil
	}
	for item := range list.Children() {
		if all := item.Fields(); i < len(all) {
			fields = append(fields, all[i])
		}
	}
	return fields
}

// sortBy is for the terms of ORDER BY, GROUP BY or PARTITION BY, and the keys of an index or an upsert.
func (d *Deriver) sortBy(terms *node) {
	isKeys := terms.Kind == sqltext.Unique || terms.Kind == sqltext.Target
	for term := range terms.Children() {
		switch {
		case term.Kind == sqltext.Filter, term.Kind == sqltext.Synonym:
		case isKeys && (term.IsString() || term.Next != nil && term.Next.Kind == sqltext.Synonym):
		case terms.Parent.Kind == sqltext.Core && namesResult(terms, term): // the result has the collation
		default:
			d.compare(term, leftOnly, term)
		}
	}
}

// namesResult reports whether a term of a query's ORDER BY or GROUP BY is sure to stand for one of its results.
func namesResult(terms, term *node) bool {
	if _, isPosition := positionOf(term); isPosition {
		return true
	}
	return terms.Kind == sqltext.Order && (isCompound(terms.Parent.Parent) || isAlias(terms.Parent, term))
}
