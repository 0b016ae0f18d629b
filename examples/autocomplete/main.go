// Autocomplete finds the names that start with what has been typed, whatever
// their case and accents, through an index.
package main

import (
	"database/sql"
	"fmt"
	"log"
	"strings"

	_ "github.com/collsqlite/collsqlite"
)

// The driver turns the fixed start of the pattern into a range of the index.
const complete = `SELECT group_concat(name, ', ') FROM (
	SELECT name FROM people WHERE name LIKE ? || '%' ESCAPE '\' ORDER BY name LIMIT 10)`

// What a person types has no wildcards.
var literal = strings.NewReplacer(`\`, `\\`, `%`, `\%`, `_`, `\_`)

func main() {
	if err := run(); err != nil {
		log.Fatal(err)
	}
}

func run() error {
	db, err := sql.Open("collsqlite", ":memory:?_rules=standard")
	if err != nil {
		return err
	}
	db.SetMaxOpenConns(1)
	if _, err := db.Exec(`
		CREATE TABLE people (name TEXT COLLATE "de" NOCASE NOACCENT);
		CREATE INDEX by_name ON people (name);
		INSERT INTO people VALUES ('Müller'), ('Mulder'), ('Munk'), ('MÜHLE'), ('Meier')`); err != nil {
		return err
	}
	for _, typed := range []string{"m", "mu", "MÜL"} {
		var names sql.NullString
		if err := db.QueryRow(complete, literal.Replace(typed)).Scan(&names); err != nil {
			return err
		}
		fmt.Printf("%s: %s\n", typed, names.String)
	}
	return db.Close()
}
