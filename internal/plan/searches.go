package plan

import (
	"cmp"
	"strings"

	"github.com/collsqlite/collsqlite/internal/decision"
	"github.com/collsqlite/collsqlite/internal/names"
	"github.com/collsqlite/collsqlite/internal/provider"
	"github.com/collsqlite/collsqlite/internal/resolve"
	"github.com/collsqlite/collsqlite/internal/sqltext"
)

// A search is a LIKE, an ILIKE, a starts_with or a strpos.
//
// It follows one collation: a COLLATE in its text, or else one in its pattern, or else that of the column
// that its text or its pattern is. provider.Decide says what it means in that collation. The decisions
// here see to it that the call is given that collation, and that SQLite answers it in no other way.
type search struct {
	*searches
	node                  *node
	operator              string
	text, pattern, escape *node
}

// searches holds what those of one statement share, so that one question to SQLite serves them all.
type searches struct {
	*planner
	rule    provider.LikeRule
	columns []*node      // that any of them may want to know about
	before  decision.Set // the decisions as they were before any about a search
	asked   bool
	refused bool // SQLite has not compiled the question
	err     error
}

func (p *planner) findSearches(rule provider.LikeRule) (list []search) {
	shared := &searches{planner: p, rule: rule}
	p.tree.Root.Walk(func(n *node) {
		s := search{searches: shared, node: n}
		s.operator, s.text, s.pattern, s.escape = n.SearchParts()
		switch {
		case s.operator == "", s.pattern.IsRow(), p.tree.DefinesTable(), n.Inside(sqltext.Target) != nil:
		case n.Function() != "" && p.DefinesFunction(n.Function(), n.Count()):
		case n.NamesCollation() && !p.restating:
		default:
			list = append(list, s)
			for _, column := range []*node{s.text.Uncollated().Implicit(), s.pattern.Implicit()} {
				if column != nil {
					shared.columns = append(shared.columns, column)
				}
			}
		}
	})
	if list != nil {
		shared.before = p.decisions.Clone()
	}
	return list
}

func (p *planner) decideSearches() error {
	for _, s := range p.findSearches(p.LikeRule()) {
		if s.operator == "like" && s.rule == provider.LikeProgramDefined {
			continue
		}
		named := (p.tree.Lasts() || p.engine.Remote) && s.nameCollation()
		leftToSQLite := s.operator == "like" && !named && s.keepFromSQLitesIndexes()
		if !leftToSQLite && !p.tree.Lasts() {
			s.addRanges()
		}
		if !named {
			s.handOverCollation()
		}
		if s.err != nil {
			return s.err
		}
	}
	return nil
}

// fact returns what SQLite says of a column. Where a search can do without, a refusal leaves it unknown.
func (s *searches) fact(column *node) resolve.Fact {
	switch {
	case s.asked:
	case s.engine.Remote && !s.tree.Lasts() || s.restating:
		s.err = s.require(s.columns, s.before)
	default:
		err := s.resolver.Ask(s.columns, s.before)
		if s.refused = isRefusal(err); !s.refused {
			s.err = err
		}
	}
	s.asked = true
	return s.resolver.Fact(column)
}

// explicit returns the stored name of the COLLATE that was written or derived in an operand, or "".
func (s *searches) explicit(operand *node) string {
	collated := s.before.Explicit(operand)
	if collated == nil {
		return ""
	}
	if derived := s.before.Of(collated).Collation; derived != "" {
		return derived
	}
	return s.storedName(collated)
}

// followsPattern reports whether the search takes the collation of a pattern that is a column, if the text has none.
func (s search) followsPattern() bool { return s.operator != "like" || s.text.IsConstant() }

// collation returns the stored name of the collation that the search follows, and whether that is known.
func (s search) collation() (name string, known bool) {
	if name = cmp.Or(s.explicit(s.text), s.explicit(s.pattern)); name != "" {
		return name, true
	}
	columns := []*node{s.text.Implicit()}
	if s.followsPattern() {
		columns = append(columns, s.pattern.Implicit())
	}
	for _, column := range columns {
		if column == nil {
			continue
		}
		if fact := s.fact(column); fact.Collation != "" || !fact.Known {
			return fact.Collation, fact.Known && !fact.Varies
		}
	}
	return "BINARY", true
}

// isBuiltinEverywhere reports whether the search is SQLite's LIKE whatever SQLite would say of its operands.
func (s search) isBuiltinEverywhere() bool {
	if s.operator != "like" || s.rule == provider.LikeUnicode {
		return false
	}
	return s.rule != provider.LikeByOperand || !s.namesVersioned() && !s.ReachesVersioned(s.reach())
}

