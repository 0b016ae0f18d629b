package driver_test

import (
	"context"
	"database/sql"
	"database/sql/driver"
	"errors"
	"os"
	"reflect"
	"slices"
	"testing"
	"time"

	"modernc.org/sqlite"
	sqlite3 "modernc.org/sqlite/lib"

	"github.com/collsqlite/collsqlite"
)

func raw[T any](t *testing.T, conn *sql.Conn, f func(T) error) {
	t.Helper()
	must(t, conn.Raw(func(c any) error { return f(c.(T)) }))
}

func TestHasEveryMethodOfModernc(t *testing.T) {
	s, ours := open(t, "").conn()
	_, theirs := s.stock().conn()
	var our, their reflect.Type
	raw(t, ours, func(c any) error { our = reflect.TypeOf(c); return nil })
	raw(t, theirs, func(c any) error { their = reflect.TypeOf(c); return nil })
	for want := range their.Methods() {
		got, ok := our.MethodByName(want.Name)
		switch {
		case slices.Contains([]string{"Lock", "TryLock", "Unlock"}, want.Name): // of an embedded mutex
		case !ok:
			t.Errorf("no method %s", want.Name)
		case !slices.Equal(slices.Collect(got.Type.Ins())[1:], slices.Collect(want.Type.Ins())[1:]),
			!slices.Equal(slices.Collect(got.Type.Outs()), slices.Collect(want.Type.Outs())):
			t.Errorf("%s is %v, want %v", want.Name, got.Type, want.Type)
		}
	}
}

func TestRawMethods(t *testing.T) {
	s, conn := open(t, "", users).conn()
	raw(t, conn, func(c interface {
		ColumnInfo(string) ([]sqlite.ColumnInfo, error)
	}) error {
		info, err := c.ColumnInfo(`SELECT name FROM users ORDER BY name COLLATE "sv" NOCASE`)
		if err == nil && info[0].TableName != "users" {
			t.Errorf("ColumnInfo gives %v", info)
		}
		return err
	})

	var image []byte
	raw(t, conn, func(c interface{ Serialize() ([]byte, error) }) (err error) { image, err = c.Serialize(); return err })
	other, otherConn := stockFile(t, legacy).reopen("").conn()
	raw(t, otherConn, func(c interface{ Deserialize([]byte) error }) error { return c.Deserialize(image) })
	other.want(`SELECT name FROM users WHERE name LIKE 'ö%'`, "Öl")

	backup := session{t: t, path: tempFile(t)}
	raw(t, conn, func(c interface {
		NewBackup(string) (*sqlite.Backup, error)
	}) error {
		b, err := c.NewBackup(backup.path)
		must(t, err)
		_, err = b.Step(-1)
		return errors.Join(err, b.Finish())
	})
	backup.reopen("").intact()

	commits := 0
	raw(t, conn, func(c sqlite.HookRegisterer) error {
		c.RegisterCommitHook(func() int32 { commits++; return 0 })
		return nil
	})
	raw(t, conn, func(c sqlite.AuthorizerRegisterer) error {
		return c.RegisterAuthorizer(func(action sqlite.AuthorizerActionCode, table, _, _, _ string) sqlite.AuthorizerReturnCode {
			if action == sqlite3.SQLITE_PRAGMA || table == "sqlite_master" {
				return sqlite3.SQLITE_DENY
			}
			return sqlite3.SQLITE_OK
		})
	})
	s.reopen("").exec(`CREATE TABLE later (a)`)
	s.exec(`DELETE FROM users WHERE lower(name) = 'öl'`).fails(`PRAGMA user_version`, nil, "not authorized")
	if commits != 1 {
		t.Errorf("the hook saw %d commits, want 1", commits)
	}
}

