package collgorm

import (
	"database/sql"
	"fmt"
	"strings"

	"gorm.io/gorm"
	"gorm.io/gorm/schema"

	"github.com/collsqlite/collsqlite/internal/orm"
)

type columnType = gorm.ColumnType // so that an embedded one does not hide its method ColumnType

// A respelled column has its default in the words of its tag.
type respelled struct {
	columnType
	defaultValue string
}

func (c respelled) DefaultValue() (string, bool) { return c.defaultValue, true }

// respellDefault keeps GORM from copying a table for a default that is an expression and has not changed.
func (m migrator) respellDefault(table string, field *schema.Field, column gorm.ColumnType) (gorm.ColumnType, error) {
	if field.DefaultValueInterface != nil || !strings.HasPrefix(field.DefaultValue, "(") || field.DefaultValue == "(-)" {
		return column, nil
	}
	var current sql.NullString
	err := m.scan(&current, "SELECT (SELECT dflt_value FROM pragma_table_xinfo(?) WHERE name = ?)", table, column.Name())
	if err != nil || !current.Valid {
		return column, err
	}

	ctx, trial := m.DB.Statement.Context, orm.Trial{Table: table, Columns: "unused"}
	switch pool := m.DB.Statement.ConnPool.(type) {
	case *transaction:
		trial.Conn = pool.ConnPool // past the transaction, which would take the write lock
	case *sql.DB: // in a dry run
		conn, err := pool.Conn(ctx)
		if err != nil {
			return nil, err
		}
		defer conn.Close() //nolint:errcheck // it only goes back to the pool
		trial.Conn = conn
	default:
		return column, nil // a pool of the program's own type has no connection to hold
	}
	same, err := trial.Same(ctx, orm.InDefault, current.String, field.DefaultValue)
	if err != nil {
		return nil, fmt.Errorf("collgorm: column %s.%s: try its default on a temporary table: %w", table, field.DBName, err)
	}
	if !same {
		return column, nil
	}
	return respelled{column, field.DefaultValue}, nil
}
