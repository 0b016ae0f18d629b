package cluster_test

import (
	"context"
	"database/sql"
	"database/sql/driver"
	"fmt"
	"strings"
	"testing"

	"github.com/collsqlite/collsqlite"
)

// wrap puts the driver in front of a connector.
func wrap(t *testing.T, inner driver.Connector, params string) database {
	t.Helper()
	connector, err := collsqlite.WrapRemote(inner, params)
	must(t, err)
	db := sql.OpenDB(connector)
	t.Cleanup(func() { must(t, db.Close()) })
	return database{t, db}
}

// textOf returns the rows of a query: columns joined by "|", rows by " ".
func textOf(rows *sql.Rows, err error) (string, error) {
	if err != nil {
		return "", err
	}
	defer rows.Close() //nolint:errcheck // Err reports it
	columns, _ := rows.Columns()
	var lines []string
	for rows.Next() {
		values, pointers := make([]string, len(columns)), make([]any, len(columns))
		for i := range values {
			pointers[i] = &values[i]
		}
		if err := rows.Scan(pointers...); err != nil {
			return "", err
		}
		lines = append(lines, strings.Join(values, "|"))
	}
	return strings.Join(lines, " "), rows.Err()
}

func (d database) rows(query string, args ...any) string {
	d.t.Helper()
	got, err := textOf(d.QueryContext(d.t.Context(), query, args...))
	if err != nil {
		d.t.Fatalf("%s\n%v", query, err)
	}
	return got
}

func (d database) wantRows(query, want string, args ...any) {
	d.t.Helper()
	if got := d.rows(query, args...); got != want {
		d.t.Errorf("%s %v\n got: %.300s\nwant: %.300s", query, args, got, want)
	}
}

func (d database) queryFails(query, part string) {
	d.t.Helper()
	_, err := textOf(d.QueryContext(d.t.Context(), query))
	if !strings.Contains(fmt.Sprint(err), part) {
		d.t.Errorf("%s\n got: %v\nwant: %s", query, err, part)
	}
}

func (d database) isClean() {
	d.t.Helper()
	problems, err := collsqlite.Check(d.t.Context(), d.DB)
	if must(d.t, err); problems != nil {
		d.t.Errorf("Check finds %v", problems)
	}
}

// A spy stands between the driver and go-dqlite, and sees each statement that is sent as text.
type spy struct {
	driver.Connector
	// around makes the call, and may change its SQL or its error.
	around func(sql string, call func(sql string) error) error
}

type dqliteConn interface {
	driver.Conn
	driver.ConnBeginTx
	driver.ConnPrepareContext
	driver.ExecerContext
	driver.QueryerContext
}

type spiedConn struct {
	dqliteConn
	spy
}

func (s spy) Connect(ctx context.Context) (driver.Conn, error) {
	conn, err := s.Connector.Connect(ctx)
	if err != nil {
		return nil, err
	}
	return spiedConn{conn.(dqliteConn), s}, nil
}

func (c spiedConn) ExecContext(ctx context.Context, sql string, args []driver.NamedValue) (r driver.Result, err error) {
	err = c.around(sql, func(sql string) error {
		r, err = c.dqliteConn.ExecContext(ctx, sql, args)
		return err
	})
	return r, err
}

func (c spiedConn) QueryContext(ctx context.Context, sql string, args []driver.NamedValue) (r driver.Rows, err error) {
	err = c.around(sql, func(sql string) error {
		r, err = c.dqliteConn.QueryContext(ctx, sql, args)
		return err
	})
	return r, err
}
