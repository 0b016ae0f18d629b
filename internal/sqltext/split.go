package sqltext

import (
	"slices"
	"strings"
)

// Plain reports whether sql is one statement that means the same to SQLite and
// to the driver, and changes no schema or setting. It is quick, and allocates nothing.
func Plain(sql string) bool {
	s := Scanner{SQL: sql}
	first := s.Next()
	if first.Kind != Word || changesSchema(first.Text) || sensitive(first.Text) {
		return first.Kind == End
	}
	if first.IsAny("select", "values") && comparesWithoutTables(s) {
		return false
	}
	for i := s.Pos; i < len(sql); {
		// Spaces, simple punctuation and words are most of any statement, and need no token.
		switch c := sql[i]; {
		case c == ' ' || c == ',' || c == '=' || c == '(' || c == ')':
			i++
			continue
		case toLower(c)-'a' < 'x'-'a':
			start := i
			for i < len(sql) && nameBytes[sql[i]] {
				i++
			}
			if word := sql[start:i]; sensitive(word) || IsCommonName(word) && opensCall(sql, i) {
				return false
			}
			continue
		}
		s.Pos = i
		switch t := s.Next(); {
		case t.Kind == End:
			return true
		case t.Kind == Symbol && t.Text[0] == ';':
			return s.Next().Kind == End
		case t.Kind == Word && sensitive(t.Text), t.Kind == Quoted && sensitive(t.Text[1:len(t.Text)-1]):
			return false
		case t.Kind == Quoted && IsCommonName(t.Text[1:len(t.Text)-1]) && opensCall(sql, t.End):
			return false
		}
		i = s.Pos
	}
	return true
}

// comparesWithoutTables reports whether the rest of a query has no FROM, and may compare text.
// SQLite would run it without noticing that the database has new settings.
func comparesWithoutTables(s Scanner) (compares bool) {
	for t := s.Next(); t.Kind != End; t = s.Next() {
		if t.Is("from") {
			return false
		}
		compares = compares || t.IsAny("<", ">", "=", "in", "is", "between", "case", "min", "max", "nullif") ||
			t.IsAny("union", "intersect", "except")
	}
	return compares
}

var verbs = []string{"create", "alter", "drop", "reindex", "pragma", "attach", "detach"}

func changesSchema(verb string) bool {
	return EqualFold(verb, "explain") || slices.ContainsFunc(verbs, func(v string) bool { return EqualFold(verb, v) })
}

// sensitive reports whether a word can make a statement's meaning depend on the
// mode or on the defined collations.
func sensitive(name string) bool {
	if len(name) < 4 {
		return false
	}
	switch toLower(name[0]) {
	case 'a':
		return EqualFold(name, AvailableCollations)
	case 'c':
		return EqualFold(name, "collate") || EqualFold(name, "casefold") || EqualFold(name, "collation_version") ||
			EqualFold(name, "collation_name") || EqualFold(name, "collation_for") || EqualFold(name, CatalogTable)
	case 'i':
		return EqualFold(name, "ilike") || EqualFold(name, "initcap") || EqualFold(name, "index_letter")
	case 'l':
		return EqualFold(name, "like") || EqualFold(name, "lower")
	case 'n':
		return EqualFold(name, "normalize")
	case 's':
		return EqualFold(name, "sort_key") || EqualFold(name, "strpos") || EqualFold(name, "starts_with") ||
			EqualFold(name, "search_fold")
	case 'u':
		return EqualFold(name, "upper") || EqualFold(name, "unaccent") ||
			len(name) > 8 && EqualFold(name[:8], "unicode_")
	}
	return false
}

// IsCommonName reports whether a word is one of the driver's functions whose names programs also give
// to their own columns and functions. A statement that has it with no parenthesis after it stays plain.
func IsCommonName(name string) bool {
	return EqualFold(name, "similarity") || EqualFold(name, "levenshtein") || EqualFold(name, "search_query")
}

// opensCall reports whether the token at a position is an opening parenthesis.
func opensCall(sql string, position int) bool {
	return Scanner{SQL: sql, Pos: position}.Peek().Is("(")
}

