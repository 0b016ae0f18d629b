#include <stdlib.h>
#include <string.h>

#include "_cgo_export.h"

#define LOAD(place) __atomic_load_n(&(place), __ATOMIC_ACQUIRE)
#define INLINE static inline __attribute__((always_inline))

// These stand where a character would. What only Go can weigh is in one chunk with all its neighbours.
static const chunk end_of_text = {.steady = 1};
static const chunk unknown = {.count = MAX_PRIMARIES + 1, .left = 0xFF, .right = 0xFF};

// The table.

// publish puts what it is given into an empty place. If another thread has been first, it returns that one's.
static void *publish(void *place, void *made) {
	void *found = 0;
	if (__atomic_compare_exchange_n((void **)place, &found, made, 0, __ATOMIC_ACQ_REL, __ATOMIC_ACQUIRE)) return made;
	free(made);
	return found;
}

static __attribute__((noinline)) chunk *fill_block(chunk_table *t, int number) {
	chunk *block = malloc(BLOCK_SIZE * sizeof *block);
	if (block && collsqliteDescribeBlock(t->chunker, number * BLOCK_SIZE, block)) return publish(&t->blocks[number], block);
	free(block);
	return 0;
}

static cluster *fill_cluster(chunk_table *t, cluster **place, uint64_t key, const uint8_t *text, int size) {
	cluster *c = malloc(sizeof *c);
	if (c && collsqliteDescribeCluster(t->chunker, (void *)text, size, &c->chunk)) {
		c->key = key;
		return publish(place, c);
	}
	free(c);
	return 0;
}

// find_cluster returns unknown if the few places that a key can have are taken.
static const chunk *find_cluster(chunk_table *t, uint64_t key, const uint8_t *text, int size) {
	unsigned first = key * 0x9E3779B97F4A7C15u >> (64 - CLUSTER_BITS);
	for (unsigned i = 0; i < 8; i++) {
		cluster **place = &t->clusters[first ^ i];
		cluster *c = LOAD(*place);
		if (!c && !(c = fill_cluster(t, place, key, text, size))) break;
		if (c->key == key) return &c->chunk;
	}
	return &unknown;
}

void coll_free_chunks(chunk_table *t) {
	for (int i = 0; i < 0x10000 / BLOCK_SIZE; i++) free(t->blocks[i]);
	for (int i = 0; i < 1 << CLUSTER_BITS; i++) free(t->clusters[i]);
	free(t);
}

// Reading text.

// A reader looks one character ahead, as that tells where a chunk ends.
typedef struct {
	const chunk *next;         // that character, as a chunk by itself
	int rune;                  // and its code point
	const uint8_t *at, *after; // where it starts and ends
	const uint8_t *end;
} reader;

INLINE int is_trailing(uint8_t byte) { return (byte & 0xC0) == 0x80; }

// decode returns the size of the character at p, or 0 if it is not UTF-8, or is above U+FFFF.
INLINE int decode(const uint8_t *p, const uint8_t *end, int *rune) {
	if (p[0] < 0x80) {
		*rune = p[0];
		return 1;
	}
	if (end - p < 2 || !is_trailing(p[1])) return 0;
	if (p[0] < 0xE0) {
		*rune = (p[0] & 0x1F) << 6 | (p[1] & 0x3F);
		return p[0] < 0xC2 ? 0 : 2;
	}
	if (p[0] >= 0xF0 || end - p < 3 || !is_trailing(p[2])) return 0;
	*rune = (p[0] & 0x0F) << 12 | (p[1] & 0x3F) << 6 | (p[2] & 0x3F);
	return *rune < 0x800 || (*rune & 0xF800) == 0xD800 ? 0 : 3;
}

INLINE reader read_at(chunk_table *t, const uint8_t *at, const uint8_t *end) {
	if (at == end) return (reader){&end_of_text, 0, at, at, end};
	int rune, size = decode(at, end, &rune);
	if (!size) return (reader){&unknown, 0, at, at, end};
	unsigned number = (unsigned)rune / BLOCK_SIZE;
	chunk *block = LOAD(t->blocks[number]);
	if (!block && !(block = fill_block(t, number))) return (reader){&unknown, 0, at, at, end};
	return (reader){&block[(unsigned)rune % BLOCK_SIZE], rune, at, at + size, end};
}

