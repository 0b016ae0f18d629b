package driver_test

import (
	"bufio"
	"context"
	"database/sql"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/collsqlite/collsqlite"
)

// versioned is in byte order in its odd versions, and backwards in its even ones.
func registerVersioned(name string, version int) error {
	return collsqlite.RegisterCollation(name, version, []func(a, b string) int{backwards, strings.Compare}[version%2])
}

// TestMain lets the test binary be another process: one that has a version of a
// collation, opens a file, and runs each line of its input as SQL.
func TestMain(m *testing.M) {
	if os.Getenv("CHILD_DSN") == "" {
		os.Exit(m.Run())
	}
	version, err := strconv.Atoi(os.Getenv("CHILD_VERSION"))
	err = errors.Join(err, registerVersioned(os.Getenv("CHILD_COLLATION"), version))
	db, openErr := sql.Open(collsqlite.DriverName, os.Getenv("CHILD_DSN"))
	fmt.Println(errors.Join(err, openErr))
	for lines := bufio.NewScanner(os.Stdin); lines.Scan(); {
		_, err := db.Exec(lines.Text())
		fmt.Println(strings.ReplaceAll(fmt.Sprint(err), "\n", " "))
	}
}

type child struct {
	t   *testing.T
	cmd *exec.Cmd
	in  io.Writer
	out *bufio.Scanner
}

func startChild(t *testing.T, dsn, collation string, version int) child {
	t.Helper()
	cmd := exec.Command(os.Args[0])
	cmd.Env = append(os.Environ(), "CHILD_DSN="+dsn, "CHILD_COLLATION="+collation, "CHILD_VERSION="+strconv.Itoa(version))
	in, err := cmd.StdinPipe()
	must(t, err)
	out, err := cmd.StdoutPipe()
	must(t, err)
	must(t, cmd.Start())
	c := child{t, cmd, in, bufio.NewScanner(out)}
	t.Cleanup(c.kill)
	c.wantAnswer("<nil>")
	return c
}

func (c child) send(sql string) child {
	_, err := fmt.Fprintln(c.in, sql)
	must(c.t, err)
	return c
}

func (c child) wantAnswer(part string) {
	c.t.Helper()
	c.out.Scan()
	contains(c.t, c.out.Text(), part)
}

func (c child) kill() {
	_ = c.cmd.Process.Kill() // it may be dead already
	_ = c.cmd.Wait()
}

const bigRows = 5000

// bigFile has a table in version 1 of a new collation.
func bigFile(t *testing.T, journal string) (s session, collation string) {
	t.Helper()
	collation = uniqueName()
	must(t, registerVersioned(collation, 1))
	s = open(t, "_journal_mode="+journal, fmt.Sprintf(`
		CREATE TABLE t (w TEXT COLLATE %s PRIMARY KEY, n INT, high AS (w > 'w5') STORED) WITHOUT ROWID; CREATE INDEX i ON t (n, high);
		WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n LIMIT %d) INSERT INTO t SELECT 'w' || i, i %% 7 FROM n`, collation, bigRows))
	must(t, s.db.Close())
	return s, collation
}

func (s session) wantEveryRow() {
	s.t.Helper()
	s.intact()
	s.want(`SELECT count(*), sum(substr(w, 2)), sum(high <> (w > 'w5')) FROM t`, fmt.Sprintf("%d|%d|0", bigRows, bigRows*(bigRows+1)/2))
}

func TestKilledWriter(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	for _, journal := range []string{"DELETE", "WAL"} {
		for _, change := range []struct {
			name, sql string
			version   int
		}{{"alter", `ALTER TABLE t ALTER w COLLATE en NUMERIC`, 1}, {"upgrade", `SELECT 1`, 2}} {
			t.Run(journal+"/"+change.name, func(t *testing.T) {
				original, collation := bigFile(t, journal)
				image := readFile(t, original.path)
				var whole time.Duration
				interrupted := 0
				for round := range 8 {
					s := session{t: t, path: tempFile(t)}
					must(t, os.WriteFile(s.path, []byte(image), 0o600))
					// With so small a cache, pages reach the file long before the commit.
					c := startChild(t, s.path+"?_pragma=cache_size(5)", collation, change.version)
					start := time.Now()
					if c.send(change.sql); round == 0 {
						c.wantAnswer("<nil>")
						whole = time.Since(start)
					} else {
						time.Sleep(time.Duration(random.Float64() * float64(whole)))
					}
					c.kill()

					version := 1
					if schema := s.stock().schema(); strings.Contains(schema, collation+"_v2") {
						version = 2
					} else if strings.Contains(schema, collation+"_v1") {
						interrupted++
					}
					if err := registerVersioned(collation, version); !errors.Is(err, collsqlite.ErrCollationExists) {
						must(t, err)
					}
					s.reopen("_upgrade=never").wantEveryRow()
				}
				if interrupted == 0 {
					t.Error("no writer was killed before its commit")
				}
			})
		}
	}
}

