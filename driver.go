package collsqlite

import (
	"context"
	"database/sql"
	"database/sql/driver"
	"errors"
	"fmt"
	"io"

	"modernc.org/sqlite"

	"github.com/collsqlite/collsqlite/internal/backend"
	"github.com/collsqlite/collsqlite/internal/backend/local"
	"github.com/collsqlite/collsqlite/internal/engine"
	"github.com/collsqlite/collsqlite/internal/maintain"
	"github.com/collsqlite/collsqlite/internal/schema"
)

type sqlDriver struct{}

var _ driver.DriverContext = sqlDriver{}

func (sqlDriver) OpenConnector(dsn string) (driver.Connector, error) { return NewConnector(dsn) }

func (sqlDriver) Open(dsn string) (driver.Conn, error) {
	c, err := NewConnector(dsn)
	if err != nil {
		return nil, err
	}
	return c.Connect(context.Background())
}

// NewConnector returns a connector for [sql.OpenDB]. The DSN is modernc's, with
// the parameters _rules, _unicode, _collation, _upgrade and _mismatch, which are checked here.
func NewConnector(dsn string) (driver.Connector, error) {
	path, params := splitDSN(dsn)
	rest, pragmas := holdBackPragmas(params)
	if len(pragmas) > 0 {
		dsn = path + "?" + rest
	}
	inner, err := sqlite.NewConnector(dsn)
	if err != nil {
		return nil, err
	}
	options, err := parseParams(params)
	if err != nil {
		return nil, failed("open", err)
	}
	options.Pragmas = pragmas
	return newConnector(inner, options, openLocal, func() []driver.Connector { return probeConnectors(path, params) })
}

// Wrap puts the driver in front of another connector, such as one that traces
// modernc's: inner sees each statement as rewritten. Its connections must be
// modernc's, or lead to one through Unwrap() driver.Conn methods.
// The parameters are given as in a DSN: "_unicode=on&_collation=de".
func Wrap(inner driver.Connector, params string) (driver.Connector, error) {
	return wrap(inner, params, openLocal, inner)
}

// WrapMock is [Wrap] for a connector with no SQLite behind it, such as sqlmock's.
// It rewrites statements as for a new database, and sends none of its own.
// CREATE COLLATION and the other added statements are passed on as they are.
func WrapMock(inner driver.Connector, params string) (driver.Connector, error) {
	return wrap(inner, params, openMock)
}

// An opener opens one connection of an inner connector, and puts a backend in front of it.
type opener func(ctx context.Context, inner driver.Connector, options local.Options) (driver.Conn, error)

type connector struct {
	inner   driver.Connector
	options local.Options
	open    opener
}

func wrap(inner driver.Connector, params string, open opener, probes ...driver.Connector) (driver.Connector, error) {
	options, err := parseParams(params)
	if err != nil {
		return nil, failed("open", err)
	}
	return newConnector(inner, options, open, func() []driver.Connector { return probes })
}

// newConnector checks the name in _collation. If only a database can define
// it, it is looked for on a connection from the first of probes that gives one.
func newConnector(
	inner driver.Connector, options local.Options, open opener, probes func() []driver.Connector,
) (driver.Connector, error) {
	c := &connector{inner, options, open}
	_, err := schema.New(&schema.Config{Given: options.Settings, Orders: &shared.Orders}).Define(schema.DefaultRef)
	if errors.Is(err, ErrUnknownCollation) {
		err = c.findCollation(probes(), err)
	}
	if err != nil {
		return nil, failed("open", fmt.Errorf("%w _collation: %w", ErrDSN, err))
	}
	return c, nil
}

// findCollation returns notFound if none of the probes gives a connection.
func (c *connector) findCollation(probes []driver.Connector, notFound error) error {
	ctx := context.Background()
	for _, probe := range probes {
		opened, err := c.open(ctx, probe, local.Options{Settings: c.options.Settings})
		if err != nil {
			continue
		}
		db, _ := backendOf(opened).Maintain(ctx) // a file that cannot be read defines nothing
		_, err = db.Snapshot().Define(schema.DefaultRef)
		return errors.Join(err, opened.Close())
	}
	return notFound
}

func (*connector) Driver() driver.Driver { return sqlDriver{} }

// Close is called by [sql.DB.Close].
func (c *connector) Close() error {
	if closer, ok := c.inner.(io.Closer); ok {
		return closer.Close()
	}
	return nil
}

func (c *connector) Connect(ctx context.Context) (driver.Conn, error) {
	return c.open(ctx, c.inner, c.options)
}

func openLocal(ctx context.Context, connector driver.Connector, options local.Options) (driver.Conn, error) {
	inner, err := asInner(local.Dial(ctx, connector))
	if err != nil {
		return nil, err
	}
	b, err := local.Open(ctx, inner, &shared, options)
	if err != nil {
		return nil, failed("connect", err)
	}
	c := &conn{inner: inner, backend: b}
	raw, ok := engine.Unwrap(inner).(moderncConn)
	if !ok {
		return nil, failed("connect", errors.Join(engine.ErrLayout, c.Close()))
	}
	return sqliteConn{conn: c, moderncExtras: raw, raw: raw, local: b}, nil
}

func openMock(ctx context.Context, connector driver.Connector, options local.Options) (driver.Conn, error) {
	inner, err := asInner(connector.Connect(ctx))
	if err != nil {
		return nil, err
	}
	return &conn{
		inner:   inner,
		backend: backend.Mock(&schema.Config{Given: options.Settings, Orders: &shared.Orders}),
	}, nil
}

// asInner checks that a new connection has the methods that the driver calls, and otherwise closes it.
func asInner(opened driver.Conn, err error) (innerConn, error) {
	if err != nil {
		return nil, err
	}
	inner, ok := opened.(innerConn)
	if !ok {
		err = fmt.Errorf("%T lacks one of ExecContext, QueryContext, PrepareContext and BeginTx", opened)
		return nil, failed("connect", errors.Join(err, opened.Close()))
	}
	return inner, nil
}

// backendOf follows Unwrap methods to one of the driver's connections, and returns its backend or nil.
func backendOf(found any) backend.Backend {
	for {
		switch c := found.(type) {
		case sqliteConn:
			return c.backend
		case *conn:
			return c.backend
		case interface{ Unwrap() driver.Conn }:
			found = c.Unwrap()
		default:
			return nil
		}
	}
}

// withDB runs f on one of db's connections.
func withDB(ctx context.Context, db *sql.DB, f func(*maintain.DB) error) error {
	pooled, err := db.Conn(ctx)
	if err != nil {
		return err
	}
	defer pooled.Close() //nolint:errcheck // it fails only if it is closed already
	return pooled.Raw(func(found any) error {
		b := backendOf(found)
		if b == nil {
			return fmt.Errorf("the database was not opened with the driver %q", DriverName)
		}
		m, err := b.Maintain(ctx)
		if err != nil {
			return err
		}
		return f(m)
	})
}
