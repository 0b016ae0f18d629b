package plan

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/collsqlite/collsqlite/internal/provider"
	"github.com/collsqlite/collsqlite/internal/schema"
	"github.com/collsqlite/collsqlite/internal/sqltext"
	"github.com/collsqlite/collsqlite/rewrite"
)

// A namer gives the rewriter the stored names for one statement, and notes what they depend on.
type namer struct {
	*schema.Snapshot
	mocked    bool
	orders    []*provider.Order
	databases []string
}

func (r *namer) dependOn(database string) {
	if !slices.Contains(r.databases, database) {
		r.databases = append(r.databases, database)
	}
}

func (r *namer) Collation(ref sqltext.Ref) (rewrite.Collation, error) {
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
	r.dependOn(cmp.Or(m.Database, "main"))
	if m.Versioned() && !slices.Contains(r.orders, m.Order) {
		r.orders = append(r.orders, m.Order)
	}
	return m.SQL(), nil
}

func (r *namer) Function(name string, args int) (rewrite.Function, bool) {
	if tokenizer, ok := strings.CutPrefix(name, "tokenize="); ok {
		return rewrite.Function{Name: provider.Current(tokenizer)}, provider.HasTokenizer(tokenizer)
	}
	if name != "ilike" && r.DefinesFunction(name, args) { // the operator is no call of the program's function
		return rewrite.Function{}, false
	}
	if r.mocked && sqltext.IsCommonName(name) { // a mock cannot say whether the program has its own
		return rewrite.Function{}, false
	}
	switch f, stored := provider.ParseStoredFunction(name); {
	case stored && f.Version < provider.FunctionVersion:
		name = f.Name // as in the dump of an older database
	case name == "sort_key":
		return rewrite.Function{Name: name}, true
	case (name == "lower" || name == "upper") && args == 1 && !r.Unicode():
		return rewrite.Function{}, false
	}
	return rewrite.Function{Name: provider.Current(name)}, provider.HasFunction(name, args)
}

func (r *namer) IsObject(name string) (bool, error) {
	return slices.ContainsFunc(r.Databases, func(d schema.Database) bool {
		return d.Has("table", name) || d.Has("index", name)
	}), nil
}

// storedName returns the name that SQLite will see for a COLLATE, without quotes.
func (p *planner) storedName(collate *node) string {
	ref, _, _, _ := p.tree.Ref(collate)
	if p.decisions.Of(collate).Stock || ref.Name == "" {
		return ref.Name
	}
	c, _ := p.rewriter.Resolver.Collation(ref) // the statement's own edit meets any error
	return cmp.Or(sqltext.Scanner{SQL: c.Stored}.Peek().Name(), ref.Name)
}

func listsCollations(n *node) bool {
	return n.Kind == sqltext.Source && n.First == nil && sqltext.EqualFold(n.Token.Name(), sqltext.AvailableCollations)
}

// listCollations turns the table available_collations into a query, unless the database has one of that name.
func (p *planner) listCollations() (err error) {
	const name = sqltext.AvailableCollations
	if !p.tree.Sensitive {
		return nil
	}
	p.tree.Root.Walk(func(n *node) {
		inMain := n.Schema == "" || sqltext.EqualFold(n.Schema, "main")
		switch {
		case !listsCollations(n) || !inMain || !n.NamesTable() || p.Table(n.Schema, name) != nil:
		case n.Parent.First == n:
			err = fmt.Errorf("%s can only be read; use CREATE COLLATION and DROP COLLATION", name)
		case p.tree.Lasts():
			err = fmt.Errorf("%s is not in the file, so a view or a trigger cannot use it", name)
		default:
			query := "(SELECT column1 AS name, column2 AS provider, column3 AS stored_name, column4 AS version, " +
				"column5 AS deterministic FROM (" + p.AvailableRows() + "))"
			if n.Alias == "" {
				query += " AS " + name
			}
			p.decisions.For(n).Replacement = query
		}
	})
	return err
}
