// Contacts prints a contact list with an A–Z rail, and answers a search box that
// finds a name however it is typed, with HTML that is safe to put into a page.
package main

import (
	"database/sql"
	"fmt"
	"html"
	"log"
	"strings"

	_ "github.com/collsqlite/collsqlite"
	"github.com/collsqlite/collsqlite/collation"
)

const schema = `
	CREATE TABLE contacts (id INTEGER PRIMARY KEY, name TEXT COLLATE "sv", letter AS (index_letter(name, 'sv')));
	CREATE INDEX by_letter ON contacts (letter, name);
	CREATE VIRTUAL TABLE search USING fts5 (name, content = contacts, content_rowid = id,
		tokenize = 'language sv');

	INSERT INTO contacts (name) VALUES
		('Åberg, Åsa'), ('Andersson, Per'), ('Łódź office'), ('Søren Lund'), ('Östlund, Eva'), ('anna d’Or'), ('山田太郎'),
		('Maeve O’Dwyer'), ('Lund & <b>Son</b>');
	INSERT INTO search (search) VALUES ('rebuild');`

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
	if _, err := db.Exec(schema); err != nil {
		return err
	}
	index, err := collation.NewIndex("sv")
	if err != nil {
		return err
	}
	rail := append(index.Headings(), collation.OtherHeading)
	fmt.Println(strings.Join(rail, " "))
	for _, letter := range rail {
		var names sql.NullString
		const query = `SELECT group_concat(name, '; ' ORDER BY name) FROM contacts WHERE letter = ?`
		if err := db.QueryRow(query, letter).Scan(&names); err != nil {
			return err
		}
		if names.Valid {
			fmt.Printf("%s: %s\n", letter, names.String)
		}
	}
	for _, typed := range []string{"soren", "lodz off", "d'or", "odwyer", "田", "lund & (son"} {
		hits, err := search(db, typed)
		if err != nil {
			return err
		}
		fmt.Printf("%s: %s\n", typed, strings.Join(hits, "; "))
	}
	return db.Close()
}

// highlight passes a stored name through as it is, markup and all. So it marks with two control
// characters, which become tags only after the name is escaped.
var toTags = strings.NewReplacer("\x02", "<mark>", "\x03", "</mark>")

// search returns the best names for whatever was typed, as HTML.
func search(db *sql.DB, typed string) (hits []string, err error) {
	const query = `SELECT highlight(search, 0, char(2), char(3)) FROM search(search_query(?)) ORDER BY rank LIMIT 10`
	rows, err := db.Query(query, typed)
	if err != nil {
		return nil, err
	}
	defer rows.Close() //nolint:errcheck // Err reports it
	for rows.Next() {
		var marked string
		if err := rows.Scan(&marked); err != nil {
			return nil, err
		}
		hits = append(hits, toTags.Replace(html.EscapeString(marked)))
	}
	return hits, rows.Err()
}
