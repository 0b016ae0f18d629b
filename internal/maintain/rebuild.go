package maintain

import (
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/collsqlite/collsqlite/internal/engine"
	"github.com/collsqlite/collsqlite/internal/schema"
	"github.com/collsqlite/collsqlite/internal/sqltext"
)

// A rebuild gives objects new SQL that differs in collations and functions, and
// makes the stored data agree with it. ALTER COLUMN, Upgrade and Export all
// come down to one. It runs inside atomically, which undoes it on any error.
//
// No table is copied: sqlite_schema is edited in place, and only the indexes
// whose order can have changed are built again.
type rebuild struct {
	*DB
	database string
	progress func(Progress)
	altered  string // the table of an ALTER COLUMN
}

// A tableChange is a table before and after, and the indexes to build again.
type tableChange struct {
	old, new *table
	indexes  []index
}

func (r *rebuild) run(ctx context.Context, objects []schema.Object) error {
	if err := r.checkCanRun(ctx); err != nil {
		return err
	}
	defer r.SuspendLike()()
	tables := map[string]bool{}
	for _, o := range objects {
		if o.Kind == "table" || o.Kind == "index" {
			tables[sqltext.Fold(o.Table)] = true
		}
	}
	affected := func(name string) bool { return tables[sqltext.Fold(name)] }
	before, err := r.tables(ctx, r.database, affected)
	if err != nil {
		return err
	}
	foreignKeys, err := r.foreignKeys(ctx, r.database, affected)
	if err != nil {
		return err
	}
	if err := r.writeSchema(ctx, objects); err != nil {
		return err
	}
	if r.altered != "" {
		restated, err := r.restate(ctx, r.altered)
		if err != nil {
			return err
		}
		objects = append(objects, restated...)
	}
	after, err := r.tables(ctx, r.database, affected)
	if err != nil {
		return err
	}
	var changes []tableChange
	for i, t := range after {
		change, err := compareTables(before[i], t, objects)
		if err != nil {
			return err
		}
		changes = append(changes, change)
	}
	if err := r.rebuildTables(ctx, changes); err != nil {
		return err
	}
	if err := r.checkForeignKeys(ctx, foreignKeys, changes); err != nil {
		return err
	}
	return r.rebuildFullText(ctx, objects, after)
}

var errOpenRows = errors.New("the connection has open rows; close them first")

func (r *rebuild) checkCanRun(ctx context.Context) error {
	if r.Busy() {
		return errOpenRows
	}
	rows, err := r.Query(ctx, "PRAGMA "+sqltext.Quote(r.database)+".journal_mode")
	if err == nil && rows[0].Text(0) == "off" {
		err = errors.New("with journal_mode=OFF a failed change could not be undone")
	}
	return err
}

func (r *rebuild) writeSchema(ctx context.Context, objects []schema.Object) error {
	defer r.Disable(engine.Defensive)()
	if err := r.Exec(ctx, "PRAGMA writable_schema=ON"); err != nil {
		return err
	}
	for _, o := range objects {
		update := "UPDATE " + sqltext.Quote(r.database) + ".sqlite_schema SET sql = ? WHERE type = ? AND name = ?"
		if err := r.Exec(ctx, update, o.SQL, o.Kind, o.Name); err != nil {
			return err
		}
	}
	if err := r.raiseSchemaVersion(ctx, r.database); err != nil {
		return err
	}
	if err := r.ResetSchema(); err != nil {
		return err
	}
	err := r.host.Rewritten(ctx, r.database)
	if err != nil && strings.Contains(err.Error(), "orphan index") {
		return errConstraintsMerge
	}
	return err
}

// SQLite keeps one index for constraints on the same columns and collations.
// A change that splits or merges them would need indexes added or dropped.
var errConstraintsMerge = errors.New("PRIMARY KEY or UNIQUE constraints that differ only in collation would merge or split; copy the table to a new one instead")

func compareTables(old, t *table, objects []schema.Object) (tableChange, error) {
	change := tableChange{old: old, new: t}
	if len(old.indexes) != len(t.indexes) {
		return change, errConstraintsMerge
	}
	sameColumns := func(a, b []key) bool {
		return slices.EqualFunc(a, b, func(a, b key) bool { return a.column == b.column })
	}
	for i, ix := range t.indexes {
		was := old.indexes[i]
		isTable := ix.primary && t.withoutRowid
		if ix.name != was.name || ix.implicit && !sameColumns(ix.keys, was.keys) || isTable && !sameColumns(ix.suffix, was.suffix) {
			return change, errConstraintsMerge
		}
		edited := slices.ContainsFunc(objects, func(o schema.Object) bool { return o.Kind == "index" && o.Name == ix.name })
		if edited || ix.computed && old.SQL != t.SQL || !slices.Equal(ix.keys, was.keys) || !slices.Equal(ix.suffix, was.suffix) {
			change.indexes = append(change.indexes, ix)
		}
	}
	return change, nil
}

func (r *rebuild) rebuildTables(ctx context.Context, changes []tableChange) error {
	progress := Progress{}
	for _, change := range changes {
		progress.Total += len(change.indexes)
	}
	for _, change := range changes {
		// One at a time, the key of a WITHOUT ROWID table first: REINDEX of the
		// whole table would leave the other indexes in the key's old order.
		for _, ix := range change.indexes {
			if progress.Table, progress.Index = change.new.Name, ix.name; r.progress != nil {
				r.progress(progress)
			}
			if err := r.reindex(ctx, change.new, ix); err != nil {
				return err
			}
			progress.Done++
		}
		if change.old.SQL == change.new.SQL {
			continue
		}
		if err := r.regenerate(ctx, change.new); err != nil {
			return err
		}
		if err := r.checkChecks(ctx, change.new); err != nil {
			return err
		}
	}
	if progress.Table, progress.Index = "", ""; r.progress != nil {
		r.progress(progress)
	}
	return nil
}

func (r *rebuild) reindex(ctx context.Context, t *table, ix index) error {
	err := r.Exec(ctx, "REINDEX "+sqltext.Quote(r.database)+"."+sqltext.Quote(ix.name))
	if !engine.HasCode(err, engine.CodeConstraint) {
		return r.host.WithCause(err)
	}
	groups, findErr := r.collisions(ctx, t, ix)
	if findErr != nil {
		return errors.Join(err, findErr)
	}
	return &collisionError{t.Name, ix, groups, err}
}
