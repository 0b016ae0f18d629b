package remote

import (
	"context"
	"database/sql/driver"
	"errors"
	"fmt"
	"strings"

	"github.com/collsqlite/collsqlite/internal/engine"
	"github.com/collsqlite/collsqlite/internal/maintain"
	"github.com/collsqlite/collsqlite/internal/plan"
	"github.com/collsqlite/collsqlite/internal/provider"
	"github.com/collsqlite/collsqlite/internal/resolve"
	"github.com/collsqlite/collsqlite/internal/schema"
	"github.com/collsqlite/collsqlite/internal/sqltext"
)

// A host is a backend as package maintain sees it.
type host struct{ *Backend }

var (
	_ maintain.Conn = host{}
	_ maintain.Host = host{}
)

func (h host) Query(ctx context.Context, sql string, args ...driver.Value) ([]engine.Row, error) {
	return h.conn.queryAll(ctx, sql, args...)
}

func (h host) Exec(ctx context.Context, sql string, args ...driver.Value) error {
	err := h.conn.execAll(ctx, sql, args...)
	h.conn.changedSchema = true
	if says(err, "constraint failed") {
		return constraintError{err}
	}
	return err
}

// A constraintError has the code that the errors of a server's driver carry in no common way.
type constraintError struct{ error }

func (constraintError) Code() int       { return engine.CodeConstraint }
func (e constraintError) Unwrap() error { return e.error }

func (h host) InTransaction() bool {
	if h.conn.state == unknown {
		_, _ = h.conn.askState(context.Background()) // if the connection is broken, the next call says so
	}
	return h.conn.state != outside
}

// Busy is false, as a Conn reads open rows to their end before any other call.
func (host) Busy() bool { return false }

func (h host) ResetSchema() error {
	return h.Exec(context.Background(), "PRAGMA writable_schema=RESET")
}

func (h host) Snapshot() *schema.Snapshot { return h.snapshot }

func (h host) Await(ctx context.Context, _ string) error     { return h.read(ctx) }
func (h host) Rewritten(ctx context.Context, _ string) error { return h.read(ctx) }
func (h host) Forget(string)                                 { h.outdated = true }

func (h host) Probe(ctx context.Context, _ ...string) error {
	_, err := h.probe(ctx)
	return err
}

func (h host) Provides(name string) bool {
	if _, err := schema.Exact(name); err != nil {
		return false
	}
	_, err := h.snapshot.Stored(name)
	return err == nil
}

// WithCause says why the server lacks a collation that the schema has.
func (h host) WithCause(err error) error {
	if err == nil || errors.Is(err, provider.ErrUnknown) || errors.Is(err, provider.ErrVersion) {
		return err
	}
	_, name, lacking := strings.Cut(err.Error(), "no such collation sequence: ")
	if !lacking {
		return err
	}
	_, cause := schema.Exact(name)
	places := h.snapshot.PlacesUsing(func(ref sqltext.Ref) bool { return strings.EqualFold(ref.Name, name) })
	if cause == nil || places == "" {
		return err
	}
	return fmt.Errorf("collsqlite: %w; it is used by %s, so adopt it with Upgrade: %w", cause, places, err)
}

// Engine returns the server as package plan asks it about names.
func (h host) Engine(ctx context.Context) plan.Engine {
	explain := func(sql string) ([]resolve.Instruction, error) { return h.conn.explain(ctx, sql) }
	return plan.Engine{Remote: true, Compile: resolve.FromExplain(explain)}
}
