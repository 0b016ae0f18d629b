package cluster_test

import (
	"context"
	"fmt"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/collsqlite/collsqlite"
	"github.com/collsqlite/collsqlite/cluster/internal/nodes"
)

const kills = 20

// A ledger inserts rows that have no unique key, and knows which of them were acknowledged.
type ledger struct {
	database
	mutex        sync.Mutex
	last         int
	acknowledged []int
}

func newLedger(t *testing.T, cluster *nodes.Cluster) *ledger {
	l := &ledger{database: wrap(t, cluster.Connector("app"), "_busy_timeout=5000")}
	l.exec(`CREATE TABLE t (n INTEGER, name TEXT COLLATE de, late AS (name > 'z') STORED);
		CREATE INDEX i ON t (name, late);`+numbers+`INSERT INTO t SELECT -i, iif(i % 2, 'ö', 'p') || i FROM c`, 2000)
	return l
}

// insert reports whether the row was acknowledged. Each third goes each of the ways to commit.
func (l *ledger) insert(ctx context.Context) bool {
	l.mutex.Lock()
	l.last++
	n := l.last
	l.mutex.Unlock()
	const insert = `INSERT INTO t VALUES (?1, 'ä' || ?1)`
	var err error
	switch n % 3 {
	case 0:
		_, err = l.ExecContext(ctx, insert, n)
	case 1:
		err = l.QueryRowContext(ctx, insert+` RETURNING n`, n).Scan(&n)
	default:
		err = l.insertInTransaction(ctx, insert, n)
	}
	if err == nil {
		l.mutex.Lock()
		l.acknowledged = append(l.acknowledged, n)
		l.mutex.Unlock()
	}
	return err == nil
}

func (l *ledger) insertInTransaction(ctx context.Context, insert string, n int) error {
	tx, err := l.BeginTx(ctx, nil)
	if err != nil {
		return err
	}
	defer tx.Rollback() //nolint:errcheck // it fails after Commit
	if _, err := tx.ExecContext(ctx, insert, n); err != nil {
		return err
	}
	return tx.Commit()
}

// awaitLeader writes until that works again. Each connection of the pool fails once.
func (l *ledger) awaitLeader() {
	l.t.Helper()
	ctx, cancel := context.WithTimeout(l.t.Context(), time.Minute)
	defer cancel()
	for !l.insert(ctx) {
		must(l.t, ctx.Err())
	}
	l.SetMaxIdleConns(0)
	l.SetMaxIdleConns(2)
}

// audit expects each acknowledged row, no row twice, and sound indexes.
func (l *ledger) audit() {
	l.t.Helper()
	list := strings.ReplaceAll(fmt.Sprint(l.acknowledged), " ", ",")
	l.wantRows(`SELECT value FROM json_each(?) WHERE value NOT IN (SELECT n FROM t)`, "", list)
	l.wantRows(`SELECT n FROM t GROUP BY n HAVING count(*) > 1`, "")
	l.wantRows(`SELECT count(*), sum(late <> (name > 'z')) FROM t WHERE n < 0`, "2000|0")
	l.isClean()
}

func TestLeaderKilledDuringWrites(t *testing.T) {
	t.Parallel()
	cluster := nodes.Start(t, quickElections)
	l := newLedger(t, cluster)
	for round := range kills {
		leader := cluster.Leader()
		var writers sync.WaitGroup
		for range 3 {
			writers.Go(func() {
				ctx, cancel := context.WithTimeout(t.Context(), 400*time.Millisecond)
				defer cancel()
				for ctx.Err() == nil {
					l.insert(ctx)
				}
			})
		}
		time.Sleep(time.Duration(100+7*round) * time.Millisecond)
		leader.Kill()
		writers.Wait()
		leader.Start()
		l.awaitLeader()
		l.audit()
	}
	if len(l.acknowledged) < 3*kills {
		t.Errorf("only %d rows were acknowledged", len(l.acknowledged))
	}
	t.Logf("%d of %d rows were acknowledged", len(l.acknowledged), l.last)
}

func TestLeaderKilledDuringAlterColumn(t *testing.T) {
	t.Parallel()
	cluster := nodes.Start(t, quickElections)
	l := newLedger(t, cluster)
	steps := []string{"UPDATE \"main\".sqlite_schema", "REINDEX", "UPDATE OR ABORT", "COMMIT", "COMMIT"}
	committed := 0
	for round := range kills {
		leader, before := cluster.Leader(), l.collation()
		after := map[string]string{"de_v1": "sv_v1", "sv_v1": "de_v1"}[before]
		var killer sync.WaitGroup
		killed := false
		// The kill races with one step, and starts later in each round. Only a COMMIT may outrun it.
		altering := wrap(t, spy{cluster.Connector("app"), func(sql string, call func(string) error) error {
			if !killed && strings.HasPrefix(sql, steps[round%len(steps)]) {
				killed = true
				killer.Go(func() {
					time.Sleep(time.Duration(round*round) * 20 * time.Microsecond)
					leader.Kill()
				})
				defer killer.Wait()
			}
			return call(sql)
		}}, "")
		conn, err := altering.Conn(t.Context()) // a pool would try again on the next leader
		must(t, err)
		_, err = conn.ExecContext(t.Context(), `ALTER TABLE t ALTER name COLLATE `+after)
		_ = conn.Close() // a lost connection is closed already
		if !killed {
			t.Fatalf("round %d has killed nothing: %v", round, err)
		}
		leader.Start()
		l.awaitLeader()
		l.audit()
		now := l.collation()
		if err == nil && now != after {
			t.Errorf("round %d: the change to %s was acknowledged, and the column has %s", round, after, now)
		}
		l.wantRows(`SELECT max(late) FROM t`, map[string]string{"de_v1": "0", "sv_v1": "1"}[now])
		if now == after {
			committed++
		}
	}
	t.Logf("%d of %d changes were committed", committed, kills)
}

func (l *ledger) collation() string {
	l.t.Helper()
	report, err := collsqlite.Inspect(l.t.Context(), l.DB)
	must(l.t, err)
	return report.Tables[0].Columns[1].Collation.Stored
}
