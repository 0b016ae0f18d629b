package main

import (
	"database/sql"
	"fmt"
	"log"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

// search compares Unicode NOCASE, LIKE and lower() with SQLite's own.
func search() {
	heading("NOCASE, LIKE and lower()", "ms", "SQLite's own", "ours", "ratio")
	words := ascii(*rowCount)
	stock, ours := load(openDB("sqlite", ":memory:"), "NOCASE", words), load(openDB("collsqlite", ":memory:"), "NOCASE", words)
	pair := func(label, query string) {
		if !slices.Equal(answer(stock, query), answer(ours, query)) {
			log.Fatalf("%s: the answers differ", label)
		}
		printPair(label, reading(stock, query), reading(ours, query))
	}
	pair("NOCASE on ASCII: ORDER BY", orderBy)
	printPair("NOCASE on ASCII: CREATE INDEX", indexing(stock), indexing(ours))
	pair("`LIKE '%hau%'` on ASCII", `SELECT count(*) FROM t WHERE w LIKE '%hau%'`)
	pair("`lower()` on ASCII", `SELECT count(*) FROM t WHERE lower(w) = 'haus' COLLATE BINARY`)

	words = german(*rowCount)
	stock, ours = load(openDB("sqlite", ":memory:"), "BINARY", words), load(openDB("collsqlite", ":memory:"), `"de" NOCASE NOACCENT`, words)
	for _, pattern := range []string{"%muller%", "%strasse", "ver%"} {
		query := `SELECT count(*) FROM t WHERE w LIKE '` + pattern + `'`
		printPair("Accent-blind `LIKE '"+pattern+"'` on German", reading(stock, query), reading(ours, query))
	}
}

// prefixes compares a prepared LIKE 'abc%' on an index with SQLite's own, which has only NOCASE.
func prefixes() {
	const query = `SELECT count(w) FROM t WHERE w LIKE ?`
	rows := *rowCount * 5
	heading(fmt.Sprintf("LIKE with a prefix, on %d rows", rows), "µs a query", "SQLite's own", "ours", "ratio")
	words := ascii(rows)
	indexed := func(driver, collation string) *sql.DB {
		db := load(openDB(driver, ":memory:"), collation, words)
		must(db.Exec(`CREATE INDEX i ON t (w)`))
		return db
	}
	var patterns []string
	for _, w := range words {
		if len(w) >= 10 && len(patterns) < 500 {
			patterns = append(patterns, w[:8]+"%")
		}
	}
	searching := func(db *sql.DB) trial {
		stmt := must(db.Prepare(query))
		return timed(func() {
			for _, pattern := range patterns {
				var found int
				if check(stmt.QueryRow(pattern).Scan(&found)); found == 0 {
					log.Fatalf("%s finds nothing", pattern)
				}
			}
		})
	}
	stock := indexed("sqlite", "NOCASE")
	for _, collation := range []string{"NOCASE", `"de"`, `"de" NOCASE NOACCENT`} {
		ours := indexed("collsqlite", collation)
		t := medians(3**runs, searching(stock), searching(ours))
		each := func(d time.Duration) string { return fmt.Sprintf("%.0f", d.Seconds()*1e6/float64(len(patterns))) }
		printRow("`"+collation+"`", each(t[0]), each(t[1]), ratio(t[1], t[0]))
		check(ours.Close())
	}
}

// longPatterns compares a collated LIKE with SQLite's own, on text that almost matches.
func longPatterns() {
	heading("LIKE with a long pattern", "ms", "SQLite's own", "ours", "ratio")
	for _, size := range []int{1000, 2000} {
		text := strings.Join(german(size/4), " ")
		part := strings.ToValidUTF8(text[len(text)/2:][:size], "")
		rows := slices.Repeat([]string{text}, 2000)
		stock, ours := load(openDB("sqlite", ":memory:"), "BINARY", rows), load(openDB("collsqlite", ":memory:"), `"de" NOCASE`, rows)
		query := `SELECT count(*) FROM t WHERE w LIKE '%` + part + `%'`
		if !slices.Equal(answer(stock, query), answer(ours, query)) {
			log.Fatal("long patterns: the answers differ")
		}
		printPair(fmt.Sprintf("%d characters", size), reading(stock, query), reading(ours, query))
	}
}

// fullText compares the tokenizers for words with the two of SQLite's that serve the same text.
func fullText() {
	heading("Indexing with FTS5", "", "SQLite's tokenizer, ms", "ours, ms", "ratio", "SQLite's, MB", "ours, MB")
	joined := func(words []string, separator string) (documents []string) {
		for words := range slices.Chunk(words, 20) {
			documents = append(documents, strings.Join(words, separator))
		}
		return documents
	}
	dictionary := joined(german(*rowCount), " ")
	for _, c := range []struct {
		name, peer, ours string
		documents        []string
	}{
		{"German", "unicode61", "multilingual", dictionary},
		{"Chinese", "trigram", "multilingual", joined(chinese(*rowCount), "")},
		{"German prose", "unicode61", "language de", germanProse()},
		{"German with no word twice", "unicode61", "language de", dictionary},
	} {
		db := load(openDB("collsqlite", ":memory:"), "BINARY", c.documents)
		t := medians(*runs, fullTextTable(db, "peer", c.peer), fullTextTable(db, "ours", c.ours))
		printRow(fmt.Sprintf("%s: `%s` beside `%s`", c.name, c.ours, c.peer),
			ms(t[0]), ms(t[1]), ratio(t[1], t[0]), megabytes(db, "peer"), megabytes(db, "ours"))
		check(db.Close())
	}
}

// germanProse returns the sayings, jokes and recipes of Debian's fortunes-de.
func germanProse() (documents []string) {
	files := must(filepath.Glob("/usr/share/games/fortunes/de/*.u8"))
	if len(files) == 0 {
		log.Fatal("install Debian's package fortunes-de")
	}
	for _, file := range files {
		documents = append(documents, strings.Split(readFile(file), "\n%\n")...)
	}
	return documents
}

// fullTextTable creates an index of the table t, and returns the trial that fills it.
func fullTextTable(db *sql.DB, name, tokenizer string) trial {
	must(db.Exec(`CREATE VIRTUAL TABLE ` + name + ` USING fts5 (w, content = t, tokenize = '` + tokenizer + `')`))
	return timed(func() { must(db.Exec(`INSERT INTO ` + name + ` (` + name + `) VALUES ('rebuild')`)) })
}

func megabytes(db *sql.DB, table string) string {
	return answer(db, `SELECT format('%.1f', sum(length(block)) / 1e6) FROM `+table+`_data`)[0]
}

// substrings compares the tokenizer substring with a scan and with trigram, for names that ten rows have.
func substrings() {
	rare := strings.Fields(`Przybyszewski Nakamura Okonkwo Fitzgerald Kowalczyk Nkemelu Rodriguez Villeneuve
		Papadopoulos Lindqvist Abdullah Tchaikovsky Macpherson Yilmaz Zimmerli`)
	const rowsEach = 10
	names := namePairs("de")(*rowCount * 5)
	for i := range rowsEach * len(rare) {
		names[i*len(names)/(rowsEach*len(rare))] += " " + rare[i%len(rare)]
	}
	db := load(openDB("collsqlite", ":memory:"), "BINARY", names)
	fullTextTable(db, "peer", "trigram")()
	fullTextTable(db, "ours", "substring")()
	searching := func(query string) trial {
		return timed(func() {
			for _, name := range rare {
				var found int
				check(db.QueryRow(query, name).Scan(&found))
				if found != rowsEach {
					log.Fatalf("%s finds %d rows for %s", query, found, name)
				}
			}
		})
	}
	heading(fmt.Sprintf("A part of %d names", len(names)), "", "ms a search", "times as fast as LIKE", "index, MB")
	for _, state := range []string{"", ", after `optimize`"} {
		t := medians(*runs,
			searching(`SELECT count(*) FROM t WHERE w LIKE '%' || ? || '%'`),
			searching(`SELECT count(*) FROM peer(search_query(?))`),
			searching(`SELECT count(*) FROM ours(search_query(?))`),
			searching(`SELECT count(*) FROM ours('"' || ? || '"')`))
		sizes := []string{"", megabytes(db, "peer"), megabytes(db, "ours"), ""}
		for i, label := range []string{"`LIKE '%…%'`", "`trigram`", "`substring`", "`substring` with no `*`"} {
			each := fmt.Sprintf("%.1f", t[i].Seconds()*1e3/float64(len(rare)))
			printRow(label+state, each, fmt.Sprintf("%.0f", float64(t[0])/float64(t[i])), sizes[i])
		}
		must(db.Exec(`INSERT INTO peer (peer) VALUES ('optimize'); INSERT INTO ours (ours) VALUES ('optimize')`))
	}
	check(db.Close())
}
