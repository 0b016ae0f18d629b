package collsqlite

import (
	"context"
	"database/sql/driver"
	"errors"
	"io"
	"strings"
	"time"

	"github.com/collsqlite/collsqlite/internal/engine"
	"github.com/collsqlite/collsqlite/internal/sqltext"
	"github.com/collsqlite/collsqlite/rewrite"
)

// An object is a row of sqlite_schema.
type object struct {
	kind, name, table string
	sql               string // "" for the index of a constraint
}

func (o object) String() string { return o.kind + " " + o.name }

func (o object) isCatalog() bool {
	return o.kind == "table" && sqltext.EqualFold(o.name, sqltext.CatalogTable)
}

// isUserTable reports whether o is an ordinary table, and neither SQLite's nor the catalog.
func (o object) isUserTable() bool {
	return o.kind == "table" && !o.isCatalog() && !strings.HasPrefix(o.name, "sqlite_") && sqltext.HeaderOf(o.sql).Object == "table"
}

func (c *conn) objects(ctx context.Context, database string) ([]object, error) {
	rows, err := c.query(ctx, "SELECT type, name, tbl_name, sql FROM "+sqltext.Quote(database)+".sqlite_schema")
	objects := make([]object, len(rows))
	for i, r := range rows {
		objects[i] = object{r.text(0), r.text(1), r.text(2), r.text(3)}
	}
	return objects, err
}

// uses is what an object's SQL names, of the things that the driver has a say in.
type uses struct {
	collations  []sqltext.Ref
	functions   []storedFunction
	like        bool // in an index, or in a generated column, which can have one
	sqliteForms bool // NOCASE, RTRIM, lower, upper, or a stored LIKE that was not written in Unicode mode
}

// usesOf finds them by rewriting the SQL with a resolver that only takes notes.
func usesOf(o object) uses {
	var u uses
	if !sqltext.Sensitive(o.sql) {
		return u
	}
	stores := o.kind == "table" || o.kind == "index"
	r := rewrite.Rewriter{UnicodeLike: stores, Resolver: mapper{
		collation: func(ref sqltext.Ref) (rewrite.Collation, error) {
			u.collations = append(u.collations, ref)
			u.sqliteForms = u.sqliteForms || isSQLiteForm(ref.Name)
			return rewrite.Collation{}, nil
		},
		function: func(name string, _ int) (rewrite.Function, bool) {
			if f, ok := parseStoredFunction(name); ok {
				u.functions = append(u.functions, f)
			}
			u.sqliteForms = u.sqliteForms || name == "lower" || name == "upper"
			return rewrite.Function{Name: name}, name == "sort_key"
		},
	}}
	marked, _ := r.Rewrite(o.sql) // this resolver has no errors, and adds no text
	if stores && sqltext.Mentions(o.sql, "like") {
		u.sqliteForms = u.sqliteForms || marked != o.sql
		u.like = o.kind == "index" || len(sqltext.GeneratedColumns(o.sql)) > 0
	}
	return u
}

// isSQLiteForm reports whether name is NOCASE or RTRIM.
func isSQLiteForm(name string) bool {
	return sqltext.EqualFold(name, "nocase") || sqltext.EqualFold(name, "rtrim")
}

// A mapper is a resolver for SQL that is already in a schema.
type mapper struct {
	collation func(sqltext.Ref) (rewrite.Collation, error)
	function  func(name string, args int) (rewrite.Function, bool)
}

func (m mapper) Collation(ref sqltext.Ref) (rewrite.Collation, error) { return m.collation(ref) }
func (m mapper) Function(name string, args int) (rewrite.Function, bool) {
	return m.function(name, args)
}
func (mapper) IsObject(string) (bool, error) { return false, nil }

// A row is the result of one of the driver's own queries.
type row []driver.Value

func (r row) text(i int) string { s, _ := r[i].(string); return s }
func (r row) int(i int) int64   { n, _ := r[i].(int64); return n }

// query runs one of the driver's own queries, whose results are small.
func (c *conn) query(ctx context.Context, sql string, args ...driver.Value) (result []row, err error) {
	rows, err := c.raw.QueryContext(ctx, sql, named(args))
	if err != nil {
		return nil, err
	}
	for err == nil {
		r := make(row, len(rows.Columns()))
		err = rows.Next(r)
		for i, value := range r {
			if _, parsed := value.(time.Time); parsed && err == nil { // a name that reads as a date, under _texttotime
				r[i], err = engine.StoredText(rows, i)
			}
		}
		if err == nil {
			result = append(result, r)
		}
	}
	if closeErr := rows.Close(); errors.Is(err, io.EOF) {
		return result, closeErr
	}
	return nil, err
}

// exec runs one of the driver's own statements.
func (c *conn) exec(ctx context.Context, sql string, args ...driver.Value) error {
	_, err := c.raw.ExecContext(ctx, sql, named(args))
	return err
}
