package driver_test

import (
	"context"
	"database/sql"
	"database/sql/driver"
	"testing"

	"github.com/DATA-DOG/go-sqlmock"

	"github.com/collsqlite/collsqlite"
)

type mockConnector struct {
	driver driver.Driver
	dsn    string
}

func (c mockConnector) Connect(context.Context) (driver.Conn, error) { return c.driver.Open(c.dsn) }
func (c mockConnector) Driver() driver.Driver                        { return c.driver }

// newMock compares statements byte for byte; sqlmock's own matchers ignore spacing.
func newMock(t *testing.T) (mockConnector, sqlmock.Sqlmock) {
	t.Helper()
	dsn := uniqueName()
	db, mock, err := sqlmock.NewWithDSN(dsn, sqlmock.QueryMatcherOption(sqlmock.QueryMatcherFunc(func(want, got string) error {
		if got != want {
			t.Errorf("the inner driver got\n%s\nwant\n%s", got, want)
		}
		return nil
	})))
	must(t, err)
	t.Cleanup(func() { must(t, mock.ExpectationsWereMet()) })
	return mockConnector{db.Driver(), dsn}, mock
}

func TestSQLThatReachesTheInnerDriver(t *testing.T) {
	for _, c := range []struct{ params, written, sent string }{
		{"", `CREATE TABLE u (id INTEGER PRIMARY KEY AUTO, name TEXT COLLATE "de_DE", email TEXT COLLATE NOCASE UNIQUE)`,
			`CREATE TABLE u (id INTEGER PRIMARY KEY AUTOINCREMENT, name TEXT COLLATE de_DE_v1, email TEXT COLLATE UNICODE_NOCASE_v1 UNIQUE)`},
		{"", `CREATE INDEX i ON u (name COLLATE "en_US" NOCASE DESC, lower(email))`, `CREATE INDEX i ON u (name COLLATE en_US_CI_v1 DESC, unicode_lower_v1(email))`},
		{"", `UPDATE u SET note = 'COLLATE "de"' /* lower(x) */`, `UPDATE u SET note = 'COLLATE "de"' /* lower(x) */`},
		{"_unicode=off", `DELETE  FROM u WHERE lower(a) LIKE b collate "nocase" `, `DELETE  FROM u WHERE lower(a) LIKE b collate "nocase" `},
		{"_collation=sv", `ALTER TABLE u ADD city TEXT NOT NULL DEFAULT ''`, `ALTER TABLE u ADD city TEXT COLLATE sv_v1 NOT NULL DEFAULT ''`},
	} {
		inner, mock := newMock(t)
		connector, err := collsqlite.WrapMock(inner, c.params)
		must(t, err)
		db := sql.OpenDB(connector)

		mock.ExpectExec(c.sent).WithArgs("x").WillReturnResult(sqlmock.NewResult(0, 1))
		_, err = db.Exec(c.written, "x")
		must(t, err)

		mock.ExpectQuery(c.sent).WillReturnRows(sqlmock.NewRows([]string{"a"}).AddRow("row"))
		session{t: t, q: db}.want(c.written, "row")

		mock.ExpectPrepare(c.sent).WillBeClosed().ExpectExec().WillReturnResult(sqlmock.NewResult(0, 1))
		stmt, err := db.Prepare(c.written)
		must(t, err)
		_, err = stmt.Exec()
		must(t, err)
		must(t, stmt.Close()) //nolint:sqlclosecheck // the mock expects it now
	}
}

func TestWrapNeedsSQLite(t *testing.T) {
	inner, mock := newMock(t)
	mock.ExpectClose()
	connector, err := collsqlite.Wrap(inner, "")
	must(t, err)
	wantError(t, "Wrap around a mock", sql.OpenDB(connector).Ping(), nil, "Unwrap", "WrapMock")
}
