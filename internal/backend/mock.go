package backend

import (
	"context"
	"database/sql/driver"
	"errors"

	"github.com/collsqlite/collsqlite/internal/maintain"
	"github.com/collsqlite/collsqlite/internal/plan"
	"github.com/collsqlite/collsqlite/internal/schema"
)

// A mock has no SQLite behind it. It rewrites each statement as for a new database, and sends none of its own.
type mock struct{ snapshot *schema.Snapshot }

// Mock returns the backend for a connection that has no SQLite behind it.
func Mock(config *schema.Config) Backend { return mock{schema.New(config)} }

func (mock) Ready(context.Context) error { return nil }

func (mock) Script(context.Context, string) func() { return func() {} }

func (m mock) Run(_ context.Context, s *plan.Statement, _ []driver.NamedValue, send Sender) error {
	p, err := s.Plan(m.snapshot, plan.Engine{})
	if err != nil {
		return Failed("prepare statement", err)
	}
	return send(p.SQL(0))
}

func (m mock) Prepare(ctx context.Context, s *plan.Statement, send Sender) (bool, error) {
	return true, m.Run(ctx, s, nil, send)
}

func (mock) Rows(rows driver.Rows) driver.Rows { return rows }

func (mock) Maintain(context.Context) (*maintain.DB, error) {
	return nil, errors.New("the database was opened with WrapMock, and has no SQLite behind it")
}

func (mock) Release() {}
