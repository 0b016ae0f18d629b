package plan

import (
	"slices"
	"strings"

	"github.com/collsqlite/collsqlite/internal/provider"
	"github.com/collsqlite/collsqlite/internal/schema"
	"github.com/collsqlite/collsqlite/internal/sqltext"
	"github.com/collsqlite/collsqlite/internal/ucd"
)

// SQLite answers LIKE from an index in two ways of its own: by a range of a NOCASE index, and through
// FTS5's trigram tokenizer. This file knows when it does, and when it then loses rows.

// sqliteMakesRange reports whether SQLite may turn the LIKE into a range.
func (s search) sqliteMakesRange() bool {
	if s.node.Not || !s.pattern.Uncollated().IsConstant() {
		return false
	}
	if s.Confusions().Range && !s.engine.Remote { // the engine has turned that off
		return false
	}
	return slices.ContainsFunc(s.indexCollations(s.text.Uncollated()), s.isSQLitesForLike)
}

// isSQLitesForLike reports whether SQLite's own range is in a collation.
func (s search) isSQLitesForLike(collation string) bool {
	if s.rule == provider.LikeCaseSensitive {
		return sqltext.EqualFold(collation, "binary")
	}
	return sqltext.IsNoCase(collation)
}

// joinLosesRows reports whether the LIKE can end up as the condition of an outer join.
// There SQLite's range loses the rows that have no match.
func (s search) joinLosesRows() bool {
	filter := s.node.Inside(sqltext.Filter)
	inOutermostWhere := filter != nil && filter.Token.Is("where") && filter.Parent.Inside(sqltext.Core) == nil &&
		filter.Inside(sqltext.CTE) == nil
	return s.reach().Has(func(_ *sqltext.Statement, n *node) bool { return n.Right || n.Outer && !inOutermostWhere })
}

// mayBeNumber reports whether the text of the search can be a number.
func (s search) mayBeNumber() bool {
	operand := s.text.Uncollated()
	if operand.Kind != sqltext.Column {
		return !s.isFolding(operand)
	}
	holdsNumbers := func(suspect schema.Suspect) bool { return sqltext.Affinity(suspect.Column.Type) != "TEXT" }
	return slices.ContainsFunc(s.reach().Suspects(operand), holdsNumbers)
}

// startsLikeInfinity reports whether a pattern can match Inf, a number that SQLite's range passes over.
func startsLikeInfinity(pattern string) bool {
	start, _, _ := strings.Cut(strings.ReplaceAll(sqltext.Fold(pattern), "_", "%"), "%")
	return start != "" && (strings.HasPrefix("inf", start) || strings.HasPrefix("-inf", start))
}

// keepFromTrigrams keeps a LIKE from a trigram index wherever that would fold fewer letters than the LIKE does.
func (s search) keepFromTrigrams() {
	isTrigrams := func(t *schema.Table) bool {
		return t.IsVirtual() && strings.Contains(sqltext.Fold(t.Create.SQL), "trigram")
	}
	if s.text.Bare().Kind != sqltext.Column || !slices.ContainsFunc(s.reach().Tables, isTrigrams) {
		return
	}
	if s.engine.Remote { // SQLite 3.40 finds nothing for a pattern of three bytes that are fewer letters
		s.bypassIndexIf(func(pattern string) bool { return !ucd.IsASCII(pattern) })
		return
	}
	switch m, known := s.matching(); {
	case known && m.Builtin():
	case known && m.Method == provider.AnyCase:
		s.bypassIndexIf(hasNewerCase)
	case s.explicit(s.pattern) != "" || !known:
		s.decisions.Wrap(s.text, "+", "")
	}
}

// bypassIndexIf puts a plus before the column, which keeps SQLite from its indexes, for some patterns.
func (s search) bypassIndexIf(misleads func(pattern string) bool) {
	pattern := s.constantOf(s.pattern, true)
	if value, isLiteral := pattern.value(nil); pattern != nil && isLiteral && !misleads(value) {
		return
	}
	if pattern == nil || s.tree.Lasts() || len(s.options) == maxOptions {
		s.decisions.Wrap(s.text, "+", "")
		return
	}
	s.decisions.For(s.node)
	plus := sqltext.Edit{Start: s.text.Start, End: s.text.Start, Text: "+"}
	s.options = append(s.options, option{edit: plus, pattern: pattern, misleads: misleads})
}

// hasNewerCase reports whether a pattern has a letter with a case that FTS5 does not fold as LIKE does.
func hasNewerCase(pattern string) bool {
	return strings.ContainsFunc(pattern, func(r rune) bool {
		return slices.ContainsFunc(ucd.Cases(r), func(other rune) bool { return !isFoldedByFTS5(other) })
	})
}

// isFoldedByFTS5 is true of the blocks whose letters had all their cases in FTS5's version of Unicode.
// A test holds it to FTS5.
func isFoldedByFTS5(r rune) bool {
	for _, block := range [][2]rune{
		{0, 0x12F}, {0x132, 0x24F}, // Latin
		{0x386, 0x3F2}, {0x400, 0x527}, {0x531, 0x586}, // Greek, Cyrillic and Armenian
		{0x1E00, 0x1FFF}, {0xFF21, 0xFF5A}, // more Latin and Greek, and wide letters
	} {
		if block[0] <= r && r <= block[1] {
			return true
		}
	}
	return false
}
