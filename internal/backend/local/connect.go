package local

import (
	"context"
	"database/sql/driver"
	"errors"
	"fmt"
	"runtime"
	"strings"
	"sync"
	"sync/atomic"

	"modernc.org/sqlite"

	"github.com/collsqlite/collsqlite/internal/engine"
)

// modernc runs the program's connection hooks before it hands a connection over. So that they can use
// the driver's collations and functions, the driver installs those from a hook of its own, which comes first.

var (
	connecting atomic.Int32 // the number of calls of dial under way
	early      sync.Map     // the installation of each connection that the hook has seen, until Open takes it
)

type installation struct {
	backend *Backend
	err     error
}

// Hook returns the hook to register with modernc. It leaves alone the connections that are not the driver's.
func Hook(shared *Shared) sqlite.ConnectionHookFn {
	return func(conn sqlite.ExecQuerierContext, _ string) error {
		if opened, ok := conn.(driver.Conn); ok && connecting.Load() > 0 && calledFromDial() {
			installEarly(opened, shared)
		}
		return nil
	}
}

func installEarly(conn driver.Conn, shared *Shared) {
	b, err := install(conn, shared)
	if b == nil {
		return // Open meets the same error
	}
	early.Store(conn, installation{b, err})
	// If a later hook fails, modernc closes the connection, and Open never takes it.
	_ = b.engine.OnClose(func() {
		if _, left := early.LoadAndDelete(conn); left {
			b.Release()
		}
	})
}

// calledFromDial reports whether it is the driver that is opening a connection on this goroutine.
// A hook is given nothing else to tell that by: under Wrap the DSN is the program's own.
func calledFromDial() bool {
	var callers [64]uintptr
	for _, pc := range callers[:runtime.Callers(3, callers[:])] {
		if strings.HasSuffix(runtime.FuncForPC(pc-1).Name(), "/backend/local.dial") {
			return true
		}
	}
	return false
}

//go:noinline
func dial(ctx context.Context, connector driver.Connector) (driver.Conn, error) {
	connecting.Add(1)
	defer connecting.Add(-1)
	return connector.Connect(ctx)
}

// Dial opens a connection for [Open].
func Dial(ctx context.Context, connector driver.Connector) (driver.Conn, error) {
	conn, err := dial(ctx, connector)
	if err == nil {
		return conn, nil
	}
	if namesMissing(err.Error()) {
		err = fmt.Errorf("collsqlite: connect: a hook or a pragma ran before the driver had the connection; "+
			"import collsqlite in the package that calls sqlite.RegisterConnectionHook, "+
			"or run the statement after connecting: %w", err)
	}
	return nil, err
}

// namesMissing reports whether one of SQLite's errors is about a stored name that it lacks.
func namesMissing(message string) bool {
	lacks := strings.Contains(message, "no such ") || strings.Contains(message, "unknown function")
	return lacks && strings.Contains(message, "_v")
}

// Open returns the backend for a connection that is modernc's, or leads to one through Unwrap methods.
// If it fails, it closes the connection.
func Open(ctx context.Context, conn driver.Conn, shared *Shared, options Options) (*Backend, error) {
	raw := engine.Unwrap(conn)
	if raw == nil {
		const advice = "give it an Unwrap method, or use WrapMock"
		return nil, errors.Join(
			fmt.Errorf("%T does not lead to a connection of modernc.org/sqlite; %s", conn, advice),
			conn.Close(),
		)
	}
	var installed installation
	if value, found := early.LoadAndDelete(raw); found {
		installed = value.(installation)
	} else {
		installed.backend, installed.err = install(raw, shared)
	}
	b, err := installed.backend, installed.err
	if err == nil {
		err = b.start(ctx, options)
	}
	if err == nil {
		return b, nil
	}
	err = errors.Join(err, conn.Close())
	if b != nil {
		b.Release()
	}
	return nil, err
}
