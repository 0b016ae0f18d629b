package driver_test

import (
	"cmp"
	"flag"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/collsqlite/collsqlite"
)

var (
	differentialFor    = flag.Duration("differential.for", 0, "how long TestDifferential goes on to further seeds")
	differentialSeed   = flag.Int("differential.seed", 0, "the first seed of TestDifferential")
	differentialSeeds  = flag.Int("differential.seeds", 64, "how many seeds TestDifferential runs at least")
	differentialReplay = flag.String("differential.replay", "", "a file with a schedule that TestDifferential runs instead")
	differentialDriver = flag.String("differential.driver", collsqlite.DriverName, "the driver that TestDifferential holds against modernc")
)

// A fault is the first step that a driver answers otherwise than modernc.
type fault struct {
	kind      string
	at        int
	want, got answer
}

// kindOf names the way in which got is wrong, or returns "".
func kindOf(s schedule, at int, want, got answer) string {
	switch {
	case got.result == "crash" || got.result == "hang" || got.result == "damage":
		return got.result
	case strings.HasPrefix(want.result, "ok") && strings.HasPrefix(got.result, "ok") && want.result != got.result:
		return "another result"
	case want.result != got.result:
		return got.status() + " instead of " + want.status()
	case want.plan == got.plan:
		return ""

	// The documented differences, all in Unicode mode.
	case s.file == "old-on": // queries do not use what SQLite's NOCASE and lower() built
		return ""
	case s.unicode() && strings.Contains(want.detail, "_like"): // nor an index that SQLite's LIKE built
		return ""
	case s.unicode() && got.plan == "SEARCH" && strings.Contains(s.steps[at].sql, "LIKE"): // LIKE may use more indexes
		return ""
	}
	return got.plan + " instead of " + want.plan
}

func (a answer) status() string {
	if strings.HasPrefix(a.result, "ok") {
		return "ok"
	}
	return a.result
}

func (a answer) locked() bool {
	return slices.Contains([]string{"waits", "error 5", "error 6", "error 262", "error 517"}, a.result)
}

// firstFault returns a fault without a kind if there is none. A plan changes no
// later step, so a wrong one counts only if nothing else is wrong.
//
// SQLite compiles against the schema that it last saw, so modernc may refuse an
// upsert on an index that another connection has just made. The driver may know
// better, if that costs no lock. The two part ways there, so that step is left out.
func firstFault(driver string, s schedule) (_ schedule, plan fault) {
	want, got := player{driver: "sqlite"}.play(s), player{driver: driver}.play(s)
	for i := range min(len(want), len(got)) {
		kind := kindOf(s, i, want[i], got[i])
		if kind == "" {
			continue
		}
		if want[i].result == got[i].result && want[i].plan != got[i].plan {
			plan = cmp.Or(plan, fault{kind, i, want[i], got[i]})
			continue
		}
		if i < len(s.steps) && (hasFewerLocks(s, i, want[i], got[i]) || isDocumentedLock(s, i, want[i], got[i]) || failsForAnOldSchema(driver, s, i, want[i])) {
			return firstFault(driver, s.without(i, i+1))
		}
		if i < len(s.steps) && (want[i].status() != "ok" || !got[i].locked()) && wouldIfAlert(s, i, got[i]) {
			return firstFault(driver, s.without(i, i+1))
		}
		return s, fault{kind, i, want[i], got[i]}
	}
	return s, plan
}

// hasFewerLocks reports that modernc waits where the driver does not, after a prepared statement
// has turned out to be wrong for a new schema: modernc takes its lock before it finds that out. Or
// after a writer has waited in a shared cache: the driver reads the schema ahead of that one.
func hasFewerLocks(s schedule, at int, want, got answer) bool {
	if !want.locked() || got.locked() {
		return false
	}
	before := player{driver: "sqlite"}.play(s.without(at, len(s.steps)))
	for i, step := range s.steps[:at] {
		if (step.verb == "run" || step.verb == "start") && before[i].result == "error 1" || before[i].result == "waits" && got.result == "error 1" {
			return true
		}
	}
	return false
}

