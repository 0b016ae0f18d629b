// Package rewrite turns SQL with collation names, modifiers and functions that
// only the driver knows into SQL that SQLite runs. It knows no database: a
// [Resolver] says what each name means.
//
// It parses each statement once, changes as few tokens as it can, and passes on
// what it does not understand, for SQLite to report.
// Rewriting its output changes nothing more.
package rewrite

import (
	"errors"
	"strings"

	"github.com/collsqlite/collsqlite/internal/decision"
	"github.com/collsqlite/collsqlite/internal/sqltext"
)

var (
	// ErrNotText is returned for a locale collation on a column of INTEGER or REAL affinity.
	ErrNotText = errors.New("the column does not hold text")
	// ErrTooComplex is returned when a statement is nested more deeply than SQLite
	// allows, or when keeping the names of nested result columns would make it many times longer.
	ErrTooComplex = errors.New(
		"the statement is nested too deeply; simplify it, or give its result columns names with AS",
	)
)

// A Ref is a collation as a statement names it. Its fields are:
//
//	Name          without quotes
//	Modifiers     the words after it
//	Note          the comment before it: see [Collation]
//	Schema, Table what the statement creates or alters, as far as it says
type Ref = sqltext.Ref

// The bits of a [Ref]'s Modifiers.
const (
	NoCase   = sqltext.NoCase
	NoAccent = sqltext.NoAccent
	Numeric  = sqltext.Numeric
	RTrim    = sqltext.RTrim
)

// A Function is what to call in place of another.
type Function struct {
	Name string // "" leaves only the parentheses
	Rest string // if set, replaces any arguments after the first, and the closing parenthesis
}

// A Collation is what a [Ref] means.
type Collation struct {
	// Stored is the bare name to write, or "" to leave the name as it is.
	Stored string
	// Note is kept in a comment before Stored when the statement goes into the schema.
	// It must not hold "*/".
	Note string
	// Modifiable says that the name was a locale's, and has taken the modifiers.
	Modifiable bool
	// TextOnly refuses the collation on a column of INTEGER or REAL affinity.
	TextOnly bool
}

// A Resolver says what names mean.
type Resolver interface {
	Collation(Ref) (Collation, error)
	// Function reports whether to replace a function, and by what. It is asked about
	// the driver's text functions, such as lower and sort_key, about names that start
	// with unicode_, and about ilike for the operator, all in lower case. Where it
	// keeps the name sort_key, a string that is the second argument is rewritten as a
	// collation. With args 0, it is asked about the tokenizer of an FTS5 table, whose
	// name then follows "tokenize=".
	Function(name string, args int) (Function, bool)
	// IsObject reports whether a table or an index has the name.
	IsObject(name string) (bool, error)
}

// A Rewriter rewrites statements. Only its Resolver is required.
type Rewriter struct {
	Resolver Resolver
	// Default is the collation of new TEXT columns that name none.
	Default Ref
	// UnicodeLike says that LIKE in a query is not SQLite's. In a table or an index
	// it still is, and gets a comment that says so. A pattern that is a column
	// becomes an expression, so that the text's collation wins over the pattern's.
	UnicodeLike bool
	// HideLike makes every pattern an expression, so that SQLite does not answer
	// a query's LIKE from an index that its own LIKE has built.
	HideLike bool
	// KeepConflictTargets leaves the columns after ON CONFLICT as they are written.
	KeepConflictTargets bool
}

// Rewrite rewrites every statement of a script. SQL with nothing to rewrite is
// returned as it is, and costs no allocation.
func (r *Rewriter) Rewrite(script string) (string, error) {
	var out strings.Builder
	for rest := script; rest != ""; {
		done := len(script) - len(rest)
		var statement *sqltext.Statement
		statement, rest = sqltext.Parse(rest)
		sql := statement.SQL
		edits, err := r.editStandalone(statement)
		statement.Release()
		if err != nil {
			return "", err
		}
		if len(edits) > 0 && out.Len() == 0 {
			out.WriteString(script[:done])
		}
		if len(edits) > 0 || out.Len() > 0 {
			edits.Apply(&out, sql)
		}
	}
	if out.Len() == 0 {
		return script, nil
	}
	return out.String(), nil
}

// editStandalone leaves a statement that does not close what it opens as it is, since
// nothing says where its tokens were meant to end.
func (r *Rewriter) editStandalone(statement *sqltext.Statement) (sqltext.Edits, error) {
	edits, err := r.Edit(statement, statement.Root, nil)
	if err != nil || len(edits) > 0 && !statement.WellFormed() {
		return nil, err
	}
	return edits, nil
}

// Edit is the driver's way in, for a part of a statement that it has parsed, with what it has
// decided. Without decisions the Rewriter's own fields decide. Other programs call [Rewriter.Rewrite].
func (r *Rewriter) Edit(
	statement *sqltext.Statement,
	part *sqltext.Node,
	decisions decision.Set,
) (sqltext.Edits, error) {
	e := editor{Rewriter: *r, Statement: statement, decisions: decisions, marksAliases: decisions != nil}
	if decisions == nil {
		s := standalone{Rewriter: *r, Statement: statement}
		s.visit(part)
		e.decisions = s.decisions
	}
	e.visit(part)
	if statement.TooDeep && statement.Sensitive && e.wellFormed() {
		e.fail(ErrTooComplex)
	}
	return e.edits, e.err
}
