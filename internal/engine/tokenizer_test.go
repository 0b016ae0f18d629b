package engine

import (
	"context"
	"database/sql/driver"
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"modernc.org/libc"
	"modernc.org/sqlite"
	sqlite3 "modernc.org/sqlite/lib"
)

func wholeText(args []string) (Tokenize, error) {
	if len(args) > 0 {
		return nil, fmt.Errorf("takes no arguments, but was given %q", args[0])
	}
	return func(text string, _ int, emit func([]byte, int, int, bool) bool) {
		emit([]byte(text), 0, len(text), false)
	}, nil
}

func openForTokenizer(t *testing.T, dsn string) (c *Conn, exec func(string) error) {
	conn, err := (&sqlite.Driver{}).Open(dsn)
	if err != nil {
		t.Fatal(err)
	}
	if c, err = Attach(conn); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = conn.Close(); c.Release() })
	return c, func(query string) error {
		_, err := conn.(driver.ExecerContext).ExecContext(context.Background(), query, nil)
		return err
	}
}

func TestCreateTokenizerTouchesNoFile(t *testing.T) {
	file := filepath.Join(t.TempDir(), "test.db")
	_, other := openForTokenizer(t, file)
	c, exec := openForTokenizer(t, file)
	if err := other(`CREATE TABLE t (x); BEGIN EXCLUSIVE`); err != nil {
		t.Fatal(err)
	}
	calls := 0
	authorizer := func(_ *libc.TLS, _ uintptr, _ int32, _, _, _, _ uintptr) int32 { calls++; return sqlite3.SQLITE_OK }
	c.callbacks = append(c.callbacks, authorizer)
	sqlite3.Xsqlite3_set_authorizer(c.tls, c.handle, funcAddress(authorizer), 0)

	if err := c.CreateTokenizer("whole", wholeText); err != nil {
		t.Fatal(err)
	}
	if loaded := at[sqlite3.TSchema](at[sqlite3.TDb](c.db.FaDb).FpSchema).FschemaFlags&sqlite3.DB_SchemaLoaded != 0; loaded || calls > 0 {
		t.Errorf("the schema was read: %t; the authorizer was asked %d times", loaded, calls)
	}
	if err := other(`COMMIT`); err != nil {
		t.Fatal(err)
	}
	if err := exec(`CREATE VIRTUAL TABLE docs USING fts5(body, tokenize = whole)`); err != nil || calls == 0 {
		t.Errorf("creating a table: %v; the authorizer was asked %d times", err, calls)
	}
}

func TestTokenizerRefusesArguments(t *testing.T) {
	c, exec := openForTokenizer(t, ":memory:")
	if err := c.CreateTokenizer("whole", wholeText); err != nil {
		t.Fatal(err)
	}
	const refusal = `tokenizer whole takes no arguments, but was given "remove_diacritics"`
	for _, c := range [][2]string{
		{`CREATE VIRTUAL TABLE docs USING fts5(body, tokenize = 'whole remove_diacritics 2')`, refusal},
		{`CREATE VIRTUAL TABLE docs USING fts5(body, tokenize = 'porter whole x')`, "error in tokenizer constructor"},
		// A table that is already in the file makes its tokenizer on first use.
		{`CREATE VIRTUAL TABLE docs USING fts5(body, tokenize = 'unicode61 remove_diacritics 2');
			PRAGMA writable_schema = ON; UPDATE sqlite_schema SET sql = replace(sql, 'unicode61', 'whole'); PRAGMA writable_schema = RESET;
			INSERT INTO docs VALUES ('a')`, refusal},
		{`SELECT * FROM docs('a')`, refusal},
	} {
		if err := exec(c[0]); err == nil || !strings.Contains(err.Error(), c[1]) {
			t.Errorf("%s: got %v, want %s", c[0], err, c[1])
		}
	}
}

func TestTokenizerNeedsFTS5(t *testing.T) {
	c, _ := openForTokenizer(t, ":memory:")
	sqlite3.Xsqlite3_drop_modules(c.tls, c.handle, 0)
	if err := c.CreateTokenizer("whole", wholeText); err == nil || !strings.Contains(err.Error(), "lacks SQLite's module fts5") {
		t.Errorf("got %v", err)
	}
}
