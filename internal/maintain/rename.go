package maintain

import (
	"context"
	"slices"
	"strings"

	"github.com/collsqlite/collsqlite/internal/marks"
	"github.com/collsqlite/collsqlite/internal/schema"
	"github.com/collsqlite/collsqlite/internal/sqltext"
)

// SQLite names a view's column that has no alias after its text, and so renames it along with any column
// or table in it. Where the driver has rewritten that text, it has added the old one as an alias. This
// file gives those aliases the new names.

// rename runs ALTER TABLE … RENAME.
func (db *DB) rename(ctx context.Context, statement *sqltext.Statement, run func() error) error {
	database := db.Snapshot().DatabaseOf(statement)
	// Rewriting the schema would abort open rows, and a name is not worth that.
	if len(db.viewsWithTextAliases(database, statement.Table)) == 0 || db.Busy() {
		return run()
	}
	return db.atomically(ctx, database, func() error {
		before := db.viewsWithTextAliases(database, statement.Table)
		if err := run(); err != nil {
			return err
		}
		if err := db.host.Await(ctx, database); err != nil {
			return err
		}
		var changed []schema.Object
		for _, old := range before {
			_, view, _ := db.Snapshot().Find(database, old.Name)
			if sql := renameAliases(old.SQL, view.SQL); sql != view.SQL {
				view.SQL = sql
				changed = append(changed, view)
			}
		}
		if changed == nil {
			return nil
		}
		return (&rebuild{DB: db, database: database}).writeSchema(ctx, changed)
	})
}

// viewsWithTextAliases returns those that mention a table.
func (db *DB) viewsWithTextAliases(database, table string) (views []schema.Object) {
	for _, o := range db.objects(database) {
		if o.Kind == "view" && strings.Contains(o.SQL, marks.Alias) && sqltext.Mentions(o.SQL, sqltext.Fold(table)) {
			views = append(views, o)
		}
	}
	return views
}

// namesIn returns the tokens that name columns and tables in an expression.
func namesIn(expression string) (tokens []sqltext.Token) {
	const start = "SELECT "
	statement, _ := sqltext.Parse(start + expression)
	defer statement.Release()
	statement.Root.Walk(func(n *sqltext.Node) {
		if n.Kind != sqltext.Column && (n.Kind != sqltext.Source || n.First != nil) {
			return
		}
		scanner := sqltext.Scanner{SQL: expression[:n.End-len(start)], Pos: n.Start - len(start)}
		for t := scanner.Next(); t.Kind != sqltext.End; t = scanner.Next() {
			tokens = append(tokens, t)
		}
	})
	slices.SortFunc(tokens, func(a, b sqltext.Token) int { return a.Start - b.Start })
	return tokens
}

// renameAliases returns a view that SQLite has renamed things in, with the same names in its text aliases.
// SQLite replaces tokens one for one, so a token's place among them says what it has become.
func renameAliases(oldSQL, newSQL string) string {
	renamed := map[int]sqltext.Token{} // by where the old token starts
	before, after := sqltext.Scanner{SQL: oldSQL}, sqltext.Scanner{SQL: newSQL}
	for t := before.Next(); t.Kind != sqltext.End; t = before.Next() {
		renamed[t.Start] = after.Next()
	}
	view, _ := sqltext.Parse(oldSQL)
	defer view.Release()
	var edits sqltext.Edits
	view.Root.Walk(func(result *sqltext.Node) {
		if result.Kind != sqltext.Result || !strings.Contains(oldSQL[result.End:result.Token.Start], marks.Alias) {
			return
		}
		alias, names := result.Alias, namesIn(view.Text(result))
		inAlias := namesIn(alias)
		if !slices.EqualFunc(inAlias, names, func(a, b sqltext.Token) bool { return a.Text == b.Text }) {
			return
		}
		for i, t := range slices.Backward(inAlias) {
			alias = alias[:t.Start] + renamed[result.Start+names[i].Start].Text + alias[t.End:]
		}
		t := renamed[sqltext.Scanner{SQL: oldSQL, Pos: result.Token.End}.Peek().Start]
		edits = append(edits, sqltext.Edit{Start: t.Start, End: t.End, Text: sqltext.Quote(alias)})
	})
	return edits.Applied(newSQL)
}
