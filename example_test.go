package collsqlite_test

import (
	"cmp"
	"context"
	"database/sql"
	"errors"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"strings"

	"modernc.org/sqlite"

	"github.com/collsqlite/collsqlite"
)

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

// open returns a database in memory that has run a script.
func open(params, script string) *sql.DB {
	db := must(sql.Open("collsqlite", ":memory:?"+params))
	db.SetMaxOpenConns(1)
	must(db.Exec(script))
	return db
}

func show(db *sql.DB, query string) {
	var answer string
	if err := db.QueryRow(query).Scan(&answer); err != nil {
		log.Fatal(err)
	}
	fmt.Println(answer)
}

func Example() {
	db := open("", `CREATE TABLE t (name TEXT COLLATE "nb_NO"); INSERT INTO t VALUES ('Ås'), ('Zahl'), ('Ørn'), ('Ære')`)
	show(db, `SELECT group_concat(name ORDER BY name) FROM t`)
	// Output: Zahl,Ære,Ørn,Ås
}

func Example_standardRules() {
	db := open("_rules=standard", `CREATE TABLE t (nick TEXT, name TEXT COLLATE "fr"); INSERT INTO t VALUES (NULL, 'Zoé'), ('Émi', 'Émile')`)
	show(db, `SELECT min(coalesce(nick, name)) || ' in ' || collation_for(coalesce(nick, name)) FROM t`)
	// Output: Émi in fr_v1
}

func ExampleNewConnector() {
	_, err := collsqlite.NewConnector("app.db?_collation=de_XY")
	fmt.Println(errors.Is(err, collsqlite.ErrDSN))

	db := sql.OpenDB(must(collsqlite.NewConnector(":memory:?_collation=de_DE+NOCASE")))
	show(db, `SELECT collation_name('default')`)
	// Output:
	// true
	// de_DE_CI_v1
}

func ExampleWrap() {
	inner := must(sqlite.NewConnector(":memory:")) // or a connector that traces this one
	db := sql.OpenDB(must(collsqlite.Wrap(inner, "_unicode=on")))
	show(db, `SELECT upper('ä')`)
	// Output: Ä
}

// Raw reaches every method of modernc's connection.
func Example_raw() {
	conn := must(open("", `CREATE TABLE t (a)`).Conn(context.Background()))
	err := conn.Raw(func(c any) error {
		image, err := c.(interface{ Serialize() ([]byte, error) }).Serialize()
		fmt.Printf("%.15s\n", image)
		return err
	})
	fmt.Println(errors.Join(err, conn.Close()))
	// Output:
	// SQLite format 3
	// <nil>
}

func ExampleRegisterCollation() {
	err := collsqlite.RegisterCollation("by_length", 1, func(a, b string) int {
		return cmp.Or(len(a)-len(b), strings.Compare(a, b))
	})
	if err != nil {
		log.Fatal(err)
	}
	db := open("", `CREATE TABLE t (w TEXT COLLATE by_length); INSERT INTO t VALUES ('ccc'), ('z'), ('aa')`)
	show(db, `SELECT group_concat(w ORDER BY w) FROM t`)
	// Output: z,aa,ccc
}

func ExampleUpgrade() {
	db := open("_unicode=off", `CREATE TABLE t (w TEXT COLLATE NOCASE UNIQUE); INSERT INTO t VALUES ('Möwe'), ('MÖWE')`)
	opts := collsqlite.UpgradeOptions{Unicode: true, DryRun: true}
	_, err := collsqlite.Upgrade(context.Background(), db, opts)
	fmt.Println(err)

	must(db.Exec(`DELETE FROM t WHERE rowid = 2`))
	opts.DryRun = false
	fmt.Println(must(collsqlite.Upgrade(context.Background(), db, opts)))
	// Output:
	// collsqlite: upgrade: rows conflict with the new collation: table t would have equal values in UNIQUE ("w"): 'Möwe' (rowid 1) and 'MÖWE' (rowid 2)
	// [table t: NOCASE → UNICODE_NOCASE_v1]
}

func ExampleInspect() {
	db := open("", `CREATE TABLE t (w TEXT COLLATE sv_CI); INSERT INTO t VALUES ('Zon'), ('äng'), ('bro')`)
	column := must(collsqlite.Inspect(context.Background(), db)).Tables[0].Columns[0]
	fmt.Println(column.Collation.Written, column.Collation.State, column.Min, column.Max)
	// Output: "sv" NOCASE current bro äng
}

func ExampleCheck() {
	db := open("_unicode=off", `CREATE TABLE t (w TEXT COLLATE NOCASE UNIQUE); INSERT INTO t VALUES ('Öl'), ('öl')`)
	fmt.Println(must(collsqlite.Check(context.Background(), db)))
	// Output: [would collide: table t, index sqlite_autoindex_t_1: 'Öl' (rowid 1) and 'öl' (rowid 2)]
}

func ExampleExport() {
	dir := must(os.MkdirTemp("", "example"))
	db := open("", `CREATE TABLE t (w TEXT COLLATE "de" NOCASE UNIQUE)`)
	fmt.Println(must(collsqlite.Export(context.Background(), db, filepath.Join(dir, "copy.db"), nil)))
	_ = os.RemoveAll(dir)
	// Output: [table t: de_CI_v1 → NOCASE]
}

func ExampleUnicodeMode() {
	db := open("", `CREATE TABLE t (a)`)
	fmt.Println(must(collsqlite.UnicodeMode(context.Background(), db)))
	// Output: true
}

func ExampleDescribe() {
	c := must(collsqlite.Describe(context.Background(), open("", ""), "Turkish_CI_AS"))
	fmt.Println(c.Written, c.Stored)
	// Output: "tr" NOCASE RTRIM tr_CI_RTRIM_v1
}
