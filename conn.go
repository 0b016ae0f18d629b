package collsqlite

import (
	"context"
	"database/sql/driver"
	"errors"
	"strings"

	"github.com/collsqlite/collsqlite/internal/engine"
	"github.com/collsqlite/collsqlite/internal/sqltext"
	"github.com/collsqlite/collsqlite/rewrite"
)

// innerConn is what the driver needs of the connection that it wraps.
type innerConn interface {
	driver.Conn
	driver.ConnBeginTx
	driver.ConnPrepareContext
	driver.ExecerContext
	driver.QueryerContext
}

type conn struct {
	config
	inner innerConn // runs the program's statements
	// raw is modernc's connection, at or below inner, and runs the driver's own
	// statements. Both it and engine are nil under WrapMock.
	raw    moderncConn
	engine *engine.Conn

	foreign    foreign
	schema     schema
	like       likeState
	lastLocale struct{ name, language string } // of lower(x, locale)
	missing    string                          // the last collation that SQLite asked for in vain

	indexesDisabled bool // since then, SQLite may be avoiding indexes
}

var (
	_ innerConn                = (*conn)(nil)
	_ driver.Pinger            = (*conn)(nil)
	_ driver.SessionResetter   = (*conn)(nil)
	_ driver.Validator         = (*conn)(nil)
	_ driver.NamedValueChecker = (*conn)(nil)
)

func (c *conn) ExecContext(ctx context.Context, script string, args []driver.NamedValue) (result driver.Result, err error) {
	err = c.eachStatement(ctx, script, func(sql string) (err error) {
		result, err = c.inner.ExecContext(ctx, sql, args)
		return err
	})
	if err == nil && result == nil {
		result = driver.RowsAffected(0)
	}
	return result, err
}

// QueryContext returns the rows of the last statement that has columns.
func (c *conn) QueryContext(ctx context.Context, script string, args []driver.NamedValue) (rows driver.Rows, err error) {
	err = c.eachStatement(ctx, script, func(sql string) error {
		next, err := c.inner.QueryContext(ctx, sql, args)
		switch {
		case err != nil:
			return err
		case rows == nil:
			rows = next
			return nil
		case len(next.Columns()) > 0:
			rows, next = next, rows
		}
		return next.Close()
	})
	switch {
	case err != nil && rows != nil:
		_ = rows.Close() // the statement's error is the one to report
		return nil, err
	case err != nil:
		return nil, err
	case rows == nil:
		return c.raw.QueryContext(ctx, "", nil) // an added statement has no rows
	}
	return c.guardRows(rows), nil
}

// eachStatement calls send with each statement of a script, rewritten, and runs
// the driver's added statements itself. A statement is rewritten only once those
// before it have run, as they may change what its names mean.
func (c *conn) eachStatement(ctx context.Context, script string, send func(sql string) error) (err error) {
	if sqltext.Plain(script) {
		return c.plain(ctx, script, send)
	}
	if known, ok := c.schema.statements[script]; ok && c.pin(known.isSelect) {
		defer c.engine.Unpin()
		return c.sendRewritten(ctx, script, known.sql, send)
	}
	for script != "" && err == nil {
		var statement string
		statement, script = sqltext.Split(script)
		if sqltext.Plain(statement) {
			err = c.plain(ctx, statement, send)
		} else {
			err = c.extended(ctx, statement, send)
		}
	}
	return err
}

// plain runs a statement that needs no rewriting.
func (c *conn) plain(ctx context.Context, sql string, send func(string) error) error {
	if err := c.ready(ctx, false); err != nil {
		return err
	}
	return c.attempt(ctx, sql, send)
}

// A rewritten statement is remembered until the schema changes, if it has at most maxRemembered bytes.
type rewritten struct {
	isSelect bool
	sql      string
}

const maxRemembered = 2048

// extended runs any other statement.
func (c *conn) extended(ctx context.Context, statement string, send func(string) error) error {
	header := sqltext.HeaderOf(statement)
	command, err := c.command(statement)
	if err != nil {
		return err
	}
	fresh := header.Verb != "pragma" && (command != nil || c.dependsOnSchema(statement))
	if fresh && header.Verb == "" && c.pin(header.Select) {
		defer c.engine.Unpin()
	} else if err := c.ready(ctx, fresh); err != nil {
		return err
	}
	if command != nil {
		return c.runCommand(ctx, command)
	}
	sql, err := c.rewrite(ctx, statement, false)
	if err != nil {
		return err
	}
	if len(statement) <= maxRemembered && sqltext.Reusable(statement) {
		c.schema.statements = remember(c.schema.statements, strings.Clone(statement), rewritten{header.Select, strings.Clone(sql)})
	}
	if header.FromQuery && header.Verb == "create" && c.collation.Name != "" && c.engine != nil {
		return c.createFromQuery(ctx, header, func() error { return c.attempt(ctx, sql, send) })
	}
	err = c.sendRewritten(ctx, statement, sql, send)
	if noteErr := c.noteStatement(header, sql, err == nil); err == nil {
		err = noteErr
	}
	return err
}

