package collsqlite

import (
	"context"
	"database/sql/driver"

	"modernc.org/sqlite"

	"github.com/collsqlite/collsqlite/internal/backend/local"
	"github.com/collsqlite/collsqlite/internal/engine"
	"github.com/collsqlite/collsqlite/internal/plan"
)

// moderncExtras are the methods that programs reach through sql.Conn.Raw, and
// that need nothing from this driver.
type moderncExtras interface {
	sqlite.HookRegisterer
	sqlite.AuthorizerRegisterer
	sqlite.FileControl
	sqlite.DBStatus
	Serialize() ([]byte, error)
	NewBackup(dstURI string) (*sqlite.Backup, error)
	NewRestore(srcURI string) (*sqlite.Backup, error)
	IsReadOnly(schema string) (bool, error)
}

type moderncConn interface {
	innerConn
	moderncExtras
	Deserialize([]byte) error
	ColumnInfo(query string) ([]sqlite.ColumnInfo, error)
}

// A sqliteConn is a conn with SQLite behind it. It has every method of modernc's.
type sqliteConn struct {
	*conn
	moderncExtras
	raw   moderncConn
	local *local.Backend
}

var _ moderncConn = sqliteConn{}

func (c sqliteConn) ColumnInfo(query string) (info []sqlite.ColumnInfo, err error) {
	first, rest := plan.Next(query)
	defer first.Release()
	_, err = c.backend.Prepare(context.Background(), first, func(sql string) (err error) {
		info, err = c.raw.ColumnInfo(sql + rest)
		return err
	})
	return info, err
}

func (c sqliteConn) Deserialize(image []byte) error {
	defer c.local.Forget("main") // the new schema may have the stamp of the old
	return c.raw.Deserialize(image)
}

func (c sqliteConn) Exec(query string, args []driver.Value) (driver.Result, error) {
	return c.ExecContext(context.Background(), query, engine.Named(args))
}

func (c sqliteConn) Query(query string, args []driver.Value) (driver.Rows, error) {
	return c.QueryContext(context.Background(), query, engine.Named(args))
}
