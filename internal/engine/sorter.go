package engine

import (
	"unsafe"

	"modernc.org/libc"
	sqlite3 "modernc.org/sqlite/lib"
)

// SQLite's sorter, behind ORDER BY, GROUP BY and CREATE INDEX, compares BINARY
// text where it lies in the records. For any other collation it first unpacks
// them, which takes as long as our comparison does. This file gives our
// collations the same shortcut. Whatever it does not decide, SQLite still does.

// sorterCompare is the type of a sorter's comparison of two records.
type sorterCompare = func(tls *libc.TLS, task, cached, a uintptr, aSize int32, b uintptr, bSize int32) int32

// sorterCheckInterval is how many comparisons pass between two looks for a sorter.
// SQLite puts its own comparison back for each run that it sorts.
const sorterCheckInterval = 1024

// A sortTask is a sorter without worker threads, as it lies in memory.
type sortTask struct {
	sorter sqlite3.TVdbeSorter
	task   sqlite3.TSortSubtask
}

// A keyInfo is followed in memory by its collations.
type keyInfo struct {
	sqlite3.TKeyInfo
	first *sqlite3.TCollSeq
}

// speedUpSorters gives the shortcut to the running sorters whose first key is in collation.
func (c *Conn) speedUpSorters(collation *Collation) {
	for p := c.db.FpVdbe; p != 0; p = at[sqlite3.TVdbe](p).FpVNext {
		v := at[sqlite3.TVdbe](p)
		if v.FeVdbeState != sqlite3.VDBE_RUN_STATE || v.FapCsr == 0 {
			continue
		}
		for _, cursor := range unsafe.Slice(at[*sqlite3.TVdbeCursor](v.FapCsr), v.FnCursor) {
			if cursor != nil && cursor.FeCurType == sqlite3.CURTYPE_SORTER && cursor.Fuc.FpCursor != 0 {
				collation.speedUp(cursor.Fuc.FpCursor)
			}
		}
	}
}

func (c *Collation) speedUp(sorter uintptr) {
	s := at[sortTask](sorter)
	if s.sorter.FnTask != 1 || s.sorter.FtypeMask != 0 || s.task.FpSorter != sorter || s.task.FxCompare == 0 {
		return
	}
	key := at[keyInfo](s.sorter.FpKeyInfo)
	if key.Fenc != sqlite3.SQLITE_UTF8 || key.FnKeyField == 0 || key.first == nil || key.first.FxCmp != funcAddress(c.callback) {
		return
	}
	descending := *at[uint8](key.FaSortFlags) & sqlite3.KEYINFO_ORDER_DESC
	if c.shortcuts[descending] == nil {
		general := s.task.FxCompare
		c.shortcuts[descending] = c.shortcut(descending != 0, *(*sorterCompare)(unsafe.Pointer(&general)))
	}
	s.task.FxCompare = funcAddress(c.shortcuts[descending])
}

// If shortcut were inlined, the compiler would inline nothing into the copy of its closure.
//
//go:noinline
func (c *Collation) shortcut(descending bool, general sorterCompare) sorterCompare {
	return func(tls *libc.TLS, task, cached, a uintptr, aSize int32, b uintptr, bSize int32) int32 {
		x, y := at[recordStart](a), at[recordStart](b)
		if n, m := x.textSize(), y.textSize(); n|m >= 0 {
			s, t := view(a+uintptr(x[0]), n), view(b+uintptr(y[0]), m)
			if descending {
				s, t = t, s
			}
			order := c.order(s, t)
			if order != 0 || at[sqlite3.TKeyInfo](at[sqlite3.TVdbeSorter](at[sqlite3.TSortSubtask](task).FpSorter).FpKeyInfo).FnKeyField == 1 {
				return int32(order)
			}
		}
		return general(tls, task, cached, a, aSize, b, bSize)
	}
}

// A record starts with the size of its header, then the type of its first value,
// both varints. The type of n bytes of text is 2n+13.
type recordStart [3]uint8

// textSize returns the size of the first value, if it is text of under 8 KB after
// a header of under 128 bytes. Otherwise it is negative.
func (r *recordStart) textSize() int32 {
	kind, long := int32(r[1]), r[0]
	if kind >= 0x80 {
		kind, long = kind&0x7F<<7|int32(r[2]), long|r[2]
	}
	if long >= 0x80 || kind&1 == 0 {
		return -1
	}
	return (kind - 13) >> 1
}
