// Package tools_test builds the extension, and uses it through the sqlite3 shell and
// Python. It has no cgo of its own, so that it can skip where there is no C compiler.
package tools_test

import (
	"bytes"
	"context"
	"database/sql"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/collsqlite/collsqlite"
)

var buildDir string

func TestMain(m *testing.M) {
	var err error
	if buildDir, err = os.MkdirTemp("", "extension"); err != nil {
		panic(err)
	}
	defer os.RemoveAll(buildDir) //nolint:errcheck // it is temporary
	m.Run()
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// lacks skips a test for want of a program, unless CI has promised them all.
func lacks(t *testing.T, what string) {
	t.Helper()
	if os.Getenv("COLLSQLITE_REQUIRE_TOOLS") != "" {
		t.Fatal("there is no " + what)
	}
	t.Skip("there is no " + what)
}

var canBuild = sync.OnceValue(func() bool {
	env, _ := exec.Command("go", "env", "CGO_ENABLED", "CC", "CGO_CFLAGS").Output()
	words := strings.Fields(string(env))
	if len(words) < 2 || words[0] != "1" {
		return false
	}
	probe := exec.Command(words[1], append(words[2:], "-E", "../internal/host/host.h")...)
	return probe.Run() == nil
})

// build returns the path of a new library.
func build(name string, flags ...string) (string, error) {
	path := filepath.Join(buildDir, name+".so")
	sources, _ := filepath.Glob("../*.[cgh]*")
	inner, _ := filepath.Glob("../internal/host/*")
	for _, source := range append(sources, inner...) {
		_, _ = os.Stat(source) // so that go test runs again when one changes
	}
	cmd := exec.Command("go", append(append([]string{"build", "-buildmode=c-shared", "-o", path}, flags...), ".")...)
	cmd.Dir = ".."
	if out, err := cmd.CombinedOutput(); err != nil {
		return "", fmt.Errorf("%w: %s", err, out)
	}
	return path, nil
}

var built = sync.OnceValues(func() (string, error) { return build("collsqlite") })

// A file is a database, with the ways to reach it.
type file struct {
	t         *testing.T
	path      string
	extension string
}

// newFile has the driver run a script in a new database.
func newFile(t *testing.T, script string) file {
	t.Helper()
	if !canBuild() {
		lacks(t, "C compiler with SQLite's headers")
	}
	extension, err := built()
	must(t, err)
	f := file{t, filepath.Join(t.TempDir(), "test.db"), extension}
	if script != "" {
		f.driver(script)
	}
	return f
}

func read(t *testing.T, path string) string {
	t.Helper()
	b, err := os.ReadFile(path)
	must(t, err)
	return string(b)
}

func (f file) withDriver(use func(*sql.DB)) {
	f.t.Helper()
	db, err := sql.Open("collsqlite", f.path+"?_sync=0")
	must(f.t, err)
	db.SetMaxOpenConns(1)
	use(db)
	must(f.t, db.Close())
}

// driver runs a script, and returns its last statement's rows as the shell prints them.
func (f file) driver(script string) string {
	f.t.Helper()
	var lines []string
	f.withDriver(func(db *sql.DB) {
		f.t.Helper()
		rows, err := db.Query(script)
		must(f.t, err)
		defer rows.Close() //nolint:errcheck // Err reports it
		columns, _ := rows.Columns()
		for rows.Next() {
			values, pointers, cells := make([]sql.NullString, len(columns)), []any{}, []string{}
			for i := range values {
				pointers = append(pointers, &values[i])
			}
			must(f.t, rows.Scan(pointers...))
			for _, v := range values {
				cells = append(cells, v.String)
			}
			lines = append(lines, strings.Join(cells, "|"))
		}
		must(f.t, rows.Err())
	})
	return strings.TrimSpace(strings.Join(lines, "\n"))
}

func (f file) command(program string, args ...string) *exec.Cmd {
	f.t.Helper()
	if _, err := exec.LookPath(program); err != nil {
		lacks(f.t, program)
	}
	ctx, cancel := context.WithTimeout(f.t.Context(), 2*time.Minute) // against a deadlock
	f.t.Cleanup(cancel)
	return exec.CommandContext(ctx, program, args...)
}

// bareShell returns the shell, without the extension and without the user's settings.
func (f file) bareShell(args ...string) *exec.Cmd {
	f.t.Helper()
	if exec.Command("sqlite3", ":memory:", "SELECT load_extension(NULL) WHERE 0").Run() != nil {
		lacks(f.t, "sqlite3 shell that loads extensions")
	}
	return f.command("sqlite3", append([]string{"-batch", "-init", os.DevNull, "-cmd", "PRAGMA synchronous = 0", f.path}, args...)...)
}

func output(t *testing.T, cmd *exec.Cmd, input string) (stdout, stderr string) {
	t.Helper()
	var out, errs bytes.Buffer
	cmd.Stdin, cmd.Stdout, cmd.Stderr = strings.NewReader(input), &out, &errs
	if err := cmd.Run(); err != nil && (cmd.ProcessState.ExitCode() != 1 || errs.Len() == 0) {
		t.Fatalf("%v: %s", err, &errs)
	}
	return strings.TrimSpace(out.String()), errs.String()
}

// try runs a script in the shell, which goes on after an error.
func (f file) try(script string) (stdout, stderr string) {
	f.t.Helper()
	return output(f.t, f.bareShell(), ".load "+f.extension+"\n"+script)
}

func (f file) shell(script string) string {
	f.t.Helper()
	stdout, stderr := f.try(script)
	if stderr != "" {
		f.t.Fatalf("%.500s\n%s", script, stderr)
	}
	return stdout
}

func (f file) want(script, want string) {
	f.t.Helper()
	if got := f.shell(script); got != want {
		f.t.Errorf("%s\n got: %s\nwant: %s", script, got, want)
	}
}

// fails wants each of some parts in what the shell reports, with SQLite's log.
func (f file) fails(script string, parts ...string) {
	f.t.Helper()
	_, stderr := f.try(".log stderr\n" + script)
	for _, part := range parts {
		if !strings.Contains(stderr, part) {
			f.t.Errorf("%s\n got: %s\nwant: %s", script, stderr, part)
		}
	}
}

// same wants the shell to answer a query as the driver does.
func (f file) same(query string) {
	f.t.Helper()
	want := f.driver(query)
	if want == "" {
		f.t.Errorf("%s has no rows", query)
	}
	f.want(query+";", want)
}

const pythonPrelude = `
import sqlite3, sys
def connect(path=sys.argv[1], **options):
    db = sqlite3.connect(path, timeout=60, **options)
    db.enable_load_extension(True)
    db.load_extension(sys.argv[2])
    db.execute("PRAGMA synchronous = 0")
    return db
`

// python runs a program in the system's Python, with connect() for the file.
func (f file) python(program string) string {
	f.t.Helper()
	const path = "/usr/bin/python3"
	if exec.Command(path, "-c", "import sqlite3; sqlite3.Connection.load_extension").Run() != nil {
		lacks(f.t, path+" that loads extensions")
	}
	stdout, stderr := output(f.t, f.command(path, "-X", "utf8", "-", f.path, f.extension), pythonPrelude+program)
	if stderr != "" && !strings.HasPrefix(stderr, "collsqlite: ") || strings.Contains(stderr, "Traceback") {
		f.t.Fatalf("%s\n%s", stdout, stderr)
	}
	return stdout
}

// sound wants the shell and the driver to find nothing wrong.
func (f file) sound() {
	f.t.Helper()
	f.want("PRAGMA integrity_check;", "ok")
	f.withDriver(func(db *sql.DB) {
		f.t.Helper()
		if problems, err := collsqlite.Check(f.t.Context(), db); err != nil || len(problems) > 0 {
			f.t.Errorf("the driver finds %v, %v", problems, err)
		}
	})
}
