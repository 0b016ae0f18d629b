package host

// #include "host.h"
import "C"

import (
	"runtime/cgo"
	"strings"
	"unsafe"

	"github.com/collsqlite/collsqlite/internal/letters"
)

// A chunkTable is what C knows of one collation on one connection. See chunks.h.
type chunkTable struct{ c *C.chunk_table }

// newChunkTable returns one that decides nothing until it has a chunker.
func newChunkTable() chunkTable {
	c := (*C.chunk_table)(C.malloc(C.sizeof_chunk_table)) // cgo's malloc never returns nil
	*c = C.chunk_table{}
	return chunkTable{c}
}

// setChunker is called at most once. The chunker may be nil.
func (t chunkTable) setChunker(chunker *letters.Chunker) {
	if chunker != nil {
		t.c.deterministic = C.int(number(chunker.Deterministic))
		C.set_chunker(t.c, C.uintptr_t(cgo.NewHandle(chunker)))
	}
}

func (t chunkTable) free() {
	if t.c.chunker != 0 {
		cgo.Handle(t.c.chunker).Delete()
	}
	C.coll_free_chunks(t.c)
}

// compare is for the tests, which cannot call C themselves.
func (t chunkTable) compare(a, b string) (order int, decided bool) {
	bytes := func(s string) *C.uint8_t { return (*C.uint8_t)(unsafe.StringData(s)) }
	result := C.coll_compare_chunks(t.c, bytes(a), C.int(len(a)), bytes(b), C.int(len(b)))
	return int(result), result != C.UNDECIDED
}

// The two functions for C return 0 after a panic. The pair then goes to Compare, which can report one.

//export collsqliteDescribeBlock
func collsqliteDescribeBlock(chunker C.uintptr_t, first C.int, block *C.chunk) C.int {
	err := guarded(func() error {
		chunks := unsafe.Slice(block, C.BLOCK_SIZE)
		for i := range chunks {
			chunks[i] = describe(chunker, string(rune(first)+rune(i)))
		}
		return nil
	})
	return C.int(number(err == nil))
}

//export collsqliteDescribeCluster
func collsqliteDescribeCluster(chunker C.uintptr_t, text unsafe.Pointer, size C.int, result *C.chunk) C.int {
	err := guarded(func() error {
		*result = describe(chunker, strings.Clone(view(text, size)))
		return nil
	})
	return C.int(number(err == nil))
}

func describe(chunker C.uintptr_t, text string) C.chunk {
	described := cgo.Handle(chunker).Value().(*letters.Chunker).Describe(text)
	chunk := C.chunk{
		count:  C.uint8_t(min(len(described.Primaries), C.MAX_PRIMARIES+1)),
		left:   C.uint8_t(described.Left),
		right:  C.uint8_t(described.Right),
		rest:   C.uint8_t(described.Rest),
		steady: C.uint8_t(number(described.Steady)),
	}
	for i := range min(len(described.Primaries), C.MAX_PRIMARIES) {
		chunk.primaries[i] = C.uint32_t(described.Primaries[i])
	}
	if described.Steady && described.Left == 0 {
		chunk.decisive = chunk.primaries[0]
	}
	return chunk
}

func number(b bool) int {
	if b {
		return 1
	}
	return 0
}
