package remote

import (
	"context"
	"database/sql/driver"
	"errors"
	"io"
	"strings"

	"github.com/collsqlite/collsqlite/internal/sqltext"
)

// Inner is what a Conn needs of the server's driver.
type Inner interface {
	driver.Conn
	driver.ConnBeginTx
	driver.ConnPrepareContext
	driver.ExecerContext
	driver.QueryerContext
}

// A Conn takes one statement at a time, and behaves as modernc's connection does. On dqlite a
// statement with rows must be a query, any other must not be, a query must not commit, and no call
// may come while rows are open. A breach of these gives wrong rows, loses a write or stops the leader.
type Conn struct {
	inner    Inner
	shapes   map[string]*shape
	open     *rows // which the server may still be sending
	broken   bool
	prepared int // goes up when the statements that are prepared become out of date

	state     transactionState
	justBegun bool // only EXPLAIN has run since BEGIN
	// changedSchema says that a transaction has changed a schema, and that it has not been read since the end of that.
	changedSchema bool
	// mayHaveCommitted is set by each call that can commit a write.
	mayHaveCommitted bool
}

var (
	_ Inner                    = (*Conn)(nil)
	_ driver.Pinger            = (*Conn)(nil)
	_ driver.SessionResetter   = (*Conn)(nil)
	_ driver.Validator         = (*Conn)(nil)
	_ driver.NamedValueChecker = (*Conn)(nil)
)

// NewConn takes over a new connection.
func NewConn(inner Inner) *Conn { return &Conn{inner: inner} }

// A request is a statement, and the way to reach it on the server.
type request struct {
	*shape
	target
}

// A target is a statement that is prepared, or else is sent as text.
type target interface {
	driver.StmtExecContext
	driver.StmtQueryContext
}

type text struct {
	inner Inner
	sql   string
}

func (t text) ExecContext(ctx context.Context, args []driver.NamedValue) (driver.Result, error) {
	return t.inner.ExecContext(ctx, t.sql, args)
}

func (t text) QueryContext(ctx context.Context, args []driver.NamedValue) (driver.Rows, error) {
	return t.inner.QueryContext(ctx, t.sql, args)
}

func (c *Conn) direct(sql string) request { return request{c.shapeOf(sql), text{c.inner, sql}} }

func (c *Conn) shapeOf(sql string) *shape {
	const mostKept, longestKept = 1024, 4096
	if known := c.shapes[sql]; known != nil {
		return known
	}
	if len(sql) > longestKept {
		return newShape(sql)
	}
	if c.shapes == nil || len(c.shapes) >= mostKept {
		c.shapes = map[string]*shape{}
	}
	s := newShape(strings.Clone(sql)) // it may be a part of a long script
	c.shapes[s.sql] = s
	return s
}

// ExecContext implements [driver.ExecerContext].
func (c *Conn) ExecContext(ctx context.Context, sql string, args []driver.NamedValue) (driver.Result, error) {
	return c.exec(ctx, c.direct(sql), args)
}

// QueryContext implements [driver.QueryerContext].
func (c *Conn) QueryContext(ctx context.Context, sql string, args []driver.NamedValue) (driver.Rows, error) {
	return asDriverRows(c.query(ctx, c.direct(sql), args))
}

// exec runs any statement for its effect.
func (c *Conn) exec(ctx context.Context, q request, args []driver.NamedValue) (driver.Result, error) {
	if !q.hasRows() && q.verb != "pragma" {
		return c.sendExec(ctx, q, args)
	}
	r, err := c.query(ctx, q, args)
	if err == nil {
		err = r.skip()
	}
	if err != nil || !q.returning {
		return counts{}, err
	}
	last, err := c.queryAll(ctx, "SELECT changes(), last_insert_rowid()")
	if err != nil {
		return nil, err
	}
	return counts{last[0].Int(0), last[0].Int(1)}, nil
}

// counts are the result of a statement that was sent as a query.
type counts struct{ affected, lastID int64 }

func (c counts) RowsAffected() (int64, error) { return c.affected, nil }
func (c counts) LastInsertId() (int64, error) { return c.lastID, nil }

// query runs any statement for its rows.
func (c *Conn) query(ctx context.Context, q request, args []driver.NamedValue) (r *rows, err error) {
	switch {
	case q.returning:
		err = c.atomically(ctx, func() error {
			if r, err = c.sendQuery(ctx, q, args); err != nil {
				return err
			}
			return r.drain()
		})
		return r, err
	case q.hasRows():
		return c.sendQuery(ctx, q, args)
	case q.verb == "pragma" && !sqltext.Mentions(q.sql, "optimize"): // which has a column, and writes
		if r, err = c.sendQuery(ctx, q, args); !hasNoColumns(err) {
			return r, err
		}
	}
	_, err = c.sendExec(ctx, q, args)
	return &rows{}, err
}

