// Command example is one node of a dqlite cluster, and a client of that cluster. It adds a
// name, prints what some queries find, and serves until it is interrupted or its input ends.
// docs/cluster.md says how to build it and start three.
package main

import (
	"context"
	"database/sql"
	"errors"
	"flag"
	"fmt"
	"io"
	"log"
	"os"
	"os/signal"
	"strings"
	"syscall"

	"github.com/canonical/go-dqlite/app"
	"github.com/canonical/go-dqlite/driver"

	"github.com/collsqlite/collsqlite"
	"github.com/collsqlite/collsqlite/extension/auto"
)

var (
	dir     = flag.String("dir", "", "the folder for this node's data")
	address = flag.String("address", "127.0.0.1:9001", "where this node listens")
	join    = flag.String("join", "", "the address of a node that runs already, unless this is the first")
	name    = flag.String("name", "", "a name to add")
	dump    = flag.String("dump", "", "a file of SQL to run first, such as the dump of a database")
)

func main() {
	flag.Parse()
	if err := serve(); err != nil {
		log.Fatal(err)
	}
}

func serve() (err error) {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	go func() {
		_, _ = io.Copy(io.Discard, os.Stdin) // an error is an end too
		stop()
	}()
	if err := errors.Join(auto.Register(), os.MkdirAll(*dir, 0o700)); err != nil {
		return err
	}
	node, err := app.New(*dir, app.WithAddress(*address), app.WithCluster(strings.Fields(*join)))
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, node.Close()) }()
	if err := node.Ready(ctx); err != nil {
		return err
	}
	db, err := open(node)
	if err != nil {
		return err
	}
	if err := errors.Join(use(ctx, db), db.Close()); err != nil {
		return err
	}
	<-ctx.Done()
	return nil
}

// open puts collsqlite in front of the driver that the node has registered, which knows where the others are.
func open(node *app.App) (*sql.DB, error) {
	registered, err := sql.Open(node.Driver(), "app")
	if err != nil {
		return nil, err
	}
	defer registered.Close() //nolint:errcheck // it has no connection
	bare, err := registered.Driver().(*driver.Driver).OpenConnector("app")
	if err != nil {
		return nil, err
	}
	connector, err := collsqlite.WrapRemote(bare, "_rules=standard&_busy_timeout=5000")
	if err != nil {
		return nil, err
	}
	return sql.OpenDB(connector), nil
}

const schema = `
CREATE TABLE IF NOT EXISTS users (name TEXT COLLATE "de-DE" NOCASE NOACCENT);
CREATE INDEX IF NOT EXISTS users_by_name ON users (name)`

func use(ctx context.Context, db *sql.DB) error {
	if *dump != "" {
		script, err := os.ReadFile(*dump)
		if err != nil {
			return err
		}
		// A dump turns foreign keys off for its connection, and leaves them so.
		if _, err := db.ExecContext(ctx, string(script)+"\n;PRAGMA foreign_keys=ON"); err != nil {
			return err
		}
	}
	if _, err := db.ExecContext(ctx, schema); err != nil {
		return err
	}
	if _, err := db.ExecContext(ctx, `INSERT INTO users (name) SELECT ?1 WHERE ?1 <> ''`, *name); err != nil {
		return err
	}
	var all, found sql.NullString
	err := db.QueryRowContext(ctx, `SELECT
		(SELECT group_concat(name, ' ') FROM (SELECT name FROM users ORDER BY name)),
		(SELECT group_concat(name, ' ') FROM (SELECT name FROM users WHERE name LIKE 'om%' ORDER BY name))`,
	).Scan(&all, &found)
	if err == nil {
		fmt.Printf("in order: %s; like om%%: %s\n", all.String, found.String)
	}
	return err
}
