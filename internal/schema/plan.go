package schema

import (
	"cmp"
	"slices"
	"strings"

	"github.com/collsqlite/collsqlite/internal/provider"
	"github.com/collsqlite/collsqlite/internal/sqltext"
	"github.com/collsqlite/collsqlite/rewrite"
)

// A Plan is a statement as it is to be sent while a snapshot holds.
type Plan struct {
	sqltext.Rewritten
	// Orders are those of our collations that it names.
	Orders []*provider.Order
	// Unseen are the databases that its meaning depends on and that it does not read,
	// so that SQLite would not notice a change to them.
	Unseen []string
}

// Plan rewrites a statement. With blind set, it does so as if there were no database behind the connection.
func (s *Snapshot) Plan(statement *sqltext.Statement, blind bool) (Plan, error) {
	r := &resolver{Snapshot: s, blind: blind}
	rewriter := rewrite.Rewriter{Resolver: r, UnicodeLike: s.UnicodeLike(), HideLike: s.has(likeInIndex)}
	if s.Collation.Name != "" {
		rewriter.Default = DefaultRef
	}
	context := &sqltext.Context{Mismatch: s.Mismatch}
	if !blind {
		context = s.Context()
	}
	rewritten, err := rewriter.Edit(statement, context)
	if err != nil {
		return Plan{}, err
	}
	if statement.Object != "" && statement.Verb != "drop" && !statement.FromQuery && s.Marks(s.databaseOf(statement)) {
		rewritten = sqltext.Rewritten{Original: MarkOff(rewritten.SQL(0))}
	}
	if statement.Sensitive && (s.Mode == Auto || listsNames(statement)) {
		r.dependOn("main")
	}
	statement.Root.Walk(func(n *sqltext.Node) {
		if len(r.databases) > 0 && n.Kind == sqltext.Source && statement.Verb == "" && n.First == nil && n.CTE() == nil {
			r.databases = slices.DeleteFunc(r.databases, func(name string) bool { return s.reads(n, name) })
		}
	})
	return Plan{rewritten, r.orders, r.databases}, nil
}

// listsNames reports whether a statement looks names up as it runs.
func listsNames(statement *sqltext.Statement) (found bool) {
	statement.Root.Walk(func(n *sqltext.Node) {
		found = found || n.Calls("collation_name") || n.Calls("collation_version") || n.Calls("sort_key") ||
			n.Kind == sqltext.Source && sqltext.EqualFold(n.Token.Name(), sqltext.AvailableCollations)
	})
	return found
}

// reads reports whether a Source is sure to make SQLite open a database.
func (s *Snapshot) reads(source *sqltext.Node, database string) (found bool) {
	d, o, ok := s.Find(source.Schema, source.Token.Name())
	if !ok || d.Name != database || o.Kind == "table" {
		return ok && d.Name == database
	}
	s.Table(d.Name, o.Name).View.Root.Walk(func(n *sqltext.Node) {
		found = found || n.Kind == sqltext.Source && n.First == nil && d.Has("table", n.Token.Name())
	})
	return found
}

// databaseOf returns the database whose schema a CREATE or an ALTER changes.
func (s *Snapshot) databaseOf(statement *sqltext.Statement) string {
	if statement.Schema == "" && (statement.Object == "index" || statement.Verb == "alter") {
		if d, _, ok := s.Find("", statement.Table); ok {
			return d.Name
		}
	}
	return cmp.Or(statement.Schema, "main")
}

// Context returns what the rewriter is to know of the snapshot.
func (s *Snapshot) Context() *sqltext.Context {
	ascii := !s.HasFunction("hex", 1) && !slices.ContainsFunc(s.Functions, func(f provider.Signature) bool {
		return strings.HasPrefix(f.Name, "substr")
	})
	return &sqltext.Context{
		Table: s.Table, Ours: s.ours, Referenced: s.referenced, Upserts: s.upserts,
		OursLike: s.OursLike(), OwnLike: s.HasLike(), SQLiteRanges: !s.Unicode() && !s.ViewLikes().Range, Verbatim: s.Mode == Off,
		Mismatch: s.Mismatch, OwnRegexp: s.HasFunction("regexp", 2),
		// A query must call the function that the indexes have.
		ASCIIInSchema:  ascii,
		ASCIIInIndexes: ascii && !s.has(oursOnASCII),
		ASCIIInQueries: ascii && !s.has(oursOnASCII) && s.has(sqliteOnASCII),
	}
}

// A resolver answers the rewriter for one statement, and notes what the answers depend on.
type resolver struct {
	*Snapshot
	blind     bool
	orders    []*provider.Order
	databases []string
}

func (r *resolver) dependOn(database string) {
	if !slices.Contains(r.databases, database) {
		r.databases = append(r.databases, database)
	}
}

func (r *resolver) Collation(ref sqltext.Ref) (rewrite.Collation, error) {
	if ref.Schema == "" && ref.Table != "" && len(r.Databases) > 1 {
		// The name may have two meanings, and an existing table's own file decides.
		if d, _, ok := r.Find("", ref.Table); ok {
			ref.Schema = d.Name
		}
	}
	m, err := r.Resolve(ref)
	if err != nil {
		return rewrite.Collation{}, err
	}
	if !m.Versioned() && sqltext.Fold(m.Name) == sqltext.Fold(ref.Name) {
		return rewrite.Collation{}, nil // plain SQLite SQL stays as it is
	}
	r.dependOn("main")
	r.dependOn(cmp.Or(m.database, "main"))
	if m.Versioned() && !slices.Contains(r.orders, m.Order) {
		r.orders = append(r.orders, m.Order)
	}
	return m.SQL(), nil
}

func (r *resolver) Function(name string, args int) (rewrite.Function, bool) {
	if tokenizer, ok := strings.CutPrefix(name, "tokenize="); ok {
		return rewrite.Function{Name: provider.Current(tokenizer)}, provider.HasTokenizer(tokenizer)
	}
	if name != "ilike" && r.HasFunction(name, args) { // the operator is no call of the program's function
		return rewrite.Function{}, false
	}
	if r.blind && sqltext.IsCommonName(name) { // a mock cannot say whether the program has its own
		return rewrite.Function{}, false
	}
	if f, ok := provider.ParseStoredFunction(name); ok && f.Version < provider.FunctionVersion {
		name = f.Name // as in the dump of an older database
	} else if name == "sort_key" {
		return rewrite.Function{Name: name}, true
	} else if (name == "lower" || name == "upper") && args == 1 && !r.Unicode() {
		return rewrite.Function{}, false
	}
	return rewrite.Function{Name: provider.Current(name)}, provider.HasFunction(name, args)
}

func (r *resolver) IsObject(name string) (bool, error) {
	return slices.ContainsFunc(r.Databases, func(d Database) bool { return d.Has("table", name) || d.Has("index", name) }), nil
}
