package main

import (
	"context"
	"database/sql"
	"database/sql/driver"
	"errors"
	"flag"
	"fmt"
	"io"
	"net/url"
	"os"
	"strings"
	"time"

	"github.com/collsqlite/collsqlite/internal/engine"
	"github.com/collsqlite/collsqlite/internal/schema"
	"github.com/collsqlite/collsqlite/internal/sqltext"
)

func sqlCommand(flags *flag.FlagSet) action {
	asJSON := flags.Bool("json", false, "print each result as a JSON array of objects")
	flags.String("unicode", "", "`on|off|auto`: whether NOCASE, RTRIM, lower, upper and LIKE know Unicode")
	flags.String("collation", "", "the collation of new TEXT columns that `name` none")
	flags.String("mismatch", "", "`left|error`: what happens where two different explicit collations meet")
	flags.String("rules", "", "`sqlite|standard`: whether a collation follows its column through an expression")
	return func(ctx context.Context, c *console, args []string) error {
		params := settingParams(flags)
		// The script is read first, so that one in the wrong encoding creates no file.
		var script string
		var err error
		prompt := len(args) == 1 && isTerminal(c.in)
		if len(args) == 2 {
			script, err = args[1], checkUTF8(args[1])
		} else if !prompt {
			script, err = readScript(ctx, c.in)
		}
		if err != nil {
			return err
		}
		// The driver sees only one statement at a time, and so cannot tell that they are a dump.
		if info, err := os.Stat(args[0]); err != nil || info.Size() == 0 {
			restoreDump(c, script, params)
		}
		return withFile(args[0], params.Encode(), func(db *sql.DB) error {
			conn, err := db.Conn(ctx)
			if err != nil {
				return err
			}
			s := shell{c, conn, *asJSON}
			if prompt {
				err = s.prompt()
			} else {
				err = s.runScript(ctx, script)
			}
			// ROLLBACK succeeds only in a transaction.
			if _, none := conn.ExecContext(context.Background(), "ROLLBACK"); none == nil && err == nil {
				err = errors.New("the input ended inside a transaction, which has been rolled back")
			}
			return errors.Join(err, conn.Close())
		})
	}
}

// restoreDump adds the parameters under which a dump makes the file that it was taken from.
func restoreDump(c *console, script string, params url.Values) {
	if params.Get("_unicode") == string(schema.Auto) {
		params.Del("_unicode")
	}
	for name, value := range schema.SettingsToRestore(script) {
		if name == "rules" || !params.Has("_"+name) {
			params.Set("_"+name, value)
		}
	}
	if !params.Has("_unicode") && schema.IsPlainDump(script) {
		c.note("note: this dump's NOCASE, RTRIM, lower, upper and LIKE become the Unicode ones; " +
			"to restore the file as it was, use --unicode off")
	}
}

// A shell runs statements on one connection, and prints their results.
type shell struct {
	*console
	conn *sql.Conn
	json bool
}

// runScript stops at the first statement that fails.
func (s shell) runScript(ctx context.Context, script string) error {
	for rest := script; rest != ""; {
		start := len(script) - len(rest)
		var statement string
		statement, rest = sqltext.Split(rest)
		err := s.conn.Raw(func(conn any) error { return s.runStatement(ctx, conn.(driver.QueryerContext), statement) })
		if err != nil && strings.Contains(strings.TrimSpace(script), "\n") {
			start += sqltext.Scanner{SQL: statement}.Peek().Start
			return fmt.Errorf("line %d: %w", 1+strings.Count(script[:start], "\n"), err)
		} else if err != nil {
			return err
		}
	}
	return nil
}

func (s shell) runStatement(ctx context.Context, conn driver.QueryerContext, statement string) error {
	done := s.showElapsed()
	rows, err := conn.QueryContext(ctx, statement, nil)
	if done(); err != nil {
		return err
	}
	var out printer = newTable(s.console, rows.Columns()...)
	if s.json {
		out = &jsonPrinter{console: s.console, columns: rows.Columns()}
	}
	for values := make([]driver.Value, len(rows.Columns())); err == nil; {
		if err = nextRow(ctx, rows, values); err == nil {
			out.row(values)
		}
	}
	if len(rows.Columns()) > 0 {
		out.end()
	}
	if errors.Is(err, io.EOF) {
		err = nil
	}
	if closeErr := rows.Close(); err == nil {
		err = closeErr
	}
	return err
}

// nextRow reads the values as they are stored.
func nextRow(ctx context.Context, rows driver.Rows, values []driver.Value) error {
	err := ctx.Err()
	if err == nil {
		err = rows.Next(values)
	}
	for i, v := range values {
		if _, parsed := v.(time.Time); parsed && err == nil {
			values[i], err = engine.StoredText(rows, i)
		}
	}
	return err
}