// namesVersioned reports whether the statement has a COLLATE with one of the driver's collations.
func (s *searches) namesVersioned() bool {
	return s.tree.Root.Has(func(n *node) bool {
		return n.Kind == sqltext.Collate && s.IsVersioned(s.storedName(n)) || s.IsVersioned(s.before.Of(n).Collation)
	})
}

// matching returns what the search means, and whether that is known.
func (s search) matching() (provider.Matching, bool) {
	name, known := "BINARY", true
	if !s.isBuiltinEverywhere() {
		name, known = s.collation()
	}
	if !known {
		return provider.Matching{}, false
	}
	order, err := s.Stored(name)
	if err != nil {
		return provider.Matching{}, false // the call reports it, or is SQLite's LIKE
	}
	m, err := provider.Decide(s.operator, s.rule, order)
	return m, err == nil
}

// handOverCollation makes SQLite give the call the collation that the search follows. SQLite takes
// that of the first argument that has any, and LIKE has its pattern first.
func (s search) handOverCollation() {
	inText, inPattern := s.explicit(s.text), s.explicit(s.pattern)
	switch {
	case s.operator != "like":
		if inText == "" && inPattern != "" && s.text.Implicit() != nil {
			s.decisions.For(s.text).Collation = inPattern
		}
	case s.isBuiltinEverywhere():
	case inText != "" && inPattern != "" && !strings.EqualFold(inText, inPattern):
		s.decisions.For(s.pattern).Collation = inText
	case inPattern == "" && s.pattern.Implicit() != nil && (inText != "" || !s.followsPattern()):
		s.hidePattern()
	}
}

// hidePattern makes the pattern an expression with the same value. It then has no column's collation,
// and SQLite neither makes a range from it nor finds the LIKE in an index. No authorizer is asked about a CASE.
func (s search) hidePattern() {
	if s.decisions.Of(s.pattern).Before == "" {
		s.decisions.Wrap(s.pattern, "CASE WHEN 1 THEN ", " END")
	}
}

// nameCollation turns the search into a call that names its collation, and reports whether it has.
func (s search) nameCollation() bool {
	if s.operator == "like" && !s.node.NamesCollation() {
		if !s.engine.Remote || s.staysLikeOnServer() {
			return false
		}
	}
	name, known := s.collation()
	if !known && (!s.engine.Remote || s.refused) {
		return s.node.NamesCollation() // a view may name a table that is yet to come
	}
	if !known {
		s.refuseSeveralCollations()
	}
	if names.ParseStored(name).Kind == names.Foreign && name != "" && !s.node.NamesCollation() {
		return false // only SQLite can compare in it
	}
	argument := sqltext.QuoteString(cmp.Or(name, "BINARY"))
	if s.node.NamesCollation() {
		s.decisions.For(s.node.Child(s.node.Count() - 1)).Replacement = argument
		return true
	}
	decided := s.decisions.For(s.node)
	decided.Function, decided.Argument = provider.Current(s.operator+provider.NamingSuffix), ", "+argument
	return true
}

// keepFromSQLitesIndexes keeps SQLite from answering a LIKE from an index in a way that would lose rows.
// It reports whether SQLite is left to find the range of a prefix by itself.
func (s search) keepFromSQLitesIndexes() (leftToSQLite bool) {
	s.keepFromTrigrams()
	makesRange := s.sqliteMakesRange()
	if s.tree.Lasts() {
		// The engine sees to views and triggers, as an index may come later. But it has to turn
		// SQLite's ranges off for the whole connection, which hiding the pattern now can spare.
		if makesRange && !s.agreesWithSQLite() {
			s.hidePattern()
		}
		return false
	}
	if (makesRange || s.HasLikeInIndex()) && !s.agreesWithSQLite() || makesRange && s.joinLosesRows() {
		s.hidePattern()
		return false
	}
	if makesRange && s.mayBeNumber() {
		s.bypassIndexIf(startsLikeInfinity)
	}
	return makesRange
}

// agreesWithSQLite reports whether SQLite's own LIKE is sure to give the same answers.
func (s search) agreesWithSQLite() bool {
	m, known := s.matching()
	pattern := s.pattern.Uncollated()
	return known && (m.Builtin() || m.Method == provider.AnyCase && pattern.IsString() && pattern.OnlyASCII())
}
