// Package maintain changes and examines schemas: CREATE and DROP COLLATION, ALTER
// COLUMN, ALTER DATABASE, and what is behind Inspect, Check, Upgrade and Export.
package maintain

import (
	"context"
	"errors"
	"fmt"

	"github.com/collsqlite/collsqlite/internal/plan"
	"github.com/collsqlite/collsqlite/internal/schema"
	"github.com/collsqlite/collsqlite/internal/sqltext"
	"github.com/collsqlite/collsqlite/rewrite"
)

// The driver exports these.
var (
	ErrInUse    = errors.New("collation is in use")
	ErrConflict = errors.New("rows conflict with the new collation")
)

// A Host is what this package needs of a connection, beside running SQL.
type Host interface {
	// Snapshot returns the schemas as they were last read.
	Snapshot() *schema.Snapshot
	// Await reads the schema of a database anew. Rewritten does so after a change to its
	// text, and Forget has it done before the next statement.
	Await(ctx context.Context, database string) error
	Rewritten(ctx context.Context, database string) error
	Forget(database string)
	// Probe reads the schemas of some databases if they have changed. It does not wait.
	Probe(ctx context.Context, databases ...string) error
	// Provides reports whether SQLite can compare with a name that a schema has.
	Provides(name string) bool
	// WithCause adds the cause to an error that a collation led to.
	WithCause(err error) error
	// Engine returns the connection as package plan asks it about names.
	Engine(ctx context.Context) plan.Engine
}

// A DB is a connection under maintenance.
type DB struct {
	Conn
	controls
	host Host
}

// New returns the DB of a connection.
func New(conn Conn, host Host) *DB {
	if inProcess, ok := conn.(controls); ok {
		return &DB{conn, inProcess, host}
	}
	return &DB{conn, onServer{}, host}
}

// Snapshot returns the schemas as they were last read.
func (db *DB) Snapshot() *schema.Snapshot { return db.host.Snapshot() }

// objects returns those of a database, as they were last read.
func (db *DB) objects(database string) []schema.Object {
	d, _ := db.Snapshot().Database(database)
	return d.Objects
}

// Run runs one of the statements that the driver adds.
func (db *DB) Run(ctx context.Context, command sqltext.Command) error {
	var action string
	var err error
	switch c := command.(type) {
	case sqltext.CreateCollation:
		action, err = "create collation "+sqltext.Quote(c.Name), db.createCollation(ctx, c)
	case sqltext.DropCollation:
		return db.dropCollations(ctx, c)
	case sqltext.AlterColumn:
		action, err = "alter column "+c.Table+"."+c.Column, db.alterColumn(ctx, c)
	case sqltext.AlterDatabase:
		action, err = "alter database "+c.Database, db.alterDatabase(ctx, c)
	}
	if err != nil {
		return fmt.Errorf("%s: %w", action, err)
	}
	return nil
}

// Around runs one of SQLite's statements that change a schema, with any work of the driver's that belongs to it.
func (db *DB) Around(ctx context.Context, statement *sqltext.Statement, run func() error) error {
	switch {
	case statement.Explain:
	case statement.FromQuery && statement.Verb == "create":
		return db.createFromQuery(ctx, statement.Header, run)
	case statement.Renames():
		return db.rename(ctx, statement, run)
	}
	return run()
}

// A mapper is a resolver for SQL that is already in a schema.
type mapper struct {
	collation func(sqltext.Ref) (rewrite.Collation, error)
	function  func(name string, args int) (rewrite.Function, bool)
}

func (m mapper) Collation(ref sqltext.Ref) (rewrite.Collation, error) { return m.collation(ref) }

func (m mapper) Function(name string, args int) (rewrite.Function, bool) {
	return m.function(name, args)
}

func (mapper) IsObject(string) (bool, error) { return false, nil }
