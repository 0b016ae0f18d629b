package plan

import (
	"strings"

	"github.com/collsqlite/collsqlite/internal/schema"
	"github.com/collsqlite/collsqlite/internal/sqltext"
)

// A Statement is one of the program's, with its plan for the last snapshot that it met.
type Statement struct {
	Text string
	// Tree is set from Next until Release, unless the statement is plain.
	Tree *sqltext.Statement

	plain    bool // under SQLite's rules it is sent as it is
	reusable bool
	snapshot uint64 // the Serial of the one that the plan is for
	plan     *Plan
}

// Next returns the first statement of a script, and the rest, which is empty or holds a statement.
func Next(script string) (s *Statement, rest string) {
	if sqltext.Plain(script) {
		return &Statement{Text: script, plain: true, reusable: true}, ""
	}
	tree, rest := sqltext.Parse(script)
	s = &Statement{Text: tree.SQL, Tree: tree, reusable: tree.Reusable()}
	s.plain = !tree.Sensitive && tree.SQL != script && sqltext.Plain(tree.SQL)
	return s, rest
}

// Reusable reports whether the statement leaves the schema, the settings and the catalog alone.
// Such a one can be sent again after Release.
func (s *Statement) Reusable() bool { return s.reusable }

// Detach copies the statement's text, so that keeping it does not keep the script that it is part of.
func (s *Statement) Detach() {
	s.Text = strings.Clone(s.Text)
	if s.Tree != nil {
		s.Tree.SQL = s.Text
	}
}

// Release gives up the tree.
func (s *Statement) Release() {
	if s.Tree != nil {
		s.Tree.Release()
		s.Tree = nil
	}
}

// PlanFor returns the plan that the statement has for a snapshot already, or nil.
func (s *Statement) PlanFor(snapshot *schema.Snapshot) *Plan {
	if s.snapshot != snapshot.Serial {
		return nil
	}
	return s.plan
}

// Plan returns the statement's plan for a snapshot, and makes it if need be.
func (s *Statement) Plan(snapshot *schema.Snapshot, engine Engine) (*Plan, error) {
	if plan := s.PlanFor(snapshot); plan != nil {
		return plan, nil
	}
	plan, err := s.makePlan(snapshot, engine)
	if err != nil {
		return nil, err
	}
	s.snapshot, s.plan = snapshot.Serial, plan
	return plan, nil
}

func (s *Statement) makePlan(snapshot *schema.Snapshot, engine Engine) (*Plan, error) {
	if s.plain && !snapshot.Standard && snapshot.Databases[0].SettingsErr == nil {
		return &Plan{Original: s.Text}, nil
	}
	tree := s.Tree
	if tree == nil {
		tree, _ = sqltext.Parse(s.Text)
		defer tree.Release()
	}
	plan, err := Make(tree, snapshot, engine)
	if err == nil && s.plain {
		plan.Unread = nil // a plain statement looks at no file that it does not read, under either rules
	}
	return plan, err
}
