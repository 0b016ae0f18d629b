// Package watch keeps a connection's snapshot of its schemas current, without
// changing how the connection locks and waits.
//
// It does not look for changes. SQLite finds them when it compiles or starts a
// statement, and has the schemas in memory, with a stamp. The watcher reads a file's
// schema only once that stamp has moved, and a guard refuses any statement that
// SQLite compiles against a schema which the snapshot does not have yet.
package watch

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/collsqlite/collsqlite/internal/engine"
	"github.com/collsqlite/collsqlite/internal/schema"
	"github.com/collsqlite/collsqlite/internal/sqltext"
)

// MaxAttempts is how often a schema may change under one statement, as in SQLite.
const MaxAttempts = 50

// ErrRestless is returned after MaxAttempts.
var ErrRestless = errors.New("the schema keeps changing")

// A Watcher belongs to one connection.
type Watcher struct {
	engine  *engine.Conn
	config  *schema.Config
	cache   *schema.Cache
	changed func(*schema.Snapshot) error

	snapshot  *schema.Snapshot
	files     map[string]file // by database
	stamps    []engine.Stamp  // as they were after the last look, or nil if that does not count
	ownChange bool            // what is being read is a change that this connection has made
	unread    []string        // the databases that were locked then
}

// A file is a database as it was last read.
type file struct {
	schema.Database
	stamp engine.Stamp
}

// New returns a watcher that has read nothing yet. It calls changed with each new snapshot.
func New(conn *engine.Conn, config *schema.Config, cache *schema.Cache, changed func(*schema.Snapshot) error) *Watcher {
	return &Watcher{
		engine:   conn,
		config:   config,
		cache:    cache,
		changed:  changed,
		snapshot: schema.New(config),
		files:    map[string]file{},
	}
}

// Snapshot returns the schemas as they were last read.
func (w *Watcher) Snapshot() *schema.Snapshot { return w.snapshot }

// Knows reports whether a database has ever been read.
func (w *Watcher) Knows(database string) bool { _, ok := w.files[database]; return ok }

// Sync catches up with what SQLite has noticed. It never waits: a file that is
// locked stays as it was last read, until a statement needs it.
func (w *Watcher) Sync(ctx context.Context) error {
	sameOrders := w.snapshot.Registry == w.config.Orders.Registry()
	if sameOrders && len(w.unread) == 0 && w.engine.Unchanged(w.stamps) && !w.holdEnds() {
		return nil
	}
	return w.update(ctx, "")
}

// Reconfigure makes a new snapshot of the same schemas, after the connection's Config has changed.
func (w *Watcher) Reconfigure() error {
	w.snapshot = schema.New(w.config, w.snapshot.Databases...)
	err := w.changed(w.snapshot)
	if err != nil {
		w.stamps = nil
	}
	return err
}

// Follow is Sync, once SQLite has read the main file for itself. Some settings must come before that.
func (w *Watcher) Follow(ctx context.Context) {
	if w.engine.Stamp("main").Loaded() {
		_ = w.Sync(ctx) // if it fails, it does so again before the next statement
	}
}

// holdEnds reports whether a transaction that has held a file's mode off is over.
func (w *Watcher) holdEnds() bool {
	isHeld := func(d schema.Database) bool { return d.Held }
	return slices.ContainsFunc(w.snapshot.Databases, isHeld) && !w.engine.InTransaction()
}

// Probe is Sync, after asking the files of some databases whether they have changed.
func (w *Watcher) Probe(ctx context.Context, databases ...string) error {
	for _, database := range databases {
		if cookie, err := w.engine.Cookie(ctx, database); err != nil || cookie == w.files[database].stamp.Cookie {
			continue
		}
		// A statement that does not use a file need not wait for it.
		// While the file is locked, SQLite and the snapshot still agree.
		if w.engine.Peek(ctx, database, false, func() error { return w.read(database) }) == nil {
			w.stamps = nil
		}
	}
	return w.Sync(ctx)
}

// ProbeAll is for when a name is not found. It probes every database, reads their
// catalogs again, to which a dump writes unannounced, and waits for the main one.
func (w *Watcher) ProbeAll(ctx context.Context) error {
	w.ForgetCatalogs()
	cookie, err := w.engine.Cookie(ctx, "main")
	if err != nil || !w.Knows("main") || cookie != w.files["main"].stamp.Cookie {
		if err := w.Await(ctx, "main"); err != nil {
			return err
		}
	}
	return w.Probe(ctx, slices.Collect(maps.Keys(w.files))...)
}

// ForgetCatalogs is Forget for each database that has a catalog.
func (w *Watcher) ForgetCatalogs() {
	for name, f := range w.files {
		if f.HasCatalog {
			w.Forget(name)
		}
	}
}

// Await reads one database anew, and waits for it if it is locked. Its error is SQLite's.
func (w *Watcher) Await(ctx context.Context, database string) error {
	w.Forget(database)
	return w.update(ctx, database)
}

// Forget has a database read again, although its stamp may be the same.
func (w *Watcher) Forget(database string) {
	if f, known := w.files[database]; known {
		f.stamp = engine.Stamp{}
		w.files[database] = f
	}
	w.stamps = nil
}

// Guard calls send, which sends one statement of the program's. It reports whether that was
// refused, before it did anything, and is to be sent again. If the statement needs a
// database that was locked, that is to be awaited first.
func (w *Watcher) Guard(send func() error) (again bool, await string, err error) {
	w.engine.Guard(w.stamps, w.unread)
	defer func() {
		again, await = w.engine.Unguard()
		again = again && err != nil && !engine.HasCode(err, engine.CodeBusy) // it has had its wait
	}()
	return false, "", send()
}

