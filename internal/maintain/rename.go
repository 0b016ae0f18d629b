package maintain

import (
	"context"
	"slices"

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
		if o.Kind != "view" || !sqltext.Mentions(o.SQL, sqltext.Fold(table)) {
			continue
		}
		view, _ := sqltext.Parse(o.SQL)
		if len(textAliases(view)) > 0 {
			views = append(views, o)
		}
		view.Release()
	}
	return views
}

// textAliases returns the results of a view whose alias is their text before it was rewritten.
func textAliases(view *sqltext.Statement) (results []*sqltext.Node) {
	view.Root.Walk(func(n *sqltext.Node) {
		if n.Kind != sqltext.Result || !n.Aliased || n.Alias == view.Text(n) {
			return
		}
		alias, names := namesIn(n.Alias), namesIn(view.Text(n))
		isName := len(alias) == 1 && alias[0].Text == n.Alias
		sameName := func(a, b sqltext.Token) bool { return a.Text == b.Text }
		if len(names) > 0 && !isName && slices.EqualFunc(alias, names, sameName) {
			results = append(results, n)
		}
	})
	return results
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
func renameAliases(oldSQL, newSQL string) string {
	old, _ := sqltext.Parse(oldSQL)
	defer old.Release()
	renamed, _ := sqltext.Parse(newSQL)
	defer renamed.Release()
	var oldResults, newResults []*sqltext.Node
	collect := func(list *[]*sqltext.Node) func(*sqltext.Node) {
		return func(n *sqltext.Node) {
			if n.Kind == sqltext.Result {
				*list = append(*list, n)
			}
		}
	}
	old.Root.Walk(collect(&oldResults))
	renamed.Root.Walk(collect(&newResults))
	var edits sqltext.Edits
	for _, result := range textAliases(old) {
		now := newResults[slices.Index(oldResults, result)]
		alias, names := result.Alias, namesIn(renamed.Text(now))
		for i, t := range slices.Backward(namesIn(alias)) {
			alias = alias[:t.Start] + names[i].Text + alias[t.End:]
		}
		scanner := sqltext.Scanner{SQL: newSQL, Pos: now.End}
		scanner.Accept("as")
		if t := scanner.Next(); alias != result.Alias {
			edits = append(edits, sqltext.Edit{Start: t.Start, End: t.End, Text: sqltext.Quote(alias)})
		}
	}
	return edits.Applied(newSQL)
}
