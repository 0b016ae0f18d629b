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
// SQLite does not announce a sort, so a collation looks for one now and then
// while it is being called. All of this is only for speed: see shortcutsOn.

const (
	// lookInterval is the least number of comparisons between two looks for a sorter.
	// SQLite puts its own comparison back for each run of records that it sorts.
	lookInterval = 512
	// comparisonsPerVisit is how many comparisons must pass for each statement that a look has
	// visited in vain. It keeps the cost of looking a small share, however many statements are open.
	comparisonsPerVisit = 64
)

// A sorterSearch paces the looks for a sorter on one connection.
type sorterSearch struct {
	countdown int // the comparisons that are left until the next look
	visits    int // the statements visited so far, by which tests measure the cost
}

// A keyInfo is followed in memory by its collations.
type keyInfo struct {
	sqlite3.TKeyInfo
	first *sqlite3.TCollSeq
}

// A sorter is followed in memory by its tasks: one for each worker thread, and the last for the connection's.
type sorter struct {
	sqlite3.TVdbeSorter
	firstTask sqlite3.TSortSubtask
}

// speedUpSorters gives the shortcut to the running sorters whose first key is in collation.
// It is called on the connection's own thread.
func (c *Conn) speedUpSorters(collation *Collation) {
	visited, repaid := 0, 0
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
			if cursor != nil && cursor.FeCurType == sqlite3.CURTYPE_SORTER && cursor.Fuc.FpCursor != 0 {
				repaid += collation.speedUp(at[sorter](cursor.Fuc.FpCursor))
			}
		}
	}
	c.sorters.visits += visited
	c.sorters.countdown = max(lookInterval, comparisonsPerVisit*(visited-repaid))
}

// speedUp gives s the shortcut if it sorts by the collation, and returns how many visits that is worth.
func (c *Collation) speedUp(s *sorter) (worth int) {
	task := s.ownTask()
	if task == nil || task.FxCompare == 0 || s.FtypeMask != 0 {
		return 0
	}
	key := at[keyInfo](s.FpKeyInfo)
	if key.Fenc != sqlite3.SQLITE_UTF8 || key.FnKeyField == 0 || key.first == nil {
		return 0
	}
	if key.first.FxCmp != funcAddress(c.callback) {
		return 0
	}
	descending := *at[uint8](key.FaSortFlags) & sqlite3.KEYINFO_ORDER_DESC
	if c.shortcuts[descending] == nil {
		c.shortcuts[descending] = newShortcut(c, descending != 0, funcAt[sorterCompare](task.FxCompare))
	}
	shortcut := c.shortcuts[descending]
	if task.FxCompare != funcAddress(shortcut.general) {
		return 0
	}
	task.FxCompare = funcAddress(shortcut.start)
	const bytesPerVisit = 64
	return int(s.Flist.FszPMA / bytesPerVisit)
}

// ownTask returns the task that only the connection's thread uses now, or nil if there is none.
func (s *sorter) ownTask() *sqlite3.TSortSubtask {
	switch {
	case s.FnTask == 1, s.FbUsePMA == 0:
		return &s.firstTask
	case s.FpReader != 0: // Worker threads are merging, with every task.
		return nil
	}
	return &unsafe.Slice(&s.firstTask, s.FnTask)[s.FnTask-1]
}
