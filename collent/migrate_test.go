package collent_test

import (
	"errors"
	"path/filepath"
	"strings"
	"testing"

	"entgo.io/ent/dialect"
	"entgo.io/ent/dialect/entsql"
	"entgo.io/ent/dialect/sql"
	"entgo.io/ent/dialect/sql/schema"
	"entgo.io/ent/schema/field"

	"github.com/collsqlite/collsqlite"
	"github.com/collsqlite/collsqlite/collent"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantError(t *testing.T, err, target error, parts ...string) {
	t.Helper()
	if err == nil || target != nil && !errors.Is(err, target) {
		t.Fatalf("got the error %v, want %v", err, target)
	}
	contains(t, err.Error(), parts...)
}

func contains(t *testing.T, s string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(s, part) {
			t.Errorf("%q lacks %q", s, part)
		}
	}
}

type database struct {
	t      *testing.T
	driver *sql.Driver
}

func open(t *testing.T) database {
	t.Helper()
	return openDSN(t, filepath.Join(t.TempDir(), "test.db")+"?_sync=0")
}

func openDSN(t *testing.T, dsn string) database {
	t.Helper()
	drv, err := collent.Open(dsn)
	must(t, err)
	t.Cleanup(func() { must(t, drv.Close()) })
	return database{t, drv}
}

func (d database) exec(script string) {
	d.t.Helper()
	_, err := d.driver.DB().Exec(script)
	must(d.t, err)
}

func (d database) get(query string) (value string) {
	d.t.Helper()
	must(d.t, d.driver.DB().QueryRow(query).Scan(&value))
	return value
}

func (d database) schema() string {
	return d.get(`SELECT ifnull(group_concat(sql, ';' ORDER BY name), '') FROM sqlite_schema`)
}

func (d database) try(table *schema.Table) error {
	m, err := schema.NewMigrate(d.driver, collent.WithCollations(d.driver.DB()), schema.WithDropIndex(true))
	must(d.t, err)
	return m.Create(d.t.Context(), table)
}

// migrate runs a migration twice. The second time must change nothing.
func (d database) migrate(table *schema.Table) {
	d.t.Helper()
	must(d.t, d.try(table))
	version := d.get(`PRAGMA schema_version`)
	if must(d.t, d.try(table)); d.get(`PRAGMA schema_version`) != version {
		d.t.Errorf("nothing changed, and the migration changed %s", d.schema())
	}
	contains(d.t, d.get(`PRAGMA integrity_check`), "ok")
}

// table returns the table t with an id and columns a, b and so on, which may be NULL.
func table(columns ...schema.Column) *schema.Table {
	t := schema.NewTable("t").AddPrimary(&schema.Column{Name: "id", Type: field.TypeInt, Increment: true})
	for i, c := range columns {
		c.Name, c.Nullable = string(rune('a'+i)), true
		t.AddColumn(&c)
	}
	return t
}

func text(collation string) schema.Column {
	return schema.Column{Type: field.TypeString, Collation: collation}
}

func unique(c schema.Column) schema.Column {
	c.Unique = true
	return c
}

// copied changes a column so that Atlas copies its table.
func copied(c schema.Column) schema.Column {
	c.Default = "x"
	return c
}

func typed(t field.Type, sqliteType string) schema.Column {
	return schema.Column{Type: t, SchemaType: map[string]string{dialect.SQLite: sqliteType}}
}

