package derive

import (
	"slices"
	"strconv"
	"strings"

	"github.com/collsqlite/collsqlite/internal/sqltext"
)

// conflictCarrier is a collation that stands, in questions to SQLite only, for a conflict in a subquery's
// column. It has to be one that every backend has, and that no statement has a reason to use.
const conflictCarrier = "zu_ZA_AI_RTRIM_v1"

// query adds the sites of a query to a stage. If anything depends on the collations of
// its columns, they get a stage of their own, after those of the tables that it reads.
func (d *Deriver) query(q *node, into *stage) {
	if d.visited[q] {
		return
	}
	d.visited[q] = true
	var columns, clauses []*node
	for _, core := range q.All(sqltext.Core) {
		for part := range core.Children() {
			switch {
			case part.Kind == sqltext.Source:
				d.walk(part, into)
			case part.Kind == sqltext.Result, core.Opaque && part.Kind == sqltext.Paren:
				columns = append(columns, part)
			case part.Kind == sqltext.Order && isCompound(q):
				d.orderByPosition(q, part)
			default:
				clauses = append(clauses, part)
			}
		}
	}
	var own stage
	for _, column := range columns {
		d.walk(column, &own)
	}
	if used := d.usedColumns(q); len(used) > 0 {
		d.run(append(own, used...))
	} else {
		*into = append(*into, own...)
	}
	for _, part := range append(clauses, q.All(sqltext.CTE)...) {
		d.walk(part, into)
	}
}

func isCompound(q *node) bool {
	return len(slices.DeleteFunc(q.All(sqltext.Core), func(core *node) bool { return core.Writes })) > 1
}

// usedColumns returns a site for each column of a query whose collation something depends on.
func (d *Deriver) usedColumns(q *node) (sites []site) {
	isView := q.Parent == d.Statement.Root && d.Statement.Object == "view"
	isTable := q.Parent.Kind == sqltext.Source || q.Parent.Kind == sqltext.CTE
	for _, column := range columnsOf(q) {
		compared := isView || q.Merges || slices.ContainsFunc(column, isCompared)
		if !compared && !isTable && !slices.ContainsFunc(column, isMentioned) {
			continue
		}
		if len(column) > 1 || !d.isPlainColumn(column[0].Bare()) {
			sites = append(sites, func() { d.column(column, compared) })
		}
	}
	return sites
}

// columnsOf returns the expressions of each column of a query. Past a star
// nothing says which belong together, so each then stands alone.
func columnsOf(q *node) (columns [][]*node) {
	var alone [][]*node
	for _, row := range q.Rows() {
		star := slices.IndexFunc(row, isStar)
		for i, expression := range row {
			switch {
			case isStar(expression):
			case star >= 0 && i > star:
				alone = append(alone, []*node{expression})
			case i == len(columns):
				columns = append(columns, []*node{expression})
			default:
				columns[i] = append(columns[i], expression)
			}
		}
	}
	return append(columns, alone...)
}

// column gives each expression of one column the collation that they have together.
func (d *Deriver) column(expressions []*node, compared bool) {
	d.applies = true
	s := d.stateOf(expressions)
	if d.asking {
		return
	}
	collation := conflictCarrier
	if s.strength == conflict && !compared {
		d.conflict = s
		d.conflicted = append(d.conflicted, expressions...)
	} else {
		collation = d.collation(s, expressions[0])
	}
	for i, expression := range expressions {
		isLaterValue := i > 0 && expression.Parent.Kind != sqltext.Result && expression.IsConstant()
		if !isLaterValue && !d.sqliteChooses(collation, leftOnly, expressions[i:i+1]) {
			d.Decisions.For(expression).Collation = collation
		}
	}
}

// isCompared reports whether a result is sorted, grouped, or made distinct by its own query.
func isCompared(expression *node) bool {
	result := expression.Parent
	if result.Kind != sqltext.Result {
		return false
	}
	core := result.Parent
	lists := slices.Concat(core.All(sqltext.Order), core.All(sqltext.Group))
	if query := core.Parent; isCompound(query) {
		cores := query.All(sqltext.Core)
		lists = append(lists, cores[len(cores)-1].All(sqltext.Order)...)
	}
	return core.Distinct || slices.ContainsFunc(lists, func(terms *node) bool {
		return slices.ContainsFunc(slices.Collect(terms.Children()), func(term *node) bool {
			if terms.Kind == sqltext.Order && isCompound(core.Parent) && term.Bare().Kind != sqltext.Collate {
				return resultOf(core, term) == result || isSame(term, expression)
			}
			return resultOf(core, term) == result
		})
	})
}

// isMentioned reports whether the alias of a result is a name anywhere in its query.
func isMentioned(expression *node) bool {
	result := expression.Parent
	return result.Aliased && result.Parent.Has(func(n *node) bool {
		return n.Kind == sqltext.Column && n.Table == "" && strings.EqualFold(n.Token.Name(), result.Alias)
	})
}

// resultOf returns the Result that a term of ORDER BY or GROUP BY may stand for, by its alias or its position.
func resultOf(core, term *node) *node {
	term = term.Bare()
	if term.Kind == sqltext.Column && term.Table == "" {
		return aliased(core, term)
	}
	position, err := strconv.Atoi(term.Token.Text)
	results := core.All(sqltext.Result)
	if term.Kind != sqltext.Literal || err != nil || len(results) == 0 {
		return nil
	}
	if star := slices.IndexFunc(results, func(r *node) bool { return isStar(r.First) }); star >= 0 && star < position {
		return results[len(results)-1] // it can be any after the star, and is most often the last
	}
	return results[max(0, min(position, len(results))-1)]
}

// aliased returns the first Result of a core that has a name as its alias, or nil.
func aliased(core, name *node) *node {
	folded := sqltext.Fold(name.Token.Name())
	for result := range core.Children() {
		if result.Kind == sqltext.Result && result.Aliased && sqltext.EqualFold(result.Alias, folded) {
			return result
		}
	}
	return nil
}

// orderByPosition replaces each term of a compound's ORDER BY that repeats a result by its position.
// SQLite would no longer find the result by its expression, once that has changed.
func (d *Deriver) orderByPosition(q, order *node) {
	for term := range order.Children() {
		term = term.Uncollated()
		for _, core := range q.All(sqltext.Core) {
			if resultOf(core, term) != nil {
				break
			}
			results := core.All(sqltext.Result)
			i := slices.IndexFunc(results, func(r *node) bool { return isStar(r.First) || isSame(term, r.First) })
			if i >= 0 && !isStar(results[i].First) {
				d.Decisions.For(term).Replacement = strconv.Itoa(i + 1)
			}
			if i >= 0 {
				break
			}
		}
	}
}

// isSame reports whether two expressions are written alike, apart from a COLLATE around either.
func isSame(a, b *node) bool {
	a, b = a.Uncollated(), b.Uncollated()
	if a.Kind != b.Kind || a.Not != b.Not || a.Count() != b.Count() || a.Kind == sqltext.Parameter {
		return false
	}
	if a.Table != "" && b.Table != "" && !strings.EqualFold(a.Table, b.Table) {
		return false
	}
	if a.Kind == sqltext.Literal {
		return a.Token.Text == b.Token.Text
	}
	for x, y := a.First, b.First; x != nil; x, y = x.Next, y.Next {
		if !isSame(x, y) {
			return false
		}
	}
	return a.Kind == sqltext.List || sqltext.Fold(a.Token.Name()) == sqltext.Fold(b.Token.Name())
}
