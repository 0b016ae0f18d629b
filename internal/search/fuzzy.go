package search

import (
	"fmt"
	"slices"
	"unicode/utf8"

	"github.com/collsqlite/collsqlite/internal/ucd"
)

// Similarity returns the share of their trigrams that two texts have in common, from 0 to 1,
// as PostgreSQL's pg_trgm does.
func Similarity(a, b string) float64 {
	var bufferA, bufferB [64]uint64
	left, right := trigrams(bufferA[:0], a), trigrams(bufferB[:0], b)
	shared := 0
	for i, j := 0, 0; i < len(left) && j < len(right); {
		switch {
		case left[i] < right[j]:
			i++
		case left[i] > right[j]:
			j++
		default:
			shared++
			i++
			j++
		}
	}
	if shared == 0 {
		return 0
	}
	return float64(shared) / float64(len(left)+len(right)-shared)
}

// trigrams returns the distinct runs of three characters in the words of text, sorted, in the empty
// buffer. A word is in lower case, with two blanks before it and one after. A blank is 0.
func trigrams(buffer []uint64, text string) []uint64 {
	const runeBits = 21
	const mask = 1<<(3*runeBits) - 1
	var window uint64 // 0 between words
	for _, r := range text {
		if hasClass(r, alphanumeric) {
			window = window<<runeBits&mask | uint64(ucd.Lower(r))
			buffer = append(buffer, window)
		} else if window != 0 {
			buffer = append(buffer, window<<runeBits&mask)
			window = 0
		}
	}
	if window != 0 {
		buffer = append(buffer, window<<runeBits&mask)
	}
	slices.Sort(buffer)
	return slices.Compact(buffer)
}

// MaxLevenshtein is the most characters that Levenshtein compares, as in PostgreSQL.
// Its time grows with the product of the lengths.
const MaxLevenshtein = 255

// Levenshtein returns how many characters must be inserted, deleted or replaced to turn a into b.
func Levenshtein(a, b string) (int, error) {
	longest := max(utf8.RuneCountInString(a), utf8.RuneCountInString(b))
	if a == "" || b == "" {
		return longest, nil
	}
	if longest > MaxLevenshtein {
		return 0, fmt.Errorf("an argument has %d characters, and the most is %d", longest, MaxLevenshtein)
	}
	// costs[j] is the distance from what has been read of a to the first j characters of b.
	target := []rune(b)
	costs := make([]int, len(target)+1, MaxLevenshtein+1)
	for j := range costs {
		costs[j] = j
	}
	for _, r := range a {
		diagonal := costs[0]
		costs[0]++
		for j, wanted := range target {
			replaced := diagonal
			if r != wanted {
				replaced++
			}
			diagonal = costs[j+1]
			costs[j+1] = min(replaced, costs[j]+1, costs[j+1]+1)
		}
	}
	return costs[len(target)], nil
}
