package cluster_test

import (
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	_ "github.com/DATA-DOG/go-sqlmock" // which the driver's tests import, so this module must require it

	"github.com/collsqlite/collsqlite/cluster/internal/nodes"
)

// buildDriverTests compiles driver_test, with testdata/open_test.go among its files.
func buildDriverTests(t *testing.T) (program string) {
	t.Helper()
	here, err := os.Getwd()
	must(t, err)
	added := filepath.Join(here, "..", "driver_test", "open_on_cluster_test.go")
	overlay, err := json.Marshal(map[string]any{
		"Replace": map[string]string{added: filepath.Join(here, "testdata", "open_test.go")},
	})
	must(t, err)
	dir := t.TempDir()
	program = filepath.Join(dir, "driver.test")
	overlayFile := filepath.Join(dir, "overlay.json")
	must(t, os.WriteFile(overlayFile, overlay, 0o600))
	const tests = "github.com/collsqlite/collsqlite/driver_test"
	build := exec.Command("go", "test", "-c", "-vet=off", "-overlay", overlayFile, "-o", program, tests)
	if out, err := build.CombinedOutput(); err != nil {
		t.Fatalf("build the driver's tests: %v: %s", err, out)
	}
	return program
}

func TestDriversOwnTests(t *testing.T) {
	cluster := nodes.Start(t)
	program := buildDriverTests(t)
	run := func(args ...string) (string, error) {
		cmd := exec.CommandContext(t.Context(), program, args...)
		cmd.Dir = filepath.Join("..", "driver_test")
		cmd.Env = append(os.Environ(), "CLUSTER_ADDRESSES="+strings.Join(cluster.Addresses(), " "))
		out, err := cmd.CombinedOutput()
		return string(out), err
	}
	listed, err := run("-test.list", "^Test")
	must(t, err)
	tests := strings.Fields(listed)
	for _, exception := range exceptions {
		for _, name := range strings.Fields(exception.tests) {
			if !slices.Contains(tests, name) {
				t.Errorf("%s is no test of the driver's", name)
			}
		}
	}
	for _, name := range tests {
		t.Run(name, func(t *testing.T) {
			own := slices.DeleteFunc(slices.Clone(exceptions), func(e exception) bool {
				return !slices.Contains(strings.Fields(e.tests), name)
			})
			if len(own) > 0 && own[0].failsWith == "" {
				t.Skip(own[0].reason)
			}
			out, err := run("-test.short", "-test.timeout=1m", "-test.run", "^"+name+"$")
			if err != nil {
				excuse(t, own, out)
			}
		})
	}
}

var reportStart = regexp.MustCompile(`(?m)^ +\w+_test\.go:\d+: `)

// excuse fails the test unless each failure in its output is one that an exception foresees.
func excuse(t *testing.T, own []exception, out string) {
	t.Helper()
	reports := reportStart.Split(out, -1)[1:]
	if len(reports) == 0 || strings.Contains(out, "\npanic: ") {
		t.Fatalf("%.3000s", out)
	}
	for _, report := range reports {
		foresees := func(e exception) bool { return regexp.MustCompile(e.failsWith).MatchString(report) }
		at := slices.IndexFunc(own, foresees)
		if at < 0 {
			t.Errorf("%.1500s", report)
			continue
		}
		t.Log("in part: " + own[at].reason)
	}
}
