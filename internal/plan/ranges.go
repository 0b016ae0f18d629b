package plan

import (
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/collsqlite/collsqlite/internal/derive"
	"github.com/collsqlite/collsqlite/internal/names"
	"github.com/collsqlite/collsqlite/internal/prefix"
	"github.com/collsqlite/collsqlite/internal/provider"
	"github.com/collsqlite/collsqlite/internal/resolve"
	"github.com/collsqlite/collsqlite/internal/schema"
	"github.com/collsqlite/collsqlite/internal/sqltext"
)

// addRanges gives a search by prefix a range for each collation that its text may be indexed in: see
// package prefix. A range is right for any operand whose collation and affinity are known. Which indexes
// exist decides only whether it is worth adding.
func (s search) addRanges() {
	operand := s.text.Uncollated()
	filter, underOr := conditionOf(s.node)
	r := option{pattern: s.constantOf(s.pattern, true)}
	if s.escape != nil {
		r.escape = s.constantOf(s.escape, false)
	}
	if s.operator == "strpos" || s.node.Not || filter == nil || r.pattern == nil || s.escape != nil && r.escape == nil {
		return
	}
	indexes := slices.DeleteFunc(s.indexCollations(operand), s.cannotServe)
	if len(indexes) == 0 || s.orderOfWritesShows(filter.Parent) {
		return
	}
	matching, known := s.matching()
	own, numbers, ownKnown := s.describe(operand)
	if !known || !ownKnown {
		return
	}
	for _, name := range indexes {
		index, err := s.Stored(name)
		isOwn := strings.EqualFold(name, own.StoredName)
		// SQLite carries a range across a.x = b.x, to values that are equal only in the columns' own collation.
		if err != nil || !isOwn && !matching.Covers(own) && s.mayBeEquated(operand) || len(s.options) == maxOptions {
			continue
		}
		r.search = prefix.Search{Matching: matching, Index: index, Numbers: numbers}.String()
		collate := " COLLATE " + index.StoredName
		if isOwn {
			collate = ""
		}
		// SQLite uses no index for an OR that has a COLLATE in it, but does for a subquery there.
		r.subquery = underOr && !isOwn
		condition := s.between(s.copyOf(operand)+collate, r.search)
		if r.subquery {
			condition = s.rowidsBetween(operand, filter, index.StoredName, r.search)
		}
		if condition != "" {
			r.edit = sqltext.Edit{Start: s.node.End, End: s.node.End, Text: " AND " + condition}
			s.options = append(s.options, r)
			s.decisions.For(s.node)
		}
	}
}

// cannotServe reports whether an index in a collation is of no use to the search, whatever its operand is.
func (s search) cannotServe(collation string) bool {
	if s.operator == "starts_with" {
		return false
	}
	if s.operator == "like" && s.rule == provider.LikeASCII && sqltext.IsNoCase(collation) {
		return s.decisions.Of(s.pattern).Before == "" // in that mode plain SQL stays as it is
	}
	return sqltext.EqualFold(collation, "binary") && (s.operator != "like" || s.rule != provider.LikeCaseSensitive)
}

// describe returns the collation that SQLite compares an operand in, and whether the operand can be a number.
func (s search) describe(operand *node) (own *provider.Order, numbers, known bool) {
	fact := resolve.Fact{Known: true, Collation: "BINARY", Affinity: resolve.Blob}
	isInnerCollate := func(n *node) bool { return n != operand && s.before.Explicit(n) == n }
	switch {
	case operand.Kind == sqltext.Column:
		fact = s.fact(operand)
	case operand.Implicit() != nil || operand.Has(isInnerCollate):
		return nil, false, false
	case s.isFolding(operand):
		fact.Affinity = resolve.Text
	}
	// A name without an affinity is the alias of an expression, which may have another value each time.
	if !fact.Known || fact.Varies || fact.Collation == "" || fact.Affinity == resolve.NoAffinity {
		return nil, false, false
	}
	own, err := s.Stored(fact.Collation)
	if err != nil { // nothing is known of it
		own = &provider.Order{Definition: names.Definition{Kind: names.Foreign}}
	}
	return own, fact.Affinity != resolve.Text, true
}

