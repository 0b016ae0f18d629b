package collgorm_test

import (
	"context"
	"errors"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"gorm.io/gorm"
	"gorm.io/gorm/logger"
	"gorm.io/gorm/schema"
	"modernc.org/sqlite"

	"github.com/collsqlite/collsqlite"
	"github.com/collsqlite/collsqlite/collgorm"
)

// A database records the DDL that GORM runs on it.
type database struct {
	*gorm.DB
	t   *testing.T
	ddl *[]string
}

type recorder struct {
	logger.Interface
	ddl *[]string
}

var isDDL = regexp.MustCompile(`^(CREATE|ALTER|DROP)`)

func (r recorder) Trace(_ context.Context, _ time.Time, statement func() (string, int64), _ error) {
	if sql, _ := statement(); isDDL.MatchString(sql) {
		*r.ddl = append(*r.ddl, sql)
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func open(t *testing.T) database {
	t.Helper()
	d := database{t: t, ddl: new([]string)}
	db, err := gorm.Open(collgorm.Open(filepath.Join(t.TempDir(), "test.db")+"?_sync=0"), &gorm.Config{Logger: recorder{logger.Discard, d.ddl}})
	must(t, err)
	pool, err := db.DB()
	must(t, err)
	t.Cleanup(func() { must(t, pool.Close()) })
	d.DB = db.Table("t").Session(&gorm.Session{})
	return d
}

// migrate runs AutoMigrate twice, and returns the DDL of the first time. The second must have none.
func (d database) migrate(model any) string {
	d.t.Helper()
	*d.ddl = nil
	must(d.t, d.AutoMigrate(model))
	first := strings.Join(*d.ddl, "\n")
	*d.ddl = nil
	if must(d.t, d.AutoMigrate(model)); len(*d.ddl) > 0 {
		d.t.Errorf("nothing changed, and AutoMigrate ran %q", *d.ddl)
	}
	return first
}

func (d database) wantSchema(parts ...string) {
	d.t.Helper()
	var sql, integrity string
	must(d.t, d.Raw(`SELECT group_concat(sql, ';') FROM sqlite_schema`).Scan(&sql).Error)
	for _, part := range parts {
		if !strings.Contains(sql, part) {
			d.t.Errorf("%s\nlacks %s", sql, part)
		}
	}
	if must(d.t, d.Raw(`PRAGMA integrity_check`).Scan(&integrity).Error); integrity != "ok" {
		d.t.Error(integrity)
	}
}

type ownType string

func (ownType) GormDBDataType(*gorm.DB, *schema.Field) string { return "text" }

func TestTags(t *testing.T) {
	type model struct {
		ID uint
		A  string  `gorm:"collate:de-DE NOCASE;not null;default:x;unique"`
		B  string  `gorm:"type:varchar(20) COLLATE 'sv_SE' NOCASE"`
		C  string  `gorm:"collate:Latin1_General_100_CI_AS;size:50"`
		D  string  `gorm:"index:i,collate:de@collation=phonebook NUMERIC,sort:desc"`
		E  ownType `gorm:"collate:fr"`
		F  string  `gorm:"collate:NOCASE"`
		At time.Time
	}
	d := open(t)
	d.migrate(&model{})
	d.wantSchema("`a` text COLLATE de_DE_CI_v1 NOT NULL", "`b` varchar(20) COLLATE sv_SE_CI_v1", "und_CI_RTRIM_v1",
		"`d` COLLATE de_u_co_phonebk_NUMERIC_v1 desc", "`e` text COLLATE fr_v1", "UNICODE_NOCASE_v1")

	at := time.Date(2024, 2, 29, 1, 2, 3, 456789, time.FixedZone("", 19800))
	must(t, d.Create(&model{A: "Öl", At: at}).Error)
	if err := d.Create(&model{A: "öL"}).Error; !errors.Is(err, gorm.ErrDuplicatedKey) {
		t.Errorf("a duplicate gives %v", err)
	}
	var found model
	if must(t, d.First(&found, "a = ? AND date(at) = ?", "ÖL", "2024-02-28").Error); !found.At.Equal(at) {
		t.Errorf("the time came back as %v", found.At)
	}
}

func TestChanges(t *testing.T) {
	d := open(t)
	d.migrate(&struct {
		ID   uint
		Name string `gorm:"uniqueIndex:u"`
		City string `gorm:"index:i"`
	}{})
	must(t, d.Exec(`INSERT INTO t (name) VALUES ('zoe'), ('Ärger'), ('Zoe')`).Error)

	ddl := d.migrate(&struct {
		ID    uint
		Name  string `gorm:"uniqueIndex:u;collate:de"`
		City  string `gorm:"index:i,collate:sv"`
		Added string `gorm:"collate:tr NOCASE"`
	}{})
	if strings.Contains(ddl, "CREATE TABLE") {
		t.Errorf("the table was copied:\n%s", ddl)
	}
	d.wantSchema("`name` text COLLATE de_v1", "(`city` COLLATE sv_v1)", "`added` text COLLATE tr_CI_v1")
	var names []string
	if must(t, d.Order("name").Pluck("name", &names).Error); !slices.Equal(names, []string{"Ärger", "zoe", "Zoe"}) {
		t.Errorf("the order is %q", names)
	}

	err := d.AutoMigrate(&struct {
		ID   uint
		Name string `gorm:"uniqueIndex:u;collate:de NOCASE"`
	}{})
	if !errors.Is(err, collsqlite.ErrConflict) || !strings.Contains(err.Error(), "'Zoe'") {
		t.Errorf("colliding rows give %v", err)
	}
	if err := d.Exec(`INSERT INTO t (name) VALUES ('Zoe')`).Error; !errors.Is(err, gorm.ErrDuplicatedKey) {
		t.Errorf("afterwards a duplicate gives %v", err)
	}

	// The tags are gone, and two changes make GORM copy the table.
	ddl = d.migrate(&struct {
		ID    uint
		Name  string `gorm:"uniqueIndex:u;default:nobody"`
		City  string `gorm:"index:i"`
		Added string `gorm:"unique"`
	}{})
	if !strings.Contains(ddl, "CREATE TABLE") {
		t.Errorf("the table was not copied:\n%s", ddl)
	}
	d.wantSchema("`name` text COLLATE de_v1 DEFAULT", "(`city` COLLATE sv_v1)", "`added` text COLLATE tr_CI_v1")
}

func TestDefinedCollation(t *testing.T) {
	d := open(t)
	must(t, d.Exec(`CREATE COLLATION mine (locale = 'en', rules = '&z < a, A')`).Error)
	d.migrate(&struct {
		Name string `gorm:"collate:mine"`
	}{})
	d.migrate(&struct {
		Name string `gorm:"default:x"`
	}{})
	if err := d.Exec(`DROP COLLATION mine`).Error; !errors.Is(err, collsqlite.ErrCollationInUse) {
		t.Errorf("after a copy of the table, DROP COLLATION gives %v", err)
	}
	err := d.AutoMigrate(&struct {
		Name string `gorm:"default:x;collate:de_XY"`
	}{})
	if err == nil || !strings.Contains(err.Error(), "de_XY") {
		t.Errorf("an unknown name gives %v", err)
	}
}

// The package's documentation says so.
func TestProcessWideSettings(t *testing.T) {
	if !sqlite.StrictPragmasEnabled() || runtime.GOOS == "linux" && (!sqlite.OFDLockingEnabled() || !sqlite.FdatasyncEnabled()) {
		t.Error("libtnb/sqlite no longer turns on all three")
	}
}
