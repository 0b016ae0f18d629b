package engine

import (
	"modernc.org/libc"
)

// The sorter sorts a run of records in memory, writes it out, and at last merges the
// runs. While it sorts a run, the shortcut keeps an abbreviated key for each record, and
// looks at the text only where two keys are the same. What it does not decide, SQLite still does.

// sorterCompare is the type of a sorter's comparison of two records. Once SQLite has unpacked b, it sets *cached.
type sorterCompare = func(tls *libc.TLS, task, cached, a uintptr, aSize int32, b uintptr, bSize int32) int32

// generalCompare is the address of SQLite's own sorterCompare for any collation. The self-test's sort sets it.
var generalCompare uintptr

// A shortcut compares a sorter's records by one collation, in one direction.
// SQLite holds the addresses of its funcs.
type shortcut struct {
	collation *Collation
	after     int32 // It is the result for a record whose text is the greater: 1, or -1 under DESC.

	start  sorterCompare // It makes the first comparison of a run or a merge, and picks one of the next two.
	byKey  sorterCompare
	byText sorterCompare
	// hook is the collation as generalCompare sees it in a task that has a key table. Its data is that task.
	hook collationCallback
}

// If newShortcut were inlined, the compiler would inline nothing into the copies of its closures.
//
//go:noinline
func newShortcut(collation *Collation, descending bool) *shortcut {
	s := &shortcut{collation: collation, after: 1}
	if descending {
		s.after = -1
	}
	s.start = s.compareFirst
	s.byText = s.compareTexts
	s.hook = s.compareHooked
	s.byKey = func(tls *libc.TLS, address, cached, a uintptr, aSize int32, b uintptr, bSize int32) int32 {
		t := at[task](address)
		x, y := t.keys().find(a), t.keys().find(b)
		if x == nil || y == nil {
			x, y = s.addKeys(tls, t, a, b)
			*at[int32](cached) = 0 // The unpacked record may have moved.
		}
		if *x != *y && x.High != 0 && y.High != 0 {
			return s.after ^ -int32(x.Before(*y)) | 1
		}
		t.keys().ties++
		return s.compareTexts(tls, address, cached, a, aSize, b, bSize)
	}
	return s
}

func (s *shortcut) compareFirst(tls *libc.TLS, address, cached, a uintptr, aSize int32, b uintptr, bSize int32) int32 {
	t := at[task](address)
	t.FxCompare = funcAddress(s.byText)
	*at[int32](cached) = 0
	sorting := t.run().FpList != 0
	if sorting && t.hasKeys() {
		t.keys().clear()
	} else if !s.replaceKeys(tls, t, 0) { // A merge needs no keys, so this frees them.
		t.FxCompare = generalCompare
		return funcAt[sorterCompare](generalCompare)(tls, address, cached, a, aSize, b, bSize)
	}
	if sorting && hasKeyIndex && s.collation.Letters != nil {
		t.FxCompare = funcAddress(s.byKey)
	}
	return s.compareTexts(tls, address, cached, a, aSize, b, bSize)
}

func (s *shortcut) compareTexts(tls *libc.TLS, address, cached, a uintptr, aSize int32, b uintptr, bSize int32) int32 {
	x, y := at[recordStart](a), at[recordStart](b)
	n, m := x.textSize(), y.textSize()
	if n|m < 0 {
		return funcAt[sorterCompare](generalCompare)(tls, address, cached, a, aSize, b, bSize)
	}
	order := int32(s.collation.order(view(a+uintptr(x[0]), n), view(b+uintptr(y[0]), m)))
	t := at[task](address)
	if order != 0 || t.sorter().key().FnKeyField == 1 {
		return order * s.after
	}
	t.keys().firstEqual = true
	order = funcAt[sorterCompare](generalCompare)(tls, address, cached, a, aSize, b, bSize)
	t.keys().firstEqual = false
	return order
}

// compareHooked also gives the task the shortcut again, after SQLite has put its own comparison back.
func (s *shortcut) compareHooked(_ *libc.TLS, address uintptr, aSize int32, a uintptr, bSize int32, b uintptr) int32 {
	t := at[task](address)
	if t.keys().firstEqual {
		return 0
	}
	if t.FxCompare == generalCompare {
		t.FxCompare = funcAddress(s.start)
	}
	return int32(s.collation.order(view(a, aSize), view(b, bSize)))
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

// firstText returns the first value of a record, if textSize accepts it.
func firstText(record uintptr) (text string, ok bool) {
	start := at[recordStart](record)
	size := start.textSize()
	if size < 0 {
		return "", false
	}
	return view(record+uintptr(start[0]), size), true
}
