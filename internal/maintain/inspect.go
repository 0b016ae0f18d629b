package maintain

import (
	"context"
	"slices"
	"strings"

	"github.com/collsqlite/collsqlite/internal/names"
	"github.com/collsqlite/collsqlite/internal/plan"
	"github.com/collsqlite/collsqlite/internal/schema"
	"github.com/collsqlite/collsqlite/internal/sqltext"
)

// These are the driver's types of the same names, where they are documented.
type (
	// A Collation describes one in a schema.
	Collation struct {
		Written, Stored, Provider, Name string
		Version                         int
		State                           string
	}
	// A Table is an ordinary table.
	Table struct {
		Name    string
		Columns []Column
		Indexes []Index
	}
	// A Column is a column of a Table.
	Column struct {
		Name, Type string
		Collation  Collation
		Min, Max   any
	}
	// An Index is an index of a Table.
	Index struct {
		Name   string
		Unique bool
		Keys   []Key
		Unused string
	}
	// A Key is a term of an Index.
	Key struct {
		Expression string
		Collation  Collation
	}
)

// The states of a collation.
const (
	current = "current"
	stale   = "stale"
	unknown = "unknown"
)

// Inspect describes the tables of the main database.
func (db *DB) Inspect(ctx context.Context) (described []Table, err error) {
	if err := db.checkSchemaReadable(); err != nil {
		return nil, err
	}
	tables, err := db.tables(ctx, "main", everyTable)
	for _, t := range tables {
		table, err := db.inspectTable(ctx, t)
		if err != nil {
			return nil, err
		}
		described = append(described, table)
	}
	return described, err
}

func (db *DB) inspectTable(ctx context.Context, t *table) (Table, error) {
	described := Table{Name: t.Name}
	for _, column := range t.columns {
		d := Column{Name: column.name, Type: column.declared, Collation: db.Describe(column.collation)}
		// A WITHOUT ROWID table cannot be read at all without its key's collations.
		if d.Collation.State == current && d.Collation.Name != "UTF8_BINARY" && (!t.withoutRowid || db.canUse(t.indexes[0])) {
			if err := db.checkReadable(t.database, t.Name, column.name); err != nil {
				return described, err
			}
			from := "(" + sqltext.Quote(column.name) + ") FROM " + t.qualified()
			if slices.ContainsFunc(t.indexes, func(ix index) bool { return !db.canUse(ix) }) {
				from += " NOT INDEXED"
			}
			rows, err := db.Query(ctx, "SELECT (SELECT min"+from+"), (SELECT max"+from+")")
			if err != nil {
				return described, db.host.WithCause(err)
			}
			d.Min, d.Max = rows[0][0], rows[0][1]
		}
		described.Columns = append(described.Columns, d)
	}
	for _, ix := range t.indexes {
		d := Index{Name: ix.name, Unique: ix.unique, Unused: db.whyUnused(t, ix)}
		for _, k := range ix.keys {
			key := Key{k.expression, db.Describe(t.refOf(ix, k))}
			if k.column != "" {
				key.Expression = k.column
			}
			d.Keys = append(d.Keys, key)
		}
		described.Indexes = append(described.Indexes, d)
	}
	return described, nil
}

// refOf returns a key's collation with its note, from the index or else from the table.
func (t *table) refOf(ix index, k key) sqltext.Ref {
	refs := append(schema.UsesOf(ix.sql).Collations, t.column(k.column).collation)
	for _, ref := range append(refs, schema.UsesOf(t.SQL).Collations...) {
		if ref.Name == k.collation {
			return ref
		}
	}
	return sqltext.Ref{Name: k.collation}
}

func (db *DB) canUse(ix index) bool {
	return !slices.ContainsFunc(slices.Concat(ix.keys, ix.suffix), func(k key) bool { return !db.host.Provides(k.collation) })
}

// whyUnused says why the mode or the rules keep queries from using an index, and what to do; or returns "".
// A collation that the index has from its column is no reason: a query has it from there too.
func (db *DB) whyUnused(t *table, ix index) string {
	if db.Snapshot().Standard && ix.computed && ix.sql != "" && plan.RulesChange(db.Snapshot(), t.database, ix.sql) {
		return "it was made under SQLite's rules, and the standard rules give its expression a collation; drop it and create it again"
	}
	if !db.Snapshot().Unicode() {
		return ""
	}
	expressions := []string{ix.where}
	var forms []string
	for _, k := range ix.keys {
		if schema.IsSQLiteForm(k.collation) && !strings.EqualFold(t.column(k.column).collation.Name, k.collation) {
			forms = append(forms, strings.ToUpper(k.collation))
		}
		if k.column == "" {
			expressions = append(expressions, k.expression)
		}
	}
	inside, like := schema.UsesOf("CREATE INDEX i ON t (" + strings.Join(expressions, ", ") + ")").SQLiteForms()
	forms = append(forms, inside...)
	slices.Sort(forms)
	switch {
	case len(forms) > 0:
		return "it is built with SQLite's own " + strings.Join(slices.Compact(forms), " and ") +
			", and queries in Unicode mode mean ours; run Upgrade with Unicode set (collsqlite upgrade --unicode), or open the file with _unicode=off"
	case like && !db.Snapshot().DefinesLike():
		return "it is built with SQLite's own LIKE, which serves a query in Unicode mode only for a literal ASCII pattern; " +
			"index casefold() of the column instead, or open the file with _unicode=off"
	}
	return ""
}

// Describe says what a name in a schema stands for.
func (db *DB) Describe(ref sqltext.Ref) Collation {
	d := names.ParseStored(ref.Name)
	if db.Snapshot().DefinesCollation(ref.Name) {
		d = names.Definition{Kind: names.Foreign, Name: ref.Name}
	}
	described := Collation{Written: d.Written(), Stored: ref.Name, Version: d.Version, State: unknown}
	described.Provider, described.Name = d.Provider()
	if name := schema.NoteOf(ref).Name; name != "" {
		described.Written = sqltext.Quote(name)
	}
	if version, err := db.Snapshot().Registry.Version(d); db.host.Provides(ref.Name) {
		described.State = current
	} else if d.Versioned() && err == nil && d.Version < version {
		described.State = stale
	}
	return described
}
