package collsqlite

import (
	"context"
	"database/sql"
	"errors"
	"maps"

	"github.com/collsqlite/collsqlite/internal/maintain"
	"github.com/collsqlite/collsqlite/internal/sqltext"
)

// A Report describes the collations of a database.
type Report struct {
	Unicode bool // the mode: see [UnicodeMode]
	Tables  []Table
	// Unused lists the indexes that the mode or the rules keep queries from using.
	Unused []UnusedIndex
	// Settings holds, by name, what ALTER DATABASE has set in the file. A DSN parameter wins over it.
	Settings map[string]string
}

// An UnusedIndex was built by SQLite's own NOCASE, RTRIM, lower, upper or LIKE,
// where a query in Unicode mode means the driver's. Or it has an expression that was
// indexed under SQLite's rules, and has another collation under the standard ones.
type UnusedIndex struct {
	Table, Index string
	Advice       string // the cause, and what to run
}

// A Table is an ordinary table in a [Report].
type Table struct {
	Name    string
	Columns []Column
	Indexes []Index
}

// A Column is a column of a [Table].
type Column struct {
	Name, Type string
	Collation  Collation
	// Min and Max are its lowest and highest value under Collation. They are nil
	// if that is BINARY or not current, or if the column has no values.
	Min, Max any
}

// An Index is an index of a [Table], or the one behind a constraint.
type Index struct {
	Name   string
	Unique bool
	Keys   []Key
}

// A Key is a column or an expression in an [Index].
type Key struct {
	Expression string // the column's name, or the expression as the schema has it
	Collation  Collation
}

// Inspect describes the main database. It writes nothing, and reads each
// collated column that no index serves. To see a file that would be upgraded
// on opening as it is, open it with _upgrade=never.
func Inspect(ctx context.Context, db *sql.DB) (report Report, err error) {
	err = withDB(ctx, db, func(m *maintain.DB) error {
		tables, err := m.Inspect(ctx)
		report = Report{Unicode: m.Snapshot().Unicode(), Tables: convert(tables, tableOf)}
		if err != nil {
			return err
		}
		report.Settings = maps.Clone(m.Snapshot().Databases[0].Settings)
		for _, t := range tables {
			for _, ix := range t.Indexes {
				if ix.Unused != "" {
					report.Unused = append(report.Unused, UnusedIndex{t.Name, ix.Name, ix.Unused})
				}
			}
		}
		return nil
	})
	return report, failed("inspect", err)
}

func tableOf(t maintain.Table) Table {
	return Table{t.Name, convert(t.Columns, func(c maintain.Column) Column {
		return Column{c.Name, c.Type, collationOf(c.Collation), c.Min, c.Max}
	}), convert(t.Indexes, func(ix maintain.Index) Index {
		return Index{
			ix.Name,
			ix.Unique,
			convert(ix.Keys, func(k maintain.Key) Key { return Key{k.Expression, collationOf(k.Collation)} }),
		}
	})}
}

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
	err = withDB(ctx, db, func(m *maintain.DB) error {
		found, err := m.Check(ctx)
		problems = convert(
			found,
			func(p maintain.Problem) Problem { return Problem{ProblemKind(p.Kind), p.Table, p.Index, p.Detail} },
		)
		return err
	})
	return problems, failed("check", err)
}

// UpgradeOptions says what [Upgrade] does beyond rebuilding older versions.
type UpgradeOptions struct {
	// Unicode moves the schema from SQLite's NOCASE, RTRIM, lower and upper to ours.
	// Tools without this driver can then no longer write to those tables.
	Unicode bool
	// AdoptLocales takes over names that other programs left and that spell one
	// of ours, such as de_DE from SQLite's ICU extension.
	AdoptLocales bool
	// Adopt takes over other names: {"LOCALIZED": "de_DE NOCASE"}.
	Adopt map[string]string
	// DryRun does all the work, so that it meets every conflict, and then undoes it.
	DryRun bool
	// Progress, if set, is called before each index is built, and once at the end.
	// It must not use the database.
	Progress func(Progress)
}

// Progress says how far a rebuild is.
type Progress struct {
	Table, Index string // about to be built; empty at the end
	Done, Total  int    // indexes
}

// A Change is one name replaced by another in one object of the schema.
type Change struct {
	Object   string // such as "table users"
	From, To string
}

func (c Change) String() string { return c.Object + ": " + c.From + " → " + c.To }

// Upgrade rebuilds what the main database has in older versions of collations
// and functions, and does what opts asks for. It changes all or nothing: see
// [ErrConflict]. To run it on a file that would be upgraded on opening, open
// that with _upgrade=never.
func Upgrade(ctx context.Context, db *sql.DB, opts UpgradeOptions) (changes []Change, err error) {
	err = withDB(ctx, db, func(m *maintain.DB) error {
		made, err := m.Upgrade(ctx, maintain.UpgradeOptions{
			Unicode:      opts.Unicode,
			AdoptLocales: opts.AdoptLocales,
			Adopt:        opts.Adopt,
			DryRun:       opts.DryRun,
			Progress:     reporter(opts.Progress),
		})
		changes = changesOf(made)
		return err
	})
	return changes, failed("upgrade", err)
}

// Export writes a copy of the main database that stock SQLite can fully use, and
// returns what it changed. It never overwrites a file, and leaves none if it fails.
// Progress, which may be nil, is called as for [Upgrade].
//
// A collation that ignores case becomes NOCASE, unless a unique index would then
// have equal rows. One that only ignores trailing space becomes RTRIM, and any
// other BINARY. Our functions become lower or upper, or are left out. If any other
// constraint held only under our collations or functions, the error is [ErrConflict].
func Export(ctx context.Context, db *sql.DB, path string, progress func(Progress)) ([]Change, error) {
	changes, err := maintain.Export(
		ctx,
		path,
		reporter(progress),
		func(file string, f func(*maintain.DB) error) (err error) {
			opened := db
			if file != "" {
				if opened, err = sql.Open(DriverName, sqltext.FileURI(file)+"?_upgrade=never"); err != nil {
					return err
				}
				defer func() { err = errors.Join(err, opened.Close()) }()
			}
			return withDB(ctx, opened, f)
		},
	)
	return changesOf(changes), failed("export", err)
}

func reporter(progress func(Progress)) func(maintain.Progress) {
	if progress == nil {
		return nil
	}
	return func(p maintain.Progress) { progress(Progress(p)) }
}

func changesOf(changes []maintain.Change) []Change {
	return convert(changes, func(c maintain.Change) Change { return Change(c) })
}

// convert gives what package maintain returns the types that are documented here.
func convert[From, To any](list []From, f func(From) To) (converted []To) {
	for _, item := range list {
		converted = append(converted, f(item))
	}
	return converted
}
