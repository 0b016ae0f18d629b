package maintain

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/collsqlite/collsqlite/internal/engine"
	"github.com/collsqlite/collsqlite/internal/sqltext"
)

// The program's authorizer has no say in the statements of this package, so it cannot alter their work.
// It is asked instead about each operation as a whole, and about each value before that is shown.

// errHidden is returned for what the authorizer keeps the program from reading.
var errHidden = errors.New("the authorizer hides it")

// checkReadable refuses to show a column that the authorizer denies, or would turn into NULL.
func (db *DB) checkReadable(database, table, column string) error {
	allowed, err := db.Authorize(engine.Read, table, column, database)
	if !allowed {
		return errors.Join(fmt.Errorf("read %s.%s: %w", table, column, errHidden), err)
	}
	return nil
}

// checkSchemaReadable refuses to show the main schema to a program that cannot query it.
func (db *DB) checkSchemaReadable() error {
	if allowed, err := db.Authorize(engine.Select, "", "", ""); !allowed {
		return errors.Join(fmt.Errorf("run a query: %w", errHidden), err)
	}
	for _, column := range []string{"name", "sql"} {
		if err := db.checkReadable("main", "sqlite_master", column); err != nil {
			return err
		}
	}
	return nil
}

// checkAllReadable refuses to copy the main database unless the program can read all of it.
func (db *DB) checkAllReadable(ctx context.Context) error {
	if !db.HasAuthorizer() {
		return nil
	}
	if err := db.checkSchemaReadable(); err != nil {
		return err
	}
	for _, o := range db.objects("main") {
		if o.Kind != "table" || strings.HasPrefix(o.Name, "sqlite_") {
			continue
		}
		columns, err := db.Query(ctx, "SELECT name FROM pragma_table_xinfo(?, 'main') WHERE hidden <> 1", o.Name)
		for _, column := range columns {
			err = cmp.Or(err, db.checkReadable("main", o.Name, column.Text(0)))
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// shown returns SQL for a value in a report on a table's rows. It is a placeholder if the
// expression has a column that the authorizer hides.
func (db *DB) shown(t *table, expression string) string {
	if slices.ContainsFunc(t.columns, func(c column) bool {
		return sqltext.Mentions(expression, sqltext.Fold(c.name)) && db.checkReadable(t.database, t.Name, c.name) != nil
	}) {
		return "'a hidden value'"
	}
	return "substr(quote(" + expression + "), 1, 80)"
}
