// Package remote is the backend for a SQLite on a server that has the extension, such as a dqlite node.
// It reaches that SQLite only through SQL.
//
// remote.go sets a connection up, and schema.go keeps its snapshot. run.go sees to it that no statement
// runs with a plan for an older schema, and refuse.go turns away what a server would answer otherwise.
// Below them a [Conn] makes each call in the way that is safe on dqlite. host.go serves package maintain.
package remote

import (
	"context"
	"database/sql/driver"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/collsqlite/collsqlite/internal/backend"
	"github.com/collsqlite/collsqlite/internal/backend/remote/server"
	"github.com/collsqlite/collsqlite/internal/maintain"
	"github.com/collsqlite/collsqlite/internal/prefix"
	"github.com/collsqlite/collsqlite/internal/provider"
	"github.com/collsqlite/collsqlite/internal/schema"
	"github.com/collsqlite/collsqlite/internal/version"
)

// Options are what a connection takes from its process and its DSN.
type Options struct {
	Orders   *provider.Set
	Files    *schema.Cache
	Settings schema.Settings
	// Upgrade says that older versions of collations are rebuilt without being asked for.
	Upgrade bool
	// BusyTimeout is how long a statement waits for another client's write to end.
	BusyTimeout time.Duration
}

// A Backend is one connection to a server.
type Backend struct {
	conn     *Conn
	options  Options
	config   schema.Config
	maintain *maintain.DB
	inScript bool

	// These belong to one reading of the schemas.
	snapshot *schema.Snapshot
	version  int64 // of main
	outdated bool  // they are to be read again before the next statement
	finder   prefix.Finder
	verdicts map[schema.Object]error // on the views and triggers that statements have reached

	hasSuspects bool // some view or trigger needs a verdict
}

var _ backend.Backend = (*Backend)(nil)

// Open checks the server, and returns the backend for a connection to it. Its statements go to conn.
func Open(ctx context.Context, conn *Conn, options Options) (*Backend, error) {
	b := &Backend{conn: conn, options: options, outdated: true}
	b.config = schema.Config{Given: options.Settings, Orders: options.Orders, Remote: true}
	b.snapshot = schema.New(&b.config)
	b.maintain = maintain.New(host{b}, host{b})
	if err := b.shakeHands(ctx); err != nil {
		return nil, err
	}
	// dqlite cannot read back a page that a transaction has spilled, and crashes on a temporary file.
	if err := conn.execAll(ctx, "PRAGMA cache_spill=OFF; PRAGMA temp_store=MEMORY"); err != nil {
		return nil, err
	}
	for name, value := range options.Settings {
		if _, err := conn.queryAll(ctx, "SELECT "+server.Set+"(?, ?)", name, value); err != nil {
			return nil, err
		}
	}
	return b, b.learnLike(ctx)
}

// shakeHands refuses a server that would store or compare anything otherwise than this program.
func (b *Backend) shakeHands(ctx context.Context) error {
	rows, err := b.conn.queryAll(ctx, "SELECT collsqlite_version(), "+server.InTransaction+"()")
	if says(err, "no such function") {
		const advice = "call auto.Register of this release before each node starts"
		return fmt.Errorf("the server lacks the collsqlite extension; %s: %w", advice, err)
	}
	if err != nil {
		return err
	}
	if len(rows) != 1 {
		return errors.New("the server has not answered a query")
	}
	theirs, ours := storedVersions(rows[0].Text(0)), storedVersions(version.Text(""))
	if !slices.Equal(theirs, ours) {
		return fmt.Errorf("%w: the server's extension has %q, and this program has %q; build both from one release",
			provider.ErrVersion, theirs, ours)
	}
	return nil
}

// storedVersions returns the lines of a version.Text that say how text is ordered and matched.
func storedVersions(text string) []string {
	return slices.DeleteFunc(strings.Split(text, "\n"), func(line string) bool {
		return strings.HasPrefix(line, "collsqlite:") || strings.HasPrefix(line, "SQLite:")
	})
}

// learnLike finds out whether PRAGMA case_sensitive_like is on, which cannot be read.
func (b *Backend) learnLike(ctx context.Context) error {
	rows, err := b.conn.queryAll(ctx, "SELECT 1 WHERE 'a' NOT LIKE 'A'")
	if sensitive := len(rows) > 0; err == nil && sensitive != b.config.CaseSensitiveLike {
		b.config.CaseSensitiveLike, b.outdated = sensitive, true
	}
	return err
}

// Ready refuses a database whose collations are of another version. It makes no call while it knows of no change.
func (b *Backend) Ready(ctx context.Context) error {
	if err := b.catchUp(ctx); err != nil {
		return backend.Failed("read schema", err)
	}
	// A transaction must be able to end. The extension has no other versions, so no order is wrong.
	if b.snapshot.Stale == "" && b.snapshot.Newer == "" || b.conn.state != outside {
		return nil
	}
	if _, err := b.probe(ctx); err != nil { // another client may have put it right
		return backend.Failed("read schema", err)
	}
	return backend.Failed("open database", b.maintain.CheckVersions(ctx, b.options.Upgrade))
}

// Script gives a dump the settings that it needs, unless the DSN or this database has a say of its own.
func (b *Backend) Script(ctx context.Context, script string) (end func()) {
	b.inScript, b.conn.mayHaveCommitted = true, false
	settings := schema.SettingsToRestore(script)
	if len(settings) == 0 || b.read(ctx) != nil {
		return func() { b.inScript = false }
	}
	b.config.Given, b.outdated = b.snapshot.GivenFor(settings), true
	return func() { b.config.Given, b.outdated, b.inScript = b.options.Settings, true, false }
}

// Rows implements [backend.Backend].
func (*Backend) Rows(rows driver.Rows) driver.Rows { return rows }

// Maintain implements [backend.Backend].
func (b *Backend) Maintain(ctx context.Context) (*maintain.DB, error) { return b.maintain, b.read(ctx) }

// Release implements [backend.Backend].
func (*Backend) Release() {}
