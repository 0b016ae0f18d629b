// A call into Go costs more than all the rest of a sort. So C keeps the weights of the
// chunks that a collation has met, as Go describes them, and decides most pairs from those.
// letters.Chunk says what a chunk is. A test holds the answers to the collator's.
#ifndef CHUNKS_H
#define CHUNKS_H

#include <stdint.h>

enum {
	MAX_PRIMARIES = 4, // enough for most syllables of Korean and Thai
	BLOCK_SIZE = 256,
	CLUSTER_BITS = 12,
	UNDECIDED = 2,
};

typedef struct {
	uint32_t decisive; // the first primary, if no neighbour can change it, and else 0
	uint32_t primaries[MAX_PRIMARIES];
	uint8_t count; // of the primaries; over MAX_PRIMARIES if only Go can compare the chunk
	uint8_t left, right, rest, steady;
} chunk;

// A cluster is a chunk of two to four characters. Its key has 16 bits for each.
typedef struct {
	uint64_t key;
	chunk chunk;
} cluster;

// A table only grows, and a sorter's threads may read and fill it at once.
typedef struct {
	uintptr_t chunker; // the handle of a letters.Chunker, or 0 while there is none
	int deterministic;
	chunk *blocks[0x10000 / BLOCK_SIZE]; // of single characters, up to U+FFFF
	cluster *clusters[1 << CLUSTER_BITS];
	uintptr_t collation; // the address of what compares the other pairs
} chunk_table;

// coll_compare_chunks returns -1, 0, 1 or UNDECIDED.
int coll_compare_chunks(chunk_table *t, const uint8_t *a, int a_size, const uint8_t *b, int b_size);
void coll_free_chunks(chunk_table *t);

static inline void set_chunker(chunk_table *t, uintptr_t handle) { __atomic_store_n(&t->chunker, handle, __ATOMIC_RELEASE); }

#endif
