package engine

import (
	"unsafe"

	sqlite3 "modernc.org/sqlite/lib"
)

// SQLite's sorter, behind ORDER BY, GROUP BY and CREATE INDEX, compares BINARY
// text where it lies in the records. For any other collation it first unpacks
// them, which takes as long as our comparison does. This file finds the sorters
// that use our collations, and gives them the comparison in shortcut.go.
//
// SQLite does not announce a sort, so the connection looks for one now and then while
// its collations are being called. All of this is only for speed: see shortcutsOn.

const (
	// lookInterval is the least number of comparisons between two looks for a sorter.
	lookInterval = 512
	// comparisonsPerVisit is how many comparisons must pass for each statement that a look has
	// visited in vain. It keeps the cost of looking a small share, however many statements are open.
	comparisonsPerVisit = 64
)

// A sorterSearch paces the looks for a sorter on one connection.
type sorterSearch struct {
	countdown int // These many comparisons are left until the next look.
	visits    int // It counts the statements visited, by which tests measure the cost.
}

// A sorter is followed in memory by its tasks: one for each worker thread, and the last for the connection's.
type sorter struct {
	sqlite3.TVdbeSorter
	firstTask task
}

func (s *sorter) tasks() []task { return unsafe.Slice(&s.firstTask, s.FnTask) }

func (s *sorter) key() *keyInfo { return at[keyInfo](s.FpKeyInfo) }

// A task is one thread's share of a sorter.
type task struct{ sqlite3.TSortSubtask }

func (t *task) sorter() *sorter { return at[sorter](t.FpSorter) }

// run returns the records that the task is sorting. While it merges runs, there are none.
func (t *task) run() *sqlite3.TSorterList {
	if t.Flist.FpList != 0 { // A worker thread has taken them over.
		return &t.Flist
	}
	return &t.sorter().Flist
}

// A keyInfo is followed in memory by its collations.
type keyInfo struct {
	sqlite3.TKeyInfo
	first uintptr
}

func (k *keyInfo) firstCollation() *sqlite3.TCollSeq { return at[sqlite3.TCollSeq](k.first) }

func (k *keyInfo) size() uintptr {
	return unsafe.Sizeof(k.TKeyInfo) + uintptr(k.FnAllField)*unsafe.Sizeof(k.first)
}

func (k *keyInfo) bytes(size uintptr) []byte { return unsafe.Slice((*byte)(unsafe.Pointer(k)), size) }

// lookForSorters calls found with each running sorter whose first key has one of our collations, and with
// the shortcut for that. It is called on the connection's own thread, and sets the time of the next look.
func (c *Conn) lookForSorters(found func(*sorter, *shortcut)) {
	visited := 0
	running := c.db.FnVdbeActive
	for p := c.db.FpVdbe; p != 0 && running > 0; p = at[sqlite3.TVdbe](p).FpVNext {
		visited++
		statement := at[sqlite3.TVdbe](p)
		if statement.FeVdbeState != sqlite3.VDBE_RUN_STATE {
			continue
		}
		running--
		if statement.FapCsr == 0 {
			continue
		}
		for _, cursor := range unsafe.Slice(at[*sqlite3.TVdbeCursor](statement.FapCsr), statement.FnCursor) {
			if cursor == nil || cursor.FeCurType != sqlite3.CURTYPE_SORTER || cursor.Fuc.FpCursor == 0 {
				continue
			}
			s := at[sorter](cursor.Fuc.FpCursor)
			if shortcut := c.shortcutFor(s); shortcut != nil {
				found(s, shortcut)
			}
		}
	}
	c.sorters.visits += visited
	c.sorters.countdown = max(lookInterval, comparisonsPerVisit*visited)
}

// shortcutFor returns nil if a sorter cannot have a shortcut.
func (c *Conn) shortcutFor(s *sorter) *shortcut {
	key := s.key()
	if s.FtypeMask != 0 || key.Fenc != sqlite3.SQLITE_UTF8 || key.FnKeyField == 0 || key.first == 0 {
		return nil
	}
	collation := c.registered(key.firstCollation())
	if collation == nil || collation.Guarded {
		return nil
	}
	descending := *at[uint8](key.FaSortFlags) & sqlite3.KEYINFO_ORDER_DESC
	if collation.shortcuts[descending] == nil {
		collation.shortcuts[descending] = newShortcut(collation, descending != 0)
	}
	return collation.shortcuts[descending]
}

// speedUpOwnTask gives the shortcut to the task of a sorter that the connection's thread may be comparing for.
func speedUpOwnTask(s *sorter, shortcut *shortcut) {
	if s.FpReader != 0 { // Worker threads are merging, with every task.
		return
	}
	t := &s.firstTask
	if s.FbUsePMA != 0 {
		t = &s.tasks()[s.FnTask-1]
	}
	if generalCompare == 0 {
		generalCompare = t.FxCompare
	}
	if t.FxCompare == generalCompare {
		t.FxCompare = funcAddress(shortcut.start)
	}
}