// isDocumentedLock reports one of the differences in locks that the manual lists. The driver may learn of another
// connection's change to the schema sooner than modernc. A prepared statement is then compiled again, which has to wait
// for a shared cache's schema, and REINDEX needs the write lock for a new index. And in a shared cache the driver
// may already have a schema that modernc has to wait for.
func isDocumentedLock(s schedule, at int, want, got answer) bool {
	last, shared := s.steps[at], strings.HasPrefix(s.journal, "shared")
	needsOnlySchema := strings.HasPrefix(last.sql, "ATTACH") || strings.HasPrefix(last.sql, "CREATE TEMP")
	if shared && want.result == "waits" && got.status() == "ok" && needsOnlySchema {
		return true
	}
	changedByAnother := slices.ContainsFunc(s.steps[:at], func(earlier step) bool {
		return earlier.conn != last.conn && changesSchema.MatchString(earlier.sql)
	})
	isPrepared := last.verb == "run" || last.verb == "start"
	return changedByAnother && (shared && isPrepared && got.result == "waits" ||
		strings.HasPrefix(last.sql, "REINDEX") && want.status() == "ok" && got.locked())
}

var changesSchema = regexp.MustCompile(`\b(CREATE|DROP|ALTER) `)

// failsForAnOldSchema reports that a step fails on modernc, and that the two differ
// only in when each has last read the schema: they agree if both do so before every step.
func failsForAnOldSchema(driver string, s schedule, at int, want answer) bool {
	if want.status() == "ok" {
		return false
	}
	s = s.without(at+1, len(s.steps))
	theirs, ours := player{"sqlite", true}.play(s), player{driver, true}.play(s)
	return at < min(len(theirs), len(ours)) && theirs[at].result == ours[at].result && ours[at].result != "crash" && ours[at].result != "hang"
}

func wouldIfAlert(s schedule, at int, got answer) bool {
	alert := player{driver: "sqlite", alert: true}.play(s.without(at+1, len(s.steps)))
	return at < len(alert) && alert[at].result == got.result && got.result != "crash" && got.result != "hang"
}

func (s schedule) without(from, to int) schedule {
	s.steps = slices.Delete(slices.Clone(s.steps), min(from, len(s.steps)), min(to, len(s.steps)))
	return s
}

// shrink drops steps for as long as a fault of the same kind remains.
func shrink(driver string, s schedule, f fault) (schedule, fault) {
	s = s.without(f.at+1, len(s.steps))
	if f.kind == "hang" || f.kind == "crash" { // each try would take long, or run on damaged memory
		return s, f
	}
	for _, size := range []int{32, 16, 8, 4, 2, 1, 1} {
		for end := len(s.steps); end > 0; end -= size {
			if shorter, g := firstFault(driver, s.without(max(end-size, 0), end)); g.kind == f.kind {
				s, f = shorter.without(g.at+1, len(shorter.steps)), g
			}
		}
	}
	return s, f
}

func (f fault) report(s schedule) string {
	where := "the last step"
	if f.at >= len(s.steps) {
		where = "the end, as the connections close and the files are read again"
	}
	return fmt.Sprintf("%s, at %s\n\n%s\n\nmodernc: %s\n driver: %s\n", f.kind, where, s, f.want, f.got)
}

// TestDifferential runs random schedules on modernc and on the driver. It
// shortens and prints the first schedule with each kind of fault.
//
//	go test ./driver_test -run 'Differential$' -differential.for 10m -timeout 0
//	go test ./driver_test -run 'Differential$' -differential.seed 7 -differential.seeds 1
//	go test ./driver_test -run 'Differential$' -differential.replay /path/to/printed/schedule
func TestDifferential(t *testing.T) {
	driver := *differentialDriver
	if *differentialReplay != "" {
		if s, f := firstFault(driver, parseSchedule(readFile(t, *differentialReplay))); f.kind != "" {
			t.Error(f.report(s.without(f.at+1, len(s.steps))))
		}
		return
	}
	seeds, shown, ran := map[string][]int{}, map[string]bool{}, 0
	for start := time.Now(); ran < *differentialSeeds || time.Since(start) < *differentialFor; ran++ {
		seed := *differentialSeed + ran
		s, f := firstFault(driver, newSchedule(seed))
		if f.kind == "" {
			continue
		}
		kind := f.kind + " in " + s.file + " files"
		if seeds[kind] = append(seeds[kind], seed); !shown[f.kind] {
			shown[f.kind] = true
			s, f = shrink(driver, s, f)
			t.Errorf("seed %d: %s", seed, f.report(s))
		}
		if f.kind == "hang" || f.kind == "crash" {
			break
		}
	}
	t.Logf("ran %d schedules", ran)
	for _, kind := range slices.Sorted(maps.Keys(seeds)) {
		t.Logf("%d × %s: seeds %v", len(seeds[kind]), kind, seeds[kind][:min(len(seeds[kind]), 8)])
	}
}

