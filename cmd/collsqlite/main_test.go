package main

import (
	"bufio"
	"encoding/json"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"

	"github.com/collsqlite/collsqlite"
	"github.com/collsqlite/collsqlite/internal/sqltext"
)

// call runs the command, expects an exit code, and returns both output streams together.
func call(t *testing.T, code int, stdin string, args ...string) string {
	t.Helper()
	var out, errOut strings.Builder
	if got := run(args, &console{strings.NewReader(stdin), bufio.NewWriter(&out), &errOut}); got != code {
		t.Errorf("%q: exit code %d, want %d\n%s%s", args, got, code, &out, &errOut)
	}
	return out.String() + errOut.String()
}

func contains(t *testing.T, s string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(s, part) {
			t.Errorf("%s\nlacks %q", s, part)
		}
	}
}

func equal(t *testing.T, got, want string) {
	t.Helper()
	if got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func read(t *testing.T, path string) string {
	t.Helper()
	b, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(b)
}

func TestOutput(t *testing.T) {
	file := filepath.Join(t.TempDir(), "a ?#%.db")
	call(t, 0, `CREATE TABLE t (w COLLATE de, n, d DATE);
		INSERT INTO t VALUES ('字字', 1, '2020-01-02'), ('e'||char(769), 10.0, NULL), (char(27, 155)||'[2J', x'00ff', 9e999)`, "sql", file)
	equal(t, call(t, 0, "", "sql", file, "-- all\nSELECT * FROM t ORDER BY w"), `w              n        d
-------------  -------  ----------
\x1b\u009b[2J  x'00FF'        +Inf
e`+"\u0301"+`                 10.0  NULL
字字                 1  2020-01-02
`)
	equal(t, call(t, 0, "", "sql", file, "SELECT * FROM t ORDER BY w; SELECT 1 WHERE 0", "--json"),
		`[{"w":"\u001b\u009b[2J","n":"AP8=","d":9e999},`+"\n"+`{"w":"e`+"\u0301"+`","n":10,"d":null},`+"\n"+`{"w":"字字","n":1,"d":"2020-01-02"}]`+"\n[]\n")
	contains(t, call(t, exitError, "SELECT 1;\n\n  SELECT \"\x1b\"(1);\nDROP TABLE t", "sql", file), "line 3", `no such function: \x1b`)
	contains(t, call(t, exitError, "BEGIN; DROP TABLE t;", "sql", file), "rolled back")
	contains(t, call(t, 0, "", "sql", file, "SELECT count(*) FROM t"), "3")
}

func TestRestoringAPlainDump(t *testing.T) {
	const dump = "PRAGMA foreign_keys=OFF;\nBEGIN TRANSACTION;\nCREATE TABLE u (e TEXT COLLATE NOCASE UNIQUE);\nINSERT INTO u VALUES('å'), ('Å');\nCOMMIT;\n"
	dir := t.TempDir()
	contains(t, call(t, exitError, dump, "sql", filepath.Join(dir, "auto.db")), "UNIQUE", "--unicode off")
	equal(t, call(t, 0, dump, "sql", "--unicode", "off", filepath.Join(dir, "off.db")), "")
	equal(t, call(t, 0, strings.Replace(dump, " COLLATE NOCASE", "", 1), "sql", filepath.Join(dir, "binary.db")), "")
}

func TestEncodings(t *testing.T) {
	const script = "-- a comment\nSELECT 'Öl\n😀' AS w;\n"
	for _, e := range []encoding.Encoding{
		unicode.UTF8, unicode.UTF8BOM, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
		unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
	} {
		for _, lineEnd := range []string{"\n", "\r\n", "\r"} {
			encoded, err := e.NewEncoder().String(strings.ReplaceAll(script, "\n", lineEnd))
			if err != nil {
				t.Fatal(err)
			}
			equal(t, call(t, 0, encoded, "sql", "--json", ":memory:"), `[{"w":"Öl\n😀"}]`+"\n")
		}
	}
	contains(t, call(t, 0, "SELECT hex('a\rb')", "sql", ":memory:"), "610D62")
	contains(t, call(t, 0, "", "sql", ":memory:", "SELECT hex('a\r\nb')"), "610D0A62")
	file := filepath.Join(t.TempDir(), "new.db")
	for script, part := range map[string]string{
		"SELECT 1;\nSELECT '\xD6l'": "line 2: the byte 0xD6", "SELECT 1;\x00": "0x00", "\xFF\xFE\x00\x00S\x00\x00\x00": "UTF-32", "\xFF\xFES\x00E": "cut off",
	} {
		contains(t, call(t, exitError, script, "sql", file), part)
	}
	if _, err := os.Stat(file); err == nil {
		t.Error("a script that was refused made a file")
	}
}

func TestMaintenance(t *testing.T) {
	dir := t.TempDir()
	file, copied := filepath.Join(dir, "app.db"), filepath.Join(dir, "copy.db")
	for _, args := range [][]string{{"inspect", file}, {"check", file}, {"upgrade", file}, {"export", file, copied}} {
		contains(t, call(t, exitError, "", args...), "app.db")
	}
	if made, _ := os.ReadDir(dir); len(made) > 0 {
		t.Fatalf("these were made: %v", made)
	}

	call(t, 0, `CREATE TABLE t (w TEXT COLLATE NOCASE UNIQUE); INSERT INTO t VALUES ('Möwe'), ('MÖWE')`, "sql", "--unicode", "off", file)
	contains(t, call(t, exitFindings, "", "check", file), "would collide", "MÖWE")
	contains(t, call(t, exitFindings, "", "check", file), "sound as it is")
	contains(t, call(t, exitFindings, "", "upgrade", "--unicode", file), "Möwe", "MÖWE")
	call(t, 0, "", "sql", file, "DELETE FROM t WHERE rowid = 2")

	before := read(t, file)
	contains(t, call(t, 0, "", "inspect", file), "Unicode mode: off", "NOCASE", "current", "Möwe")
	equal(t, call(t, 0, "", "check", file), "ok\n")
	contains(t, call(t, 0, "", "upgrade", "--dry-run", "--unicode", file), "NOCASE → UNICODE_NOCASE_v1", "building index 1 of 1", "dry run")
	equal(t, read(t, file), before)

	call(t, 0, "", "upgrade", file, "--adopt", "NOCASE=sv NOCASE")
	contains(t, call(t, 0, "", "export", file, copied), "sv_CI_v1 → NOCASE")
	before = read(t, copied)
	contains(t, call(t, exitError, "", "export", file, copied), "exists")
	equal(t, read(t, copied), before)
}

func TestInspectJSON(t *testing.T) {
	file := filepath.Join(t.TempDir(), "app.db")
	call(t, 0, `CREATE TABLE t (w TEXT COLLATE "de_DE"); INSERT INTO t VALUES ('Zoe'), ('Ärger')`, "sql", file)
	var got, want any
	if err := json.Unmarshal([]byte(call(t, 0, "", "inspect", "--json", file)), &got); err != nil {
		t.Fatal(err)
	}
	if err := json.Unmarshal([]byte(`{"unicode": "on", "tables": [{"name": "t", "indexes": [],
		"fields": [{"name": "w", "type": "TEXT", "metadata": {"__COLLATIONS": {"w": "ICU.de_DE"}},
			"collation": "\"de_DE\"", "storedName": "de_DE_v1", "state": "current"}],
		"writeVersions": {"ICU.de_DE": ["1"]},
		"statsWithCollation": {"ICU.de_DE.1": {"minValues": {"w": "Ärger"}, "maxValues": {"w": "Zoe"}}}}]}`), &want); err != nil {
		t.Fatal(err)
	}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %v", got)
	}
}

