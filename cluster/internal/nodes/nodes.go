// Package nodes runs a dqlite cluster for a test: three nodes on loopback, each in a
// process of its own. It has no cgo, so that a test can skip where there is no dqlite.
package nodes

import (
	"bufio"
	"context"
	"database/sql/driver"
	"fmt"
	"net"
	"os"
	"os/exec"
	"slices"
	"testing"
	"time"

	"github.com/canonical/go-dqlite/client"
	dqlite "github.com/canonical/go-dqlite/driver"
)

// patience is how long a cluster may take to choose a leader or to take in a node.
const patience = time.Minute

// A Cluster stops when its test ends.
type Cluster struct {
	t     testing.TB
	nodes []*Node
	store client.NodeStore
}

// A Node is a member of a cluster. It keeps its address and its data when it is killed.
type Node struct {
	t       testing.TB
	info    client.NodeInfo
	command []string
	process *exec.Cmd // nil unless it runs
}

// Start returns a cluster whose three nodes all vote. Each gets the flags of the command node.
func Start(t testing.TB, flags ...string) *Cluster {
	t.Helper()
	c := &Cluster{t: t, store: client.NewInmemNodeStore()}
	program := Build(t, nodePackage)
	var members []client.NodeInfo
	for id := uint64(1); id <= 3; id++ {
		info := client.NodeInfo{ID: id, Address: FreeAddress(t), Role: client.Voter}
		command := []string{program, "-id", fmt.Sprint(id), "-address", info.Address, "-dir", t.TempDir()}
		node := &Node{t: t, info: info, command: append(command, flags...)}
		t.Cleanup(node.Kill)
		node.Start()
		c.nodes, members = append(c.nodes, node), append(members, info)
	}
	must(t, c.store.Set(t.Context(), members))
	c.withLeader(func(ctx context.Context, leader *client.Client) {
		for _, member := range members[1:] {
			must(t, leader.Add(ctx, member))
		}
	})
	return c
}

// Connector returns go-dqlite's own connector for a database. Each new connection waits for a leader.
func (c *Cluster) Connector(database string) driver.Connector {
	c.t.Helper()
	d, err := dqlite.New(c.store, dqlite.WithConnectionBackoffCap(100*time.Millisecond))
	must(c.t, err)
	connector, err := d.OpenConnector(database)
	must(c.t, err)
	return connector
}

// Addresses returns those of the nodes.
func (c *Cluster) Addresses() (list []string) {
	for _, node := range c.nodes {
		list = append(list, node.info.Address)
	}
	return list
}

// Leader waits until there is one.
func (c *Cluster) Leader() *Node {
	c.t.Helper()
	for {
		at := -1
		c.withLeader(func(ctx context.Context, leader *client.Client) {
			info, err := leader.Leader(ctx)
			must(c.t, err)
			at = slices.IndexFunc(c.nodes, func(n *Node) bool { return n.info.ID == info.ID })
		})
		if at >= 0 { // or else it has just stepped down
			return c.nodes[at]
		}
	}
}

func (c *Cluster) withLeader(use func(context.Context, *client.Client)) {
	c.t.Helper()
	ctx, cancel := context.WithTimeout(c.t.Context(), patience)
	defer cancel()
	leader, err := client.FindLeader(ctx, c.store)
	must(c.t, err)
	defer leader.Close() //nolint:errcheck // nothing is left to send
	use(ctx, leader)
}

// Start starts a node that does not run, and waits until it listens.
func (n *Node) Start() {
	n.t.Helper()
	process := exec.Command(n.command[0], n.command[1:]...)
	process.Stderr = os.Stderr
	_, err := process.StdinPipe() // which ends with this process, however that ends
	must(n.t, err)
	out, err := process.StdoutPipe()
	must(n.t, err)
	must(n.t, process.Start())
	n.process = process
	if _, err := bufio.NewReader(out).ReadString('\n'); err != nil {
		n.t.Fatalf("node %d did not start: %v", n.info.ID, err)
	}
}

// Kill ends the node's process at once, if it runs. A node that had ended by itself fails the test.
func (n *Node) Kill() {
	n.t.Helper()
	if n.process == nil {
		return
	}
	_ = n.process.Process.Kill() // Wait tells how it ended
	if err := n.process.Wait(); err == nil || err.Error() != "signal: killed" {
		n.t.Errorf("node %d had ended by itself: %v", n.info.ID, n.process.ProcessState)
	}
	n.process = nil
}

// FreeAddress returns one on loopback.
func FreeAddress(t testing.TB) string {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	must(t, err)
	must(t, listener.Close())
	return listener.Addr().String()
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
