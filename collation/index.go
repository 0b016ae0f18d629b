package collation

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"sort"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/collsqlite/collsqlite/internal/locale"
	"github.com/collsqlite/collsqlite/internal/ucd"
)

// OtherHeading is the heading of what is outside a locale's alphabet: numbers,
// symbols, other scripts, and the empty string.
const OtherHeading = "…"

// An Index files strings under the headings of a phone book, as ICU's
// AlphabeticIndex does. Unlike ICU, it never thins out a list of more than 99
// headings. It is safe for concurrent use.
//
// Its results are fixed for a [Version], as a collator's are.
type Index struct {
	collator *Collator
	buckets  []bucket // in order; the first has an empty start
	depth    int      // the length of the longest start
	headings []string
}

// A bucket holds the strings from its start up to that of the next.
type bucket struct {
	start   []uint32 // primary weights
	heading string
}

// chineseMarker and one more character name the first Han character of a pinyin
// letter, a stroke count or a radical in CLDR's collations.
const chineseMarker = '\uFDD0'

// NewIndex returns the index of a locale, named as for [New]. The collation type
// counts: "zh" has the letters of pinyin, and "zh-u-co-stroke" has stroke counts.
// Keep the index rather than make it again.
func NewIndex(name string) (*Index, error) {
	tag, err := locale.Parse(cmp.Or(name, "und"))
	if err != nil {
		return nil, fmt.Errorf("collation: locale %q: %w", name, err)
	}
	c, err := New(name)
	if err != nil {
		return nil, err
	}
	x := &Index{collator: c}
	x.fill(x.chooseLetters(x.candidates(tag)), x.scriptStarts())
	return x, nil
}

// Headings returns the locale's headings in order, without [OtherHeading].
func (x *Index) Headings() []string { return slices.Clone(x.headings) }

// Heading returns the heading under which s is listed: one of [Index.Headings], or [OtherHeading].
func (x *Index) Heading(s string) string {
	var buffer [8]uint32
	weights := x.appendPrimaries(buffer[:0], s, x.depth)
	next := sort.Search(len(x.buckets), func(i int) bool { return slices.Compare(x.buckets[i].start, weights) > 0 })
	return x.buckets[next-1].heading
}

// appendPrimaries appends the first primary weights of s, until dst has limit.
func (x *Index) appendPrimaries(dst []uint32, s string, limit int) []uint32 {
	w := getWorkspace()
	defer w.release()
	for r := (reader{text: s}); len(dst) < limit; {
		weight := r.nextPrimary(x.collator, w)
		if weight == 0 {
			break
		}
		dst = append(dst, weight)
	}
	return dst
}

func (x *Index) weights(s string) []uint32 { return x.appendPrimaries(nil, s, math.MaxInt) }

// scriptStarts returns in order where each script starts, and last where the unassigned characters do.
func (x *Index) scriptStarts() []uint32 {
	var elements []element
	for _, g := range groups[specialGroups:] {
		elements = append(elements, plainElement(g.rank<<gapBits))
	}
	x.collator.applyOptions(elements)
	starts := []uint32{unassignedRank << gapBits}
	for _, e := range elements {
		starts = append(starts, e.w[primary])
	}
	slices.Sort(starts)
	return starts
}

// candidates returns the strings that may start a heading. A Chinese collation has its own.
func (x *Index) candidates(tag locale.Tag) (list []string) {
	edges := x.collator.table.edges
	node, chinese := edges[edge{0, chineseMarker}]
	if !chinese {
		return tag.IndexCharacters()
	}
	for e := range edges {
		if e.from == node {
			list = append(list, string(chineseMarker)+string(e.r))
		}
	}
	if slices.ContainsFunc(list, isPinyin) {
		for c := 'A'; c <= 'Z'; c++ {
			list = append(list, string(c))
		}
	}
	return list
}

func isPinyin(letter string) bool {
	rest, ok := strings.CutPrefix(letter, string(chineseMarker))
	return ok && len(rest) == 1
}

// chooseLetters sorts the candidates that the collation takes for letters of
// their own. Of those that differ only in accents it keeps the plainest.
func (x *Index) chooseLetters(candidates []string) (list []bucket) {
	for _, s := range candidates {
		letter, forced := strings.CutSuffix(s, "*")
		// U+034F weighs nothing, but keeps its neighbours from contracting.
		apart := strings.Join(strings.Split(letter, ""), "\u034F")
		start := x.weights(letter)
		if len(start) > 0 && (forced || apart == letter || !slices.Equal(start, x.weights(apart))) {
			list = append(list, bucket{start, letter})
		}
	}
	slices.SortFunc(list, func(a, b bucket) int {
		p, q := ucd.Normalize(a.heading, true, false), ucd.Normalize(b.heading, true, false)
		return cmp.Or(slices.Compare(a.start, b.start), utf8.RuneCountInString(p)-utf8.RuneCountInString(q),
			strings.Compare(p, q), strings.Compare(a.heading, b.heading))
	})
	return slices.CompactFunc(list, func(a, b bucket) bool { return slices.Equal(a.start, b.start) })
}

// fill makes a bucket for each letter, and for what lies around the letters' scripts.
func (x *Index) fill(list []bucket, scripts []uint32) {
	x.buckets = []bucket{{nil, OtherHeading}}
	first := 0 // of this script's letters
	for i, letter := range list {
		script := sort.Search(len(scripts), func(j int) bool { return scripts[j] > letter.start[0] })
		if script == 0 || script == len(scripts) {
			first = i + 1
			continue // a symbol
		}
		heading := headingOf(letter.heading)
		x.buckets = append(x.buckets, bucket{letter.start, heading})
		if !isPinyin(letter.heading) { // Han characters go under the Latin letter
			x.headings = append(x.headings, heading)
		}
		if outer := enclosing(list[first:i], letter); outer != "" {
			x.buckets = append(x.buckets, bucket{slices.Concat(letter.start, []uint32{math.MaxUint32}), outer})
		}
		if end := scripts[script]; i+1 == len(list) || list[i+1].start[0] >= end {
			x.buckets, first = append(x.buckets, bucket{[]uint32{end}, OtherHeading}), i+1
		}
		x.depth = max(x.depth, len(letter.start)+1)
	}
	// One heading can begin another, so that the first one's end comes after the second.
	slices.SortStableFunc(x.buckets, func(a, b bucket) int { return slices.Compare(a.start, b.start) })
}

// enclosing returns the heading that resumes after the words of a letter with
// several weights, or "". Where Æ sorts as AE, Af belongs under A again.
func enclosing(before []bucket, letter bucket) string {
	if len(letter.start) == 1 {
		return ""
	}
	for _, b := range slices.Backward(before) {
		if n := len(b.start); n == 1 || n < len(letter.start) && slices.Equal(b.start, letter.start[:n]) {
			return headingOf(b.heading)
		}
	}
	return ""
}

func headingOf(letter string) string {
	const noStrokes = 0x2800 // a count of strokes is written as the character this much higher
	rest, ok := strings.CutPrefix(letter, string(chineseMarker))
	if r, _ := utf8.DecodeRuneInString(rest); ok && noStrokes < r && r <= noStrokes+0xFF {
		return strconv.Itoa(int(r-noStrokes)) + "劃"
	}
	return rest
}
