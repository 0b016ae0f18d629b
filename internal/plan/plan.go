// Package plan takes a parsed statement to the SQL that is sent for it, while one snapshot of the schemas holds.
// [Make] is the whole way. It asks SQLite what names mean through package resolve, has package derive
// apply the standard rules, decides what each search means and which ranges can serve it, and gives
// those decisions to package rewrite. It knows no connection.
package plan

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/collsqlite/collsqlite/internal/decision"
	"github.com/collsqlite/collsqlite/internal/provider"
	"github.com/collsqlite/collsqlite/internal/resolve"
	"github.com/collsqlite/collsqlite/internal/schema"
	"github.com/collsqlite/collsqlite/internal/sqltext"
	"github.com/collsqlite/collsqlite/rewrite"
)

type node = sqltext.Node

// An Engine is the SQLite that a plan is for.
type Engine struct {
	// Compile is nil if there is no SQLite, as behind a mock.
	Compile resolve.Compiler
	// Remote says that it has the driver's functions from the extension. Its LIKE is
	// then SQLite's own, and a search learns its collation only from an argument.
	Remote bool
}

// A Plan is a statement as it is to be sent. With options, it has several forms: see [Plan.Choose].
type Plan struct {
	Original string
	// Orders are those of the driver's collations that a REINDEX names. SQLite does not ask for them.
	Orders []*provider.Order
	// Unread are the databases that its meaning depends on and that it does not read,
	// so that SQLite would not notice a change to them.
	Unread []Dependency

	edits   sqltext.Edits
	options []option
	forms   map[Form]string
}

// A Dependency is a database that gives a statement its meaning.
type Dependency struct {
	Database string
	// Essential says that the statement means nothing without it, and so has to wait if it has never been read.
	Essential bool
}

// A planner holds what is known and decided while one plan is made.
type planner struct {
	*schema.Snapshot
	tree       *sqltext.Statement
	engine     Engine
	names      *namer
	rewriter   rewrite.Rewriter
	resolver   resolve.Resolver
	decisions  decision.Set
	options    []option
	reached    *schema.Reach
	onlyBinary *bool // see hasOnlyBinary

	// restating says that the statement is already in a schema: see [Restate].
	restating bool
}

func newPlanner(tree *sqltext.Statement, snapshot *schema.Snapshot, engine Engine) *planner {
	p := &planner{Snapshot: snapshot, tree: tree, engine: engine, decisions: decision.Set{}}
	p.names = &namer{Snapshot: snapshot, mocked: engine.Compile == nil}
	p.rewriter.Resolver = p.names
	if snapshot.Collation.Name != "" {
		p.rewriter.Default = schema.DefaultRef
	}
	p.resolver = resolve.Resolver{Statement: tree, Snapshot: snapshot, Compile: engine.Compile, Render: p.render}
	return p
}

// Make returns the plan of a statement.
func Make(tree *sqltext.Statement, snapshot *schema.Snapshot, engine Engine) (*Plan, error) {
	if err := snapshot.Databases[0].SettingsErr; err != nil && !mayUndoSettings(tree) {
		return nil, fmt.Errorf("read the view %s: %w; mend it with ALTER DATABASE", sqltext.SettingsView, err)
	}
	p := newPlanner(tree, snapshot, engine)
	err := p.decide()
	edits, editErr := p.rewriter.Edit(tree, tree.Root, p.decisions)
	if err = cmp.Or(editErr, err); err != nil {
		if tree.WellFormed() {
			return nil, err
		}
		// A quote is missing, so what looked like a wrong name may be none. SQLite says where.
		p.options = nil
	}
	plan := &Plan{Original: tree.SQL, Unread: p.unread(), edits: edits, options: p.options}
	if tree.Verb == "reindex" {
		plan.Orders = p.names.orders
	}
	if tree.Lasts() && tree.Verb != "drop" && p.Marks(p.DatabaseOf(tree)) {
		plan.edits = sqltext.Edits{{End: len(tree.SQL), Text: schema.MarkOff(edits.Applied(tree.SQL))}}
	}
	return plan, nil
}

