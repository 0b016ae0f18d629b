package letters

import (
	"math"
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
	count int
	// The abbreviations of a group's texts lie from its least to its greatest. The groups ascend, and do not overlap.
	least, greatest [mostGroups]Key
	prefixes        [mostGroups]prefix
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

// A member is a text of a sample, with its abbreviation.
type member struct {
	key  Key
	text string
}

// FindGroups returns the groups that have several members in a sample of texts.
func (t *Table) FindGroups(sample []string) (groups Groups) {
	members := make([]member, len(sample))
	for i, text := range sample {
		members[i] = member{t.Abbreviate(text), text}
	}
	slices.SortFunc(members, func(a, b member) int { return b.key.Before(a.key) - a.key.Before(b.key) })
	for _, wide := range runs(members, func(a, b Key) bool { return a.High == b.High }) {
		// One group serves for all that share the first half of a key, unless
		// some that share the whole key have much more in common.
		const muchMore = 4
		shared := t.commonPrefix(wide)
		narrow := runs(wide, func(a, b Key) bool { return a == b })
		hasMore := func(run []member) bool { return t.commonPrefix(run).skip >= shared.skip+muchMore }
		if !slices.ContainsFunc(narrow, hasMore) {
			groups.add(Key{High: wide[0].key.High}, Key{wide[0].key.High, math.MaxUint64}, shared)
			continue
		}
		for _, run := range narrow {
			groups.add(run[0].key, run[0].key, t.commonPrefix(run))
		}
	}
	return groups
}

// runs returns the runs of neighbours with alike keys that are long enough for a group.
func runs(members []member, alike func(a, b Key) bool) (list [][]member) {
	for len(members) > 0 {
		n := 1
		for n < len(members) && alike(members[0].key, members[n].key) {
			n++
		}
		if n >= leastMembers {
			list = append(list, members[:n])
		}
		members = members[n:]
	}
	return list
}

// commonPrefix returns what the texts start with. It skips nothing if they are all the same, as no key would tell more.
func (t *Table) commonPrefix(members []member) (p prefix) {
	first := members[0].text
	common := first[:min(len(first), len(p.bytes))]
	different := false
	for _, m := range members {
		common = common[:ucd.Mismatch(common, m.text)]
		different = different || m.text != first
	}
	p.size = uint8(copy(p.bytes[:], common))
	if different {
		p.skip = uint8(t.Skip(common))
	}
	return p
}

func (g *Groups) add(least, greatest Key, p prefix) {
	if p.skip == 0 || g.count == mostGroups {
		return
	}
	g.least[g.count] = least
	g.greatest[g.count] = greatest
	g.prefixes[g.count] = p
	g.count++
}

// Key returns the key of a text. It compares only with other keys that were made with the same groups.
func (t *Table) Key(groups *Groups, text string) Key {
	key := t.Abbreviate(text)
	if groups.count == 0 {
		return key
	}
	before := 0
	for _, greatest := range groups.greatest[:groups.count] {
		before += greatest.Before(key)
	}
	rank := uint64(2*before + 1) // The texts between two groups have an odd rank.
	if before < groups.count && key.Before(groups.least[before]) == 0 {
		p := &groups.prefixes[before]
		if len(text) < int(p.size) || text[:p.size] != string(p.bytes[:p.size]) {
			return Key{}
		}
		key = t.Abbreviate(text[p.skip:])
		rank++
	}
	return Key{rank<<(64-rankBits) | key.High>>rankBits, key.High<<(64-rankBits) | key.Low>>rankBits}
}
