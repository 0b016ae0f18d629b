package collsqlite

import (
	"context"
	"database/sql/driver"
	"errors"
	"fmt"

	"github.com/collsqlite/collsqlite/internal/sqltext"
)

type innerStmt interface {
	driver.Stmt
	driver.StmtExecContext
	driver.StmtQueryContext
}

// A stmt is prepared again when its names have come to mean something else.
// A script, or a statement that changes the schema, has no inner statement
// and goes through the connection each time.
type stmt struct {
	c        *conn
	query    string
	plain    bool
	isSelect bool

	inner innerStmt
	sql   string // that inner was prepared from
	epoch int    // of the schema that sql was rewritten for
}

var _ innerStmt = (*stmt)(nil)

func (c *conn) PrepareContext(ctx context.Context, query string) (driver.Stmt, error) {
	s := &stmt{c: c, query: query, plain: sqltext.Plain(query)}
	prepare := func(sql string) error { return s.prepare(ctx, sql) }
	first, rest := query, ""
	if !s.plain {
		first, rest = sqltext.Split(query)
		s.isSelect = sqltext.HeaderOf(first).Select
	}
	switch command, err := c.command(first); {
	case err != nil:
		return nil, err
	case command != nil:
		return s, nil
	}
	// Like modernc, check the first statement now.
	if err := c.eachStatement(ctx, first, prepare); err != nil {
		return nil, err
	}
	if !s.plain && (rest != "" || c.engine != nil && !sqltext.Reusable(first)) {
		return s, s.Close()
	}
	return s, nil
}

func (s *stmt) prepare(ctx context.Context, sql string) error {
	if s.inner == nil || sql != s.sql {
		prepared, err := s.c.inner.PrepareContext(ctx, sql)
		if err != nil {
			return err
		}
		inner, ok := prepared.(innerStmt)
		if !ok {
			return errors.Join(fmt.Errorf("collsqlite: %T lacks ExecContext or QueryContext", prepared), prepared.Close())
		}
		_ = s.Close() // it can only repeat the error of its last run
		s.inner, s.sql = inner, sql
	}
	s.epoch = s.c.schema.epoch
	return nil
}

// run calls send once inner means what the query means now.
func (s *stmt) run(ctx context.Context, send func(string) error) error {
	if !s.plain && s.c.pin(s.isSelect) {
		defer s.c.engine.Unpin()
	} else if err := s.c.ready(ctx, !s.plain); err != nil {
		return err
	}
	if !s.plain && s.epoch != s.c.schema.epoch {
		sql, err := s.c.rewrite(ctx, s.query, false)
		if err == nil {
			err = s.c.sendRewritten(ctx, s.query, sql, func(sql string) error { return s.prepare(ctx, sql) })
		}
		if err != nil {
			return err
		}
	}
	return s.c.attempt(ctx, s.sql, send)
}

func (s *stmt) ExecContext(ctx context.Context, args []driver.NamedValue) (result driver.Result, err error) {
	if s.inner == nil {
		return s.c.ExecContext(ctx, s.query, args)
	}
	err = s.run(ctx, func(string) (err error) {
		result, err = s.inner.ExecContext(ctx, args)
		return err
	})
	return result, err
}

func (s *stmt) QueryContext(ctx context.Context, args []driver.NamedValue) (rows driver.Rows, err error) {
	if s.inner == nil {
		return s.c.QueryContext(ctx, s.query, args)
	}
	if err := s.run(ctx, func(string) (err error) {
		rows, err = s.inner.QueryContext(ctx, args)
		return err
	}); err != nil {
		return nil, err
	}
	return s.c.guardRows(rows), nil
}

func (s *stmt) Exec(args []driver.Value) (driver.Result, error) {
	return s.ExecContext(context.Background(), named(args))
}

func (s *stmt) Query(args []driver.Value) (driver.Rows, error) {
	return s.QueryContext(context.Background(), named(args))
}

func (s *stmt) NumInput() int {
	if s.inner == nil {
		return -1
	}
	return s.inner.NumInput()
}

func (s *stmt) Close() error {
	inner := s.inner
	if s.inner = nil; inner == nil {
		return nil
	}
	return inner.Close()
}

type typedRows interface {
	driver.RowsColumnTypeDatabaseTypeName
	driver.RowsColumnTypeLength
	driver.RowsColumnTypeNullable
	driver.RowsColumnTypePrecisionScale
	driver.RowsColumnTypeScanType
}

// guardedRows reports the panic of a Go collation after the first row.
type guardedRows struct {
	typedRows
	c *conn
}

// guardRows returns the inner rows themselves wherever nothing can panic.
func (c *conn) guardRows(rows driver.Rows) driver.Rows {
	if c.engine == nil || !c.engine.Guarded() {
		return rows
	}
	if typed, ok := rows.(typedRows); ok {
		return guardedRows{typed, c}
	}
	return rows
}

func (r guardedRows) Next(dest []driver.Value) error {
	err := r.typedRows.Next(dest)
	if err != nil {
		if panicked := r.c.panicked(); panicked != nil {
			return panicked
		}
	}
	return err
}
