package host

// #include "host.h"
import "C"

import (
	"errors"
	"slices"
	"unsafe"

	"github.com/collsqlite/collsqlite/internal/schema"
	"github.com/collsqlite/collsqlite/internal/sqltext"
)

// A conn is one of the host's connections. Nothing is kept of its schemas, as an
// extension is not told when they change.
type conn struct{ db *C.sqlite3 }

func withCString(s string, f func(*C.char)) {
	p := C.CString(s)
	defer C.free(unsafe.Pointer(p))
	f(p)
}

// view returns SQLite's memory as a string, which must not be kept.
func view(p unsafe.Pointer, size C.int) string { return unsafe.String((*byte)(p), size) }

// check returns the error of a call that has just returned code.
func (c conn) check(code C.int) error {
	if code == C.SQLITE_OK {
		return nil
	}
	return errors.New(C.GoString(C.error_message(c.db)))
}

// query returns rows of text, with "" for NULL. It must not be called while SQLite
// compiles a statement: it can make SQLite free the schema that the compiler is reading.
func (c conn) query(sql string) (rows [][]string, err error) {
	var statement *C.sqlite3_stmt
	withCString(sql, func(s *C.char) { err = c.check(C.prepare(c.db, s, &statement)) })
	if err != nil {
		return nil, err
	}
	for C.step(statement) == C.SQLITE_ROW {
		var row []string
		for i := range C.column_count(statement) {
			text := C.column_text(statement, i)
			row = append(row, C.GoStringN((*C.char)(text), C.column_bytes(statement, i)))
		}
		rows = append(rows, row)
	}
	return rows, c.check(C.finalize(statement))
}

// running returns the statements that have begun and not ended, and whether one of them writes.
func (c conn) running() (statements []string, writes bool) {
	for s := C.next_statement(c.db, nil); s != nil; s = C.next_statement(c.db, s) {
		if sql := C.running_sql(s); sql != nil {
			statements, writes = append(statements, C.GoString(sql)), writes || C.statement_writes(s) != 0
		}
	}
	return statements, writes
}

// isLocked reports whether the connection has a lock on a database, or with "" on any.
func (c conn) isLocked(database string) (locked bool) {
	if database == "" {
		return C.is_locked(c.db, nil) != 0
	}
	withCString(database, func(s *C.char) { locked = C.is_locked(c.db, s) != 0 })
	return locked
}

// databases returns their names, main first.
func (c conn) databases() (names []string, err error) {
	rows, err := c.query("PRAGMA database_list")
	for _, row := range rows {
		names = append(names, row[1])
	}
	return names, err
}

// A file is the text of a database's schema.
type file struct {
	name    string
	objects []schema.Object
	catalog []schema.Entry
}

func (f file) equal(other file) bool {
	return f.name == other.name && slices.Equal(f.objects, other.objects) && slices.Equal(f.catalog, other.catalog)
}

func (c conn) read(database string) (file, error) {
	f, quoted := file{name: database}, sqltext.Quote(database)
	rows, err := c.query("SELECT type, name, tbl_name, sql FROM " + quoted + ".sqlite_master")
	for _, row := range rows {
		f.objects = append(f.objects, schema.Object{Kind: row[0], Name: row[1], Table: row[2], SQL: row[3]})
	}
	if err != nil || !slices.ContainsFunc(f.objects, schema.Object.IsCatalog) {
		return f, err
	}
	rows, err = c.query("SELECT name, stored_name, rules FROM " + quoted + "." + sqltext.CatalogTable)
	for _, row := range rows {
		f.catalog = append(f.catalog, schema.Entry{Stored: row[1], Note: schema.Note{Name: row[0], Rules: row[2]}})
	}
	return f, err
}

// A reading is the schemas as a function has last read them. Its zero value is ready.
type reading struct {
	given    schema.Settings // of a client's DSN
	files    []file
	snapshot *schema.Snapshot
}

// renew reads all databases, and parses them again if their text has changed.
func (r *reading) renew(c conn) error {
	names, err := c.databases()
	if err != nil {
		return err
	}
	files := make([]file, len(names))
	for i, name := range names {
		if files[i], err = c.read(name); err != nil {
			return err
		}
	}
	if slices.EqualFunc(files, r.files, file.equal) {
		return nil
	}
	var databases []schema.Database
	for _, f := range files {
		d := schema.Database{Name: f.name, File: schema.NewFile(f.objects), Catalog: map[string]schema.Entry{}}
		for _, e := range f.catalog {
			d.Catalog[sqltext.Fold(e.Note.Name)] = e
		}
		databases = append(databases, d)
	}
	r.files, r.snapshot = files, schema.New(&schema.Config{Given: r.given, Orders: &orders}, databases...)
	return nil
}

// rules returns the custom rules of a digest, or "". It looks first where that takes no
// new lock: in the running statements, then in the databases that those have locked.
func (c conn) rules(digest string) (string, error) {
	statements, _ := c.running()
	if rules := schema.RulesIn(statements, digest); rules != "" {
		return rules, nil
	}
	names, failure := c.databases()
	unlocked := slices.DeleteFunc(slices.Clone(names), c.isLocked)
	locked := slices.DeleteFunc(names, func(name string) bool { return slices.Contains(unlocked, name) })
	for _, name := range slices.Concat(locked, unlocked) {
		f, err := c.read(name)
		var texts []string
		for _, o := range f.objects {
			texts = append(texts, o.SQL)
		}
		for _, e := range f.catalog {
			texts = append(texts, e.Note.Rules)
		}
		if rules := schema.RulesIn(texts, digest); rules != "" {
			return rules, nil
		}
		failure = errors.Join(failure, err)
	}
	return "", failure
}
