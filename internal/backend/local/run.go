package local

import (
	"context"
	"database/sql/driver"
	"errors"
	"fmt"
	"time"

	"modernc.org/sqlite"

	"github.com/collsqlite/collsqlite/internal/backend"
	"github.com/collsqlite/collsqlite/internal/engine"
	"github.com/collsqlite/collsqlite/internal/plan"
	"github.com/collsqlite/collsqlite/internal/resolve"
	"github.com/collsqlite/collsqlite/internal/schema"
	"github.com/collsqlite/collsqlite/internal/watch"
	"github.com/collsqlite/collsqlite/rewrite"
)

// Run implements [backend.Backend].
func (b *Backend) Run(ctx context.Context, s *plan.Statement, args []driver.NamedValue, send backend.Sender) error {
	if s.Reusable() {
		return b.send(ctx, s, args, send)
	}
	switch tree := s.Tree; {
	case tree.Err != nil:
		return backend.Failed("parse statement", tree.Err)
	case tree.Command != nil:
		return b.runCommand(ctx, s)
	case tree.Verb == "pragma" && !ReadsIndexes(tree.Name):
		defer b.afterPragma(ctx)
		return send(tree.SQL)
	}
	var sent string
	change := func() error {
		return b.send(ctx, s, args, func(sql string) error {
			sent = sql
			return send(sql)
		})
	}
	err := b.maintain.Around(ctx, s.Tree, change)
	// A changed schema is read now, while its file is one that the statement uses.
	if tree := s.Tree; err == nil && tree.CreatesAsWritten() {
		return b.Created(ctx, schema.Object{Kind: tree.Object, Name: tree.Name.Name(), Table: tree.Table, SQL: sent})
	}
	if s.Tree.UsesCatalog {
		b.ForgetCatalogs()
	}
	b.Changed(ctx)
	return err
}

// Prepare implements [backend.Backend]. Like modernc, it has SQLite check the statement now.
func (b *Backend) Prepare(ctx context.Context, s *plan.Statement, send backend.Sender) (reusable bool, err error) {
	switch {
	case s.Reusable():
	case s.Tree.Command != nil:
		return false, nil
	case s.Tree.Err != nil, s.Tree.Verb == "pragma": // SQLite may run a pragma as it compiles it
		return false, b.Run(ctx, s, nil, send)
	}
	return s.Reusable(), b.send(ctx, s, nil, send)
}

func (b *Backend) runCommand(ctx context.Context, s *plan.Statement) error {
	if err := b.Ready(ctx); err != nil {
		return err
	}
	if err := b.maintain.Run(ctx, s.Tree.Command); err != nil {
		return fmt.Errorf("collsqlite: %w", err)
	}
	return nil
}

// afterPragma notices what a pragma has done. One of them, case_sensitive_like, replaces the function LIKE.
func (b *Backend) afterPragma(ctx context.Context) {
	b.Follow(ctx)
	if sensitive := b.functions.SetLike(); sensitive != b.config.CaseSensitiveLike {
		b.config.CaseSensitiveLike = sensitive
		_ = b.Reconfigure() // if it fails, it does so again before the next statement
	}
}

// send plans a statement and sends it. If SQLite then finds that the schema is not the
// one that it was planned for, nothing has run yet, and send starts again.
func (b *Backend) send(ctx context.Context, s *plan.Statement, args []driver.NamedValue, send backend.Sender) error {
	var waited time.Duration
	for range watch.MaxAttempts {
		p, locked, err := b.plan(ctx, s)
		if err != nil {
			return err
		}
		if locked == "" {
			var again bool
			again, locked, err = b.attempt(ctx, s, p, args, waited, send)
			if !again {
				return b.WithCause(err)
			}
		}
		if locked != "" {
			start := time.Now()
			if err := b.within(waited, func() error { return b.Await(ctx, locked) }); err != nil {
				return err
			}
			waited += time.Since(start)
		}
	}
	return backend.Failed("prepare statement", watch.ErrRestless)
}

