package letters

// A Chunk is a character, or several that affect each other's weights. A text's
// primaries are those of its chunks, one after the other.
type Chunk struct {
	Primaries []uint32 // none is 0
	// Steady is set if every chunk that starts with this character starts with its first primary.
	Steady bool
	// Two neighbours are in one chunk if the first's Right and the second's Left share a bit.
	// A chunk of several characters has only Primaries.
	Left, Right uint8
	// Two chunks with the same Primaries, and the same Rest other than 0, are equal at every level in use.
	Rest uint8
}

// A Chunker describes an order to the extension, whose C code keeps the chunks that it has met.
type Chunker struct {
	// Describe returns the Chunk whose text is given, which is valid UTF-8.
	Describe func(text string) Chunk
	// Deterministic is set if texts that are equal at every level have the order of their bytes.
	Deterministic bool
}

// ChunkerOf returns the Chunker of a *collation.Collator, or nil if that must prepare its
// strings first. Package collation sets it, and so need not export it.
var ChunkerOf func(collator any) *Chunker
