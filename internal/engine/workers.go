package engine

import (
	"modernc.org/libc"
	sqlite3 "modernc.org/sqlite/lib"
)

// Under PRAGMA threads, worker threads sort the runs, and the connection's own thread may never
// call a collation. Only that thread may look for sorters, so it does so from a progress handler while
// it feeds them their rows. A connection that allows no workers has none of this.
//
// modernc takes the progress handler for each statement whose context can be cancelled,
// and then clears it. The driver's goes in front of modernc's when the statement starts.

// progressInterval is how many of SQLite's instructions pass between two calls of the progress handler.
const progressInterval = 1000

type progressHandler = func(tls *libc.TLS, data uintptr) int32

// A workerWatch holds the callbacks that lead to the tasks of worker threads.
type workerWatch struct {
	onStart    func(tls *libc.TLS, event uint32, data, statement, sql uintptr) int32
	onProgress progressHandler
	next       uintptr // It is modernc's progress handler, or 0.
}

// watchWorkers is called before each statement of the program's. If it is not, workers sort without the shortcut.
func (c *Conn) watchWorkers() {
	if c.db.FaLimit[sqlite3.SQLITE_LIMIT_WORKER_THREADS] == 0 || !shortcutsOn || len(c.collations) == 0 {
		return
	}
	w := &c.workers
	if w.onStart == nil {
		w.onProgress = c.progress
		w.onStart = func(*libc.TLS, uint32, uintptr, uintptr, uintptr) int32 {
			c.takeProgressHandler()
			return 0
		}
		sqlite3.Xsqlite3_trace_v2(c.tls, c.handle, sqlite3.SQLITE_TRACE_STMT, funcAddress(w.onStart), 0)
	}
	// A statement that starts without a handler calls none, so onStart alone would be too late.
	c.takeProgressHandler()
}

func (c *Conn) takeProgressHandler() {
	handler := funcAddress(c.workers.onProgress)
	if c.db.FxProgress != handler {
		c.workers.next = c.db.FxProgress
		sqlite3.Xsqlite3_progress_handler(c.tls, c.handle, progressInterval, handler, c.db.FpProgressArg)
	}
}

func (c *Conn) progress(tls *libc.TLS, data uintptr) int32 {
	c.sorters.countdown -= lookInterval
	if c.sorters.countdown <= 0 {
		c.lookForSorters(c.prepareTasks)
	}
	if c.workers.next == 0 {
		return 0
	}
	return funcAt[progressHandler](c.workers.next)(tls, data)
}

// prepareTasks gives a key table to each task of a sorter that has not started a thread yet.
// The table's hook does the rest, on whichever thread comes to sort.
func (c *Conn) prepareTasks(s *sorter, shortcut *shortcut) {
	if s.FbUseThreads == 0 || s.FbUsePMA != 0 {
		return
	}
	for i := range s.tasks() {
		if t := &s.tasks()[i]; t.FpUnpacked == 0 {
			shortcut.replaceKeys(c.tls, t, 0) // Without memory for it, the task sorts as SQLite does.
		}
	}
}
