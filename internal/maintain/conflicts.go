package maintain

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/collsqlite/collsqlite/internal/engine"
	"github.com/collsqlite/collsqlite/internal/sqltext"
)

// maxExamples is how many conflicting rows, or groups of them, a report names.
const maxExamples = 5

// A collisionError says that a unique index cannot be built.
type collisionError struct {
	table  string
	index  index
	groups []string
	cause  error // SQLite's
}

func (e *collisionError) Error() string {
	return fmt.Sprintf("%v: table %s would have equal values in %s: %s", ErrConflict, e.table, e.index, strings.Join(e.groups, "; "))
}

func (e *collisionError) Unwrap() []error { return []error{ErrConflict, e.cause} }

func (ix index) String() string {
	var keys []string
	for _, k := range ix.keys {
		keys = append(keys, k.expression)
	}
	switch list := strings.Join(keys, ", "); {
	case ix.primary:
		return "PRIMARY KEY (" + list + ")"
	case ix.implicit:
		return "UNIQUE (" + list + ")"
	}
	return "index " + ix.name
}

// describeRow returns SQL for a text that shows the expressions' values, and the rowid if there is one.
func (db *DB) describeRow(t *table, expressions []string) string {
	var values []string
	for _, e := range expressions {
		values = append(values, db.shown(t, e))
	}
	sql := strings.Join(values, " || ', ' || ")
	if len(values) > 1 {
		sql = "'(' || " + sql + " || ')'"
	}
	if !t.withoutRowid {
		sql += " || ' (rowid ' || _rowid_ || ')'"
	}
	return sql
}

// collisions returns groups of rows that are equal in an index's keys. It uses
// no index, the table's own key included, as they may be out of order.
func (db *DB) collisions(ctx context.Context, t *table, ix index) ([]string, error) {
	var shown, grouped []string
	conditions := []string{"1"}
	if ix.where != "" {
		conditions[0] = "(" + ix.where + ")"
	}
	for _, k := range ix.keys {
		grouped = append(grouped, "+("+k.expression+") COLLATE "+sqltext.Quote(k.collation))
		conditions = append(conditions, "+("+k.expression+") IS NOT NULL")
		if k.column != "" && !t.column(k.column).generated {
			shown = append(shown, k.expression)
			continue
		}
		// What a person can mend is the values that the key is computed from.
		for _, column := range t.columns {
			if !column.generated && sqltext.Mentions(k.expression, sqltext.Fold(column.name)) {
				shown = append(shown, sqltext.Quote(column.name))
			}
		}
	}
	if len(shown) == 0 {
		shown = grouped
	}
	return db.examples(ctx, fmt.Sprintf("SELECT substr(group_concat(%s, ' and '), 1, 500) FROM %s NOT INDEXED WHERE %s GROUP BY %s HAVING count(*) > 1",
		db.describeRow(t, shown), t.qualified(), strings.Join(conditions, " AND "), strings.Join(grouped, ", ")))
}

func (db *DB) examples(ctx context.Context, query string) (list []string, err error) {
	rows, err := db.Query(ctx, fmt.Sprintf("%s LIMIT %d", query, maxExamples))
	for _, r := range rows {
		list = append(list, r.Text(0))
	}
	return list, err
}

// checkChecks returns ErrConflict if a row fails one of a table's CHECK
// constraints, or the NOT NULL of a generated column.
func (db *DB) checkChecks(ctx context.Context, t *table) error {
	checks := sqltext.Checks(t.SQL)
	for _, column := range t.columns {
		if column.generated && column.notNull { // SQLite would take the column's word for it
			checks = append(checks, "("+sqltext.GeneratedColumns(t.SQL)[sqltext.Fold(column.name)]+" IS NOT NULL)")
		}
	}
	for _, check := range checks {
		var shown []string
		for _, column := range t.columns {
			if sqltext.Mentions(check, sqltext.Fold(column.name)) {
				shown = append(shown, sqltext.Quote(column.name))
			}
		}
		if len(shown) == 0 {
			shown = []string{check}
		}
		rows, err := db.examples(ctx, fmt.Sprintf("SELECT %s FROM %s NOT INDEXED WHERE NOT %s", db.describeRow(t, shown), t.qualified(), check))
		if err != nil {
			return err
		}
		if len(rows) > 0 {
			return fmt.Errorf("%w: table %s would fail CHECK %s for %s", ErrConflict, t.Name, check, strings.Join(rows, "; "))
		}
	}
	return nil
}

type foreignKey struct {
	child, parent *table
	from, to      []string
}