// sendRewritten sends sql, which is statement rewritten. An upsert that then finds
// no index is tried as written: SQLite's NOCASE or lower() may have built it.
func (c *conn) sendRewritten(ctx context.Context, statement, sql string, send func(string) error) error {
	err := c.attempt(ctx, sql, send)
	if sql == statement || !isConflictMismatch(err) {
		return err
	}
	if sql, err = c.rewrite(ctx, statement, true); err != nil {
		return err
	}
	return c.attempt(ctx, sql, send)
}

func (c *conn) dependsOnSchema(statement string) bool {
	return c.collation.Name != "" || sqltext.Sensitive(statement) || sqltext.HeaderOf(statement).Verb == "reindex"
}

func isConflictMismatch(err error) bool {
	return err != nil && strings.Contains(err.Error(), "ON CONFLICT clause does not match any PRIMARY KEY or UNIQUE constraint")
}

func (c *conn) command(statement string) (sqltext.Command, error) {
	if c.engine == nil {
		return nil, nil
	}
	command, err := sqltext.ParseCommand(statement)
	return command, failed("parse statement", err)
}

func (c *conn) runCommand(ctx context.Context, command sqltext.Command) error {
	switch command := command.(type) {
	case sqltext.CreateCollation:
		return failed("create collation "+sqltext.Quote(command.Name), c.createCollation(ctx, command))
	case sqltext.DropCollation:
		return failed("drop collation "+sqltext.Quote(command.Name), c.dropCollation(ctx, command))
	}
	alter := command.(sqltext.AlterColumn)
	return failed("alter column "+alter.Table+"."+alter.Column, c.alterColumn(ctx, alter))
}

func (c *conn) rewrite(ctx context.Context, statement string, keepConflictTargets bool) (string, error) {
	r := rewrite.Rewriter{
		Resolver:            resolver{c, ctx},
		UnicodeLike:         c.unicodeLike(),
		HideLike:            c.schema.likeIndex,
		KeepConflictTargets: keepConflictTargets,
	}
	if c.collation.Name != "" {
		r.Default = defaultRef
	}
	sql, err := r.Rewrite(statement)
	if errors.Is(err, ErrUnknownCollation) && c.engine != nil && c.readSchema(ctx) == nil {
		sql, err = r.Rewrite(statement) // a restored dump writes to the catalog unannounced
	}
	return sql, failed("prepare statement", err)
}

// attempt sends a statement, and explains the errors that collations cause.
func (c *conn) attempt(ctx context.Context, sql string, send func(string) error) error {
	c.missing = ""
	err := send(sql)
	if err == nil || c.engine == nil {
		return err
	}
	if name := c.missing; name != "" && hasCode(err, engine.CodeError) {
		// Nothing has run yet. The schema may have changed, and hold the collation's rules.
		if c.refresh(ctx) == nil && c.provide(name) == nil {
			c.missing = ""
			err = send(sql)
		}
	}
	return c.explain(ctx, err)
}

func (c *conn) Prepare(query string) (driver.Stmt, error) {
	return c.PrepareContext(context.Background(), query)
}

func (c *conn) Begin() (driver.Tx, error) { return c.BeginTx(context.Background(), driver.TxOptions{}) }

// BeginTx reads a changed schema first. A read inside the transaction would
// keep its first write from waiting for the lock.
func (c *conn) BeginTx(ctx context.Context, opts driver.TxOptions) (driver.Tx, error) {
	if err := c.ready(ctx, false); err != nil {
		return nil, err
	}
	return c.inner.BeginTx(ctx, opts)
}

func (c *conn) Close() error {
	if c.engine != nil {
		c.engine.BeforeClose()
	}
	err := c.inner.Close()
	if c.engine != nil && err == nil {
		c.engine.Release()
		c.engine = nil
	}
	return err
}

func (c *conn) Ping(ctx context.Context) error {
	if err := c.ready(ctx, false); err != nil {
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
