package collsqlite

import (
	"cmp"
	"context"
	"database/sql/driver"
	"errors"
	"fmt"

	"github.com/collsqlite/collsqlite/internal/engine"
	"github.com/collsqlite/collsqlite/internal/plan"
)

type innerStmt interface {
	driver.Stmt
	driver.StmtExecContext
	driver.StmtQueryContext
}

// A stmt is one prepared statement. It has an inner statement for each SQL that it has
// been rewritten to. None is closed before the stmt is, as it may have open rows.
type stmt struct {
	c         *conn
	statement *plan.Statement
	inner     map[string]innerStmt
	last      innerStmt
	lastSQL   string
}

// A script is a prepared script, or a statement that changes the schema. It goes through the connection each time.
type script struct {
	c    *conn
	text string
}

var (
	_ innerStmt = (*stmt)(nil)
	_ innerStmt = script{}
)

// PrepareContext checks the first statement of a query, as modernc does.
func (c *conn) PrepareContext(ctx context.Context, query string) (driver.Stmt, error) {
	first, rest := c.recent[query], ""
	if first == nil {
		first, rest = plan.Next(query)
		defer first.Release()
		c.remember(first)
	}
	s := &stmt{c: c, statement: first}
	reusable, err := c.backend.Prepare(ctx, first, func(sql string) error { return s.prepare(ctx, sql) })
	if err != nil {
		return nil, err
	}
	if !reusable || rest != "" {
		return script{c, query}, s.Close()
	}
	return s, nil
}

// prepare makes last the inner statement for sql.
func (s *stmt) prepare(ctx context.Context, sql string) error {
	if s.last != nil && sql == s.lastSQL {
		return nil
	}
	inner, ok := s.inner[sql]
	if !ok {
		prepared, err := s.c.inner.PrepareContext(ctx, sql)
		if err != nil {
			return err
		}
		if inner, ok = prepared.(innerStmt); !ok {
			return errors.Join(
				fmt.Errorf("collsqlite: %T lacks ExecContext or QueryContext", prepared),
				prepared.Close(),
			)
		}
		if s.inner == nil {
			s.inner = map[string]innerStmt{}
		}
		s.inner[sql] = inner
	}
	s.last, s.lastSQL = inner, sql
	return nil
}

func (s *stmt) ExecContext(ctx context.Context, args []driver.NamedValue) (result driver.Result, err error) {
	err = s.c.backend.Run(ctx, s.statement, args, func(sql string) (err error) {
		if err = s.prepare(ctx, sql); err == nil {
			result, err = s.last.ExecContext(ctx, args)
		}
		return err
	})
	return result, err
}

func (s *stmt) QueryContext(ctx context.Context, args []driver.NamedValue) (rows driver.Rows, err error) {
	err = s.c.backend.Run(ctx, s.statement, args, func(sql string) (err error) {
		if err = s.prepare(ctx, sql); err == nil {
			rows, err = s.last.QueryContext(ctx, args)
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	return s.c.backend.Rows(rows), nil
}

func (s *stmt) Exec(args []driver.Value) (driver.Result, error) {
	return s.ExecContext(context.Background(), engine.Named(args))
}

func (s *stmt) Query(args []driver.Value) (driver.Rows, error) {
	return s.QueryContext(context.Background(), engine.Named(args))
}

func (s *stmt) NumInput() int { return s.last.NumInput() }

func (s *stmt) Close() (err error) {
	for _, inner := range s.inner {
		err = cmp.Or(inner.Close(), err)
	}
	s.inner, s.last = nil, nil
	return err
}

func (s script) ExecContext(ctx context.Context, args []driver.NamedValue) (driver.Result, error) {
	return s.c.ExecContext(ctx, s.text, args)
}

func (s script) QueryContext(ctx context.Context, args []driver.NamedValue) (driver.Rows, error) {
	return s.c.QueryContext(ctx, s.text, args)
}

func (s script) Exec(args []driver.Value) (driver.Result, error) {
	return s.ExecContext(context.Background(), engine.Named(args))
}

func (s script) Query(args []driver.Value) (driver.Rows, error) {
	return s.QueryContext(context.Background(), engine.Named(args))
}

func (script) NumInput() int { return -1 }

func (script) Close() error { return nil }