func TestErrorsAndTypesAreModerncs(t *testing.T) {
	s := open(t, "_time_format=sqlite&_fk=1", users, `CREATE TABLE d (at DATETIME)`)
	_, err := s.db.Exec(`INSERT INTO users (email) VALUES ('Z@X')`)
	if e, ok := err.(*sqlite.Error); !ok || e.Code() != sqlite3.SQLITE_CONSTRAINT_UNIQUE { //nolint:errorlint // programs assert the type
		t.Errorf("got %#v", err)
	}
	s.want(`INSERT INTO d VALUES (?) RETURNING at || ''`, "2020-01-02 03:04:05+00:00", time.Date(2020, 1, 2, 3, 4, 5, 0, time.UTC))
	s.want(`PRAGMA foreign_keys`, "1")

	rows, err := s.db.Query(`SELECT name FROM users ORDER BY name COLLATE sv`)
	must(t, err)
	defer rows.Close() //nolint:errcheck // Err reports it
	types, err := rows.ColumnTypes()
	if must(t, errors.Join(err, rows.Err())); types[0].DatabaseTypeName() != "TEXT" {
		t.Errorf("the column's type is %s", types[0].DatabaseTypeName())
	}

	junk := session{t: t, path: tempFile(t)}
	must(t, os.WriteFile(junk.path, slices.Repeat([]byte("junk"), 999), 0o600))
	junk.reopen("").fails(`SELECT * FROM t WHERE a LIKE 'b'`, nil, "file is not a database")
}

func TestCancellation(t *testing.T) {
	s := open(t, "")
	ctx, cancel := context.WithTimeout(context.Background(), 20*time.Millisecond)
	defer cancel()
	_, err := s.db.ExecContext(ctx, `WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) SELECT max(i || '' COLLATE de) FROM n`)
	wantError(t, "an endless query", err, context.DeadlineExceeded)
	s.want(`SELECT 'ä' < 'b' COLLATE de`, "1")
}

// SQLite refuses at once to turn a read transaction into a write, so the
// driver must not read before a transaction's first write.
func TestFirstWriteStillWaits(t *testing.T) {
	s := open(t, "_journal_mode=WAL&_busy_timeout=30000", users)
	waiter, holder := s.pinned().exec(`BEGIN`), s.pinned().exec(`BEGIN IMMEDIATE; DELETE FROM users WHERE id = 1`)
	time.AfterFunc(50*time.Millisecond, func() { _, _ = holder.try(`COMMIT`) })
	waiter.exec(`UPDATE users SET name = lower(name) WHERE name COLLATE de LIKE 'ö%'; COMMIT`)
	s.want(`SELECT name FROM users ORDER BY id`, "Ärger adam öl")
}

func TestScripts(t *testing.T) {
	s := open(t, "", `CREATE TABLE t (a)`)
	s.want(`INSERT INTO t VALUES (?1); INSERT INTO t VALUES (upper(?1)); SELECT a FROM t; -- done`, "ä Ä", "ä")
	s.want("BEGIN; SELECT count(*) FROM t; COMMIT;\n", "2")
	s.fails(`DELETE FROM t WHERE a = 'ä'; SELECT 1 COLLATE nope; DELETE FROM t`, collsqlite.ErrUnknownCollation)
	s.want(`SELECT a FROM t`, "Ä")
	s.exec(``, `;`, `-- nothing`, `;; /* nor here */`)
	_, err := s.db.Prepare(`SELECT lower(a) FROM missing`) //nolint:sqlclosecheck // it fails
	wantError(t, "Prepare", err, nil, "no such table: missing")
}

type driverConnector struct {
	driver *sqlite.Driver
	dsn    string
}

func (c driverConnector) Connect(context.Context) (driver.Conn, error) { return c.driver.Open(c.dsn) }
func (c driverConnector) Driver() driver.Driver                        { return c.driver }

func wrapped(t *testing.T, inner driver.Connector, params string) session {
	t.Helper()
	connector, err := collsqlite.Wrap(inner, params)
	must(t, err)
	db := sql.OpenDB(connector)
	t.Cleanup(func() { must(t, db.Close()) })
	return session{t: t, q: db, db: db}
}

