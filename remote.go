package collsqlite

import (
	"cmp"
	"context"
	"database/sql/driver"
	"errors"
	"fmt"
	"net/url"
	"strconv"
	"time"

	"github.com/collsqlite/collsqlite/internal/backend/local"
	"github.com/collsqlite/collsqlite/internal/backend/remote"
)

// WrapRemote is [Wrap] for a connector whose SQLite runs elsewhere and has the extension, such as
// go-dqlite's for nodes that have called Register of package extension/auto. A server that lacks
// the extension is refused when a connection opens, and one with other versions with [ErrVersion].
// Beside the parameters of Wrap it takes _busy_timeout, the milliseconds to wait for another client's write.
//
// What needs the program's own code or files is an error there: Go collations, REGEXP, ATTACH and [Export].
func WrapRemote(inner driver.Connector, params string) (driver.Connector, error) {
	timeout, err := parseBusyTimeout(params)
	if err != nil {
		return nil, failed("open", err)
	}
	open := func(ctx context.Context, connector driver.Connector, options local.Options) (driver.Conn, error) {
		return openRemote(ctx, connector, remote.Options{
			Orders: &shared.Orders, Files: &shared.Files,
			Settings: options.Settings, Upgrade: options.Upgrade, BusyTimeout: timeout,
		})
	}
	return wrap(inner, params, open, inner)
}

func parseBusyTimeout(params string) (time.Duration, error) {
	values, _ := url.ParseQuery(params) // parseParams reports it
	given := cmp.Or(values.Get("_busy_timeout"), "0")
	ms, err := strconv.ParseUint(given, 10, 31)
	if err != nil {
		return 0, fmt.Errorf("%w _busy_timeout=%q: it takes milliseconds", ErrDSN, given)
	}
	return time.Duration(ms) * time.Millisecond, nil
}

func openRemote(ctx context.Context, connector driver.Connector, options remote.Options) (driver.Conn, error) {
	inner, err := asInner(connector.Connect(ctx))
	if err != nil {
		return nil, err
	}
	toServer := remote.NewConn(inner)
	b, err := remote.Open(ctx, toServer, options)
	if err != nil {
		return nil, failed("connect", errors.Join(err, toServer.Close()))
	}
	return &conn{inner: toServer, backend: b}, nil
}