// Function returns in lower case the name of the function that n calls, if the
// driver may have it under a stored name; or "".
func (n *Node) Function() string {
	name := n.Token.Name()
	if n.Kind != Call || !sensitive(name) && !IsCommonName(name) {
		return ""
	}
	for _, f := range [...]string{
		"lower", "upper", "casefold", "unaccent", "normalize", "sort_key", "initcap", "search_fold",
		"index_letter", "starts_with", "strpos",
		"search_query", "similarity", "levenshtein",
	} {
		if EqualFold(name, f) {
			return f
		}
	}
	name = Fold(name)
	if strings.HasPrefix(name, "unicode_") {
		return name
	}
	return ""
}

// AvailableCollations is the table that lists the collations, unless the database has one of that name.
const AvailableCollations = "available_collations"

// SettingsView is the view in which the driver keeps what ALTER DATABASE has set.
const SettingsView = "collsqlite_settings"

// CatalogTable is the table in which the driver keeps CREATE COLLATION's names.
const CatalogTable = "collsqlite_collations"

// Split returns the first statement of a script, with its semicolon, and the
// rest. Comments and empty statements go with a neighbour, so rest is empty or
// holds a statement.
func Split(script string) (first, rest string) {
	s := Scanner{SQL: script}
	h := s.Header()
	trigger := h.Verb == "create" && h.Object == "trigger"
	// A trigger holds statements, and ends at "; END".
	for t := s.Next(); t.Kind != End; t = s.Next() {
		if !t.Is(";") {
			continue
		}
		if trigger {
			trigger = !s.Accept("end")
			continue
		}
		s.Skip(";")
		if s.Peek().Kind != End {
			return script[:s.Pos], script[s.Pos:]
		}
	}
	return script, ""
}

// A Header is the words that a statement starts with.
type Header struct {
	Explain      bool
	Verb, Object string // in lower case; object is set for CREATE, ALTER and DROP
	Schema       string // where the object is, if the statement says
	Name         Token
	Unique       bool
	FromQuery    bool // CREATE TABLE … AS SELECT, of which the schema keeps no expression
	Conditional  bool // IF EXISTS or IF NOT EXISTS
}

// Keyword reads and returns the one of the keywords that comes next, or "".
func (s *Scanner) Keyword(list ...string) string {
	ahead := *s
	t := ahead.Next()
	for _, w := range list {
		if t.Is(w) {
			*s = ahead
			return w
		}
	}
	return ""
}

// Header reads up to the end of the object's name; of other statements, the verb at most.
func (s *Scanner) Header() (h Header) {
	s.Skip(";")
	h.Explain = s.Accept("explain", "query", "plan") || s.Accept("explain")
	h.Verb = s.Keyword(verbs...)
	if h.Verb != "create" && h.Verb != "alter" && h.Verb != "drop" {
		return h
	}
	if s.Keyword("temp", "temporary") != "" {
		h.Schema = "temp"
	}
	h.Unique = s.Accept("unique")
	h.Object = s.Keyword("table", "index", "view", "trigger", "collation", "virtual", "database")
	if h.Object == "" {
		return h
	}
	h.Conditional = s.Accept("if", "not", "exists") || s.Accept("if", "exists")
	if s.Peek().IsName() {
		var schema string
		schema, h.Name = s.QualifiedName()
		if schema != "" {
			h.Schema = schema
		}
	}
	h.FromQuery = h.Object == "table" && s.Peek().Is("as")
	return h
}

// Mentions reports whether sql has a keyword or a name, given in lower case.
func Mentions(sql, word string) bool {
	s := Scanner{SQL: sql}
	for t := s.Next(); t.Kind != End; t = s.Next() {
		if (t.Kind == Word || t.Kind == Quoted) && EqualFold(t.Name(), word) {
			return true
		}
	}
	return false
}

// HeaderOf returns the header of a statement.
func HeaderOf(statement string) Header {
	s := Scanner{SQL: statement}
	return s.Header()
}

// Complete reports whether sql ends with the semicolon of a statement, comments aside.
func Complete(sql string) bool {
	const more = "\nmore"
	for rest := sql + more; rest != ""; {
		_, rest = Split(rest)
		if (Scanner{SQL: rest}).Peek().Start == len(rest)-len("more") {
			return true
		}
	}
	return false
}
