package collation

// The levels of an element's weights.
const (
	primary = iota
	secondary
	tertiary
	quaternary
	identical // not a level of weights: the relation "=", and the strength that adds code points
)

// A weight is a rank in the root order, followed by gapBits that count the
// tailored weights between that rank and the next.
const (
	gapBits = 14
	gapSize = 1 << gapBits

	commonSecondary = commonSecondaryRank << gapBits
	commonTertiary  = commonTertiaryRank << gapBits
	unassigned      = (unassignedRank + 1) << gapBits // the primary of r is unassigned + r
	mergeSeparator  = 1 << gapBits                    // the primary of U+FFFE
)

// An element is a collation element: what a character, or a part or a group of
// characters, weighs at each level. A weight of zero is ignored at its level.
type element struct {
	w        [identical]uint32
	caseBits uint8
	flags    uint8
}

// Values of caseBits.
const (
	lowerCase = iota
	mixedCase
	upperCase
)

// Bits of flags.
const (
	variable     = 1 << iota // white space or punctuation under ka-shifted
	katakana                 // set only where kana types differ
	widthVariant             // set only where widths differ
	provisional              // holds a weight that the builder has yet to place
)

func plainElement(weight uint32) element {
	return element{w: [identical]uint32{weight, commonSecondary, commonTertiary}}
}

// level returns the first level at which e has a weight, or identical.
func (e element) level() int {
	for level := range quaternary {
		if e.w[level] != 0 {
			return level
		}
	}
	return identical
}
