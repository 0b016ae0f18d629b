package collation

import "github.com/collsqlite/collsqlite/internal/letters"

func init() {
	letters.ChunkerOf = func(collator any) *letters.Chunker {
		c := collator.(*Collator)
		if c.trim {
			return nil
		}
		return &letters.Chunker{Describe: c.describeChunk, Deterministic: c.deterministic}
	}
}

// describeChunk is letters.Chunker's Describe.
func (c *Collator) describeChunk(text string) (chunk letters.Chunk) {
	if e, size := c.entry(text); size == len(text) {
		chunk.Left, chunk.Right = uint8(e>>leftShift), uint8(e>>rightShift)
		chunk.Steady, chunk.Rest = e&steady != 0, e.rest()
	}
	w := getWorkspace()
	defer w.release()
	r := reader{text: text}
	for p := r.nextPrimary(c, w); p != 0; p = r.nextPrimary(c, w) {
		chunk.Primaries = append(chunk.Primaries, p)
	}
	return chunk
}
