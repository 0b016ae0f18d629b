package cluster_test

import (
	"bufio"
	"context"
	"database/sql"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/canonical/go-dqlite/client"
	dqlite "github.com/canonical/go-dqlite/driver"

	"github.com/collsqlite/collsqlite"
	"github.com/collsqlite/collsqlite/cluster/internal/nodes"
)

// connect is the manual's client.
func connect(ctx context.Context, nodes []client.NodeInfo) (*sql.DB, error) {
	store := client.NewInmemNodeStore()
	if err := store.Set(ctx, nodes); err != nil {
		return nil, err
	}
	driver, err := dqlite.New(store)
	if err != nil {
		return nil, err
	}
	bare, err := driver.OpenConnector("app")
	if err != nil {
		return nil, err
	}
	connector, err := collsqlite.WrapRemote(bare, "_rules=standard&_busy_timeout=5000")
	if err != nil {
		return nil, err
	}
	return sql.OpenDB(connector), nil
}

func TestExample(t *testing.T) {
	t.Parallel()
	program := nodes.Build(t, "github.com/collsqlite/collsqlite/cluster/example")
	dump := filepath.Join(t.TempDir(), "app.sql")
	const script = `CREATE TABLE users (name TEXT COLLATE de_DE_CI_AI_v1); INSERT INTO users VALUES ('Paul');`
	must(t, os.WriteFile(dump, []byte(script), 0o600))
	first, second, third := nodes.FreeAddress(t), nodes.FreeAddress(t), nodes.FreeAddress(t)
	for _, node := range []struct {
		flags  []string
		prints string
	}{
		{[]string{"-address", first, "-dump", dump, "-name", "Zoe"}, "in order: Paul Zoe; like om%: \n"},
		{[]string{"-address", second, "-join", first, "-name", "Ömer"}, "in order: Ömer Paul Zoe; like om%: Ömer\n"},
		{[]string{"-address", third, "-join", first, "-name", "omar"},
			"in order: omar Ömer Paul Zoe; like om%: omar Ömer\n"},
	} {
		cmd := exec.CommandContext(t.Context(), program, append(node.flags, "-dir", t.TempDir())...)
		cmd.Stderr = os.Stderr
		_, err := cmd.StdinPipe() // which ends with this process, however that ends
		must(t, err)
		out, err := cmd.StdoutPipe()
		must(t, err)
		must(t, cmd.Start())
		t.Cleanup(func() { _ = cmd.Wait() }) // the test's context has killed it
		if got, err := bufio.NewReader(out).ReadString('\n'); got != node.prints {
			t.Fatalf("with %q it prints %q, %v; want %q", node.flags, got, err, node.prints)
		}
	}
	db, err := connect(t.Context(), []client.NodeInfo{{Address: first}})
	must(t, err)
	database{t, db}.want(`SELECT name FROM users WHERE trim(name) = 'OMER'`, "Ömer")
	must(t, db.Close())
}
