package provider

import (
	"unicode/utf8"

	"github.com/collsqlite/collsqlite/internal/letters"
	"github.com/collsqlite/collsqlite/internal/names"
	"github.com/collsqlite/collsqlite/internal/ucd"
)

// Chunker returns what the extension needs to compare in C, or nil if only Compare can.
func (o *Order) Chunker() *letters.Chunker {
	if t, ok := o.text.(icuText); ok {
		return letters.ChunkerOf(t.Collator)
	}
	if o.Kind == names.Ordinal && o.NoCase && !o.RTrim {
		return &letters.Chunker{Describe: describeNoCase}
	}
	return nil
}

// describeNoCase takes a character's folded code point for its only weight.
func describeNoCase(character string) letters.Chunk {
	r, _ := utf8.DecodeRuneInString(character)
	return letters.Chunk{Primaries: []uint32{uint32(ucd.NoCase(r)) + 1}, Steady: true, Rest: 1}
}
