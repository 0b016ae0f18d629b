package engine

import (
	"context"
	"database/sql/driver"
	"errors"
	"fmt"
	"runtime/debug"
	"slices"
	"strings"
	"sync"

	"modernc.org/libc"
	"modernc.org/sqlite"
	sqlite3 "modernc.org/sqlite/lib"

	"github.com/collsqlite/collsqlite/internal/letters"
)

// A function whose signature has changed still links, and a flag whose meaning has changed
// still compiles. So before its first connection, a process tries each internal that the
// engine depends on, on a database in memory. Whoever comes to depend on another adds a check here.

var passSelfTest = sync.OnceValue(runSelfTest)

// selfTestDSN names a database in memory that has a file's methods and a shared cache.
const selfTestDSN = "file:collsqlite-self-test?vfs=memdb&cache=shared"

// A selfTest is a connection that is being checked. Its methods panic at the first surprise.
type selfTest struct {
	*Conn
	other *selfTest // It is a second connection to the same cache.
}

func runSelfTest() (err error) {
	subject := "a connection"
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		// After a failure the connection stays open, because closing it could crash or hang.
		if surprise := recover(); surprise != nil {
			err = fmt.Errorf("%w: the self-test of %s failed: %v", ErrLayout, subject, surprise)
		}
	}()
	t, closeConn := openSelfTest()
	other, closeOther := openSelfTest()
	t.other = &other
	for _, check := range []struct {
		subject string
		run     func()
	}{
		{"settings", t.checkSettings},
		{"collations", t.checkCollations},
		{"functions", t.checkFunctions},
		{"schemas", t.checkSchemas},
		{"locks", t.checkLocks},
		{"LIKE", t.checkLike},
		{"views and triggers", t.checkWalks},
		{"the sorter", t.checkSorter},
		{"FTS5", t.checkTokenizer},
		{"a collation's panic", t.checkPanic},
		{"programs", t.checkExplain},
	} {
		subject = check.subject
		check.run()
	}
	closeOther()
	closeConn()
	return nil
}

func openSelfTest() (t selfTest, closeConn func()) {
	conn, err := (&sqlite.Driver{}).Open(selfTestDSN) // A new Driver has none of the program's hooks.
	must(err)
	t.Conn, err = attach(conn)
	must(err)
	return t, func() {
		must(conn.Close())
		t.Release()
	}
}

func must(err error) {
	if err != nil {
		panic(err)
	}
}

func expect(holds bool, claim string) {
	if !holds {
		panic("it is not true that " + claim)
	}
}

func (t selfTest) exec(script string) { must(t.Exec(context.Background(), script)) }

// answers expects the first column of a query's rows, joined by spaces.
func (t selfTest) answers(query, want string) {
	var values []string
	must(t.run(query, func(statement uintptr) {
		values = append(values, libc.GoString(sqlite3.Xsqlite3_column_text(t.tls, statement, 0)))
	}))
	if got := strings.Join(values, " "); got != want {
		panic(fmt.Sprintf("%s gives %q, not %q", query, got, want))
	}
}

func (t selfTest) checkSettings() {
	expect(t.UTF8() && !t.Busy(), "a new connection is idle and in UTF-8")
	t.SetBusyTimeout(7)
	expect(t.BusyTimeout() == 7, "the busy timeout can be read")
	t.SetBusyTimeout(0)
	expect(int(t.db.FaLimit[sqlite3.SQLITE_LIMIT_LIKE_PATTERN_LENGTH]) == t.MaxPattern(), "limits can be read")
	restore := t.Disable(Triggers)
	expect(t.configure(Triggers, -1) == 0, "triggers can be disabled")
	restore()
	expect(t.configure(Triggers, -1) == 1, "triggers can be enabled")

	rows, err := t.raw.QueryContext(context.Background(), "SELECT 'text'", nil)
	must(err)
	must(rows.Next(make([]driver.Value, 1)))
	text, err := StoredText(rows, 0)
	expect(err == nil && text == "text" && t.Busy(), "open rows lead to their statement")
	must(rows.Close())
}

