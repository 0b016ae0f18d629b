package collsqlite

import (
	"context"
	"database/sql/driver"
	"io"

	"github.com/collsqlite/collsqlite/internal/backend"
	"github.com/collsqlite/collsqlite/internal/plan"
)

// innerConn is what the driver needs of the connection that it wraps.
type innerConn interface {
	driver.Conn
	driver.ConnBeginTx
	driver.ConnPrepareContext
	driver.ExecerContext
	driver.QueryerContext
}

// A conn takes statements from database/sql. Its backend says what SQL each of
// them stands for, and the conn runs that SQL on the connection that it wraps.
type conn struct {
	inner   innerConn
	backend backend.Backend
	recent  map[string]*plan.Statement // by their text
}

var (
	_ innerConn                = (*conn)(nil)
	_ driver.Pinger            = (*conn)(nil)
	_ driver.SessionResetter   = (*conn)(nil)
	_ driver.Validator         = (*conn)(nil)
	_ driver.NamedValueChecker = (*conn)(nil)
)

// ExecContext returns the result of the last statement that SQLite has run.
func (c *conn) ExecContext(ctx context.Context, script string, args []driver.NamedValue) (driver.Result, error) {
	var result driver.Result = driver.RowsAffected(0)
	err := c.runScript(ctx, script, args, func(sql string) (err error) {
		result, err = c.inner.ExecContext(ctx, sql, args)
		return err
	})
	return result, err
}

// QueryContext returns the rows of the last statement that has columns.
func (c *conn) QueryContext(ctx context.Context, script string, args []driver.NamedValue) (driver.Rows, error) {
	var rows driver.Rows = noRows{}
	err := c.runScript(ctx, script, args, func(sql string) error {
		next, err := c.inner.QueryContext(ctx, sql, args)
		if err != nil {
			return err
		}
		if _, isFirst := rows.(noRows); isFirst || len(next.Columns()) > 0 {
			rows, next = next, rows
		}
		return next.Close()
	})
	if err != nil {
		_ = rows.Close() // the statement's error is the one to report
		return nil, err
	}
	return c.backend.Rows(rows), nil
}

// noRows is the result of a statement that the driver has run itself.
type noRows struct{}

func (noRows) Columns() []string         { return nil }
func (noRows) Close() error              { return nil }
func (noRows) Next([]driver.Value) error { return io.EOF }

// runScript runs the statements of a script. Each is planned only once those
// before it have run, as they may change what its names mean.
func (c *conn) runScript(ctx context.Context, script string, args []driver.NamedValue, send backend.Sender) error {
	if known := c.recent[script]; known != nil {
		return c.backend.Run(ctx, known, args, send)
	}
	s, rest := plan.Next(script)
	if rest == "" {
		c.remember(s)
	} else {
		defer c.backend.Script(ctx, script)()
	}
	for {
		err := c.backend.Run(ctx, s, args, send)
		s.Release()
		if err != nil || rest == "" {
			return err
		}
		s, rest = plan.Next(rest)
	}
}

// A connection keeps the plans of so many statements, each of at most so many bytes.
const (
	mostRemembered    = 512
	longestRemembered = 4096
)

func (c *conn) remember(s *plan.Statement) {
	if !s.Reusable() || len(s.Text) > longestRemembered {
		return
	}
	if c.recent == nil {
		c.recent = map[string]*plan.Statement{}
	}
	if len(c.recent) >= mostRemembered {
		clear(c.recent)
	}
	s.Detach()
	c.recent[s.Text] = s
}

func (c *conn) Prepare(query string) (driver.Stmt, error) {
	return c.PrepareContext(context.Background(), query)
}

func (c *conn) Begin() (driver.Tx, error) { return c.BeginTx(context.Background(), driver.TxOptions{}) }

func (c *conn) BeginTx(ctx context.Context, opts driver.TxOptions) (driver.Tx, error) {
	if err := c.backend.Ready(ctx); err != nil {
		return nil, err
	}
	return c.inner.BeginTx(ctx, opts)
}

func (c *conn) Close() error {
	if err := c.inner.Close(); err != nil {
		return err
	}
	c.backend.Release()
	return nil
}

func (c *conn) Ping(ctx context.Context) error {
	if err := c.backend.Ready(ctx); err != nil {
		return err
	}
	if pinger, ok := c.inner.(driver.Pinger); ok {
		return pinger.Ping(ctx)
	}
	return nil
}

func (c *conn) ResetSession(ctx context.Context) error {
	if resetter, ok := c.inner.(driver.SessionResetter); ok {
		return resetter.ResetSession(ctx)
	}
	return nil
}

func (c *conn) IsValid() bool {
	validator, ok := c.inner.(driver.Validator)
	return !ok || validator.IsValid()
}

func (c *conn) CheckNamedValue(value *driver.NamedValue) error {
	if checker, ok := c.inner.(driver.NamedValueChecker); ok {
		return checker.CheckNamedValue(value)
	}
	return driver.ErrSkip
}

// Unwrap returns the connection below, which is how sqlite.Limit finds its own.
func (c *conn) Unwrap() driver.Conn { return c.inner }