func TestInspectCallsBinarySQLites(t *testing.T) {
	file := filepath.Join(t.TempDir(), "app.db")
	call(t, 0, `CREATE TABLE t (w TEXT, x TEXT COLLATE binary UNIQUE)`, "sql", file)
	if got := call(t, 0, "", "inspect", file); strings.Count(got, " sqlite ") != 3 || strings.Contains(got, "spark") {
		t.Errorf("got\n%s", got)
	}
}

func TestExplainXText(t *testing.T) {
	var out strings.Builder
	c := &console{out: bufio.NewWriter(&out)}
	explain(c, collsqlite.Collation{Stored: "xtext_de_DE_CI_v2", Provider: "xtext", Name: "de_DE_CI", Version: 2})
	if err := c.out.Flush(); err != nil {
		t.Fatal(err)
	}
	contains(t, out.String(), "xtext.de_DE_CI", "de-DE-u-ks-level2", "x/text/collate", "equal")
}

func TestHelpAndUsage(t *testing.T) {
	contains(t, call(t, 0, "", "--help"), "export FILE COPY", "Exit codes")
	contains(t, call(t, 0, "", "help", "upgrade"), "-dry-run")
	contains(t, call(t, exitUsage, "", "chekc", "x"), "did you mean check?")
	contains(t, call(t, exitUsage, "", "export", "x"), "FILE COPY")
	contains(t, call(t, exitUsage, "", "check", "--json", "x"), "-json")
	contains(t, call(t, 0, "", "collations"), "\nnb ", "no, standard", "phonebk")
	contains(t, call(t, 0, "", "collations", "nb-NO", "NOCASE"), "nb_NO_CI_v1", "nb-NO-u-ks-level2", "no, standard")
	contains(t, call(t, exitError, "", "collations", "de_XY"), "de_DE")
}

func TestPromptWaitsForTheEndOfAStatement(t *testing.T) {
	for typed, want := range map[string]bool{
		"": false, "SELECT 1": false, "SELECT 1;": true, "SELECT 1; -- why": true, "SELECT ';": false, "SELECT 1; SELECT": false, "SELECT 1; /* ;": false,
		"CREATE TRIGGER r AFTER INSERT ON t BEGIN SELECT 1;": false, "CREATE TRIGGER r AFTER INSERT ON t BEGIN SELECT 1; END;": true,
	} {
		if sqltext.Complete(typed) != want {
			t.Errorf("Complete(%q) is not %v", typed, want)
		}
	}
}

func TestVersion(t *testing.T) {
	contains(t, call(t, 0, "", "version"), "collsqlite: ", "\nSQLite: 3.", "\nCLDR: 48\n", "\nlocale collations: 1\n")
	contains(t, call(t, exitUsage, "", "version", "app.db"), "version takes no arguments")
}

func TestFileSettingsAndTheirFlags(t *testing.T) {
	file := filepath.Join(t.TempDir(), "a.db")
	call(t, 0, "", "sql", file, `ALTER DATABASE main SET rules = standard; ALTER DATABASE main SET unicode = off;
		CREATE TABLE t (w TEXT COLLATE de); INSERT INTO t VALUES ('Z'), ('Ä')`)
	const query = `SELECT min(trim(w)) AS w, lower('Ö') AS o FROM t`
	contains(t, call(t, 0, "", "sql", "--json", file, query), `{"w":"Ä","o":"Ö"}`)
	contains(t, call(t, 0, "", "sql", "--json", "--rules", "sqlite", "--unicode", "auto", file, query), `{"w":"Z","o":"ö"}`)
	contains(t, call(t, 0, "", "inspect", file), "Unicode mode: off", "Setting rules: standard")
	contains(t, call(t, 0, "", "inspect", "--json", file), `"rules": "standard"`)
}
