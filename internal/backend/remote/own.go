package remote

import (
	"context"
	"database/sql/driver"
	"fmt"

	"github.com/collsqlite/collsqlite/internal/engine"
	"github.com/collsqlite/collsqlite/internal/resolve"
	"github.com/collsqlite/collsqlite/internal/sqltext"
)

// This file runs the driver's own statements.

// execAll runs a script, one statement to a call.
func (c *Conn) execAll(ctx context.Context, script string, args ...driver.Value) error {
	for script != "" {
		var first string
		first, script = sqltext.Split(script)
		if _, err := c.ExecContext(ctx, first, engine.Named(args)); err != nil {
			return err
		}
	}
	return nil
}

// queryAll returns all the rows of a query.
func (c *Conn) queryAll(ctx context.Context, sql string, args ...driver.Value) ([]engine.Row, error) {
	return c.collect(ctx, c.direct(sql), args...)
}

func (c *Conn) collect(ctx context.Context, q request, args ...driver.Value) ([]engine.Row, error) {
	r, err := c.query(ctx, q, engine.Named(args))
	if err != nil {
		return nil, err
	}
	if err := r.drain(); err != nil {
		return nil, err
	}
	return r.buffered, nil
}

// askState returns the version of the main schema, and learns whether a transaction is open.
func (c *Conn) askState(ctx context.Context) (version int64, err error) {
	rows, err := c.queryAll(ctx, stateQuery)
	if err != nil {
		return 0, err
	}
	c.learnState(rows[0].Int(1) != 0)
	return rows[0].Int(0), nil
}

// explain returns the rows of EXPLAIN for a statement, or a [resolve.Refusal].
func (c *Conn) explain(ctx context.Context, sql string) ([]resolve.Instruction, error) {
	unbound := request{shape: &shape{sql: "EXPLAIN " + sql, verb: "explain"}, target: text{c.inner, "EXPLAIN " + sql}}
	rows, err := c.collect(ctx, unbound)
	if err != nil {
		// No driver's error says whether it is SQLite's. It is, if the server still answers.
		if _, lost := c.queryAll(ctx, "SELECT 1"); lost != nil {
			return nil, lost
		}
		return nil, resolve.Refusal{Err: err}
	}
	const address, opcode, p1, p2, p4, p5 = 0, 1, 2, 3, 5, 6
	var program []resolve.Instruction
	for _, r := range rows {
		if len(r) <= p5 {
			return nil, fmt.Errorf("the server's EXPLAIN has only %d columns", len(r))
		}
		program = append(program, resolve.Instruction{
			Address: int(r.Int(address)), Opcode: r.Text(opcode),
			P1: int(r.Int(p1)), P2: int(r.Int(p2)), P4: r.Text(p4), P5: int(r.Int(p5)),
		})
	}
	return program, nil
}
