package collsqlite

import (
	"database/sql"

	"modernc.org/sqlite"

	"github.com/collsqlite/collsqlite/internal/backend/local"
)

// DriverName is the name that the driver is registered under with database/sql.
const DriverName = "collsqlite"

// shared holds the process's one set of Go collations, the compiled
// orders, and what its connections have learnt of a schema's text.
var shared local.Shared

func init() {
	sql.Register(DriverName, sqlDriver{})
	// A package that imports this one is set up later, so its connection hooks come after this.
	sqlite.RegisterConnectionHook(local.Hook(&shared))
}
