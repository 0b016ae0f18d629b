package remote

import (
	"database/sql/driver"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/collsqlite/collsqlite/internal/backend/remote/server"
	"github.com/collsqlite/collsqlite/internal/sqltext"
)

// A shape is what the tokens of one statement say about how to send it.
type shape struct {
	sql string
	// verb is in lower case. It is the one after any WITH, and is select for VALUES and insert for REPLACE.
	verb       string
	returning  bool
	parameters []parameter // by number, from 1

	// guard has the edits that make the statement check the schema's version, with %d for that. It is nil if none can.
	guard sqltext.Edits
	// lastGuarded is the SQL with those edits, for lastVersion.
	lastGuarded string
	lastVersion int64
}

// A parameter is as it is written, or is "" for a number that the statement leaves out.
type parameter string

func newShape(sql string) *shape {
	s := &shape{sql: sql}
	// outer has the tokens outside parentheses, and the opening ones.
	var outer []sqltext.Token
	scanner, depth, wellFormed := sqltext.Scanner{SQL: sql}, 0, true
	scanner.Skip(";")
	for t := scanner.Next(); t.Kind != sqltext.End; t = scanner.Next() {
		if t.Is(")") {
			depth--
		}
		if depth == 0 && !t.Is(";") {
			outer = append(outer, t)
		}
		if t.Is("(") {
			depth++
		}
		wellFormed = wellFormed && depth >= 0 && t.Kind != sqltext.Illegal
		if t.Kind == sqltext.Value && strings.ContainsRune("?$@:#", rune(t.Text[0])) {
			s.addParameter(parameter(t.Text))
		}
	}
	s.verb, outer = verbOf(outer)
	s.returning = s.changesRows() && slices.ContainsFunc(outer, is("returning"))
	if wellFormed && depth == 0 && !s.returning {
		s.guard = s.guardFor(outer)
	}
	return s
}

func is(words ...string) func(sqltext.Token) bool {
	return func(t sqltext.Token) bool { return t.IsAny(words...) }
}

// verbOf returns a statement's verb, and its tokens from there on.
func verbOf(tokens []sqltext.Token) (verb string, rest []sqltext.Token) {
	if len(tokens) == 0 {
		return "", nil
	}
	if tokens[0].Is("with") {
		at := slices.IndexFunc(tokens, is("select", "values", "insert", "into", "update", "delete"))
		tokens = tokens[max(at, 0):]
	}
	switch first := tokens[0]; {
	case first.Is("values"):
		return "select", tokens
	case first.IsAny("replace", "into"):
		return "insert", tokens
	}
	return sqltext.Fold(tokens[0].Text), tokens
}

func (s *shape) changesRows() bool {
	return s.verb == "insert" || s.verb == "update" || s.verb == "delete"
}

func (s *shape) controlsTransaction() bool {
	return slices.Contains([]string{"begin", "commit", "end", "rollback", "savepoint", "release"}, s.verb)
}

// hasRows reports whether the statement has result columns. Of a pragma that is not known.
func (s *shape) hasRows() bool { return s.verb == "select" || s.verb == "explain" || s.returning }

func (s *shape) canBeGuarded() bool { return s.guard != nil }

// guardFor finds a place that SQLite evaluates once, before the statement returns or changes any row.
func (s *shape) guardFor(tokens []sqltext.Token) sqltext.Edits {
	const call = server.SchemaIs + "(%d)"
	insert := func(at int, text string) sqltext.Edit { return sqltext.Edit{Start: at, End: at, Text: text} }
	if s.verb != "select" && !s.changesRows() {
		return nil
	}
	if slices.ContainsFunc(tokens[1:], is("select", "union", "intersect", "except")) {
		return nil
	}
	if s.verb == "insert" {
		values := slices.IndexFunc(tokens, is("values"))
		if values < 0 || values == len(tokens)-1 || !tokens[values+1].Is("(") {
			return nil
		}
		start := tokens[values+1].End
		return sqltext.Edits{insert(start, "CASE WHEN "+call+" THEN "), insert(endOfValue(s.sql, start), " END")}
	}
	end := tokens[endOfWhere(tokens)-1].End
	if where := slices.IndexFunc(tokens, is("where")); where >= 0 {
		return sqltext.Edits{insert(tokens[where].End, " "+call+" AND ("), insert(end, ")")}
	}
	// With a WHERE, SQLite could no longer count or empty a table without visiting each row.
	if tokens[0].IsAny("values", "delete") || slices.ContainsFunc(tokens, is("count")) {
		return nil
	}
	return sqltext.Edits{insert(end, " WHERE "+call+" ")}
}

