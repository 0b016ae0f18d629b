package collgorm_test

import (
	"context"
	"errors"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"time"

	"gorm.io/gorm"
	"gorm.io/gorm/logger"

	"github.com/collsqlite/collsqlite"
	"github.com/collsqlite/collsqlite/collgorm"
)

// model returns a struct with an ID and fields A, B and so on. Each is a value of its type, and a tag.
func model(fields ...any) any {
	list := []reflect.StructField{{Name: "ID", Type: reflect.TypeFor[uint]()}}
	for i := 0; i < len(fields); i += 2 {
		tag := reflect.StructTag(`gorm:"` + fields[i+1].(string) + `"`)
		list = append(list, reflect.StructField{Name: string(rune('A' + i/2)), Type: reflect.TypeOf(fields[i]), Tag: tag})
	}
	return reflect.New(reflect.StructOf(list)).Interface()
}

func (d database) get(query string) (value string) {
	d.t.Helper()
	must(d.t, d.Raw(query).Scan(&value).Error)
	return value
}

func (d database) schema() string {
	return d.get(`SELECT ifnull(group_concat(sql, ';' ORDER BY name), '') FROM sqlite_schema`)
}

func wantError(t *testing.T, err, target error, parts ...string) {
	t.Helper()
	if err == nil || target != nil && !errors.Is(err, target) {
		t.Fatalf("got the error %v, want %v", err, target)
	}
	for _, part := range parts {
		if !strings.Contains(err.Error(), part) {
			t.Errorf("%q lacks %q", err, part)
		}
	}
}

func TestMigrations(t *testing.T) {
	const annas = `(a) VALUES ('anna'), ('Anna')`
	for _, c := range []struct {
		name       string
		from, to   any
		rows, want string
	}{
		{"to an int", model("", "collate:de_DE;index:i"), model(0, "index:i"), `(a) VALUES ('1'), ('2')`, "`a` integer)"},
		{"to a float", model("", "collate:de_DE"), model(0.0, ""), `(a) VALUES ('1'), ('2')`, "`a` real)"},
		{"to a decimal", model("", "collate:de_DE"), model(0.0, "type:decimal(9,2)"), `(a) VALUES ('1'), ('2')`, "`a` decimal(9,2))"},
		{"to a bool", model("", "collate:de_DE"), model(false, ""), `(a) VALUES ('1'), ('0')`, "`a` numeric)"},
		{"to a uuid", model("", "collate:de NOCASE"), model("", "type:uuid"), annas, "`a` uuid COLLATE de_CI_v1"},
		{"from an int", model(0, ""), model("", "collate:de;uniqueIndex:u"), `(a) VALUES (1), (2)`, "`a` text COLLATE de_v1"},
		{"before a unique index", model("", "collate:de_DE NOCASE"), model("", "collate:de_DE;uniqueIndex:u"), annas, "UNIQUE INDEX `u`"},
		{"before a unique constraint", model("", "collate:de_DE NOCASE"), model("", "collate:de_DE;unique"), annas, "UNIQUE (`a`)"},
		{"with a copy", model("", "collate:de NOCASE"), model("", "collate:de;unique;default:x"), annas, "COLLATE de_v1 DEFAULT"},
		{"with its own type", model(ownType(""), "collate:de NOCASE"), model(ownType(""), "collate:de;uniqueIndex:u;default:x"), annas, "COLLATE de_v1"},
		{"after a unique constraint", model("", "unique"), model("", "collate:de NOCASE;default:x"), annas, "COLLATE de_CI_v1"},
		{"after its index", model("", "uniqueIndex:u"), model("", "collate:de NOCASE;uniqueIndex:u,collate:sv"), annas, "(`a` COLLATE sv_v1)"},
		{"away from its index", model("", "collate:sv;index:i"), model("", "collate:de;index:i,collate:sv"), annas, "(`a` COLLATE sv_v1)"},
		{"to a unique index", model("", "index:i"), model("", "uniqueIndex:i"), annas, "UNIQUE INDEX `i`"},
		{"to a unique index, later", model("", "index:i;collate:de NOCASE"), model("", "uniqueIndex:i;collate:de"), annas, "UNIQUE INDEX `i` ON `t`(`a`)"},
		{"to a wider unique index", model("", "index:i"), model("", "uniqueIndex:i", "", "uniqueIndex:i"), annas, "UNIQUE INDEX `i` ON `t`(`a`,`b`)"},
		{"from a unique index", model("", "uniqueIndex:i"), model("", "index:i;collate:de NOCASE"), annas, "CREATE INDEX `i`"},
		{
			"two in one index", model("", "uniqueIndex:u", "", "uniqueIndex:u;collate:de NOCASE"), model("", "uniqueIndex:u;collate:de NOCASE", "", "uniqueIndex:u;collate:de"),
			`(a, b) VALUES ('x', 'y'), ('X', 'Y')`, "`a` text COLLATE de_CI_v1,`b` text COLLATE de_v1",
		},
	} {
		t.Run(c.name, func(t *testing.T) {
			d := open(t)
			d.migrate(c.from)
			must(t, d.Exec(`INSERT INTO t `+c.rows).Error)
			d.migrate(c.to)
			d.wantSchema(c.want)
			if n := d.get(`SELECT count(*) FROM t`); n != "2" {
				t.Errorf("%s rows are left", n)
			}
		})
	}
}

