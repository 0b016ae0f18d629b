package driver_test

import (
	"context"
	"fmt"
	"strings"
	"testing"

	"github.com/collsqlite/collsqlite"
)

// staleFile returns a file that has version 1 of a Go collation, whose version 2 is next.
func staleFile(t *testing.T, next func(a, b string) int) (s session, name string) {
	t.Helper()
	name = uniqueName()
	must(t, collsqlite.RegisterCollation(name, 1, strings.Compare))
	s = open(t, "", `CREATE COLLATION alias FROM `+name+`; CREATE TABLE t (w TEXT COLLATE alias UNIQUE); INSERT INTO t VALUES ('a'), ('B'), ('b')`)
	must(t, s.db.Close())
	must(t, collsqlite.RegisterCollation(name, 2, next))
	return s, name
}

func (s session) upgrade(opts collsqlite.UpgradeOptions) (string, error) {
	changes, err := collsqlite.Upgrade(context.Background(), s.db, opts)
	return fmt.Sprint(changes), err
}

func TestUpgradeOnOpen(t *testing.T) {
	s, name := staleFile(t, backwards)
	before := readFile(t, s.path)
	for params, part := range map[string]string{"_upgrade=never": "Upgrade", "mode=ro": "for writing", "_query_only=1": "for writing"} {
		refused := s.reopen(params)
		wantError(t, params, refused.db.Ping(), collsqlite.ErrVersion, name+"_v1", part)
		refused.fails(`SELECT w FROM t`, collsqlite.ErrVersion)
	}
	changes, err := s.reopen("_upgrade=never").upgrade(collsqlite.UpgradeOptions{DryRun: true})
	must(t, err)
	contains(t, changes, "table t: go_"+name+"_v1 → go_"+name+"_v2")
	if readFile(t, s.path) != before {
		t.Fatal("the file changed")
	}

	s = s.reopen("")
	s.want(`SELECT w FROM t ORDER BY w`, "b a B")
	s.searches(`SELECT * FROM t WHERE w = 'a' COLLATE alias`, "sqlite_autoindex_t_1")
	s.fails(`DROP COLLATION alias`, collsqlite.ErrCollationInUse)
	s.intact()

	must(t, collsqlite.RegisterCollation(name, 1, strings.Compare))
	s.reopen("").fails(`SELECT w FROM t`, collsqlite.ErrVersion, name+"_v2", "newer")
}

func TestUpgradeOnOpenConflicts(t *testing.T) {
	s, name := staleFile(t, ignoringCase)
	before := readFile(t, s.path)
	s.reopen("").fails(`SELECT 1`, collsqlite.ErrConflict, "'B'", "'b'", "adopt go_"+name+"_v1 as BINARY")
	contains(t, s.reopen("_upgrade=never").check(), "unchecked: table t", "would collide: table t", "'B' (rowid 2)")
	if readFile(t, s.path) != before {
		t.Error("the file changed")
	}

	s = s.reopen("")
	_, err := s.upgrade(collsqlite.UpgradeOptions{Adopt: map[string]string{"go_" + name + "_v1": "BINARY"}})
	must(t, err)
	s.exec(`DELETE FROM t WHERE w = 'B'; ALTER TABLE t ALTER w COLLATE alias`).want(`SELECT w FROM t WHERE w = 'B'`, "b")
}

func TestUpgradeReachesWhatGeneratedColumnsFeed(t *testing.T) {
	s := stockFile(t, `
		CREATE TABLE t (id INTEGER PRIMARY KEY, w TEXT, small AS (lower(w)) STORED, constant AS (lower('Ä')) STORED);
		CREATE INDEX by_constant ON t (constant);
		CREATE VIEW v AS SELECT id, lower(w) AS small FROM t;
		CREATE VIRTUAL TABLE of_table USING fts5 (small, content=T, content_rowid=id, tokenize='trigram case_sensitive 1');
		CREATE VIRTUAL TABLE of_view USING fts5 (small, content='v', content_rowid=id, tokenize='trigram case_sensitive 1');
		INSERT INTO t (w) VALUES ('ÄRGER');
		INSERT INTO of_table (of_table) VALUES ('rebuild'); INSERT INTO of_view (of_view) VALUES ('rebuild')`).reopen("")
	_, err := s.upgrade(collsqlite.UpgradeOptions{Unicode: true})
	must(t, err)
	s.want(`SELECT id FROM t WHERE constant = 'ä'`, "1")
	s.want(`SELECT rowid FROM of_table('ärger') UNION ALL SELECT rowid FROM of_view('ärger')`, "1 1")
	s.intact()
}

func TestUpgradeLeavesTheCatalogAlone(t *testing.T) {
	s := open(t, "", `CREATE COLLATION Zed FROM de; CREATE COLLATION ab FROM sv`)
	changes, err := s.upgrade(collsqlite.UpgradeOptions{Adopt: map[string]string{"BINARY": "de"}})
	if must(t, err); changes != "[]" {
		t.Errorf("it changed %s", changes)
	}
	s.intact()
}

// Version 0 stands in for an older release: these indexes are in BINARY's order and hold SQLite's lower().
func TestUpgradeBuiltIns(t *testing.T) {
	s := stockFile(t, `CREATE TABLE t (w TEXT COLLATE BINARY UNIQUE, k AS (lower(w)) STORED); CREATE INDEX i ON t (lower(w));
		INSERT INTO t VALUES ('Ä'), ('z'), ('B'); PRAGMA writable_schema=ON;
		UPDATE sqlite_schema SET sql = replace(replace(sql, 'BINARY', 'de_v0'), 'lower', 'unicode_lower_v0')`).reopen("")
	s.want(`SELECT k FROM t ORDER BY w`, "ä b z")
	s.intact()
}