func TestProgramsOwnNamesWin(t *testing.T) {
	global := uniqueName()
	sqlite.MustRegisterCollationUtf8(global, backwards)
	if got := open(t, "_collation="+global).sorted(`"default"`, "a c b"); got != "c b a" {
		t.Errorf("got %s", got)
	}

	d := &sqlite.Driver{}
	must(t, d.RegisterCollationUtf8("de", backwards))
	for name, args := range map[string]int32{"lower": 1, "unaccent": -1, "like": 2} {
		d.MustRegisterDeterministicScalarFunction(name, args, func(*sqlite.FunctionContext, []driver.Value) (driver.Value, error) { return "own", nil })
	}
	s := wrapped(t, driverConnector{d, tempFile(t)}, "")
	s.want(`SELECT 'a' > 'b' COLLATE DE, 'a' > 'b' COLLATE de_DE, lower('A'), lower('I', 'tr'), unaccent('é'), 'a' LIKE 'b', upper('ä')`, "1|0|own|ı|own|own|Ä")
}

type tracer struct {
	driver.Connector
	log *[]string
}

type contextConn interface {
	driver.Conn
	driver.ConnBeginTx
	driver.ConnPrepareContext
	driver.ExecerContext
	driver.QueryerContext
}

type tracedConn struct {
	contextConn
	log *[]string
}

func (t tracer) Connect(ctx context.Context) (driver.Conn, error) {
	conn, err := t.Connector.Connect(ctx)
	if err != nil {
		return nil, err
	}
	return tracedConn{conn.(contextConn), t.log}, nil
}

func (c tracedConn) Unwrap() driver.Conn { return c.contextConn }

func (c tracedConn) QueryContext(ctx context.Context, query string, args []driver.NamedValue) (driver.Rows, error) {
	*c.log = append(*c.log, query)
	return c.contextConn.QueryContext(ctx, query, args)
}

func TestWrapTracer(t *testing.T) {
	inner, err := sqlite.NewConnector(tempFile(t))
	must(t, err)
	var log []string
	s := wrapped(t, tracer{inner, &log}, "_unicode=on")
	s.want(`SELECT 1 WHERE 'ä' < 'b' COLLATE "de"`, "1")
	if want := []string{`SELECT 1 WHERE 'ä' < 'b' COLLATE de_v1`}; !slices.Equal(log, want) {
		t.Errorf("traced %q, want %q", log, want)
	}
}

func TestPragmasInTheDSNHaveOurCollations(t *testing.T) {
	s := open(t, "", users, `CREATE INDEX by_small ON users (lower(name))`)
	s.reopen("_pragma=quick_check&_pragma=journal_mode(WAL)").searches(`SELECT * FROM users WHERE lower(name) = 'a'`, "by_small")
	s = s.reopen("_pragma=optimize(0x10002)&_query_only=1")
	s.want(`SELECT count(*) > 0 FROM sqlite_stat1`, "1")
	s.fails(`DELETE FROM users`, nil, "readonly")
}

// SQLite passes over an index whose collation it lacks. That is no reason to run a statement twice.
func TestFailedStatementRunsOnce(t *testing.T) {
	s := open(t, "", `CREATE TABLE source (n, w TEXT, wide VARCHAR(999)); INSERT INTO source (n, w) VALUES (1, 'a'), (NULL, 'b'); CREATE TABLE t (n NOT NULL)`)
	other := s.reopen("").pinned().exec(`DELETE FROM t`)
	s.exec(zFirst, `CREATE INDEX by_w ON source (w COLLATE z_first, n)`)
	other.fails(`INSERT OR FAIL INTO t SELECT n FROM source`, nil, "NOT NULL")
	other.want(`SELECT n FROM t`, "1")
}
