package engine

import (
	"unsafe"

	"modernc.org/libc"
	sqlite3 "modernc.org/sqlite/lib"

	"github.com/collsqlite/collsqlite/internal/letters"
)

// The sorter sorts a run of records in memory, writes it out, and at last merges the
// runs. While it sorts a run, the shortcut keeps an abbreviated key for each record, and
// looks at the text only where two keys are the same. What it does not decide, SQLite still does.

// sorterCompare is the type of a sorter's comparison of two records.
type sorterCompare = func(tls *libc.TLS, task, cached, a uintptr, aSize int32, b uintptr, bSize int32) int32

// A shortcut compares a sorter's records by one collation, in one direction.
// SQLite holds the addresses of its funcs.
type shortcut struct {
	general sorterCompare // SQLite's own
	start   sorterCompare // makes the first comparison, and chooses one of the next two for the rest
	byKey   sorterCompare
	byText  sorterCompare
}

// If newShortcut were inlined, the compiler would inline nothing into the copies of its closures.
//
//go:noinline
func newShortcut(c *Collation, descending bool, general sorterCompare) *shortcut {
	after := int32(1)
	if descending {
		after = -1
	}
	byText := func(tls *libc.TLS, task, cached, a uintptr, aSize int32, b uintptr, bSize int32) int32 {
		x, y := at[recordStart](a), at[recordStart](b)
		if n, m := x.textSize(), y.textSize(); n|m >= 0 {
			order := int32(c.order(view(a+uintptr(x[0]), n), view(b+uintptr(y[0]), m)))
			if order != 0 || keyFields(at[sqlite3.TSortSubtask](task)) == 1 {
				return order * after
			}
		}
		return general(tls, task, cached, a, aSize, b, bSize)
	}
	byKey := func(tls *libc.TLS, task, cached, a uintptr, aSize int32, b uintptr, bSize int32) int32 {
		table := at[keyTable](at[sqlite3.TSortSubtask](task).FpUnpacked)
		x, y := table.find(a), table.find(b)
		if x == nil || y == nil {
			x, y = addKeys(tls, at[sqlite3.TSortSubtask](task), c.Letters, a, b)
			*at[int32](cached) = 0 // The unpacked record may have moved.
		}
		if *x != *y && x.High != 0 && y.High != 0 {
			return after ^ -int32(x.Before(*y)) | 1
		}
		return byText(tls, task, cached, a, aSize, b, bSize)
	}
	start := func(tls *libc.TLS, task, cached, a uintptr, aSize int32, b uintptr, bSize int32) int32 {
		t := at[sqlite3.TSortSubtask](task)
		t.FxCompare = funcAddress(byText)
		sorting := at[sorter](t.FpSorter).Flist.FpList != 0
		if c.Letters != nil && hasKeyIndex && resizeKeys(tls, t, 0, 0) && sorting {
			t.FxCompare = funcAddress(byKey)
		}
		*at[int32](cached) = 0
		return byText(tls, task, cached, a, aSize, b, bSize)
	}
	return &shortcut{general: general, start: start, byKey: byKey, byText: byText}
}

func keyFields(task *sqlite3.TSortSubtask) uint16 {
	return at[sqlite3.TKeyInfo](at[sorter](task.FpSorter).FpKeyInfo).FnKeyField
}

