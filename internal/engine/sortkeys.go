package engine

import (
	"unsafe"

	"modernc.org/libc"
	sqlite3 "modernc.org/sqlite/lib"

	"github.com/collsqlite/collsqlite/internal/letters"
)

// A keyTable takes the place of a task's unpacked record, so that SQLite frees it when the sort ends.
// It is followed in memory by its entries, the values of the unpacked record, and a copy of
// the sorter's KeyInfo in which hook is the first collation.
type keyTable struct {
	unpacked        sqlite3.TUnpackedRecord
	count, capacity uint32
	recordBytes     uint64 // It is the size of the records that have an entry.
	ties            uint32 // It counts the comparisons that keys have not decided.
	firstEqual      bool   // It is set while SQLite compares the other values of two records.
	sampled         bool   // It is set once findGroups has run.
	hook            sqlite3.TCollSeq
	groups          letters.Groups
}

// A keyEntry holds the key of a record, which is zero if that starts with no text.
type keyEntry struct {
	key    letters.Key
	record uintptr
}

// A recordHeader lies before each record of a run. On a 64-bit machine SQLite leaves
// four bytes of it unused, which hold the index of the record's entry.
type recordHeader struct {
	size     int32
	keyIndex uint32
	_        uintptr
}

const hasKeyIndex = unsafe.Offsetof(sqlite3.TSorterRecord{}.Fu) == 8

// sampleSize is how many records have an entry before the rest of the run is estimated from them.
const sampleSize = 256

func headerOf(record uintptr) *recordHeader {
	return at[recordHeader](record - unsafe.Sizeof(recordHeader{}))
}

// hasKeys reports whether the task has a keyTable.
func (t *task) hasKeys() bool {
	return t.FpUnpacked != 0 && t.keys().unpacked.FpKeyInfo != t.sorter().FpKeyInfo
}

func (t *task) keys() *keyTable { return at[keyTable](t.FpUnpacked) }

// clear readies the table for another run.
func (k *keyTable) clear() {
	k.count = 0
	k.recordBytes = 0
	k.ties = 0
	k.sampled = false
	k.groups = letters.Groups{}
}

func (k *keyTable) entry(i uint32) *keyEntry {
	return (*keyEntry)(unsafe.Add(unsafe.Pointer(k), unsafe.Sizeof(*k)+uintptr(i)*unsafe.Sizeof(keyEntry{})))
}

func (k *keyTable) entries() []keyEntry { return unsafe.Slice(k.entry(0), k.count) }

// find returns the key of a record, or nil. Until a record has an entry, its index can be any number.
func (k *keyTable) find(record uintptr) *letters.Key {
	i := headerOf(record).keyIndex
	if i >= k.count || k.entry(i).record != record {
		return nil
	}
	return &k.entry(i).key
}

// noKey stands for the keys that there is no memory for.
var noKey letters.Key

// addKeys returns the keys of two records, and makes those that are missing. Keys are made as the sort meets
// their records, because under temp_store=MEMORY no list that can be reached leads to the others.
func (s *shortcut) addKeys(tls *libc.TLS, t *task, a, b uintptr) (x, y *letters.Key) {
	k, weights := t.keys(), s.collation.Letters
	if k.count+2 > k.capacity {
		if !s.replaceKeys(tls, t, k.nextCapacity(t.run().FszPMA)) {
			t.FxCompare = funcAddress(s.byText)
			return &noKey, &noKey
		}
		k = t.keys()
	}
	x, y = k.add(weights, a), k.add(weights, b)
	// Many ties among the first records show that the texts start alike.
	if k.ties > k.count && !k.sampled && k.count >= sampleSize && k.count < 4*sampleSize {
		k.findGroups(weights)
	}
	return x, y
}

func (k *keyTable) add(weights *letters.Table, record uintptr) *letters.Key {
	if key := k.find(record); key != nil {
		return key
	}
	entry := k.entry(k.count)
	*entry = keyEntry{record: record}
	if text, ok := firstText(record); ok {
		entry.key = weights.Key(&k.groups, text)
	}
	headerOf(record).keyIndex = k.count
	k.count++
	k.recordBytes += uint64(headerOf(record).size)
	return &entry.key
}

// findGroups looks for texts that start alike among the records so far, and makes their keys again.
func (k *keyTable) findGroups(weights *letters.Table) {
	k.sampled = true
	var sample []string
	for _, entry := range k.entries()[:sampleSize] {
		if text, ok := firstText(entry.record); ok {
			sample = append(sample, text)
		}
	}
	k.groups = weights.FindGroups(sample)
	for i, entry := range k.entries() {
		if text, ok := firstText(entry.record); ok {
			k.entries()[i].key = weights.Key(&k.groups, text)
		}
	}
}

// nextCapacity estimates the rows of a run from its size. SQLite does not count them.
func (k *keyTable) nextCapacity(runBytes int64) uint64 {
	const mostGrowth = 16 // The first rows may be far shorter than the rest.
	if k.count == 0 {
		return sampleSize
	}
	count := uint64(k.count)
	rows := uint64(runBytes) / (k.recordBytes/count + 1)
	return min(max(rows+rows/16, count+count/2), count*mostGrowth)
}

// replaceKeys gives a task a new table, which has the entries of the old one unless capacity is 0.
// It reports whether there was memory for that. SQLite must not be comparing with the old one.
func (s *shortcut) replaceKeys(tls *libc.TLS, t *task, capacity uint64) bool {
	key := t.sorter().key()
	valuesOffset := uint64(unsafe.Sizeof(keyTable{})) + capacity*uint64(unsafe.Sizeof(keyEntry{}))
	keyOffset := valuesOffset + (uint64(key.FnKeyField)+1)*uint64(unsafe.Sizeof(sqlite3.TMem{}))
	address := sqlite3.Xsqlite3_malloc64(tls, keyOffset+uint64(key.size()))
	if address == 0 {
		return false
	}
	k := at[keyTable](address)
	if capacity == 0 {
		*k = keyTable{unpacked: sqlite3.TUnpackedRecord{FnField: key.FnKeyField}}
	} else {
		*k = *t.keys()
		copy(k.entries(), t.keys().entries())
	}
	if t.FpUnpacked != 0 {
		k.unpacked = t.keys().unpacked // It may hold an error.
	}
	k.capacity = uint32(capacity)
	k.unpacked.FaMem = address + uintptr(valuesOffset)
	k.unpacked.FpKeyInfo = address + uintptr(keyOffset)
	k.hook = *key.firstCollation()
	k.hook.FpUser = uintptr(unsafe.Pointer(t))
	k.hook.FxCmp = funcAddress(s.hook)
	copy(at[keyInfo](k.unpacked.FpKeyInfo).bytes(key.size()), key.bytes(key.size()))
	at[keyInfo](k.unpacked.FpKeyInfo).first = address + unsafe.Offsetof(k.hook)

	sqlite3.Xsqlite3_free(tls, t.FpUnpacked)
	t.FpUnpacked = address
	return true
}
