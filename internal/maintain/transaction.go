package maintain

import (
	"context"
	"errors"
	"fmt"

	"github.com/collsqlite/collsqlite/internal/engine"
	"github.com/collsqlite/collsqlite/internal/sqltext"
)

// atomically runs change in a transaction, or in a savepoint of the caller's, with
// one database locked for writing and freshly read. The statements that begin and
// end it are not cancelled half way, so an error always means that nothing has changed.
func (db *DB) atomically(ctx context.Context, database string, change func() error) (err error) {
	steady := context.WithoutCancel(ctx)
	begin, commit, rollback := "BEGIN", "COMMIT", "ROLLBACK"
	if db.InTransaction() {
		begin, commit, rollback = "SAVEPOINT collsqlite", "RELEASE collsqlite", "ROLLBACK TO collsqlite; RELEASE collsqlite"
	}
	if err := db.Exec(steady, begin); err != nil {
		return err
	}
	committed := false
	defer func() {
		if db.host.Forget(database); committed {
			return
		}
		if ctx.Err() != nil && errors.Is(err, ctx.Err()) { // whatever else has failed, did so for that
			err = ctx.Err()
		}
		var undoErr error
		if db.InTransaction() { // after some errors SQLite has rolled back already
			undoErr = db.Exec(steady, rollback)
		}
		if undoErr == nil && !db.Busy() {
			undoErr = db.ResetSchema()
		}
		if undoErr != nil {
			err = errors.Join(err, undoErr)
		}
	}()
	// BEGIN IMMEDIATE would lock every attached file. This pragma takes the write lock
	// of one, and at most gives back a free page.
	if err = db.Exec(ctx, "PRAGMA "+sqltext.Quote(database)+".incremental_vacuum(1)"); err == nil {
		err = db.host.Await(ctx, database)
	}
	if err == nil {
		err = change()
	}
	if err = db.host.WithCause(err); err == nil {
		err = db.Exec(steady, commit)
	}
	committed = err == nil
	return err
}

// raiseSchemaVersion makes every connection read a database's schema again.
func (db *DB) raiseSchemaVersion(ctx context.Context, database string) error {
	defer db.Disable(engine.Defensive)()
	pragma := "PRAGMA " + sqltext.Quote(database) + ".schema_version"
	rows, err := db.Query(ctx, pragma)
	if err != nil {
		return err
	}
	return db.Exec(ctx, fmt.Sprintf("%s=%d", pragma, int32(rows[0].Int(0)+1)))
}
