package plan

import (
	"strings"

	"github.com/collsqlite/collsqlite/internal/decision"
	"github.com/collsqlite/collsqlite/internal/derive"
	"github.com/collsqlite/collsqlite/internal/marks"
	"github.com/collsqlite/collsqlite/internal/provider"
	"github.com/collsqlite/collsqlite/internal/schema"
	"github.com/collsqlite/collsqlite/internal/sqltext"
	"github.com/collsqlite/collsqlite/rewrite"
)

// This file plans objects that are already in a schema, for package maintain.

// sameNames is the Resolver for such an object, whose names keep their meaning whatever the mode is now.
type sameNames struct{}

func (sameNames) Collation(sqltext.Ref) (rewrite.Collation, error) { return rewrite.Collation{}, nil }
func (sameNames) Function(string, int) (rewrite.Function, bool)    { return rewrite.Function{}, false }
func (sameNames) IsObject(string) (bool, error)                    { return false, nil }

func storedPlanner(snapshot *schema.Snapshot, engine Engine, database, sql string) *planner {
	tree, _ := sqltext.Parse(sql)
	tree.Schema = database
	p := newPlanner(tree, snapshot, engine)
	p.rewriter = rewrite.Rewriter{Resolver: sameNames{}}
	return p
}

// HasDerived reports whether an object has anything that was taken from the collations of columns.
func HasDerived(o schema.Object) bool {
	return strings.Contains(o.SQL, marks.Standard) || strings.Contains(o.SQL, provider.NamingSuffix+"_v")
}

// Restate returns an object's SQL with all that was taken from the collations of columns taken again.
// A view or a trigger that SQLite cannot compile is an error, as it would keep a collation that no longer holds.
func Restate(snapshot *schema.Snapshot, engine Engine, database string, o schema.Object) (string, error) {
	p := storedPlanner(snapshot, engine, database, derive.Undo(o.SQL))
	defer p.tree.Release()
	p.restating = true
	err := p.deriveCollations()
	if err == nil {
		err = p.decideSearches()
	}
	if err != nil {
		return "", err
	}
	edits, err := p.rewriter.Edit(p.tree, p.tree.Root, p.decisions)
	return edits.Applied(p.tree.SQL), err
}

// RulesChange reports whether the standard rules would write an older index otherwise, so that no query meets it.
func RulesChange(snapshot *schema.Snapshot, database, createIndex string) bool {
	p := storedPlanner(snapshot, Engine{}, database, createIndex)
	defer p.tree.Release()
	p.tree.Unique = false // what its triggers have is no matter here
	return p.deriveCollations() != nil || p.decisions.HasDerived()
}

// ForUnicode returns the decisions for an object that moves to Unicode mode with all of its file.
func ForUnicode(snapshot *schema.Snapshot, tree *sqltext.Statement, resolver rewrite.Resolver) decision.Set {
	p := newPlanner(tree, snapshot, Engine{})
	p.rewriter = rewrite.Rewriter{Resolver: resolver}
	p.keepBuiltins(true)
	for _, s := range p.findSearches(provider.LikeUnicode) {
		s.handOverCollation()
	}
	return p.decisions
}
