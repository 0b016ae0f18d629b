//go:build cgo

package host

import (
	"cmp"
	"math/rand/v2"
	"strings"
	"sync"
	"testing"

	collator "github.com/collsqlite/collsqlite/collation"
	"github.com/collsqlite/collsqlite/internal/locale"
	"github.com/collsqlite/collsqlite/internal/names"
	"github.com/collsqlite/collsqlite/internal/provider"
	"github.com/collsqlite/collsqlite/internal/sqltext"
)

// alphabets are small, so that random texts have the contractions, the marks and the ties of each.
var alphabets = [][]string{
	strings.Split("aAbBcChHlLsS 1", ""),
	strings.Split("aAbBcChHsSzZ ßäÄåæœ-", ""),
	strings.Split("aAeEdDzZsScClLnNjJyYžŽ·ıİiI'", ""),
	strings.Split("aeAoôơếệéÉ\u0301\u0302\u0323\u031b\u0308\u030a\u034f\u00ad", ""),
	strings.Split("0019 .,-$a٠٣½²０", ""),
	strings.Split("иИйЙеёЁіїгґ\u0306\u0308ʼь", ""),
	strings.Split("αάΑσςΣϊΐᾳ\u0345\u0301", ""),
	strings.Split("اأآلةهيى\u064e\u0651\u0654\u0640ﻻﷺ\u200dאש\u05c1", ""),
	strings.Split("कषजञड़क़\u093c\u094d\u093f\u0902ে\u09beொ\u0bc6\u0bbe", ""),
	strings.Split("กขอเแไาำฯๆ\u0e31\u0e38\u0e48\u0e49\u0e4dເກ", ""),
	strings.Split("ཀརྐ\u0f71\u0f72\u0f73\u0f80\u0fb2\u0f77က\u103a\u1039ក\u17d2", ""),
	strings.Split("かカがガｶあァーゝヽゞ\u3099ﾞ㍿亜", ""),
	strings.Split("가각간개\u1100\u1161\u11a8ㄱ家中重庆行", ""),
	{"a", "é", "\x00", "\x01", "\u0301", "\x80", "\xc3", "\xe4\xb8", "\xc0\x80", "\xe0\x80\x80", "\xed\xa0\x80", "\xff",
		"\ufffd", "\ufffe", "\uffff", "😀", "\U0001d165"},
}

// randomPair returns texts that often start alike, or differ in one place only.
// A few of their characters are from the 512 that start at rare, as a table takes time to fill.
func randomPair(random *rand.Rand, alphabet []string, rare int) (a, b string) {
	word := func(most int) (s string) {
		for range random.IntN(most + 1) {
			switch random.IntN(40) {
			case 0:
				s += string(rune(rare + random.IntN(512)))
			case 1:
				other := alphabets[random.IntN(len(alphabets))]
				s += other[random.IntN(len(other))]
			default:
				s += alphabet[random.IntN(len(alphabet))]
			}
		}
		return s
	}
	start, end := word(random.IntN(12)), word(2)
	a = start + word(3) + end
	switch random.IntN(6) {
	case 0:
		return a, strings.ToUpper(a)
	case 1, 2:
		return a, start + word(3) + end
	}
	return a, start + word(4)
}

func tableOf(t *testing.T, o *provider.Order) chunkTable {
	table := newChunkTable()
	t.Cleanup(table.free)
	table.setChunker(o.Chunker())
	return table
}

func order(t *testing.T, spelling, rules string) *provider.Order {
	t.Helper()
	ref := sqltext.ParseRef(spelling)
	d, err := names.Parse(ref.Name, nil)
	if err != nil {
		t.Fatal(err)
	}
	o, err := new(provider.Set).Order(d.With(ref.Modifiers), rules)
	if err != nil {
		t.Fatal(err)
	}
	return o
}

