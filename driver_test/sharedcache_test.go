package driver_test

import (
	"database/sql"
	"io/fs"
	"runtime"
	"strings"
	"sync"
	"testing"
	"testing/fstest"

	"modernc.org/sqlite/vfs"

	"github.com/collsqlite/collsqlite"
)

// yieldingFS lets other goroutines run between a seek and the read that follows it.
type yieldingFS struct{ fs.FS }

type seeker interface {
	fs.File
	Seek(offset int64, whence int) (int64, error)
}

type yieldingFile struct{ seeker }

func (f yieldingFS) Open(name string) (fs.File, error) {
	file, err := f.FS.Open(name)
	if err != nil {
		return nil, err
	}
	return yieldingFile{file.(seeker)}, nil
}

func (f yieldingFile) Read(b []byte) (int, error) {
	runtime.Gosched()
	return f.seeker.Read(b)
}

// The connections of a shared cache have one handle on the file, whose position the driver must not move under another.
func TestEmbeddedFileInASharedCache(t *testing.T) {
	made := stockFile(t, `CREATE TABLE t (n, w);
		WITH RECURSIVE c(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM c LIMIT 500)
		INSERT INTO t SELECT i, format('%06000d', i) FROM c`)
	name, files, err := vfs.New(yieldingFS{fstest.MapFS{"embedded.db": {Data: []byte(readFile(t, made.path))}}})
	must(t, err)
	db, err := sql.Open(collsqlite.DriverName, "file:embedded.db?cache=shared&_pragma=cache_size(5)&vfs="+name)
	must(t, err)
	t.Cleanup(func() {
		must(t, db.Close())
		must(t, files.Close())
	})
	pool := session{t: t, q: db, db: db}
	scanner, caller := pool.pinned(), pool.pinned()

	done := make(chan struct{})
	var calls sync.WaitGroup
	calls.Go(func() {
		for {
			select {
			case <-done:
				return
			default:
			}
			if got, err := caller.try(`SELECT lower(?)`, "ABC"); got != "abc" {
				t.Errorf("lower gave %q, %v", got, err)
				return
			}
		}
	})
	defer calls.Wait()
	defer close(done)
	for range 20 {
		got, err := scanner.try(`SELECT w = format('%06000d', n) FROM t`)
		if err != nil || got+" " != strings.Repeat("1 ", 500) {
			t.Fatalf("a scan gave wrong rows, or the error %v", err)
		}
	}
}