func TestUnchangedExpressions(t *testing.T) {
	for _, tag := range []string{
		"index:i,where:a LIKE 'a%'",
		"uniqueIndex:i,expression:lower(a),where:a <> 'x' COLLATE NOCASE;collate:tr",
		"check:lower(a) LIKE 'a%'",
		"check:named,a > 'a' COLLATE de_DE",
		"default:(lower('É'))",
		"default:('ä' < 'z' COLLATE de_DE)",
		"default:('é' LIKE 'É')",
		"default:(hex('a'))",
	} {
		t.Run(tag, func(t *testing.T) { open(t).migrate(model("", tag)) })
	}
	d := open(t)
	d.migrate(model("", "default:(lower('É'))"))
	d.migrate(model("", "default:(lower('Ö'))"))
	if got := d.get(`INSERT INTO t DEFAULT VALUES RETURNING a`); got != "ö" {
		t.Errorf("the changed default gives %q", got)
	}
}

func TestConflicts(t *testing.T) {
	for _, c := range []struct{ from, to, index string }{
		{"", "uniqueIndex:by_email,collate:und NOCASE", "index by_email"},
		{"", "uniqueIndex:by_email;collate:und NOCASE", "index by_email"},
		{"", "uniqueIndex:by_email;type:text COLLATE und NOCASE", "index by_email"},
		{"", "uniqueIndex:by_email,expression:casefold(a)", "index by_email"},
		{"", "uniqueIndex:by_email,collate:und NOCASE,where:id > 1", "index by_email"},
		{"", "unique;collate:und NOCASE", "constraint uni_t_a"},
		{"collate:und NOCASE", "uniqueIndex:by_email", "index by_email"},
		{"index", "uniqueIndex;collate:und NOCASE", "index idx_t_a"},
		{"index:by_email,collate:und NOCASE", "index:by_email,unique", "index by_email"},
		{"uniqueIndex:by_email", "uniqueIndex:by_email,collate:und NOCASE", "index by_email"},
		{"uniqueIndex:by_email", "uniqueIndex:by_email;collate:und NOCASE;default:x", "index by_email"},
		{"unique", "unique;collate:und NOCASE;default:x", "UNIQUE ("},
	} {
		t.Run(c.from+" to "+c.to, func(t *testing.T) {
			d := open(t)
			d.migrate(model("", c.from, "", ""))
			must(t, d.Exec(`INSERT INTO t (a) VALUES ('other'), ('zoë@x.org'), ('ZOË@x.org'), (NULL), (NULL)`).Error)
			before := d.schema()
			err := d.AutoMigrate(model("", c.to, "", "collate:sv;default:y", "", "index:added"))
			wantError(t, err, collsqlite.ErrConflict, "table t ", c.index, "'zoë@x.org' (rowid 2)", "'ZOË@x.org' (rowid 3)")
			if strings.Contains(err.Error(), "NULL") || strings.Contains(err.Error(), "other") {
				t.Errorf("%q names rows that do not conflict", err)
			}
			if after := d.schema(); after != before {
				t.Errorf("the schema was\n%s\nand is\n%s", before, after)
			}
		})
	}
}

func TestConflictWithoutRowid(t *testing.T) {
	d := open(t)
	must(t, d.Exec(`CREATE TABLE t (id integer PRIMARY KEY, a text, b text) WITHOUT ROWID; INSERT INTO t VALUES (1, 'é', 'x'), (2, 'É', 'x')`).Error)
	err := d.Migrator().CreateIndex(model("", "uniqueIndex:u,collate:fr NOCASE", "", "uniqueIndex:u"), "u")
	wantError(t, err, gorm.ErrDuplicatedKey, "index u: ('é', 'x') and ('É', 'x')")
}