// take_chunk moves a reader over a chunk, and returns it. Its count says if only Go can compare it.
INLINE const chunk *take_chunk(chunk_table *t, reader *r) {
	const reader first = *r;
	*r = read_at(t, r->after, r->end);
	if (!(first.next->right & r->next->left)) return first.next;

	uint64_t key = first.rune;
	if (key == 0) return &unknown; // a key cannot show a NUL at its start, and unknown has no rune
	const chunk *last;
	do {
		last = r->next;
		if (last == &unknown || key >> 48) return &unknown; // or it has a fifth character
		key = key << 16 | r->rune;
		*r = read_at(t, r->after, r->end);
	} while (last->right & r->next->left);
	return find_cluster(t, key, first.at, r->at - first.at);
}

// chunk_start moves i back to where a chunk starts, or returns -1. The character after text[:i] has the bits left.
INLINE int chunk_start(chunk_table *t, const uint8_t *text, int i, int left) {
	while (i > 0 && left) {
		int start = i - 1;
		while (start > 0 && is_trailing(text[start])) start--;
		reader before = read_at(t, text + start, text + i);
		if (before.after != before.end) return -1;
		if (!(before.next->right & left)) break;
		i = start;
		left = before.next->left;
	}
	return i;
}

// Comparing. A sort cannot predict where two texts differ or which comes first, so these steps have few branches.

INLINE int sign(uint32_t p, uint32_t q) { return (p > q) - (p < q); }

// difference compares size bytes, at most 8. The result has bits set in the bytes that differ, the first one lowest.
INLINE uint64_t difference(const uint8_t *a, const uint8_t *b, int size) {
	uint64_t x = 0, y = 0;
	memcpy(&x, a, size);
	memcpy(&y, b, size);
#if __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
	return __builtin_bswap64(x ^ y);
#else
	return x ^ y;
#endif
}

// mismatch returns how many bytes two texts start with alike. The last word that it reads overlaps the one before.
INLINE int mismatch(const uint8_t *a, const uint8_t *b, int size) {
	int i = 0;
	if (size < 4) {
		while (i < size && a[i] == b[i]) i++;
		return i;
	}
	uint64_t bits;
	if (size < 8) {
		int last = size - 4;
		bits = difference(a, b, 4) | difference(a + last, b + last, 4) << 8 * last;
	} else {
		while (!(bits = difference(a + i, b + i, 8)) && i + 8 < size) i = i + 16 < size ? i + 8 : size - 8;
	}
	return bits ? i + __builtin_ctzll(bits) / 8 : size;
}

// A stream has the primaries of a chunk, and then those of the text after it.
typedef struct {
	const chunk *chunk;
	reader text;
	int taken; // of the chunk's primaries
} stream;

// next_primary returns 0 at the end, and -1 if only Go knows it.
INLINE int64_t next_primary(chunk_table *t, stream *s) {
	while (s->taken == s->chunk->count) {
		if (s->text.next == &end_of_text) return 0;
		s->chunk = take_chunk(t, &s->text);
		s->taken = 0;
	}
	return s->chunk->count > MAX_PRIMARIES ? -1 : (int64_t)s->chunk->primaries[s->taken++];
}

// compare_streams goes on where the chunks of two texts are no longer in step, as after ß and s.
INLINE int compare_streams(chunk_table *t, stream a, stream b) {
	for (;;) {
		int64_t p = next_primary(t, &a), q = next_primary(t, &b);
		if (p < 0 || q < 0) return UNDECIDED;
		if (p != q) return sign(p, q);
		if (p == 0) return UNDECIDED;
	}
}

// character_start moves i back to where a character starts. One that has more than three bytes is read as unknown.
INLINE int character_start(const uint8_t *text, int i) {
	i -= (i > 0) & is_trailing(text[i]);
	return i - ((i > 0) & is_trailing(text[i]));
}

INLINE int equal_below_primaries(const chunk *x, const chunk *y) {
	return (x == y) | ((x->rest != 0) & (x->rest == y->rest));
}

