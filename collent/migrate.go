package collent

import (
	"cmp"
	"context"
	"database/sql"
	"fmt"
	"maps"
	"slices"

	atlas "ariga.io/atlas/sql/schema"
	"ariga.io/atlas/sql/sqlite"
	"entgo.io/ent/dialect"
	entsql "entgo.io/ent/dialect/sql"
	"entgo.io/ent/dialect/sql/schema"
	"entgo.io/ent/schema/field"

	"github.com/collsqlite/collsqlite/internal/orm"
)

// WithCollations makes a migration of db follow the Collation annotations of
// fields and schemas, and a COLLATE in a SchemaType. A column whose collation has
// changed is altered in place. One that has a collation and no annotation keeps
// it, also when its table is rebuilt, for as long as it holds text; to take it
// away, annotate it with BINARY.
func WithCollations(db *sql.DB) schema.MigrateOption {
	return func(a *schema.Atlas) {
		m := &migration{db: db}
		schema.WithHooks(m.create)(a)
		schema.WithDiffHook(m.diff)(a)
		schema.WithApplyHook(m.apply)(a)
	}
}

type migration struct {
	db  *sql.DB
	ctx context.Context // of Create, or nil when migration files are written instead

	// Atlas cannot plan a statement that it does not know, and its way to change a
	// column is to copy the table, without the columns and triggers that ent lacks.
	// So the plan has a column renamed to itself, and apply puts the real statement there.
	alters map[string]string
	named  []column // that have an annotation
}

type column struct{ table, name, collation string }

func (c column) failed(err error) error {
	return fmt.Errorf("collent: column %s.%s: %w", c.table, c.name, err)
}

// create moves the collations that Atlas would not see into the columns' own.
func (m *migration) create(next schema.Creator) schema.Creator {
	return schema.CreateFunc(func(ctx context.Context, tables ...*schema.Table) error {
		for _, t := range tables {
			for _, c := range t.Columns {
				// The tables are the generated package's variables.
				defer func(types map[string]string, collation string) { c.SchemaType, c.Collation = types, collation }(c.SchemaType, c.Collation)
				if rest, collation := orm.CutCollate(c.SchemaType[dialect.SQLite]); collation != "" {
					c.SchemaType = maps.Clone(c.SchemaType)
					c.SchemaType[dialect.SQLite], c.Collation = rest, collation
				}
				if t.Annotation != nil && c.Type == field.TypeString {
					c.Collation = cmp.Or(c.Collation, t.Annotation.Collation)
				}
			}
		}
		m.ctx = ctx
		defer func() { m.ctx = nil }()
		return next.Create(ctx, tables...)
	})
}

// diff lets Atlas compare the tables without collations, and then adds them to the types it will write.
func (m *migration) diff(next schema.Differ) schema.Differ {
	return schema.DiffFunc(func(current, desired *atlas.Schema) ([]atlas.Change, error) {
		for _, t := range desired.Tables {
			if existing, ok := current.Table(t.Name); ok {
				if err := respell(cmp.Or(m.ctx, context.Background()), m.db, existing, t); err != nil {
					return nil, err
				}
			}
		}
		changes, err := next.Diff(current, desired)
		if err != nil {
			return nil, err
		}
		replaceIndexes(changes)
		m.alters, m.named = map[string]string{}, nil
		for _, t := range desired.Tables {
			existing, _ := current.Table(t.Name)
			var altered []*atlas.Column
			for _, c := range t.Columns {
				alter, err := m.diffColumn(existing, t, c)
				if err != nil {
					return nil, column{table: t.Name, name: c.Name}.failed(err)
				}
				if alter {
					altered = append(altered, c)
				}
			}
			changes = rebuildShared(changes, existing, t, altered)
			for _, c := range altered {
				changes = append(changes, &atlas.ModifyTable{T: t, Changes: []atlas.Change{&atlas.RenameColumn{From: c, To: c}}})
			}
		}
		return changes, nil
	})
}

