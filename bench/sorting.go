package main

import (
	"database/sql"
	"fmt"
	"slices"
	"time"
)

const orderBy = `SELECT w FROM t ORDER BY w`

// A workload returns a trial on a table that holds words.
type workload struct {
	name    string
	indexed bool // If it is not, the workload sorts.
	trial   func(db *sql.DB, words []string) trial
}

var workloads = []workload{
	{"ORDER BY", false, func(db *sql.DB, _ []string) trial { return reading(db, orderBy) }},
	{"CREATE INDEX", false, func(db *sql.DB, _ []string) trial { return indexing(db) }},
	{"GROUP BY", false, func(db *sql.DB, _ []string) trial { return reading(db, `SELECT count(*) FROM t GROUP BY w`) }},
	{"Lookups", true, lookingUp},
	{"Inserts", true, inserting},
}

// A setting is a choice of pragmas that changes how SQLite sorts.
type setting struct{ name, pragmas string }

var settings = []setting{
	{"Default", `PRAGMA temp_store = DEFAULT; PRAGMA threads = 0`},
	{"`temp_store=MEMORY`", `PRAGMA temp_store = MEMORY; PRAGMA threads = 0`},
	{"`threads=2`", `PRAGMA temp_store = DEFAULT; PRAGMA threads = 2`},
}

// indexedShare is the part of a text's words that are looked up, or inserted again.
const indexedShare = 10

func indexing(db *sql.DB) trial {
	return func() time.Duration {
		defer func() { must(db.Exec(`DROP INDEX i`)) }()
		return timed(func() { must(db.Exec(`CREATE INDEX i ON t (w)`)) })()
	}
}

func lookingUp(db *sql.DB, words []string) trial {
	return timed(func() {
		tx := must(db.Begin())
		defer func() { check(tx.Rollback()) }()
		stmt := must(tx.Prepare(`SELECT rowid FROM t WHERE w = ? LIMIT 1`))
		defer func() { check(stmt.Close()) }()
		var rowid int
		for _, w := range words[:len(words)/indexedShare] {
			check(stmt.QueryRow(w).Scan(&rowid)) // It fails unless the word is found.
		}
	})
}

func inserting(db *sql.DB, words []string) trial {
	return func() time.Duration {
		var tx *sql.Tx
		defer func() { check(tx.Rollback()) }()
		return timed(func() { tx = insert(db, words[:len(words)/indexedShare]) })()
	}
}

// A result is the times of one workload on one text under one setting, in the order of the contenders.
// It has those of BINARY and of the driver, and may have more.
type result struct {
	text     string
	setting  setting
	workload workload
	times    []time.Duration
}

func (r result) ratio(a, b int) float64 { return float64(r.times[a]) / float64(r.times[b]) }

func compareTexts() {
	var results []result
	for _, text := range texts {
		if selected(text.name) {
			announce(text.name)
			results = append(results, measure(text)...)
		}
	}
	if len(results) == 0 {
		return
	}
	printBesideBinary(results)
	printBesidePeers(results)
	printEveryTime(results)
}

func measure(text text) (results []result) {
	words := text.words(*rowCount)
	var dbs []*sql.DB
	for i, c := range contenders {
		if i <= ourIndex || !*noPeers && text.hasPeers() {
			db, name := c.open(text.locale)
			dbs = append(dbs, load(db, name, words))
		}
	}
	checkAnswers(text, words, dbs)
	for _, w := range workloads {
		for i, s := range settings {
			if w.indexed && i > 0 {
				break
			}
			var trials []trial
			for _, db := range dbs[:min(len(dbs), contendersFor(w, s))] {
				must(db.Exec(s.pragmas))
				if w.indexed {
					must(db.Exec(`CREATE INDEX IF NOT EXISTS i ON t (w)`))
				}
				trials = append(trials, w.trial(db, words))
			}
			results = append(results, result{text.name, s, w, medians(*runs, trials...)})
		}
	}
	for _, db := range dbs {
		check(db.Close())
	}
	return results
}

// contendersFor returns how many of the contenders run a workload. The peers are too slow to run them all.
func contendersFor(w workload, s setting) int {
	switch {
	case w.name == "ORDER BY" && s == settings[0]:
		return len(contenders)
	case w.name == "ORDER BY", w.name == "CREATE INDEX":
		return icuIndex + 1
	}
	return ourIndex + 1
}

// ratios returns the times of contender a over those of b, in the results that have both and that keep accepts.
func ratios(results []result, a, b int, keep func(result) bool) (list []float64) {
	for _, r := range results {
		if len(r.times) > max(a, b) && keep(r) {
			list = append(list, r.ratio(a, b))
		}
	}
	return list
}

func printBesideBinary(results []result) {
	columns := []string{"÷ BINARY"}
	for _, s := range settings {
		columns = append(columns, s.name)
	}
	heading("Beside BINARY", append(columns, "Lookups", "Inserts")...)
	for _, text := range texts {
		if !selected(text.name) {
			continue
		}
		cells := []string{text.name}
		worst := func(keep func(result) bool) {
			ofText := func(r result) bool { return r.text == text.name && keep(r) }
			list := ratios(results, ourIndex, binaryIndex, ofText)
			cells = append(cells, fmt.Sprintf("%.2f", slices.Max(list)))
		}
		for _, s := range settings {
			worst(func(r result) bool { return r.setting == s && !r.workload.indexed })
		}
		worst(func(r result) bool { return r.workload.name == "Lookups" })
		worst(func(r result) bool { return r.workload.name == "Inserts" })
		printRow(cells...)
	}
}

func printEveryTime(results []result) {
	heading("Every time", "ms", "BINARY", "collsqlite", "ours ÷ BINARY", "mattn + ICU", "ICU ÷ ours")
	for _, r := range results {
		label := r.text + ", " + r.workload.name + ", " + r.setting.name
		icu, icuRatio := "", ""
		if len(r.times) > icuIndex {
			icu = ms(r.times[icuIndex])
			icuRatio = ratio(r.times[icuIndex], r.times[ourIndex])
		}
		binary, ours := r.times[binaryIndex], r.times[ourIndex]
		printRow(label, ms(binary), ms(ours), ratio(ours, binary), icu, icuRatio)
	}
}