func TestMigrations(t *testing.T) {
	const annas, numbers = `(a) VALUES ('anna'), ('Anna')`, `(a) VALUES ('1'), ('0')`
	const pairs = `(a, b) VALUES ('x', 'y'), ('X', 'Y')`
	pair := func(a, b string, more ...schema.Column) *schema.Table {
		return table(append([]schema.Column{text(a), text(b)}, more...)...).AddIndex("u", true, []string{"a", "b"})
	}
	for _, c := range []struct {
		name       string
		from, to   *schema.Table
		rows, want string
	}{
		{"to an int", table(text("de_DE")), table(schema.Column{Type: field.TypeInt}), numbers, "`a` integer NULL"},
		{"to a float", table(text("de_DE")), table(schema.Column{Type: field.TypeFloat64}), numbers, "`a` real NULL"},
		{"to a decimal", table(text("de_DE")), table(typed(field.TypeFloat64, "decimal")), numbers, "`a` decimal NULL"},
		{"to a bool", table(text("de_DE")), table(schema.Column{Type: field.TypeBool}), numbers, "`a` bool NULL"},
		{"from an int", table(schema.Column{Type: field.TypeInt}), table(unique(text("de"))), numbers, "`a` text COLLATE de_v1"},
		{"before a unique index", table(text("de_DE NOCASE")), table(unique(text("de_DE"))), annas, "UNIQUE INDEX"},
		{"with a copy", table(text("de NOCASE")), table(copied(unique(text("de")))), annas, "COLLATE de_v1 NULL DEFAULT"},
		{"after a unique index", table(unique(text(""))), table(text("de NOCASE")), annas, "COLLATE de_CI_v1"},
		{"after a copy without it", table(unique(text(""))), table(copied(text("de NOCASE"))), annas, "COLLATE de_CI_v1"},
		{"two in one index", pair("", "de NOCASE"), pair("de NOCASE", "de"), pairs, "`b` text COLLATE de_v1 NULL);CREATE UNIQUE INDEX `u`"},
		{"two, and a copy", pair("", "de NOCASE", text("")), pair("de NOCASE", "de", copied(text(""))), pairs, "`a` text COLLATE de_CI_v1 NULL, `b` text COLLATE de_v1"},
	} {
		t.Run(c.name, func(t *testing.T) {
			d := open(t)
			d.migrate(c.from)
			d.exec(`INSERT INTO t ` + c.rows)
			d.migrate(c.to)
			contains(t, d.schema(), c.want)
			contains(t, d.get(`SELECT count(*) FROM t`), "2")
		})
	}
}

func TestConflicts(t *testing.T) {
	plain, blind := text(""), text("und NOCASE")
	indexed := func(c schema.Column) *schema.Table { return table(c).AddIndex("by_email", true, []string{"a"}) }
	partial := indexed(blind)
	partial.Indexes[0].Annotation = &entsql.IndexAnnotation{Where: "id > 1"}
	for name, c := range map[string]struct {
		from, to *schema.Table
		index    string
	}{
		"a new index":            {table(blind), indexed(blind), "by_email"},
		"a new collation":        {indexed(plain), indexed(blind), "by_email"},
		"both":                   {table(plain), indexed(blind), "by_email"},
		"both, and a copy":       {table(plain), indexed(copied(blind)), "by_email"},
		"a collation and a copy": {indexed(plain), indexed(copied(blind)), "by_email"},
		"a unique field":         {table(plain), table(unique(blind)), "t_a_key"},
		"a schema type":          {table(plain), indexed(typed(field.TypeString, "text COLLATE und NOCASE")), "by_email"},
		"a schema's annotation":  {table(plain), indexed(plain).SetAnnotation(&entsql.Annotation{Collation: "und NOCASE"}), "by_email"},
		"a partial index":        {table(plain), partial, "by_email"},
	} {
		t.Run(name, func(t *testing.T) {
			d := open(t)
			d.migrate(c.from)
			d.exec(`INSERT INTO t (a) VALUES ('other'), ('zoë@x.org'), ('ZOË@x.org'), (NULL), (NULL)`)
			before := d.schema()
			wantError(t, d.try(c.to), collsqlite.ErrConflict, "table t ", "index "+c.index, "'zoë@x.org' (rowid 2)", "'ZOË@x.org' (rowid 3)")
			if after := d.schema(); after != before {
				t.Errorf("the schema was\n%s\nand is\n%s", before, after)
			}
		})
	}
}

