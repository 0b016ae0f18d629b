// Package suggest finds the valid names nearest to a wrong one.
package suggest

import (
	"slices"
	"strings"
)

// Nearest returns up to four candidates that the fewest edits turn word into,
// ignoring ASCII case, and how many edits that is.
func Nearest(word string, candidates []string) (nearest []string, edits int) {
	word = strings.ToLower(word[:min(len(word), 64)])
	for _, c := range candidates {
		d := distance(word, strings.ToLower(c))
		if nearest == nil || d < edits {
			nearest, edits = nil, d
		}
		if d == edits && len(nearest) < 4 && !slices.Contains(nearest, c) {
			nearest = append(nearest, c)
		}
	}
	return nearest, edits
}

// Hint returns "did you mean a or b?" for the candidates nearest to word.
func Hint(word string, candidates []string) string {
	nearest, _ := Nearest(word, candidates)
	return "did you mean " + strings.Join(nearest, " or ") + "?"
}

// distance counts insertions, deletions, replacements and swaps of neighbours.
func distance(a, b string) int {
	older, previous, row := make([]int, len(b)+1), make([]int, len(b)+1), make([]int, len(b)+1)
	for i := 0; i <= len(a); i++ {
		older, previous, row = previous, row, older
		for j := range row {
			switch {
			case i == 0 || j == 0:
				row[j] = i + j
			case a[i-1] == b[j-1]:
				row[j] = previous[j-1]
			case i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1]:
				row[j] = 1 + min(older[j-2], previous[j], row[j-1])
			default:
				row[j] = 1 + min(previous[j-1], previous[j], row[j-1])
			}
		}
	}
	return row[len(b)]
}
