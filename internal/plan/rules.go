package plan

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/collsqlite/collsqlite/internal/derive"
	"github.com/collsqlite/collsqlite/internal/marks"
	"github.com/collsqlite/collsqlite/internal/schema"
	"github.com/collsqlite/collsqlite/internal/sqltext"
)

// deriveCollations applies the standard rules if they are in force, and answers collation_for under either.
func (p *planner) deriveCollations() error {
	calls, err := p.findCollationFor()
	switch {
	case err != nil:
		return err
	case !p.Standard && !p.restating:
		return p.answerBySQLite(calls)
	case p.tree.Verb != "" && p.tree.Verb != "create" && p.tree.Verb != "alter":
		return nil
	}
	byDefault, err := p.Resolve(schema.DefaultRef)
	if err != nil {
		return err
	}
	deriver := &derive.Deriver{
		Resolver: &p.resolver, Reach: p.reach(), Decisions: p.decisions,
		Default: byDefault.Order.StoredName, StoredName: p.storedName,
		Require: func(operands []*node) error { return p.require(operands, p.decisions) },
		Skip:    func(n *node) bool { return n.Kind == sqltext.Target },
	}
	if p.tree.Object == "table" && !p.tree.FromQuery {
		return p.deriveInTable(deriver)
	}
	if p.tree.Object == "index" {
		p.tellColumns(p.tree.Root, p.Table(p.DatabaseOf(p.tree), p.tree.Table))
	}
	if !p.tree.Lasts() {
		return p.deriveInQueries(deriver, p.tree.Root)
	}
	if p.hasStandardMark(p.tree.Name) != p.restating {
		return nil
	}
	if err := p.deriveInQueries(deriver, p.tree.Root); err != nil || !deriver.Applied() {
		return err
	}
	p.decisions.For(p.tree.Root).Mark = " " + marks.Standard
	return nil
}

// hasStandardMark reports whether the mark of the standard rules is among the comments after a token.
// What has it was derived when it was first written. It stays so in a dump, and changes only with a column.
func (p *planner) hasStandardMark(t sqltext.Token) bool {
	next := sqltext.Scanner{SQL: p.tree.SQL, Pos: t.End}.Peek()
	return strings.Contains(p.tree.SQL[t.End:next.Start], marks.Standard)
}

// deriveInQueries starts with the targets of upserts, without which SQLite would compile no question.
func (p *planner) deriveInQueries(deriver *derive.Deriver, root *node) (err error) {
	root.Walk(func(n *node) {
		switch {
		case n.Kind == sqltext.Column && sqltext.EqualFold(n.Table, "excluded"):
			for core := n.Inside(sqltext.Core); core != nil; core = core.Inside(sqltext.Core) {
				if core.Writes {
					p.tellColumns(n, p.reach().TableOf(core.First))
				}
			}
		case n.Kind == sqltext.Target && !p.meansOlderIndex(n):
			p.tellColumns(n, p.reach().TableOf(n.Parent.First))
			inTarget := *deriver
			inTarget.Skip = func(*node) bool { return false }
			err = cmp.Or(err, inTarget.Derive(n))
		}
	})
	return cmp.Or(err, deriver.Derive(root))
}

// meansOlderIndex reports whether an upsert's target is written as a unique index that has no derived collations.
func (p *planner) meansOlderIndex(target *node) bool {
	t := p.reach().TableOf(target.Parent.First)
	return t == nil || slices.ContainsFunc(t.Indexes, func(index schema.Index) bool {
		_, _, matches := compareTarget(p.tree, target, t, index)
		return index.Unique && matches && !strings.Contains(index.Create.SQL, marks.Standard)
	})
}

// tellColumns gives the facts of a table's columns to the names in a part that can refer to no other table.
func (p *planner) tellColumns(part *node, t *schema.Table) {
	part.Walk(func(n *node) {
		if n.Kind != sqltext.Column {
			return
		}
		var column *schema.Column
		if t != nil {
			column = t.Column(n.Token.Name())
		}
		p.resolver.Tell(n, column)
	})
}

