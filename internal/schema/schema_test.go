package schema_test

import (
	"testing"

	"github.com/collsqlite/collsqlite/internal/provider"
	"github.com/collsqlite/collsqlite/internal/schema"
	"github.com/collsqlite/collsqlite/internal/sqltext"
)

func database(name string, statements ...string) schema.Database {
	var objects []schema.Object
	for _, sql := range statements {
		h := sqltext.HeaderOf(sql)
		objects = append(objects, schema.Object{Kind: h.Object, Name: h.Name.Name(), Table: h.Name.Name(), SQL: sql})
	}
	return schema.Database{Name: name, File: schema.NewFile(objects)}
}

func snapshot(databases ...schema.Database) *schema.Snapshot {
	return schema.New(&schema.Config{Orders: new(provider.Set)}, databases...)
}

func TestMode(t *testing.T) {
	const old, ours = `CREATE TABLE old (a COLLATE NOCASE)`, `CREATE TABLE ours (a COLLATE de_v1, b AS (unicode_lower_v1(a)))`
	for _, c := range []struct {
		statements []string
		unicode    bool
	}{
		{nil, true}, {[]string{old}, false}, {[]string{old, ours}, true}, {[]string{old, schema.MarkOff(ours)}, false},
		{[]string{schema.MarkOff(ours)}, true}, {[]string{`CREATE TABLE t (a DEFAULT (lower/*ASCII*/(hex(1))))`}, true},
	} {
		if got := snapshot(database("main", c.statements...)).Unicode(); got != c.unicode {
			t.Errorf("%q: the mode is %v", c.statements, got)
		}
	}
	if marked := schema.MarkOff(ours); schema.MarkOff(marked) != marked || schema.Unmark(marked) != ours {
		t.Errorf("%s does not go back", marked)
	}
}

func TestVersions(t *testing.T) {
	s := snapshot(database("main", `CREATE TABLE t (a COLLATE de_v0, b COLLATE go_unknown_v9, c AS (unicode_upper_v2(a)))`), database("side", `CREATE TABLE u (a COLLATE sv_v7)`))
	if s.Stale != "de_v0" || s.Newer != "unicode_upper_v2" {
		t.Errorf("stale is %q, and newer %q", s.Stale, s.Newer)
	}
}
