package main

import (
	"database/sql"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"slices"

	"github.com/mattn/go-sqlite3"
)

// extension compares the loadable extension with BINARY and with SQLite's ICU extension, all in C SQLite.
func extension() {
	dir := must(os.MkdirTemp("", "bench"))
	defer func() { check(os.RemoveAll(dir)) }()
	library := filepath.Join(dir, "collsqlite.so")
	if out, err := exec.Command("go", "build", "-C", "../extension", "-buildmode=c-shared", "-o", library, ".").CombinedOutput(); err != nil {
		log.Fatalf("build the extension: %v: %s", err, out)
	}
	sql.Register("extension", &sqlite3.SQLiteDriver{Extensions: []string{library}})
	icu := contenders[:cap(contenders)][2] // also under -nopeers

	heading("The extension in C SQLite", "ms", "BINARY", "extension", "ICU", "extension ÷ BINARY", "ICU ÷ extension")
	for _, text := range texts {
		words, ours := text.words(*rowCount), openDB("extension", ":memory:")
		name := answer(ours, `SELECT collation_name('`+text.locale+`')`)[0]
		theirs, theirName := icu.open(text.locale)
		dbs := []*sql.DB{load(openDB("sqlite3", ":memory:"), "BINARY", words), load(ours, name, words), load(theirs, theirName, words)}

		driver := load(openDB("collsqlite", ":memory:"), name, words)
		if query := orderBy + `, rowid`; !slices.Equal(answer(ours, query), answer(driver, query)) {
			log.Fatalf("the extension and the driver sort %s differently", text.name)
		}
		for _, w := range workloads[:2] {
			t := medians(*runs, w.trial(dbs[0], words), w.trial(dbs[1], words), w.trial(dbs[2], words))
			printRow(text.name+", "+w.name, ms(t[0]), ms(t[1]), ms(t[2]), ratio(t[1], t[0]), ratio(t[2], t[1]))
		}
		for _, db := range append(dbs, driver) {
			check(db.Close())
		}
	}
}
