package orm

import (
	"slices"
	"strings"

	"github.com/collsqlite/collsqlite/internal/sqltext"
)

// sameSQL reports whether two pieces of SQL differ only in spaces and comments.
func sameSQL(a, b string) bool { return slices.Equal(tokens(a), tokens(b)) }

func tokens(sql string) (list []string) {
	s := sqltext.Scanner{SQL: sql}
	for t := s.Next(); t.Kind != sqltext.End; t = s.Next() {
		list = append(list, sql[t.Start:t.End])
	}
	return list
}

// unwrap returns an expression without the parentheses that enclose all of it.
func unwrap(expression string) string {
	s := sqltext.Scanner{SQL: expression}
	if !s.Accept("(") {
		return expression
	}
	start := s.Pos
	s.SkipGroup()
	inner, closed := strings.CutSuffix(expression[start:s.Pos], ")")
	if !closed || s.Next().Kind != sqltext.End {
		return expression
	}
	return unwrap(inner)
}

// HasCheck reports whether a CREATE TABLE statement has a CHECK with exactly this
// expression, parentheses included. The word inside a string or a comment does not count.
func HasCheck(createTable, expression string) bool {
	s := sqltext.Scanner{SQL: createTable}
	for t := s.Next(); t.Kind != sqltext.End; t = s.Next() {
		if t.Is("check") && strings.HasPrefix(createTable[s.Peek().Start:], expression) {
			return expression != ""
		}
	}
	return false
}
