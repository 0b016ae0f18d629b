package driver_test

import (
	"errors"
	"fmt"
	"os"
	"strings"
	"testing"

	"modernc.org/sqlite"
	sqlite3 "modernc.org/sqlite/lib"

	"github.com/collsqlite/collsqlite"
)

// An authorizer returns SQLite's verdict on an action and its first two arguments.
type authorizer func(action int, first, second string) int

// under leaves the pool with one connection, which has an authorizer.
func (s session) under(judge authorizer) session {
	s.t.Helper()
	s.db.SetMaxOpenConns(1)
	_, conn := s.conn()
	raw(s.t.(*testing.T), conn, func(c sqlite.AuthorizerRegisterer) error {
		return c.RegisterAuthorizer(func(action sqlite.AuthorizerActionCode, first, second, _, _ string) sqlite.AuthorizerReturnCode {
			return sqlite.AuthorizerReturnCode(judge(int(action), first, second))
		})
	})
	must(s.t, conn.Close())
	return s
}

// answering gives a verdict on one action, with any second argument if that is "", and allows the rest.
func answering(verdict, action int, second string) authorizer {
	return func(asked int, _, askedSecond string) int {
		if asked == action && (second == "" || second == askedSecond) {
			return verdict
		}
		return sqlite3.SQLITE_OK
	}
}

func wantUnauthorized(t *testing.T, what string, err error) {
	t.Helper()
	if e, ok := errors.AsType[*sqlite.Error](err); !ok || e.Code() != sqlite3.SQLITE_AUTH {
		t.Errorf("%s: got %v, want SQLite's refusal", what, err)
	}
}

func TestAuthorizerIsAskedWhatModerncAsks(t *testing.T) {
	const setup = `CREATE TABLE t (a TEXT, b TEXT); CREATE INDEX i ON t (a COLLATE %s); INSERT INTO t VALUES ('x', 'x%%');
		CREATE VIEW v AS SELECT upper(a) AS u FROM t WHERE a LIKE b`
	asked := func(s session, statement string) (log []string) {
		s.under(func(action int, first, second string) int {
			log = append(log, fmt.Sprint(action, " ", first, " ", second))
			return sqlite3.SQLITE_OK
		}).exec(statement)
		return log
	}
	for _, statement := range []string{
		`SELECT lower(a) FROM t WHERE a LIKE 'x%' AND b > ''`, `SELECT 1 FROM t WHERE a LIKE lower('X') || '%' OR b LIKE a`,
		`SELECT * FROM v`, `UPDATE t SET b = upper(b) WHERE a LIKE 'x%' OR a LIKE 'y%'`, `DELETE FROM t WHERE like('x%', a)`,
		`CREATE INDEX j ON t (lower(b))`,
	} {
		want := asked(stockFile(t, fmt.Sprintf(setup, "BINARY")), statement)
		for _, params := range []string{"", "_rules=standard&_collation=de"} {
			got := asked(open(t, params, fmt.Sprintf(setup, "de")), statement)
			if strings.Join(got, "; ") != strings.Join(want, "; ") {
				t.Errorf("%s under %q\n got: %q\nwant: %q", statement, params, got, want)
			}
		}
	}
}

func TestAuthorizerJudgesFunctionsByTheirWrittenNames(t *testing.T) {
	s := open(t, "", `CREATE TABLE t (a TEXT COLLATE de UNIQUE); INSERT INTO t VALUES ('Ä'); CREATE VIEW v AS SELECT a ILIKE 'ä' FROM t`)
	s.under(answering(sqlite3.SQLITE_DENY, sqlite3.SQLITE_FUNCTION, "upper")).fails(`SELECT upper(a) FROM t`, nil, "not authorized")
	s.under(answering(sqlite3.SQLITE_DENY, sqlite3.SQLITE_FUNCTION, "ilike")).fails(`SELECT * FROM v`, nil, "not authorized")
	s.under(func(action int, _, function string) int {
		if action == sqlite3.SQLITE_FUNCTION && function != "lower" && function != "like" {
			return sqlite3.SQLITE_DENY
		}
		return sqlite3.SQLITE_OK
	})
	s.want(`SELECT lower(a) FROM t WHERE a LIKE 'ä%'`, "ä")
	s.searches(`SELECT 1 FROM t WHERE a LIKE 'ä%'`, "sqlite_autoindex_t_1")
	s.want(`SELECT stored_name FROM available_collations WHERE name = 'sv'`, "sv_v1")

	// Writing the functions of a range by hand opens no way round it.
	s.under(answering(sqlite3.SQLITE_IGNORE, sqlite3.SQLITE_READ, "a"))
	s.want(`SELECT typeof(collsqlite_low('3 BINARY de_v1 text', 'a')), a FROM t`, "text|NULL")
}

