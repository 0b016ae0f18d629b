package rewrite

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/collsqlite/collsqlite/internal/sqltext"
)

// collate rewrites the name after COLLATE or REINDEX, and returns it as written and what it means.
func (e *editor) collate(n *node) (string, Collation) {
	ref, start, end, ok := e.Ref(n)
	if !ok {
		return "", Collation{}
	}
	if e.Verb == "reindex" {
		isObject, err := e.Resolver.IsObject(ref.Name)
		if e.fail(err); isObject || err != nil {
			return "", Collation{}
		}
		defer func() { e.err = nil }() // a name that is nothing at all is SQLite's to report
	}
	c := e.resolve(ref)
	if c.Modifiable { // else what follows is an alias, or SQLite's to refuse
		end = n.End
	}
	if c.Stored != "" {
		e.replace(start, end, sqltext.Spelled(c.Note, c.Stored))
	}
	return ref.Name, c
}

func (e *editor) resolve(ref Ref) Collation {
	if e.keep.has(ref.Name) {
		return Collation{}
	}
	ref.Schema, ref.Table = e.Schema, e.Table
	c, err := e.Resolver.Collation(ref)
	if e.fail(err); !e.inSchema() {
		c.Note = ""
	}
	return c
}

// storedName returns the name that SQLite will see for a COLLATE, without quotes.
func (e *editor) storedName(collate *node) string {
	ref, _, _, ok := e.Ref(collate)
	if !ok {
		return ""
	}
	return cmp.Or(sqltext.Scanner{SQL: e.resolve(ref).Stored}.Peek().Name(), ref.Name)
}

func (e *editor) call(n *node) {
	if _, pattern, _ := n.LikeParts(); pattern != nil {
		e.like(n)
		return
	}
	e.checkRegexp(n)
	name := n.Function()
	f, ok := Function{}, false
	if name != "" && (!e.keep.has(name) || e.leftToSQLite(n, name)) {
		f, ok = e.Resolver.Function(name, n.Count())
	}
	switch {
	case !ok:
		e.visitChildren(n)
	case f.Name == "sort_key":
		e.visitChildren(n)
		e.sortKey(n)
	case e.leftToSQLite(n, name):
		if e.lasts() {
			e.markASCII(n.Token)
		}
		e.visitChildren(n)
	case f.Rest != "" && n.Count() > 1:
		e.replace(n.Token.Start, n.Token.End, f.Name)
		e.visit(n.First)
		e.replace(sqltext.Scanner{SQL: e.SQL, Pos: n.First.End}.Peek().Start, n.At, f.Rest)
	case name == "starts_with" || name == "strpos":
		e.followCollation(n, name, f.Name)
	default:
		e.replace(n.Token.Start, n.Token.End, f.Name)
		e.visitChildren(n)
	}
}

// leftToSQLite reports whether a call of lower or upper gains nothing from being
// ours, which other programs lack.
func (e *editor) leftToSQLite(n *node, name string) bool {
	switch c := e.context; {
	case c == nil || name != "lower" && name != "upper" || n.Count() != 1 || !n.First.OnlyASCII():
		return false
	case e.indexable(n):
		return c.ASCIIInIndexes
	case e.lasts() && !e.inTarget:
		return c.ASCIIInSchema
	}
	return e.context.ASCIIInQueries
}

// checkRegexp keeps REGEXP out of indexes: its character classes move with the Go toolchain.
func (e *editor) checkRegexp(n *node) {
	if e.context != nil && !e.context.OwnRegexp && sqltext.EqualFold(n.Token.Name(), "regexp") && e.indexable(n) {
		e.fail(fmt.Errorf("REGEXP cannot be in an index or a generated column, as its results can change with the Go version: %.80s", e.Text(n)))
	}
}

// sortKey pins the collation of sort_key(text, 'name'), as an index on it needs.
func (e *editor) sortKey(n *node) {
	ref, start, name := e.KeyRef(n)
	if name == nil {
		return
	}
	if c := e.resolve(ref); c.Stored != "" && (c.Modifiable || ref.Modifiers == 0) {
		e.replace(start, name.End, sqltext.Spelled(c.Note, "'"+c.Stored+"'"))
	}
}

func (e *editor) tokenizer(n *node) {
	name, start, end := n.TokenizerName()
	f, ok := e.Resolver.Function("tokenize="+name, 0)
	if !ok {
		return
	}
	e.replace(start, end, f.Name)
	// FTS5 cannot read the hyphen of a locale such as pt-BR.
	if start, end := n.TokenizerArguments(); strings.Contains(e.SQL[start:end], "-") {
		e.replace(start, end, strings.ReplaceAll(e.SQL[start:end], "-", "_"))
	}
}

// source turns the table available_collations into a query, unless the database has one of that name.
func (e *editor) source(n *node) {
	const name = sqltext.AvailableCollations
	e.visitChildren(n)
	if e.context == nil || n.First != nil || n.Schema != "" && !sqltext.EqualFold(n.Schema, "main") || !sqltext.EqualFold(n.Token.Name(), name) ||
		e.context.Table(n.Schema, name) != nil || n.CTE() != nil {
		return
	}
	if n.Parent.First == n {
		e.fail(fmt.Errorf("%s can only be read; use CREATE COLLATION and DROP COLLATION", name))
	} else if e.lasts() {
		e.fail(fmt.Errorf("%s is not in the file, so a view or a trigger cannot use it", name))
	}
	query := "(SELECT value->>0 AS name, value->>1 AS provider, value->>2 AS stored_name, value->>3 AS version, " +
		"value->>4 AS deterministic FROM json_each(" + sqltext.ListFunction + "()))"
	if n.Alias == "" {
		query += " AS " + name
	}
	e.replace(n.Start, n.End, query)
}
