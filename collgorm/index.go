package collgorm

import (
	"cmp"
	"database/sql"
	"errors"
	"strings"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"
	"gorm.io/gorm/schema"

	"github.com/collsqlite/collsqlite/internal/orm"
)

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
			if err := m.checkName(stmt.Table, key.DBName, index.Fields[i].Collate); err != nil {
				return err
			}
		}
		return m.createIndex(m.DB, stmt, index)
	})
}

func (m migrator) createIndex(db *gorm.DB, stmt *gorm.Statement, index *schema.Index) error {
	create := strings.TrimSpace("CREATE "+index.Class) + " INDEX ? ON ??"
	if index.Where != "" {
		create += " WHERE " + index.Where
	}
	err := db.Exec(create, clause.Column{Name: index.Name}, clause.Table{Name: stmt.Table}, m.BuildIndexOptions(index.Fields, stmt)).Error
	if !m.isDuplicate(err) {
		return err
	}
	unique := orm.Unique{Table: stmt.Table, Name: "index " + index.Name, Where: index.Where}
	for _, key := range index.Fields {
		unique.Keys = append(unique.Keys, orm.Key{Column: stmt.Quote(key.DBName), Expression: key.Expression, Collation: key.Collate})
	}
	return unique.Explain(m.text, err)
}

// migrateIndex builds an index again if its tags name another collation than it has, or differ on whether it is unique.
func (m migrator) migrateIndex(stmt *gorm.Statement, index *schema.Index) error {
	var unique bool
	err := m.scan(&unique, `SELECT "unique" FROM pragma_index_list(?) WHERE name = ?`, stmt.Table, index.Name)
	if errors.Is(err, sql.ErrNoRows) {
		return nil // GORM creates it
	}
	if err != nil {
		return err
	}
	changed := unique != strings.EqualFold(index.Class, "UNIQUE")
	for i := range index.Fields {
		differs, err := m.collateKey(stmt.Table, index, i)
		if err != nil {
			return err
		}
		changed = changed || differs
	}
	if !changed {
		return nil
	}
	_, exec := m.GetQueryAndExecTx()
	exec.DisableNestedTransaction = false // the migration may go on after a conflict, and must still have the index
	return exec.Transaction(func(tx *gorm.DB) error {
		if err := tx.Exec("DROP INDEX ?", clause.Column{Name: index.Name}).Error; err != nil {
			return err
		}
		return m.createIndex(tx, stmt, index)
	})
}

// collateKey gives a key the collation to be built in, and reports whether the index has another now.
func (m migrator) collateKey(table string, index *schema.Index, position int) (differs bool, err error) {
	key := &index.Fields[position]
	if key.Collate != "" {
		key.Collate = orm.Spell(key.Collate)
	}
	var name string
	err = m.scan(&name, "SELECT coll FROM pragma_index_xinfo(?) WHERE seqno = ? AND key", index.Name, position)
	if errors.Is(err, sql.ErrNoRows) {
		return false, nil // the index has fewer keys than the tags say, which GORM does not migrate
	}
	if err != nil {
		return false, err
	}
	current := orm.Quote(name)
	if key.Collate != "" {
		same, err := m.same(table, key.DBName, current, key.Collate)
		return !same, err
	}
	// Keep a collation that the index has and its column does not.
	inherited, err := m.columnCollation(table, key.DBName)
	if !strings.HasSuffix(cmp.Or(inherited, `"BINARY"`), current) {
		key.Collate = current
	}
	return false, err
}
