package driver_test

import (
	"context"
	"testing"

	"github.com/collsqlite/collsqlite"
)

func TestAlterColumn(t *testing.T) {
	for _, params := range []string{"", "_journal_mode=WAL&_fk=1", "_defensive=1"} {
		s := open(t, params, `
			CREATE TABLE t (
				w TEXT /* a, comment */ COLLATE BINARY NOT NULL PRIMARY KEY CHECK (w <> ''), n INTEGER,
				early AS (w < 'z') STORED, late AS (w > 'z')
			) WITHOUT ROWID;
			CREATE INDEX by_n ON t (n);
			CREATE INDEX by_early ON t (early, late);
			CREATE INDEX partial ON t (n) WHERE w < 'b';
			CREATE UNIQUE INDEX computed ON t (w > 'm' DESC, w || n);
			CREATE TABLE child (w TEXT REFERENCES t ON UPDATE CASCADE);
			CREATE VIEW v AS SELECT w FROM t ORDER BY w;
			CREATE TABLE log (w); CREATE TRIGGER tr AFTER UPDATE ON t BEGIN INSERT INTO log VALUES (new.w = 'ÖL'); END;
			INSERT INTO t VALUES ('Zahl', 1), ('ärger', 1), ('Öl', 1), ('adam', 1), ('Bär', 1); INSERT INTO child VALUES ('Öl')`)
		other := s.reopen("").pinned()
		other.want(`SELECT * FROM v`, "Bär Zahl adam Öl ärger")

		s.exec(`ALTER TABLE main.T ALTER COLUMN "W" SET DATA TYPE VARCHAR(20) COLLATE "de" NOCASE`)
		for _, s := range []session{s, other} {
			s.intact()
			s.want(`SELECT * FROM v`, "adam ärger Bär Öl Zahl")
			s.want(`SELECT w FROM t INDEXED BY partial WHERE w < 'b' AND n = 1`, "adam ärger")
			s.want(`SELECT w FROM t WHERE early = 0 AND late = 1`, "Zahl")
		}
		contains(t, s.schema(), "w VARCHAR(20) /* a, comment */ COLLATE de_CI_v1 NOT NULL")
		s.exec(`UPDATE t SET n = 2 WHERE w = 'öl'`).want(`SELECT * FROM log`, "1")
		s.want(`PRAGMA foreign_key_check`, "")
	}
}

func TestAlterColumnRefused(t *testing.T) {
	const loosen, tighten = `ALTER TABLE t ALTER w COLLATE de NOCASE`, `ALTER TABLE t ALTER w COLLATE BINARY`
	const pair = `; INSERT INTO t (w) VALUES ('Möwe'), ('Zahl'), ('MÖWE')`
	for _, c := range []struct {
		setup, alter string
		target       error
		parts        []string
	}{
		{`CREATE TABLE t (w TEXT UNIQUE ON CONFLICT REPLACE)` + pair, loosen, collsqlite.ErrConflict, []string{"table t", "'Möwe' (rowid 1)", "'MÖWE' (rowid 3)"}},
		{`CREATE TABLE t (w TEXT PRIMARY KEY) WITHOUT ROWID` + pair, loosen, collsqlite.ErrConflict, []string{"PRIMARY KEY", "Möwe", "MÖWE"}},
		{`CREATE TABLE t (w TEXT, n DEFAULT 7); CREATE UNIQUE INDEX i ON t (n) WHERE w = 'möwe' -- why` + "\n" + pair, loosen, collsqlite.ErrConflict, []string{"index i", "7 (rowid 3)"}},
		{`CREATE TABLE t (w TEXT, k AS (iif(w = 'möwe', 1, w)) STORED UNIQUE)` + pair, loosen, collsqlite.ErrConflict, []string{"Möwe", "MÖWE"}},
		{`CREATE TABLE t (w TEXT CHECK (w <> 'zahl'))` + pair, loosen, collsqlite.ErrConflict, []string{"table t", "CHECK", "'Zahl'"}},
		{`CREATE TABLE t (w TEXT COLLATE de_CI PRIMARY KEY); CREATE TABLE c (w REFERENCES t); INSERT INTO t VALUES ('Öl'); INSERT INTO c VALUES ('Öl'), ('ÖL')`,
			tighten, collsqlite.ErrConflict, []string{"table c", "'ÖL'"}},
		{`CREATE TABLE t (w TEXT); CREATE UNIQUE INDEX i ON t (w COLLATE BINARY); CREATE TABLE c (w REFERENCES t (w))`, loosen, collsqlite.ErrConflict, []string{"no unique index"}},
		{`CREATE TABLE t (w TEXT UNIQUE, UNIQUE (w COLLATE de_CI))`, loosen, nil, []string{"merge or split"}},
		{`CREATE TABLE t (w TEXT UNIQUE, UNIQUE (w COLLATE BINARY))`, loosen, nil, []string{"merge or split"}},
		{`CREATE TABLE t (w TEXT, k AS (nullif(w, 'zahl')) NOT NULL)` + pair, loosen, collsqlite.ErrConflict, []string{"NOT NULL", "'Zahl'"}},
		{`CREATE TABLE t (w TEXT COLLATE de_CI, n INT, PRIMARY KEY (n, w)); CREATE TABLE c (n, w, FOREIGN KEY (n, w) REFERENCES t);
			INSERT INTO t VALUES ('Öl', 1); INSERT INTO c VALUES (2, 'öl'), ('1', 'ÖL')`, tighten, collsqlite.ErrConflict, []string{"key ('1', 'ÖL') (rowid 2)"}},
		{`CREATE TABLE t (w INTEGER)`, loosen, collsqlite.ErrNotText, nil},
		{`CREATE TABLE t (w BLOB)`, `ALTER TABLE t ALTER w TYPE text COLLATE de`, collsqlite.ErrNotText, nil},
		{`CREATE TABLE t (w TEXT) STRICT`, `ALTER TABLE t ALTER w TYPE varchar COLLATE de`, nil, []string{"STRICT", "varchar"}},
		{`CREATE TABLE t (x)`, loosen, nil, []string{"no such column"}},
		{`CREATE TABLE x (w)`, loosen, nil, []string{"no such table"}},
		{`CREATE VIEW t AS SELECT 1 AS w`, loosen, nil, []string{"not an ordinary table"}},
		{`CREATE TABLE t (w); PRAGMA journal_mode=OFF`, loosen, nil, []string{"journal_mode"}},
	} {
		s := open(t, "").pinned().exec(c.setup)
		before := readFile(t, s.path)
		s.fails(c.alter, c.target, c.parts...)
		if s.intact(); readFile(t, s.path) != before {
			t.Errorf("%s changed the file", c.alter)
		}
	}
}

