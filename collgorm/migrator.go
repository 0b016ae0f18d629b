package collgorm

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/libtnb/sqlite"
	"gorm.io/gorm"
	"gorm.io/gorm/clause"
	"gorm.io/gorm/schema"

	"github.com/collsqlite/collsqlite"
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

// text is an [orm.Reader].
func (m migrator) text(query string) (value string, err error) {
	err = m.scan(&value, query)
	return value, err
}

// same reports whether a collation in the schema is the one that a column's tag asks for.
func (m migrator) same(table, column, current, wanted string) (bool, error) {
	if err := m.checkName(table, column, wanted); err != nil {
		return false, err
	}
	return orm.Same(m.DB.Statement.Context, m.DB.Statement.ConnPool, current, wanted)
}

func (m migrator) checkName(table, column, collation string) error {
	if err := orm.CheckName(m.text, collation); err != nil {
		return fmt.Errorf("collgorm: column %s.%s: %w", table, column, err)
	}
	return nil
}

func (m migrator) createStatement(table string) (createTable string, err error) {
	err = m.scan(&createTable, "SELECT sql FROM sqlite_schema WHERE type = 'table' AND name = ?", table)
	return createTable, err
}

func (m migrator) columnCollation(table, column string) (string, error) {
	createTable, err := m.createStatement(table)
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
	if same, err := m.same(table, column, current, collation); same || err != nil {
		return err
	}
	_, exec := m.GetQueryAndExecTx()
	exec.TranslateError = false // a conflict's own error names the rows
	return exec.Exec("ALTER TABLE ? ALTER COLUMN ? COLLATE ?", clause.Table{Name: table}, clause.Column{Name: column}, clause.Expr{SQL: collation}).Error
}

// AutoMigrate is GORM's, and what that does not look at: the collations of columns and indexes.
func (m migrator) AutoMigrate(values ...any) error {
	return m.atomically(func(m migrator) error {
		// Collations change first, so that a new unique index is built in the new order.
		// One that has to wait for another change, or for its column to hold text, comes again below.
		if !m.DB.DryRun {
			if err := m.migrateCollations(values, func(err error) bool {
				return errors.Is(err, collsqlite.ErrConflict) || errors.Is(err, collsqlite.ErrNotText)
			}); err != nil {
				return err
			}
		}
		if err := m.Migrator.AutoMigrate(values...); err != nil {
			return err
		}
		return m.migrateCollations(values, func(error) bool { return false })
	})
}

