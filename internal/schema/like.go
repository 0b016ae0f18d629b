package schema

import (
	"slices"

	"github.com/collsqlite/collsqlite/internal/names"
	"github.com/collsqlite/collsqlite/internal/provider"
	"github.com/collsqlite/collsqlite/internal/sqltext"
)

// LikeRule returns what LIKE is in a query, a view or a trigger.
func (s *Snapshot) LikeRule() provider.LikeRule {
	switch {
	case s.DefinesLike():
		return provider.LikeProgramDefined
	case s.CaseSensitiveLike:
		return provider.LikeCaseSensitive
	case s.Unicode():
		return provider.LikeUnicode
	case s.Mode == Auto:
		return provider.LikeByOperand
	}
	return provider.LikeASCII
}

// IsVersioned reports whether the driver implements a collation that a schema names.
func (s *Snapshot) IsVersioned(stored string) bool {
	return !s.DefinesCollation(stored) && names.ParseStored(stored).Versioned()
}

// ReachesVersioned reports whether a table's column, or a COLLATE in a view or a trigger, has such a collation.
func (s *Snapshot) ReachesVersioned(r *Reach) bool {
	if !s.has(versionedNames) {
		return false
	}
	isVersioned := func(c Column) bool { return s.IsVersioned(c.Collation) }
	return slices.ContainsFunc(r.Tables, func(t *Table) bool { return slices.ContainsFunc(t.Columns, isVersioned) }) ||
		s.collatesVersioned(r)
}

func (s *Snapshot) collatesVersioned(r *Reach) bool {
	return r.Has(func(statement *sqltext.Statement, n *sqltext.Node) bool {
		return n.Kind == sqltext.Collate && s.IsVersioned(statement.CollationName(n))
	})
}

// HasLikeInIndex reports whether an index may hold a result of SQLite's own LIKE.
func (s *Snapshot) HasLikeInIndex() bool { return s.has(likeInIndex) }

// Confusions are the ways in which SQLite could take the driver's LIKE for its own in the
// views and triggers. No rewriting reaches those, so the engine has to prevent them.
type Confusions struct {
	Index bool // it could answer from an index that its own LIKE has built
	Range bool // it could turn the pattern into a range of a NOCASE index
}

// Confusions looks at the views and triggers that have a LIKE.
func (s *Snapshot) Confusions() Confusions {
	if s.confusions != nil {
		return *s.confusions
	}
	s.confusions = new(Confusions)
	switch rule := s.LikeRule(); {
	case rule == provider.LikeUnicode:
		*s.confusions = Confusions{Index: s.has(likeInView) && s.has(likeInIndex), Range: true}
	case rule == provider.LikeByOperand && s.has(versionedNames):
		for _, d := range s.Databases {
			for i, o := range d.Objects {
				if d.uses[i].traits&likeInView != 0 {
					s.addConfusions(d.Name, o.SQL)
				}
			}
		}
	}
	return *s.confusions
}

// addConfusions is for a file where LIKE is the driver's only on an operand in one of its collations.
func (s *Snapshot) addConfusions(database, sql string) {
	statement, _ := sqltext.Parse(sql)
	defer statement.Release()
	reach := s.Reach(statement, homeOf(database))
	collated := s.collatesVersioned(reach)
	statement.Root.Walk(func(n *sqltext.Node) {
		text, pattern, _ := n.LikeParts()
		if text == nil {
			return
		}
		for _, operand := range []*sqltext.Node{text.Uncollated().Implicit(), pattern.Implicit()} {
			if operand == nil {
				continue
			}
			for _, suspect := range reach.Suspects(operand) {
				if collated || s.IsVersioned(suspect.Column.Collation) {
					s.confusions.Index = s.has(likeInIndex)
					s.confusions.Range = s.confusions.Range ||
						pattern.Uncollated().IsString() && slices.ContainsFunc(suspect.Collations(), sqltext.IsNoCase)
				}
			}
		}
		s.confusions.Index = s.confusions.Index || collated && s.has(likeInIndex)
		if collated && text.Uncollated().Kind != sqltext.Column && pattern.Uncollated().IsString() {
			s.confusions.Range = s.confusions.Range ||
				slices.ContainsFunc(reach.Tables, (*Table).indexesExpressionInNoCase)
		}
	})
}

func (t *Table) indexesExpressionInNoCase() bool {
	for _, index := range t.Indexes {
		for _, key := range index.Keys {
			if key.Column == "" && sqltext.IsNoCase(key.Collation) {
				return true
			}
		}
	}
	return false
}
