package collent_test

import (
	"context"
	"reflect"
	"testing"
	"time"

	"entgo.io/ent/dialect/sql"
	"entgo.io/ent/dialect/sql/sqlgraph"
	"entgo.io/ent/schema/field"
	"modernc.org/sqlite"

	"github.com/collsqlite/collsqlite"
)

// selected returns what a generated entity's Value method would, for each row of t.
func selected(ctx context.Context, d database, expression string) (values []any, err error) {
	spec := sqlgraph.NewQuerySpec("t", []string{"id"}, sqlgraph.NewFieldSpec("id", field.TypeInt))
	spec.Modifiers = append(spec.Modifiers, func(s *sql.Selector) { s.AppendSelectExprAs(sql.Raw(expression), "v") })
	spec.ScanValues = func([]string) ([]any, error) { return []any{new(int), new(sql.UnknownType)}, nil }
	spec.Assign = func(_ []string, scanned []any) error {
		var row sql.SelectValues
		row.Set("v", scanned[1])
		value, err := row.Get("v")
		values = append(values, value)
		return err
	}
	err = sqlgraph.QueryNodes(ctx, d.driver, spec)
	return values, err
}

func TestSelectedValues(t *testing.T) {
	d := open(t)
	d.exec(`CREATE TABLE t (id integer PRIMARY KEY, name text, at datetime, late datetime, flag boolean)`)
	noon := time.Date(2024, 2, 29, 12, 0, 0, 0, time.UTC)
	_, err := d.driver.DB().Exec(`INSERT INTO t VALUES (1, NULL, ?1, NULL, NULL), (2, 'x', NULL, ?1, 1)`, noon)
	must(t, err)
	for expression, want := range map[string][]any{
		"name":                {nil, "x"},
		"nullif(id, 1)":       {nil, int64(2)},
		"iif(id = 1, 1, 1.5)": {int64(1), 1.5},
		"at":                  {noon, nil},
		"late":                {nil, noon},
		"flag":                {nil, true},
		"date(at)":            {"2024-02-29", nil},
	} {
		got, err := selected(t.Context(), d, expression)
		must(t, err)
		for i, value := range got {
			if at, ok := value.(time.Time); ok {
				got[i] = at.UTC()
			}
		}
		if !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %#v, want %#v", expression, got, want)
		}
	}
}

func TestConnectionsKeepTheDriversMethods(t *testing.T) {
	db := open(t).driver.DB()
	_, err := collsqlite.Inspect(t.Context(), db)
	must(t, err)
	conn, err := db.Conn(t.Context())
	must(t, err)
	_, err = sqlite.Limit(conn, 0, -1)
	must(t, err)
	plain, err := new(sqlite.Driver).Open(":memory:")
	must(t, err)
	must(t, plain.Close())
	ours, err := db.Driver().Open(":memory:")
	must(t, err)
	must(t, ours.Close())
	has := func(conn any, method string) bool { return reflect.ValueOf(conn).MethodByName(method).IsValid() }
	must(t, conn.Raw(func(raw any) error {
		for method := range reflect.TypeOf(plain).Methods() {
			if has(ours, method.Name) && !has(raw, method.Name) {
				t.Errorf("the connection lacks %s", method.Name)
			}
		}
		return nil
	}))
	must(t, conn.Close())
}