// deriveInTable is for CREATE TABLE and ADD COLUMN. Each CHECK and generated column has its own mark.
func (p *planner) deriveInTable(deriver *derive.Deriver) error {
	if err := p.giveCaseBlindText(); err != nil {
		return err
	}
	t, err := p.definedTable()
	if err != nil {
		return err
	}
	deriver.Reach = schema.ReachOf(p.tree, t)
	p.tree.Root.Walk(func(n *node) {
		if n.Kind != sqltext.Check && n.Kind != sqltext.Generated || p.hasStandardMark(n.First.Token) != p.restating {
			return
		}
		p.tellColumns(n, t)
		err = cmp.Or(err, deriver.Derive(n))
		if deriver.Applied() {
			p.decisions.For(n.First).Mark = marks.Standard
		}
	})
	return err
}

// definedTable returns the table as it will be, with the stored names of its columns' collations.
func (p *planner) definedTable() (*schema.Table, error) {
	edits, err := p.rewriter.Edit(p.tree, p.tree.Root, p.decisions)
	rewritten, _ := sqltext.Parse(edits.Applied(p.tree.SQL))
	t := schema.NewTable("", rewritten, nil)
	if old := p.Table(p.DatabaseOf(p.tree), p.tree.Table); old != nil && p.tree.Verb == "alter" {
		t.Columns = append(t.Columns, old.Columns...)
	}
	return t, err
}

// giveCaseBlindText makes each new CITEXT column text in "und" NOCASE.
func (p *planner) giveCaseBlindText() error {
	for _, column := range p.tree.Root.All(sqltext.Definition) {
		if p.restating || !sqltext.EqualFold(column.Alias, "citext") {
			continue
		}
		if p.tree.Strict || p.addsToStrictTable() { // which takes only SQLite's own types
			p.decisions.For(column).Type = "TEXT"
		}
		if column.Find(sqltext.Collate) == nil {
			caseBlind, err := p.Resolve(sqltext.Ref{Name: "ICU.und", Modifiers: sqltext.NoCase})
			if err != nil {
				return err
			}
			p.decisions.For(column).Collation = caseBlind.Order.StoredName
		}
	}
	return nil
}

func (p *planner) addsToStrictTable() bool {
	t := p.Table(p.DatabaseOf(p.tree), p.tree.Table)
	return p.tree.Verb == "alter" && t != nil && t.Create.Strict
}

// findCollationFor returns the calls of collation_for. Until each has its answer, it
// stands as a call that SQLite has, so that its argument is compiled in any question.
func (p *planner) findCollationFor() (calls []*node, err error) {
	if !p.tree.Sensitive || p.DefinesFunction("collation_for", 1) {
		return nil, nil
	}
	p.tree.Root.Walk(func(n *node) {
		switch {
		case !n.Calls("collation_for"):
		case n.Count() != 1:
			err = fmt.Errorf("collation_for takes one argument: %.80s", p.tree.Text(n))
		case p.tree.Lasts():
			err = errors.New("collation_for cannot be in a schema, as its answer is that of one moment")
		default:
			calls = append(calls, n)
			p.decisions.For(n).Function = "typeof"
		}
	})
	return calls, err
}

// answerBySQLite answers collation_for under SQLite's own rules, by asking about each argument as a whole.
func (p *planner) answerBySQLite(calls []*node) error {
	if calls == nil {
		return nil
	}
	var arguments []*node
	for _, call := range calls {
		arguments = append(arguments, call.First)
	}
	if err := p.require(arguments, p.decisions); err != nil {
		return err
	}
	for _, call := range calls {
		derive.Answer(p.decisions, call, cmp.Or(p.resolver.Fact(call.First).Collation, "BINARY"))
	}
	return nil
}
