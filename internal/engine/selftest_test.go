package engine

import (
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	sqlite3 "modernc.org/sqlite/lib"
)

func TestSelfTestPasses(t *testing.T) {
	if err := passSelfTest(); err != nil {
		t.Fatal(err)
	}
}

func BenchmarkSelfTest(b *testing.B) {
	for b.Loop() {
		if err := runSelfTest(); err != nil {
			b.Fatal(err)
		}
	}
}

// Each case builds a program with the engine's idea of one internal made wrong, as a new modernc would make it.
func TestSelfTestCatchesChangedInternals(t *testing.T) {
	if testing.Short() {
		t.Skip("it builds programs")
	}
	for _, c := range []struct{ name, file, right, wrong, subject string }{
		{
			"a signature with another parameter", "link.go",
			"//go:linkname btreeCommit modernc.org/sqlite/lib._sqlite3BtreeCommit\nfunc btreeCommit(",
			"func btreeCommit(tls *libc.TLS, btree uintptr) int32 { return changed(tls, 0, btree) }\n" +
				"//go:linkname changed modernc.org/sqlite/lib._sqlite3BtreeCommit\n" +
				"func changed(_ *libc.TLS, _, _ uintptr) int32\n//",
			"locks",
		},
		{"a function's flag", "like.go", "&^= sqlite3.SQLITE_FUNC_LIKE", "&^= sqlite3.SQLITE_FUNC_CASE", "LIKE"},
		{"a bit field", "views.go", "isSubquery = 2", "isSubquery = 3", "views and triggers"},
	} {
		t.Run(c.name, func(t *testing.T) {
			out, err := exec.Command("go", "run", "-overlay", overlay(t, c.file, c.right, c.wrong),
				"../../examples/quickstart").CombinedOutput()
			if err == nil {
				t.Fatalf("the program ran:\n%s", out)
			}
			for _, want := range []string{
				"the self-test of " + c.subject + " failed",
				"modernc.org/sqlite " + testedModernc + " (SQLite " + sqlite3.SQLITE_VERSION + ") does not work",
			} {
				if !strings.Contains(string(out), want) {
					t.Errorf("the output lacks %q:\n%s", want, out)
				}
			}
		})
	}
}

// overlay returns a file for the go command's -overlay, in which a source file has one piece of text replaced.
func overlay(t *testing.T, file, right, wrong string) string {
	source, err := os.ReadFile(file)
	if err != nil || !strings.Contains(string(source), right) {
		t.Fatalf("%s lacks %q: %v", file, right, err)
	}
	changed, list := filepath.Join(t.TempDir(), file), filepath.Join(t.TempDir(), "overlay.json")
	replacements, _ := json.Marshal(map[string]any{"Replace": map[string]string{file: changed}})
	for path, text := range map[string]string{
		changed: strings.Replace(string(source), right, wrong, 1),
		list:    string(replacements),
	} {
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return list
}

func TestErrorNamesBothVersionsAndTheRemedy(t *testing.T) {
	message := unsupported("v1.99.0")
	for _, want := range []string{"sqlite v1.99.0", "tested with " + testedModernc, "go get modernc.org/sqlite@v1."} {
		if !strings.Contains(message, want) {
			t.Errorf("%q lacks %q", message, want)
		}
	}
}

func TestTestedVersionsAreThoseOfGoMod(t *testing.T) {
	out, err := exec.Command("go", "list", "-m", "-f", "{{.Version}}", moderncPath).Output()
	if got := strings.TrimSpace(string(out)); err != nil || got != testedModernc {
		t.Errorf("go.mod has %s, and testedModernc is %s: %v", got, testedModernc, err)
	}
	if newest := testedSQLites[len(testedSQLites)-1]; newest != sqlite3.SQLITE_VERSION {
		t.Errorf("modernc has SQLite %s, and the last of testedSQLites is %s", sqlite3.SQLITE_VERSION, newest)
	}
}

func TestShortcutsNeedATestedSQLite(t *testing.T) {
	for _, c := range []struct {
		version, setting string
		on, fails        bool
	}{
		{"3.54.1", "", true, false},
		{"3.99.0", "", false, false},
		{"3.54.1", "off", false, false},
		{"3.99.0", "on", false, true},
	} {
		if on, err := chooseShortcuts(c.version, c.setting); on != c.on || (err != nil) != c.fails {
			t.Errorf("SQLite %s with %q: got %t, %v", c.version, c.setting, on, err)
		}
	}
}

// The masks are those in modernc's sqlite3ProcessJoin for linux/amd64 and for linux/s390x.
func TestBitFields(t *testing.T) {
	if little, big := bitField(isUsing, false), bitField(isUsing, true); little != 0x800 || big != 0x100000 {
		t.Errorf("got %#x and %#x", little, big)
	}
}