func (t selfTest) checkCollations() {
	expect(len(t.ForeignCollations()) == 0, "SQLite's collations are told from a program's")
	byFirstByte := &letters.Table{Abbreviate: func(s string) letters.Key { return letters.Key{High: uint64(^s[0])} }}
	backwards := func(a, b string) int { return strings.Compare(b, a) }
	t.OnCollationNeeded(func(name string) {
		must(t.Register(Collation{Name: name, Letters: byFirstByte, Compare: backwards}))
	})
	must(t.Declare("backwards"))
	t.answers("SELECT 'a' > 'b' COLLATE backwards", "1")
}

// checkFunctions also creates the table that the later checks use.
func (t selfTest) checkFunctions() {
	var seen []string
	must(t.CreateFunction("note", 1, Collating, func(call Call) {
		blob := call.IsBlob(0)
		text, _ := call.Text(0)
		if call.InSchema() {
			seen = append(seen, fmt.Sprint(text, " in a check: ", call.InCheck()))
			return
		}
		ours := call.Collation() != nil
		seen = append(seen, fmt.Sprintln(text, call.CollationName(), ours, blob, call.Equal(text, text)))
	}))
	t.exec(`CREATE TABLE t (x TEXT COLLATE NOCASE UNIQUE CHECK (note(x)), y AS (note(x)) STORED);
		INSERT INTO t VALUES ('a');
		SELECT note(x), note(x'62' COLLATE backwards) FROM t`)
	for _, want := range []string{
		"a in a check: true", "a in a check: false", "a NOCASE false false true\n", "b backwards true true true\n",
	} {
		expect(slices.Contains(seen, want), fmt.Sprintf("a function sees %q among %q", want, seen))
	}
	expect(slices.Contains(t.ForeignFunctions(), Signature{"note", 1}), "functions can be listed")
}

func (t selfTest) checkSchemas() {
	before := t.Stamps()
	expect(before[0].Loaded() && before[1].Unopened(), "main is loaded, and temp is not open")
	cookie, ok := t.headerCookie("main")
	expect(ok && cookie == 1 && before[0].Cookie == 1, "the file and its schema have the version 1")

	t.exec("BEGIN")
	must(t.ResetSchema())
	expect(!t.Unchanged(before), "a schema that was dropped has another stamp")
	t.Guard(before, nil)
	err := t.Check(context.Background(), "SELECT 1 FROM t")
	tripped, _ := t.Unguard()
	expect(err != nil && tripped, "the guard refuses a statement for another schema")
	t.answers("SELECT x FROM t", "a")
	expect(t.Stamp("main").Loaded(), "a statement loads the schema")
	t.exec("ROLLBACK")
	expect(!t.Stamp("main").Loaded(), "a rollback forgets a changed schema")
}

func (t selfTest) checkLocks() {
	btree := t.btree("main")
	t.lockShared()
	expect(btree.Flocked != 0, "a shared b-tree can be locked")
	t.unlockShared()
	expect(btree.Flocked == 0, "a shared b-tree can be unlocked")

	t.exec("BEGIN")
	must(t.Peek(context.Background(), "main", false, func() error {
		return t.run("PRAGMA schema_version", func(uintptr) {})
	}))
	expect(sqlite3.Xsqlite3_txn_state(t.tls, t.handle, 0) == sqlite3.SQLITE_TXN_NONE, "a read lock can be released")

	pending := func() bool { return at[sqlite3.TBtShared](btree.FpBt).FbtsFlags&sqlite3.BTS_PENDING != 0 }
	t.exec("SELECT 1 FROM t")
	t.other.exec("BEGIN")
	expect(!pending(), "no writer is flagged at first")
	expect(t.other.run("DELETE FROM t", nil) != nil && pending(), "a writer that meets a reader is flagged")
	t.other.exec("COMMIT")
	t.exec("COMMIT")
}

