package driver_test

import (
	"fmt"
	"testing"
)

// The sorter compares abbreviated keys, which leave out what many rows start with.
// Sorting by whole keys, which are blobs, uses none of that.
func TestSortsOfRowsThatStartAlike(t *testing.T) {
	for _, c := range []struct{ collation, pages string }{{"cs_CI", "2000"}, {"th", "10"}, {"da NOCASE NUMERIC RTRIM", "30"}} {
		s := open(t, "").pinned().exec(`PRAGMA cache_size = `+c.pages, `CREATE TABLE t (w TEXT COLLATE `+c.collation+`);
			WITH RECURSIVE c(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM c LIMIT 20000)
			INSERT INTO t SELECT CASE WHEN i % 101 THEN
				json_array('Hlavní město c', 'Part number 1', 'PART NUMBER 1', 'เมืองหลวงของเ', 'Hovedgaden a', 'trailing space ') ->> (i % 6) ||
				substr('haAก10 é' || char(769) || '-c한', 1 + i * 7 % 13, i % 5) || iif(i % 7, i * 7919 % 1000, '') END FROM c`)
		key := `sort_key(w, '` + c.collation + `')`
		for _, query := range []string{
			`SELECT rowid FROM t ORDER BY %[1]s, rowid`,
			`SELECT rowid FROM t ORDER BY %[1]s DESC, rowid`,
			// Each group is sorted while the sorter of the groups is still being read.
			`SELECT (SELECT group_concat(rowid) FROM (SELECT rowid FROM t WHERE rowid %% 20 = g ORDER BY %[1]s, rowid))
				FROM (SELECT min(rowid) AS g FROM t GROUP BY %[1]s) WHERE g < 8`,
		} {
			if got := s.get(fmt.Sprintf(query, "w")); len(got) < 10000 || got != s.get(fmt.Sprintf(query, key)) {
				t.Errorf("%s: %s differs from the order of its keys", c.collation, query)
			}
		}
		s.exec(`CREATE INDEX up ON t (w); CREATE INDEX down ON t (w DESC)`).intact()
	}
}

// Each setting has SQLite lay out and hand over its records in another way. The rows fill several runs.
func TestLargeSortsUnderEverySetting(t *testing.T) {
	const fill = `CREATE TABLE t (w COLLATE th NOCASE, n);
		WITH RECURSIVE c(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM c LIMIT 20000)
		INSERT INTO t SELECT CASE WHEN i % 17 = 0 THEN NULL WHEN i % 997 = 0 THEN format('%.*c', 9000, 'x') ELSE
			json_array('Bücher/Stichwörter/', 'BÜCHER/Stichwörter/', 'เมืองหลวงของ', '', 'Bücher/Sti')
				->> (i / 900 % 5) || substr('เกมaÄแก้ 한하é', 1 + i * 7 % 11, i % 4) || (i * 7919 % 500) ||
				format('%.*c', 100, '.') END, i % 3 FROM c`
	for _, params := range []string{
		"_pragma=cache_size(10)",
		"_pragma=temp_store(MEMORY)",
		"_pragma=threads(2)&_pragma=cache_size(10)",
	} {
		s := open(t, params, fill).pinned()
		const key = `sort_key(w, 'th_CI')`
		for _, order := range []string{"", "DESC NULLS FIRST, n"} {
			query := `SELECT rowid FROM t ORDER BY %s ` + order + `, rowid`
			if s.get(fmt.Sprintf(query, "w")) != s.get(fmt.Sprintf(query, key)) {
				t.Errorf("%s: ORDER BY w %s differs from the order of its keys", params, order)
			}
		}
		s.want(`SELECT count(*) FROM (SELECT 1 FROM t GROUP BY w)`, s.get(`SELECT count(DISTINCT `+key+`) + 1 FROM t`))
		s.exec(`CREATE INDEX up ON t (w); CREATE INDEX down ON t (w DESC, n)`).intact()
	}
}
