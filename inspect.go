package collsqlite

import (
	"context"
	"database/sql"
	"slices"

	"github.com/collsqlite/collsqlite/internal/names"
	"github.com/collsqlite/collsqlite/internal/sqltext"
)

// A State says whether this program can use a collation as a database has it.
type State string

// The states of a collation.
const (
	Current State = "current"
	Stale   State = "stale"   // of an older version: see [Upgrade]
	Unknown State = "unknown" // not registered, another program's, or of a newer version
)

// A Collation describes a collation in a schema.
type Collation struct {
	Written string // as a person would write it after COLLATE
	Stored  string // as the schema has it
	// Provider is ICU, spark, sqlite, go or other. Provider.Name is how Delta Lake names a collation.
	Provider, Name string
	Version        int // 0 for those that have none: SQLite's own, and other programs'
	State          State
}

// A Report describes the collations of a database.
type Report struct {
	Unicode bool // the mode: see [UnicodeMode]
	Tables  []Table
}

// A Table is an ordinary table in a [Report].
type Table struct {
	Name    string
	Columns []Column
	Indexes []Index
}

// A Column is a column of a [Table].
type Column struct {
	Name, Type string
	Collation  Collation
	// Min and Max are its lowest and highest value under Collation. They are nil
	// if that is BINARY or not current, or if the column has no values.
	Min, Max any
}

// An Index is an index of a [Table], or the one behind a constraint.
type Index struct {
	Name   string
	Unique bool
	Keys   []Key
}

// A Key is a column or an expression in an [Index].
type Key struct {
	Expression string // the column's name, or the expression as the schema has it
	Collation  Collation
}

// UnicodeMode reports whether NOCASE, RTRIM, lower, upper and LIKE know Unicode on db's connections.
func UnicodeMode(ctx context.Context, db *sql.DB) (on bool, err error) {
	err = withConn(ctx, db, func(c *conn) error {
		on = c.unicode()
		return nil
	})
	return on, failed("read mode", err)
}

// Describe returns what a name, with any modifiers, means on db's connections.
func Describe(ctx context.Context, db *sql.DB, name string) (described Collation, err error) {
	err = withConn(ctx, db, func(c *conn) error {
		m, err := c.defineAlone(sqltext.ParseRef(name))
		if err == nil {
			described = c.describe(sqltext.Ref{Name: m.Stored(), Note: m.note.String()})
		}
		return err
	})
	return described, failed("describe collation", err)
}

// Inspect describes the main database. It writes nothing, and reads each
// collated column that no index serves. To see a file that would be upgraded
// on opening as it is, open it with _upgrade=never.
func Inspect(ctx context.Context, db *sql.DB) (report Report, err error) {
	err = withConn(ctx, db, func(c *conn) error {
		report.Unicode = c.unicode()
		tables, err := c.tables(ctx, "main", everyTable)
		for _, t := range tables {
			described, err := c.inspectTable(ctx, t)
			if err != nil {
				return err
			}
			report.Tables = append(report.Tables, described)
		}
		return err
	})
	return report, failed("inspect", err)
}

func (c *conn) inspectTable(ctx context.Context, t *table) (Table, error) {
	described := Table{Name: t.name}
	for _, column := range t.columns {
		d := Column{Name: column.name, Type: column.declared, Collation: c.describe(column.collation)}
		// A WITHOUT ROWID table cannot be read at all without its key's collations.
		if d.Collation.State == Current && d.Collation.Name != "UTF8_BINARY" && (!t.withoutRowid || c.canUse(t.indexes[0])) {
			from := "(" + sqltext.Quote(column.name) + ") FROM " + t.qualified()
			if slices.ContainsFunc(t.indexes, func(ix index) bool { return !c.canUse(ix) }) {
				from += " NOT INDEXED"
			}
			rows, err := c.query(ctx, "SELECT (SELECT min"+from+"), (SELECT max"+from+")")
			if err != nil {
				return described, c.explain(ctx, err)
			}
			d.Min, d.Max = rows[0][0], rows[0][1]
		}
		described.Columns = append(described.Columns, d)
	}
	for _, ix := range t.indexes {
		d := Index{Name: ix.name, Unique: ix.unique}
		for _, k := range ix.keys {
			key := Key{k.expression, c.describe(t.refOf(ix, k))}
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
	refs := append(usesOf(object{sql: ix.sql}).collations, t.column(k.column).collation)
	for _, ref := range append(refs, usesOf(t.object).collations...) {
		if ref.Name == k.collation {
			return ref
		}
	}
	return sqltext.Ref{Name: k.collation}
}

func (c *conn) canUse(ix index) bool {
	return !slices.ContainsFunc(slices.Concat(ix.keys, ix.suffix), func(k key) bool { return !c.hasCollation(k.collation) })
}

func (c *conn) describe(ref sqltext.Ref) Collation {
	d := names.ParseStored(ref.Name)
	if c.foreign.hasCollation(ref.Name) {
		d = names.Definition{Kind: names.Foreign, Name: ref.Name}
	}
	described := Collation{Written: d.Written(), Stored: ref.Name, Version: d.Version, State: Unknown}
	described.Provider, described.Name = d.Provider()
	if name := noteOf(ref).name; name != "" {
		described.Written = sqltext.Quote(name)
	}
	if current, known := goCollations.Load().currentVersion(d); c.hasCollation(ref.Name) {
		described.State = Current
	} else if d.Versioned() && known && d.Version < current {
		described.State = Stale
	}
	return described
}
