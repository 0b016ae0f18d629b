package collsqlite

import (
	"cmp"
	"database/sql/driver"
	"fmt"
	"net/url"
	"slices"
	"strings"

	"modernc.org/sqlite"

	"github.com/collsqlite/collsqlite/internal/backend/local"
	"github.com/collsqlite/collsqlite/internal/schema"
	"github.com/collsqlite/collsqlite/internal/sqltext"
)

// splitDSN splits a DSN where modernc does.
func splitDSN(dsn string) (path, params string) {
	if i := strings.IndexByte(dsn, '?'); i >= 1 {
		return dsn[:i], dsn[i+1:]
	}
	return dsn, ""
}

// parseParams reads the driver's own parameters.
func parseParams(params string) (options local.Options, err error) {
	values, err := url.ParseQuery(params)
	if err != nil {
		return options, fmt.Errorf("%w: %w", ErrDSN, err)
	}
	for _, name := range append([]string{"upgrade"}, schema.SettingNames...) {
		if len(slices.Compact(values["_"+name])) > 1 {
			return options, fmt.Errorf("%w _%s: it is given twice, with different values", ErrDSN, name)
		}
	}
	options.Settings = schema.Settings{}
	for _, name := range schema.SettingNames {
		if !values.Has("_" + name) {
			continue
		}
		if err := options.Settings.Set(name, values.Get("_"+name)); err != nil {
			return options, fmt.Errorf("%w _%w", ErrDSN, err)
		}
	}
	upgrade := strings.ToLower(values.Get("_upgrade"))
	if values.Has("_upgrade") && upgrade != "auto" && upgrade != "never" {
		return options, fmt.Errorf("%w _upgrade=%q: it takes auto, never", ErrDSN, values.Get("_upgrade"))
	}
	options.Upgrade = upgrade != "never"
	setsTimeout := func(pragma string) bool { return sqltext.Mentions(pragma, "busy_timeout") }
	options.Timed = values.Has("_busy_timeout") || values.Has("_timeout") ||
		slices.ContainsFunc(values["_pragma"], setsTimeout)
	return options, nil
}

// holdBackPragmas takes from a DSN's parameters the pragmas that read indexes.
// modernc would run them before the connection has the driver's collations.
func holdBackPragmas(params string) (rest string, pragmas []string) {
	return strings.Join(slices.DeleteFunc(strings.Split(params, "&"), func(param string) bool {
		values, _ := url.ParseQuery(param) // parseParams reports it
		pragma := values.Get("_pragma")
		_, name := (&sqltext.Scanner{SQL: pragma}).QualifiedName()
		held := local.ReadsIndexes(name) && !strings.Contains(pragma, ";")
		if held {
			pragmas = append(pragmas, pragma)
		}
		return held
	}), "&"), pragmas
}

// probeConnectors returns ways to see what names a connection to path would have,
// without creating the file: the file itself, and else an empty database. A file that
// the program may write is opened so, as only that can do without a -shm file, or remove it.
func probeConnectors(path, params string) (list []driver.Connector) {
	if !strings.HasPrefix(path, "file:") {
		path = sqltext.FileURI(path)
	}
	given, _ := url.ParseQuery(params) // parseParams reports it
	mode := cmp.Or(strings.Replace(given.Get("mode"), "rwc", "rw", 1), "rw")
	values := url.Values{"mode": {mode}, "_busy_timeout": {"5000"}}
	for _, key := range []string{"vfs", "cache", "immutable", "nolock"} {
		values[key] = given[key]
	}
	for _, pragma := range given["_pragma"] {
		if sqltext.Mentions(pragma, "locking_mode") {
			values.Add("_pragma", pragma)
		}
	}
	for _, dsn := range []string{path + "?" + values.Encode(), ":memory:"} {
		if c, err := sqlite.NewConnector(dsn); err == nil {
			list = append(list, c)
		}
	}
	return list
}