func TestAlterColumnToleratesOldOrphans(t *testing.T) {
	open(t, "", `CREATE TABLE t (w TEXT PRIMARY KEY); CREATE TABLE c (w REFERENCES t); INSERT INTO c VALUES ('orphan'), (NULL)`,
		`ALTER TABLE t ALTER w COLLATE de`).intact()
}

func TestAlterColumnInTransaction(t *testing.T) {
	s, conn := open(t, "", `CREATE TABLE t (w TEXT UNIQUE); INSERT INTO t VALUES ('ä'), ('z')`).conn()
	const order = `SELECT w FROM t ORDER BY w`
	s.exec(`BEGIN; ALTER TABLE t ALTER w COLLATE de`).want(order, "ä z")
	s.exec(`ROLLBACK`).want(order, "z ä")

	s.exec(`BEGIN; INSERT INTO t VALUES ('Z')`).fails(`ALTER TABLE t ALTER w COLLATE de_CI`, collsqlite.ErrConflict)
	s.exec(`ALTER TABLE t ALTER w COLLATE de; COMMIT`).reopen("").want(order, "ä z Z")

	rows, err := conn.QueryContext(context.Background(), order)
	must(t, err)
	s.fails(`ALTER TABLE t ALTER w COLLATE sv`, nil, "open rows")
	must(t, rows.Err())
	must(t, rows.Close()) //nolint:sqlclosecheck // it must be closed before the next line
	s.exec(`CREATE TEMP TABLE t (w UNIQUE); INSERT INTO t VALUES ('ä'), ('z'); ALTER TABLE t ALTER w COLLATE sv; ALTER TABLE t ALTER w SET NOT NULL`)
	s.want(`SELECT max(w), (SELECT max(w) FROM main.t) FROM t`, "ä|Z")
	s.intact()
}

// Both changes give the schema the same version number, and only one is committed.
func TestRolledBackChangeIsForgotten(t *testing.T) {
	for _, undo := range []string{`ROLLBACK`, `ROLLBACK TO a; RELEASE a`} {
		s := open(t, "", `CREATE TABLE t (w TEXT UNIQUE); INSERT INTO t VALUES ('ä'), ('b'), ('z')`)
		first := s.pinned().exec(`SAVEPOINT a; ALTER TABLE t ALTER w COLLATE de; SELECT * FROM t;` + undo)
		s.exec(`ALTER TABLE t ALTER w COLLATE sv`)
		first.exec(`INSERT INTO t VALUES ('ö')`).want(`SELECT w FROM t ORDER BY w`, "b z ä ö")
		s.intact()
	}
}

func TestNamesThatReadAsDates(t *testing.T) {
	s := open(t, "_texttotime=1", `CREATE TABLE t (w TEXT); CREATE INDEX "2024-01-02" ON t (w); INSERT INTO t VALUES ('b'), ('Z'), ('a')`,
		`ALTER TABLE t ALTER w COLLATE de`)
	s.want(`SELECT w FROM t ORDER BY w`, "a b Z")
	s.intact()
}
