package collsqlite

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/collsqlite/collsqlite/internal/sqltext"
	"github.com/collsqlite/collsqlite/rewrite"
)

var errNoTable = errors.New("no such table")

// findTable returns the table that a statement means by a name, and its database.
func (c *conn) findTable(ctx context.Context, database, name string) (string, object, error) {
	// SQLite looks in temp first, then in main, then in the attached databases.
	rows, err := c.query(ctx, `SELECT schema, name FROM pragma_table_list(?1)
		WHERE ?2 = '' OR schema = ?2 COLLATE NOCASE ORDER BY schema <> 'temp' LIMIT 1`, name, database)
	if err != nil {
		return "", object{}, err
	}
	if len(rows) == 0 {
		return "", object{}, fmt.Errorf("%w: %s", errNoTable, name)
	}
	database = rows[0].text(0)
	objects, err := c.objects(ctx, database)
	for _, o := range objects {
		if o.name == rows[0].text(1) && o.kind != "trigger" {
			return database, o, nil
		}
	}
	return "", object{}, errors.Join(err, fmt.Errorf("%w: %s", errNoTable, name))
}

func (c *conn) alterColumn(ctx context.Context, command sqltext.AlterColumn) error {
	return c.atomically(ctx, func() error {
		if err := c.refresh(ctx); err != nil {
			return err
		}
		database, table, err := c.findTable(ctx, command.Schema, command.Table)
		if err != nil {
			return err
		}
		if !table.isUserTable() {
			return fmt.Errorf("%s is not an ordinary table", table.name)
		}
		declared, err := c.checkType(ctx, database, command)
		if err != nil {
			return err
		}
		command.Collation.Schema = database
		m, err := c.defineAlone(command.Collation)
		if err != nil {
			return err
		}
		collation := m.sql()
		if err := collation.CheckColumn(command.Collation.Name, command.Column, declared); err != nil {
			return err
		}
		sql, found := sqltext.SetCollation(table.sql, command.Column, command.Type, sqltext.Spelled(collation.Note, collation.Stored))
		if !found {
			return errors.New("cannot find the column in the table's SQL")
		}
		if sql == table.sql {
			return nil
		}
		table.sql = sql
		return (&rebuild{conn: c, database: database}).run(ctx, []object{table})
	})
}

// checkType returns the column's declared type, and refuses a new one that would need its values converted.
func (c *conn) checkType(ctx context.Context, database string, command sqltext.AlterColumn) (string, error) {
	rows, err := c.query(ctx, `SELECT c.type, t.strict FROM pragma_table_xinfo(?1, ?2) AS c, pragma_table_list(?1) AS t
		WHERE t.schema = ?2 AND c.name = ?3 COLLATE NOCASE`, command.Table, database, command.Column)
	if err != nil {
		return "", err
	}
	if len(rows) == 0 {
		return "", fmt.Errorf("no such column: %s", command.Column)
	}
	declared := rows[0].text(0)
	if command.Type != "" && (sqltext.Affinity(declared) != "TEXT" || sqltext.Affinity(command.Type) != "TEXT") {
		return "", fmt.Errorf("TYPE changes one text type for another, not %q for %q: %w", declared, command.Type, ErrNotText)
	}
	if command.Type != "" && rows[0].int(1) != 0 && !sqltext.EqualFold(command.Type, "text") {
		return "", fmt.Errorf("a STRICT table has the type TEXT, and not %q", command.Type)
	}
	return declared, nil
}

// createFromQuery runs CREATE TABLE … AS SELECT, and gives the default collation
// to its text columns. Only SQLite knows which they are.
func (c *conn) createFromQuery(ctx context.Context, h sqltext.Header, create func() error) error {
	action := "give table " + h.Name.Name() + " the default collation"
	if c.engine.Busy() {
		return failed(action, errOpenRows)
	}
	return c.atomically(ctx, func() error {
		if err := c.refresh(ctx); err != nil {
			return err
		}
		database := cmp.Or(h.Schema, "main")
		if _, _, err := c.findTable(ctx, database, h.Name.Name()); !errors.Is(err, errNoTable) {
			return cmp.Or(err, create())
		}
		if err := create(); err != nil {
			return err
		}
		database, table, err := c.findTable(ctx, database, h.Name.Name())
		if errors.Is(err, errNoTable) {
			return nil // it was only prepared or explained
		}
		if err == nil {
			r := rewrite.Rewriter{Resolver: resolver{c, ctx}, Default: defaultRef}
			table.sql, err = r.Rewrite(table.sql)
		}
		if err == nil {
			err = (&rebuild{conn: c, database: database}).writeSchema(ctx, []object{table})
		}
		return failed(action, err)
	})
}
