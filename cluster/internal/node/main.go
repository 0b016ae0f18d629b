// Command node is one dqlite node for the tests. It prints a line once it listens, and
// stops when its standard input ends, so it cannot outlive the test that started it.
//
//	CGO_LDFLAGS_ALLOW=-Wl,-z,now go build -tags libsqlite3
package main

import (
	"flag"
	"fmt"
	"io"
	"log"
	"os"
	"time"

	"github.com/canonical/go-dqlite"

	"github.com/collsqlite/collsqlite/extension/auto"
)

// latency sets Raft's timers. An election starts after fifteen times as long, also
// if it is only a slow statement that keeps the leader's one thread from answering.
var latency = flag.Duration("latency", time.Second, "the time that a message may take")

func main() {
	id := flag.Uint64("id", 1, "the node's ID; 1 starts a new cluster")
	address := flag.String("address", "", "where to listen")
	dir := flag.String("dir", "", "the folder for the node's data")
	bare := flag.Bool("bare", false, "leave out the extension")
	flag.Parse()
	if !*bare {
		if err := auto.Register(); err != nil {
			log.Fatal(err)
		}
	}
	if err := run(*id, *address, *dir); err != nil {
		log.Fatal(err)
	}
}

func run(id uint64, address, dir string) error {
	node, err := dqlite.New(id, address, dir, dqlite.WithBindAddress(address), dqlite.WithNetworkLatency(*latency))
	if err != nil {
		return err
	}
	if err := node.Start(); err != nil {
		return err
	}
	fmt.Println("listening")
	_, err = io.Copy(io.Discard, os.Stdin)
	return err
}