func TestConflictInPrimaryKey(t *testing.T) {
	keyed := func(collation string, other schema.Column) *schema.Table {
		other.Name, other.Nullable = "a", true
		return schema.NewTable("t").AddPrimary(&schema.Column{Name: "id", Type: field.TypeString, Collation: collation}).AddColumn(&other)
	}
	d := open(t)
	d.migrate(keyed("", text("")))
	d.exec(`INSERT INTO t (id) VALUES ('é'), ('É')`)
	wantError(t, d.try(keyed("fr NOCASE", copied(text("")))), collsqlite.ErrConflict, "table t ", "PRIMARY KEY", "'é'", "'É'")
}

func TestBadNameNamesItsColumn(t *testing.T) {
	for _, bad := range []schema.Column{text("de_XY"), copied(text("de_XY")), typed(field.TypeString, "text COLLATE de_XY")} {
		for _, from := range []*schema.Table{nil, table(text("")), table(text(""), text(""))} {
			d := open(t)
			if from != nil {
				d.migrate(from)
			}
			wantError(t, d.try(table(text("sv"), bad)), collsqlite.ErrUnknownCollation, "column t.b", "de_XY")
		}
	}
}

// In a file whose mode is off, the driver writes a comment before each of its collations.
func TestModeComment(t *testing.T) {
	d := open(t)
	d.exec("CREATE TABLE `t` (`id` integer NOT NULL PRIMARY KEY AUTOINCREMENT, `a` text /*unicode=off*/ COLLATE de_v1 NULL, `b` text /*unicode=off*/ COLLATE sv_v1 NULL)")
	version := d.get(`PRAGMA schema_version`)
	if d.migrate(table(text("de"), text(""))); d.get(`PRAGMA schema_version`) != version {
		t.Errorf("nothing changed, and the migration made %s", d.schema())
	}
	d.migrate(table(copied(text("tr")), text("")))
	contains(t, d.schema(), "`a` text /*unicode=off*/ COLLATE tr_v1 NULL DEFAULT", "`b` text /*unicode=off*/ COLLATE sv_v1 NULL")
	d.migrate(table(copied(text("")), schema.Column{Type: field.TypeInt}))
	contains(t, d.schema(), "`a` text /*unicode=off*/ COLLATE tr_v1", "`b` integer NULL")
}

func TestOrderBy(t *testing.T) {
	d := open(t)
	d.migrate(table(text("")))
	d.exec(`INSERT INTO t (a) VALUES ('Zoe'), ('Öl'), (NULL), ('adam'), ('zoe')`)
	sorted := func(field, collation string, opts ...sql.OrderTermOption) (string, error) {
		s := sql.Dialect(dialect.SQLite).Select("ifnull(a, '-')").From(sql.Table("t").As("u")).Where(sql.GT("id", 0))
		collent.OrderBy(field, collation, opts...)(s)
		query, args := s.OrderBy("id").Query()
		var rows sql.Rows
		if err := d.driver.Query(t.Context(), query, args, &rows); err != nil {
			return "", err
		}
		var names []string
		err := errors.Join(sql.ScanSlice(rows, &names), rows.Close())
		return strings.Join(names, " "), err
	}
	for _, c := range []struct {
		collation string
		opts      []sql.OrderTermOption
		want      string
	}{
		{"de-DE", nil, "- adam Öl zoe Zoe"},
		{collsqlite.CollationForHeader("sv-FI, en;q=0.8", collsqlite.NoCase), nil, "- adam Zoe zoe Öl"},
		{"sv", []sql.OrderTermOption{sql.OrderDesc(), sql.OrderNullsFirst()}, "- Öl Zoe zoe adam"},
		{`"sv" NOCASE`, []sql.OrderTermOption{sql.OrderNullsLast()}, "adam Zoe zoe Öl -"},
	} {
		if got, err := sorted("a", c.collation, c.opts...); got != c.want {
			t.Errorf("%s: got %s, %v; want %s", c.collation, got, err, c.want)
		}
	}
	for _, bad := range []string{"nowhere", `de", id --`, "de, (SELECT 1)", "a`, `id", "?", "de NOCASE; DROP TABLE t"} {
		_, err := sorted("a", bad)
		wantError(t, err, collsqlite.ErrUnknownCollation)
		_, err = sorted(bad, "de")
		wantError(t, err, nil, "no such column")
	}
}
