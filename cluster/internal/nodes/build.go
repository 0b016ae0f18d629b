package nodes

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"
)

const nodePackage = "github.com/collsqlite/collsqlite/cluster/internal/node"

// Build returns the path of a program that has a node in it. Where that cannot be built for want
// of a package, it skips the test, unless CI has promised them all.
func Build(t testing.TB, mainPackage string) string {
	t.Helper()
	if !hasHeaders() {
		const message = "there is no dqlite; on Debian: apt-get install gcc libdqlite-dev libraft-dev libuv1-dev libsqlite3-dev"
		if os.Getenv("COLLSQLITE_REQUIRE_TOOLS") != "" {
			t.Fatal(message)
		}
		t.Skip(message)
	}
	path := filepath.Join(t.TempDir(), "node")
	cmd := exec.Command("go", "build", "-tags", "libsqlite3", "-o", path, mainPackage)
	cmd.Env = append(os.Environ(), "CGO_ENABLED=1", "CGO_LDFLAGS_ALLOW=-Wl,-z,now")
	if out, err := cmd.CombinedOutput(); err != nil {
		t.Fatalf("build the node: %v: %s", err, out)
	}
	return path
}

var hasHeaders = sync.OnceValue(func() bool {
	env, _ := exec.Command("go", "env", "CC", "CGO_CFLAGS").Output() // without it there are no words
	words := strings.Fields(string(env))
	if len(words) == 0 {
		return false
	}
	probe := exec.Command(words[0], append(words[1:], "-E", "-")...)
	probe.Stdin = strings.NewReader("#include <dqlite.h>\n#include <raft.h>\n#include <sqlite3ext.h>\n")
	return probe.Run() == nil
})