func TestUpgradeToUnicode(t *testing.T) {
	s := stockFile(t, `CREATE TABLE t (w TEXT COLLATE NOCASE UNIQUE); INSERT INTO t VALUES ('Möwe'), ('MÖWE');
		CREATE VIEW v AS SELECT lower(w) FROM t`).reopen("")
	before := readFile(t, s.path)
	if changes, err := s.upgrade(collsqlite.UpgradeOptions{}); err != nil || changes != "[]" {
		t.Errorf("unasked: %s, %v", changes, err)
	}
	for _, dryRun := range []bool{true, false} {
		_, err := s.upgrade(collsqlite.UpgradeOptions{Unicode: true, DryRun: dryRun})
		wantError(t, "upgrade", err, collsqlite.ErrConflict, "table t", "'Möwe' (rowid 1)", "'MÖWE' (rowid 2)")
	}
	contains(t, s.check(), "would collide: table t", "Möwe", "MÖWE")
	if s.wantMode(false); readFile(t, s.path) != before {
		t.Error("the file changed")
	}

	var steps []collsqlite.Progress
	_, err := s.exec(`DELETE FROM t WHERE rowid = 1`).upgrade(collsqlite.UpgradeOptions{Unicode: true, Progress: func(p collsqlite.Progress) { steps = append(steps, p) }})
	if must(t, err); fmt.Sprint(steps) != "[{t sqlite_autoindex_t_1 0 1} {  1 1}]" {
		t.Errorf("progress: %v", steps)
	}
	s.wantMode(true)
	s.want(`SELECT "lower(w)" FROM v`, "möwe")
	s.fails(`INSERT INTO t VALUES ('möwe')`, nil, "UNIQUE")
}

func foreignFile(t *testing.T) session {
	t.Helper()
	return stockFile(t, `CREATE TABLE t (a TEXT COLLATE BINARY UNIQUE, b TEXT COLLATE RTRIM PRIMARY KEY) WITHOUT ROWID;
		INSERT INTO t VALUES ('ä', 'ä'), ('z', 'z'), ('B', 'B'); PRAGMA writable_schema=ON;
		UPDATE sqlite_schema SET sql = replace(replace(sql, 'BINARY', 'de_DE'), 'RTRIM', 'LOCALIZED')`).reopen("")
}

func TestAdopt(t *testing.T) {
	s := foreignFile(t)
	s.fails(`SELECT a FROM t ORDER BY a`, collsqlite.ErrUnknownCollation, "adopt")
	_, err := s.upgrade(collsqlite.UpgradeOptions{AdoptLocales: true})
	wantError(t, "no mapping", err, collsqlite.ErrUnknownCollation, "LOCALIZED")
	_, err = s.upgrade(collsqlite.UpgradeOptions{AdoptLocales: true, Adopt: map[string]string{"localized": "sv NOCASE"}})
	must(t, err)
	s.want(`SELECT a FROM t ORDER BY a`, "ä B z")
	s.want(`SELECT b FROM t ORDER BY b`, "B z ä")
	s.intact()
}

func (s session) check() string {
	s.t.Helper()
	problems, err := collsqlite.Check(context.Background(), s.db)
	must(s.t, err)
	return fmt.Sprint(problems)
}

func TestCheck(t *testing.T) {
	if got := open(t, "", users).check(); got != "[]" {
		t.Errorf("a sound file has %s", got)
	}
	contains(t, foreignFile(t).check(), "unchecked: table t", "unknown")
	s := stockFile(t, `CREATE TABLE t (w TEXT COLLATE BINARY UNIQUE); INSERT INTO t VALUES ('a'), ('B'), ('c'), ('A');
		PRAGMA writable_schema=ON; UPDATE sqlite_schema SET sql = replace(sql, 'BINARY', 'de_CI_v1')`).reopen("mode=ro")
	contains(t, s.check(), "damaged: table t, index sqlite_autoindex_t_1: out of order", "collision: table t", "'a' (rowid 1)", "'A' (rowid 4)")
}

func TestInspect(t *testing.T) {
	inspect := func(s session) string {
		report, err := collsqlite.Inspect(context.Background(), s.db)
		must(t, err)
		return fmt.Sprint(report)
	}
	contains(t, inspect(open(t, "", users+zFirst+`CREATE INDEX z ON users (name || '' COLLATE z_first COLLATE z_first, id)`).reopen("mode=ro")),
		`{true [{users [{id INTEGER {BINARY BINARY spark UTF8_BINARY 0 current} <nil> <nil>}`,
		`{name TEXT {"de_DE" de_DE_v1 ICU de_DE 1 current} adam Zoe}`,
		`{email TEXT {UNICODE_NOCASE UNICODE_NOCASE_v1 spark UTF8_LCASE 1 current} a@x Ö@x}`,
		`{by_name_ci false [{name {"en_US" NOCASE en_US_CI_v1 ICU en_US_CI 1 current}}]}`)
	contains(t, inspect(foreignFile(t)), `{LOCALIZED LOCALIZED other LOCALIZED 0 unknown} <nil>`)
	s, name := staleFile(t, backwards)
	contains(t, inspect(s.reopen("_upgrade=never")), `{"alias" go_`+name+`_v1 go `+name+` 1 stale} <nil>`)
}
