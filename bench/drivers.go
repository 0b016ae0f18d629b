package main

import (
	"database/sql"
	"encoding/json"
	"strings"
	"sync"

	_ "github.com/mattn/go-sqlite3"
	"github.com/ncruces/go-sqlite3"
	ncruces "github.com/ncruces/go-sqlite3/driver"
	"github.com/ncruces/go-sqlite3/ext/unicode"
	"golang.org/x/text/collate"
	"golang.org/x/text/language"
	"modernc.org/sqlite"

	_ "github.com/collsqlite/collsqlite"
)

// A contender opens a database in memory, and returns the name of its collation for a locale.
type contender struct {
	name string
	open func(locale string) (db *sql.DB, collation string)
}

// These are places among the contenders.
const (
	binaryIndex = 0
	ourIndex    = 1
	icuIndex    = 2
	hookIndex   = 4
)

var contenders = []contender{
	{"BINARY", func(string) (*sql.DB, string) { return openDB("sqlite", ":memory:"), "BINARY" }},
	{"collsqlite", func(locale string) (*sql.DB, string) {
		return openDB("collsqlite", ":memory:"), `"` + locale + `"`
	}},
	{"mattn + ICU", func(locale string) (*sql.DB, string) {
		db := openDB("sqlite3", ":memory:")
		icuLocale := strings.Replace(locale, "-u-ks-level2", "@colStrength=secondary", 1)
		must(db.Exec(`SELECT icu_load_collation(?, 'icu')`, icuLocale))
		return db, "icu"
	}},
	{"ncruces", func(locale string) (*sql.DB, string) {
		register := func(c *sqlite3.Conn) error { return unicode.RegisterCollation(c, locale, "xtext") }
		db := must(ncruces.Open(":memory:", register))
		db.SetMaxOpenConns(1)
		return db, "xtext"
	}},
	{"modernc + x/text", func(locale string) (*sql.DB, string) {
		name := "xtext " + locale
		if _, done := registered.LoadOrStore(name, true); !done {
			sqlite.MustRegisterCollationUtf8(name, collate.New(language.Make(locale)).CompareString)
		}
		return openDB("sqlite", ":memory:"), `"` + name + `"`
	}},
}

var registered sync.Map

func openDB(driver, dsn string) *sql.DB {
	db := must(sql.Open(driver, dsn))
	db.SetMaxOpenConns(1)
	return db
}

// load makes the table t of words.
func load(db *sql.DB, collation string, words []string) *sql.DB {
	must(db.Exec(`CREATE TABLE t (w TEXT COLLATE ` + collation + `)`))
	must(db.Exec(`INSERT INTO t SELECT value FROM json_each(?)`, string(must(json.Marshal(words)))))
	return db
}

func insert(db *sql.DB, words []string) *sql.Tx {
	tx := must(db.Begin())
	stmt := must(tx.Prepare(`INSERT INTO t VALUES (?)`))
	defer func() { check(stmt.Close()) }()
	for _, w := range words {
		must(stmt.Exec(w))
	}
	return tx
}

// scan calls f with each row of a query that has one column.
func scan(db *sql.DB, query string, f func([]byte)) {
	rows, err := db.Query(query)
	check(err)
	defer func() { check(rows.Close()) }()
	var value sql.RawBytes
	for rows.Next() {
		check(rows.Scan(&value))
		f(value)
	}
	check(rows.Err())
}

func answer(db *sql.DB, query string) (values []string) {
	scan(db, query, func(b []byte) { values = append(values, string(b)) })
	return values
}

func reading(db *sql.DB, query string) trial {
	return timed(func() { scan(db, query, func([]byte) {}) })
}
