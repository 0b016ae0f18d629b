// Package derive gives expressions their collations under the standard rules, which are PostgreSQL's.
//
// Under SQLite's own rules only a bare column carries its collation, and a COLLATE anywhere inside an
// expression carries to the top. Under the standard rules a text has the collation of the texts that it
// is made of. The package finds every place that compares or sorts, works out the collation that it
// should have, and decides on a COLLATE wherever SQLite would choose another. Where SQLite would
// choose the same, the statement stays as it is.
//
// The collation of a column comes from package resolve. That of a subquery's column is written into
// the subquery first, so that SQLite itself carries it to the queries outside. So the work goes in
// stages, from the inside out, with at most one question to SQLite for each.
package derive

import (
	"errors"
	"strings"

	"github.com/collsqlite/collsqlite/internal/decision"
	"github.com/collsqlite/collsqlite/internal/marks"
	"github.com/collsqlite/collsqlite/internal/resolve"
	"github.com/collsqlite/collsqlite/internal/schema"
	"github.com/collsqlite/collsqlite/internal/sqltext"
)

// ErrMismatch is returned where two collations meet and neither wins.
var ErrMismatch = errors.New("different collations meet")

type node = sqltext.Node

// A Deriver works on one statement.
type Deriver struct {
	*resolve.Resolver
	Reach     *schema.Reach
	Decisions decision.Set
	// Default is the stored name of the database's collation.
	Default string
	// StoredName returns the name that SQLite will see for a COLLATE.
	StoredName func(collate *node) string
	// Require is the Resolver's Ask, with what is to happen if SQLite refuses.
	Require func(operands []*node) error
	// Skip is true of a part of the statement that is to stay as it is.
	Skip func(part *node) bool

	err     error
	asking  bool    // a stage only collects what it wants to know, and decides nothing
	wanted  []*node // what it has collected
	applies bool    // the rules have had something to say, even if SQLite's agree for now
	visited map[*node]bool

	// conflict is that of a subquery's column, and conflicted has the expressions that carry it.
	conflict   state
	conflicted []*node
}

// A site is a place that needs a collation. It is run twice: to collect its questions, and to decide.
type site func()

// A stage is the sites that one question to SQLite can serve. Each comes after those inside it.
type stage []site

// Derive decides the collations in one part of the statement: a query, a trigger, the keys and the
// condition of an index, or the expression of a CHECK or a generated column.
func (d *Deriver) Derive(part *node) error {
	d.applies, d.visited = false, map[*node]bool{}
	d.checkExplicit(part)
	var last stage
	d.walk(part, &last)
	d.run(last)
	for _, n := range d.conflicted {
		d.Decisions.For(n).Collation = ""
	}
	return d.err
}

// Applied reports whether the rules apply to anything in the last part, and
// so whether a change to a column's collation could change the outcome.
func (d *Deriver) Applied() bool { return d.applies }

func (d *Deriver) fail(err error) {
	if d.err == nil && !d.asking {
		d.err = err
	}
}

func (d *Deriver) run(sites stage) {
	if d.err != nil {
		return
	}
	d.asking, d.wanted = true, nil
	for _, s := range sites {
		s()
	}
	d.asking = false
	if len(d.wanted) > 0 {
		d.fail(d.Require(d.wanted))
	}
	for _, s := range sites {
		s()
	}
}

// walk adds the sites in n to a stage. It runs the stages of any subqueries that give columns to others.
func (d *Deriver) walk(n *node, into *stage) {
	switch {
	case d.Skip(n):
		return
	case n.Kind == sqltext.Query:
		d.query(n, into)
		return
	case n.Kind == sqltext.Source && n.First == nil && n.CTE() != nil:
		d.walk(n.CTE(), into)
	}
	for c := range n.Children() {
		d.walk(c, into)
	}
	if s := d.siteAt(n); s != nil {
		*into = append(*into, s)
	}
}

// Undo returns an object of a schema without what has been derived for it, so that it can be derived again.
// Parentheses and aliases stay, as they do no harm.
func Undo(sql string) string {
	var edits sqltext.Edits
	s := sqltext.Scanner{SQL: sql}
	for end := 0; s.Peek().Kind != sqltext.End; end = s.Pos {
		t := s.Next()
		gap := sql[end:t.Start]
		if strings.Contains(gap, marks.Derived) && t.IsAny("collate", ",") { // a name or a language follows
			start := end + len(strings.TrimRight(gap[:strings.Index(gap, marks.Derived)], " "))
			edits = append(edits, sqltext.Edit{Start: start, End: s.Next().End})
		}
	}
	return edits.Applied(sql)
}
