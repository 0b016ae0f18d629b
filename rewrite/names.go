package rewrite

import (
	"slices"

	"github.com/collsqlite/collsqlite/internal/sqltext"
)

// collate rewrites the name after COLLATE, and returns it as written and what it means.
func (w *walker) collate() (string, Collation) {
	ref, start, nameEnd, ok := w.Ref()
	if !ok {
		return "", Collation{}
	}
	c := w.resolve(ref)
	if !c.Modifiable {
		w.Pos = nameEnd // what follows is an alias, or SQLite's to refuse
	}
	if c.Stored != "" {
		w.replace(start, w.Pos, sqltext.Spelled(c.Note, c.Stored))
	}
	return ref.Name, c
}

func (w *walker) resolve(ref Ref) Collation {
	if w.inConflictTarget && w.KeepConflictTargets && (sqltext.EqualFold(ref.Name, "nocase") || sqltext.EqualFold(ref.Name, "rtrim")) {
		return Collation{}
	}
	ref.Schema, ref.Table = w.head.Schema, w.table
	c, err := w.Resolver.Collation(ref)
	if w.err == nil {
		w.err = err
	}
	if !w.inSchema() {
		c.Note = ""
	}
	return c
}

// knownFunction returns name in lower case if the resolver is to be asked about it.
func knownFunction(name string) string {
	for _, f := range [...]string{"lower", "upper", "casefold", "unaccent", "normalize", "sort_key", "like"} {
		if sqltext.EqualFold(name, f) {
			return f
		}
	}
	if len(name) > 8 && sqltext.EqualFold(name[:8], "unicode_") {
		return sqltext.Fold(name)
	}
	return ""
}

// call rewrites a call of a function, if name starts one.
func (w *walker) call(g *group, name sqltext.Token) {
	function := knownFunction(name.Name())
	if function == "" || !w.Peek().Is("(") || g.inFrom && w.previous.IsAny(",", "from") ||
		w.previous.IsAny(".", "into", "join", "in", "with", "recursive", "references") {
		return
	}
	w.previous = w.Next()
	firstArg := w.Scanner
	args := w.group()
	if ahead := w.Scanner; !g.column.open && ahead.Accept("as") && ahead.Next().IsAny("(", "not", "materialized") {
		return // WITH a AS (…), lower(x) AS (…)
	}
	if function == "like" {
		w.markLike(name)
		w.hidePattern(firstArg, args.commas == 1 && args.tokens == 1 && isLiteral(args.last))
		return
	}
	if w.inConflictTarget && w.KeepConflictTargets && (function == "lower" || function == "upper") {
		return
	}
	f, ok := w.Resolver.Function(function, args.commas+min(args.tokens, 1))
	switch {
	case !ok:
	case f.Name == "sort_key":
		w.sortKey(args)
	case f.Rest != "" && args.commas > 0:
		w.edits = slices.DeleteFunc(w.edits, func(e sqltext.Edit) bool { return e.Start >= args.firstComma })
		w.replace(args.firstComma, w.Pos, f.Rest)
		fallthrough
	default:
		w.replace(name.Start, name.End, f.Name)
	}
}

// sortKey pins the collation of sort_key(text, 'name'), as an index on it needs.
func (w *walker) sortKey(args group) {
	if args.commas != 1 || args.tokens != 1 || args.last.Kind != sqltext.String {
		return
	}
	ref := sqltext.ParseRef(args.last.Name())
	var start int
	ref.Note, start = sqltext.NoteIn(w.SQL, args.beforeLast, args.last.Start)
	if c := w.resolve(ref); c.Stored != "" && (c.Modifiable || ref.Modifiers == 0) {
		w.replace(start, args.last.End, sqltext.Spelled(c.Note, "'"+c.Stored+"'"))
	}
}
