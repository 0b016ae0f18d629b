//go:build linux

package driver_test

import (
	"os"
	"os/exec"
	"os/user"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"
)

// startPostgres starts a server that listens only on a socket in a folder of its
// own, and returns a function that runs SQL and gives its rows as session.try does.
func startPostgres(t *testing.T) func(sql string) (string, error) {
	t.Helper()
	found, _ := filepath.Glob("/usr/lib/postgresql/*/bin/initdb")
	if len(found) == 0 {
		t.Skip("Debian's postgresql is not installed")
	}
	dir, err := os.MkdirTemp("", "postgres") // t.TempDir is closed to other users
	must(t, err)
	t.Cleanup(func() { must(t, os.RemoveAll(dir)) })
	var credential *syscall.Credential
	if os.Geteuid() == 0 { // the server refuses to run as root
		account, err := user.Lookup("postgres")
		must(t, err)
		uid, _ := strconv.Atoi(account.Uid)
		gid, _ := strconv.Atoi(account.Gid)
		must(t, os.Chown(dir, uid, gid))
		credential = &syscall.Credential{Uid: uint32(uid), Gid: uint32(gid)}
	}
	run := func(program string, args ...string) (string, error) {
		cmd := exec.Command(filepath.Join(filepath.Dir(found[0]), program), args...)
		cmd.Dir, cmd.Env, cmd.SysProcAttr = dir, []string{"PGCLIENTENCODING=UTF8"}, &syscall.SysProcAttr{Credential: credential}
		out, err := cmd.CombinedOutput()
		return strings.ReplaceAll(strings.TrimSuffix(string(out), "\n"), "\n", " "), err
	}
	mustRun := func(program string, args ...string) {
		if out, err := run(program, args...); err != nil {
			t.Fatalf("%s: %v: %s", program, err, out)
		}
	}
	mustRun("initdb", "--pgdata=data", "--encoding=UTF8", "--locale=C", "--auth=trust", "--username=test", "--no-sync")
	mustRun("pg_ctl", "start", "--pgdata=data", "--wait", "--log=log", "-o", "-c listen_addresses= -c fsync=off -k "+dir)
	t.Cleanup(func() { mustRun("pg_ctl", "stop", "--pgdata=data", "--mode=immediate") })
	return func(sql string) (string, error) {
		return run("psql", "--host="+dir, "--username=test", "--dbname=postgres", "-XAtq", "--command="+sql)
	}
}

func TestSameAnswersAsPostgres(t *testing.T) {
	postgres, s := startPostgres(t), open(t, "")
	both := func(sql string, succeeds bool) {
		t.Helper()
		want, theirErr := postgres(sql)
		got, ourErr := s.try(sql)
		if (theirErr == nil) != succeeds || (ourErr == nil) != succeeds || succeeds && got != want {
			t.Errorf("%s\n        we: %s, %v\nPostgreSQL: %s, %v", sql, got, ourErr, want, theirErr)
		}
	}
	words := strings.Fields(`Müller Mueller muller MÜLLER Muffler Straße STRASSE côte coté cote côté Ås Zahl Ørn Ære ısparta Isparta isparta
		chata cukr hrad llama luz a-b ab a_b A1 a10 a2 a02 Ёлка ель йод Иван Ωμέγα άλφα かな カナ ｶﾅ 사과 $5 -1`)
	both(`CREATE TABLE words (id int, w text)`, true)
	for i, w := range words {
		both(`INSERT INTO words VALUES (`+strconv.Itoa(i)+`, '`+w+`')`, true)
	}
	collations := []string{`"C"`, `"POSIX"`, `ucs_basic`, `"und-x-icu"`, `"de-DE-x-icu"`, `"sv-SE-x-icu"`, `"nb-NO-x-icu"`, `"cs-x-icu"`, `"fr-CA-x-icu"`, `"ko-x-icu"`}
	for i, definition := range []string{
		`locale = 'de-u-co-phonebk'`, `locale = 'es@collation=traditional'`, `locale = 'en-u-kn-true'`, `locale = 'und-u-ks-level2'`,
		`locale = 'und-u-ks-level2', deterministic = false`, `locale = 'und-u-ks-level1', deterministic = false`,
		`locale = 'und-u-ks-level1-kc-true', deterministic = false`, `locale = 'tr@colStrength=secondary', deterministic = false`,
		`locale = 'und-u-ka-shifted-kn', deterministic = false`, `locale = 'en-u-kf-upper-kr-grek-latn'`, `locale = 'ja', deterministic = false`,
	} {
		name := "c" + strconv.Itoa(i)
		both(`CREATE COLLATION `+name+` (provider = icu, `+definition+`)`, true)
		collations = append(collations, name)
	}
	for _, name := range collations {
		both(`SELECT w FROM words ORDER BY w COLLATE `+name+`, id`, true)
		both(`SELECT min(id), count(*) FROM words GROUP BY w COLLATE `+name+` ORDER BY 1`, true)
		both(`SELECT a.id, b.id FROM words a JOIN words b ON a.w COLLATE `+name+` = b.w AND a.id < b.id ORDER BY 1, 2`, true)
		both(`SELECT id FROM words WHERE w COLLATE `+name+` BETWEEN 'c' AND 'n' ORDER BY id`, true)
	}
	for _, step := range []struct {
		sql      string
		succeeds bool
	}{
		{`CREATE COLLATION blind FROM c4`, true},
		{`CREATE COLLATION blind FROM c4`, false},
		{`CREATE COLLATION IF NOT EXISTS other FROM "sv-SE-x-icu"`, true},
		{`CREATE TABLE u (w text COLLATE blind UNIQUE); INSERT INTO u VALUES ('Öl'), ('Zoe')`, true},
		{`INSERT INTO u VALUES ('öL')`, false},
		{`DROP COLLATION blind`, false},
		{`DROP COLLATION c4`, true},
		{`ALTER TABLE u ALTER COLUMN w SET DATA TYPE text COLLATE other; INSERT INTO u VALUES ('öL')`, true},
		{`ALTER TABLE u ALTER COLUMN w TYPE text COLLATE blind`, false},
		{`SELECT min(w), max(w) FROM u`, true},
		{`DROP COLLATION blind`, true},
		{`CREATE TABLE n (n integer COLLATE other)`, false},
		{`CREATE INDEX p ON u (w text_pattern_ops)`, true},
	} {
		both(step.sql, step.succeeds)
	}
}