func TestCopyReplacesNoRow(t *testing.T) {
	d := open(t)
	must(t, d.Exec(`CREATE TABLE t (id integer PRIMARY KEY, a text, b text, UNIQUE (a, b) ON CONFLICT REPLACE); INSERT INTO t VALUES (1, 'é', 'x'), (2, 'É', 'x')`).Error)
	before := d.schema()
	wantError(t, d.Migrator().AlterColumn(model("", "collate:fr NOCASE;default:x"), "a"), collsqlite.ErrConflict, "'é'", "'É'")
	if n := d.get(`SELECT count(*) FROM t`); n != "2" || d.schema() != before {
		t.Errorf("%s rows are left in %s", n, d.schema())
	}
}

func TestBadNameNamesItsColumn(t *testing.T) {
	for _, tag := range []string{"collate:de_XY", "type:text COLLATE de_XY", "index:i,collate:de_XY", "default:x;collate:de_XY"} {
		for _, from := range []any{nil, model("", ""), model("", "", "", "index:i")} {
			d := open(t)
			if from != nil {
				d.migrate(from)
			}
			before := d.schema()
			wantError(t, d.AutoMigrate(model("", "collate:sv", "", tag)), collsqlite.ErrUnknownCollation, "column t.b", "de_XY")
			if after := d.schema(); after != before {
				t.Errorf("%s: the schema was\n%s\nand is\n%s", tag, before, after)
			}
		}
	}
	d := open(t)
	d.migrate(model("", "collate:de"))
	wantError(t, d.AutoMigrate(model(0, "collate:de")), collsqlite.ErrNotText, `"a"`)
}

// family opens a file whose table t has a child, on a pool of one connection with foreign keys on.
func family(t *testing.T, config gorm.Config) database {
	t.Helper()
	d := database{t: t, ddl: new([]string)}
	config.Logger = recorder{logger.Discard, d.ddl}
	db, err := gorm.Open(collgorm.Open(filepath.Join(t.TempDir(), "test.db")+"?_sync=0&_pragma=foreign_keys(1)"), &config)
	must(t, err)
	pool, err := db.DB()
	must(t, err)
	pool.SetMaxOpenConns(1)
	t.Cleanup(func() { must(t, pool.Close()) })
	d.DB = db.Table("t").Session(&gorm.Session{})
	d.migrate(model("", "collate:de NOCASE;uniqueIndex:u"))
	must(t, d.Exec(`CREATE TABLE child (a text REFERENCES t (a) ON DELETE CASCADE)`).Error)
	must(t, d.Exec(`INSERT INTO t (a) VALUES ('anna'); INSERT INTO child VALUES ('ANNA')`).Error)
	return d
}

func (d database) wantChild() {
	d.t.Helper()
	if got := d.get(`SELECT count(*) || ' ' || foreign_keys FROM child, pragma_foreign_keys`); got != "1 1" {
		d.t.Errorf("the count of children, and PRAGMA foreign_keys, are %q", got)
	}
}

func TestForeignKeys(t *testing.T) {
	for _, config := range []gorm.Config{{}, {PrepareStmt: true}, {DisableNestedTransaction: true}} {
		d := family(t, config)
		d.migrate(model("", "collate:sv NOCASE;uniqueIndex:u;default:x"))
		d.wantSchema("COLLATE sv_CI_v1 DEFAULT")
		d.wantChild()
		wantError(t, d.AutoMigrate(model("", "collate:sv;uniqueIndex:u")), collsqlite.ErrConflict, "child", "'ANNA'")
		d.wantSchema("COLLATE sv_CI_v1 DEFAULT")
		d.wantChild()
	}
}

func TestInsideTransaction(t *testing.T) {
	d := family(t, gorm.Config{})
	must(t, d.Transaction(func(tx *gorm.DB) error {
		must(t, tx.AutoMigrate(model("", "collate:sv NOCASE")))
		wantError(t, tx.AutoMigrate(model("", "collate:tr NOCASE;default:x")), nil, "copy table t", "foreign key")
		return nil
	}))
	d.wantSchema("`a` text COLLATE sv_CI_v1)")
	d.wantChild()

	must(t, d.Exec(`DROP TABLE child`).Error)
	undo := errors.New("undo")
	wantError(t, d.Transaction(func(tx *gorm.DB) error {
		must(t, tx.AutoMigrate(model("", "collate:tr NOCASE;default:x")))
		return undo
	}), undo)
	d.wantSchema("`a` text COLLATE sv_CI_v1)")
}