// Agreement means something only if modernc agrees with itself, and the schedules meet locks and indexes.
func TestDifferentialSchedules(t *testing.T) {
	seen := map[string]int{}
	for seed := range 2 * len(journals) * len(files) {
		s := newSchedule(seed)
		want, got := player{driver: "sqlite"}.play(s), player{driver: "sqlite"}.play(parseSchedule(s.String()))
		for i := range min(len(want), len(got)) {
			if kind := kindOf(s, i, want[i], got[i]); kind != "" {
				t.Fatalf("seed %d: %s", seed, fault{kind, i, want[i], got[i]}.report(s.without(i+1, len(s.steps))))
			}
			if strings.Contains(want[i].detail, "syntax error") {
				t.Errorf("%s: %s", s.steps[i], want[i])
			}
			seen[want[i].status()]++
			seen[want[i].plan]++
		}
	}
	for _, status := range []string{"ok", "SEARCH", "SCAN", "waits", "error 5", "error 517", "error 2067"} {
		if seen[status] == 0 {
			t.Errorf("no step gives %q, only %v", status, seen)
		}
	}
}

// These are too rare to leave to chance.
func TestDifferentialCases(t *testing.T) {
	for name, text := range map[string]string{
		"a shared cache's collation": `shared new
			B reconnect
			A exec CREATE TABLE t1 (name TEXT COLLATE NOCASE UNIQUE); INSERT INTO t1 VALUES ('Bob@x')
			B query SELECT name FROM t1 WHERE name = 'bob@X'`,
		"a shared cache's partial index": `shared new
			B reconnect
			A exec CREATE TABLE t1 (n INT, status TEXT COLLATE NOCASE); CREATE INDEX i ON t1 (n) WHERE status = 'open'
			B exec INSERT INTO t1 VALUES (1, 'OPEN')`,
		"a temporary table takes no snapshot": `wal new
			A exec CREATE TABLE t1 (name TEXT)
			A exec BEGIN; CREATE TEMP TABLE tmp (name TEXT); INSERT INTO tmp VALUES (lower('A'))
			B exec INSERT INTO t1 VALUES ('b')
			A exec INSERT INTO t1 VALUES ('a')`,
		"detach in a transaction": `rollback new
			A exec BEGIN; ATTACH ':memory:' AS side; DETACH side`,
		"a locked file that the query does not use": `rollback new
			A exec CREATE TABLE t1 (name TEXT); ATTACH '{side}' AS side; CREATE TABLE side.s (name TEXT)
			B exec ATTACH '{side}' AS side; PRAGMA side.locking_mode = EXCLUSIVE; INSERT INTO s VALUES ('a')
			A query SELECT name FROM t1 WHERE name LIKE 'a%'`,
		"an index with LIKE under open rows": `rollback new
			A exec CREATE TABLE t1 (name TEXT); INSERT INTO t1 VALUES ('a'), ('ab'), ('abc')
			A prepare SELECT name FROM t1 NOT INDEXED WHERE name LIKE 'a%' AND name <> ?
			A start -- b
			A exec CREATE INDEX t1_like ON t1 (name) WHERE name LIKE 'a%'`,
		"a locale leaves other indexes in use": `wal old-locale
			stock exec CREATE TABLE t1 (name TEXT); CREATE INDEX i ON t1 (name COLLATE NOCASE); CREATE INDEX j ON t1 (lower(name))
			A exec CREATE TABLE places (name TEXT {COLLATE sv})
			A plan SELECT name FROM t1 WHERE name = 'a' COLLATE NOCASE
			B plan SELECT name FROM t1 WHERE lower(name) = 'a'
			B exec VACUUM
			C plan SELECT name FROM t1 WHERE name LIKE 'a%'`,
		"a locale leaves a rebuilt table its rows": `rollback old-locale
			stock exec CREATE TABLE t1 (name TEXT COLLATE NOCASE UNIQUE ON CONFLICT REPLACE); INSERT INTO t1 VALUES ('Bär'), ('BÄR')
			A exec CREATE TABLE places (name TEXT {COLLATE de})
			A exec CREATE TABLE copy (name TEXT COLLATE NOCASE UNIQUE ON CONFLICT REPLACE); INSERT INTO copy SELECT * FROM t1; DROP TABLE t1; ALTER TABLE copy RENAME TO t1
			A query SELECT name FROM t1`,
	} {
		t.Run(name, func(t *testing.T) {
			given := parseSchedule(text)
			for i, a := range (player{driver: "sqlite"}).play(given) {
				if a.status() != "ok" {
					t.Fatalf("on modernc, step %d gives %s", i+1, a)
				}
			}
			if s, f := firstFault(*differentialDriver, given); f.kind != "" {
				t.Error(f.report(s.without(f.at+1, len(s.steps))))
			}
		})
	}
}
