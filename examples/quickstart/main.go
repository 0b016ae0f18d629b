// Quickstart sorts names in two languages, looks one up whatever its case, and
// is refused a duplicate.
package main

import (
	"database/sql"
	"fmt"
	"log"

	_ "github.com/collsqlite/collsqlite"
)

func main() {
	db, err := sql.Open("collsqlite", ":memory:?_rules=standard")
	check(err)
	db.SetMaxOpenConns(1) // each connection to :memory: is a database of its own

	_, err = db.Exec(`
		CREATE TABLE cities (id INTEGER PRIMARY KEY AUTO, name TEXT COLLATE "de_DE");
		CREATE UNIQUE INDEX by_name ON cities (name COLLATE "de_DE" NOCASE);
		INSERT INTO cities (name) VALUES
			('Zürich'), ('Örebro'), ('Århus'), ('Oslo'), ('Évora'), ('Athens'), ('al-Fayyum'), ('Łódź')`)
	check(err)

	for _, collation := range []string{`BINARY`, `"de_DE"`, `"sv_SE"`} {
		var names string
		check(db.QueryRow(`SELECT group_concat(name, ', ' ORDER BY name COLLATE ` + collation + `) FROM cities`).Scan(&names))
		fmt.Printf("%-8s %s\n", collation, names)
	}

	const lookup = `SELECT name FROM cities WHERE name COLLATE "de_DE" NOCASE = @name`
	var found, plan string
	var unused int
	check(db.QueryRow(lookup, sql.Named("name", "ZÜRICH")).Scan(&found))
	check(db.QueryRow(`EXPLAIN QUERY PLAN `+lookup, sql.Named("name", "ZÜRICH")).Scan(&unused, &unused, &unused, &plan))
	fmt.Printf("\nZÜRICH finds %s: %s\n", found, plan)

	_, err = db.Exec(`INSERT INTO cities (name) VALUES ('ÖREBRO')`)
	fmt.Printf("ÖREBRO is refused: %v\n", err)
	check(db.Close())
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}
