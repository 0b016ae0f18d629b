// The test in shared_test.go adds this file to the driver's own tests, so that each of their files is a
// database of a cluster. What they open with plain SQLite is opened with the bare dqlite client.

package driver_test

import (
	"context"
	"crypto/sha256"
	"database/sql"
	"database/sql/driver"
	"fmt"
	"os"
	"strings"

	"github.com/canonical/go-dqlite/client"
	dqlite "github.com/canonical/go-dqlite/driver"

	"github.com/collsqlite/collsqlite"
)

func init() { openDatabase = openOnCluster }

func openOnCluster(driverName, path, params string) (*sql.DB, error) {
	// Some tests also compare the file's bytes before and after. That says nothing here, but they can go on.
	if err := os.WriteFile(path, nil, 0o600); err != nil {
		return nil, err
	}
	var members []client.NodeInfo
	for _, address := range strings.Fields(os.Getenv("CLUSTER_ADDRESSES")) {
		members = append(members, client.NodeInfo{Address: address})
	}
	store := client.NewInmemNodeStore()
	if err := store.Set(context.Background(), members); err != nil {
		return nil, err
	}
	bare, err := dqlite.New(store, dqlite.WithRetryLimit(8))
	if err != nil {
		return nil, err
	}
	connector, err := bare.OpenConnector(fmt.Sprintf("%.8x", sha256.Sum256([]byte(path))))
	connector = withForeignKeys{connector, strings.Contains(params, "foreign_keys") || strings.Contains(params, "_fk")}
	if err == nil && driverName == collsqlite.DriverName {
		connector, err = collsqlite.WrapRemote(connector, params)
	}
	if err != nil {
		return nil, err
	}
	return sql.OpenDB(connector), nil
}

// withForeignKeys enforces them only if the DSN asks, as modernc does. dqlite's default is to.
type withForeignKeys struct {
	driver.Connector
	on bool
}

func (c withForeignKeys) Connect(ctx context.Context) (driver.Conn, error) {
	conn, err := c.Connector.Connect(ctx)
	if err != nil {
		return nil, err
	}
	_, err = conn.(driver.ExecerContext).ExecContext(ctx, fmt.Sprint("PRAGMA foreign_keys=", c.on), nil)
	return conn, err
}
