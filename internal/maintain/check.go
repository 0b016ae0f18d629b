package maintain

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/collsqlite/collsqlite/internal/engine"
	"github.com/collsqlite/collsqlite/internal/provider"
	"github.com/collsqlite/collsqlite/internal/schema"
	"github.com/collsqlite/collsqlite/internal/sqltext"
	"github.com/collsqlite/collsqlite/rewrite"
)

// The kinds of problem, as the driver documents them.
const (
	damaged      = "damaged"
	collision    = "collision"
	wouldCollide = "would collide"
	unchecked    = "unchecked"
)

// A Problem is a finding of Check.
type Problem struct{ Kind, Table, Index, Detail string }

// Check reads all of the main database.
func (db *DB) Check(ctx context.Context) (_ []Problem, err error) {
	defer func() { err = db.host.WithCause(err) }()
	defer db.SuspendLike()()
	tables, err := db.tables(ctx, "main", everyTable)
	if err != nil {
		return nil, err
	}
	upgrade, err := db.upgradeMapper(UpgradeOptions{Unicode: true})
	if err != nil {
		return nil, err
	}
	var problems []Problem
	var checkable []string
	for _, t := range tables {
		if reason := db.whyUnchecked(t); reason != "" {
			problems = append(problems, Problem{Kind: unchecked, Table: t.Name, Detail: reason})
		} else {
			checkable = append(checkable, "("+sqltext.Quote(t.Name)+")")
		}
	}
	for _, o := range db.objects("main") {
		if o.Kind != "table" || sqltext.HeaderOf(o.SQL).Object != "virtual" {
			continue
		} else if reason := db.whyUnchecked(&table{Object: o}); reason != "" {
			problems = append(problems, Problem{Kind: unchecked, Table: o.Name, Detail: reason})
		}
	}
	if len(problems) == 0 {
		checkable = []string{""} // the whole file, free pages included
	}
	for _, argument := range checkable {
		rows, err := db.Query(ctx, "PRAGMA main.integrity_check"+argument)
		if err != nil {
			return nil, err
		}
		problems = appendDamage(problems, rows, tables)
	}
	for _, t := range tables {
		for _, ix := range t.indexes {
			if problems, err = db.appendCollisions(ctx, problems, t, ix, upgrade); err != nil {
				return nil, err
			}
		}
	}
	return problems, nil
}

func (db *DB) whyUnchecked(t *table) string {
	sql := []string{t.SQL}
	for _, ix := range t.indexes {
		sql = append(sql, ix.sql)
	}
	for _, sql := range sql {
		u := schema.UsesOf(sql)
		for _, ref := range u.Collations {
			if state := db.Describe(ref).State; state != current {
				return fmt.Sprintf("the collation %s is %s", ref.Name, state)
			}
		}
		for _, f := range u.Functions {
			if f.Version != provider.FunctionVersion {
				return fmt.Sprintf("the function %s is of another version", f.Stored())
			}
		}
	}
	return ""
}

// appendDamage adds what integrity_check has said, once for each index.
func appendDamage(problems []Problem, rows []engine.Row, tables []*table) []Problem {
	for _, r := range rows {
		p := Problem{Kind: damaged, Detail: r.Text(0)}
		for _, t := range tables {
			for _, ix := range t.indexes {
				if strings.HasSuffix(p.Detail, " index "+ix.name) || ix.primary && strings.HasSuffix(p.Detail, "PRIMARY KEY order for "+t.Name) {
					p.Table, p.Index = t.Name, ix.name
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
func (db *DB) appendCollisions(ctx context.Context, problems []Problem, t *table, ix index, upgrade mapper) ([]Problem, error) {
	if !ix.unique || t.withoutRowid && !db.canUse(t.indexes[0]) {
		return problems, nil
	}
	upgraded, err := upgradedIndex(t, ix, upgrade)
	if err != nil {
		return nil, err
	}
	kind := collision
	if upgraded.where != ix.where || !slices.Equal(upgraded.keys, ix.keys) {
		kind = wouldCollide
	} else if !slices.ContainsFunc(problems, func(p Problem) bool { return p.Index == ix.name }) {
		return problems, nil // a sound index has no equal rows
	}
	if upgraded.suffix = nil; !db.canUse(upgraded) || ix.computed && db.whyUnchecked(t) != "" {
		return problems, nil
	}
	groups, err := db.collisions(ctx, t, upgraded)
	for _, group := range groups {
		problems = append(problems, Problem{kind, t.Name, ix.name, group})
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
