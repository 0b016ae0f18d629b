package sqltext

import "strings"

// The functions here read and edit statements that SQLite has already accepted.

// SetCollation returns a CREATE TABLE statement with the collation of a column
// replaced, and its type too unless that is "". It reports whether the column exists.
func SetCollation(createTable, column, declared, collation string) (string, bool) {
	s, _ := Parse(createTable)
	defer s.Release()
	for n := range s.Root.Children() {
		if n.Kind != Definition || Fold(n.Token.Name()) != Fold(column) {
			continue
		}
		var list Edits
		if declared != "" {
			list = append(list, Edit{Start: n.At - len(n.Alias), End: n.At, Text: declared})
		}
		for c := range n.Children() {
			if c.Kind == Collate {
				list = append(list, Edit{Start: c.Token.End, End: c.End, Text: " " + collation})
			}
		}
		if n.Find(Collate) == nil {
			list = append(list, Edit{Start: n.At, End: n.At, Text: " COLLATE " + collation})
		}
		return list.Applied(createTable), true
	}
	return "", false
}

// eachClause calls f with each clause of a kind in the definitions of a CREATE TABLE
// statement. Its column is the folded first word of the definition.
func eachClause(createTable string, kind NodeKind, f func(s *Statement, column string, n *Node)) {
	s, _ := Parse(createTable)
	defer s.Release()
	for definition := range s.Root.Children() {
		for n := range definition.Children() {
			if n.Kind == kind && s.Object == "table" {
				f(s, Fold(definition.Token.Name()), n)
			}
		}
	}
}

// ColumnCollations returns, by folded name, the collation of each column that has one.
func ColumnCollations(createTable string) map[string]Ref {
	refs := map[string]Ref{}
	eachClause(createTable, Collate, func(s *Statement, column string, n *Node) { refs[column], _, _, _ = s.Ref(n) })
	return refs
}

// GeneratedColumns returns, by folded name, the expression of each generated column, in parentheses.
func GeneratedColumns(createTable string) map[string]string {
	expressions := map[string]string{}
	eachClause(
		createTable,
		Generated,
		func(s *Statement, column string, n *Node) { expressions[column] = s.Text(n.First) },
	)
	return expressions
}

// Checks returns the expressions of a table's CHECK constraints, in parentheses.
func Checks(createTable string) (checks []string) {
	eachClause(createTable, Check, func(s *Statement, _ string, n *Node) { checks = append(checks, s.Text(n.First)) })
	return checks
}

// IndexParts returns the indexed expressions of a CREATE INDEX statement,
// without ASC or DESC, and its WHERE condition or "".
func IndexParts(createIndex string) (terms []string, where string) {
	s, _ := Parse(createIndex)
	defer s.Release()
	if keys := s.Root.Find(Unique); keys != nil {
		for key := range keys.Children() {
			terms = append(terms, s.Text(key))
		}
	}
	if condition := s.Where(); condition != nil {
		where = s.Text(condition)
	}
	return terms, where
}

// Where returns the condition of a CREATE INDEX statement, or nil.
func (s *Statement) Where() (condition *Node) {
	s.Root.Walk(func(n *Node) {
		if n.Kind == Filter {
			condition = n.First
		}
	})
	return condition
}

// ContentTable returns the folded name of the table that a full-text table's
// CREATE statement gives as its external content, or "".
func ContentTable(create string) string {
	s := Scanner{SQL: create}
	if s.Header().Object != "virtual" {
		return ""
	}
	fullText := false
	for t := s.Next(); t.Kind != End; t = s.Next() {
		if t.Is("using") {
			fullText = strings.HasPrefix(Fold(s.Next().Name()), "fts")
		} else if fullText && t.IsAny("(", ",") && s.Accept("content", "=") {
			return Fold(s.Next().Name())
		}
	}
	return ""
}

// ColumnType reads a column's type, and returns its bounds, which are equal if it has none.
func (s *Scanner) ColumnType() (start, end int) {
	start = s.Pos
	for t := s.Peek(); t.IsName() && !t.Is("generated"); t = s.Peek() {
		if ahead := *s; t.Is("character") && ahead.Accept("character", "set") {
			break
		}
		if s.Pos == start {
			start = t.Start
		}
		s.Next()
	}
	if s.Pos > start && s.Accept("(") {
		s.SkipGroup()
	}
	return start, s.Pos
}

// Affinity returns INTEGER, TEXT, BLOB, REAL or NUMERIC: what SQLite makes of a declared type.
func Affinity(declared string) string {
	has := func(parts ...string) bool {
		for _, part := range parts {
			for i := 0; i+len(part) <= len(declared); i++ {
				if EqualFold(declared[i:i+len(part)], part) {
					return true
				}
			}
		}
		return false
	}
	switch {
	case has("int"):
		return "INTEGER"
	case has("char", "clob", "text"):
		return "TEXT"
	case has("blob") || strings.TrimSpace(declared) == "":
		return "BLOB"
	case has("real", "floa", "doub"): //nolint:misspell // as SQLite has it
		return "REAL"
	}
	return "NUMERIC"
}
