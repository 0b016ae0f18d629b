package maintain

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/collsqlite/collsqlite/internal/engine"
	"github.com/collsqlite/collsqlite/internal/schema"
	"github.com/collsqlite/collsqlite/internal/sqltext"
)

// regenerate computes a table's stored generated columns again, by an UPDATE
// that sets every other column to itself and that no trigger sees.
func (r *rebuild) regenerate(ctx context.Context, t *table) error {
	if !slices.ContainsFunc(t.columns, func(c column) bool { return c.stored }) {
		return nil
	}
	triggers, err := r.Query(ctx, "SELECT name FROM temp.sqlite_schema WHERE type = 'trigger' AND tbl_name = ? COLLATE NOCASE", t.Name)
	if err != nil {
		return err
	}
	if len(triggers) > 0 { // SQLite cannot turn those off
		return fmt.Errorf("computing the stored columns of %s again would fire the temporary trigger %s; drop it first", t.Name, triggers[0].Text(0))
	}
	var assignments []string
	for _, c := range t.columns {
		if !c.generated {
			assignments = append(assignments, sqltext.Quote(c.name)+" = "+sqltext.Quote(c.name))
		}
	}
	defer r.Disable(engine.ForeignKeys)()
	err = r.withoutTriggers(ctx, t, "UPDATE OR ABORT "+t.qualified()+" SET "+strings.Join(assignments, ", "))
	if engine.HasCode(err, engine.CodeConstraint) {
		if err := r.checkChecks(ctx, t); err != nil {
			return err
		}
		return r.explainRegenerated(ctx, t, err)
	}
	// UPDATE passes over the index of a column that is computed from no other.
	for _, ix := range t.indexes {
		if ix.computed && err == nil {
			err = r.reindex(ctx, t, ix)
		}
	}
	return err
}

// withoutTriggers runs an UPDATE of a table so that none of its triggers fires. A server
// cannot be told to turn them off, so there they are dropped, and created again in their order.
func (r *rebuild) withoutTriggers(ctx context.Context, t *table, update string) error {
	if _, remote := r.controls.(onServer); !remote {
		defer r.Disable(engine.Triggers)()
		return r.Exec(ctx, update)
	}
	var drops, creates []string
	for _, o := range r.objects(t.database) {
		if o.Kind == "trigger" && sqltext.Fold(o.Table) == sqltext.Fold(t.Name) {
			drops = append(drops, "DROP TRIGGER "+sqltext.Quote(t.database)+"."+sqltext.Quote(o.Name))
			creates = append(creates, o.SQL)
		}
	}
	for _, statement := range slices.Concat(drops, []string{update}, creates) {
		if err := r.Exec(ctx, statement); err != nil {
			return err
		}
	}
	return nil
}

// explainRegenerated looks for the values behind an UPDATE that failed, by putting
// each stored column's expression in its place in the unique indexes.
func (r *rebuild) explainRegenerated(ctx context.Context, t *table, cause error) error {
	expressions := sqltext.GeneratedColumns(t.SQL)
	for _, ix := range t.indexes {
		ix.keys = slices.Clone(ix.keys)
		for i, k := range ix.keys {
			if expression, ok := expressions[sqltext.Fold(k.column)]; ok {
				ix.keys[i].expression = expression
			}
		}
		if !ix.unique || !ix.computed {
			continue
		}
		if groups, err := r.collisions(ctx, t, ix); err == nil && len(groups) > 0 {
			return &collisionError{t.Name, ix, groups, cause}
		}
	}
	return fmt.Errorf("%w: the stored columns of table %s: %w", ErrConflict, t.Name, cause)
}

// rebuildFullText fills again the full-text tables whose tokenizer has changed, or
// whose external content is a changed view, or a generated column of a changed table.
func (r *rebuild) rebuildFullText(ctx context.Context, changed []schema.Object, tables []*table) error {
	for _, o := range r.objects(r.database) {
		content := sqltext.ContentTable(o.SQL)
		isContent := func(other schema.Object) bool {
			return other.Kind != "trigger" && sqltext.EqualFold(other.Name, content)
		}
		retokenized := o.Kind == "table" && sqltext.HeaderOf(o.SQL).Object == "virtual" && slices.Contains(changed, o)
		if !retokenized && (content == "" || !slices.ContainsFunc(changed, isContent)) {
			continue
		}
		isIndexed := func(c column) bool { return c.generated && sqltext.Mentions(o.SQL, sqltext.Fold(c.name)) }
		if i := slices.IndexFunc(tables, func(t *table) bool { return isContent(t.Object) }); !retokenized && i >= 0 && !slices.ContainsFunc(tables[i].columns, isIndexed) {
			continue
		}
		name := sqltext.Quote(o.Name)
		if err := r.Exec(ctx, "INSERT INTO "+sqltext.Quote(r.database)+"."+name+" ("+name+") VALUES ('rebuild')"); err != nil {
			return fmt.Errorf("rebuild the full-text table %s: %w", o.Name, err)
		}
	}
	return nil
}
