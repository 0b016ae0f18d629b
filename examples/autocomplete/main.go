// Autocomplete finds the names that start with what has been typed, whatever
// their case and accents, through an index.
package main

import (
	"database/sql"
	"fmt"
	"log"

	_ "github.com/collsqlite/collsqlite"
)

// U+FFFF sorts after every character, so the range holds all that start with ?1.
const complete = `SELECT group_concat(name, ', ') FROM (
	SELECT name FROM people WHERE name >= ?1 AND name < ?1 || char(65535) ORDER BY name LIMIT 10)`

func main() {
	if err := run(); err != nil {
		log.Fatal(err)
	}
}

func run() error {
	db, err := sql.Open("collsqlite", ":memory:")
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
		if err := db.QueryRow(complete, typed).Scan(&names); err != nil {
			return err
		}
		fmt.Printf("%s: %s\n", typed, names.String)
	}
	return db.Close()
}
