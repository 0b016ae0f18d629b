// Package backend is the border between a connection of database/sql and the SQLite behind it.
//
// A connection cuts scripts into statements, and runs SQL on the connection that it wraps. A backend
// knows the schemas, has package plan turn each statement into SQL for them, and sees to it that
// no statement runs with a plan for a schema that has since changed.
package backend

import (
	"context"
	"database/sql/driver"
	"fmt"

	"github.com/collsqlite/collsqlite/internal/maintain"
	"github.com/collsqlite/collsqlite/internal/plan"
)

// A Sender runs or prepares one piece of SQL on the wrapped connection.
type Sender func(sql string) error

// A Backend belongs to one connection.
type Backend interface {
	// Ready comes before anything that is no statement, such as Ping. It
	// catches up with the schemas, and refuses a database that cannot be used.
	Ready(ctx context.Context) error
	// Script comes before a script of several statements, and its result after them.
	Script(ctx context.Context, script string) (end func())
	// Run runs a statement, through send unless it is one that the driver adds. It calls
	// send again only if the last call has failed before the statement did anything.
	Run(ctx context.Context, s *plan.Statement, args []driver.NamedValue, send Sender) error
	// Prepare checks a statement, and reports whether Run may later be given what send has prepared.
	Prepare(ctx context.Context, s *plan.Statement, send Sender) (reusable bool, err error)
	// Rows returns the rows to give the program for those of the wrapped connection.
	Rows(rows driver.Rows) driver.Rows
	// Maintain returns the database, with its main schema freshly read, for Inspect and its kin.
	Maintain(ctx context.Context) (*maintain.DB, error)
	// Release is called once the wrapped connection is closed.
	Release()
}

// Failed returns err as "collsqlite: action: cause", or nil.
func Failed(action string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("collsqlite: %s: %w", action, err)
}
