package letters

import (
	"cmp"
	"maps"
	"math/bits"
	"slices"

	"github.com/collsqlite/collsqlite/internal/ucd"
)

// A Key holds the first letters of a string. Different keys have the order of
// their strings. Equal keys say nothing, and nor does one whose High is zero.
type Key struct{ High, Low uint64 }

// Before returns 1 if k is less than other, and else 0. It has no branch, which a
// sort could never predict.
func (k Key) Before(other Key) int {
	_, borrow := bits.Sub64(k.Low, other.Low, 0)
	_, borrow = bits.Sub64(k.High, other.High, borrow)
	return int(borrow)
}

// Groups make keys that tell more where many texts start alike, as paths and the names of streets do.
// Such a text's key is the rank of its group, and then the letters after what the group has in common.
//
// The zero Groups has none. It holds no pointer, so that it can lie in memory that is not Go's.
type Groups struct {
	count    int
	keys     [mostGroups]Key // They are in ascending order.
	prefixes [mostGroups]prefix
}

// A prefix is the bytes that the texts of a group start with.
type prefix struct {
	bytes [126]byte
	size  uint8
	skip  uint8 // These many of the bytes are left out of a key.
}

const (
	mostGroups   = 32
	leastMembers = 4
	rankBits     = 8
)

// FindGroups returns the groups that have several members in a sample of texts.
func (t *Table) FindGroups(sample []string) (groups Groups) {
	members := map[Key][]string{}
	for _, text := range sample {
		key := t.Abbreviate(text)
		members[key] = append(members[key], text)
	}
	keys := slices.SortedFunc(maps.Keys(members), func(a, b Key) int { return cmp.Compare(b.Before(a), a.Before(b)) })
	for _, key := range keys {
		texts := members[key]
		if len(texts) < leastMembers || groups.count == mostGroups {
			continue
		}
		var p prefix
		common := texts[0][:min(len(texts[0]), len(p.bytes))]
		different := false
		for _, text := range texts {
			common = common[:ucd.Mismatch(common, text)]
			different = different || text != texts[0]
		}
		p.size = uint8(copy(p.bytes[:], common))
		p.skip = uint8(t.Skip(common))
		if different && p.skip > 0 {
			groups.keys[groups.count] = key
			groups.prefixes[groups.count] = p
			groups.count++
		}
	}
	return groups
}

// Key returns the key of a text. It compares only with other keys that were made with the same groups.
func (t *Table) Key(groups *Groups, text string) Key {
	key := t.Abbreviate(text)
	if groups.count == 0 {
		return key
	}
	before := 0
	for _, other := range groups.keys[:groups.count] {
		before += other.Before(key)
	}
	rank := uint64(2*before + 1) // The texts between two groups have an odd rank.
	if before < groups.count && groups.keys[before] == key {
		p := &groups.prefixes[before]
		if len(text) < int(p.size) || text[:p.size] != string(p.bytes[:p.size]) {
			return Key{}
		}
		key = t.Abbreviate(text[p.skip:])
		rank++
	}
	return Key{rank<<(64-rankBits) | key.High>>rankBits, key.High<<(64-rankBits) | key.Low>>rankBits}
}
