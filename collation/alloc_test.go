//go:build !race

// Under the race detector, sync.Pool drops buffers on purpose.

package collation

import "testing"

func TestCompareDoesNotAllocate(t *testing.T) {
	texts := randomTexts(1, 300)
	for _, spec := range specs {
		c := mustCompile(t, spec)
		if n := testing.AllocsPerRun(5, func() {
			for i, b := range texts[1:] {
				c.Compare(texts[i], b)
			}
		}); n != 0 {
			t.Errorf("%s: %v allocations", spec.Locale, n)
		}
	}
}
