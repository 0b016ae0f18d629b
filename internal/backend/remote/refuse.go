package remote

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/collsqlite/collsqlite/internal/plan"
	"github.com/collsqlite/collsqlite/internal/schema"
	"github.com/collsqlite/collsqlite/internal/sqltext"
)

var (
	errRegexp = errors.New("REGEXP is Go's, and a server cannot run the program's code")
	errLike   = errors.New("the server would answer its LIKE with SQLite's own, which knows only ASCII; " +
		"drop it and create it again through this connection")
	errStorage = errors.New("how and where a replicated database is stored is the server's to decide")
)

// changesStorage reports whether a pragma would upset dqlite's own file system. Another page size crashes its nodes.
func changesStorage(pragma *sqltext.Statement) bool {
	name := sqltext.Fold(pragma.Name.Name())
	assigns := sqltext.Scanner{SQL: pragma.SQL, Pos: pragma.Name.End}.Peek().IsAny("=", "(")
	return name == "wal_checkpoint" || assigns && slices.Contains([]string{
		"page_size", "journal_mode", "locking_mode", "synchronous", "wal_autocheckpoint", "cache_spill", "temp_store",
	}, name)
}

// refuse returns an error for a statement to which the server could give another answer than the driver would.
func (b *Backend) refuse(ctx context.Context, sql string) error {
	tree, _ := sqltext.Parse(sql)
	defer tree.Release()
	if hasRegexp(tree) {
		return errRegexp
	}
	if tree.Verb != "" && !tree.FromQuery || !b.hasSuspects {
		return nil
	}
	found := reached{Snapshot: b.snapshot}
	found.follow(tree, "")
	for _, o := range found.objects {
		if err := b.verdict(ctx, o.database, o.Object); err != nil {
			return fmt.Errorf("%s: %w", o.Object, err)
		}
	}
	return nil
}

// isSuspect reports whether an object is a view or a trigger that needs a verdict.
func isSuspect(o schema.Object) bool {
	runs := o.Kind == "view" || o.Kind == "trigger"
	return runs && (sqltext.Mentions(o.SQL, "like") || sqltext.Mentions(o.SQL, "regexp"))
}

func hasRegexp(tree *sqltext.Statement) bool {
	return tree.Root.Has(func(n *sqltext.Node) bool {
		return n.Calls("regexp") || n.Kind == sqltext.Like && n.Token.Is("regexp")
	})
}

// verdict returns the reason why a view or a trigger cannot run on the server, or nil.
func (b *Backend) verdict(ctx context.Context, database string, o schema.Object) error {
	verdict, known := b.verdicts[o]
	if known {
		return verdict
	}
	differs, err := plan.LikeDiffersOnServer(b.snapshot, host{b}.Engine(ctx), database, o)
	if err != nil {
		return err
	}
	tree, _ := sqltext.Parse(o.SQL)
	defer tree.Release()
	if differs {
		verdict = errLike
	} else if hasRegexp(tree) {
		verdict = errRegexp
	}
	b.verdicts[o] = verdict
	return verdict
}

// reached collects the views and the triggers that a statement may run. It errs on the side of too many:
// any write to a table counts for all of its triggers, and for those of the tables that refer to it.
type reached struct {
	*schema.Snapshot
	objects []object
	written []string // folded
}

type object struct {
	database string
	schema.Object
}

func (r *reached) follow(tree *sqltext.Statement, home string) {
	for _, t := range r.Reach(tree, home).Tables {
		if t.IsView() {
			_, view, _ := r.Find(t.Database, t.Name)
			r.objects = append(r.objects, object{t.Database, view})
		}
	}
	tree.Root.Walk(func(n *sqltext.Node) {
		if n.Writes && n.First != nil {
			r.write(sqltext.Fold(n.First.Token.Name()))
		}
	})
}

func (r *reached) write(table string) {
	if slices.Contains(r.written, table) {
		return
	}
	r.written = append(r.written, table)
	refers := func(n *sqltext.Node) bool {
		return n.Kind == sqltext.Reference && sqltext.EqualFold(n.Token.Name(), table)
	}
	for _, d := range r.Databases {
		for _, o := range d.Objects {
			switch {
			case o.Kind == "trigger" && sqltext.EqualFold(o.Table, table):
				r.fire(d.Name, o)
			case o.Kind == "table" && r.Table(d.Name, o.Name).Create.Root.Has(refers):
				r.write(sqltext.Fold(o.Name))
			}
		}
	}
}

func (r *reached) fire(database string, trigger schema.Object) {
	r.objects = append(r.objects, object{database, trigger})
	tree, _ := sqltext.Parse(trigger.SQL)
	defer tree.Release()
	tree.Schema = database
	r.follow(tree, r.Home(tree))
}
