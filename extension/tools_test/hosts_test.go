package tools_test

import (
	"bufio"
	"bytes"
	"encoding/json"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

func TestDoesNotLinkSQLite(t *testing.T) {
	newFile(t, "")
	out, err := exec.Command("go", "list", "-deps", "..").Output()
	if must(t, err); !bytes.Contains(out, []byte("internal/provider")) || bytes.Contains(out, []byte("modernc")) {
		t.Errorf("it imports\n%s", out)
	}
}

func TestVersionIsTheCommands(t *testing.T) {
	f := newFile(t, "")
	cmd := f.command("go", "run", "-buildvcs=auto", "./cmd/collsqlite", "version")
	cmd.Dir = "../.."
	printed, _ := output(t, cmd, "")
	// Each has its own SQLite.
	want := strings.Replace(printed, f.driver("SELECT sqlite_version()"), f.shell("SELECT sqlite_version();"), 1)
	if !strings.Contains(want, "CLDR") {
		t.Fatalf("the command prints %q", printed)
	}
	f.want("SELECT collsqlite_version();", want)
}

func TestJoinFindsEqualTextsOfOtherLengths(t *testing.T) {
	f := newFile(t, `CREATE TABLE a (w TEXT COLLATE de NOACCENT); CREATE TABLE b (w TEXT COLLATE de NOACCENT);
		INSERT INTO a VALUES ('Muller'); INSERT INTO b VALUES ('Müller')`)
	f.want("SELECT b.w FROM a JOIN b ON a.w = b.w;", "Müller")
}

func TestLoadingLateAndAgain(t *testing.T) {
	f := newFile(t, everything)
	query, load := "SELECT w FROM ruled ORDER BY w LIMIT 1 OFFSET 1;\n", "SELECT load_extension('"+f.extension+"') IS NULL;\n"
	stdout, stderr := output(t, f.bareShell(), query+".load "+f.extension+"\n"+query+".load "+f.extension+"\n"+load+query+"PRAGMA integrity_check;")
	if stdout != "Zoe\n1\nZoe\nok" || strings.Count(stderr, "error") != 1 {
		t.Errorf("got %q, %q", stdout, stderr)
	}
	if stdout, stderr = output(t, f.bareShell(), load+query); stdout != "1\nZoe" {
		t.Errorf("got %q, %q", stdout, stderr)
	}
}

func TestLoadingTakesNoLock(t *testing.T) {
	got := newFile(t, everything).python(`
a = connect(isolation_level=None)
a.execute("BEGIN EXCLUSIVE")
b = sqlite3.connect(sys.argv[1], timeout=0)
try:
    b.execute("SELECT 1")
except sqlite3.OperationalError:
    sys.exit(print("newer"))
b.enable_load_extension(True)
b.load_extension(sys.argv[2])
a.execute("COMMIT")
print(b.execute("SELECT count(*) FROM ruled").fetchone()[0])`)
	if got == "newer" {
		t.Skip("this SQLite reads the schema for every SELECT, and so for the one that leads to FTS5")
	} else if got != "6" {
		t.Errorf("got %s", got)
	}
}

func TestThreadsAndConnections(t *testing.T) {
	f := newFile(t, everything+"PRAGMA journal_mode = WAL")
	t.Setenv("GOGC", "1") // what only SQLite refers to must survive
	got := f.python(`
from concurrent.futures import ThreadPoolExecutor
shared = connect(check_same_thread=False, cached_statements=0)
def work(n):
    for i in range(10):
        db = connect()
        with db:
            db.executemany("INSERT INTO t VALUES (?, ?)", [(f"{c}{n}-{i}", f"{c}{n}-{i}@x") for c in "äжq字"])
        for reader in [db] + [shared] * (n == 0):
            assert reader.execute("SELECT w FROM ruled ORDER BY w || '' COLLATE sv_v1").fetchall()
            assert reader.execute("SELECT unicode_upper_v1(?, 'tr'), count(*) FROM found('soren')", (f"i{n}",)).fetchone() == (f"İ{n}", 1)
        db.close()
with ThreadPoolExecutor(8) as pool:
    list(pool.map(work, range(8)))
print(shared.execute("SELECT count(*) FROM ruled").fetchone()[0])`)
	if got != "326" {
		t.Errorf("there are %s rows", got)
	}
	f.sound()
}

func TestSortersThreads(t *testing.T) {
	f := newFile(t, "")
	f.want(manyRows+"PRAGMA threads = 4; CREATE INDEX i ON t (w COLLATE de_CI_v1); CREATE INDEX j ON t (w COLLATE "+
		f.shell("SELECT collation_name('xtext.de');")+"); PRAGMA threads;", "4\n4")
	f.sound()
}

func TestSharedCache(t *testing.T) {
	got := newFile(t, everything).python(`
a, b = [connect("file:" + sys.argv[1] + "?cache=shared", uri=True) for _ in range(2)]
for db in a, b:
    print(db.execute("SELECT w FROM t NOT INDEXED WHERE email = 'ZOË@X'").fetchall())`)
	if want := "[('Zoe',)]\n[('Zoe',)]"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

// endless prints more than a pipe's buffer holds, and then compares for ever.
const endless = `WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n)
SELECT 'started' || hex(zeroblob(8000)) FROM n WHERE unicode_lower_v1('Ä' || i) = 'ä1' COLLATE de_v1;`

func TestInterrupt(t *testing.T) {
	f := newFile(t, plain)
	var stderr bytes.Buffer
	cmd := f.bareShell("-interactive") // as at a terminal, where the shell outlives the statement
	cmd.Stdin, cmd.Stderr = strings.NewReader(".load "+f.extension+"\n"+endless+"\nSELECT unicode_upper_v1('überlebt');\n"), &stderr
	pipe, err := cmd.StdoutPipe()
	must(t, err)
	must(t, cmd.Start())
	stdout := bufio.NewReader(pipe)
	for seen := ""; !strings.HasSuffix(seen, "started0"); {
		more, err := stdout.ReadString('0')
		must(t, err)
		seen += more
	}
	must(t, cmd.Process.Signal(os.Interrupt))
	rest, err := io.ReadAll(stdout)
	must(t, err)
	_ = cmd.Wait() // its status counts the interrupted statement
	if !strings.Contains(stderr.String(), "interrupted") || !bytes.Contains(rest, []byte("ÜBERLEBT")) {
		t.Errorf("the shell says %q, and ends with %q", &stderr, rest[max(0, len(rest)-100):])
	}
}

func TestClosedPipeEndsShell(t *testing.T) {
	f := newFile(t, plain)
	cmd := f.bareShell(".load "+f.extension, "SELECT unicode_lower_v1(value) FROM generate_series(1, 1e12)")
	pipe, err := cmd.StdoutPipe()
	must(t, err)
	must(t, cmd.Start())
	must(t, pipe.Close())
	if err := cmd.Wait(); err == nil || !strings.Contains(err.Error(), "broken pipe") {
		t.Errorf("the shell ends with %v", err)
	}
}

// faults is added to one build, as nothing is known that makes the real code panic.
const faults = `package host

import (
	"github.com/collsqlite/collsqlite/internal/names"
	"github.com/collsqlite/collsqlite/internal/provider"
)

func init() {
	o, _ := orders.Order(names.ParseStored("eo_v1"), "")
	o.Compare = func(a, b string) int { var p *int; return *p }
	provider.Functions[0].Call = func(*provider.State, []byte, string, string) (provider.Result, error) { panic("a fault") }
}
`

func TestPanicFailsOnlyItsStatement(t *testing.T) {
	f, dir := newFile(t, `CREATE TABLE t (w TEXT COLLATE eo); CREATE INDEX i ON t (w); INSERT INTO t VALUES ('a')`), t.TempDir()
	target, err := filepath.Abs("../internal/host/faults.go")
	must(t, err)
	overlay, err := json.Marshal(map[string]any{"Replace": map[string]string{target: filepath.Join(dir, "faults.go")}})
	must(t, err)
	must(t, os.WriteFile(filepath.Join(dir, "faults.go"), []byte(faults), 0o600))
	must(t, os.WriteFile(filepath.Join(dir, "overlay.json"), overlay, 0o600))
	faulty := f
	faulty.extension, err = build("faulty", "-overlay", filepath.Join(dir, "overlay.json"))
	must(t, err)

	// Only a pair with the same primaries gets as far as Compare.
	stdout, stderr := faulty.try("INSERT INTO t VALUES ('A');\nSELECT unicode_lower_v1('A');\nSELECT group_concat(w) FROM t;")
	if stdout != "a" || !strings.Contains(stderr, "panic in eo_v1") || !strings.Contains(stderr, "unicode_lower_v1: panic: a fault") {
		t.Errorf("got %q, %q", stdout, stderr)
	}
	f.sound()
}
