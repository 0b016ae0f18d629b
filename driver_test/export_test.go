package driver_test

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"github.com/collsqlite/collsqlite"
)

func TestExport(t *testing.T) {
	s := open(t, "_journal_mode=WAL", users+zFirst+`
		CREATE TABLE more (
			tr TEXT COLLATE tr NOCASE PRIMARY KEY, z TEXT COLLATE z_first, trimmed TEXT COLLATE RTRIM,
			small TEXT AS (lower(unaccent(z), lower('TR'))) STORED, k BLOB AS (sort_key(z, 'z_first')) STORED) STRICT, WITHOUT ROWID;
		CREATE INDEX by_small ON more (casefold(small), k);
		CREATE VIEW v AS SELECT upper(z) FROM more ORDER BY z COLLATE de;
		INSERT INTO more VALUES ('I', 'Éa', 'x'), ('i', 'z', 'y')`)
	before := s.schema()
	copied := session{t: t, path: filepath.Join(t.TempDir(), "a ?#% copy.db")}
	changes, err := collsqlite.Export(context.Background(), s.db, copied.path, nil)
	must(t, err)
	contains(t, fmt.Sprint(changes), "table users: de_DE_v1 → BINARY", "index by_name_ci: en_US_CI_v1 → NOCASE",
		"table more: tr_CI_v1 → BINARY", "UNICODE_RTRIM_v1 → RTRIM", "unicode_lower_v1() → lower()", "collsqlite_collations")

	_, err = collsqlite.Export(context.Background(), s.db, copied.path, nil)
	wantError(t, "over a file", err, os.ErrExist)
	plain := tempFile(t)
	must(t, os.Rename(copied.path, plain))
	copied.path = plain
	stock := copied.stock().exec(`INSERT INTO users (name, email) VALUES ('x', 'y'); INSERT INTO more VALUES ('j', 'Q', ''); VACUUM`)
	stock.intact()
	stock.want(`SELECT small FROM more ORDER BY z`, "q z Éa")
	stock.want(`SELECT count(*) FROM v`, "3")
	if s.schema() != before {
		t.Error("the source changed")
	}

	s = open(t, "", `CREATE TABLE p (w TEXT COLLATE NOCASE PRIMARY KEY); CREATE TABLE c (w REFERENCES p); INSERT INTO p VALUES ('Ö'); INSERT INTO c VALUES ('ö')`)
	dir := t.TempDir()
	_, err = collsqlite.Export(context.Background(), s.db, filepath.Join(dir, "copy.db"), nil)
	wantError(t, "a foreign key", err, collsqlite.ErrConflict, "'ö'")
	if left, _ := os.ReadDir(dir); len(left) > 0 {
		t.Errorf("it left %v", left)
	}
}

func TestExportKeepsPermissions(t *testing.T) {
	s, copied := open(t, "", users), tempFile(t)
	must(t, os.Chmod(s.path, 0o600))
	_, err := collsqlite.Export(context.Background(), s.db, copied, nil)
	must(t, err)
	from, err := os.Stat(s.path)
	must(t, err)
	to, err := os.Stat(copied)
	if must(t, err); to.Mode() != from.Mode() {
		t.Errorf("the copy is %v, and the source %v", to.Mode(), from.Mode())
	}
}
