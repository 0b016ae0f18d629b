package schema

import (
	"strings"

	"github.com/collsqlite/collsqlite/internal/marks"
	"github.com/collsqlite/collsqlite/internal/names"
	"github.com/collsqlite/collsqlite/internal/provider"
	"github.com/collsqlite/collsqlite/internal/sqltext"
)

// traits are what an object, or any object of a file, has.
type traits uint8

const (
	sqliteForms      traits = 1 << iota // NOCASE, RTRIM, lower, upper or a LIKE that was not written in Unicode mode
	versionedNames                      // one of the driver's collations, functions or tokenizers
	unmarkedNames                       // one of those, and no sign that the mode was off
	likeInIndex                         // or in a generated column, which can have one
	likeInView                          // or in a trigger
	versionedOnASCII                    // the driver's lower or upper in an index, where SQLite's would do
	builtinOnASCII                      // SQLite's in such a place
	restrictedCalls                     // sort_key or REGEXP in a table or an index
)

// Uses is what a statement in a schema names, of the things that the driver has a say in.
type Uses struct {
	Collations []sqltext.Ref
	Functions  []provider.StoredFunction
	traits
	forms  []string // SQLite's own that it has
	starts []int    // of each of them, where a comment can go
}

// UsesOf reads a CREATE statement, or the ALTER TABLE that adds a column.
func UsesOf(sql string) (u Uses) {
	s, _ := sqltext.Parse(sql)
	defer s.Release()
	s.Root.Walk(func(n *sqltext.Node) { u.add(s, n) })
	return u
}

func (u *Uses) add(s *sqltext.Statement, n *sqltext.Node) {
	if s.Table != "" && (n.Calls("sort_key") || n.Calls("regexp") || n.Kind == sqltext.Like && n.Token.Is("regexp")) {
		u.traits |= restrictedCalls
	}
	_, pattern, _ := n.LikeParts()
	switch name := n.Function(); {
	case n.Kind == sqltext.Collate:
		if ref, _, _, ok := s.Ref(n); ok {
			u.addCollation(ref, n)
		}
	case n.Kind == sqltext.Tokenizer:
		name, _, _ = n.TokenizerName()
		u.addFunction(name, n)
	case pattern != nil && s.Table == "":
		u.traits |= likeInView
	case pattern != nil:
		if !s.Marked(n.Token, marks.ASCII) {
			u.traits |= sqliteForms
		}
		if s.Indexable(n) {
			u.traits |= likeInIndex
		}
	case name == "sort_key":
		if ref, _, literal := s.ArgumentRef(n); literal != nil && n.Count() == 2 {
			u.addCollation(ref, n)
		}
	case n.NamesCollation():
		u.addFunction(name, n)
		if ref, _, literal := s.ArgumentRef(n); literal != nil && names.ParseStored(ref.Name).Versioned() {
			u.Collations = append(u.Collations, ref)
		}
	case name == "lower" || name == "upper":
		if !s.Marked(n.Token, marks.ASCII) {
			u.traits |= sqliteForms
		}
		if n.Count() != 1 || !n.First.OnlyASCII() {
			u.forms = append(u.forms, name+"()")
		} else if s.Indexable(n) {
			u.traits |= builtinOnASCII
		}
	case name != "":
		f := u.addFunction(name, n)
		if (f == "lower" || f == "upper") && n.Count() == 1 && n.First.OnlyASCII() && s.Indexable(n) {
			u.traits |= versionedOnASCII
		}
	}
}

func (u *Uses) addCollation(ref sqltext.Ref, n *sqltext.Node) {
	u.Collations = append(u.Collations, ref)
	if IsSQLiteForm(ref.Name) {
		u.traits |= sqliteForms
		u.forms = append(u.forms, strings.ToUpper(ref.Name))
	}
	if _, _, versioned := names.CutVersion(ref.Name); versioned {
		u.starts = append(u.starts, n.Token.Start)
	}
}

// addFunction returns the name without its version, or "" if it is not a stored one.
func (u *Uses) addFunction(name string, n *sqltext.Node) string {
	f, ok := provider.ParseStoredFunction(name)
	if !ok {
		return ""
	}
	u.Functions, u.starts = append(u.Functions, f), append(u.starts, n.Token.Start)
	if n.Kind == sqltext.Tokenizer { // FTS5 would read a comment inside its argument
		u.starts[len(u.starts)-1] = n.At
	}
	return f.Name
}

// SQLiteForms returns those of NOCASE, RTRIM, lower() and upper() that mean something
// else in Unicode mode, and whether an index can hold a LIKE.
func (u Uses) SQLiteForms() (forms []string, like bool) { return u.forms, u.traits&likeInIndex != 0 }

// IsSQLiteForm reports whether name is NOCASE or RTRIM.
func IsSQLiteForm(name string) bool {
	return sqltext.IsNoCase(name) || sqltext.EqualFold(name, "rtrim")
}

// MarkOff returns a statement with the mark before each of the driver's names, so that they
// do not turn a file's mode on. Each has its own, as DROP COLUMN takes one away.
func MarkOff(sql string) string {
	var edits sqltext.Edits
	for _, start := range UsesOf(sql).starts {
		if !strings.HasSuffix(strings.TrimRight(sql[:start], " "), marks.Off) {
			edits = append(edits, sqltext.Edit{Start: start, End: start, Text: marks.Off + " "})
		}
	}
	return edits.Applied(sql)
}

// Unmark returns a statement without the marks of MarkOff.
func Unmark(sql string) string {
	if !strings.Contains(sql, marks.Off) {
		return sql
	}
	var edits sqltext.Edits
	s := sqltext.Scanner{SQL: sql}
	unmarker := strings.NewReplacer(marks.Off+" ", "", marks.Off, "")
	for last, t := (sqltext.Token{}), s.Next(); t.Kind != sqltext.End; last, t = t, s.Next() {
		gap := unmarker.Replace(sql[last.End:t.Start])
		if gap == sql[last.End:t.Start] {
			continue
		}
		if gap == "" && last.Kind != sqltext.Symbol && t.Kind != sqltext.Symbol {
			gap = " "
		}
		edits = append(edits, sqltext.Edit{Start: last.End, End: t.Start, Text: gap})
	}
	return edits.Applied(sql)
}
