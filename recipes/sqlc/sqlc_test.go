package sqlc_test

import (
	"database/sql"
	_ "embed"
	"path/filepath"
	"strings"
	"testing"

	_ "github.com/collsqlite/collsqlite"
	"github.com/collsqlite/collsqlite/recipes/sqlc"
)

//go:embed schema.sql
var schema string

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// The other Go files here are sqlc's. This compiles only if it has typed each value as a string.
func TestGeneratedQueries(t *testing.T) {
	db, err := sql.Open("collsqlite", filepath.Join(t.TempDir(), "app.db")+"?_sync=0")
	must(t, err)
	defer func() { must(t, db.Close()) }()
	_, err = db.Exec(schema)
	must(t, err)

	ctx, queries := t.Context(), sqlc.New(db)
	for _, name := range []string{"Zoe", "Ömer", "Omar", "Irmak", "İpek"} {
		must(t, queries.Add(ctx, sqlc.AddParams{Name: name, Email: name + "@example.com"}))
	}
	err = queries.Add(ctx, sqlc.AddParams{Name: "again", Email: "ömer@example.com"})
	if err == nil || !strings.Contains(err.Error(), "UNIQUE") {
		t.Errorf("a duplicate gives %v", err)
	}

	joined := func(names []string, err error) string {
		must(t, err)
		return strings.Join(names, " ")
	}
	for _, c := range []struct{ got, want string }{
		{joined(queries.Like(ctx, "om%")), "Omar Ömer"},
		{joined(queries.LikeInTurkish(ctx, "i%")), "İpek"},
		{joined(queries.StartsWith(ctx, "ome")), "Ömer"},
		{joined(queries.UnaccentedInSwedishOrder(ctx)), "Ipek Irmak Omar Zoe Omer"},
	} {
		if c.got != c.want {
			t.Errorf("got %s, want %s", c.got, c.want)
		}
	}
}
