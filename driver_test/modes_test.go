package driver_test

import (
	"context"
	"testing"

	"github.com/collsqlite/collsqlite"
)

const legacy = `
	CREATE TABLE t (w TEXT COLLATE NOCASE, big AS (upper(w)) STORED, odd AS (w LIKE 'ö%') STORED, CHECK (w NOT LIKE 'ß%'));
	CREATE INDEX by_word ON t (w);
	CREATE UNIQUE INDEX by_lower ON t (lower(w));
	CREATE INDEX partial ON t (w) WHERE w LIKE 'ö%';
	INSERT INTO t VALUES ('Öl'), ('ärger'), ('Übel'), ('öde'), ('Zahl');`

func TestExistingFileStaysSound(t *testing.T) {
	for mode, unicode := range map[string]bool{"auto": false, "off": false, "on": true} {
		stock := stockFile(t, legacy)
		before := stock.schema()
		s := stock.reopen("_unicode=" + mode)
		s.wantMode(unicode)
		s.exec(`INSERT INTO t VALUES ('ÖL2'), ('ẞ'), ('öl'); UPDATE t SET w = 'Ärger' WHERE w = 'ärger'; DELETE FROM t WHERE w = 'Übel'`)
		s.exec(`INSERT INTO t VALUES ('ZAHL') ON CONFLICT (lower(w)) DO UPDATE SET w = 'Zahlen'`, `REINDEX`, `VACUUM`)
		s.want(`SELECT w FROM t WHERE w LIKE 'ö%' ORDER BY rowid`, map[bool]string{false: "öde öl", true: "Öl öde ÖL2 öl"}[unicode])
		s.intact()
		stock.intact()
		stock.want(`SELECT big, odd FROM t ORDER BY rowid`, "ÖL|0 ÄRGER|0 öDE|1 ZAHLEN|0 ÖL2|0 ẞ|0 öL|1")
		if stock.schema() != before {
			t.Errorf("%s changed the schema", mode)
		}
	}
}

func TestAttachedFileKeepsSQLitesLike(t *testing.T) {
	stock := stockFile(t, legacy)
	s := open(t, "").pinned().exec(`ATTACH '` + stock.path + `' AS old; INSERT INTO old.t VALUES ('Öse'); DELETE FROM old.t WHERE w = 'Öl'`)
	s.want(`SELECT w FROM old.t WHERE w LIKE 'ö%' ORDER BY rowid`, "öde Öse")
	stock.intact()
}

const modeProbe = `SELECT 'Ä' = 'ä' COLLATE NOCASE, 'a' = 'a' || char(160) COLLATE RTRIM, lower('Ä'), upper('ä'), 'Ä' LIKE 'ä'`

func TestModes(t *testing.T) {
	const on, off = "1|1|ä|Ä|1", "0|0|Ä|ä|0"
	open(t, "").want(modeProbe, on)
	open(t, "_unicode=off").want(modeProbe, off)
	for schema, want := range map[string]string{
		`CREATE TABLE t (a)`: on,
		`CREATE TABLE t (a DEFAULT 'COLLATE NOCASE', lower, "like")`: on,
		`CREATE TABLE t (a COLLATE rtrim)`:                           off,
		`CREATE VIEW v AS SELECT upper('a')`:                         off,
		`CREATE TABLE t (a); CREATE INDEX i ON t (a LIKE 'x')`:       off,
	} {
		stockFile(t, schema).reopen("").want(modeProbe, want)
	}

	s := open(t, "", `CREATE TABLE t (a); CREATE INDEX i ON t (a) WHERE a LIKE 'x%'`)
	s.reopen("").want(modeProbe, on)

	s = open(t, "_unicode=off", `CREATE TABLE t (a TEXT COLLATE nocase UNIQUE); INSERT INTO t VALUES ('Ä'), ('ä')`)
	s.searches(`SELECT * FROM t WHERE a LIKE 'abc%'`, "sqlite_autoindex_t_1")
	s.want(`SELECT 'Ä' = 'ä' COLLATE UNICODE_NOCASE, 'ä' < 'z' COLLATE de, casefold('ẞ'), lower('I', 'tr')`, "1|1|ss|ı")
	s.stock().intact()
}

func TestPoolAgreesAfterUpgrade(t *testing.T) {
	s := stockFile(t, legacy).reopen("")
	idle, conn := s.conn()
	prepared, err := conn.PrepareContext(context.Background(), `SELECT lower('Ä') || ('Ä' LIKE 'ä')`)
	must(t, err)
	defer prepared.Close() //nolint:errcheck // nothing is left to fail
	wantPrepared := func(want string) {
		t.Helper()
		var got string
		if must(t, prepared.QueryRow().Scan(&got)); got != want {
			t.Errorf("the prepared statement gives %s, want %s", got, want)
		}
	}
	wantPrepared("Ä0")
	idle.exec(`CREATE TABLE copy AS SELECT w COLLATE de FROM t`).want(modeProbe, "0|0|Ä|ä|0")

	_, err = collsqlite.Upgrade(context.Background(), s.reopen("").db, collsqlite.UpgradeOptions{Unicode: true})
	must(t, err)
	wantPrepared("ä1")
	idle.want(modeProbe, "1|1|ä|Ä|1")
	idle.want(`SELECT w, big FROM t WHERE w = 'ÄRGER'`, "ärger|ÄRGER")
	idle.intact()
}

func TestLackingCollation(t *testing.T) {
	s := stockFile(t, `CREATE TABLE t (a TEXT COLLATE BINARY UNIQUE); CREATE TABLE other (b); INSERT INTO t VALUES ('x');
		PRAGMA writable_schema=ON; UPDATE sqlite_schema SET sql = replace(sql, 'BINARY', 'LOCALIZED')`).reopen("")
	for range 2 {
		s.fails(`INSERT INTO t VALUES ('y')`, collsqlite.ErrUnknownCollation, "LOCALIZED", "table t, column a", "Upgrade", "no such collation sequence")
		s.fails(`SELECT * FROM t ORDER BY a`, collsqlite.ErrUnknownCollation, "LOCALIZED")
	}
	s.exec(`INSERT INTO other VALUES (1)`).want(`SELECT * FROM other`, "1")
}

func TestModeHoldsThroughARebuild(t *testing.T) {
	s := stockFile(t, `CREATE TABLE t (a); CREATE INDEX i ON t (a COLLATE NOCASE)`).reopen("").pinned()
	s.exec(`BEGIN; DROP INDEX i; CREATE INDEX i ON t (a COLLATE NOCASE); COMMIT`).stock().intact()
	s.exec(`BEGIN; DROP INDEX i`).want(`SELECT lower('Ä')`, "Ä")
	s.exec(`COMMIT`).want(`SELECT lower('Ä')`, "ä")
}
