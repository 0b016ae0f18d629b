package maintain

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/collsqlite/collsqlite/internal/engine"
	"github.com/collsqlite/collsqlite/internal/plan"
	"github.com/collsqlite/collsqlite/internal/schema"
	"github.com/collsqlite/collsqlite/internal/sqltext"
	"github.com/collsqlite/collsqlite/rewrite"
)

// findTable returns the table that a statement means by a name, and its database.
func (db *DB) findTable(database, name string) (string, schema.Object, error) {
	if d, ok := db.Snapshot().Database(database); ok {
		database = d.Name
	}
	d, o, ok := db.Snapshot().Find(database, name)
	if !ok {
		return "", o, fmt.Errorf("no such table: %s", name)
	}
	return d.Name, o, nil
}

func (db *DB) alterColumn(ctx context.Context, command sqltext.AlterColumn) error {
	database, found, err := db.findTable(command.Schema, command.Table)
	for _, d := range db.Snapshot().Databases { // it may be new
		if err != nil && (command.Schema == "" || strings.EqualFold(command.Schema, d.Name)) {
			if err := db.host.Await(ctx, d.Name); err != nil {
				return err
			}
			database, found, err = db.findTable(command.Schema, command.Table)
		}
	}
	if err != nil {
		return err
	}
	if allowed, err := db.Authorize(engine.AlterTable, database, found.Name, ""); !allowed {
		return err
	}
	return db.atomically(ctx, database, func() error {
		_, table, err := db.findTable(database, command.Table)
		if err != nil {
			return err
		}
		if !table.IsUserTable() {
			return fmt.Errorf("%s is not an ordinary table", table.Name)
		}
		declared, err := checkType(db.Snapshot().Table(database, table.Name), command)
		if err != nil {
			return err
		}
		command.Collation.Schema = database
		m, err := db.Snapshot().DefineAlone(command.Collation)
		if err != nil {
			return err
		}
		collation := m.SQL()
		if err := collation.CheckColumn(command.Collation.Name, command.Column, declared); err != nil {
			return err
		}
		sql, found := sqltext.SetCollation(table.SQL, command.Column, command.Type, sqltext.Spelled(collation.Note, collation.Stored))
		if !found {
			return errors.New("cannot find the column in the table's SQL")
		}
		if sql == table.SQL {
			return nil
		}
		if table.SQL = sql; db.Snapshot().Marks(database) {
			table.SQL = schema.MarkOff(sql)
		}
		return (&rebuild{DB: db, database: database, altered: table.Name}).run(ctx, []schema.Object{table})
	})
}

// checkType returns the column's declared type, and refuses a new one that would need its values converted.
func checkType(t *schema.Table, command sqltext.AlterColumn) (string, error) {
	column := t.Column(command.Column)
	switch {
	case column == nil:
		return "", fmt.Errorf("no such column: %s", command.Column)
	case command.Type == "":
	case sqltext.Affinity(column.Type) != "TEXT" || sqltext.Affinity(command.Type) != "TEXT":
		return "", fmt.Errorf("TYPE changes one text type for another, not %q for %q: %w", column.Type, command.Type, rewrite.ErrNotText)
	case t.Create.Strict && !sqltext.EqualFold(command.Type, "text"):
		return "", fmt.Errorf("a STRICT table has the type TEXT, and not %q", command.Type)
	}
	return column.Type, nil
}

// createFromQuery runs CREATE TABLE … AS SELECT, and gives the default collation
// to its text columns. Only SQLite knows which they are.
func (db *DB) createFromQuery(ctx context.Context, h sqltext.Header, create func() error) error {
	// Another connection may just have given the file a collation. If looking fails, so does the statement.
	_ = db.host.Probe(ctx, "main")
	if db.Snapshot().Collation.Name == "" {
		return create()
	}
	name := h.Name.Name()
	failed := func(err error) error {
		return fmt.Errorf("collsqlite: give table %s the default collation: %w", name, err)
	}
	if db.Busy() {
		return failed(errOpenRows)
	}
	database := cmp.Or(h.Schema, "main")
	if d, ok := db.Snapshot().Database(database); ok {
		database = d.Name
	}
	return db.atomically(ctx, database, func() error {
		if _, _, exists := db.Snapshot().Find(database, name); exists {
			return create()
		}
		if err := create(); err != nil {
			return err
		}
		if err := db.host.Await(ctx, database); err != nil {
			return err
		}
		_, table, created := db.Snapshot().Find(database, name)
		if !created {
			return nil // it was only prepared or explained
		}
		statement, _ := sqltext.Parse(table.SQL)
		defer statement.Release()
		statement.Schema = database
		p, err := plan.Make(statement, db.Snapshot(), db.host.Engine(ctx))
		if err == nil {
			table.SQL = p.SQL(0)
			err = (&rebuild{DB: db, database: database}).writeSchema(ctx, []schema.Object{table})
		}
		if err != nil {
			return failed(err)
		}
		return nil
	})
}
