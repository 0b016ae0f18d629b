package main

import (
	"encoding/binary"
	"fmt"
	"log"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/collsqlite/collsqlite/internal/ucd"
)

// fractional is a collation element as FractionalUCA.txt spells it, each
// weight left-aligned in 32 bits. A Han character's primary is its code point.
type fractional struct {
	weights  [3]uint32
	han      rune
	caseBits uint32
}

// rootData is FractionalUCA.txt, and the ranks that replace its weights.
type rootData struct {
	mappings map[string][]fractional // by text, or "prefix|text"
	han      []rune                  // in radical-stroke order
	groups   map[uint32][]string     // reorder codes by first primary
	numeric  uint32
	anchors  map[string]fractional // "first variable" and the like

	ranks    [3]map[uint32]uint32
	hanRanks map[rune]uint32
}

const (
	common = 0x05000000

	// Weights of our own among CLDR's. The first lies below the common weight,
	// for [before 2] and [before 3]. The others divide the weights of letters
	// from those of ignorable characters.
	belowCommon       = 0x01000000
	secondaryBoundary = 0x80000000
	tertiaryBoundary  = 0x3C000000

	hanMarker        = 0x81020200
	unassignedMarker = 0xE4000000

	tailoredHanRanks = 16 // room for 262,144 characters after [last regular]
	unassignedRanks  = 70 // one weight for every code point and invalid byte
)

var (
	elementPattern = regexp.MustCompile(`\[([^\]]*)\]`)
	anchorPattern  = regexp.MustCompile(`^\[((?:first|last) (?:variable|regular|\w+ ignorable|trailing)) (\[.*?\])\]`)
	specialGroups  = map[string]string{"00A0": "space", "201C": "punct", "263A": "symbol", "20AC": "currency", "0034": "digit", "5B57": "Hani", "FDD0": "unassigned"}
)

func parseWeight(s string) uint32 {
	var w uint32
	for i, b := range hexRunes(s) {
		w |= uint32(b) << (24 - 8*i)
	}
	return w
}

func parseElements(s string) []fractional {
	var elements []fractional
	for _, m := range elementPattern.FindAllStringSubmatch(s, -1) {
		var e fractional
		fields := strings.Split(m[1], ",")
		if hex, ok := strings.CutPrefix(fields[0], "U+"); ok {
			// [U+4E00], [U+4E00, tertiary] or [U+4E00, secondary, tertiary]
			e.han = hexRune(hex)
			fields = append([]string{"", "05", "05"}[:4-len(fields)], fields[1:]...)
		}
		for i, f := range fields {
			e.weights[i] = parseWeight(f)
		}
		e.caseBits = e.weights[2] >> 30
		e.weights[2] &= 1<<30 - 1
		if e != (fractional{}) {
			elements = append(elements, e)
		}
	}
	return elements
}

func parseRoot(text string) *rootData {
	d := &rootData{mappings: map[string][]fractional{}, groups: map[uint32][]string{}, anchors: map[string]fractional{}}
	scripts, samples := map[string]string{}, map[string]uint32{}
	for line := range strings.Lines(text) {
		if m := anchorPattern.FindStringSubmatch(line); m != nil {
			d.anchors[m[1]] = append(parseElements(m[2]), fractional{})[0]
		}
		if strings.HasPrefix(line, "[radical ") && !strings.HasPrefix(line, "[radical end") {
			d.addHan(strings.TrimRight(line[strings.LastIndex(line, ":")+1:], "]\r\n"))
		}
		line, comment, _ := strings.Cut(line, "#")
		key, value, ok := strings.Cut(line, ";")
		if !ok || line[0] == '[' {
			continue
		}
		elements := parseElements(value)
		if key == "FDD0 0034" {
			d.numeric = elements[0].weights[0]
		}
		if strings.HasPrefix(key, "FDD0 ") {
			continue
		}
		if sample, ok := strings.CutPrefix(key, "FDD1 "); ok {
			samples[sample] = elements[0].weights[0]
		}
		scripts[key] = strings.Fields(comment)[0]
		d.mappings[string(hexRunes(strings.ReplaceAll(key, "|", "7C")))] = elements
	}
	scripts["AC00"] = "Hang" // syllables are not listed
	for _, sample := range slices.Sorted(maps.Keys(samples)) {
		code := specialGroups[sample]
		if code == "" {
			code = scripts[sample]
		}
		if code == "" {
			log.Fatalf("no script for the sample character %s", sample)
		}
		d.groups[samples[sample]] = append(d.groups[samples[sample]], strings.ToLower(code))
	}
	return d
}

func (d *rootData) addHan(list string) {
	runes := []rune(list)
	for i, r := range runes {
		if r != '-' {
			d.han = append(d.han, r)
			continue
		}
		for r := runes[i-1] + 1; r < runes[i+1]; r++ {
			d.han = append(d.han, r)
		}
	}
}