func TestCancelledOrFull(t *testing.T) {
	const alter = `ALTER TABLE t ALTER w COLLATE en NUMERIC`
	for _, journal := range []string{"DELETE", "WAL"} {
		s, collation := bigFile(t, journal)
		s = s.reopen("_upgrade=never")
		for delay, done := 100*time.Microsecond, false; !done; delay = delay * 3 / 2 {
			ctx, cancel := context.WithTimeout(context.Background(), delay)
			_, err := s.db.ExecContext(ctx, alter)
			cancel()
			if done = err == nil; done != strings.Contains(s.schema(), "NUMERIC") || !done && !errors.Is(err, context.DeadlineExceeded) {
				t.Fatalf("after %v the schema is %s", err, s.schema())
			}
			s.wantEveryRow()
		}

		s.exec(`ALTER TABLE t ALTER w COLLATE ` + collation)
		must(t, registerVersioned(collation, 2))
		ctx, cancel := context.WithCancel(context.Background())
		_, err := collsqlite.Upgrade(ctx, s.db, collsqlite.UpgradeOptions{Progress: func(p collsqlite.Progress) {
			if p.Done == 1 {
				cancel()
			}
		}})
		cancel()
		wantError(t, "a cancelled upgrade", err, context.Canceled)
		must(t, registerVersioned(collation, 1))
		s.wantEveryRow()

		// Under either change the stored column grows, and the file may not.
		s = open(t, "_journal_mode="+journal+"&_upgrade=never", `CREATE TABLE t (w TEXT COLLATE `+collation+` UNIQUE,
			pad AS (zeroblob(iif(w < 'z', 99999, 0))) STORED); INSERT INTO t VALUES ('ä'), ('ö')`)
		before := s.schema()
		full := s.reopen("_pragma=max_page_count(1)").pinned()
		full.fails(`ALTER TABLE t ALTER w COLLATE de`, nil, "database or disk is full")
		must(t, registerVersioned(collation, 2))
		full.fails(`SELECT 1`, collsqlite.ErrVersion, "database or disk is full")
		must(t, registerVersioned(collation, 1))
		if full.intact(); full.schema() != before {
			t.Errorf("the schema is %s", full.schema())
		}
		full.want(`SELECT w, length(pad) FROM t ORDER BY w`, "ä|0 ö|0")
	}
}

func TestProcessesOpenAStaleFileAtOnce(t *testing.T) {
	for _, journal := range []string{"DELETE", "WAL"} {
		s, collation := bigFile(t, journal)
		old := startChild(t, s.path, collation, 1)
		old.send(`SELECT * FROM t WHERE w = 'w1'`).wantAnswer("<nil>")

		var children []child
		for range 4 {
			children = append(children, startChild(t, s.path, collation, 2))
		}
		for _, c := range children {
			c.send(`SELECT * FROM t WHERE w = 'w1'`)
		}
		for _, c := range children {
			c.wantAnswer("<nil>")
		}
		for range 2 {
			old.send(`INSERT INTO t VALUES ('late', 1)`).wantAnswer("version mismatch")
		}
		must(t, registerVersioned(collation, 2))
		s = s.reopen("_upgrade=never")
		s.wantEveryRow()

		s.exec(`CREATE COLLATION shared (locale = 'sv', rules = '&z < a')`)
		children[0].send(`CREATE TABLE u (a CHECK (a > 'z' COLLATE shared)); INSERT INTO u VALUES ('a')`).wantAnswer("<nil>")
	}
}
