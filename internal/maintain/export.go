package maintain

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/collsqlite/collsqlite/internal/names"
	"github.com/collsqlite/collsqlite/internal/provider"
	"github.com/collsqlite/collsqlite/internal/sqltext"
	"github.com/collsqlite/collsqlite/rewrite"
)

// Export writes a copy of the main database that stock SQLite can fully use. With
// gives f a connection to a file, or for "" to the source.
func Export(ctx context.Context, path string, progress func(Progress), with func(file string, f func(*DB) error) error) (changes []Change, err error) {
	// The empty file holds the name, and the copy replaces it only when it is whole.
	reserved, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o644)
	if err != nil {
		return nil, err
	}
	defer func() {
		if err != nil {
			err = errors.Join(err, os.Remove(path))
		}
	}()
	if err := reserved.Close(); err != nil {
		return nil, err
	}
	dir, err := os.MkdirTemp(filepath.Dir(path), ".export")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(dir) //nolint:errcheck // the copy is sound whether or not this works
	temporary := filepath.Join(dir, "copy.db")

	if err := with("", func(db *DB) error { return db.backUp(ctx, temporary) }); err != nil {
		return nil, err
	}
	if err := with(temporary, func(db *DB) (err error) {
		changes, err = db.toStock(ctx, progress)
		return err
	}); err != nil {
		return nil, err
	}
	return changes, os.Rename(temporary, path)
}

// backUp copies pages, which needs none of the collations. It does so in one
// read transaction, so that writers cannot make it start again.
func (db *DB) backUp(ctx context.Context, path string) (err error) {
	if err := db.checkAllReadable(ctx); err != nil {
		return err
	}
	if err := db.Exec(context.WithoutCancel(ctx), "SAVEPOINT collsqlite"); err != nil {
		return err
	}
	defer func() { err = errors.Join(err, db.Exec(context.WithoutCancel(ctx), "RELEASE collsqlite")) }()
	if err := db.Exec(ctx, "PRAGMA main.schema_version"); err != nil {
		return err
	}
	backup, err := db.NewBackup(sqltext.FileURI(path))
	if err != nil {
		return err
	}
	for more := true; more && err == nil; {
		if more, err = backup.Step(1024); err == nil {
			err = ctx.Err()
		}
	}
	if err = errors.Join(err, backup.Finish()); err != nil {
		return err
	}
	return db.copyPermissions(ctx, path)
}

// copyPermissions keeps the copy from those who cannot read the source.
func (db *DB) copyPermissions(ctx context.Context, path string) error {
	rows, err := db.Query(ctx, "SELECT file FROM pragma_database_list WHERE name = 'main'")
	if err != nil {
		return err
	}
	if source, err := os.Stat(rows[0].Text(0)); err == nil { // else it is in memory
		return os.Chmod(path, source.Mode().Perm()|0o600)
	}
	return nil
}

// toStock changes the database in place to need nothing from this driver.
func (db *DB) toStock(ctx context.Context, progress func(Progress)) (changes []Change, err error) {
	exact := map[string]bool{} // the collations that become BINARY to keep rows apart
	for {
		loose := map[string][]string{} // by folded table, those that became something else
		var p revision
		err := db.atomically(ctx, "main", func() (err error) {
			if p, err = db.replan(stockMapper(exact, loose), stockSQLite); err != nil {
				return err
			}
			return (&rebuild{DB: db, database: "main", progress: progress}).run(ctx, p.objects)
		})
		if collision, ok := errors.AsType[*collisionError](err); ok && len(loose[sqltext.Fold(collision.table)]) > 0 {
			exact[db.suspect(ctx, collision, loose[sqltext.Fold(collision.table)])] = true
			continue
		} else if err != nil {
			return nil, err
		}
		return db.dropDriversObjects(ctx, p.changes)
	}
}

