package collsqlite

import (
	"context"
	"errors"
	"fmt"

	"github.com/collsqlite/collsqlite/internal/engine"
	"github.com/collsqlite/collsqlite/internal/sqltext"
)

// atomically runs change in a transaction, or in a savepoint of the caller's.
// The statements that begin and end it are not cancelled half way, so an error
// always means that nothing has changed.
func (c *conn) atomically(ctx context.Context, change func() error) (err error) {
	steady := context.WithoutCancel(ctx)
	commit, rollback := "COMMIT", "ROLLBACK"
	if c.engine.InTransaction() {
		commit, rollback = "RELEASE collsqlite", "ROLLBACK TO collsqlite; RELEASE collsqlite"
		if err := c.exec(steady, "SAVEPOINT collsqlite"); err != nil {
			return err
		}
	}
	committed := false
	defer func() {
		c.schema.current = false
		if committed {
			return
		}
		if c.engine.InTransaction() { // after some errors SQLite has rolled back already
			err = errors.Join(err, c.exec(steady, rollback))
		}
		if resetErr := c.resetSchema(steady); resetErr != nil {
			err = errors.Join(err, resetErr)
		}
	}()
	if !c.engine.InTransaction() {
		err = c.exec(ctx, "BEGIN IMMEDIATE")
	}
	if err == nil {
		err = change()
	}
	if panicked := c.panicked(); panicked != nil {
		err = panicked
	}
	if err == nil {
		err = c.exec(steady, commit)
	}
	committed = err == nil
	return err
}

// resetSchema makes SQLite read the schemas again, and ends writable_schema.
//
// It also makes SQLite forget that the transaction has changed a schema. After a
// rollback it would then keep the changed one, and take it for current as soon
// as another connection had raised the version to the same number.
func (c *conn) resetSchema(ctx context.Context) error {
	err := c.exec(ctx, "PRAGMA writable_schema=RESET")
	if c.schema.current = false; c.engine.InTransaction() {
		c.engine.MarkSchemaChanged()
	}
	return err
}

// raiseSchemaVersion makes every connection read a database's schema again.
func (c *conn) raiseSchemaVersion(ctx context.Context, database string) error {
	defer c.engine.Disable(engine.Defensive)()
	pragma := "PRAGMA " + sqltext.Quote(database) + ".schema_version"
	rows, err := c.query(ctx, pragma)
	if err != nil {
		return err
	}
	return c.exec(ctx, fmt.Sprintf("%s=%d", pragma, int32(rows[0].int(0)+1)))
}
