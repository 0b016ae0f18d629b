package driver_test

import (
	"os"
	"regexp"
	"strings"
	"testing"
)

var namedSearch = regexp.MustCompile(`_in_v1\(([^)]*), '\w+_v1'\)`)

// fixture opens a copy of a file that the driver once wrote from the script beside
// it, and holds that the script still makes the same schema. Those files are never written again.
func fixture(t *testing.T, name, scriptParams string) session {
	t.Helper()
	s := session{t: t, path: tempFile(t)}
	must(t, os.WriteFile(s.path, []byte(readFile(t, "testdata/"+name+".db")), 0o600))
	s = s.reopen("")
	got := open(t, scriptParams, readFile(t, "testdata/"+name+".sql")).schema()
	want := s.schema()
	if !strings.Contains(want, "_in_v1(") { // the file is from before a view's searches named their collations
		got = namedSearch.ReplaceAllString(got, "_v1($1)")
	}
	if got != want {
		t.Errorf("the script of %s now makes\n%s\nwant\n%s", name, got, want)
	}
	if problems := s.check(); strings.Contains(problems, "damaged") || strings.Contains(problems, "unchecked") {
		t.Errorf("%s: %s", name, problems)
	}
	return s
}

func TestFixtureOfSearchNames(t *testing.T) {
	s := fixture(t, "search1", "")
	s.wantMode(true)
	s.want(`SELECT w FROM found ORDER BY w COLLATE BINARY`, "søren Åberg 今天天气")
	s.want(`SELECT id, letter, title FROM names WHERE search_fold(w) = 'istanbul'`, "ab|I|Istanbulİstanbul")
	s.want(`SELECT w FROM search('soren OR 天气') ORDER BY rowid`, "søren 今天天气")
	s.exec(`INSERT INTO search (search, rank) VALUES ('integrity-check', 1); INSERT INTO names (w) VALUES ('Öl')`).intact()
}

func TestFixtureThatStayedOff(t *testing.T) {
	s := fixture(t, "off1", "_unicode=off")
	s.wantMode(false)
	s.exec(`INSERT INTO old VALUES ('bÄr ', 'Örebro')`).want(`SELECT count(*) FROM old WHERE city > 'z'`, "1")
	s.intact()
}
