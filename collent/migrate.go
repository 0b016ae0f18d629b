package collent

import (
	"cmp"
	"context"
	"database/sql"
	"fmt"
	"maps"

	"ariga.io/atlas/sql/migrate"
	atlas "ariga.io/atlas/sql/schema"
	"ariga.io/atlas/sql/sqlite"
	"entgo.io/ent/dialect"
	"entgo.io/ent/dialect/sql/schema"
	"entgo.io/ent/schema/field"

	"github.com/collsqlite/collsqlite/internal/orm"
)

// WithCollations makes a migration of db follow the Collation annotations of
// fields and schemas, and a COLLATE in a SchemaType. A column whose collation has
// changed is altered in place. One that has a collation and no annotation keeps
// it, also when its table is rebuilt; to take it away, annotate it with BINARY.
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
		changes, err := next.Diff(current, desired)
		if err != nil {
			return nil, err
		}
		m.alters = map[string]string{}
		for _, t := range desired.Tables {
			existing, _ := current.Table(t.Name)
			for _, c := range t.Columns {
				alter, err := m.diffColumn(existing, t, c)
				if err != nil {
					return nil, fmt.Errorf("collent: column %s.%s: %w", t.Name, c.Name, err)
				}
				if alter {
					changes = append(changes, &atlas.ModifyTable{T: t, Changes: []atlas.Change{&atlas.RenameColumn{From: c, To: c}}})
				}
			}
		}
		return changes, nil
	})
}

// diffColumn gives c its collation, and reports whether the existing table, if any, has another.
func (m *migration) diffColumn(existing, t *atlas.Table, c *atlas.Column) (alter bool, err error) {
	var wanted, current string
	if annotation, ok := attribute[*atlas.Collation](c.Attrs); ok {
		wanted = orm.Spell(annotation.V)
	}
	exists := false
	if existing != nil {
		_, exists = existing.Column(c.Name)
		if create, ok := attribute[*sqlite.CreateStmt](existing.Attrs); ok {
			current = orm.ColumnCollation(create.S, c.Name)
		}
	}
	if collation := cmp.Or(wanted, current); collation != "" {
		plain, err := sqlite.FormatType(c.Type.Type)
		if err != nil {
			return false, err
		}
		c.Type.Type = &sqlite.UserDefinedType{T: plain + " COLLATE " + collation}
	}
	if !exists || wanted == "" {
		return false, nil
	}
	if same, err := orm.Same(cmp.Or(m.ctx, context.Background()), m.db, current, wanted); same || err != nil {
		return false, err
	}
	statement := "ALTER TABLE " + orm.Quote(t.Name) + " ALTER COLUMN " + orm.Quote(c.Name) + " COLLATE " + wanted
	if m.ctx == nil {
		return false, fmt.Errorf("its collation has changed; add a migration with: %s", statement)
	}
	m.alters[fmt.Sprintf("ALTER TABLE `%s` RENAME COLUMN `%s` TO `%[2]s`", t.Name, c.Name)] = statement
	return true, nil
}

func attribute[T atlas.Attr](attributes []atlas.Attr) (found T, ok bool) {
	for _, a := range attributes {
		if found, ok = a.(T); ok {
			break
		}
	}
	return found, ok
}

func (m *migration) apply(next schema.Applier) schema.Applier {
	return schema.ApplyFunc(func(ctx context.Context, conn dialect.ExecQuerier, plan *migrate.Plan) error {
		for _, change := range plan.Changes {
			if statement, ok := m.alters[change.Cmd]; ok {
				delete(m.alters, change.Cmd)
				change.Cmd, change.Comment, change.Reverse = statement, "change a collation", nil
			}
		}
		for _, statement := range m.alters {
			return fmt.Errorf("collent: Atlas's plan has no place for: %s", statement)
		}
		return next.Apply(ctx, conn, plan)
	})
}
