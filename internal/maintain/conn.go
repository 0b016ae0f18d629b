package maintain

import (
	"context"
	"database/sql/driver"
	"errors"

	"modernc.org/sqlite"

	"github.com/collsqlite/collsqlite/internal/engine"
)

// A Conn runs this package's own SQL. An error of SQLite's has a method Code: see [engine.HasCode].
type Conn interface {
	Query(ctx context.Context, sql string, args ...driver.Value) ([]engine.Row, error)
	// Exec takes a script.
	Exec(ctx context.Context, sql string, args ...driver.Value) error
	InTransaction() bool
	// Busy reports whether the connection has open rows.
	Busy() bool
	// ResetSchema makes SQLite read the schemas again, and ends writable_schema.
	ResetSchema() error
}

// controls are what no SQL can do. A Conn has them if its SQLite is in this process.
type controls interface {
	HasAuthorizer() bool
	Authorize(action engine.Action, first, second, database string) (allowed bool, err error)
	Disable(engine.Setting) (restore func())
	SuspendLike() (resume func())
	BusyTimeout() int
	SetBusyTimeout(ms int)
	NewBackup(uri string) (*sqlite.Backup, error)
}

var _ controls = (*engine.Conn)(nil)

// onServer stands for the controls of a server's connection. The program has no authorizer there,
// LIKE is SQLite's own already, and the settings stay as the server has them.
type onServer struct{}

func (onServer) HasAuthorizer() bool                                           { return false }
func (onServer) Authorize(engine.Action, string, string, string) (bool, error) { return true, nil }
func (onServer) Disable(engine.Setting) func()                                 { return func() {} }
func (onServer) SuspendLike() func()                                           { return func() {} }
func (onServer) BusyTimeout() int                                              { return 0 }
func (onServer) SetBusyTimeout(int)                                            {}

func (onServer) NewBackup(string) (*sqlite.Backup, error) {
	return nil, errors.New("the database is on a server, whose pages SQL cannot copy; export a backup of it instead")
}
