package collation

import (
	_ "embed"
	"sync"

	"github.com/collsqlite/collsqlite/internal/ucd"
)

// CLDR's root order for text in NFD, as internal/tools/gen writes it.
var (
	//go:embed data/plain.bin
	rootPlain string // the rank of a character that is one element with common weights
	//go:embed data/others.bin
	rootOthers string // a marker byte and the elements of any other listed character
	//go:embed data/contractions.bin
	rootContractions string // pairs of text and elements, each after its length
)

// A group is a script, or a class such as punctuation, that reorders as a whole.
type group struct {
	rank  uint32 // of its first primary
	codes string
}

// An anchor is a position that rules can name, such as [last variable].
type anchor struct {
	name    string
	element string
}

func appendDecoded(dst []element, data string) []element {
	for ; data != ""; data = data[8:] {
		rank, rest := ucd.Word32(data), ucd.Word32(data[4:])
		dst = append(dst, element{
			w:        [identical]uint32{rank << gapBits, rest >> 16 << gapBits, rest >> 8 & 0xFF << gapBits},
			caseBits: uint8(rest),
		})
	}
	return dst
}

// appendRoot appends the root elements of a lone character or invalid byte.
func appendRoot(dst []element, r rune) []element {
	if rank := ucd.Lookup(rootPlain, r); rank != 0 {
		return append(dst, plainElement(rank<<gapBits))
	}
	if data := ucd.LookupString(rootOthers, r); data != "" {
		return appendDecoded(dst, data[1:])
	}
	return append(dst, plainElement(unassigned+uint32(r)))
}

var rootTable = sync.OnceValue(func() *table {
	t := newTable()
	for data := rootContractions; data != ""; {
		text := []rune(data[1 : 1+data[0]])
		data = data[1+data[0]:]
		elements := appendDecoded(nil, data[1:1+data[0]])
		data = data[1+data[0]:]
		if text[1] == '|' {
			t.set(text[:1], text[2:], elements)
		} else {
			t.set(nil, text, elements)
		}
	}
	return t
})
