package remote

import (
	"context"
	"database/sql/driver"
	"errors"
	"fmt"
	"time"

	"github.com/collsqlite/collsqlite/internal/backend"
	"github.com/collsqlite/collsqlite/internal/backend/remote/server"
	"github.com/collsqlite/collsqlite/internal/plan"
	"github.com/collsqlite/collsqlite/internal/sqltext"
	"github.com/collsqlite/collsqlite/internal/watch"
)

// Run implements [backend.Backend].
func (b *Backend) Run(ctx context.Context, s *plan.Statement, args []driver.NamedValue, send backend.Sender) error {
	if !b.inScript {
		b.conn.mayHaveCommitted = false
	}
	err := b.waitingForLock(ctx, func() error { return b.run(ctx, s, args, send) })
	if b.conn.mayHaveCommitted && errors.Is(err, driver.ErrBadConn) {
		// For that error database/sql would run it all again on another connection, and so perhaps twice.
		return errOutcomeUnknown
	}
	return host{b}.WithCause(err)
}

var errOutcomeUnknown = errors.New("collsqlite: the connection was lost during a write, which may have been committed")

// waitingForLock tries again while another client is writing. dqlite has one thread, and so cannot wait itself.
// A transaction that has read must not wait, as it can never write once the other has committed.
func (b *Backend) waitingForLock(ctx context.Context, try func() error) error {
	const longestPause = 20 * time.Millisecond
	for waited, pause := time.Duration(0), time.Millisecond; ; pause = min(2*pause, longestPause) {
		err := try()
		if !isLocked(err) || waited >= b.options.BusyTimeout || !b.conn.hasReadNothing() {
			return err
		}
		start := time.Now()
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(pause):
			waited += time.Since(start)
		}
	}
}

func (b *Backend) run(ctx context.Context, s *plan.Statement, args []driver.NamedValue, send backend.Sender) error {
	if s.Reusable() {
		shape := b.conn.shapeOf(s.Text)
		if shape.controlsTransaction() {
			return b.controlTransaction(ctx, s.Text, send)
		}
		if shape.verb == "vacuum" && sqltext.Mentions(s.Text, "into") {
			return backend.Failed("VACUUM INTO", errStorage)
		}
		return b.send(ctx, s, args, send)
	}
	switch tree := s.Tree; {
	case tree.Err != nil:
		return backend.Failed("parse statement", tree.Err)
	case tree.Command != nil:
		return b.runCommand(ctx, tree.Command)
	case tree.Verb == "attach":
		return backend.Failed("attach", errors.New("a connection to a server has one database; open another for the second"))
	case tree.Verb == "pragma":
		return b.runPragma(ctx, tree, send)
	case tree.Explain, b.conn.shapeOf(s.Text).verb == "select": // which only reads the catalog
		return b.send(ctx, s, args, send)
	}
	if err := b.Ready(ctx); err != nil {
		return err
	}
	return b.inTransaction(ctx, func() error {
		defer func() { b.outdated = true }()
		return b.maintain.Around(ctx, s.Tree, func() error {
			defer func() { b.conn.changedSchema = true }()
			return b.send(ctx, s, args, send)
		})
	})
}

// controlTransaction reads the schema before a transaction begins, if that is due. Read inside it,
// the schema would fix the transaction's view early, and its first write could not wait for a lock.
func (b *Backend) controlTransaction(ctx context.Context, sql string, send backend.Sender) error {
	if b.conn.state == outside {
		if err := b.catchUp(ctx); err != nil {
			return backend.Failed("read schema", err)
		}
	}
	return send(sql)
}

func (b *Backend) runCommand(ctx context.Context, command sqltext.Command) error {
	b.outdated = true
	if err := b.Ready(ctx); err != nil {
		return err
	}
	if err := b.maintain.Run(ctx, command); err != nil {
		return fmt.Errorf("collsqlite: %w", err)
	}
	return nil
}

func (b *Backend) runPragma(ctx context.Context, pragma *sqltext.Statement, send backend.Sender) error {
	name := sqltext.Fold(pragma.Name.Name())
	if changesStorage(pragma) {
		return backend.Failed("PRAGMA "+name, errStorage)
	}
	if err := b.catchUp(ctx); err != nil { // integrity_check must not meet a schema that was rolled back
		return backend.Failed("read schema", err)
	}
	if err := send(pragma.SQL); err != nil || name != "case_sensitive_like" {
		return err
	}
	return b.learnLike(ctx)
}

