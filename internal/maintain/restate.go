package maintain

import (
	"context"
	"fmt"
	"slices"

	"github.com/collsqlite/collsqlite/internal/plan"
	"github.com/collsqlite/collsqlite/internal/schema"
	"github.com/collsqlite/collsqlite/internal/sqltext"
)

// restate follows a change to the collation of a table's column. Whatever has taken a collation from that
// table takes it again: see plan.Restate. It returns the objects of the table's database that have changed.
func (r *rebuild) restate(ctx context.Context, table string) (changed []schema.Object, err error) {
	if changed, err = r.restateIn(ctx, r.database, table); err != nil || r.database == "temp" {
		return changed, err
	}
	if _, ok := r.Snapshot().Database("temp"); ok {
		_, err = r.restateIn(ctx, "temp", table)
	}
	return changed, err
}

// restateIn goes round until nothing changes, since one view can take its collations from another.
func (r *rebuild) restateIn(ctx context.Context, database, table string) (changed []schema.Object, err error) {
	for range len(r.objects(database)) {
		var round []schema.Object
		for _, o := range r.dependents(database, table) {
			sql, err := plan.Restate(r.Snapshot(), r.host.Engine(ctx), database, o)
			if err != nil {
				return nil, fmt.Errorf("%s: %w", o, err)
			}
			if r.Snapshot().Marks(database) {
				sql = schema.MarkOff(sql)
			}
			if sql != o.SQL {
				o.SQL = sql
				round = append(round, o)
			}
		}
		if round == nil {
			break
		}
		if err := (&rebuild{DB: r.DB, database: database}).writeSchema(ctx, round); err != nil {
			return nil, err
		}
		changed = append(changed, round...)
	}
	return changed, nil
}

// dependents returns the objects of a database that may have taken a collation from one of the rebuild's tables.
func (r *rebuild) dependents(database, table string) (list []schema.Object) {
	isTable := func(t *schema.Table) bool {
		return t.Database == r.database && sqltext.Fold(t.Name) == sqltext.Fold(table)
	}
	for _, o := range r.objects(database) {
		if !plan.HasDerived(o) {
			continue
		}
		statement, _ := sqltext.Parse(o.SQL)
		statement.Schema = database
		isOwn := database == r.database && sqltext.Fold(o.Table) == sqltext.Fold(table)
		if isOwn || slices.ContainsFunc(r.Snapshot().Reach(statement, r.Snapshot().Home(statement)).Tables, isTable) {
			list = append(list, o)
		}
		statement.Release()
	}
	return list
}
