// Package docs_test runs the snippets of the README and the manual.
//
// A page's sql blocks run in order on one new database. A comment "-- → x" states
// the rows of the statement before it, and "-- → error: x" a part of its error.
// Its console blocks run in one new folder, and must print what they show.
// Each line of a go block must be in a test, in the same order.
package docs_test

import (
	"database/sql"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"testing"

	_ "github.com/collsqlite/collsqlite"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func read(t *testing.T, path string) string {
	t.Helper()
	b, err := os.ReadFile(path)
	must(t, err)
	return string(b)
}

// eachPage calls f with the blocks of one language, for each page that has some.
func eachPage(t *testing.T, language string, f func(t *testing.T, blocks []string)) {
	t.Helper()
	pages, err := filepath.Glob("*.md")
	must(t, err)
	found := false
	for _, page := range append(pages, "../README.md") {
		var blocks []string
		for _, m := range regexp.MustCompile("(?s)```"+language+"\n(.*?)```").FindAllStringSubmatch(read(t, page), -1) {
			blocks = append(blocks, m[1])
		}
		if len(blocks) > 0 {
			found = t.Run(filepath.Base(page), func(t *testing.T) { f(t, blocks) }) || found
		}
	}
	if !found {
		t.Errorf("no page has a %s block that passes", language)
	}
}

func TestSQL(t *testing.T) {
	expectation := regexp.MustCompile(`(?s)(.*?)(?:-- → ([^\n]*)|\z)`)
	eachPage(t, "sql", func(t *testing.T, blocks []string) {
		db, err := sql.Open("collsqlite", filepath.Join(t.TempDir(), "test.db")+"?_sync=0")
		must(t, err)
		for _, m := range expectation.FindAllStringSubmatch(strings.Join(blocks, ""), -1) {
			got, err := rowsOf(db, m[1])
			part, failure := strings.CutPrefix(m[2], "error: ")
			if failure != (err != nil) || failure && !strings.Contains(err.Error(), part) || !failure && m[2] != "" && got != m[2] {
				t.Errorf("%s\n got: %s, %v\nwant: %s", m[1], got, err, m[2])
			}
		}
		must(t, db.Close())
	})
}

// rowsOf joins columns by " | " and rows by ", ".
func rowsOf(db *sql.DB, script string) (string, error) {
	rows, err := db.Query(script)
	if err != nil {
		return "", err
	}
	defer rows.Close() //nolint:errcheck // Err reports it
	columns, _ := rows.Columns()
	var lines []string
	for rows.Next() {
		values, pointers := make([]string, len(columns)), make([]any, len(columns))
		for i := range values {
			pointers[i] = &values[i]
		}
		if err := rows.Scan(pointers...); err != nil {
			return "", err
		}
		lines = append(lines, strings.Join(values, " | "))
	}
	return strings.Join(lines, ", "), rows.Err()
}

func TestConsole(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("the snippets are for sh")
	}
	bin := t.TempDir()
	if out, err := exec.Command("go", "build", "-o", bin, "../cmd/collsqlite").CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	eachPage(t, "console", func(t *testing.T, blocks []string) {
		dir := t.TempDir()
		for _, step := range strings.Split("\n"+strings.Join(blocks, ""), "\n$ ")[1:] {
			line, want, _ := strings.Cut(step, "\n")
			cmd := exec.Command("sh", "-c", line)
			cmd.Dir, cmd.Env = dir, append(os.Environ(), fmt.Sprintf("PATH=%s:%s", bin, os.Getenv("PATH")))
			got, _ := cmd.CombinedOutput() // some show a failure, in their output
			if trim(string(got)) != trim(want) {
				t.Errorf("$ %s\n got:\n%s\nwant:\n%s", line, got, want)
			}
		}
	})
}

func trim(s string) string {
	return strings.TrimSpace(regexp.MustCompile(` +\n`).ReplaceAllString(s, "\n"))
}

func TestGo(t *testing.T) {
	words := func(source string) (lines []string) {
		for line := range strings.Lines(source) {
			if fields := strings.Fields(line); len(fields) > 0 {
				lines = append(lines, strings.Join(fields, " "))
			}
		}
		return lines
	}
	var tests [][]string
	must(t, filepath.WalkDir("..", func(path string, _ fs.DirEntry, err error) error {
		if strings.HasSuffix(path, "_test.go") || strings.HasSuffix(path, filepath.Join("schema", "user.go")) {
			tests = append(tests, words(read(t, path)))
		}
		return err
	}))
	eachPage(t, "go", func(t *testing.T, blocks []string) {
		for _, block := range blocks {
			if !slices.ContainsFunc(tests, func(test []string) bool { return isSubsequence(words(block), test) }) {
				t.Errorf("no test has\n%s", block)
			}
		}
	})
}

func isSubsequence(part, whole []string) bool {
	for _, line := range whole {
		if len(part) > 0 && part[0] == line {
			part = part[1:]
		}
	}
	return len(part) == 0
}

func TestLinks(t *testing.T) {
	pages, err := filepath.Glob("*.md")
	must(t, err)
	for _, page := range append(pages, "../README.md") {
		for _, m := range regexp.MustCompile(`\]\(([^)#:]+)[)#]`).FindAllStringSubmatch(read(t, page), -1) {
			if _, err := os.Stat(filepath.Join(filepath.Dir(page), m[1])); err != nil {
				t.Errorf("%s: %v", page, err)
			}
		}
	}
}