// between returns the condition of a range on an operand.
func (s search) between(operand, search string) string {
	args := sqltext.QuoteString(search) + ", " + s.valueOf(s.pattern)
	if s.escape != nil {
		args += ", " + s.valueOf(s.escape)
	}
	return fmt.Sprintf("%s(%s) <= %s AND %[3]s < %[4]s(%[2]s) AND %[5]s()",
		prefix.LowFunction, args, operand, prefix.HighFunction, prefix.EndFunction)
}

// valueOf is copyOf without any COLLATE, which SQLite would carry up into the range's comparisons.
func (s search) valueOf(n *node) string {
	sql := s.copyOf(n.Uncollated())
	if s.before.Explicit(n) == nil {
		return sql
	}
	copied, _ := sqltext.Parse(sql)
	defer copied.Release()
	var edits sqltext.Edits
	copied.Root.Walk(func(n *node) {
		if n.Kind == sqltext.Collate {
			edits = append(edits, sqltext.Edit{Start: n.Token.Start, End: n.End})
		}
	})
	return edits.Applied(sql)
}

// copyOf returns SQL with the value of a part of the search, and with no COLLATE that was not written in it.
func (s search) copyOf(n *node) string {
	decisions := s.before
	if decisions.Of(n).Collation != "" {
		decisions = decisions.Clone()
		decisions[n].Collation = ""
	}
	edits, _ := s.rewriter.Edit(s.tree, n, decisions) // the statement's own edit meets any error
	sql := append(n.NumberParameters(), edits...).AppliedTo(s.tree, n)
	if !n.BindsTightly() {
		return s.tree.Opening(n) + sql + ")"
	}
	return sql
}

// indexCollations returns those in which a table that the statement may read has an index on an operand.
func (p *planner) indexCollations(operand *node) (list []string) {
	if operand.Kind == sqltext.Column {
		for _, suspect := range p.reach().Suspects(operand) {
			list = append(list, suspect.Collations()...)
		}
	} else {
		list = p.expressionIndexes(operand)
	}
	slices.SortFunc(list, func(a, b string) int { return strings.Compare(sqltext.Fold(a), sqltext.Fold(b)) })
	return slices.CompactFunc(list, strings.EqualFold)
}

// expressionIndexes is indexCollations for an expression. One that an index has is also deterministic.
func (p *planner) expressionIndexes(operand *node) (list []string) {
	want := sync.OnceValue(func() string { return p.tree.Canonical(operand, provider.WrittenName) })
	for _, t := range p.reach().Tables {
		for _, index := range t.Indexes {
			for _, key := range index.Keys {
				if key.Column == "" && withoutLanguages(index.Create, key.Expression) == want() {
					list = append(list, key.Collation)
				}
			}
		}
	}
	return list
}

// withoutLanguages returns the canonical form that a key had before the standard rules gave its calls a language.
func withoutLanguages(index *sqltext.Statement, key *node) string {
	written, _ := sqltext.Parse("SELECT " + derive.Undo(index.Text(key)))
	defer written.Release()
	return written.Canonical(written.Root.First.Rows()[0][0], provider.WrittenName)
}

// conditionOf returns the WHERE, ON or HAVING that n is a part of, if NULL is as good as false there,
// and whether an OR is above n. A range must not make a long chain deeper than SQLite allows.
func conditionOf(n *node) (filter *node, underOr bool) {
	const deepest = 200
	for range deepest {
		n = n.Parent
		switch {
		case n.Kind == sqltext.Filter && n.Parent.Kind == sqltext.Core:
			depth := 0
			for c := n; c != nil; c = c.First {
				depth++
			}
			if depth >= deepest {
				return nil, false
			}
			return n, underOr
		case n.Kind == sqltext.Binary && n.Token.IsAny("and", "or"):
			underOr = underOr || n.Token.Is("or")
		case n.Kind != sqltext.Paren && !n.Calls("likely") && !n.Calls("unlikely") || n.First.Next != nil:
			return nil, false
		}
	}
	return nil, false
}

