package orm

import (
	"context"
	"database/sql"
	"errors"
	"strings"
)

// A Conn is one connection of the driver, or a transaction on it.
type Conn interface {
	Querier
	ExecContext(ctx context.Context, query string, args ...any) (sql.Result, error)
}

// A Trial tells whether an expression in a schema is the one that a model asks for.
//
// ORMs compare the two texts, and copy the table if they differ. But the driver stores
// other text than it is given, in a way that depends on the file and the DSN. So a trial
// puts the wanted expression into an empty temporary table, which takes no write lock on
// the file, and compares what the driver has stored there.
type Trial struct {
	Conn    Conn
	Table   string // the name of the real table
	Columns string // the definitions of those that the expressions may use, at least one
}

// trialName names the object that holds the expression.
const trialName = "collsqlite_trial"

// A Place is where an expression stands. Its text ends the trial's CREATE TABLE, after the columns.
type Place string

// These are the places.
const (
	InCheck     Place = ", CONSTRAINT " + trialName + " CHECK ({expression}))"
	InDefault   Place = ", " + trialName + " DEFAULT ({expression}))"
	InGenerated Place = ", " + trialName + " AS ({expression}))"
	InKey       Place = "); CREATE INDEX temp." + trialName + " ON {table} ({expression})"
	InPredicate Place = "); CREATE INDEX temp." + trialName + " ON {table} (0) WHERE {expression}"
)

// Same reports whether the schema's current expression is the wanted one.
func (t Trial) Same(ctx context.Context, place Place, current, wanted string) (bool, error) {
	current, wanted = t.script(place, current), t.script(place, wanted)
	if sameSQL(current, wanted) {
		return true, nil
	}
	stored, err := t.store(ctx, wanted)
	if err != nil {
		return false, err
	}
	if sameSQL(afterTrialName(current), stored) {
		return true, nil
	}
	// The file may have been written under other settings than it has now. An expression
	// that can no longer be stored, say for a function that is gone, is not the wanted one.
	storedAgain, err := t.store(ctx, current)
	return err == nil && sameSQL(storedAgain, stored), nil
}

func (t Trial) script(place Place, expression string) string {
	// The line break ends any comment in the expression.
	fill := strings.NewReplacer("{table}", Quote(t.Table), "{expression}", unwrap(expression)+"\n")
	return "CREATE TEMP TABLE " + Quote(t.Table) + " (" + t.Columns + fill.Replace(string(place))
}

// store runs a script, takes it back, and returns what the schema had after trialName.
func (t Trial) store(ctx context.Context, script string) (stored string, err error) {
	ctx = context.WithoutCancel(ctx) // a table that was left behind would hide the real one
	if _, err := t.Conn.ExecContext(ctx, "SAVEPOINT "+trialName); err != nil {
		return "", err
	}
	defer func() {
		_, undoErr := t.Conn.ExecContext(ctx, "ROLLBACK TO "+trialName+"; RELEASE "+trialName)
		err = errors.Join(err, undoErr)
	}()
	if _, err := t.Conn.ExecContext(ctx, script); err != nil {
		return "", err
	}
	err = t.Conn.QueryRowContext(ctx, "SELECT sql FROM sqlite_temp_schema WHERE instr(sql, ?)", trialName).Scan(&stored)
	return afterTrialName(stored), err
}

func afterTrialName(sql string) string {
	_, after, _ := strings.Cut(sql, trialName)
	return after
}