// foreignKeys returns the foreign keys from or to the affected tables.
func (db *DB) foreignKeys(ctx context.Context, database string, affected func(string) bool) ([]foreignKey, error) {
	rows, err := db.Query(ctx, `SELECT s.name, k."table", k.seq, k."from",
			coalesce(k."to", (SELECT name FROM pragma_table_info(k."table", ?1) WHERE pk = k.seq + 1), '')
		FROM `+sqltext.Quote(database)+`.sqlite_schema AS s, pragma_foreign_key_list(s.name, ?1) AS k
		WHERE s.type = 'table' ORDER BY s.name, k.id, k.seq`, database)
	if err != nil {
		return nil, err
	}
	rows = slices.DeleteFunc(rows, func(r engine.Row) bool { return !affected(r.Text(0)) && !affected(r.Text(1)) })
	byName := map[string]*table{}
	for _, r := range rows {
		byName[sqltext.Fold(r.Text(0))], byName[sqltext.Fold(r.Text(1))] = nil, nil
	}
	tables, err := db.tables(ctx, database, func(name string) bool { _, ok := byName[sqltext.Fold(name)]; return ok })
	for _, t := range tables {
		byName[sqltext.Fold(t.Name)] = t
	}
	var keys []foreignKey
	for _, r := range rows {
		if r.Int(2) == 0 {
			keys = append(keys, foreignKey{child: byName[sqltext.Fold(r.Text(0))], parent: byName[sqltext.Fold(r.Text(1))]})
		}
		k := &keys[len(keys)-1]
		k.from, k.to = append(k.from, r.Text(3)), append(k.to, r.Text(4))
	}
	return slices.DeleteFunc(keys, func(k foreignKey) bool { return k.child == nil || k.parent == nil }), err
}

// hasIndexIn reports whether parent has the index that SQLite needs for k: unique,
// on exactly its columns, and in their own collations.
func (k foreignKey) hasIndexIn(parent *table) bool {
	return slices.ContainsFunc(parent.indexes, func(ix index) bool {
		return ix.unique && ix.where == "" && len(ix.keys) == len(k.to) && !slices.ContainsFunc(ix.keys, func(key key) bool {
			named := slices.ContainsFunc(k.to, func(to string) bool { return sqltext.Fold(to) == sqltext.Fold(key.column) })
			return !named || !strings.EqualFold(key.collation, parent.column(key.column).collation.Name)
		})
	})
}

// checkForeignKeys returns ErrConflict if the changes have cost a row its parent.
// A key is compared in the collation of the parent's column.
func (db *DB) checkForeignKeys(ctx context.Context, keys []foreignKey, changes []tableChange) error {
	for _, k := range keys {
		parent, childChanged := k.parent, false
		for _, change := range changes {
			if change.new.Name == k.parent.Name {
				parent = change.new
			}
			childChanged = childChanged || change.new.Name == k.child.Name && change.old.SQL != change.new.SQL
		}
		if k.hasIndexIn(k.parent) && !k.hasIndexIn(parent) {
			return fmt.Errorf("%w: the foreign key of table %s would find no unique index on %s (%s) in the collation of its columns",
				ErrConflict, k.child.Name, parent.Name, strings.Join(k.to, ", "))
		}
		if err := db.checkOrphans(ctx, k, parent, childChanged); err != nil {
			return err
		}
	}
	return nil
}

func (db *DB) checkOrphans(ctx context.Context, k foreignKey, parent *table, childChanged bool) error {
	var shown, conditions, now, before, keys []string
	changed, knownBefore := false, true
	for i, to := range k.to {
		old, column := k.parent.column(to), parent.column(to)
		regenerated := column.generated && parent.SQL != k.parent.SQL || k.child.column(k.from[i]).generated && childChanged
		changed = changed || regenerated || old.collation.Name != column.collation.Name
		knownBefore = knownBefore && !regenerated && db.host.Provides(old.collation.Name)

		from := "child." + sqltext.Quote(k.from[i])
		shown, conditions = append(shown, from), append(conditions, from+" IS NOT NULL")
		now = append(now, sqltext.Quote(to)+" = +"+from)
		before, keys = append(before, "+"+from+" COLLATE "+sqltext.Quote(old.collation.Name)), append(keys, sqltext.Quote(to))
	}
	if !changed {
		return nil
	}
	lost := fmt.Sprintf("NOT EXISTS (SELECT 1 FROM %s AS parent WHERE %s)", parent.qualified(), strings.Join(now, " AND "))
	if knownBefore {
		// Rows that were orphans already do not count. No index is in the old order,
		// so IN builds one, and CASE puts that off until a row needs it.
		lost = fmt.Sprintf("CASE WHEN %s THEN (%s) IN (SELECT %s FROM %s) END", lost, strings.Join(before, ", "), strings.Join(keys, ", "), parent.qualified())
	}
	conditions = append(conditions, lost)
	rows, err := db.examples(ctx, fmt.Sprintf("SELECT %s FROM %s AS child WHERE %s", db.describeRow(k.child, shown), k.child.qualified(), strings.Join(conditions, " AND ")))
	if err == nil && len(rows) > 0 {
		err = fmt.Errorf("%w: table %s would have no parent in table %s for the foreign key %s", ErrConflict, k.child.Name, parent.Name, strings.Join(rows, "; "))
	}
	return err
}
