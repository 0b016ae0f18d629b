package collation

import (
	"bytes"
	"math/rand/v2"
	"runtime"
	"strings"
	"testing"
)

func TestLongPathAgreesWithShort(t *testing.T) {
	w := new(workspace)
	for i, spec := range append([]Spec{{Locale: "fr-CA-u-ka-shifted-ks-level4"}}, specs...) {
		c, texts := mustCompile(t, spec), randomTexts(uint64(i), 1000)
		for _, s := range texts[:100] {
			texts = append(texts, "é\uFFFE"+s+"\uFFFEe\u0323\u0301e", "é\uFFFE"+s+"\u0301\uFFFEeé", "é\uFFFE"+s+"\uFFFEeé")
		}
		texts = append(texts, strings.Repeat("a", 3*batch), "-"+strings.Repeat("\u0F71\u0301", batch)+strings.Repeat("\u0F72", batch))
		c.Sort(texts)
		for j, b := range texts[1:] {
			if !bytes.Equal(c.appendLongKey(nil, b, w), c.appendShortKey(nil, b, w)) {
				t.Fatalf("%s: the keys of %+.40q differ", spec.Locale, b)
			}
			if a := texts[j]; c.comparePrimaries(a, b, w) == 0 && c.compareLong(a, b, c.levels, w) != c.compareLevels(a, b, c.levels, w) {
				t.Fatalf("%s: %+.40q against %+.40q", spec.Locale, a, b)
			}
		}
	}
}

func allocated(f func()) int {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	f()
	runtime.ReadMemStats(&after)
	return int(after.TotalAlloc - before.TotalAlloc)
}

func TestLongTextNeedsLittleMemory(t *testing.T) {
	a := strings.Repeat("Côte à côte, ", 40_000)
	b := strings.ToUpper(a)
	for _, name := range []string{"de", "fr-CA", "th-u-ks-identic"} {
		c := mustCompile(t, Spec{Locale: name})
		if n := allocated(func() { c.Compare(a, b) }); n > len(a)/2 {
			t.Errorf("%s: comparing %d bytes takes %d", name, len(a), n)
		}
		var key []byte
		if n := allocated(func() { key = c.AppendKey(nil, a) }); n > 3*len(key) {
			t.Errorf("%s: a key of %d bytes takes %d", name, len(key), n)
		}
	}
}

func TestLongNumbersNeedLittleMemory(t *testing.T) {
	for _, digits := range []string{"0123456789", "٠١٢٣٤٥٦٧٨٩"} {
		a := strings.Repeat(digits, 100_000)
		for _, name := range []string{"de-u-kn", "de-u-kn-ks-identic"} {
			c := mustCompile(t, Spec{Locale: name})
			// Only the last levels tell the second pair apart.
			for _, b := range []string{a + "1", "0" + a} {
				if n := allocated(func() { c.Compare(a, b) }); n > len(a)/2 {
					t.Errorf("%s: comparing %d bytes takes %d", name, len(a), n)
				}
			}
		}
	}
}

func TestNumbersReadFromTheTextAgreeWithTheWeigher(t *testing.T) {
	parts := strings.Split("0|00|1|9|٣|٠|５|a|c|-|\u0301|\u20E3|"+strings.Repeat("7", 4*batch), "|")
	random, w := rand.New(rand.NewPCG(1, 0)), new(workspace)
	for _, spec := range []Spec{
		{Locale: "en-u-kn-ks-identic-kr-latn-digit"},
		{Locale: "ja-u-kn-ks-level2", Width: true},
		{Locale: "en-u-kn", Rules: "&a < 1a &h < c1 &e < 9|a &i < 7\u0301 &z < 09"},
	} {
		c := mustCompile(t, spec)
		for range 1500 {
			var s string
			for range 1 + random.IntN(5) {
				s += parts[random.IntN(len(parts))]
			}
			if !bytes.Equal(c.appendLongKey(nil, s, w), c.appendShortKey(nil, s, w)) {
				t.Fatalf("%s: the keys of %+.60q differ", spec.Locale, s)
			}
		}
	}
}