// attempt sends a statement once. It reports whether that is to be done again, and which database to wait for first.
func (b *Backend) attempt(
	ctx context.Context,
	s *plan.Statement,
	p *plan.Plan,
	args []driver.NamedValue,
	waited time.Duration,
	send backend.Sender,
) (again bool, locked string, err error) {
	sql, restore := b.formFor(s, p, args)
	defer restore()
	guarded := func() error { return b.within(waited, func() error { return send(sql) }) }
	again, locked, err = b.Guard(guarded)
	if again || err == nil {
		return again, locked, err
	}
	if b.onlyLikeLacksCollation(sql, err) {
		defer b.engine.Lend(b.collations.lacking)()
		return b.Guard(guarded)
	}
	return b.hasCollationNow(ctx, err), "", err
}

// within runs f with what is left of the busy timeout after the driver's own waiting.
func (b *Backend) within(waited time.Duration, f func() error) error {
	if timeout := b.engine.BusyTimeout(); waited >= time.Millisecond && timeout > 0 {
		b.engine.SetBusyTimeout(max(0, timeout-int(waited.Milliseconds())))
		defer b.engine.SetBusyTimeout(timeout)
	}
	return f()
}

// Engine returns the connection as package plan asks it about names.
func (b *Backend) Engine(ctx context.Context) plan.Engine {
	return plan.Engine{Compile: func(sql string) ([]resolve.Instruction, error) {
		defer b.engine.Lend(b.collations.lacking)()
		defer func() { b.collations.missing = "" }()
		instructions, err := b.engine.Explain(ctx, sql)
		if lockError(err) != nil {
			return nil, err
		}
		if err != nil {
			return nil, resolve.Refusal{Err: err}
		}
		program := make([]resolve.Instruction, len(instructions))
		for i, instruction := range instructions {
			program[i] = resolve.Instruction(instruction)
		}
		return program, nil
	}}
}

// plan returns a statement's plan for the schemas as they are. If that depends on a
// database which was locked whenever the driver looked, it returns its name instead.
func (b *Backend) plan(ctx context.Context, s *plan.Statement) (p *plan.Plan, locked string, err error) {
	if err := b.Ready(ctx); err != nil {
		return nil, "", err
	}
	snapshot := b.Snapshot()
	if p = s.PlanFor(snapshot); p == nil {
		p, err = s.Plan(snapshot, b.Engine(ctx))
	}
	if err == nil && len(p.Unread) == 0 && s.Reusable() {
		return p, "", nil
	}
	if err := b.lookForChanges(ctx, p, err); err != nil {
		return nil, "", err
	}
	if snapshot != b.Snapshot() {
		if err := b.Ready(ctx); err != nil {
			return nil, "", err
		}
		p, err = s.Plan(b.Snapshot(), b.Engine(ctx))
	}
	if err != nil {
		return nil, "", b.planningError(ctx, s, err)
	}
	for _, d := range p.Unread {
		// A statement that changes a schema needs no wait while SQLite has not read this one.
		// SQLite reads all of them to compile such a statement, and the guard then refuses it.
		changesSchema := s.Tree != nil && s.Tree.Verb != ""
		if d.Essential && !b.Knows(d.Database) && (!changesSchema || b.engine.Stamp(d.Database).Loaded()) {
			return nil, d.Database, nil
		}
	}
	return p, "", b.register(p.Orders...)
}

// lookForChanges asks the files that SQLite would not read by itself. After a plan
// has failed it asks all of them, as another connection may have defined a name.
func (b *Backend) lookForChanges(ctx context.Context, p *plan.Plan, planErr error) error {
	if sqliteErr := lockError(planErr); sqliteErr != nil {
		return sqliteErr
	}
	if planErr != nil {
		return b.ProbeAll(ctx)
	}
	for _, d := range p.Unread {
		if err := b.Probe(ctx, d.Database); err != nil {
			return err
		}
	}
	return nil
}

// lockError returns modernc's error if a question to SQLite has waited for a lock in vain.
func lockError(err error) error {
	if sqliteErr, ok := errors.AsType[*sqlite.Error](err); ok && !engine.HasCode(sqliteErr, engine.CodeError) {
		return sqliteErr
	}
	return nil
}

// planningError prefers SQLite's own error for a statement that is too deep.
func (b *Backend) planningError(ctx context.Context, s *plan.Statement, err error) error {
	if errors.Is(err, rewrite.ErrTooComplex) {
		if err := b.engine.Check(ctx, s.Text); err != nil {
			return err
		}
	}
	return backend.Failed("prepare statement", err)
}
