package maintain_test

import (
	"context"
	"errors"
	"testing"

	"modernc.org/sqlite"

	"github.com/collsqlite/collsqlite/internal/engine"
	"github.com/collsqlite/collsqlite/internal/maintain"
	"github.com/collsqlite/collsqlite/internal/plan"
	"github.com/collsqlite/collsqlite/internal/provider"
	"github.com/collsqlite/collsqlite/internal/schema"
	"github.com/collsqlite/collsqlite/internal/sqltext"
	"github.com/collsqlite/collsqlite/internal/watch"
)

// A host has only SQLite's own collations.
type host struct{ *watch.Watcher }

func (host) Provides(string) bool               { return true }
func (host) Engine(context.Context) plan.Engine { return plan.Engine{} }
func (host) WithCause(err error) error          { return err }

func TestAlterColumnWithoutTheDriver(t *testing.T) {
	must := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	inner, err := (&sqlite.Driver{}).Open(":memory:")
	must(err)
	conn, err := engine.Attach(inner)
	must(err)
	defer func() { must(inner.Close()); conn.Release() }()
	settings := &schema.Config{Given: schema.Settings{"unicode": "off"}, Orders: new(provider.Set)}
	db := maintain.New(conn, host{watch.New(conn, settings, new(schema.Cache), func(*schema.Snapshot) error { return nil })})

	must(db.Exec(t.Context(), `CREATE TABLE t (w TEXT UNIQUE); INSERT INTO t VALUES ('a'), ('B'), ('A')`))
	alter := sqltext.AlterColumn{Table: "t", Column: "w", Collation: sqltext.Ref{Name: "NOCASE"}}
	if err := db.Run(t.Context(), alter); !errors.Is(err, maintain.ErrConflict) {
		t.Errorf("equal rows give %v", err)
	}
	must(db.Exec(t.Context(), `DELETE FROM t WHERE w = 'A'`))
	must(db.Run(t.Context(), alter))
	rows, err := db.Query(t.Context(), `SELECT min(w), (SELECT * FROM pragma_integrity_check) FROM t`)
	if must(err); rows[0].Text(0) != "a" || rows[0].Text(1) != "ok" {
		t.Errorf("got %v", rows)
	}
}
