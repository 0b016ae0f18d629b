package collation

import (
	"cmp"
	"slices"

	"github.com/collsqlite/collsqlite/internal/letters"
	"github.com/collsqlite/collsqlite/internal/ucd"
)

// Sort sorts list in place. Equal strings keep their order.
//
// It weighs the first letters of each string once, and calls Compare only where
// those are the same.
func (c *Collator) Sort(list []string) {
	type item struct {
		letters.Key
		index int
	}
	items := make([]item, len(list))
	for i, s := range list {
		items[i] = item{c.abbreviate(s), i}
	}
	unsorted := slices.Clone(list)
	slices.SortFunc(items, func(a, b item) int {
		switch {
		case a.High != b.High:
			return cmp.Compare(a.High, b.High)
		case a.Low != b.Low:
			return cmp.Compare(a.Low, b.Low)
		}
		return cmp.Or(c.Compare(unsorted[a.index], unsorted[b.index]), a.index-b.index)
	})
	for i, it := range items {
		list[i] = unsorted[it.index]
	}
}

// skip is letters.Table's Skip. It returns the start of a chunk, before a character
// that is whole in common and that no trimming takes away.
func (c *Collator) skip(common string) int {
	for common != "" {
		if r, _ := ucd.DecodeLast(common); r < ucd.Invalid {
			break
		}
		common = common[:len(common)-1] // The byte may be a part of a character that goes on.
	}
	if c.trim {
		common = ucd.TrimRight(common)
	}
	if common == "" {
		return 0
	}
	e, size := c.lastEntry(common)
	return c.chunkStart(common, len(common)-size, e)
}