// mayUndoSettings reports whether a statement must run although the file's settings cannot be read.
func mayUndoSettings(tree *sqltext.Statement) bool {
	return sqltext.Scanner{SQL: tree.SQL}.Peek().IsAny("drop", "rollback", "commit", "end", "release")
}

// decide makes every decision, in the order in which they depend on each other.
func (p *planner) decide() error {
	if p.Mismatch && p.tree.Sensitive {
		if err := p.checkMismatch(); err != nil {
			return err
		}
	}
	if p.engine.Compile == nil {
		p.rewriter.UnicodeLike, p.decisions = p.Unicode(), nil
		return nil
	}
	if p.tree.TooDeep {
		return nil
	}
	if p.tree.Sensitive {
		p.keepStockForms()
	}
	if err := cmp.Or(p.checkRegexp(), p.listCollations()); err != nil {
		return err
	}
	if err := p.deriveCollations(); err != nil {
		return err
	}
	if p.tree.Sensitive {
		if err := p.decideSearches(); err != nil {
			return err
		}
	}
	p.useIndexedNames()
	if p.engine.Remote {
		return p.lookUpSortKeyNames()
	}
	return nil
}

// render returns a part of the statement as SQL for SQLite.
func (p *planner) render(part *node, decisions decision.Set) (string, error) {
	edits, err := p.rewriter.Edit(p.tree, part, decisions)
	return edits.AppliedTo(p.tree, part), err
}

// reach returns all that the statement may read.
func (p *planner) reach() *schema.Reach {
	if p.reached == nil {
		p.reached = p.Reach(p.tree, p.Home(p.tree))
	}
	return p.reached
}

// require asks about operands without whose facts the statement could give a wrong answer.
// If SQLite refuses the statement itself, that is no error here: it will say so when it is sent.
func (p *planner) require(operands []*node, decisions decision.Set) error {
	err := p.resolver.Ask(operands, decisions)
	if !isRefusal(err) {
		return err
	}
	if !p.tree.Lasts() && isRefusal(p.resolver.Compiles(decisions)) {
		return nil
	}
	if p.tree.Lasts() {
		return fmt.Errorf("its collations can be derived only once all that it uses exists: %w", err)
	}
	return fmt.Errorf("learn the collations of its columns: %w", err)
}

func isRefusal(err error) bool {
	_, refused := errors.AsType[resolve.Refusal](err)
	return refused
}

// unread returns the databases that have given the statement its meaning, less those that it reads.
func (p *planner) unread() []Dependency {
	if p.tree.Sensitive && (p.Mode == schema.Auto || looksUpNames(p.tree)) {
		p.names.dependOn("main")
	}
	var list []Dependency
	for _, database := range p.names.databases {
		list = append(list, Dependency{database, true})
	}
	definesElsewhere := p.tree.Lasts() && p.tree.Verb != "drop" && p.DatabaseOf(p.tree) != "main"
	if !slices.Contains(p.names.databases, "main") && (p.tree.Verb == "" || definesElsewhere) {
		list = append(list, Dependency{Database: "main"}) // for its settings
	}
	if p.tree.Verb != "" {
		return list
	}
	return slices.DeleteFunc(list, func(d Dependency) bool {
		return slices.ContainsFunc(p.reach().Tables, func(t *schema.Table) bool {
			return t.Database == d.Database && !t.IsView()
		})
	})
}

// looksUpNames reports whether a statement looks collations up as it runs.
func looksUpNames(tree *sqltext.Statement) bool {
	return tree.Root.Has(func(n *node) bool {
		return n.Calls("collation_name") || n.Calls("collation_version") || n.Calls("sort_key") || listsCollations(n)
	})
}