func TestNothingToDoTakesNoWriteLock(t *testing.T) {
	d, unchanged := open(t), model("", "collate:de;index:i,collate:sv")
	d.migrate(unchanged)
	must(t, d.Transaction(func(writer *gorm.DB) error {
		must(t, writer.Exec(`INSERT INTO t (a) VALUES ('x')`).Error)
		return d.AutoMigrate(unchanged)
	}))
}

func TestWaitsForAWriter(t *testing.T) {
	d := open(t)
	d.migrate(model("", ""))
	writer := d.Begin()
	must(t, writer.Exec(`INSERT INTO t (a) VALUES ('x')`).Error)

	// It still waits when its deadline comes, and so has not failed with SQLITE_BUSY.
	ctx, cancel := context.WithTimeout(t.Context(), 50*time.Millisecond)
	defer cancel()
	wantError(t, d.WithContext(ctx).AutoMigrate(model("", "collate:de")), context.DeadlineExceeded)
	must(t, writer.Commit().Error)
	d.migrate(model("", "collate:de"))
	d.wantSchema("COLLATE de_v1")
}

func TestDryRun(t *testing.T) {
	d := open(t)
	d.migrate(model("", "index:i"))
	before := d.schema()
	*d.ddl = nil
	must(t, d.Session(&gorm.Session{DryRun: true}).AutoMigrate(model("", "collate:de;index:i", "", "collate:sv")))
	if ddl := strings.Join(*d.ddl, "\n"); strings.Count(ddl, "ALTER COLUMN") != 1 || !strings.Contains(ddl, "ADD `b`") || d.schema() != before {
		t.Errorf("it shows\n%s\nand leaves %s", ddl, d.schema())
	}
}

// In a file whose mode is off, the driver writes a comment before each of its collations.
func TestModeComment(t *testing.T) {
	d := open(t)
	must(t, d.Exec("CREATE TABLE `t` (`id` integer PRIMARY KEY AUTOINCREMENT,`a` varchar(9) /*unicode=off*/ COLLATE de_v1 NOT NULL DEFAULT 'x',`b` text /*unicode=off*/ COLLATE sv_v1);"+
		"CREATE INDEX `i` ON `t`(`b` /*unicode=off*/ COLLATE fr_v1); INSERT INTO t (a, b) VALUES ('a', '1')").Error)
	if ddl := d.migrate(model("", "type:varchar(9);collate:de;not null;default:x", "", "index:i,collate:fr")); ddl != "" {
		t.Errorf("nothing changed, and AutoMigrate ran %s", ddl)
	}
	d.migrate(model("", "type:varchar(9);collate:tr;default:y", "", "index:i;unique"))
	d.wantSchema("`a` varchar(9) /*unicode=off*/ COLLATE tr_v1 DEFAULT", "`b` text /*unicode=off*/ COLLATE sv_v1", "(`b` /*unicode=off*/ COLLATE fr_v1)")
	d.migrate(model("", "type:varchar(9);default:y", 0, ""))
	d.wantSchema("`a` varchar(9) /*unicode=off*/ COLLATE tr_v1 DEFAULT", "`b` integer)")
}

func TestOrderBy(t *testing.T) {
	d := open(t)
	d.migrate(model("", ""))
	must(t, d.Exec(`INSERT INTO t (a) VALUES ('Zoe'), ('Öl'), ('adam'), ('zoe')`).Error)
	sorted := func(column, collation string, desc bool) (string, error) {
		var names []string
		err := d.Where("id > ?", 0).Order(collgorm.OrderBy(column, collation, desc)).Order("id").Limit(9).Pluck("a", &names).Error
		return strings.Join(names, " "), err
	}
	for _, c := range []struct {
		column, collation string
		desc              bool
		want              string
	}{
		{"a", "de-DE", false, "adam Öl zoe Zoe"}, {"t.a", "sv", true, "Öl Zoe zoe adam"}, {"a", `"sv" NOCASE`, false, "adam Zoe zoe Öl"},
		{"a", collsqlite.CollationForHeader("sv-FI, en;q=0.8", collsqlite.NoCase), false, "adam Zoe zoe Öl"},
	} {
		if got, err := sorted(c.column, c.collation, c.desc); got != c.want {
			t.Errorf("%v: got %s, %v", c, got, err)
		}
	}
	for _, bad := range []string{"nowhere", `de", id --`, "de, (SELECT 1)", "a`, `id", "?", "de NOCASE; DROP TABLE t"} {
		_, err := sorted("a", bad, false)
		wantError(t, err, collsqlite.ErrUnknownCollation)
		_, err = sorted(bad, "de", false)
		wantError(t, err, nil, "no such column")
	}
}
