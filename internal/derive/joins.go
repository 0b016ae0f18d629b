package derive

import (
	"fmt"
	"slices"
	"strings"

	"github.com/collsqlite/collsqlite/internal/schema"
	"github.com/collsqlite/collsqlite/internal/sqltext"
)

// USING and NATURAL JOIN compare in the left column's collation, and have no place for a COLLATE. Nor do they have
// one for a question to SQLite, so this file knows only ordinary tables, whose definitions say all.

// joins checks each USING or NATURAL JOIN of a core. Where the right column should win, USING becomes an ON.
func (d *Deriver) joins(core *node) {
	var sources []*node
	for part := range core.Children() {
		switch {
		case part.Kind == sqltext.Source:
			sources = append(sources, part)
		case part.Kind == sqltext.List && part.Token.Is("using"):
			var columns []string
			for column := range part.Children() {
				columns = append(columns, column.Token.Name())
			}
			d.join(core, part, sources, columns)
		}
	}
	if core.Natural && len(sources) == 2 && d.Reach.TableOf(sources[1]) != nil {
		var columns []string
		for _, column := range d.Reach.TableOf(sources[1]).Columns {
			columns = append(columns, column.Name)
		}
		d.join(core, nil, sources, columns)
	}
}

// join is for the last of some sources, which is joined on columns of the same names. Using is nil for NATURAL JOIN.
func (d *Deriver) join(core, using *node, sources []*node, columns []string) {
	isOrdinary := func(source *node) bool { t := d.Reach.TableOf(source); return t != nil && t.Columns != nil }
	if core.Nested || len(sources) < 2 || slices.ContainsFunc(sources, func(n *node) bool { return !isOrdinary(n) }) {
		return
	}
	right := sources[len(sources)-1]
	var conditions []string
	differs := false
	for _, name := range columns {
		i := slices.IndexFunc(sources, func(source *node) bool { return d.Reach.TableOf(source).Column(name) != nil })
		if i < 0 || sources[i] == right || d.Reach.TableOf(right).Column(name) == nil {
			continue
		}
		left, other := d.Reach.TableOf(sources[i]).Column(name), d.Reach.TableOf(right).Column(name)
		collation := d.collation(d.merge(d.ofDefinition(left), d.ofDefinition(other)), right)
		differs = differs || !d.Snapshot.SameOrder(collation, left.Collation)
		conditions = append(conditions, fmt.Sprintf("%s.%s COLLATE %s = %s.%[2]s", sqltext.Quote(sources[i].Name()),
			sqltext.Quote(name), sqltext.QuoteIfNeeded(collation), sqltext.Quote(right.Name())))
	}
	switch {
	case !differs:
	case using == nil || d.Statement.Lasts() || len(conditions) < len(columns) || needsMergedColumns(core, using):
		d.fail(fmt.Errorf("%w: the join to %s would compare in the left column's, though the right one's wins; "+
			"write it with ON, or swap its tables", ErrMismatch, right.Name()))
	default:
		d.Decisions.For(using).Replacement = "ON " + strings.Join(conditions, " AND ")
	}
}

func (d *Deriver) ofDefinition(column *schema.Column) state {
	if !isBinary(column.Collation) || column.Named && !isBinary(d.Default) {
		return d.named(column.Collation)
	}
	return state{strength: unnamed}
}

// needsMergedColumns reports whether a query may rely on USING to make one column of two.
func needsMergedColumns(core, using *node) bool {
	return core.Has(func(n *node) bool {
		isJoined := func(column *node) bool { return strings.EqualFold(column.Token.Name(), n.Token.Name()) }
		return n.Table == "" && n.Parent != using && (isStar(n) || n.Kind == sqltext.Column && using.Has(isJoined))
	})
}
