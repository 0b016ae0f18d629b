package derive

import (
	"cmp"
	"slices"
	"strings"

	"github.com/collsqlite/collsqlite/internal/decision"
	"github.com/collsqlite/collsqlite/internal/marks"
	"github.com/collsqlite/collsqlite/internal/names"
	"github.com/collsqlite/collsqlite/internal/provider"
	"github.com/collsqlite/collsqlite/internal/sqltext"
)

// A function that is in neither list, such as coalesce or one of the program's, has the state of its arguments.
var (
	// notTextFunctions return a number, a blob, or text in a fixed form that no language sorts.
	notTextFunctions = strings.Fields(`abs avg ceil ceiling changes collation_version count cume_dist date
		datetime dense_rank floor glob hex ilike instr julianday last_insert_rowid
		length levenshtein like ntile octet_length percent_rank raise random randomblob rank regexp round
		row_number sign similarity sort_key starts_with strpos sum time total total_changes typeof unhex unicode
		unixepoch zeroblob`)
	// textFunctions return text whatever their arguments are.
	textFunctions = strings.Fields(`casefold char concat concat_ws format group_concat initcap lower ltrim normalize
		printf quote replace rtrim search_fold string_agg substr substring trim unaccent upper`)
)

// functionName returns the name of a call in lower case, and as a program would write it if it is a stored one.
func functionName(call *node) string { return provider.WrittenName(sqltext.Fold(call.Token.Name())) }

func (d *Deriver) ofCall(call *node, args []*node) state {
	name := functionName(call)
	switch {
	case name == "collation_for":
		return state{}
	case slices.Contains(notTextFunctions, name), strings.HasPrefix(name, "json") && name != "json_extract":
		return state{strength: notText}
	case slices.Contains(textFunctions, name):
		return asText(d.ofAll(args...))
	case name == "iif" || name == "if": // conditions and values alternate, and the last is a value
		var values []*node
		for i, arg := range args {
			if i%2 == 1 || i == len(args)-1 {
				values = append(values, arg)
			}
		}
		args = values
	case len(args) > 1 && (name == "lag" || name == "lead" || name == "nth_value"): // the second is a count
		args = slices.Delete(args, 1, 2)
	}
	return d.ofAll(args...)
}

// callSite returns the site of a function that compares its arguments or changes their case, or nil.
func (d *Deriver) callSite(call *node) site {
	args := slices.DeleteFunc(slices.Collect(call.Children()), func(n *node) bool { return n.Kind == sqltext.Order })
	name := functionName(call)
	switch {
	case len(args) == 0:
		return nil
	case call.Distinct:
		return func() { d.compare(call, leftOnly, args[0]) }
	case d.Snapshot.DefinesFunction(name, len(args)):
		return nil
	case name == "min" || name == "max" || name == "nullif":
		return func() { d.compare(call, leftOnly, args...) }
	case len(args) == 1 && (name == "lower" || name == "upper" || name == "initcap"):
		return func() { d.followLanguage(call, name) }
	}
	return nil
}

// followLanguage gives lower, upper or initcap the language of its argument's collation, if that has one.
func (d *Deriver) followLanguage(call *node, name string) {
	s := d.of(call.First)
	d.applies = d.applies || s.strength != notText
	if d.asking {
		return
	}
	collation := names.ParseStored(d.collation(s, call))
	if !collation.HasLocale() {
		return
	}
	language := cmp.Or(collation.Tag.Language, "und")
	// Only these languages treat ASCII in a way of their own, so for the others SQLite's function may stay.
	if call.First.OnlyASCII() && name != "initcap" && language != "tr" && language != "az" {
		return
	}
	decided := d.Decisions.For(call)
	decided.Function, decided.Mark = provider.Current(name), ""
	decided.Argument = ", " + sqltext.QuoteString(language)
	if d.Statement.Lasts() {
		decided.Argument = marks.Derived + decided.Argument
	}
}

// nameCollation answers collation_for.
func (d *Deriver) nameCollation(call *node) {
	s := d.of(call.First)
	if d.asking {
		return
	}
	name := ""
	if s.strength != conflict && s.strength != notText {
		name = d.collation(s, call)
	}
	Answer(d.Decisions, call, name)
}

// Answer replaces a call of collation_for by a stored name, or by NULL for "". The argument stays, but
// is never evaluated, so that the statement keeps its parameters and its aggregates.
func Answer(decisions decision.Set, call *node, name string) {
	answer := "NULL"
	if name != "" {
		answer = sqltext.QuoteString(name)
	}
	decisions.For(call).Function = " " // which leaves the argument in its parentheses
	decisions.Wrap(call, "CASE WHEN 0 THEN", " ELSE "+answer+" END")
}
