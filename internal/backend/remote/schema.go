package remote

import (
	"context"
	"math"
	"slices"
	"strings"

	"github.com/collsqlite/collsqlite/internal/backend/remote/server"
	"github.com/collsqlite/collsqlite/internal/engine"
	"github.com/collsqlite/collsqlite/internal/prefix"
	"github.com/collsqlite/collsqlite/internal/schema"
	"github.com/collsqlite/collsqlite/internal/sqltext"
	"github.com/collsqlite/collsqlite/internal/watch"
)

// Unlike the bare pragma, the table pragma_schema_version also makes the
// server's connection drop a schema that is out of date, which EXPLAIN would use.
const (
	stateQuery   = "SELECT schema_version, " + server.InTransaction + "() FROM pragma_schema_version"
	objectsQuery = "SELECT 'version', schema_version, " + server.InTransaction + "(), '', '' FROM pragma_schema_version" +
		" UNION ALL SELECT 'main', type, name, tbl_name, sql FROM main.sqlite_master" +
		" UNION ALL SELECT 'temp', type, name, tbl_name, sql FROM temp.sqlite_master"
	catalogQuery = "SELECT name, stored_name, rules FROM main." + sqltext.CatalogTable
)

// catchUp reads the schemas if this connection has a reason of its own to.
func (b *Backend) catchUp(ctx context.Context) error {
	undone := b.conn.changedSchema && b.conn.state != pinned
	if b.outdated || undone || b.snapshot.Registry != b.config.Orders.Registry() {
		return b.read(ctx)
	}
	if b.conn.state == unknown {
		_, err := b.probe(ctx)
		return err
	}
	return nil
}

// probe asks whether the schema has changed, and if so reads it.
func (b *Backend) probe(ctx context.Context) (changed bool, err error) {
	version, err := b.conn.askState(ctx)
	if err != nil || version == b.version {
		return false, err
	}
	return true, b.read(ctx)
}

// read makes a new snapshot.
func (b *Backend) read(ctx context.Context) error {
	b.outdated = true
	// After a rollback SQLite may keep an edited schema, and take it for
	// current as soon as another client has raised the version to the same number.
	if b.conn.changedSchema && b.conn.state != pinned {
		if err := b.conn.execAll(ctx, "PRAGMA writable_schema=RESET"); err != nil {
			return err
		}
	}
	for range watch.MaxAttempts {
		rows, err := b.conn.queryAll(ctx, objectsQuery)
		if err != nil {
			return err
		}
		version := rows[0].Int(1)
		b.conn.learnState(rows[0].Int(2) != 0)
		b.conn.changedSchema = b.conn.changedSchema && b.conn.state == pinned
		main := b.databaseIn(rows, "main")
		if main.HasCatalog {
			main.Catalog, main.CatalogErr = b.readCatalog(ctx)
			now, err := b.conn.askState(ctx) // which also tells a broken connection from some other table of that name
			if err != nil {
				return err
			}
			if now != version {
				continue
			}
		}
		b.publish(version, main, b.databaseIn(rows, "temp"))
		return nil
	}
	return watch.ErrRestless
}

// databaseIn returns one database from the rows of objectsQuery.
func (b *Backend) databaseIn(rows []engine.Row, name string) schema.Database {
	var objects []schema.Object
	var text []byte
	for _, r := range rows {
		if r.Text(0) == name {
			o := schema.Object{Kind: r.Text(1), Name: r.Text(2), Table: r.Text(3), SQL: r.Text(4)}
			objects = append(objects, o)
			text = append(text, strings.Join([]string{"", o.Kind, o.Name, o.Table, o.SQL}, "\x00")...)
		}
	}
	old, _ := b.snapshot.Database(name)
	file := b.options.Files.File(text, func(string) []schema.Object { return objects }, old.File)
	d := schema.Database{Name: name, File: file}
	d.Held = name == "main" && b.conn.changedSchema && old.ReliesOnSQLite() && !d.ReliesOnSQLite()
	return d
}

func (b *Backend) readCatalog(ctx context.Context) (map[string]schema.Entry, error) {
	rows, err := b.conn.queryAll(ctx, catalogQuery)
	entries := map[string]schema.Entry{}
	for _, r := range rows {
		note := schema.Note{Name: r.Text(0), Rules: r.Text(2)}
		entries[sqltext.Fold(note.Name)] = schema.Entry{Stored: r.Text(1), Note: note}
	}
	return entries, err
}

func (b *Backend) publish(version int64, databases ...schema.Database) {
	isUnused := func(d schema.Database) bool { return d.Name == "temp" && len(d.Objects) == 0 }
	b.snapshot = schema.New(&b.config, slices.DeleteFunc(databases, isUnused)...)
	b.version, b.outdated, b.verdicts = version, false, map[schema.Object]error{}
	b.hasSuspects = slices.ContainsFunc(b.snapshot.Databases, func(d schema.Database) bool {
		return slices.ContainsFunc(d.Objects, isSuspect)
	})
	// This finder only says whether a range is worth sending. The server finds the bounds, within its own limits.
	b.finder = prefix.Finder{
		Order:      b.snapshot.Stored,
		UTF8:       func() bool { return true },
		MaxPattern: func() int { return math.MaxInt },
	}
	b.conn.expirePrepared()
}
