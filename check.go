package collsqlite

import (
	"context"
	"database/sql"
	"fmt"
	"slices"
	"strings"

	"github.com/collsqlite/collsqlite/internal/sqltext"
	"github.com/collsqlite/collsqlite/rewrite"
)

// A ProblemKind says what [Check] has found.
type ProblemKind string

// The kinds of problem.
const (
	// Damaged is an index that is out of order, or anything else that integrity_check reports.
	Damaged ProblemKind = "damaged"
	// Collision is rows that are equal in a unique index, so that it cannot be built again.
	Collision ProblemKind = "collision"
	// WouldCollide is rows that an [Upgrade], with Unicode set, would make equal in a unique index.
	WouldCollide ProblemKind = "would collide"
	// Unchecked is a table that has a stale or unknown collation.
	Unchecked ProblemKind = "unchecked"
)

// A Problem is a finding of [Check].
type Problem struct {
	Kind         ProblemKind
	Table, Index string // as far as they are known
	Detail       string
}

func (p Problem) String() string {
	s := string(p.Kind)
	if p.Table != "" {
		s += ": table " + p.Table
	}
	if p.Index != "" {
		s += ", index " + p.Index
	}
	return s + ": " + p.Detail
}

// Check reads all of the main database, and returns the indexes that are out of
// order and the values that collide or would. It writes nothing.
func Check(ctx context.Context, db *sql.DB) (problems []Problem, err error) {
	err = withConn(ctx, db, func(c *conn) (err error) {
		problems, err = c.check(ctx)
		return c.explain(ctx, err)
	})
	return problems, failed("check", err)
}

func (c *conn) check(ctx context.Context) ([]Problem, error) {
	defer c.suspendLike()()
	c.missing = ""
	tables, err := c.tables(ctx, "main", everyTable)
	if err != nil {
		return nil, err
	}
	upgrade, err := c.upgradeMapper(UpgradeOptions{Unicode: true})
	if err != nil {
		return nil, err
	}
	var problems []Problem
	var checkable []string
	for _, t := range tables {
		if reason := c.whyUnchecked(t); reason != "" {
			problems = append(problems, Problem{Kind: Unchecked, Table: t.name, Detail: reason})
		} else {
			checkable = append(checkable, "("+sqltext.Quote(t.name)+")")
		}
	}
	if len(problems) == 0 {
		checkable = []string{""} // the whole file, free pages included
	}
	for _, argument := range checkable {
		rows, err := c.query(ctx, "PRAGMA main.integrity_check"+argument)
		if err != nil {
			return nil, err
		}
		problems = appendDamage(problems, rows, tables)
	}
	for _, t := range tables {
		for _, ix := range t.indexes {
			if problems, err = c.appendCollisions(ctx, problems, t, ix, upgrade); err != nil {
				return nil, err
			}
		}
	}
	return problems, nil
}

func (c *conn) whyUnchecked(t *table) string {
	sql := []string{t.sql}
	for _, ix := range t.indexes {
		sql = append(sql, ix.sql)
	}
	for _, sql := range sql {
		u := usesOf(object{sql: sql})
		for _, ref := range u.collations {
			if state := c.describe(ref).State; state != Current {
				return fmt.Sprintf("the collation %s is %s", ref.Name, state)
			}
		}
		for _, f := range u.functions {
			if f.version != functionVersion {
				return fmt.Sprintf("the function %s is of another version", f.stored())
			}
		}
	}
	return ""
}

// appendDamage adds what integrity_check has said, once for each index.
func appendDamage(problems []Problem, rows []row, tables []*table) []Problem {
	for _, r := range rows {
		p := Problem{Kind: Damaged, Detail: r.text(0)}
		for _, t := range tables {
			for _, ix := range t.indexes {
				if strings.HasSuffix(p.Detail, " index "+ix.name) || ix.primary && strings.HasSuffix(p.Detail, "PRIMARY KEY order for "+t.name) {
					p.Table, p.Index = t.name, ix.name
					p.Detail = "out of order, which REINDEX mends (" + p.Detail + ")"
				}
			}
		}
		repeated := p.Index != "" && slices.ContainsFunc(problems, func(q Problem) bool { return q.Index == p.Index })
		if p.Detail != "ok" && !repeated {
			problems = append(problems, p)
		}
	}
	return problems
}

// appendCollisions adds the rows that are equal in a unique index now, or else after an upgrade.
func (c *conn) appendCollisions(ctx context.Context, problems []Problem, t *table, ix index, upgrade mapper) ([]Problem, error) {
	if !ix.unique || t.withoutRowid && !c.canUse(t.indexes[0]) {
		return problems, nil
	}
	upgraded, err := upgradedIndex(t, ix, upgrade)
	if err != nil {
		return nil, err
	}
	kind := Collision
	if upgraded.where != ix.where || !slices.Equal(upgraded.keys, ix.keys) {
		kind = WouldCollide
	} else if !slices.ContainsFunc(problems, func(p Problem) bool { return p.Index == ix.name }) {
		return problems, nil // a sound index has no equal rows
	}
	if upgraded.suffix = nil; !c.canUse(upgraded) || ix.computed && c.whyUnchecked(t) != "" {
		return problems, nil
	}
	groups, err := c.collisions(ctx, t, upgraded)
	for _, group := range groups {
		problems = append(problems, Problem{kind, t.name, ix.name, group})
	}
	return problems, err
}

// upgradedIndex returns ix with the names that an upgrade would give it.
func upgradedIndex(t *table, ix index, upgrade mapper) (_ index, err error) {
	r := rewrite.Rewriter{Resolver: upgrade}
	if ix.where, err = r.Rewrite(ix.where); err != nil {
		return ix, err
	}
	ix.keys = slices.Clone(ix.keys)
	for i, k := range ix.keys {
		to, err := upgrade.collation(t.refOf(ix, k))
		if err != nil {
			return ix, err
		}
		if to.Stored != "" {
			k.collation = to.Stored
		}
		if k.expression, err = r.Rewrite(k.expression); err != nil {
			return ix, err
		}
		ix.keys[i] = k
	}
	return ix, nil
}
