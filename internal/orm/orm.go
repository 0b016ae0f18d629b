// Package orm holds what the GORM and ent adapters share. They are modules of
// their own, and an old one may meet a new driver: only add to this package.
package orm

import (
	"context"
	"database/sql"
	"strings"

	"github.com/collsqlite/collsqlite/internal/sqltext"
)

// A Querier is a pool, a connection or a transaction of the driver.
type Querier interface {
	QueryRowContext(ctx context.Context, query string, args ...any) *sql.Row
}

// Spell returns the SQL for a collation from a tag or an annotation, such as `de-DE NOCASE`.
func Spell(collation string) string {
	ref := sqltext.ParseRef(collation)
	return sqltext.Quote(ref.Name) + ref.Modifiers.String()
}

// Quote returns name as a quoted identifier.
func Quote(name string) string { return sqltext.Quote(name) }

// CutCollate takes the COLLATE clause out of a column's type, and returns its collation in SQL.
func CutCollate(columnType string) (rest, collation string) {
	s := sqltext.Scanner{SQL: columnType}
	for t := s.Next(); t.Kind != sqltext.End; t = s.Next() {
		if t.Is("(") {
			s.SkipGroup()
		} else if t.Is("collate") {
			_, start, _, _ := s.Ref()
			return strings.TrimSpace(columnType[:t.Start]) + columnType[s.Pos:], columnType[max(start, t.End):s.Pos]
		}
	}
	return columnType, ""
}

// ColumnCollation returns the collation that a CREATE TABLE statement gives a column, in SQL, or "".
func ColumnCollation(createTable, column string) string {
	ref, ok := sqltext.ColumnCollations(createTable)[sqltext.Fold(column)]
	if !ok {
		return ""
	}
	return sqltext.Spelled(ref.Note, sqltext.Quote(ref.Name))
}

// Same reports whether the collation that a schema has, or "", is the wanted one. Both are in SQL.
// SQLite's own NOCASE counts as NOCASE in any mode: only Upgrade moves a file away from it.
func Same(ctx context.Context, q Querier, current, wanted string) (bool, error) {
	have, want := sqltext.ParseRef(current), sqltext.ParseRef(wanted)
	if current == "" {
		have.Name = "BINARY"
	}
	if want.Modifiers == 0 && strings.EqualFold(have.Name, want.Name) && (strings.EqualFold(have.Name, "NOCASE") || strings.EqualFold(have.Name, "RTRIM")) {
		return true, nil
	}
	var stored string
	err := q.QueryRowContext(ctx, "SELECT collation_name(?)", wanted).Scan(&stored)
	return strings.EqualFold(stored, have.Name), err
}