// rank numbers the weights of each level from 1, in order.
func (d *rootData) rank() {
	d.ranks = [3]map[uint32]uint32{
		{0: 0, d.numeric: 0},
		{0: 0, belowCommon: 0, secondaryBoundary: 0},
		{0: 0, belowCommon: 0, tertiaryBoundary: 0, d.anchors["first secondary ignorable"].weights[2]: 0},
	}
	for _, elements := range d.mappings {
		for _, e := range elements {
			for level, w := range e.weights {
				d.ranks[level][w] = 0
			}
		}
	}
	d.hanRanks = map[rune]uint32{}
	for level, ranks := range d.ranks {
		next := uint32(0)
		for _, w := range slices.Sorted(maps.Keys(ranks)) {
			ranks[w] = next
			next++
			switch {
			case level == 0 && w == hanMarker:
				next += tailoredHanRanks - 1
				for _, r := range d.han {
					d.hanRanks[r] = next
					next++
				}
			case level == 0 && w == unassignedMarker:
				next += unassignedRanks
			}
		}
		if next > [3]uint32{1<<18 - 1, 1 << 9, 1 << 6}[level] {
			log.Fatalf("level %d has too many weights: %d", level+1, next)
		}
	}
}

func (d *rootData) primary(e fractional) uint32 {
	if e.han != 0 {
		return d.hanRanks[e.han]
	}
	return d.ranks[0][e.weights[0]]
}

// encode packs each element as two words: the primary, and the rest.
func (d *rootData) encode(elements ...fractional) string {
	var b []byte
	for _, e := range elements {
		b = binary.LittleEndian.AppendUint32(b, d.primary(e))
		b = binary.LittleEndian.AppendUint32(b, d.ranks[1][e.weights[1]]<<16|d.ranks[2][e.weights[2]]<<8|e.caseBits)
	}
	return string(b)
}

// writeRoot writes the root order for text in NFD; the collator decomposes the rest.
func writeRoot(cldr string) {
	d := parseRoot(read(cldr, "uca", "FractionalUCA.txt"))
	d.rank()

	plain := maps.Clone(d.hanRanks) // one element with common weights: its primary
	others := map[rune]string{}     // any other: a marker byte, then its elements
	var contractions []byte
	for _, text := range slices.Sorted(maps.Keys(d.mappings)) {
		elements, runes := d.mappings[text], []rune(text)
		switch {
		case slices.ContainsFunc(runes, func(r rune) bool { return canonical(r) != "" }):
		case len(runes) > 1:
			contractions = append(append(contractions, byte(len(text))), text...)
			contractions = append(append(contractions, byte(8*len(elements))), d.encode(elements...)...)
		case len(elements) == 1 && elements[0].weights[1] == common && elements[0].weights[2] == common && elements[0].caseBits == 0:
			plain[runes[0]] = d.primary(elements[0])
		default:
			others[runes[0]] = "=" + d.encode(elements...)
		}
	}
	write("collation/data/plain.bin", ucd.Pack(plain))
	write("collation/data/others.bin", ucd.PackStrings(others))
	write("collation/data/contractions.bin", contractions)
	d.writeConstants()
}

func (d *rootData) writeConstants() {
	var b strings.Builder
	fmt.Fprintf(&b, `package collation

// Ranks of root weights.
const (
	numericRank = %d
	tailoredHanRank = %d
	firstHanRank = %d
	unassignedRank = %d
	trailingRank = %d
	commonSecondaryRank = %d
	secondaryBoundaryRank = %d
	commonTertiaryRank = %d
	tertiaryBoundaryRank = %d
)

// groups are the ranges of primaries that reordering moves, in root order.
var groups = [...]group{
`, d.ranks[0][d.numeric], d.ranks[0][hanMarker], d.hanRanks[d.han[0]], d.ranks[0][unassignedMarker],
		d.primary(d.anchors["first trailing"]), d.ranks[1][common], d.ranks[1][secondaryBoundary],
		d.ranks[2][common], d.ranks[2][tertiaryBoundary])
	var codes []string
	for _, first := range slices.Sorted(maps.Keys(d.groups)) {
		if first != unassignedMarker {
			fmt.Fprintf(&b, "{%d, %q},\n", d.ranks[0][first], strings.Join(d.groups[first], " "))
			codes = append(codes, d.groups[first]...)
		}
	}
	b.WriteString("}\n\n// anchors are the positions that a rule can name in brackets.\nvar anchors = [...]anchor{\n")
	d.anchors["last regular"] = fractional{weights: [3]uint32{hanMarker, common, common}}
	d.anchors["first implicit"] = fractional{weights: [3]uint32{0, common, common}, han: '一'}
	for _, name := range slices.Sorted(maps.Keys(d.anchors)) {
		if name != "last trailing" {
			fmt.Fprintf(&b, "{%q, %+q},\n", name, d.encode(d.anchors[name]))
		}
	}
	writeGo("collation/tables.go", b.String()+"}\n")
	writeGo("internal/locale/reordercodes.go", "package locale\n\nconst reorderCodes = "+wrapped(codes)+"\n")
}