// agrees wants C to give Go's answer wherever it gives one, and to give one often.
func agrees(t *testing.T, o *provider.Order, table chunkTable, seed uint64, pairs int) {
	random, decisions := rand.New(rand.NewPCG(seed, 0)), 0
	rare := 0
	for i := range pairs {
		if i%5000 == 0 {
			rare = random.IntN(0x10000)
		}
		a, b := randomPair(random, alphabets[i%len(alphabets)], rare)
		got, decided := table.compare(a, b)
		if !decided {
			continue
		}
		decisions++
		if want := cmp.Compare(o.Compare(a, b), 0); got != want {
			t.Errorf("%s: %+q and %+q: C says %d, and Go says %d", o.StoredName, a, b, got, want)
			return
		}
	}
	if decisions < pairs/3 {
		t.Errorf("%s: C decides only %d of %d pairs", o.StoredName, decisions, pairs)
	}
}

func TestChunksAgreeWithGoInEveryLocale(t *testing.T) {
	seen := map[locale.Tailoring]bool{}
	for i, name := range locale.All() {
		o := order(t, name, "")
		if tailoring := o.Tag.Tailoring(); !seen[tailoring] {
			seen[tailoring] = true
			agrees(t, o, tableOf(t, o), uint64(i), 10_000)
		}
	}
}

func TestChunksAgreeWithGoUnderOptions(t *testing.T) {
	options := []string{
		" NOCASE", " NOACCENT", " NOCASE NOACCENT", " NUMERIC", " NOCASE NUMERIC", "-u-ka-shifted", "-u-ka-shifted-ks-level1",
		"-u-ka-shifted-ks-level2-kv-currency", "-u-ka-shifted-ks-level4", "-u-kb-ks-level2", "-u-kc-ks-level1", "-u-kf-upper",
		"-u-ks-identic", "-u-kk-false", "-u-kr-cyrl-hani-digit",
	}
	for i, language := range []string{"und", "de", "da", "cs", "hu", "vi", "th", "ja", "ko"} {
		for j, option := range options {
			o := order(t, language+option, "")
			agrees(t, o, tableOf(t, o), uint64(i*100+j), 10_000)
		}
	}
}

func TestChunksAgreeWithGoUnderRules(t *testing.T) {
	const rules = "&[before 1]a < z <<< Z &b < chs < aaaa << s|a &c = '-'h &[last primary ignorable] << ß &h < c/bbbb"
	for _, spelling := range []string{"und", "und NOCASE NOACCENT"} {
		o := order(t, spelling, rules)
		agrees(t, o, tableOf(t, o), 1, 200_000)
	}
}

func TestChunksAgreeWithGoOnTies(t *testing.T) {
	d := order(t, "de NOCASE NOACCENT", "").Definition
	d.Ties = collator.TiesByBytes
	o, err := new(provider.Set).Order(d, "")
	if err != nil {
		t.Fatal(err)
	}
	agrees(t, o, tableOf(t, o), 1, 50_000)
}

func TestChunksAgreeWithNoCase(t *testing.T) {
	o, err := new(provider.Set).Order(names.ParseStored("UNICODE_NOCASE_v1"), "")
	if err != nil {
		t.Fatal(err)
	}
	agrees(t, o, tableOf(t, o), 1, 200_000)
}

// A sorter's threads fill one table at once. These also meet more clusters than it holds.
func TestChunksAreSharedByThreads(t *testing.T) {
	o := order(t, "th NUMERIC", "")
	table := tableOf(t, o)
	var threads sync.WaitGroup
	for seed := range uint64(4) {
		threads.Go(func() { agrees(t, o, table, seed, 100_000) })
	}
	threads.Wait()
}

func TestChunksLeaveOtherOrdersToGo(t *testing.T) {
	for _, spelling := range []string{"de RTRIM", "xtext.de"} {
		if _, decided := tableOf(t, order(t, spelling, "")).compare("a", "b"); decided {
			t.Errorf("C decides for %s", spelling)
		}
	}
}
