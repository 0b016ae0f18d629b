package collent_test

import (
	stdsql "database/sql"
	"path/filepath"
	"testing"

	atlas "ariga.io/atlas/sql/schema"
	"entgo.io/ent/dialect"
	"entgo.io/ent/dialect/entsql"
	"entgo.io/ent/dialect/sql"
	"entgo.io/ent/dialect/sql/schema"
	"entgo.io/ent/schema/field"

	"github.com/collsqlite/collsqlite"
	"github.com/collsqlite/collsqlite/collent"
)

// withExpressions has a condition as a check and in a partial index, and a value as a default.
func withExpressions(collation, condition, value string) *schema.Table {
	withDefault := text("")
	withDefault.Default = schema.Expr(value)
	t := table(text(collation), withDefault, typed(field.TypeString, "citext")).AddIndex("partial", true, []string{"a"})
	t.Indexes[0].Annotation = &entsql.IndexAnnotation{Where: condition}
	return t.SetAnnotation(&entsql.Annotation{Check: condition, Checks: map[string]string{"named": condition}})
}

var expressions = []struct{ condition, value string }{
	{"a LIKE 'a%'", "'é' LIKE 'É'"},
	{"a NOT LIKE 'x!%' ESCAPE '!' AND t.b IS NOT NULL", "'check (twice)'"},
	{"lower(a) <> 'x'", "lower('É')"},
	{"(upper(a) <> b COLLATE NOCASE)", "'a' = 'A' COLLATE NOCASE"},
	{`a COLLATE "de-DE" NOCASE > 'a' /* why */ OR a LIKE 'z%'`, `'ä' < 'z' COLLATE de_DE`},
	{"casefold(a) = 'a' OR a || b = 'x' COLLATE mine", "CURRENT_TIMESTAMP"},
}

func TestUnchangedSchemaHasNoMigration(t *testing.T) {
	settings := []string{"", "_unicode=on", "_unicode=off", "_collation=tr", "_txlock=immediate", "_rules=standard"}
	for _, params := range settings {
		for _, collation := range []string{"", "NOCASE", "tr NOCASE NOACCENT"} {
			t.Run(params+"/"+collation, func(t *testing.T) {
				for _, e := range expressions {
					path := filepath.Join(t.TempDir(), "test.db")
					d := openDSN(t, path+"?_sync=0&"+params)
					d.exec(`CREATE COLLATION mine (locale = 'sv')`)
					d.migrate(withExpressions(collation, e.condition, e.value))

					// Another program holds the write lock, so any write would fail.
					writer, err := openDSN(t, path+"?_txlock=immediate&"+params).driver.DB().Begin()
					must(t, err)
					must(t, openDSN(t, path+"?_busy_timeout=0&"+params).try(withExpressions(collation, e.condition, e.value)))
					must(t, writer.Rollback())
				}
			})
		}
	}
}

func TestUnchangedSchemaOfAnotherDriver(t *testing.T) {
	for _, params := range []string{"", "_unicode=on", "_rules=standard"} {
		for _, e := range expressions[:4] {
			path := filepath.Join(t.TempDir(), "test.db")
			plain, err := stdsql.Open("sqlite", path+"?_fk=1")
			must(t, err)
			m, err := schema.NewMigrate(sql.OpenDB(dialect.SQLite, plain))
			must(t, err)
			must(t, m.Create(t.Context(), withExpressions("", e.condition, e.value)))
			must(t, plain.Close())

			d := openDSN(t, path+"?"+params)
			before := d.schema()
			if d.migrate(withExpressions("", e.condition, e.value)); d.schema() != before {
				t.Errorf("the schema was\n%s\nand is\n%s", before, d.schema())
			}
		}
	}
}

func TestChangedExpressions(t *testing.T) {
	d := open(t)
	d.migrate(withExpressions("de", "lower(a) LIKE 'a%'", "lower('A')"))
	d.migrate(withExpressions("tr NOCASE", "lower(a) LIKE 'a%'", "lower('A')"))
	d.migrate(withExpressions("tr NOCASE", "lower(a) LIKE 'a%'", "lower('B')"))
	d.exec(`INSERT INTO t (a) VALUES ('ab')`)
	contains(t, d.get(`SELECT b FROM t`), "b")
	d.migrate(withExpressions("tr NOCASE", "lower(a) LIKE '%b'", "lower('B')"))
	d.exec(`INSERT INTO t (a) VALUES ('bb')`)
	err := d.try(withExpressions("tr NOCASE", "a > 'a' COLLATE de_XY", "lower('B')"))
	wantError(t, err, collsqlite.ErrUnknownCollation, "table t", "de_XY")
	contains(t, d.get(`SELECT count(*) FROM sqlite_temp_schema`), "0")
}

func TestChangedIndexKeepsTheTable(t *testing.T) {
	indexed := func(where string, more ...schema.Column) *schema.Table {
		t := table(append([]schema.Column{text("de")}, more...)...).AddIndex("partial", false, []string{"a"})
		t.Indexes[0].Annotation = &entsql.IndexAnnotation{Where: where}
		return t
	}
	d := open(t)
	d.migrate(indexed("a LIKE 'a%'"))
	d.exec(`ALTER TABLE t ADD COLUMN unknown; CREATE TRIGGER kept AFTER INSERT ON t BEGIN SELECT 1; END`)
	d.migrate(indexed("a LIKE 'a%'"))
	d.migrate(indexed("b LIKE 'b%'", text("")))
	contains(t, d.schema(), "'b%'", "unknown", "TRIGGER kept")
}

// Only a hook can give ent a generated column, or an index on an expression.
func TestUnchangedExpressionsOfAHook(t *testing.T) {
	hook := func(next schema.Differ) schema.Differ {
		return schema.DiffFunc(func(current, desired *atlas.Schema) ([]atlas.Change, error) {
			t := desired.Tables[0]
			t.Columns[2].SetGeneratedExpr(&atlas.GeneratedExpr{Expr: "upper(a)", Type: "STORED"})
			t.AddIndexes(atlas.NewIndex("lowered").AddExprs(&atlas.RawExpr{X: "lower(a)"}))
			return next.Diff(current, desired)
		})
	}
	d := open(t)
	migrate := func() string {
		m, err := schema.NewMigrate(d.driver, schema.WithDiffHook(hook), collent.WithCollations(d.driver.DB()))
		must(t, err)
		must(t, m.Create(t.Context(), table(text("de"), text(""))))
		return d.get(`PRAGMA schema_version`)
	}
	if first, second := migrate(), migrate(); first != second {
		t.Errorf("nothing changed, and the migration changed %s", d.schema())
	}
}
