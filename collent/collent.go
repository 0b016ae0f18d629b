// Package collent opens collsqlite under ent, and makes its migrations keep collations.
//
//	field.String("name").Annotations(entsql.Annotation{Collation: "de_DE NOCASE"})
//
//	drv, err := collent.Open("app.db")
//	...
//	client := ent.NewClient(ent.Driver(drv))
//	err = client.Schema.Create(ctx, collent.WithCollations(drv.DB()))
package collent

import (
	"database/sql"
	"net/url"
	"strings"

	"entgo.io/ent/dialect"
	entsql "entgo.io/ent/dialect/sql"

	"github.com/collsqlite/collsqlite"
)

// Open returns ent's driver for a DSN of collsqlite. Unless the DSN says
// otherwise, it adds _fk=1, which ent requires, _time_format=sqlite and _busy_timeout=5000.
func Open(dsn string) (*entsql.Driver, error) {
	path, params, _ := strings.Cut(dsn, "?")
	given, _ := url.ParseQuery(params) // NewConnector reports a malformed one
	for _, d := range []struct{ key, alias, value string }{
		{"_fk", "_foreign_keys", "1"}, {"_time_format", "_time_format", "sqlite"}, {"_busy_timeout", "_timeout", "5000"},
	} {
		if !given.Has(d.key) && !given.Has(d.alias) {
			params += "&" + d.key + "=" + d.value
		}
	}
	inner, err := collsqlite.NewConnector(path + "?" + strings.TrimPrefix(params, "&"))
	if err != nil {
		return nil, err
	}
	return entsql.OpenDB(dialect.SQLite, sql.OpenDB(connector{inner})), nil
}
