package rewrite

import (
	"strings"

	"github.com/collsqlite/collsqlite/internal/decision"
	"github.com/collsqlite/collsqlite/internal/marks"
	"github.com/collsqlite/collsqlite/internal/sqltext"
)

// A standalone makes the decisions that a Rewriter's own fields ask for, which is all that
// can be decided without a database. It allocates nothing until it has made one.
type standalone struct {
	Rewriter
	*sqltext.Statement
	decisions decision.Set
}

func (s *standalone) decide(n *node) *decision.Node {
	if s.decisions == nil {
		s.decisions = decision.Set{}
	}
	return s.decisions.For(n)
}

func (s *standalone) visit(n *node) {
	switch name, text, pattern, _ := n.SearchParts(); {
	case name == "like":
		s.like(n, text, pattern)
	case name != "":
		s.otherSearch(n, name, text, pattern)
	case s.KeepConflictTargets && n.IsStockForm(s.Statement) && n.Inside(sqltext.Target) != nil:
		s.decide(n).Stock = true
	}
	for c := range n.Children() {
		s.visit(c)
	}
}

func (s *standalone) like(n, text, pattern *node) {
	if !s.UnicodeLike || n.Inside(sqltext.Target) != nil {
		return
	}
	if s.DefinesTable() {
		if !s.Marked(n.Token, marks.ASCII) {
			s.decide(n).Mark = marks.ASCII
		}
		return
	}
	written := s.SQL[pattern.Start:]
	if pattern.IsRow() || strings.HasPrefix(written, "''||") {
		return
	}
	isColumn := pattern.Explicit() == nil && pattern.Implicit() != nil && !text.IsConstant()
	wide := pattern.IsString() && !pattern.OnlyASCII()
	switch {
	case isColumn, wide && s.Object != "", s.HideLike && pattern.IsString():
		s.decide(pattern).Before = "''||"
	case s.HideLike && written[0] != '+':
		s.decide(pattern).Before = "+"
	}
}

// otherSearch takes the collation from a column whose other operand has a COLLATE. SQLite
// gives a function the first collation that it finds, where = would prefer an explicit one.
func (s *standalone) otherSearch(n *node, name string, text, other *node) {
	if text.Explicit() != nil || text.Implicit() == nil || other.Explicit() == nil {
		return
	}
	if _, replaced := s.Resolver.Function(name, n.Count()); replaced {
		d := s.decide(text)
		d.Before, d.After = "ifnull("+d.Before, ", NULL)"
	}
}