func TestAuthorizerCanRefuseTheAddedStatements(t *testing.T) {
	for statement, action := range map[string]int{
		`ALTER TABLE t ALTER a COLLATE sv`:         sqlite3.SQLITE_ALTER_TABLE,
		`CREATE COLLATION other FROM sv`:           sqlite3.SQLITE_INSERT,
		`DROP COLLATION mine`:                      sqlite3.SQLITE_DELETE,
		`ALTER DATABASE main SET rules = standard`: sqlite3.SQLITE_UPDATE,
	} {
		s := open(t, "", `CREATE TABLE t (a TEXT); CREATE COLLATION mine FROM de`)
		state := func() string { return s.schema() + s.get(`SELECT * FROM collsqlite_collations`) }
		before := state()
		_, err := s.under(answering(sqlite3.SQLITE_DENY, action, "")).try(statement)
		wantUnauthorized(t, statement, err)
		s.under(answering(sqlite3.SQLITE_IGNORE, action, "")).exec(statement)
		if state() != before {
			t.Errorf("%s has changed the file", statement)
		}
	}
}

// guardedFile has a column to hide, and all that a rebuild touches.
const guardedFile = `
	CREATE TABLE users (
		name TEXT COLLATE NOCASE UNIQUE CHECK (name <> ''), ssn TEXT CHECK (ssn IS NOT NULL), early AS (name < 'z') STORED
	);
	CREATE INDEX by_lower ON users (lower(name), early);
	CREATE TABLE pets (owner REFERENCES users (name));
	CREATE VIRTUAL TABLE search USING fts5 (ssn, early, content = users);
	INSERT INTO users VALUES ('Ärger', '1'), ('zoo', '2'), ('Öl', '3'); INSERT INTO pets VALUES ('Öl');
	INSERT INTO search (search) VALUES ('rebuild')`

func TestMaintenanceUnderEveryVerdict(t *testing.T) {
	statement := func(sql string) func(session) error {
		return func(s session) error { _, err := s.try(sql); return err }
	}
	operations := map[string]func(session) error{
		"alter column":     statement(`ALTER TABLE users ALTER name COLLATE de`),
		"create collation": statement(`CREATE COLLATION mine FROM de`),
		"drop collation":   statement(`DROP COLLATION spare`),
		"alter database":   statement(`ALTER DATABASE main COLLATE sv`),
		"upgrade": func(s session) error {
			_, err := collsqlite.Upgrade(t.Context(), s.db, collsqlite.UpgradeOptions{Unicode: true})
			return err
		},
		"check": func(s session) error {
			if problems := s.check(); problems != "" && problems != "[]" {
				t.Errorf("Check finds %s", problems)
			}
			return nil
		},
		"inspect": func(s session) error { _, err := collsqlite.Inspect(t.Context(), s.db); return err },
	}
	original := stockFile(t, guardedFile).reopen("").exec(`CREATE COLLATION spare FROM sv`)
	image := []byte(readFile(t, original.path))
	// after returns all that a copy of the file holds once an operation has run under an authorizer.
	after := func(operation func(session) error, judge authorizer) (string, error) {
		s := session{t: t, path: tempFile(t)}
		must(t, os.WriteFile(s.path, image, 0o600))
		s = s.reopen("")
		err := operation(s.under(judge))
		s.under(answering(sqlite3.SQLITE_OK, 0, "")).intact()
		defer func() { must(t, s.db.Close()) }()
		return s.schema() + s.get(`SELECT * FROM users ORDER BY rowid`) + s.get(`SELECT * FROM collsqlite_collations`) +
			s.get(`SELECT rowid FROM search('early:1 OR ssn:2')`), err
	}
	allow := answering(sqlite3.SQLITE_OK, 0, "")
	before, _ := after(func(session) error { return nil }, allow)
	for name, operation := range operations {
		right, err := after(operation, allow)
		must(t, err)
		for action := sqlite3.SQLITE_CREATE_INDEX; action <= sqlite3.SQLITE_RECURSIVE; action++ {
			for _, verdict := range []int{sqlite3.SQLITE_IGNORE, sqlite3.SQLITE_DENY} {
				got, err := after(operation, answering(verdict, action, ""))
				if got != before && (got != right || err != nil) {
					t.Errorf("%s with verdict %d on action %d gives %v and leaves\n%s", name, verdict, action, err, got)
				}
			}
		}
	}
}

