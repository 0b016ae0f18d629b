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
		if core.Merges {
			d.joins(core)
		}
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
	compared, mentioned := usesOfResults(q)
	for _, column := range columnsOf(q) {
		isCompared := isView || q.Merges || slices.ContainsFunc(column, func(n *node) bool { return compared[n] })
		if !isCompared && !isTable && !slices.ContainsFunc(column, func(n *node) bool { return mentioned[n] }) {
			continue
		}
		if len(column) > 1 || !d.isPlainColumn(column[0].Bare()) {
			sites = append(sites, func() { d.column(column, isCompared) })
		}
	}
	// Nothing says which columns a star has, so it may have one with a conflict.
	for _, core := range q.All(sqltext.Core) {
		hasStar := slices.ContainsFunc(core.All(sqltext.Result), func(r *node) bool { return isStar(r.First) })
		if hasStar && d.conflict.strength == conflict && (isView || q.Merges || core.Distinct) {
			d.collation(d.conflict, core)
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

// usesOfResults returns the expressions of those results that their own query
// may sort, group or make distinct, and of those whose alias is a name anywhere in it.
func usesOfResults(q *node) (compared, mentioned map[*node]bool) {
	compared, mentioned = map[*node]bool{}, map[*node]bool{}
	cores := q.All(sqltext.Core)
	for _, core := range cores {
		results := core.All(sqltext.Result)
		lists := core.All(sqltext.Group)
		if len(results) > 0 && !core.Writes { // the last ORDER BY is that of a whole compound
			lists = append(lists, cores[len(cores)-1].All(sqltext.Order)...)
		}
		for _, terms := range lists {
			for term := range terms.Children() {
				for _, result := range resultsMeant(results, term) {
					compared[result.First] = true
				}
			}
		}
		names := map[string]bool{}
		if slices.ContainsFunc(results, func(r *node) bool { return r.Aliased }) {
			core.Walk(func(n *node) {
				if n.Kind == sqltext.Column && n.Table == "" {
					names[sqltext.Fold(n.Token.Name())] = true
				}
			})
		}
		for _, result := range results {
			compared[result.First] = compared[result.First] || core.Distinct
			mentioned[result.First] = result.Aliased && names[sqltext.Fold(result.Alias)]
		}
	}
	return compared, mentioned
}

// resultsMeant returns the results that a term of ORDER BY or GROUP BY may stand for, as a whole.
func resultsMeant(results []*node, term *node) []*node {
	star := slices.IndexFunc(results, func(r *node) bool { return isStar(r.First) })
	position, isPosition := positionOf(term)
	switch core := term.Parent.Parent; {
	case len(results) == 0 || term.Bare().Kind == sqltext.Collate:
		return nil
	case isPosition && (star < 0 || position <= star):
		return results[max(0, min(position, len(results))-1):][:1]
	case isPosition: // a star stands for one column or more
		return results[star:min(position, len(results))]
	case term.Parent.Kind == sqltext.Group: // there a table's column wins over an alias
		return nil
	case isAlias(results[0].Parent, term):
		return []*node{aliased(results[0].Parent, term.Bare())}
	case isCompound(core.Parent):
		return slices.DeleteFunc(slices.Clone(results), func(r *node) bool { return !isSame(term, r.First) })
	}
	return nil
}

// positionOf returns the number of the result that a term names by it.
func positionOf(term *node) (position int, ok bool) {
	for term = term.Bare(); term.Kind == sqltext.Unary && term.Token.Is("+") && term.First != nil; {
		term = term.First.Bare()
	}
	position, err := strconv.Atoi(term.Token.Text)
	return position, term.Kind == sqltext.Literal && err == nil
}

// isAlias reports whether a term is just the alias of one of a core's results.
func isAlias(core, term *node) bool {
	term = term.Bare()
	return term.Kind == sqltext.Column && term.Table == "" && aliased(core, term) != nil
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
			if _, isPosition := positionOf(term); isPosition || isAlias(core, term) {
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
	if a.Distinct != b.Distinct || a.Opaque != b.Opaque || !strings.EqualFold(a.Alias, b.Alias) ||
		a.Kind == sqltext.Query {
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