// dropDriversObjects drops the catalog and the settings, and adds that to a list of changes.
func (db *DB) dropDriversObjects(ctx context.Context, changes []Change) ([]Change, error) {
	if err := db.host.Await(ctx, "main"); err != nil {
		return nil, err
	}
	for _, o := range db.objects("main") {
		what := "the catalog"
		if o.IsSettings() {
			what = "the settings"
		} else if !o.IsCatalog() {
			continue
		}
		if err := db.Exec(ctx, "DROP "+o.Kind+" main."+sqltext.Quote(o.Name)); err != nil {
			return nil, err
		}
		changes = append(changes, Change{o.String(), what, "nothing"})
	}
	return changes, nil
}

// suspect returns the one of a table's loose collations to blame for a collision.
func (db *DB) suspect(ctx context.Context, collision *collisionError, loose []string) string {
	keys, _ := db.Query(ctx, "SELECT coll FROM pragma_index_xinfo(?) WHERE key", collision.index.name) // else any will do
	for _, key := range keys {
		if name := sqltext.Fold(key.Text(0)); slices.Contains(loose, name) {
			return name
		}
	}
	return loose[0]
}

func stockMapper(exact map[string]bool, loose map[string][]string) mapper {
	collation := func(ref sqltext.Ref) (rewrite.Collation, error) {
		d, name := names.ParseStored(ref.Name), sqltext.Fold(ref.Name)
		nearest := "BINARY"
		switch {
		case d.Kind == names.Builtin:
			return rewrite.Collation{}, nil
		case exact[name]:
		case d.IgnoresCase():
			nearest = "NOCASE"
		case d.RTrim:
			nearest = "RTRIM"
		}
		if table := sqltext.Fold(ref.Table); nearest != "BINARY" {
			loose[table] = append(loose[table], name)
		}
		return rewrite.Collation{Stored: nearest}, nil
	}
	function := func(name string, _ int) (rewrite.Function, bool) {
		if name == "sort_key" {
			return rewrite.Function{Name: "CAST", Rest: " AS BLOB)"}, true
		}
		f, ours := provider.ParseStoredFunction(name)
		form := stockFormOf(f)
		return rewrite.Function{Name: form.Name, Rest: ")"}, ours && form.Open == "" // else stockForms has it
	}
	return mapper{collation, function}
}

// stockFormOf returns the nearest form of a function. A search has the same whether or not it names its collation.
func stockFormOf(f provider.StoredFunction) provider.StockForm {
	name := strings.TrimSuffix(f.Name, provider.NamingSuffix)
	if name == "like" {
		name = "ilike"
	}
	return provider.StockFormOf(name)
}

// stockForms returns an object with SQLite's nearest tokenizer, and with its nearest
// expressions for the functions that take more than another name.
func stockForms(sql string, record func(from, to string)) string {
	s, _ := sqltext.Parse(sql)
	defer s.Release()
	var edits sqltext.Edits
	replace := func(start, end int, text string) {
		edits = append(edits, sqltext.Edit{Start: start, End: end, Text: text})
	}
	s.Root.Walk(func(n *sqltext.Node) {
		if n.Kind == sqltext.Tokenizer {
			name, start, end := n.TokenizerName()
			if f, ours := provider.ParseStoredFunction(name); ours {
				nearest := provider.StockFormOf(f.Name).Name
				record("tokenize="+name+"()", nearest+"()")
				replace(start, end, nearest)
				start, end = n.TokenizerArguments()
				replace(start, end, "")
			}
			return
		}
		f, ours := provider.ParseStoredFunction(n.Function())
		form := stockFormOf(f)
		if !ours || form.Open == "" {
			return
		}
		f.Name = strings.TrimSuffix(f.Name, provider.NamingSuffix)
		record(f.Stored()+"()", form.Name)
		replace(n.Start, n.Token.End, form.Open)
		operands := n.Count()
		if n.NamesCollation() && operands > 1 {
			operands--
			replace(n.Child(operands-1).End, n.Child(operands).End, "")
		}
		for i, operator := range form.Between {
			if i+1 < operands {
				comma := sqltext.Scanner{SQL: sql, Pos: n.Child(i).End}.Peek()
				replace(comma.Start, comma.End, operator)
			}
		}
		replace(n.End-1, n.End, form.Close)
	})
	return edits.Applied(sql)
}