func TestRebuildSeesWhatTheAuthorizerHides(t *testing.T) {
	hide := answering(sqlite3.SQLITE_IGNORE, sqlite3.SQLITE_READ, "ssn")
	s := stockFile(t, guardedFile).reopen("").under(hide).exec(`SELECT * FROM search`, `ALTER TABLE users ALTER name COLLATE de`)
	s.want(`SELECT ssn FROM users UNION SELECT ssn FROM search`, "NULL")
	s.reopen("").want(`SELECT ssn, early FROM users ORDER BY rowid`, "1|1 2|0 3|1")

	s = open(t, "", `CREATE TABLE t (ssn TEXT UNIQUE CHECK (ssn <> 'X')); INSERT INTO t VALUES ('x')`).under(hide)
	s.fails(`ALTER TABLE t ALTER ssn COLLATE NOCASE`, collsqlite.ErrConflict, "CHECK", "a hidden value (rowid 1)")

	// Version 0 stands in for an older release, which the first statement upgrades.
	s = stockFile(t, guardedFile+`; PRAGMA writable_schema=ON; UPDATE sqlite_schema SET sql = replace(sql, 'NOCASE', 'de_v0')`)
	s.reopen("").under(hide).want(`SELECT name, ssn FROM users ORDER BY name`, "Ärger|NULL Öl|NULL zoo|NULL")
	s.reopen("").want(`SELECT ssn FROM users ORDER BY name`, "1 3 2")
}

func TestInspectAndExportRefuseWhatIsHidden(t *testing.T) {
	for _, verdict := range []int{sqlite3.SQLITE_IGNORE, sqlite3.SQLITE_DENY} {
		s := open(t, "", `CREATE TABLE t (ssn TEXT COLLATE de); INSERT INTO t VALUES ('secret')`)
		s.under(answering(verdict, sqlite3.SQLITE_READ, "ssn"))
		report, err := collsqlite.Inspect(t.Context(), s.db)
		wantError(t, "Inspect", err, nil, "t.ssn", "authorizer")
		path := tempFile(t)
		_, err = collsqlite.Export(t.Context(), s.db, path, nil)
		wantError(t, "Export", err, nil, "t.ssn", "authorizer")
		if _, err := os.Stat(path); err == nil || strings.Contains(fmt.Sprint(report), "secret") {
			t.Errorf("verdict %d leaves a copy or the report %v", verdict, report)
		}
	}
}

func TestLimitsBindOnlyWhatIsWritten(t *testing.T) {
	const setup = `CREATE TABLE t (a TEXT COLLATE NOCASE, b TEXT); CREATE INDEX i ON t (a); INSERT INTO t VALUES ('abc', 'a%')`
	statements := []string{
		`SELECT 1`, `SELECT a FROM t WHERE a LIKE ?1`, `SELECT lower(a) FROM t WHERE a LIKE b`, `SELECT upper(lower(upper(lower(a)))) FROM t`,
		`SELECT a FROM t WHERE a LIKE ?1 OR a LIKE 'b%' OR a LIKE 'c%' OR a LIKE 'd%' ORDER BY a COLLATE NOCASE, lower(b), upper(b), 1`,
		`SELECT lower(a) FROM t UNION ALL SELECT upper(a) FROM t`, `SELECT coalesce(lower(a), 1, 2, 3, 4) FROM t`,
		`CREATE INDEX j ON t (lower(a), b COLLATE NOCASE)`, `SELECT count(*) FROM t`,
	}
	for _, limit := range [][2]int{
		{sqlite3.SQLITE_LIMIT_COMPOUND_SELECT, 1}, {sqlite3.SQLITE_LIMIT_FUNCTION_ARG, 2}, {sqlite3.SQLITE_LIMIT_FUNCTION_ARG, 4},
		{sqlite3.SQLITE_LIMIT_EXPR_DEPTH, 4}, {sqlite3.SQLITE_LIMIT_SQL_LENGTH, 100}, {sqlite3.SQLITE_LIMIT_SQL_LENGTH, 40},
		{sqlite3.SQLITE_LIMIT_COLUMN, 5}, {sqlite3.SQLITE_LIMIT_VARIABLE_NUMBER, 1}, {sqlite3.SQLITE_LIMIT_LENGTH, 100},
		{sqlite3.SQLITE_LIMIT_LIKE_PATTERN_LENGTH, 2},
	} {
		limited := func(s session) session {
			s, conn := s.conn()
			_, err := sqlite.Limit(conn, limit[0], limit[1])
			must(t, err)
			return s
		}
		for _, params := range []string{"", "_rules=standard"} {
			stock, s := limited(stockFile(t, setup)), limited(open(t, params, setup))
			for _, statement := range statements {
				want, stockErr := stock.try(statement, "a%")
				got, err := s.try(statement, "a%")
				if got != want || (err == nil) != (stockErr == nil) {
					t.Errorf("limit %v, %q: %s\n got: %s, %v\nwant: %s, %v", limit, params, statement, got, err, want, stockErr)
				}
			}
		}
	}
	s, conn := open(t, "", setup).conn()
	for _, id := range []int{sqlite3.SQLITE_LIMIT_COMPOUND_SELECT, sqlite3.SQLITE_LIMIT_FUNCTION_ARG, sqlite3.SQLITE_LIMIT_EXPR_DEPTH} {
		_, err := sqlite.Limit(conn, id, 3)
		must(t, err)
	}
	s.exec(`ALTER TABLE t ALTER a COLLATE de`).searches(`SELECT * FROM t WHERE a LIKE ?`, "i", "a%")
}
