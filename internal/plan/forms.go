package plan

import (
	"database/sql/driver"
	"slices"
	"strconv"

	"github.com/collsqlite/collsqlite/internal/cache"
	"github.com/collsqlite/collsqlite/internal/prefix"
	"github.com/collsqlite/collsqlite/internal/sqltext"
)

// An option is an edit that is made or not, according to the pattern of a search in one run of the statement.
type option struct {
	edit            sqltext.Edit
	pattern, escape constant
	// search is set for a range, which is added if the pattern has a fixed start. Without
	// one, a scan is quicker than reading the whole index.
	search   string
	subquery bool // the range is a subquery
	// misleads is set for an edit that keeps SQLite from an index which would lose rows for some patterns.
	misleads func(pattern string) bool
}

// A Form has a bit for each option that is taken.
type Form uint64

const maxOptions = 64

// Ranges says which ranges a run of a statement may have.
type Ranges int

// The values of Ranges.
const (
	NoRanges     Ranges = iota
	SimpleRanges        // those without a subquery, which an authorizer would be asked about
	AllRanges
)

// Choose returns the form for one run's arguments.
func (p *Plan) Choose(args []driver.NamedValue, finder *prefix.Finder, allowed Ranges) (form Form) {
	for i := range p.options {
		if p.options[i].suits(args, finder, allowed) {
			form |= 1 << i
		}
	}
	return form
}

func (o *option) suits(args []driver.NamedValue, finder *prefix.Finder, allowed Ranges) bool {
	pattern, known := o.pattern.value(args)
	if o.misleads != nil {
		return !known || o.misleads(pattern)
	}
	escape, escapeKnown := o.escape.value(args)
	if !known || !escapeKnown || allowed == NoRanges || o.subquery && allowed != AllRanges {
		return false
	}
	bounds, err := finder.Bounds(
		prefix.Query{Search: o.search, Pattern: pattern, Escape: escape, Escaped: o.escape != nil},
	)
	return err == nil && bounds.Found
}

// Unchanged reports whether the statement is sent as it is written, in every run.
func (p *Plan) Unchanged() bool { return len(p.edits) == 0 && len(p.options) == 0 }

// SQL returns the statement in one of its forms.
func (p *Plan) SQL(form Form) string {
	if len(p.edits) == 0 && form == 0 {
		return p.Original
	}
	if sql, ok := p.forms[form]; ok {
		return sql
	}
	edits := slices.Clone(p.edits)
	for i, o := range p.options {
		if form&(1<<i) != 0 {
			edits = append(edits, o.edit)
		}
	}
	sql := edits.Applied(p.Original)
	p.forms = cache.Remember(p.forms, form, sql)
	return sql
}

// A constant is a text that is the same for every row: strings and parameters, joined.
type constant []piece

// A piece is a parameter, or else a string.
type piece struct {
	text   string // the string, or the parameter as it is written
	number int    // of a parameter
}

// foldingFunctions change a text too little to change whether it has a fixed start.
var foldingFunctions = []string{"lower", "upper", "casefold", "unaccent", "normalize", "search_fold", "trim"}

// isFolding reports whether n calls one of foldingFunctions, and not a function of the program's.
func (p *planner) isFolding(n *node) bool {
	return slices.ContainsFunc(foldingFunctions, n.Calls) && !p.DefinesFunction(sqltext.Fold(n.Token.Name()), n.Count())
}

// constantOf returns the pieces of an expression, or nil if it has anything else. With throughCalls it
// also takes a folding function for its argument, so the value is only near the real one.
func (p *planner) constantOf(n *node, throughCalls bool) constant {
	n = n.Uncollated()
	switch {
	case n.IsString():
		return constant{{text: n.Token.Name()}}
	case n.Kind == sqltext.Parameter && n.At > 0:
		return constant{{n.Token.Text, n.At}}
	case n.Kind == sqltext.Binary && n.Token.Is("||") && n.Child(1) != nil:
		left, right := p.constantOf(n.First, throughCalls), p.constantOf(n.Child(1), throughCalls)
		if left != nil && right != nil {
			return append(left, right...)
		}
	case throughCalls && n.Count() == 1 && p.isFolding(n):
		return p.constantOf(n.First, true)
	}
	return nil
}

// value joins the pieces, and reports whether all of them are strings or integers.
func (c constant) value(args []driver.NamedValue) (text string, known bool) {
	for _, p := range c {
		if p.number == 0 {
			text += p.text
			continue
		}
		switch value := p.argument(args).(type) {
		case string:
			text += value
		case int64:
			text += strconv.FormatInt(value, 10)
		default:
			return "", false
		}
	}
	return text, true
}

// argument finds the value of a parameter as modernc does: by its name, or by the number in ?1 or $1.
func (p piece) argument(args []driver.NamedValue) driver.Value {
	name, ordinal := p.text[1:], 0
	switch {
	case name == "":
		ordinal = p.number
	case p.text[0] == '?' || p.text[0] == '$':
		ordinal, _ = strconv.Atoi(name)
	}
	for _, arg := range args {
		if arg.Ordinal == ordinal || arg.Name != "" && arg.Name == name {
			return arg.Value
		}
	}
	return nil
}
