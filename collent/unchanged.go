package collent

import (
	"context"
	"database/sql"
	"fmt"
	"slices"
	"strings"

	atlas "ariga.io/atlas/sql/schema"
	"ariga.io/atlas/sql/sqlite"

	"github.com/collsqlite/collsqlite/internal/orm"
)

// A comparison is of an expression that a table has with one that it should have.
type comparison struct {
	place   orm.Place
	current *string
	wanted  string
}

// respell gives each expression of the existing table the wanted one's text, if the two are stored alike.
// Atlas compares only their texts, and would copy the table.
func respell(ctx context.Context, db *sql.DB, existing, wanted *atlas.Table) error {
	comparisons := slices.Concat(
		compareChecks(existing, wanted), compareColumns(existing, wanted), compareIndexes(existing, wanted))
	conn, err := db.Conn(ctx)
	if err != nil {
		return err
	}
	defer conn.Close() //nolint:errcheck // it only goes back to the pool
	trial := orm.Trial{Conn: conn, Table: existing.Name, Columns: trialColumns(existing, wanted)}
	for _, c := range comparisons {
		same, err := trial.Same(ctx, c.place, *c.current, c.wanted)
		if err != nil {
			return fmt.Errorf("collent: table %s: try %s on a temporary table: %w", existing.Name, c.wanted, err)
		}
		if same {
			*c.current = c.wanted
		}
	}
	return nil
}

func compareChecks(existing, wanted *atlas.Table) (list []comparison) {
	// Atlas also finds checks inside strings, such as a default of 'check (twice)'.
	createTable := createStatement(existing)
	existing.Attrs = slices.DeleteFunc(existing.Attrs, func(a atlas.Attr) bool {
		check, ok := a.(*atlas.Check)
		return ok && !orm.HasCheck(createTable, check.Expr)
	})
	for _, old := range existing.Checks() {
		for _, check := range wanted.Checks() {
			if old.Name == check.Name || old.Name == "" || check.Name == "" {
				list = append(list, comparison{orm.InCheck, &old.Expr, check.Expr})
			}
		}
	}
	return list
}

func compareColumns(existing, wanted *atlas.Table) (list []comparison) {
	for _, c := range wanted.Columns {
		old, ok := existing.Column(c.Name)
		if !ok {
			continue
		}
		if expression, ok := c.Default.(*atlas.RawExpr); ok {
			switch current := old.Default.(type) {
			case *atlas.RawExpr:
				list = append(list, comparison{orm.InDefault, &current.X, expression.X})
			case *atlas.Literal:
				list = append(list, comparison{orm.InDefault, &current.V, expression.X})
			}
		}
		current, was := attribute[*atlas.GeneratedExpr](old.Attrs)
		generated, is := attribute[*atlas.GeneratedExpr](c.Attrs)
		if was && is {
			list = append(list, comparison{orm.InGenerated, &current.Expr, generated.Expr})
		}
	}
	return list
}

func compareIndexes(existing, wanted *atlas.Table) (list []comparison) {
	for _, index := range wanted.Indexes {
		old, ok := existing.Index(index.Name)
		if !ok || len(old.Parts) != len(index.Parts) {
			continue
		}
		current, was := attribute[*sqlite.IndexPredicate](old.Attrs)
		predicate, is := attribute[*sqlite.IndexPredicate](index.Attrs)
		if was && is {
			list = append(list, comparison{orm.InPredicate, &current.P, predicate.P})
		}
		for i, part := range index.Parts {
			current, was := old.Parts[i].X.(*atlas.RawExpr)
			key, is := part.X.(*atlas.RawExpr)
			if was && is {
				list = append(list, comparison{orm.InKey, &current.X, key.X})
			}
		}
	}
	return list
}

// trialColumns declares the columns that the table has, and those that it is to gain.
func trialColumns(existing, wanted *atlas.Table) string {
	var columns []string
	for _, c := range existing.Columns {
		clause := orm.KeptClause(createStatement(existing), c.Name, c.Type.Raw)
		if clause == "" {
			clause = " COLLATE BINARY" // and not the DSN's default
		}
		columns = append(columns, orm.Quote(c.Name)+" "+c.Type.Raw+clause)
	}
	for _, c := range wanted.Columns {
		if _, ok := existing.Column(c.Name); !ok {
			columns = append(columns, orm.Quote(c.Name))
		}
	}
	return strings.Join(columns, ", ")
}
