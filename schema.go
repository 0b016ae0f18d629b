package collsqlite

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/collsqlite/collsqlite/internal/engine"
	"github.com/collsqlite/collsqlite/internal/names"
	"github.com/collsqlite/collsqlite/internal/sqltext"
)

// A schema is what a connection knows of its databases' schemas. All of it is
// derived from them, so every connection and process comes to the same view.
type schema struct {
	current  bool
	stamp    engine.Stamp
	registry *registry // the Go collations that it was read with
	epoch    int       // counts the times it has changed

	ours, theirs bool // main has our collations or functions; it has SQLite's own forms
	held         bool // theirs is true only until the transaction ends
	likeIndex    bool // an index in any database can hold the result of a LIKE
	catalogs     []catalog
	seen         map[string]bool   // collations in main that have been accounted for
	rules        map[string]string // by digest
	stale        string            // a name in main that has an older version
	newer        string            // and one that has a newer version

	// Caches of what depends on the above.
	resolved   map[sqltext.Ref]resolved
	statements map[string]rewritten
}

// unicode reports whether NOCASE, RTRIM, lower, upper and LIKE know Unicode.
func (c *conn) unicode() bool {
	return c.mode == "on" || c.mode == "auto" && (c.schema.ours || !c.schema.theirs)
}

// upgradeWait is how long opening a database waits for another
// connection's upgrade, if the busy timeout is not longer.
const upgradeWait = time.Minute

// open reads the schema of a new connection, and upgrades it. What fails here
// is tried again, and reported, before the first statement: as with modernc,
// connecting to a file that is locked or is no database succeeds.
func (c *conn) open(ctx context.Context) {
	if c.upgrade && upgradesExist() {
		defer c.waitForLocks(ctx)()
	}
	_ = c.ready(ctx, false)
}

func (c *conn) waitForLocks(ctx context.Context) (restore func()) {
	timeout, wait := c.engine.BusyTimeout(), upgradeWait
	if deadline, ok := ctx.Deadline(); ok { // SQLite's wait cannot be interrupted
		wait = min(wait, time.Until(deadline))
	}
	if int64(timeout) >= wait.Milliseconds() {
		return func() {}
	}
	c.engine.SetBusyTimeout(int(wait.Milliseconds()))
	return func() { c.engine.SetBusyTimeout(timeout) }
}

// ready comes before each statement. It catches up with the schema changes
// that SQLite has noticed, and with fresh set also with those that it has not.
// It refuses a database whose collations are of another version.
func (c *conn) ready(ctx context.Context, fresh bool) error {
	if c.engine == nil {
		return nil
	}
	if fresh || !c.settled() {
		return c.catchUp(ctx, fresh)
	}
	return nil
}

// pin is a quicker ready with fresh set, for when nothing has changed. If it
// returns true, the caller unpins the engine once its statement has started.
func (c *conn) pin(isSelect bool) bool {
	return c.engine != nil && c.settled() && c.engine.Collations() <= maxCollations && c.engine.Pin(isSelect)
}

func (c *conn) settled() bool { return !c.changed() && c.schema.stale == "" && c.schema.newer == "" }

func (c *conn) changed() bool {
	return !c.schema.current || c.engine.Stamp() != c.schema.stamp || c.schema.registry != goCollations.Load() ||
		c.schema.held && !c.engine.InTransaction()
}

func (c *conn) catchUp(ctx context.Context, fresh bool) error {
	if err := c.engine.ForgetCollations(maxCollations); err != nil {
		return failed("release collations", err)
	}
	if err := c.refresh(ctx); err != nil {
		if fresh || ctx.Err() != nil {
			return err
		}
		return nil // a plain statement needs none of it, and will meet the same error if it matters
	}
	if c.engine.InTransaction() {
		return nil // it must be able to end; other versions are never registered, so no order is wrong
	}
	return failed("open database", c.checkVersions(ctx))
}

func (c *conn) checkVersions(ctx context.Context) error {
	switch s := c.schema; {
	case s.newer != "":
		return fmt.Errorf("%w: it uses %s, which is newer than this program's version; update the program", ErrVersion, s.newer)
	case s.stale == "":
		return nil
	case !c.upgrade:
		return fmt.Errorf("%w: it uses %s, which is older than this program's version, and _upgrade=never; call Upgrade", ErrVersion, s.stale)
	}
	defer c.waitForLocks(ctx)()
	stale := c.schema.stale
	_, err := c.upgradeSchema(ctx, UpgradeOptions{})
	switch {
	case hasCode(err, engine.CodeReadOnly):
		return fmt.Errorf("%w: it uses %s, which must be rebuilt; open it once for writing: %w", ErrVersion, stale, err)
	case errors.Is(err, ErrConflict):
		return fmt.Errorf("%w: rebuild %s: %w; to reach the rows, have Upgrade adopt %[2]s as BINARY", ErrVersion, stale, err)
	case err != nil:
		return fmt.Errorf("%w: rebuild %s: %w", ErrVersion, stale, err)
	}
	return c.refresh(ctx)
}

