package main

import (
	"context"
	"database/sql"
	"errors"
	"flag"

	"github.com/collsqlite/collsqlite"
	"github.com/collsqlite/collsqlite/internal/version"
)

func versionCommand(*flag.FlagSet) action {
	return func(ctx context.Context, c *console, _ []string) error {
		db, err := sql.Open(collsqlite.DriverName, ":memory:")
		if err != nil {
			return err
		}
		var sqlite string
		err = db.QueryRowContext(ctx, "SELECT sqlite_version()").Scan(&sqlite)
		if err := errors.Join(err, db.Close()); err != nil {
			return err
		}
		c.printf("%s\n", version.Text(sqlite))
		return nil
	}
}
