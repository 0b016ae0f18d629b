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
	deriver := &derive.Deriver{
		Resolver: &p.resolver, Reach: p.reach(), Decisions: p.decisions, StoredName: p.storedName,
		Skip: func(n *node) bool { return n.Kind == sqltext.Target },
	}
	deriver.Require = func(operands []*node) error {
		if calls == nil &&
			p.hasOnlyBinary(deriver.Default) { // which needs no question, so a view may come before what it uses
			for _, operand := range operands {
				p.resolver.Tell(operand, &schema.Column{Collation: "BINARY"})
			}
		}
		return p.require(operands, p.decisions)
	}
	switch {
	case p.tree.Object == "table" && !p.tree.FromQuery:
		return p.deriveInTable(deriver)
	case p.tree.Conditional && p.exists():
		return nil
	case p.tree.Object == "index":
		p.tellColumns(p.tree.Root, p.Table(p.DatabaseOf(p.tree), p.tree.Table))
	}
	mark, err := p.deriveMarked(deriver, p.tree.Root, p.tree.Name.End)
	if p.tree.Lasts() && mark != "" {
		p.decisions.For(p.tree.Root).Mark = mark
	}
	return cmp.Or(err, p.checkOlderUpserts())
}

// exists reports whether the database has the object that the statement creates.
func (p *planner) exists() bool {
	d, _ := p.Database(p.DatabaseOf(p.tree))
	return d.File != nil && d.Has(p.tree.Object, p.tree.Name.Name())
}

// hasOnlyBinary reports whether no collation but BINARY can be anywhere in the statement.
func (p *planner) hasOnlyBinary(byDefault string) bool {
	if p.onlyBinary != nil {
		return *p.onlyBinary
	}
	hasOther := func(t *schema.Table) bool {
		return t.IsVirtual() ||
			slices.ContainsFunc(t.Columns, func(c schema.Column) bool { return c.Collation != "BINARY" })
	}
	mayBringOther := func(s *sqltext.Statement, n *node) bool {
		isUnknown := s == p.tree && n.NamesTable() && p.reach().TableOf(n) == nil
		return isUnknown || n.Kind == sqltext.Collate || n.Kind == sqltext.Cast && derive.IsCaseBlindText(n.Alias)
	}
	p.onlyBinary = new(
		byDefault == "BINARY" && !slices.ContainsFunc(p.reach().Tables, hasOther) && !p.reach().Has(mayBringOther),
	)
	return *p.onlyBinary
}

// deriveMarked derives a part of the statement, and returns the comments to add where its marks stand.
//
// What has the mark of the standard rules was derived when it was first written. It stays so in a dump, and is
// derived again only for ALTER COLUMN. The database's collation is then the one that it had, which a second mark keeps.
func (p *planner) deriveMarked(deriver *derive.Deriver, part *node, marksAt int) (added string, err error) {
	var comments string
	if p.tree.Lasts() {
		comments = p.tree.SQL[marksAt:sqltext.Scanner{SQL: p.tree.SQL, Pos: marksAt}.Peek().Start]
	}
	if strings.Contains(comments, marks.Standard) != p.restating {
		return "", nil
	}
	ref := schema.DefaultRef
	if p.restating {
		ref = sqltext.Ref{Name: marks.DefaultIn(comments), Table: p.tree.Name.Name()}
	}
	byDefault, err := p.Resolve(ref)
	if err != nil {
		return "", err
	}
	deriver.Default = byDefault.Order.StoredName
	applied, err := p.deriveInQueries(deriver, part)
	if !applied || p.restating {
		return "", err
	}
	return " " + marks.Standard + marks.Default(deriver.Default), err
}

// deriveInQueries starts with the targets of upserts, without which SQLite would compile no question.
// It reports whether the rules apply to anything.
func (p *planner) deriveInQueries(deriver *derive.Deriver, root *node) (applied bool, err error) {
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
			applied = applied || inTarget.Applied()
		}
	})
	err = cmp.Or(err, deriver.Derive(root))
	return applied || deriver.Applied(), err
}

// checkOlderUpserts refuses a unique index that gains a collation which the upsert in a trigger does not have.
// That upsert would no longer find its index, and every write that fires the trigger would fail.
func (p *planner) checkOlderUpserts() error {
	t := p.Table(p.DatabaseOf(p.tree), p.tree.Table)
	if p.tree.Object != "index" || !p.tree.Unique || p.restating || t == nil || !p.decisions.HasDerived() {
		return nil
	}
	index := schema.Index{Keys: t.Keys(p.tree, p.tree.Root.First), Create: p.tree, Where: p.tree.Where()}
	for _, trigger := range p.triggersWithUpserts(t) {
		if trigger.Root.Has(func(n *node) bool {
			if n.Kind != sqltext.Target || !strings.EqualFold(n.Parent.First.Token.Name(), t.Name) {
				return false
			}
			_, _, matches := compareTarget(trigger, n, t, index)
			return matches && !strings.Contains(trigger.Text(n), marks.Derived)
		}) {
			return fmt.Errorf("the ON CONFLICT in trigger %s was written for this index under SQLite's rules; "+
				"drop the trigger, and create it again after the index", trigger.Name.Name())
		}
	}
	return nil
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
	p.giveCaseBlindText()
	t, err := p.definedTable()
	if err != nil {
		return err
	}
	deriver.Reach = schema.ReachOf(p.tree, t)
	p.tree.Root.Walk(func(n *node) {
		if n.Kind != sqltext.Check && n.Kind != sqltext.Generated || err != nil {
			return
		}
		p.tellColumns(n, t)
		// The mark follows the parentheses, as SQLite quotes all that is inside them when a CHECK fails.
		var mark string
		if mark, err = p.deriveMarked(deriver, n, n.End); mark != "" {
			p.decisions.Wrap(n, "", mark)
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
func (p *planner) giveCaseBlindText() {
	for _, column := range p.tree.Root.All(sqltext.Definition) {
		if p.restating || !derive.IsCaseBlindText(column.Alias) {
			continue
		}
		if p.tree.Strict || p.addsToStrictTable() { // which takes only SQLite's own types
			p.decisions.For(column).Type = "TEXT"
		}
		if column.Find(sqltext.Collate) == nil {
			p.decisions.For(column).Collation = derive.CaseBlind
		}
	}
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