// skip_ascii passes over letters with the same primary, such as those that differ in case. If it moves
// at all, it stops at the last pair of decisive characters, where a chunk is sure to start in both texts.
INLINE int skip_ascii(chunk_table *t, const uint8_t *a, const uint8_t *b, int i, int size, int *alike) {
	const chunk *ascii = LOAD(t->blocks[0]);
	int stop = i, alike_so_far = 1;
	for (; ascii && i < size && (a[i] | b[i]) < 0x80; i++) {
		const chunk *x = &ascii[a[i]], *y = &ascii[b[i]];
		if (!x->decisive || !y->decisive) break;
		stop = i;
		*alike = alike_so_far;
		if (x->decisive != y->decisive || (x->count | y->count) != 1) break;
		alike_so_far &= equal_below_primaries(x, y);
	}
	return stop;
}

// compare_after compares texts that differ, and whose first bytes are the same.
static __attribute__((noinline))
int compare_after(chunk_table *t, const uint8_t *a, int a_size, const uint8_t *b, int b_size, int same) {
	if (!LOAD(t->chunker)) return UNDECIDED;

	// Those bytes weigh alike, up to the last chunk that starts in both texts.
	int i = same < a_size ? character_start(a, same) : same;
	int alike = 1; // the chunks so far are equal at every level
	i = skip_ascii(t, a, b, i, a_size < b_size ? a_size : b_size, &alike);
	reader r = read_at(t, a + i, a + a_size), s = read_at(t, b + i, b + b_size);
	if (r.next->left | s.next->left) {
		int start = chunk_start(t, a, i, r.next->left | s.next->left);
		if (start < 0 || r.next == &unknown || s.next == &unknown) return UNDECIDED;
		if (start < i) {
			r = read_at(t, a + start, r.end);
			s = read_at(t, b + start, s.end);
		}
	}

	for (;;) {
		uint32_t p = r.next->primaries[0], q = s.next->primaries[0];
		if ((p != q) & r.next->steady & s.next->steady) return sign(p, q);
		if (r.next == &end_of_text && s.next == &end_of_text) break;
		const chunk *x = take_chunk(t, &r), *y = take_chunk(t, &s);
		if (x->count == 1 && y->count == 1 && x->primaries[0] == y->primaries[0]) {
			alike &= equal_below_primaries(x, y);
		} else if (x != y || x == &unknown) {
			return compare_streams(t, (stream){x, r}, (stream){y, s});
		}
	}
	if (!alike) return UNDECIDED;
	if (!t->deterministic) return 0;
	return same == a_size || same == b_size ? sign(a_size, b_size) : sign(a[same], b[same]);
}

// decisive_at returns the decisive primary of the character at p, or 0, also if the table lacks it so far.
INLINE uint32_t decisive_at(chunk_table *t, const uint8_t *p, const uint8_t *end) {
	int rune;
	if (!decode(p, end, &rune)) return 0;
	const chunk *block = LOAD(t->blocks[(unsigned)rune / BLOCK_SIZE]);
	return block ? block[(unsigned)rune % BLOCK_SIZE].decisive : 0;
}

// Most pairs are decided by the first characters that differ. This takes that step, and no
// other, because a sort waits for its answer and a longer function has more to save and load.
int coll_compare_chunks(chunk_table *t, const uint8_t *a, int a_size, const uint8_t *b, int b_size) {
	int shorter = a_size < b_size ? a_size : b_size;
	int same = mismatch(a, b, shorter);
	if (same == shorter) return a_size == b_size ? 0 : compare_after(t, a, a_size, b, b_size, same);

	const chunk *ascii = LOAD(t->blocks[0]);
	uint32_t p, q;
	if (ascii && (a[same] | b[same]) < 0x80) {
		p = ascii[a[same]].decisive;
		q = ascii[b[same]].decisive;
	} else {
		int i = character_start(a, same);
		p = decisive_at(t, a + i, a + a_size);
		q = decisive_at(t, b + i, b + b_size);
	}
	if ((p != 0) & (q != 0) & (p != q)) return sign(p, q);
	return compare_after(t, a, a_size, b, b_size, same);
}
