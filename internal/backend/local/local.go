// Package local is the backend for modernc.org/sqlite, in the program's own process.
//
// connect.go and local.go set a connection up. run.go takes a statement to SQLite and, if the schema has changed
// meanwhile, again. form.go picks the SQL of each run. collations.go registers collations as SQLite asks for them.
package local

import (
	"context"
	"database/sql/driver"
	"fmt"
	"slices"
	"strings"

	"github.com/collsqlite/collsqlite/internal/backend"
	"github.com/collsqlite/collsqlite/internal/cache"
	"github.com/collsqlite/collsqlite/internal/engine"
	"github.com/collsqlite/collsqlite/internal/functions"
	"github.com/collsqlite/collsqlite/internal/maintain"
	"github.com/collsqlite/collsqlite/internal/provider"
	"github.com/collsqlite/collsqlite/internal/schema"
	"github.com/collsqlite/collsqlite/internal/sqltext"
	"github.com/collsqlite/collsqlite/internal/watch"
)

// Shared is what all connections of a process have in common. Its zero value is ready.
type Shared struct {
	Orders provider.Set
	Files  schema.Cache
}

// Options are what a DSN says.
type Options struct {
	Settings schema.Settings
	// Upgrade says that older versions of collations are rebuilt without being asked for.
	Upgrade bool
	// Timed says that the DSN gives a time to wait for a lock.
	Timed bool
	// Pragmas are those that modernc was not given, as they need the driver's collations.
	Pragmas []string
}

// A Backend is one of modernc's connections, with the driver's collations and functions.
type Backend struct {
	*watch.Watcher
	engine    *engine.Conn
	config    schema.Config
	options   Options
	functions *functions.Set
	maintain  *maintain.DB
	started   bool

	collations collationState
	fitting    fittingStatements
}

var _ backend.Backend = (*Backend)(nil)

// install gives a connection every stored collation and function. Until start, its LIKE
// stays SQLite's. It reads the file only if modernc has.
func install(conn driver.Conn, shared *Shared) (*Backend, error) {
	e, err := engine.Attach(conn)
	if err != nil {
		return nil, err
	}
	b := &Backend{engine: e}
	b.config = schema.Config{Given: modeOff, Orders: &shared.Orders, Collations: e.ForeignCollations()}
	for _, f := range e.ForeignFunctions() {
		b.config.Functions = append(b.config.Functions, provider.Signature(f))
	}
	b.Watcher = watch.New(e, &b.config, &shared.Files, b.follow)
	b.maintain = maintain.New(e, b)
	e.OnCollationNeeded(b.needed)
	if b.functions, err = functions.Install(e, b.Snapshot); err != nil {
		return b, err
	}
	b.Follow(context.Background())
	if b.Snapshot().HasRestrictedCalls() { // one of modernc's pragmas has read the schema too early
		return b, e.ResetSchema()
	}
	return b, nil
}

var modeOff = schema.Settings{"unicode": string(schema.Off)}

// start makes the connection the driver's.
func (b *Backend) start(ctx context.Context, options Options) error {
	b.options, b.started = options, true
	b.config.Given = options.Settings
	b.config.CaseSensitiveLike = b.functions.SetLike()
	if err := b.Reconfigure(); err != nil {
		return err
	}
	b.Follow(ctx)
	return b.runPragmas(ctx, options.Pragmas)
}

// runPragmas runs what was held back, as if before query_only, which modernc sets last.
func (b *Backend) runPragmas(ctx context.Context, pragmas []string) error {
	if len(pragmas) == 0 {
		return nil
	}
	if err := b.Await(ctx, "main"); err != nil {
		return err
	}
	rows, err := b.engine.Query(ctx, "PRAGMA query_only")
	if err != nil {
		return err
	}
	held := strings.Join(pragmas, "\n; PRAGMA ")
	script := fmt.Sprintf("PRAGMA query_only=0; PRAGMA %s\n; PRAGMA query_only=%d", held, rows[0].Int(0))
	return b.WithCause(b.engine.Exec(ctx, script))
}

// ReadsIndexes reports whether a pragma compares text.
func ReadsIndexes(pragma sqltext.Token) bool {
	comparing := []string{"optimize", "quick_check", "integrity_check", "foreign_key_check"}
	return slices.Contains(comparing, sqltext.Fold(pragma.Name()))
}

// Ready catches up with what SQLite has noticed, and refuses a database whose collations are of another version.
func (b *Backend) Ready(ctx context.Context) error {
	if err := b.engine.ForgetCollations(cache.Size); err != nil {
		return backend.Failed("release collations", err)
	}
	if !b.Knows("main") {
		b.waitForUpgrade(ctx)
	}
	if err := b.Sync(ctx); err != nil {
		return backend.Failed("read schema", err)
	}
	// A transaction must be able to end. Other versions are never registered, so no order is wrong.
	if s := b.Snapshot(); s.Stale == "" && s.Newer == "" || b.engine.InTransaction() {
		return nil
	}
	_ = b.Probe(ctx, "main") // another process may have put it right
	return backend.Failed("open database", b.maintain.CheckVersions(ctx, b.options.Upgrade))
}

// waitForUpgrade reads the main file. If that is locked, it may be for another
// program's upgrade, which is worth waiting for even without a busy timeout.
func (b *Backend) waitForUpgrade(ctx context.Context) {
	hasTimeout := b.options.Timed || b.engine.BusyTimeout() != 0
	if !b.options.Upgrade || hasTimeout || !b.config.Orders.Registry().UpgradesExist() {
		return
	}
	defer b.maintain.WaitForUpgrade(ctx)()
	_ = b.Await(ctx, "main") // a statement that needs it will meet the same error
}

// Script gives a dump the settings that it needs, unless the DSN or this file has a say of its own.
func (b *Backend) Script(ctx context.Context, script string) (end func()) {
	settings := schema.SettingsToRestore(script)
	if len(settings) == 0 || b.Await(ctx, "main") != nil {
		return doNothing
	}
	b.config.Given = b.Snapshot().GivenFor(settings)
	b.Forget("main")
	return func() {
		b.config.Given = b.options.Settings
		b.Forget("main")
	}
}

// Maintain implements [backend.Backend].
func (b *Backend) Maintain(ctx context.Context) (*maintain.DB, error) {
	return b.maintain, b.Await(ctx, "main")
}

// Release implements [backend.Backend].
func (b *Backend) Release() { b.engine.Release() }