// orderOfWritesShows reports whether a core updates its table with values from a subquery that may read it.
// SQLite changes each row as it finds it, so an index would change what the subquery sees.
func (p *planner) orderOfWritesShows(core *node) bool {
	if !core.Writes {
		return false
	}
	table := p.reach().TableOf(core.First)
	for part := range core.Children() {
		if part.Kind == sqltext.Filter || part.Kind == sqltext.Source {
			continue
		}
		if part.Has(func(n *node) bool {
			read := p.reach().TableOf(n)
			return n.Kind == sqltext.Source && n.First == nil && (read == nil || read.Is(table) || read.IsView())
		}) {
			return true
		}
	}
	return false
}

// mayBeEquated reports whether the statement or one of its views may say that a column is equal to another.
func (p *planner) mayBeEquated(column *node) bool {
	aliases, anyName := p.reach().OtherNames(column)
	isColumn := func(n *node) bool { return n.Kind == sqltext.Column }
	isNamed := func(n *node) bool {
		return isColumn(n) && (anyName || slices.Contains(aliases, sqltext.Fold(n.Token.Name())))
	}
	return p.reach().Has(func(_ *sqltext.Statement, n *node) bool {
		if n.Kind == sqltext.Core && n.Merges { // USING has a list of names, and NATURAL has none
			lists := n.All(sqltext.List)
			return n.Natural || slices.ContainsFunc(lists, func(list *node) bool { return list.Has(isNamed) })
		}
		isEquality := n.Compares() && n.Token.IsAny("=", "==", "is")
		return isEquality && n.Has(isNamed) && n.First.Has(isColumn) && n.Child(1).Has(isColumn)
	})
}

// rowidsBetween returns a range as a set of rowids, or "" if that could be wrong or is not worth it.
// It is only for a query of plain tables, where a name that one of them has can mean nothing else.
func (s search) rowidsBetween(column, filter *node, collation, search string) string {
	core := filter.Parent
	// SQLite collects the whole set first, so nothing else must be able to end the search sooner.
	if !filter.First.Bare().Token.Is("or") || core.Limited && core.Find(sqltext.Order) == nil {
		return ""
	}
	// It collects the set once, so no row must change before the last use.
	writesLater := s.tree.Root.Has(func(n *node) bool { return n.Writes }) && core.Parent.Parent != s.tree.Root
	if column.Kind != sqltext.Column || column.Schema != "" || core.Nested || core.Merges || writesLater ||
		filter.Token.Is("having") {
		return ""
	}
	source, t := s.onlySourceOf(column, core)
	startsWithColumn := func(index schema.Index) bool {
		first := index.Keys[0]
		isColumn := sqltext.EqualFold(column.Token.Name(), first.Column)
		return isColumn && strings.EqualFold(first.Collation, collation) && index.Where == nil
	}
	hasRowid := t != nil && !t.Create.WithoutRowid && t.Column("_rowid_") == nil
	if !hasRowid || !slices.ContainsFunc(t.Indexes, startsWithColumn) {
		return ""
	}
	return fmt.Sprintf("%s._rowid_ IN (SELECT _rowid_ FROM %s.%s WHERE %s)", sqltext.Quote(source.Name()),
		sqltext.Quote(t.Database), sqltext.Quote(t.Name),
		s.between(sqltext.Quote(column.Token.Name())+" COLLATE "+collation, search))
}

// onlySourceOf returns the table of a core that has a column, if no other source there goes by the same name.
func (p *planner) onlySourceOf(column, core *node) (source *node, table *schema.Table) {
	sources := core.All(sqltext.Source)
	for _, candidate := range sources {
		t := p.reach().TableOf(candidate)
		isQualifier := column.Table == "" || strings.EqualFold(column.Table, candidate.Name())
		if t != nil && isQualifier && t.Column(column.Token.Name()) != nil {
			source, table = candidate, t
		}
	}
	for _, other := range sources {
		if table != nil && other != source && strings.EqualFold(other.Name(), source.Name()) {
			return nil, nil
		}
	}
	return source, table
}
