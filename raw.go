package collsqlite

import (
	"context"
	"database/sql/driver"

	"modernc.org/sqlite"
)

// moderncExtras are the methods that programs reach through sql.Conn.Raw, and
// that need nothing from this driver.
type moderncExtras interface {
	sqlite.HookRegisterer
	sqlite.AuthorizerRegisterer
	sqlite.FileControl
	sqlite.DBStatus
	Serialize() ([]byte, error)
	Deserialize([]byte) error
	NewBackup(dstURI string) (*sqlite.Backup, error)
	NewRestore(srcURI string) (*sqlite.Backup, error)
	IsReadOnly(schema string) (bool, error)
}

type moderncConn interface {
	innerConn
	moderncExtras
	ColumnInfo(query string) ([]sqlite.ColumnInfo, error)
}

// A sqliteConn is a conn with SQLite behind it. It has every method of modernc's.
type sqliteConn struct {
	*conn
	moderncExtras
}

var _ moderncConn = sqliteConn{}

func (c sqliteConn) ColumnInfo(query string) (info []sqlite.ColumnInfo, err error) {
	ctx := context.Background()
	if err := c.ready(ctx, true); err != nil {
		return nil, err
	}
	if query, err = c.rewrite(ctx, query, false); err != nil {
		return nil, err
	}
	err = c.attempt(ctx, query, func(sql string) (err error) {
		info, err = c.raw.ColumnInfo(sql)
		return err
	})
	return info, err
}

func (c sqliteConn) Exec(query string, args []driver.Value) (driver.Result, error) {
	return c.ExecContext(context.Background(), query, named(args))
}

func (c sqliteConn) Query(query string, args []driver.Value) (driver.Rows, error) {
	return c.QueryContext(context.Background(), query, named(args))
}

func named(args []driver.Value) []driver.NamedValue {
	list := make([]driver.NamedValue, len(args))
	for i, arg := range args {
		list[i] = driver.NamedValue{Ordinal: i + 1, Value: arg}
	}
	return list
}
