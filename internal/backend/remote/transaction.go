package remote

import (
	"context"
	"database/sql/driver"

	"github.com/collsqlite/collsqlite/internal/sqltext"
)

// A transactionState is what a Conn knows of its transaction.
type transactionState int

const (
	outside transactionState = iota
	begun                    // it may have read nothing yet, and then sees what another client does to the schema
	pinned                   // it has read the schema's version, and sees no later change of another client's
	unknown                  // it may have ended, or have been undone in part; only the server can say
)

// learnState takes the server's answer to a query that has read the schema's version.
func (c *Conn) learnState(inTransaction bool) {
	c.state = outside
	if inTransaction {
		c.state = pinned
	}
}

// follow works out the state after a statement.
func (c *Conn) follow(s *shape, err error) {
	if isLocked(err) || hasNoColumns(err) { // the statement has done nothing
		return
	}
	c.justBegun = c.justBegun && s.verb == "explain"
	switch {
	case err != nil && (c.state != outside || s.controlsTransaction()): // SQLite may have rolled back
		c.state = unknown
	case err != nil:
	case s.verb == "begin", s.verb == "savepoint" && c.state == outside:
		c.state, c.justBegun = begun, true
	case s.verb == "release", s.verb == "rollback" && sqltext.Mentions(s.sql, "to"):
		c.state = unknown
	case s.verb == "commit", s.verb == "end", s.verb == "rollback":
		c.state = outside
	}
}

func isLocked(err error) bool {
	return says(err, "database is locked")
}

// hasReadNothing reports whether the connection is sure to hold no view of the database that could go out of date.
func (c *Conn) hasReadNothing() bool { return c.state == outside || c.state == begun && c.justBegun }

// commits reports whether a statement that is no query can make a write last.
func (c *Conn) commits(s *shape) bool {
	if s.controlsTransaction() {
		return s.verb == "commit" || s.verb == "end" || s.verb == "release"
	}
	return s.verb != "pragma" && (c.state == outside || c.state == unknown)
}

// atomically runs f in the open transaction, or else in one of its own.
func (c *Conn) atomically(ctx context.Context, f func() error) error {
	if c.state == unknown {
		if _, err := c.askState(ctx); err != nil {
			return err
		}
	}
	if c.state != outside {
		return f()
	}
	if err := c.execAll(ctx, "BEGIN"); err != nil {
		return err
	}
	if err := f(); err != nil {
		c.abandon()
		return err
	}
	return c.commit()
}

// commit leaves no transaction open, even if it fails.
func (c *Conn) commit() error {
	err := c.execAll(context.Background(), "COMMIT")
	if err != nil {
		c.abandon()
	}
	return err
}

// abandon rolls back after an error. That fails only where no transaction is left, or no connection.
func (c *Conn) abandon() { _ = c.execAll(context.Background(), "ROLLBACK") }

// Begin implements [driver.Conn].
func (c *Conn) Begin() (driver.Tx, error) { return c.BeginTx(context.Background(), driver.TxOptions{}) }

// BeginTx leaves the options to the server's driver.
func (c *Conn) BeginTx(ctx context.Context, options driver.TxOptions) (driver.Tx, error) {
	if err := c.free(ctx); err != nil {
		return nil, err
	}
	inner, err := c.inner.BeginTx(ctx, options)
	c.follow(c.shapeOf("BEGIN"), err)
	if err != nil {
		return nil, c.note(err)
	}
	return transaction{c, inner}, nil
}

type transaction struct {
	conn  *Conn
	inner driver.Tx
}

// Commit leaves no transaction open, as database/sql gives the connection back to its pool.
func (t transaction) Commit() error {
	err := t.end("COMMIT", t.inner.Commit)
	if err != nil {
		t.conn.abandon()
	}
	return err
}

func (t transaction) Rollback() error { return t.end("ROLLBACK", t.inner.Rollback) }

func (t transaction) end(statement string, send func() error) error {
	if err := t.conn.free(context.Background()); err != nil {
		return err
	}
	err := send()
	t.conn.follow(t.conn.shapeOf(statement), err)
	return t.conn.note(err)
}
