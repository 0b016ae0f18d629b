package collation

import (
	"slices"
	"strings"
	"testing"

	"github.com/collsqlite/collsqlite/internal/letters"
)

// The texts of a round share a start, so that their keys are of what comes after it.
func TestSorterKeysAgreeWithCompare(t *testing.T) {
	for i, spec := range specs {
		c, decided := mustCompile(t, spec), 0
		table, _ := letters.Of(c)
		for j, piece := range pieces {
			texts := randomTexts(uint64(100*i+j), 80)
			for k := range texts {
				texts[k] = []string{"common start ", "other start ", "Other start "}[k%(1+j%3)] + strings.Repeat(piece, j%4) + texts[k]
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
