package collation

import (
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"
)

// BenchmarkSort compares the ways to sort a word list in Go with byte order.
func BenchmarkSort(b *testing.B) {
	for _, list := range [][2]string{{"de", "ngerman"}, {"uk", "ukrainian"}} {
		text, err := os.ReadFile("/usr/share/dict/" + list[1])
		if err != nil {
			b.Skip(err)
		}
		words := strings.Fields(string(text))
		rand.New(rand.NewPCG(1, 0)).Shuffle(len(words), func(i, j int) { words[i], words[j] = words[j], words[i] })
		words = strings.Fields(strings.Join(words[:50_000], " "))
		c := mustCompile(b, Spec{Locale: list[0]})
		for _, way := range []struct {
			name string
			sort func([]string)
		}{
			{"bytes", func(s []string) { slices.SortFunc(s, strings.Compare) }},
			{"Compare", func(s []string) { slices.SortFunc(s, c.Compare) }},
			{"Sort", c.Sort},
		} {
			b.Run(list[0]+"/"+way.name, func(b *testing.B) {
				for b.Loop() {
					way.sort(slices.Clone(words))
				}
			})
		}
	}
}