// hasNoColumns reports whether an error is dqlite's for a query without result columns, which it has not run.
func hasNoColumns(err error) bool { return says(err, "not an error") }

// says reports whether an error has a text. The errors of a server's driver show their cause in no other common way.
func says(err error, text string) bool { return err != nil && strings.Contains(err.Error(), text) }

func (c *Conn) sendExec(ctx context.Context, q request, args []driver.NamedValue) (driver.Result, error) {
	args, err := q.bind(args)
	if err == nil {
		err = c.free(ctx)
	}
	if err != nil {
		return nil, err
	}
	c.mayHaveCommitted = c.mayHaveCommitted || c.commits(q.shape)
	result, err := q.ExecContext(ctx, args)
	c.follow(q.shape, err)
	return result, c.note(err)
}

func (c *Conn) sendQuery(ctx context.Context, q request, args []driver.NamedValue) (*rows, error) {
	args, err := q.bind(args)
	if err == nil {
		err = c.free(ctx)
	}
	if err != nil {
		return nil, err
	}
	inner, err := q.QueryContext(ctx, args)
	if err != nil {
		return nil, c.queryFailed(ctx, q, args, err)
	}
	c.follow(q.shape, nil)
	c.open = &rows{conn: c, inner: inner, columns: inner.Columns()}
	c.open.failed = func(err error) error { return c.queryFailed(ctx, q, args, err) }
	return c.open, nil
}

// free comes before each call. It takes in the rest of any open rows.
func (c *Conn) free(ctx context.Context) error {
	if c.open != nil {
		_ = c.open.drain() // the rows keep the error for their reader
	}
	if c.broken {
		return driver.ErrBadConn
	}
	return ctx.Err()
}

// note remembers that a connection is lost.
func (c *Conn) note(err error) error {
	c.broken = c.broken || errors.Is(err, driver.ErrBadConn) || errors.Is(err, io.EOF)
	return err
}

// queryFailed returns the cause of a query's failure. For an error that comes as the query runs, dqlite
// gives the last column's name as the message and the number of columns as the code, which can read as a
// lost connection. Its errors from Exec are right, so the statement goes that way once more, to no effect.
func (c *Conn) queryFailed(ctx context.Context, q request, args []driver.NamedValue, given error) error {
	c.follow(q.shape, given)
	if ctx.Err() != nil || q.verb != "select" && !q.returning {
		return c.note(given)
	}
	if q.returning {
		if _, err := c.inner.ExecContext(ctx, "SAVEPOINT collsqlite_cause", nil); err != nil {
			return c.note(given)
		}
		// This fails only if the statement has ended the transaction, or the connection is lost.
		defer func() { _, _ = c.inner.ExecContext(ctx, "ROLLBACK TO collsqlite_cause; RELEASE collsqlite_cause", nil) }()
	}
	_, cause := c.inner.ExecContext(ctx, q.sql, args)
	if says(cause, "another row available") {
		cause = nil
		if !q.returning {
			_, cause = c.inner.ExecContext(ctx, withoutRows(q.sql), args)
		}
	}
	if cause == nil {
		return c.note(given)
	}
	return c.note(cause)
}

// withoutRows returns a query that computes all the rows of another, and has none.
// SQLite does not merge a subquery that has an OFFSET, so it cannot leave its columns out.
func withoutRows(query string) string {
	scanner, start, end := sqltext.Scanner{SQL: query}, 0, 0
	scanner.Skip(";")
	start = scanner.Pos
	for t := scanner.Next(); t.Kind != sqltext.End && !t.Is(";"); t = scanner.Next() {
		end = t.End
	}
	return "SELECT * FROM (SELECT * FROM (" + query[start:end] + ") LIMIT -1 OFFSET 0) LIMIT 1 OFFSET 9223372036854775806"
}

// Ping makes a round trip, as the server's driver may have no Ping.
func (c *Conn) Ping(ctx context.Context) error {
	_, err := c.queryAll(ctx, "SELECT 1")
	return err
}

// ResetSession implements [driver.SessionResetter].
func (c *Conn) ResetSession(ctx context.Context) error {
	if resetter, ok := c.inner.(driver.SessionResetter); ok {
		return resetter.ResetSession(ctx)
	}
	return nil
}

// IsValid implements [driver.Validator].
func (c *Conn) IsValid() bool {
	validator, ok := c.inner.(driver.Validator)
	return !c.broken && (!ok || validator.IsValid())
}

// CheckNamedValue implements [driver.NamedValueChecker].
func (c *Conn) CheckNamedValue(value *driver.NamedValue) error {
	if checker, ok := c.inner.(driver.NamedValueChecker); ok {
		return checker.CheckNamedValue(value)
	}
	return driver.ErrSkip
}

// Close implements [driver.Conn].
func (c *Conn) Close() error { return c.inner.Close() }

// Unwrap returns the connection of the server's driver.
func (c *Conn) Unwrap() driver.Conn { return c.inner }