// Changed is Follow after a statement of this connection's that may have changed a schema.
func (w *Watcher) Changed(ctx context.Context) {
	w.ownChange = true
	defer func() { w.ownChange = false }()
	w.Follow(ctx)
}

// Rewritten is Await after this connection has written to a schema's table.
func (w *Watcher) Rewritten(ctx context.Context, database string) error {
	w.ownChange = true
	defer func() { w.ownChange = false }()
	return w.Await(ctx, database)
}

// Created is Sync after a statement that has succeeded in creating an object. If that is
// all that has changed, a long script need not read the whole schema after each statement.
func (w *Watcher) Created(ctx context.Context, o schema.Object) error {
	stamps := w.engine.Stamps()
	behind := slices.DeleteFunc(slices.Clone(stamps), func(stamp engine.Stamp) bool { return !w.isBehind(stamp) })
	if len(behind) != 1 || len(w.unread) > 0 {
		return w.Sync(ctx)
	}
	f := w.files[behind[0].Database]
	f.stamp.Cookie++
	if f.stamp != behind[0] || f.Has(o.Kind, o.Name) {
		return w.Sync(ctx)
	}
	f.File = f.With(o)
	w.files[f.Name] = f
	return w.publish(stamps)
}

// isBehind reports whether SQLite has another schema for a database than the one that was last read.
func (w *Watcher) isBehind(stamp engine.Stamp) bool {
	return !stamp.Unopened() && w.files[stamp.Database].stamp != stamp
}

// update reads the databases whose stamps have moved. Reading one can make SQLite notice more.
func (w *Watcher) update(ctx context.Context, await string) error {
	w.unread = nil
	for range MaxAttempts * len(w.engine.Stamps()) {
		stamps := w.engine.Stamps()
		database := w.nextToRead(stamps, await)
		if database == "" {
			return w.publish(stamps)
		}
		err := w.engine.Peek(ctx, database, database == await, func() error { return w.read(database) })
		if err != nil && database == await {
			return err
		}
		if err != nil { // a statement that needs the database will meet the same error
			w.unread = append(w.unread, database)
		}
	}
	return ErrRestless
}

// nextToRead returns a database that is behind and was not locked, the awaited one first; or "".
func (w *Watcher) nextToRead(stamps []engine.Stamp, await string) (database string) {
	for _, stamp := range slices.Backward(stamps) {
		switch {
		case !w.isBehind(stamp):
		case stamp.Database == await:
			return await
		case !slices.Contains(w.unread, stamp.Database):
			database = stamp.Database
		}
	}
	return database
}

// read takes each stamp while the file is locked, so that it belongs to the text. The
// empty row at the end of each query holds that lock also where the table has no rows.
func (w *Watcher) read(database string) error {
	const (
		objects = "SELECT type, name, tbl_name, sql FROM %s.sqlite_schema UNION ALL SELECT '', '', '', ''"
		catalog = "SELECT name, stored_name, rules FROM %s." + sqltext.CatalogTable + " UNION ALL SELECT '', '', ''"
	)
	text, stamp, err := w.engine.Dump(database, fmt.Sprintf(objects, sqltext.Quote(database)))
	if err != nil {
		return err
	}
	f := file{schema.Database{Name: database, File: w.cache.File(text, objectsIn, w.files[database].File)}, stamp}
	if f.HasCatalog {
		text, stamp, err = w.engine.Dump(database, fmt.Sprintf(catalog, sqltext.Quote(database)))
		switch {
		case engine.HasCode(err, engine.CodeError) && w.engine.Stamp(database) == f.stamp:
			f.CatalogErr = err // it is some other table of that name
		case err != nil:
			return err
		default:
			f.Catalog = entriesIn(string(text))
			if stamp != f.stamp { // the schema has changed between the two reads, so it is read again
				f.stamp = engine.Stamp{}
			}
		}
	}
	if old, known := w.files[database]; known {
		f.Held = w.engine.InTransaction() && (old.Held || w.ownChange && old.ReliesOnSQLite()) && !f.ReliesOnSQLite()
	}
	w.files[database] = f
	return nil
}

func (w *Watcher) publish(stamps []engine.Stamp) error {
	var databases []schema.Database
	files := map[string]file{}
	for _, stamp := range stamps {
		f, known := w.files[stamp.Database]
		f.Held = f.Held && w.engine.InTransaction()
		if known {
			files[stamp.Database], databases = f, append(databases, f.Database)
		} else if !stamp.Unopened() {
			databases = append(databases, schema.Database{Name: stamp.Database, File: schema.NewFile(nil)})
		}
	}
	w.files, w.snapshot = files, schema.New(w.config, databases...)
	err := w.changed(w.snapshot)
	w.stamps = stamps
	if err != nil {
		w.stamps = nil
	}
	return err
}

// rowsIn splits what Dump has returned, but for the last row, which only holds the lock.
func rowsIn(text string, columns int) (values []string) {
	for text != "" {
		size, n := binary.Uvarint([]byte(text[:min(len(text), binary.MaxVarintLen64)]))
		values, text = append(values, text[n:][:size]), text[n:][size:]
	}
	return values[:len(values)-columns]
}

func objectsIn(text string) (objects []schema.Object) {
	for row := range slices.Chunk(rowsIn(text, 4), 4) {
		objects = append(objects, schema.Object{Kind: row[0], Name: row[1], Table: row[2], SQL: row[3]})
	}
	return objects
}

func entriesIn(text string) map[string]schema.Entry {
	entries := map[string]schema.Entry{}
	for row := range slices.Chunk(rowsIn(text, 3), 3) {
		entries[sqltext.Fold(row[0])] = schema.Entry{Stored: row[1], Note: schema.Note{Name: row[0], Rules: row[2]}}
	}
	return entries
}