// A keyTable takes the place of a task's unpacked record, so that SQLite frees it when the sort ends.
// It is followed in memory by its entries, and then by the values of the unpacked record.
type keyTable struct {
	unpacked        sqlite3.TUnpackedRecord
	count, capacity uint32
	recordBytes     uint64 // the size of the records that have an entry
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

func headerOf(record uintptr) *recordHeader {
	return at[recordHeader](record - unsafe.Sizeof(recordHeader{}))
}

func (t *keyTable) entry(i uint32) *keyEntry {
	return (*keyEntry)(unsafe.Add(unsafe.Pointer(t), unsafe.Sizeof(*t)+uintptr(i)*unsafe.Sizeof(keyEntry{})))
}

// find returns the key of a record, or nil. Until a record has an entry, its index can be any number.
func (t *keyTable) find(record uintptr) *letters.Key {
	i := headerOf(record).keyIndex
	if i >= t.count || t.entry(i).record != record {
		return nil
	}
	return &t.entry(i).key
}

// noKey stands for the keys that there is no memory for.
var noKey letters.Key

// addKeys returns the keys of two records, and makes those that are missing.
func addKeys(tls *libc.TLS, task *sqlite3.TSortSubtask, weights *letters.Table, a, b uintptr) (x, y *letters.Key) {
	table := at[keyTable](task.FpUnpacked)
	if table.count+2 > table.capacity {
		if !resizeKeys(tls, task, table.count, table.nextCapacity(at[sorter](task.FpSorter).Flist.FszPMA)) {
			return &noKey, &noKey
		}
		table = at[keyTable](task.FpUnpacked)
	}
	return table.add(weights, a), table.add(weights, b)
}

func (t *keyTable) add(weights *letters.Table, record uintptr) *letters.Key {
	if key := t.find(record); key != nil {
		return key
	}
	entry := t.entry(t.count)
	*entry = keyEntry{record: record}
	start := at[recordStart](record)
	if size := start.textSize(); size >= 0 {
		entry.key = weights.Abbreviate(view(record+uintptr(start[0]), size))
	}
	headerOf(record).keyIndex = t.count
	t.count++
	t.recordBytes += uint64(headerOf(record).size)
	return &entry.key
}

// nextCapacity estimates the rows of a run from its size. SQLite does not count them.
func (t *keyTable) nextCapacity(runBytes int64) uint64 {
	const sample, mostGrowth = 256, 16 // The first rows may be far shorter than the rest.
	if t.count == 0 {
		return sample
	}
	count := uint64(t.count)
	rows := uint64(runBytes) / (t.recordBytes/count + 1)
	return min(max(rows+rows/16, count+count/2), count*mostGrowth)
}

// resizeKeys gives a task a new table that has the first entries of its old one. It reports whether there was memory.
func resizeKeys(tls *libc.TLS, task *sqlite3.TSortSubtask, keep uint32, capacity uint64) bool {
	const entrySize, valueSize = uint64(unsafe.Sizeof(keyEntry{})), uint64(unsafe.Sizeof(sqlite3.TMem{}))
	valuesOffset := uint64(unsafe.Sizeof(keyTable{})) + capacity*entrySize
	address := sqlite3.Xsqlite3_malloc64(tls, valuesOffset+(uint64(keyFields(task))+1)*valueSize)
	if address == 0 {
		return false
	}
	table := at[keyTable](address)
	*table = keyTable{unpacked: *at[sqlite3.TUnpackedRecord](task.FpUnpacked), count: keep, capacity: uint32(capacity)}
	table.unpacked.FaMem = address + uintptr(valuesOffset)
	if keep > 0 {
		old := at[keyTable](task.FpUnpacked)
		copy(unsafe.Slice(table.entry(0), keep), unsafe.Slice(old.entry(0), keep))
		table.recordBytes = old.recordBytes
	}
	sqlite3.Xsqlite3_free(tls, task.FpUnpacked)
	task.FpUnpacked = address
	return true
}

// A record starts with the size of its header, then the type of its first value,
// both varints. The type of n bytes of text is 2n+13.
type recordStart [3]uint8

// textSize returns the size of the first value, if it is text of under 8 KB after
// a header of under 128 bytes. Otherwise it is negative.
func (r *recordStart) textSize() int32 {
	kind, long := int32(r[1]), r[0]
	if kind >= 0x80 {
		kind = kind&0x7F<<7 | int32(r[2])
		long |= r[2]
	}
	if long >= 0x80 || kind&1 == 0 {
		return -1
	}
	return (kind - 13) >> 1
}