// refresh brings c.schema up to date with the files.
func (c *conn) refresh(ctx context.Context) error {
	if !c.schema.current {
		return c.readSchema(ctx)
	}
	// Before SQLite says that a table does not exist, it checks whether any schema
	// has changed, and reads it again. Unlike a query, that leaves no lock behind.
	restore := c.engine.Unauthorized()
	if probe, err := c.raw.PrepareContext(ctx, `SELECT 1 FROM sqlite_probe`); err == nil {
		_ = probe.Close()
	}
	restore()
	if !c.changed() {
		return nil
	}
	return c.readSchema(ctx)
}

func (c *conn) readSchema(ctx context.Context) error {
	defer c.engine.Unauthorized()()
	c.schema.current = false
	for {
		s := schema{registry: goCollations.Load(), epoch: c.schema.epoch + 1, rules: c.schema.rules}
		if len(s.rules) > maxCollations {
			s.rules = nil
		}
		for _, database := range c.engine.Schemas() {
			objects, err := c.objects(ctx, database)
			if err != nil {
				return err
			}
			if database == "main" { // the first, whose query has made SQLite load them all
				s.stamp = c.engine.Stamp()
			}
			for _, o := range objects {
				s.add(database, o, &c.foreign)
			}
			if slices.ContainsFunc(objects, object.isCatalog) {
				if err := c.readCatalog(ctx, database, &s); err != nil {
					return err
				}
			}
		}
		if s.current = s.stamp == c.engine.Stamp(); s.current { // else it changed while it was read
			// A table that is being rebuilt is gone for a moment, and must come back in the mode it had.
			if s.held = c.engine.InTransaction() && c.schema.theirs && !s.theirs; s.held {
				s.theirs = true
			}
			c.schema = s
			return errors.Join(c.setLike(), c.restoreIndexes(ctx))
		}
	}
}

// add records what an object of a database's schema relies on.
func (s *schema) add(database string, o object, f *foreign) {
	u := usesOf(o)
	s.likeIndex = s.likeIndex || u.like
	for _, ref := range u.collations {
		s.learn(noteOf(ref).rules)
	}
	if database != "main" {
		return
	}
	s.theirs = s.theirs || u.sqliteForms
	for _, ref := range u.collations {
		if s.seen[ref.Name] {
			continue
		}
		s.seen = remember(s.seen, ref.Name, true)
		if d := names.ParseStored(ref.Name); d.Versioned() && !f.hasCollation(ref.Name) {
			current, known := s.registry.currentVersion(d)
			s.addOurs(ref.Name, d.Version, current, known)
		}
	}
	for _, f := range u.functions {
		s.addOurs(f.stored(), f.version, functionVersion, true)
	}
}

func (s *schema) addOurs(name string, version, current int, known bool) {
	s.ours = true
	if known && version < current {
		s.stale = name
	} else if known && version > current {
		s.newer = name
	}
}

// learnRules reads only the custom rules of the schemas, so it can run inside a
// statement. A plain one may be the first to meet what another connection has added.
func (c *conn) learnRules(ctx context.Context) error {
	defer c.engine.Unauthorized()()
	for _, database := range c.engine.Schemas() {
		objects, err := c.objects(ctx, database)
		if err != nil {
			return err
		}
		for _, o := range objects {
			for _, ref := range usesOf(o).collations {
				c.schema.learn(noteOf(ref).rules)
			}
		}
	}
	return nil
}

func (s *schema) learn(rules string) {
	if rules == "" {
		return
	}
	if s.rules == nil {
		s.rules = map[string]string{}
	}
	s.rules[names.Digest(rules)] = rules
}

// noteStatement takes account of a statement that is not plain, after it has run.
func (c *conn) noteStatement(h sqltext.Header, sql string, succeeded bool) error {
	if c.engine == nil {
		return nil
	}
	next := c.schema.stamp
	next.Changes++
	switch {
	case h.Verb == "pragma":
		return c.setLike() // PRAGMA case_sensitive_like replaces it
	case h.Verb == "attach" || h.Verb == "detach" || sqltext.Mentions(sql, sqltext.CatalogTable):
		c.schema.current = false
	case succeeded && h.Verb == "create" && h.Object != "virtual" && !h.FromQuery && c.engine.Stamp() == next:
		// One object is new in main, so a long script need not read the whole schema after each statement.
		c.schema.add("main", object{kind: h.Object, sql: sql}, &c.foreign)
		c.schema.stamp, c.schema.resolved, c.schema.statements = next, nil, nil
		c.schema.epoch++
		return c.setLike()
	}
	return nil
}
