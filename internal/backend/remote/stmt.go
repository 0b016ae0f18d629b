package remote

import (
	"context"
	"database/sql/driver"
	"errors"
	"fmt"

	"github.com/collsqlite/collsqlite/internal/engine"
)

// A stmt is prepared again after a change of schema. dqlite would give its old columns once more.
type stmt struct {
	conn     *Conn
	shape    *shape
	inner    innerStmt // nil until it is needed again
	prepared int       // the Conn's count when it was prepared
}

type innerStmt interface {
	driver.Stmt
	target
}

// expirePrepared has each statement prepared again before its next run.
func (c *Conn) expirePrepared() { c.prepared++ }

// Prepare implements [driver.Conn].
func (c *Conn) Prepare(sql string) (driver.Stmt, error) {
	return c.PrepareContext(context.Background(), sql)
}

// PrepareContext implements [driver.ConnPrepareContext].
func (c *Conn) PrepareContext(ctx context.Context, sql string) (driver.Stmt, error) {
	s := &stmt{conn: c, shape: c.shapeOf(sql)}
	if _, err := s.request(ctx); err != nil {
		return nil, err
	}
	return s, nil
}

func (s *stmt) request(ctx context.Context) (request, error) {
	c := s.conn
	if s.shape.verb == "" { // a server has nothing to prepare for a comment
		return c.direct(s.shape.sql), nil
	}
	if s.inner != nil && s.prepared == c.prepared {
		return request{s.shape, s.inner}, nil
	}
	if err := errors.Join(s.Close(), c.free(ctx)); err != nil {
		return request{}, err
	}
	prepared, err := c.inner.PrepareContext(ctx, s.shape.sql)
	if err != nil {
		return request{}, c.note(err)
	}
	inner, ok := prepared.(innerStmt)
	if !ok {
		err := fmt.Errorf("collsqlite: %T lacks ExecContext or QueryContext", prepared)
		return request{}, errors.Join(err, prepared.Close())
	}
	s.inner, s.prepared = inner, c.prepared
	return request{s.shape, inner}, nil
}

func (s *stmt) ExecContext(ctx context.Context, args []driver.NamedValue) (driver.Result, error) {
	q, err := s.request(ctx)
	if err != nil {
		return nil, err
	}
	return s.conn.exec(ctx, q, args)
}

func (s *stmt) QueryContext(ctx context.Context, args []driver.NamedValue) (driver.Rows, error) {
	q, err := s.request(ctx)
	if err != nil {
		return nil, err
	}
	return asDriverRows(s.conn.query(ctx, q, args))
}

func (s *stmt) Exec(args []driver.Value) (driver.Result, error) {
	return s.ExecContext(context.Background(), engine.Named(args))
}

func (s *stmt) Query(args []driver.Value) (driver.Rows, error) {
	return s.QueryContext(context.Background(), engine.Named(args))
}

// NumInput leaves the count to [shape.bind].
func (*stmt) NumInput() int { return -1 }

func (s *stmt) Close() error {
	inner := s.inner
	s.inner = nil
	if inner == nil || s.conn.free(context.Background()) != nil { // it has gone with its connection
		return nil
	}
	return s.conn.note(inner.Close())
}