func (t selfTest) checkLike() {
	must(t.other.learnBuiltinLike())
	must(t.InstallLike(func(call Call) (matched, handled bool) { return true, call.CollationName() == "NOCASE" }))
	expect(!t.SetLike(LikeBuiltin), "LIKE ignores case")
	t.answers("SELECT ('a' LIKE 'A') || ('a' LIKE 'b') || ('%' LIKE '!%' ESCAPE '!')", "101")

	rows, err := t.raw.QueryContext(context.Background(), "SELECT 1", nil)
	must(err)
	t.SetLike(LikeWithoutRanges)
	expired := sqlite3.Xsqlite3_expired(t.tls, sqlite3.Xsqlite3_next_stmt(t.tls, t.handle, 0))
	expect(expired != 0, "another LIKE expires the statements")
	must(rows.Close())
	// A range of the index would leave the row out.
	t.answers("SELECT x FROM t WHERE x LIKE 'z%' AND 'a' LIKE 'A'", "a")
	t.exec("PRAGMA case_sensitive_like = ON")
	expect(t.SetLike(LikeWithoutRanges), "a pragma makes LIKE respect case")
}

func (t selfTest) checkExplain() {
	program, err := t.Explain(context.Background(), "SELECT x < 'mark' FROM t")
	must(err)
	isComparison := func(op Instruction) bool { return op.P4 == "NOCASE" && op.Opcode == "Lt" }
	expect(slices.ContainsFunc(program, isComparison), "a program shows the collation of a comparison")
	comparison := program[slices.IndexFunc(program, isComparison)]
	isMark := func(op Instruction) bool { return op.P4 == "mark" && op.P2 == comparison.P1 }
	expect(slices.ContainsFunc(program, isMark), "a comparison reads the register of its right operand")
	expect(comparison.P5&sqlite3.SQLITE_AFF_MASK == sqlite3.SQLITE_AFF_TEXT, "a comparison has its affinity")

	const query = "SELECT 1 < 2 COLLATE lacking"
	t.OnCollationNeeded(func(string) {})
	must(t.Declare("lacking"))
	restore := t.Lend([]string{"lacking"})
	expect(t.FitsLimits(query), "a collation can be lent")
	restore()
	expect(!t.FitsLimits(query), "a lent collation can be taken back")
}

func (t selfTest) checkWalks() {
	const objects = `
		CREATE VIEW v AS WITH c AS (SELECT 1 LIKE 1) SELECT 1 FROM c JOIN t ON 2 LIKE 2 JOIN t USING (x)
			WINDOW w AS (PARTITION BY 3 LIKE 3 ORDER BY 4 LIKE 4);
		CREATE TRIGGER r DELETE ON t WHEN 5 LIKE 5 BEGIN
			UPDATE t SET x = 6 LIKE 6 FROM (SELECT 7 LIKE 7) WHERE 8 LIKE 8;
			INSERT INTO t VALUES (9 LIKE 9) ON CONFLICT DO UPDATE SET x = 10 LIKE 10 WHERE 11 LIKE 11;
		END`
	t.exec(objects)
	expect(t.markLikes() == strings.Count(objects, "LIKE"), "every LIKE is found")
}

func (t selfTest) checkSorter() {
	if !shortcutsOn {
		return
	}
	t.sorters.countdown = 0
	const rows = "(VALUES ('b'), ('d'), (1), ('aa'), ('ab'), ('c'))"
	t.answers("SELECT column1 FROM "+rows+" ORDER BY column1 COLLATE backwards", "1 d c b ab aa")
	expect(generalCompare != 0, "a sorter is found")
}

func (t selfTest) checkTokenizer() {
	refusal := errors.New("refuses on purpose")
	must(t.CreateTokenizer("refusing", func([]string) (Tokenize, error) { return nil, refusal }))
	err := t.run("CREATE VIRTUAL TABLE f USING fts5(x, tokenize = 'refusing word')", nil)
	expect(err != nil && strings.Contains(err.Error(), refusal.Error()), "a tokenizer can give its reason")
}

func (t selfTest) checkPanic() {
	must(t.Register(Collation{Name: "panics", Guarded: true, Compare: func(_, _ string) int { panic("on purpose") }}))
	err := t.run("SELECT 'a' < 'b' COLLATE panics", func(uintptr) {})
	expect(err != nil && t.Panicked() != nil, "a panic fails its statement")
}