// migrateCollations makes the indexes and columns that exist follow their tags.
func (m migrator) migrateCollations(values []any, canWait func(error) bool) error {
	query, _ := m.GetQueryAndExecTx()
	for _, value := range m.ReorderModels(values, true) {
		err := m.RunWithValue(value, func(stmt *gorm.Statement) error {
			if stmt.Schema == nil || !query.Migrator().HasTable(value) {
				return nil
			}
			var changes []func() error
			missing := func(key schema.IndexOption) bool { return !query.Migrator().HasColumn(value, key.DBName) }
			for _, index := range stmt.Schema.ParseIndexes() {
				if !slices.ContainsFunc(index.Fields, missing) {
					changes = append(changes, func() error { return m.migrateIndex(stmt, index) })
				}
			}
			for _, name := range stmt.Schema.DBNames {
				field := stmt.Schema.FieldsByDBName[name]
				if !field.IgnoreMigration && collationOf(field) != "" && query.Migrator().HasColumn(value, name) {
					changes = append(changes, func() error { return m.setCollation(stmt.Table, name, collationOf(field)) })
				}
			}
			for _, change := range changes {
				if err := change(); err != nil && !canWait(err) {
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

// CreateTable says which column has a collation that does not exist.
func (m migrator) CreateTable(values ...any) error {
	for _, value := range values {
		err := m.RunWithValue(value, func(stmt *gorm.Statement) (err error) {
			for i := 0; stmt.Schema != nil && i < len(stmt.Schema.DBNames) && err == nil; i++ {
				if field := stmt.Schema.FieldsByDBName[stmt.Schema.DBNames[i]]; !field.IgnoreMigration {
					err = m.checkName(stmt.Table, field.DBName, collationOf(field))
				}
			}
			return err
		})
		if err != nil {
			return err
		}
	}
	return m.atomically(func(m migrator) error { return m.Migrator.CreateTable(values...) })
}

// AddColumn says which column has a collation that does not exist.
func (m migrator) AddColumn(value any, name string) error {
	return m.RunWithValue(value, func(stmt *gorm.Statement) error {
		if field := lookUp(stmt, name); field != nil && !field.IgnoreMigration {
			if err := m.checkName(stmt.Table, field.DBName, collationOf(field)); err != nil {
				return err
			}
		}
		return m.Migrator.AddColumn(value, name)
	})
}

func lookUp(stmt *gorm.Statement, name string) *schema.Field {
	if stmt.Schema == nil {
		return nil
	}
	return stmt.Schema.LookUpField(name)
}

// MigrateColumn changes the collation after a unique constraint has gone, and before one comes.
func (m migrator) MigrateColumn(value any, field *schema.Field, columnType gorm.ColumnType) error {
	if field.IgnoreMigration {
		return nil
	}
	// GORM's comparison of types would take a collation's digits for a size.
	plain := *field
	plain.TagSettings = maps.Clone(field.TagSettings)
	delete(plain.TagSettings, "COLLATE")
	if tag, ok := plain.TagSettings["TYPE"]; ok {
		plain.TagSettings["TYPE"], _ = orm.CutCollate(tag)
	}
	plain.Unique, _ = columnType.Unique()

	return m.atomically(func(m migrator) error {
		return m.RunWithValue(value, func(stmt *gorm.Statement) (err error) {
			columnType, err = m.respellDefault(stmt.Table, field, columnType)
			if err == nil && !field.Unique {
				err = m.MigrateColumnUnique(value, field, columnType)
			}
			if err == nil {
				err = m.Migrator.MigrateColumn(value, &plain, columnType)
			}
			if err == nil && !m.DB.DryRun { // AutoMigrate prints it last
				err = m.setCollation(stmt.Table, field.DBName, collationOf(field))
			}
			if err == nil && field.Unique {
				err = m.MigrateColumnUnique(value, field, columnType)
			}
			return err
		})
	})
}

// AlterColumn copies the table in the column's present collation, so that no rows
// collide, and then changes that in place, which checks them and names a conflict.
// A collation that the tags do not name is kept for as long as the column holds text.
func (m migrator) AlterColumn(value any, name string) error {
	return m.atomically(func(m migrator) error {
		return m.RunWithValue(value, func(stmt *gorm.Statement) error {
			field := lookUp(stmt, name)
			if field == nil {
				return m.Migrator.AlterColumn(value, name) // for its error
			}
			createTable, err := m.createStatement(stmt.Table)
			if err != nil {
				return err
			}
			wanted, copier := collationOf(field), m.dialector
			kept := orm.KeptClause(createTable, field.DBName, m.DataTypeOf(field))
			if kept != "" {
				wanted = cmp.Or(wanted, orm.ColumnCollation(createTable, field.DBName))
			} else if wanted != "" {
				kept = " COLLATE BINARY" // and not the DSN's default
			}
			copier.copying = &kept
			if err := copier.Migrator(m.DB).(migrator).Migrator.AlterColumn(value, name); err != nil {
				return err
			}
			// This also serves a type with its own GormDBDataType, which has not asked the dialector.
			return m.setCollation(stmt.Table, field.DBName, wanted)
		})
	})
}

// CreateConstraint names the rows that keep a column from being unique.
func (m migrator) CreateConstraint(value any, name string) error {
	return m.atomically(func(m migrator) error {
		return m.RunWithValue(value, func(stmt *gorm.Statement) error {
			err := m.Migrator.CreateConstraint(value, name)
			constraint, table := m.GuessConstraintInterfaceAndTable(stmt, name)
			if unique, ok := constraint.(*schema.UniqueConstraint); ok && m.isDuplicate(err) {
				key := orm.Key{Column: stmt.Quote(unique.Field.DBName)}
				return orm.Unique{Table: table, Name: "constraint " + unique.Name, Keys: []orm.Key{key}}.Explain(m.text, err)
			}
			return err
		})
	})
}

func (m migrator) isDuplicate(err error) bool {
	return errors.Is(m.dialector.Translate(err), gorm.ErrDuplicatedKey)
}
