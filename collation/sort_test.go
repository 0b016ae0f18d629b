package collation

import (
	"slices"
	"strings"
	"testing"

	"github.com/collsqlite/collsqlite/internal/letters"
)

// The texts of a round share a start, so that their keys are of what comes after it.
func TestSorterKeysAgreeWithCompare(t *testing.T) {
	starts := []string{"common start ", "other ", "Other start ", "commoner ", "", "other"}
	for i, spec := range specs {
		c, decided := mustCompile(t, spec), 0
		table, _ := letters.Of(c)
		for j, piece := range pieces {
			texts := randomTexts(uint64(100*i+j), 80)
			for k := range texts {
				texts[k] = starts[k%(1+j%len(starts))] + strings.Repeat(piece, j%4) + texts[k]
			}
			slices.SortFunc(texts, c.Compare)
			groups := table.FindGroups(texts[len(texts)/4 : len(texts)/2])
			keys := make([]letters.Key, len(texts))
			for k, text := range texts {
				keys[k] = table.Key(&groups, text)
			}
			for k, b := range texts[1:] {
				if x, y := keys[k], keys[k+1]; x != y && x.High != 0 && y.High != 0 {
					if decided++; x.Before(y) == 0 || c.Compare(texts[k], b) == 0 {
						t.Fatalf("%s: %+q has the key %x, and %+q has %x", spec.Locale, texts[k], x, b, y)
					}
				}
			}
		}
		if decided < 1000 {
			t.Errorf("%s: keys decide only %d pairs", spec.Locale, decided)
		}
	}
}

func TestKeysTellApartTextsThatStartAlike(t *testing.T) {
	table, _ := letters.Of(mustCompile(t, Spec{Locale: "de"}))
	var texts []string
	for _, start := range []string{"Bücher/Nachschlagewerke/", "Bücherei/", "Straße ", "Via della "} {
		for _, rest := range strings.Fields("Abend Abende Acker Bahn Bahre Berg Bergen Zug") {
			texts = append(texts, start+rest)
		}
	}
	groups := table.FindGroups(texts)
	seen := map[letters.Key]string{{}: "no key"}
	for _, text := range texts {
		key := table.Key(&groups, text)
		if other, ok := seen[key]; ok {
			t.Errorf("%q has the same key as %q", text, other)
		}
		seen[key] = text
	}
}