// inTransaction runs f where the schema cannot change under it: in the program's transaction, or else in a new one.
func (b *Backend) inTransaction(ctx context.Context, f func() error) error {
	return b.conn.atomically(ctx, func() error {
		if b.conn.state != pinned {
			if _, err := b.probe(ctx); err != nil {
				return err
			}
		}
		return f()
	})
}

// Prepare implements [backend.Backend]. A statement that changes the schema is checked only when it runs.
func (b *Backend) Prepare(ctx context.Context, s *plan.Statement, send backend.Sender) (reusable bool, err error) {
	if !s.Reusable() {
		return false, backend.Failed("parse statement", s.Tree.Err)
	}
	p, err := b.plan(ctx, s)
	if err != nil {
		return false, err
	}
	if err = send(p.SQL(0)); err == nil {
		return true, nil
	}
	if changed, _ := b.probe(ctx); !changed { // if that fails too, the first error says more
		return false, err
	}
	if p, err = b.plan(ctx, s); err != nil {
		return false, err
	}
	return true, send(p.SQL(0))
}

// send plans a statement and sends it, and starts again if the schema was not the one that it was planned for.
func (b *Backend) send(ctx context.Context, s *plan.Statement, args []driver.NamedValue, send backend.Sender) error {
	for range watch.MaxAttempts {
		p, err := b.plan(ctx, s)
		if err != nil {
			return err
		}
		if again, err := b.attempt(ctx, p, args, send); !again {
			return err
		}
	}
	return backend.Failed("prepare statement", watch.ErrRestless)
}

// attempt sends a statement once, with the cheapest check of the schema that is sound for it.
// If it reports that this is to be done again, the statement has changed nothing.
func (b *Backend) attempt(
	ctx context.Context, p *plan.Plan, args []driver.NamedValue, send backend.Sender,
) (again bool, err error) {
	sql := p.SQL(p.Choose(args, &b.finder, plan.AllRanges))
	for _, o := range p.Orders { // REINDEX knows only the collations that the connection has compared in
		if _, err := b.conn.queryAll(ctx, "SELECT '' < '' COLLATE "+sqltext.Quote(o.StoredName)); err != nil {
			return false, err
		}
	}
	if b.conn.state == pinned {
		return false, send(sql)
	}
	shape := b.conn.shapeOf(sql)
	if shape.canBeGuarded() {
		err := send(shape.guarded(b.version))
		if says(err, server.ErrSchemaChanged.Error()) {
			return b.againIfChanged(ctx, err)
		}
		if !says(err, "syntax error") {
			return false, err
		}
		// SQLite should say what is wrong with the statement as the program has written it.
	}
	switch {
	case b.conn.state == begun, p.Unchanged(), shape.verb == "explain":
		// A transaction is pinned by this. Outside one, a change that comes between the two calls finds
		// a statement that has nothing of the older schema in it.
		if changed, err := b.probe(ctx); changed || err != nil {
			return err == nil, err
		}
		return false, send(sql)
	case shape.verb == "select":
		// Versions only rise, so one that still holds after the query has held during it.
		return b.againIfChanged(ctx, send(sql))
	}
	planned := b.snapshot
	err = b.inTransaction(ctx, func() error {
		if again = b.snapshot != planned; again {
			return nil
		}
		return send(sql)
	})
	return again && err == nil, err
}

// againIfChanged returns the outcome of a statement that has written nothing, unless the schema has changed.
func (b *Backend) againIfChanged(ctx context.Context, outcome error) (again bool, err error) {
	changed, err := b.probe(ctx)
	if err != nil {
		return false, err
	}
	return changed, outcome
}

// plan returns a statement's plan for the schemas as they were last read.
func (b *Backend) plan(ctx context.Context, s *plan.Statement) (*plan.Plan, error) {
	if err := b.Ready(ctx); err != nil {
		return nil, err
	}
	p, err := b.planOnce(ctx, s)
	if err == nil {
		return p, nil
	}
	// Another client may have defined a name. A dump does so without raising the schema's version.
	b.outdated = true
	if err := b.Ready(ctx); err != nil {
		return nil, err
	}
	p, err = b.planOnce(ctx, s)
	return p, backend.Failed("prepare statement", err)
}

func (b *Backend) planOnce(ctx context.Context, s *plan.Statement) (*plan.Plan, error) {
	if p := s.PlanFor(b.snapshot); p != nil {
		return p, nil
	}
	if err := b.refuse(ctx, s.Text); err != nil {
		return nil, err
	}
	return s.Plan(b.snapshot, host{b}.Engine(ctx))
}
