package collent

import (
	"context"
	"database/sql/driver"
	"fmt"
	"reflect"

	"modernc.org/sqlite"
)

// A connector gives the driver's connections, with scan types that ent can use. ent asks
// for those when a query selects a value that is no field, and modernc takes them from the
// first row: a NULL has none, a time is a string, and 1 leaves no room for a 1.5 after it.
type connector struct{ driver.Connector }

func (c connector) Connect(ctx context.Context) (driver.Conn, error) {
	opened, err := c.Connector.Connect(ctx)
	if err != nil {
		return nil, err
	}
	inner, ok := opened.(driverConn)
	if !ok {
		_ = opened.Close() // the error below is the one to report
		return nil, fmt.Errorf("collent: connect: %T lacks a method of modernc's connections", opened)
	}
	return conn{inner}, nil
}

// driverConn has the methods that database/sql calls, and those that programs reach through sql.Conn.Raw.
type driverConn interface {
	driver.Conn
	driver.ConnBeginTx
	driver.ConnPrepareContext
	driver.ExecerContext
	driver.QueryerContext
	driver.Pinger
	driver.SessionResetter
	driver.Validator
	driver.NamedValueChecker
	sqlite.HookRegisterer
	sqlite.AuthorizerRegisterer
	sqlite.FileControl
	sqlite.DBStatus
	Exec(query string, args []driver.Value) (driver.Result, error)
	Query(query string, args []driver.Value) (driver.Rows, error)
	Serialize() ([]byte, error)
	Deserialize([]byte) error
	NewBackup(dstURI string) (*sqlite.Backup, error)
	NewRestore(srcURI string) (*sqlite.Backup, error)
	IsReadOnly(schema string) (bool, error)
	ColumnInfo(query string) ([]sqlite.ColumnInfo, error)
}

type conn struct{ driverConn }

// Unwrap is how collsqlite.Check and sqlite.Limit find their connections.
func (c conn) Unwrap() driver.Conn { return c.driverConn }

// QueryContext serves all of ent's queries, as ent prepares none.
func (c conn) QueryContext(ctx context.Context, query string, args []driver.NamedValue) (driver.Rows, error) {
	inner, err := c.driverConn.QueryContext(ctx, query, args)
	if typed, ok := inner.(typedRows); ok {
		return rows{typed}, err
	}
	return inner, err
}

type typedRows interface {
	driver.RowsColumnTypeDatabaseTypeName
	driver.RowsColumnTypeLength
	driver.RowsColumnTypeNullable
	driver.RowsColumnTypePrecisionScale
	driver.RowsColumnTypeScanType
}

type rows struct{ typedRows }

func (r rows) ColumnTypeScanType(index int) reflect.Type {
	switch r.ColumnTypeDatabaseTypeName(index) {
	case "BOOLEAN":
		return reflect.TypeFor[bool]()
	case "", "DATE", "DATETIME", "TIMESTAMP":
		return reflect.TypeFor[any]() // which takes each value as modernc gives it
	}
	if first := r.typedRows.ColumnTypeScanType(index); first != nil {
		return first
	}
	return reflect.TypeFor[any]()
}