// replaceIndexes drops and adds each index that has changed, for which Atlas would copy the table.
func replaceIndexes(changes []atlas.Change) {
	for _, change := range changes {
		table, ok := change.(*atlas.ModifyTable)
		if !ok {
			continue
		}
		for i, change := range table.Changes {
			if index, ok := change.(*atlas.ModifyIndex); ok {
				table.Changes[i] = &atlas.DropIndex{I: index.From}
				table.Changes = append(table.Changes, &atlas.AddIndex{I: index.To})
			}
		}
	}
}

// rebuildShared drops and adds each unique index with several altered columns,
// whose rows might collide when only the first has changed.
func rebuildShared(changes []atlas.Change, existing, t *atlas.Table, altered []*atlas.Column) []atlas.Change {
	for _, index := range t.Indexes {
		parts := slices.DeleteFunc(slices.Clone(index.Parts), func(p *atlas.IndexPart) bool { return !slices.Contains(altered, p.C) })
		if !index.Unique || len(parts) < 2 {
			continue
		}
		old, ok := existing.Index(index.Name)
		if !ok {
			continue
		}
		// Among the table's other changes, Atlas leaves these out if it copies the table.
		at := slices.IndexFunc(changes, func(c atlas.Change) bool {
			modify, ok := c.(*atlas.ModifyTable)
			return ok && modify.T.Name == t.Name
		})
		if at < 0 {
			at, changes = len(changes), append(changes, &atlas.ModifyTable{T: t})
		}
		modify := changes[at].(*atlas.ModifyTable)
		modify.Changes = append(modify.Changes, &atlas.DropIndex{I: old}, &atlas.AddIndex{I: index})
	}
	return changes
}

// diffColumn gives c the collation to be created or copied in, and reports whether it must be altered afterwards.
// A copy has the present collation, so that no rows collide: the change in place checks them, and names a conflict.
func (m *migration) diffColumn(existing, t *atlas.Table, c *atlas.Column) (alter bool, err error) {
	var wanted, createTable string
	if annotation, ok := attribute[*atlas.Collation](c.Attrs); ok {
		wanted = orm.Spell(annotation.V)
		m.named = append(m.named, column{t.Name, c.Name, wanted})
	}
	var old *atlas.Column
	if existing != nil {
		old, _ = existing.Column(c.Name)
		createTable = createStatement(existing)
	}
	current := orm.ColumnCollation(createTable, c.Name)
	if wanted == "" && current == "" {
		return false, nil
	}
	plain, err := sqlite.FormatType(c.Type.Type)
	if err != nil {
		return false, err
	}
	if wanted != "" && (old == nil || !orm.HoldsText(old.Type.Raw) && orm.HoldsText(plain)) {
		c.Type.Type = &sqlite.UserDefinedType{T: plain + " COLLATE " + wanted}
		return false, nil
	}
	kept := orm.KeptClause(createTable, c.Name, plain)
	if kept == "" {
		if wanted == "" {
			return false, nil
		}
		current, kept = "", " COLLATE BINARY" // and not the DSN's default
	}
	c.Type.Type = &sqlite.UserDefinedType{T: plain + kept}
	if wanted == "" {
		return false, nil
	}
	ctx := cmp.Or(m.ctx, context.Background())
	if same, err := orm.Same(ctx, m.db, current, wanted); err != nil {
		return false, cmp.Or(orm.CheckName(reader(ctx, entsql.OpenDB(dialect.SQLite, m.db)), wanted), err)
	} else if same {
		return false, nil
	}
	statement := "ALTER TABLE " + orm.Quote(t.Name) + " ALTER COLUMN " + orm.Quote(c.Name) + " COLLATE " + wanted
	if m.ctx == nil {
		return false, fmt.Errorf("its collation has changed; add a migration with: %s", statement)
	}
	m.alters[fmt.Sprintf("ALTER TABLE `%s` RENAME COLUMN `%s` TO `%[2]s`", t.Name, c.Name)] = statement
	return true, nil
}

func createStatement(t *atlas.Table) string {
	if create, ok := attribute[*sqlite.CreateStmt](t.Attrs); ok {
		return create.S
	}
	return ""
}

func attribute[T atlas.Attr](attributes []atlas.Attr) (found T, ok bool) {
	for _, a := range attributes {
		if found, ok = a.(T); ok {
			break
		}
	}
	return found, ok
}
