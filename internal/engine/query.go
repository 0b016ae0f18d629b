package engine

import (
	"context"
	"database/sql/driver"
	"errors"
	"fmt"
	"io"
	"reflect"
	"strings"
	"time"

	"modernc.org/libc"
	"modernc.org/sqlite"
	sqlite3 "modernc.org/sqlite/lib"
)

// Raw is what the driver's own statements need of modernc's connection.
type Raw interface {
	driver.ConnPrepareContext
	driver.ExecerContext
	driver.QueryerContext
	NewBackup(dstURI string) (*sqlite.Backup, error)
}

// Named returns positional arguments as database/sql passes them.
func Named(args []driver.Value) []driver.NamedValue {
	list := make([]driver.NamedValue, len(args))
	for i, arg := range args {
		list[i] = driver.NamedValue{Ordinal: i + 1, Value: arg}
	}
	return list
}

// A Row is a result of Query.
type Row []driver.Value

// Text returns column i if it is text, or "".
func (r Row) Text(i int) string { s, _ := r[i].(string); return s }

// Int returns column i if it is an integer, or 0.
func (r Row) Int(i int) int64 { n, _ := r[i].(int64); return n }

// Query runs one of the driver's own queries, whose results are small.
func (c *Conn) Query(ctx context.Context, sql string, args ...driver.Value) (result []Row, err error) {
	defer c.privateWithModules()()
	rows, err := c.raw.QueryContext(ctx, sql, Named(args))
	if err != nil {
		return nil, err
	}
	for err == nil {
		r := make(Row, len(rows.Columns()))
		err = rows.Next(r)
		for i, value := range r {
			if _, parsed := value.(time.Time); parsed && err == nil { // a name that reads as a date, under _texttotime
				r[i], err = StoredText(rows, i)
			}
		}
		if err == nil {
			result = append(result, r)
		}
	}
	if closeErr := rows.Close(); errors.Is(err, io.EOF) {
		return result, closeErr
	}
	return nil, err
}

// Exec runs one of the driver's own statements.
func (c *Conn) Exec(ctx context.Context, sql string, args ...driver.Value) error {
	defer c.privateWithModules()()
	_, err := c.raw.ExecContext(ctx, sql, Named(args))
	return err
}

// NewBackup starts a copy of the main database.
func (c *Conn) NewBackup(uri string) (*sqlite.Backup, error) { return c.raw.NewBackup(uri) }

// A stepError is the failure of a statement that has not gone through modernc.
type stepError struct {
	code    int
	message string
}

func (e stepError) Error() string { return fmt.Sprintf("%s (%d)", e.message, e.code) }
func (e stepError) Code() int     { return e.code }

// run executes a statement below modernc and the program's authorizer, and calls row
// with it at each row. Unlike modernc, it does not wait for a shared cache's locks.
func (c *Conn) run(sql string, row func(statement uintptr)) error {
	defer c.private()()
	return c.withStatement(sql, func(statement uintptr) {
		for sqlite3.Xsqlite3_step(c.tls, statement) == sqlite3.SQLITE_ROW {
			row(statement)
		}
	})
}

// withStatement compiles SQL, calls use with the statement unless it is empty, and finalizes it.
func (c *Conn) withStatement(sql string, use func(statement uintptr)) error {
	out := c.tls.Alloc(8)
	defer c.tls.Free(8)
	var code int32
	err := c.withCString(sql, func(p uintptr) int32 {
		code = sqlite3.Xsqlite3_prepare_v2(c.tls, c.handle, p, -1, out, 0)
		if statement := *at[uintptr](out); code == sqlite3.SQLITE_OK && statement != 0 {
			use(statement)
			code = sqlite3.Xsqlite3_finalize(c.tls, statement)
		}
		return code
	})
	if err != nil {
		return stepError{int(code), err.Error()}
	}
	return nil
}

// StoredText returns column i of the current row of modernc's rows as it is
// stored. modernc itself turns the text of a DATE or DATETIME column into a time.
func StoredText(rows driver.Rows, i int) (string, error) {
	v := reflect.Indirect(reflect.ValueOf(rows))
	if v.Kind() != reflect.Struct || v.FieldByName("pstmt").Kind() != reflect.Uintptr {
		return "", ErrLayout
	}
	statement, tls := uintptr(v.FieldByName("pstmt").Uint()), libc.NewTLS()
	defer tls.Close()
	text := sqlite3.Xsqlite3_column_text(tls, statement, int32(i))
	return strings.Clone(view(text, sqlite3.Xsqlite3_column_bytes(tls, statement, int32(i)))), nil
}
