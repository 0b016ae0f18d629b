// Package resolve asks SQLite what the names in a statement mean.
//
// Which column a name refers to depends on scopes, aliases, joins and views, by rules that only SQLite
// knows in full. So the package does not look names up. It puts
//
//	typeof(name < 'mark')
//
// in a name's place, and has the backend compile that statement without running it. The comparison
// that reads the mark then has the name's collation and affinity.
package resolve

import (
	"cmp"
	"strconv"

	"github.com/collsqlite/collsqlite/internal/decision"
	"github.com/collsqlite/collsqlite/internal/schema"
	"github.com/collsqlite/collsqlite/internal/sqltext"
)

type node = sqltext.Node

// A Resolver asks about the operands of one statement, and remembers the answers.
type Resolver struct {
	Statement *sqltext.Statement
	Snapshot  *schema.Snapshot
	Compile   Compiler
	// Render returns a part of the statement as SQL for SQLite.
	Render func(part *node, decisions decision.Set) (string, error)

	facts map[*node]Fact
}

// Fact returns what Ask has learnt of an operand. Nothing is known of one that SQLite would never evaluate.
func (r *Resolver) Fact(operand *node) Fact { return r.facts[operand] }

// Ask learns the facts of some operands, in the statement as the decisions so far make it.
// If SQLite does not compile the question, the error is a [Refusal].
func (r *Resolver) Ask(operands []*node, decisions decision.Set) (err error) {
	if r.facts == nil {
		r.facts = map[*node]Fact{}
	}
	byPart := map[*node][]*node{}
	for _, operand := range operands {
		if _, asked := r.facts[operand]; !asked {
			r.facts[operand] = Fact{}
			byPart[r.partOf(operand)] = append(byPart[r.partOf(operand)], operand)
		}
	}
	for part := range r.Statement.Root.Children() {
		if byPart[part] != nil {
			err = cmp.Or(err, r.askIn(part, byPart[part], decisions))
		}
	}
	return err
}

// Tell records the fact of an operand that needs no question, as in a table's own definition.
func (r *Resolver) Tell(operand *node, column *schema.Column) {
	if r.facts == nil {
		r.facts = map[*node]Fact{}
	}
	if _, known := r.facts[operand]; !known {
		r.facts[operand] = factOf(column)
	}
}

// partOf returns what SQLite can compile by itself: the query, one step of a trigger, or its condition.
func (r *Resolver) partOf(n *node) *node {
	for n.Parent != r.Statement.Root {
		n = n.Parent
	}
	return n
}

func (r *Resolver) askIn(part *node, operands []*node, decisions decision.Set) error {
	decisions = decisions.Clone()
	for i, operand := range operands {
		before, after := question(i)
		if !operand.BindsTightly() {
			before, after = before+r.Statement.Opening(operand), ")"+after
		}
		decisions.Wrap(operand, before, after)
		decisions[operand].Collation = "" // the question is about the operand itself
	}
	program, err := r.compile(part, decisions)
	if err != nil {
		return err
	}
	for i, fact := range answers(program, len(operands)) {
		r.facts[operands[i]] = fact
	}
	return nil
}

// Compiles returns the error of the first part that SQLite refuses even without a question in it.
func (r *Resolver) Compiles(decisions decision.Set) error {
	for part := range r.Statement.Root.Children() {
		if part.Kind != sqltext.Query {
			continue
		}
		if _, err := r.compile(part, decisions.Clone()); err != nil {
			return err
		}
	}
	return nil
}

// compile changes the decisions, so that the part stands on its own.
func (r *Resolver) compile(part *node, decisions decision.Set) ([]Instruction, error) {
	home := r.Snapshot.Home(r.Statement)
	part.Walk(func(n *node) {
		switch {
		case n.Kind == sqltext.Hint: // a partial index would no longer fit
			decisions.For(n).Replacement = " "
		case home != "" && n.NamesTable() && n.Schema == "" && r.Snapshot.Table(home, n.Token.Name()) != nil:
			decisions.Wrap(n, sqltext.Quote(home)+".", "")
		}
	})
	if r.Statement.On != nil {
		if err := r.standInForRows(part, home, decisions); err != nil {
			return nil, err
		}
	}
	sql, err := r.Render(part, decisions)
	if err != nil {
		return nil, err
	}
	if part.Kind != sqltext.Query {
		sql = "SELECT " + sql
	}
	return r.Compile(sql)
}

// standInForRows replaces what is valid only inside a trigger: RAISE, and the columns of NEW and OLD.
// Each of those gets a value with the collation and the affinity that SQLite has for the table's column.
func (r *Resolver) standInForRows(part *node, home string, decisions decision.Set) error {
	var columns []*node
	query := "SELECT 0"
	part.Walk(func(n *node) {
		if n.Calls("raise") {
			decisions.For(n).Replacement = "NULL"
		}
		if isRowColumn(n) {
			before, after := question(len(columns))
			query += ", " + before + sqltext.Quote(n.Token.Name()) + after
			columns = append(columns, n)
		}
	})
	if columns == nil {
		return nil
	}
	table := sqltext.Quote(r.Statement.On.Token.Name())
	if database := cmp.Or(r.Statement.On.Schema, home); database != "" {
		table = sqltext.Quote(database) + "." + table
	}
	program, err := r.Compile(query + " FROM " + table)
	for i, fact := range answers(program, len(columns)) {
		standIn := "CAST(NULL AS TEXT)"
		if fact.Affinity.IsNumeric() {
			standIn = "CAST(NULL AS NUMERIC)"
		}
		collation := sqltext.Quote(cmp.Or(fact.Collation, "BINARY"))
		decisions.For(columns[i]).Replacement = "(" + standIn + " COLLATE " + collation + ")"
	}
	return err
}

// isRowColumn reports whether n is a column of NEW or OLD, and no table around it has that name.
func isRowColumn(n *node) bool {
	row := sqltext.Fold(n.Table)
	if n.Kind != sqltext.Column || n.Schema != "" || row != "new" && row != "old" {
		return false
	}
	for core := n.Inside(sqltext.Core); core != nil; core = core.Inside(sqltext.Core) {
		for _, source := range core.All(sqltext.Source) {
			if sqltext.EqualFold(source.Name(), row) {
				return false
			}
		}
	}
	return true
}

// markPrefix starts each mark. No statement has a reason to compare a value with such a string.
const markPrefix = "\x01collsqlite "

// question returns what to write around operand number i.
func question(i int) (before, after string) {
	return "typeof(", " < '" + markPrefix + strconv.Itoa(i) + "')"
}
