package collgorm

import (
	"cmp"
	"maps"
	"strings"

	"github.com/libtnb/sqlite"
	"gorm.io/gorm"
	"gorm.io/gorm/clause"
	"gorm.io/gorm/schema"

	"github.com/collsqlite/collsqlite/internal/orm"
)

type migrator struct {
	*sqlite.Migrator
	dialector dialector
}

// scan reads one value, also in a dry run.
func (m migrator) scan(value any, query string, args ...any) error {
	return m.DB.Statement.ConnPool.QueryRowContext(m.DB.Statement.Context, query, args...).Scan(value)
}

func (m migrator) same(current, wanted string) (bool, error) {
	return orm.Same(m.DB.Statement.Context, m.DB.Statement.ConnPool, current, wanted)
}

func (m migrator) columnCollation(table, column string) (string, error) {
	var createTable string
	err := m.scan(&createTable, "SELECT sql FROM sqlite_schema WHERE type = 'table' AND name = ?", table)
	return orm.ColumnCollation(createTable, column), err
}

// setCollation changes a column in place, unless it has the collation already or that is "".
func (m migrator) setCollation(table, column, collation string) error {
	if collation == "" {
		return nil
	}
	current, err := m.columnCollation(table, column)
	if err != nil || current == collation {
		return err
	}
	if same, err := m.same(current, collation); same || err != nil {
		return err
	}
	_, exec := m.GetQueryAndExecTx()
	exec.TranslateError = false // a conflict's own error names the rows
	return exec.Exec("ALTER TABLE ? ALTER COLUMN ? COLLATE ?", clause.Table{Name: table}, clause.Column{Name: column}, clause.Expr{SQL: collation}).Error
}

// AutoMigrate is GORM's, followed by what that does not look at: the collations of columns and indexes.
func (m migrator) AutoMigrate(values ...any) error {
	if err := m.Migrator.AutoMigrate(values...); err != nil {
		return err
	}
	query, _ := m.GetQueryAndExecTx()
	for _, value := range m.ReorderModels(values, true) {
		err := m.RunWithValue(value, func(stmt *gorm.Statement) error {
			if stmt.Schema == nil || !query.Migrator().HasTable(value) { // in a dry run it may not
				return nil
			}
			for _, name := range stmt.Schema.DBNames {
				field := stmt.Schema.FieldsByDBName[name]
				if field.IgnoreMigration || m.DB.DryRun && !query.Migrator().HasColumn(value, name) {
					continue
				}
				if err := m.setCollation(stmt.Table, name, collationOf(field)); err != nil {
					return err
				}
			}
			for _, index := range stmt.Schema.ParseIndexes() {
				if err := m.migrateIndex(stmt, index); err != nil {
					return err
				}
			}
			return nil
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// MigrateColumn hides the collation from GORM's comparison of types, which takes its digits for a size.
func (m migrator) MigrateColumn(value any, field *schema.Field, columnType gorm.ColumnType) error {
	plain := *field
	plain.TagSettings = maps.Clone(field.TagSettings)
	delete(plain.TagSettings, "COLLATE")
	if tag, ok := plain.TagSettings["TYPE"]; ok {
		plain.TagSettings["TYPE"], _ = orm.CutCollate(tag)
	}
	return m.Migrator.MigrateColumn(value, &plain, columnType)
}

// AlterColumn rebuilds the table from the field's tags, and keeps a collation that they do not name.
func (m migrator) AlterColumn(value any, name string) error {
	return m.RunWithValue(value, func(stmt *gorm.Statement) (err error) {
		if stmt.Schema == nil || stmt.Schema.LookUpField(name) == nil {
			return m.Migrator.AlterColumn(value, name) // for its error
		}
		field, keeping := stmt.Schema.LookUpField(name), m.dialector
		if keeping.fallback, err = m.columnCollation(stmt.Table, field.DBName); err != nil {
			return err
		}
		if err := keeping.Migrator(m.DB).(migrator).Migrator.AlterColumn(value, name); err != nil {
			return err
		}
		// A type with its own GormDBDataType has not asked the dialector.
		return m.setCollation(stmt.Table, field.DBName, cmp.Or(collationOf(field), keeping.fallback))
	})
}

// CreateIndex quotes the collations, which GORM would write as they are.
func (m migrator) CreateIndex(value any, name string) error {
	return m.RunWithValue(value, func(stmt *gorm.Statement) error {
		if stmt.Schema == nil || stmt.Schema.LookIndex(name) == nil {
			return m.Migrator.CreateIndex(value, name) // for its error
		}
		index := stmt.Schema.LookIndex(name)
		for i, key := range index.Fields {
			if key.Collate != "" {
				index.Fields[i].Collate = orm.Spell(key.Collate)
			}
		}
		return m.createIndex(m.DB, stmt, index)
	})
}

func (m migrator) createIndex(db *gorm.DB, stmt *gorm.Statement, index *schema.Index) error {
	sql := strings.TrimSpace("CREATE "+index.Class) + " INDEX ? ON ??"
	if index.Where != "" {
		sql += " WHERE " + index.Where
	}
	return db.Exec(sql, clause.Column{Name: index.Name}, clause.Table{Name: stmt.Table}, m.BuildIndexOptions(index.Fields, stmt)).Error
}

// migrateIndex builds an index again if a tag names another collation than it has.
func (m migrator) migrateIndex(stmt *gorm.Statement, index *schema.Index) error {
	changed := false
	for i, key := range index.Fields {
		var name string
		if err := m.scan(&name, "SELECT ifnull((SELECT coll FROM pragma_index_xinfo(?) WHERE seqno = ? AND key), '')", index.Name, i); err != nil || name == "" {
			return err // the index has other keys than the tags say, which GORM does not migrate
		}
		current := orm.Quote(name)
		if key.Collate == "" {
			// Keep a collation that the index has and its column does not.
			inherited, err := m.columnCollation(stmt.Table, key.DBName)
			if err != nil {
				return err
			}
			if !strings.HasSuffix(cmp.Or(inherited, `"BINARY"`), current) {
				index.Fields[i].Collate = current
			}
			continue
		}
		index.Fields[i].Collate = orm.Spell(key.Collate)
		same, err := m.same(current, index.Fields[i].Collate)
		if err != nil {
			return err
		}
		changed = changed || !same
	}
	if !changed {
		return nil
	}
	_, exec := m.GetQueryAndExecTx()
	return exec.Transaction(func(tx *gorm.DB) error {
		if err := tx.Exec("DROP INDEX ?", clause.Column{Name: index.Name}).Error; err != nil {
			return err
		}
		return m.createIndex(tx, stmt, index)
	})
}
