package driver_test

import (
	"fmt"
	"runtime"
	"strings"
	"testing"

	"github.com/collsqlite/collsqlite"
)

func liveHeap() int {
	runtime.GC()
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return int(stats.HeapAlloc)
}

// Each collator takes over 100 KB, so these would need a gigabyte if all were kept.
func TestManyNamesTakeBoundedMemory(t *testing.T) {
	s := open(t, "", users).pinned()
	scripts := strings.Fields("Latn Grek Cyrl Arab Hebr Deva Thai Hang Kana Hani Armn Geor Beng Taml Telu Knda Mlym Sinh Laoo Tibt Mymr Khmr Ethi")
	before, count := liveHeap(), 0
	for _, a := range scripts {
		for _, b := range scripts {
			for _, c := range scripts {
				if a == b || a == c || b == c || count == 10_000 || testing.Short() && count == 1000 {
					continue
				}
				s.want(fmt.Sprintf(`SELECT 'ä' < 'b' COLLATE "de-u-kr-%s-%s-%s"`, a, b, c), "1")
				count++
			}
		}
	}
	if grown := liveHeap() - before; grown > 64<<20 {
		t.Errorf("%d names left %d MB", count, grown>>20)
	}
	s.exec(`INSERT INTO users (name, email) VALUES ('Ofen', 'o@x')`).intact()
}

func TestLimits(t *testing.T) {
	s := open(t, "")
	long := strings.Repeat("x", 1<<20)
	s.fails(`SELECT 1 COLLATE `+long, collsqlite.ErrUnknownCollation, "255 bytes")
	s.fails(`CREATE COLLATION `+long+` FROM de`, collsqlite.ErrInvalidCollation, "255 bytes")
	s.fails(`SELECT 'a' COLLATE de_CI LIKE '`+long+`'`, nil, "pattern too complex")
	s.fails(`SELECT `+strings.Repeat("lower(", 100_000)+"1"+strings.Repeat(")", 100_000), nil, "SQL logic error")
}

func TestFunctionResultsOfAnySize(t *testing.T) {
	s := open(t, "")
	for _, n := range []int{0, 1, 40_000, 3} {
		s.want(`SELECT lower(?) = ?`, "1", strings.Repeat("Ä", n), strings.Repeat("ä", n))
	}
}

func TestSortKeepsNoMemory(t *testing.T) {
	s := open(t, "_pragma=cache_size(-256000)", `CREATE TABLE t (w TEXT COLLATE de);
		WITH RECURSIVE c(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM c LIMIT 5000)
		INSERT INTO t SELECT (i * 7919 % 5003) || format('%.*c', 4000, 'x') FROM c`)
	before := liveHeap()
	s.exec(`SELECT w FROM t ORDER BY w`)
	if kept := liveHeap() - before; kept > 1<<20 {
		t.Errorf("a sort of 20 MB has left %d MB", kept>>20)
	}
}
