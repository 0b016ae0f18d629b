package collsqlite

import (
	"context"
	"database/sql/driver"
	"errors"

	"github.com/collsqlite/collsqlite/internal/backend/local"
	"github.com/collsqlite/collsqlite/internal/backend/remote"
)

// WrapRemote is [Wrap] for a connector whose SQLite runs elsewhere and has the extension, such as
// go-dqlite's for nodes that have called Register of package extension/auto. A server that lacks
// the extension is refused when a connection opens, and one with other versions with [ErrVersion].
//
// What needs the program's own code or files is an error there: Go collations, REGEXP, ATTACH and [Export].
func WrapRemote(inner driver.Connector, params string) (driver.Connector, error) {
	return wrap(inner, params, openRemote, inner)
}

func openRemote(ctx context.Context, connector driver.Connector, options local.Options) (driver.Conn, error) {
	inner, err := asInner(connector.Connect(ctx))
	if err != nil {
		return nil, err
	}
	toServer := remote.NewConn(inner)
	b, err := remote.Open(ctx, toServer, remote.Options{
		Orders: &shared.Orders, Files: &shared.Files, Settings: options.Settings, Upgrade: options.Upgrade,
	})
	if err != nil {
		return nil, failed("connect", errors.Join(err, toServer.Close()))
	}
	return &conn{inner: toServer, backend: b}, nil
}
