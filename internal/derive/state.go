package derive

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/collsqlite/collsqlite/collation"
	"github.com/collsqlite/collsqlite/internal/names"
	"github.com/collsqlite/collsqlite/internal/sqltext"
)

// A strength says how firmly an expression has its collation. Where two meet, the stronger wins.
type strength uint8

const (
	literal  strength = iota // a string or a parameter, which takes the database's collation
	notText                  // a number, a boolean, a date or a blob, which has none
	unnamed                  // a column that names none, and so has BINARY
	database                 // a column that has the database's
	implicit                 // any other column
	conflict                 // two such columns that differ
	explicit                 // a COLLATE
)

// A state is the collation of an expression.
type state struct {
	strength  strength
	collation string // a stored name, from database up
	other     string // the second one of a conflict
}

// merge returns the state of an expression that is made of two.
func (d *Deriver) merge(a, b state) state {
	switch {
	case a.strength < b.strength:
		return b
	case a.strength > b.strength, a.strength != implicit && a.strength != explicit:
		return a
	case d.Snapshot.SameOrder(a.collation, b.collation):
		return a
	}
	met := state{conflict, a.collation, b.collation}
	if a.strength == explicit {
		d.fail(fmt.Errorf("%w: %s and %s are both explicit; keep only COLLATE %[2]s or COLLATE %[3]s",
			ErrMismatch, written(met.collation), written(met.other)))
		return a
	}
	return met
}

func written(stored string) string { return names.ParseStored(stored).Written() }

// collation returns the stored name to compare with. A conflict is an error, which quotes the place.
func (d *Deriver) collation(s state, place *node) string {
	switch s.strength {
	case literal:
		return d.Default
	case notText, unnamed:
		return "BINARY"
	case conflict:
		d.fail(fmt.Errorf("%w: columns in %s and %s, at %.80s; choose one with COLLATE %[2]s or COLLATE %[3]s",
			ErrMismatch, written(s.collation), written(s.other), d.Statement.Text(place)))
	}
	return s.collation
}

// ofAll returns the merged state of some expressions.
func (d *Deriver) ofAll(list ...*node) (s state) {
	for _, n := range list {
		s = d.merge(s, d.of(n))
	}
	return s
}

// of returns the state of an expression.
func (d *Deriver) of(n *node) state {
	if query := n.Subquery(); query != nil {
		return d.ofSubquery(query, 0)
	}
	n = n.Bare()
	operands := slices.Collect(n.Children())
	switch n.Kind {
	case sqltext.Collate:
		return state{strength: explicit, collation: d.StoredName(n)}
	case sqltext.Column:
		return d.ofColumn(n)
	case sqltext.Parameter, sqltext.Order:
		return state{}
	case sqltext.Literal:
		if n.IsString() || n.Token.Is("null") {
			return state{}
		}
	case sqltext.List: // a call and its window
		return d.ofAll(operands[:min(1, len(operands))]...)
	case sqltext.Case:
		return d.ofAll(slices.Collect(n.Child(1).Children())...)
	case sqltext.Call:
		return d.ofCall(n, operands)
	case sqltext.Cast:
		if IsCaseBlindText(n.Alias) && n.Explicit() == nil {
			return d.named(CaseBlind)
		}
		if sqltext.Affinity(n.Alias) == "TEXT" {
			return asText(d.ofAll(operands...))
		}
	case sqltext.Unary:
		if n.Token.Is("+") {
			return d.ofAll(operands...)
		}
	case sqltext.Binary:
		if n.Token.IsAny("||", "->>", "->") {
			return asText(d.ofAll(operands...))
		}
	}
	return state{strength: notText}
}

// CaseBlind is the stored name of "und" NOCASE, the collation of the type CITEXT.
var CaseBlind = "und_CI_v" + strconv.Itoa(collation.Version)

// IsCaseBlindText reports whether a declared type is CITEXT, with any quotes or length.
func IsCaseBlindText(declared string) bool {
	return sqltext.EqualFold(sqltext.Scanner{SQL: declared}.Peek().Name(), "citext")
}

// asText returns the state of a text that is made from a value.
func asText(s state) state {
	if s.strength == notText {
		return state{}
	}
	return s
}

// ofSubquery returns the state of one of a query's columns. Outside the query, a COLLATE is as weak as a column's.
func (d *Deriver) ofSubquery(query *node, i int) (s state) {
	for _, row := range query.Rows() {
		if i >= len(row) || slices.ContainsFunc(row[:i+1], isStar) {
			s = d.merge(s, state{strength: unnamed})
			continue
		}
		s = d.merge(s, d.of(row[i]))
	}
	if s.strength == explicit {
		return d.named(s.collation)
	}
	return s
}

func isStar(n *node) bool { return n.Kind == sqltext.Star }

// named returns the state of a column that names a collation.
func (d *Deriver) named(collation string) state {
	if strings.EqualFold(collation, d.Default) {
		return state{strength: database, collation: d.Default}
	}
	return state{strength: implicit, collation: collation}
}

func (d *Deriver) ofColumn(n *node) state {
	if n.Table == "" && n.Token.IsAny("true", "false") {
		return state{strength: notText}
	}
	d.wanted = append(d.wanted, n)
	fact := d.Fact(n)
	switch {
	case d.conflict.strength == conflict && fact.Collation == conflictCarrier:
		return d.conflict
	case fact.Collation != "" && !isBinary(fact.Collation):
		return d.named(fact.Collation)
	case fact.Affinity.IsNumeric():
		return state{strength: notText}
	case fact.Known && !isBinary(d.Default) && d.namesBinary(n):
		return d.named("BINARY")
	}
	return state{strength: unnamed}
}

func isBinary(collation string) bool { return sqltext.EqualFold(collation, "binary") }

// namesBinary reports whether a column that has BINARY says so in its definition. SQLite does not
// tell, so the answer is yes if every column in BINARY that the name could stand for says so.
func (d *Deriver) namesBinary(column *node) (found bool) {
	for _, suspect := range d.Reach.Suspects(column) {
		if isBinary(suspect.Column.Collation) && !suspect.Column.Named {
			return false
		}
		found = found || isBinary(suspect.Column.Collation)
	}
	return found
}

// checkExplicit refuses two different COLLATEs in one text, even if nothing compares it.
func (d *Deriver) checkExplicit(part *node) {
	count := 0
	part.Walk(func(n *node) {
		if n.Kind == sqltext.Collate {
			count++
		}
	})
	if count < 2 {
		return
	}
	part.Walk(func(n *node) {
		isJoin := n.Kind == sqltext.Binary && n.Token.Is("||")
		if n.Kind == sqltext.Call || n.Kind == sqltext.Case || isJoin && !n.Parent.Token.Is("||") {
			d.of(n)
		}
	})
}
