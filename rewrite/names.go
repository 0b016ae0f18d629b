package rewrite

import (
	"strings"

	"github.com/collsqlite/collsqlite/internal/sqltext"
)

// collate rewrites the name after COLLATE or REINDEX, and returns it as written and what it means.
func (e *editor) collate(n *node) (string, Collation) {
	ref, start, end, ok := e.Ref(n)
	d := e.decisions.Of(n)
	if !ok || d.Stock {
		return "", Collation{}
	}
	if e.Verb == "reindex" {
		isObject, err := e.Resolver.IsObject(ref.Name)
		e.fail(err)
		if isObject || err != nil {
			return "", Collation{}
		}
		defer func() { e.err = nil }() // a name that is nothing at all is SQLite's to report
	}
	c := e.resolve(ref)
	if c.Modifiable { // else what follows is an alias, or SQLite's to refuse
		end = n.End
	}
	if d.Collation != "" && !e.Lasts() { // a schema keeps what was written, and gets another COLLATE after it
		c.Stored = sqltext.QuoteIfNeeded(d.Collation)
	}
	if c.Stored != "" {
		e.replace(start, end, sqltext.Spelled(c.Note, c.Stored))
	}
	return ref.Name, c
}

func (e *editor) resolve(ref Ref) Collation {
	ref.Schema, ref.Table = e.Schema, e.Table
	c, err := e.Resolver.Collation(ref)
	e.fail(err)
	if !e.inSchema() {
		c.Note = ""
	}
	return c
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