// endOfWhere returns the index of the first token after the place of a WHERE clause.
func endOfWhere(tokens []sqltext.Token) int {
	for i, t := range tokens {
		isWindow := t.Is("window") && i+2 < len(tokens) && tokens[i+1].IsName() && tokens[i+2].Is("as")
		if isWindow || t.IsAny("group", "having", "order", "limit") {
			return i
		}
	}
	return len(tokens)
}

// endOfValue returns where the item of a list that starts at a position ends.
func endOfValue(sql string, start int) (end int) {
	scanner := sqltext.Scanner{SQL: sql, Pos: start}
	end = start
	for depth, t := 0, scanner.Next(); depth > 0 || !t.IsAny(",", ")"); t = scanner.Next() {
		if t.Is("(") {
			depth++
		} else if t.Is(")") {
			depth--
		}
		end = t.End
	}
	return end
}

// guarded returns SQL that fails, before it does anything, unless the main schema has a version.
func (s *shape) guarded(version int64) string {
	if s.lastGuarded == "" || s.lastVersion != version {
		edits := slices.Clone(s.guard)
		edits[0].Text = fmt.Sprintf(edits[0].Text, version)
		s.lastGuarded, s.lastVersion = edits.Applied(s.sql), version
	}
	return s.lastGuarded
}

// mostParameters is SQLite's own limit.
const mostParameters = 32766

// addParameter numbers a parameter as SQLite does.
func (s *shape) addParameter(p parameter) {
	if p == "?" || p[0] != '?' && !slices.Contains(s.parameters, p) {
		s.parameters = append(s.parameters, p)
		return
	}
	number, err := strconv.Atoi(string(p[1:]))
	if p[0] != '?' || err != nil || number < 1 || number > mostParameters {
		return
	}
	for len(s.parameters) < number {
		s.parameters = append(s.parameters, "")
	}
	if s.parameters[number-1] == "" {
		s.parameters[number-1] = p
	}
}

// bind returns one argument for each parameter, in order, found as modernc finds them. dqlite binds
// by position whatever the names are, and takes a missing argument for NULL.
func (s *shape) bind(args []driver.NamedValue) ([]driver.NamedValue, error) {
	bound := make([]driver.NamedValue, len(s.parameters))
	for i, p := range s.parameters {
		bound[i].Ordinal = i + 1
		if p == "" {
			continue
		}
		value, err := p.find(i+1, args)
		if err != nil {
			return nil, err
		}
		if text, isText := value.(string); isText && strings.Contains(text, "\x00") {
			return nil, fmt.Errorf("collsqlite: argument %d has a NUL, at which a server may cut text; pass it as []byte", i+1)
		}
		bound[i].Value = value
	}
	return bound, nil
}

func (p parameter) find(number int, args []driver.NamedValue) (driver.Value, error) {
	name, ordinal := string(p[1:]), 0
	switch {
	case p[0] == '?':
		ordinal = number
	case p[0] == '$' && strings.Trim(name, "0123456789") == "":
		ordinal, _ = strconv.Atoi(name) // one that is too large finds nothing
	}
	if ordinal >= 1 && ordinal <= len(args) { // database/sql numbers them in order
		return args[ordinal-1].Value, nil
	}
	for _, arg := range args {
		if arg.Name != "" && arg.Name == name {
			return arg.Value, nil
		}
	}
	if name == "" {
		return nil, fmt.Errorf("missing argument with index %d", number)
	}
	return nil, fmt.Errorf("missing named argument %q", name)
}
