package main

import (
	"database/sql"
	"fmt"
	"log"
	"slices"

	"github.com/collsqlite/collsqlite/collation"
)

// hasPeers reports whether the collating peers, which are slow, run on a text.
func (t text) hasPeers() bool {
	return *allTexts || slices.Contains([]string{"German", "Ukrainian", "Chinese", "Thai"}, t.name)
}

func extensionOnPeerTexts() {
	defer func(all []text) { texts = all }(texts)
	texts = slices.DeleteFunc(slices.Clone(texts), func(t text) bool { return !t.hasPeers() })
	extension()
}

// checkAnswers makes sure that each collating contender returns the same rows, in nearly our order.
// It counts the neighbours that our collator would swap. The peers have some, because their CLDR is older.
func checkAnswers(text text, words []string, dbs []*sql.DB) {
	c := must(collation.Compile(collation.Spec{Locale: text.locale, Ties: collation.TiesEqual}))
	for i := ourIndex; i < len(dbs); i++ {
		rows, limit := len(words), 0
		if i != ourIndex { // A part of the rows is enough for a slow peer.
			rows /= 10
			limit = rows / 20
		}
		sorted := answer(dbs[i], fmt.Sprintf(`SELECT w FROM t WHERE rowid <= %d ORDER BY w`, rows))
		swapped := 0
		for j := range sorted[1:] {
			swapped += max(0, c.Compare(sorted[j], sorted[j+1]))
		}
		slices.Sort(sorted)
		if !slices.Equal(sorted, slices.Sorted(slices.Values(words[:rows]))) || swapped > limit {
			log.Fatalf("%s on %s: other rows, or %d pairs in another order", contenders[i].name, text.name, swapped)
		}
	}
}

// printBesidePeers prints the results that have every contender, and draws their chart.
func printBesidePeers(results []result) {
	full := slices.DeleteFunc(slices.Clone(results), func(r result) bool { return len(r.times) < len(contenders) })
	if len(full) == 0 {
		return
	}
	columns := []string{"ms"}
	for _, c := range contenders {
		columns = append(columns, c.name)
	}
	heading("Beside other drivers", append(columns, "Least ICU ÷ ours")...)
	for _, r := range full {
		cells := []string{r.text}
		for _, t := range r.times {
			cells = append(cells, ms(t))
		}
		ofText := func(other result) bool { return other.text == r.text }
		least := slices.Min(ratios(results, icuIndex, ourIndex, ofText))
		printRow(append(cells, fmt.Sprintf("%.1f", least))...)
	}
	if *chart != "" {
		drawChart(*chart, full)
	}
}

// xtextProvider compares the provider xtext with the same collator through modernc's public hook.
func xtextProvider() {
	heading("The provider xtext: CREATE INDEX", "ms", "modernc's hook", "xtext", "ratio")
	for _, text := range texts {
		if !text.hasPeers() {
			continue
		}
		words := text.words(*rowCount / 5)
		db, name := contenders[hookIndex].open(text.locale)
		hooked := load(db, name, words)
		ours := load(openDB("collsqlite", ":memory:"), `"xtext.`+text.locale+`"`, words)
		printPair(text.name, indexing(hooked), indexing(ours))
	}
}
