// Directory is a web server that lists names in the language of each request,
// a page at a time.
//
//	go run ./examples/directory
//	curl -H 'Accept-Language: sv' localhost:8080
package main

import (
	"context"
	"database/sql"
	"encoding/json"
	"flag"
	"log"
	"net/http"
	"net/url"
	"strconv"
	"time"

	"github.com/collsqlite/collsqlite"
)

const pageSize = 4

// Every language works without an index. One that has an index needs no sort, however far the page is.
const schema = `
	CREATE TABLE people (id INTEGER PRIMARY KEY, name TEXT NOT NULL);
	CREATE INDEX in_german ON people (name COLLATE "de" NOCASE);
	CREATE INDEX in_swedish ON people (name COLLATE "sv" NOCASE);
	INSERT INTO people (name) VALUES
		('Zoe'), ('Åsa'), ('Olga'), ('anna'), ('Örjan'), ('Chloé'), ('Émile'), ('Dana'), ('DANA'), ('Hugo')`

func main() {
	address := flag.String("address", "localhost:8080", "where to listen")
	flag.Parse()
	db, err := open()
	if err != nil {
		log.Fatal(err)
	}
	server := http.Server{Addr: *address, Handler: directory{db}, ReadHeaderTimeout: 10 * time.Second}
	log.Fatal(server.ListenAndServe())
}

func open() (*sql.DB, error) {
	db, err := sql.Open("collsqlite", ":memory:?_rules=standard")
	if err != nil {
		return nil, err
	}
	db.SetMaxOpenConns(1) // each connection to :memory: is a database of its own
	_, err = db.Exec(schema)
	return db, err
}

type directory struct{ db *sql.DB }

type page struct {
	Names []string `json:"names"`
	Next  string   `json:"next,omitempty"` // the address of the next page
}

func (d directory) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	var id int64
	if r.URL.Query().Has("id") {
		var err error
		if id, err = strconv.ParseInt(r.FormValue("id"), 10, 64); err != nil {
			http.Error(w, "id is not a number", http.StatusBadRequest)
			return
		}
	}
	collation := collsqlite.CollationForHeader(r.Header.Get("Accept-Language"), collsqlite.NoCase)
	p, err := d.pageAfter(r.Context(), collation, r.FormValue("name"), id)
	if err != nil {
		log.Print(err)
		http.Error(w, "the names cannot be read", http.StatusInternalServerError)
		return
	}
	w.Header().Set("Content-Type", "application/json")
	w.Header().Set("Vary", "Accept-Language")
	if err := json.NewEncoder(w).Encode(p); err != nil {
		log.Print(err)
	}
}

// query returns the rows after a name and an id. The id orders names that the
// collation finds equal, so that a page can end between Dana and DANA.
func query(collation string) string {
	name := "name COLLATE " + collation
	return "SELECT name, id FROM people WHERE " + name + " >= ?1 AND (" + name + " > ?1 OR id > ?2)" +
		" ORDER BY " + name + ", id LIMIT ?3"
}

func (d directory) pageAfter(ctx context.Context, collation, name string, id int64) (page, error) {
	p := page{Names: []string{}}
	rows, err := d.db.QueryContext(ctx, query(collation), name, id, pageSize+1)
	if err != nil {
		return p, err
	}
	defer rows.Close() //nolint:errcheck // Err reports it
	for rows.Next() {
		if len(p.Names) == pageSize { // there is one more row
			p.Next = "/?" + url.Values{"name": {name}, "id": {strconv.FormatInt(id, 10)}}.Encode()
			break
		}
		if err := rows.Scan(&name, &id); err != nil {
			return p, err
		}
		p.Names = append(p.Names, name)
	}
	return p, rows.Err()
}
