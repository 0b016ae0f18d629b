package sqltext_test

import (
	"strings"
	"testing"

	"github.com/collsqlite/collsqlite/internal/sqltext"
)

// bracketed writes an expression with brackets around each operator and its operands.
func bracketed(s *sqltext.Statement, n *sqltext.Node) string {
	if n.First == nil || n.Kind == sqltext.Case {
		return s.Text(n)
	}
	text, done := "", n.Start
	for c := range n.Children() {
		text, done = text+s.SQL[done:c.Start]+bracketed(s, c), c.End
	}
	if text += s.SQL[done:n.End]; n.Kind == sqltext.Paren || n.Kind == sqltext.Call {
		return text
	}
	return "[" + text + "]"
}

// The expected grouping is that of the table of operators in SQLite's documentation.
func TestPrecedence(t *testing.T) {
	for _, want := range []string{
		`[a OR [b AND [NOT [c = [d < [e & [f + [g * [h || [[-i] COLLATE j]]]]]]]]]]`,
		`[[[a || b] NOT LIKE [c || '%'] ESCAPE d] = 1]`,
		`[[a BETWEEN [b = c] AND [d + 1]] AND e]`,
		`[[[a IS NOT DISTINCT FROM f(b)] NOT NULL] NOT IN (1, [2->>'x'])]`,
		`[[a COLLATE "de" NOCASE] ILIKE [main.t.b<<1]]`,
		`[[CAST([a + 1] AS VARCHAR(3))] <> CASE WHEN a THEN b END]`,
	} {
		s, _ := sqltext.Parse("WHERE " + strings.NewReplacer("[", "", "]", "").Replace(want))
		if got := bracketed(s, s.Root.First.First.First.First); got != want {
			t.Errorf("got  %s\nwant %s", got, want)
		}
	}
}

// SQLite gives ? the number after the highest so far, and a name the one that it had before.
func TestParameterNumbers(t *testing.T) {
	s, _ := sqltext.Parse(`SELECT ?, :a, ?7, :a, @a, $b, :c, :d, :e, :f, :g, :h, :h, ?2, ?`)
	var got []byte
	s.Root.Walk(func(n *sqltext.Node) {
		if n.Kind == sqltext.Parameter {
			got = append(got, byte(n.At))
		}
	})
	if want := "\x01\x02\x07\x02\x08\x09\x0a\x0b\x0c\x0d\x0e\x0f\x0f\x02\x10"; string(got) != want {
		t.Errorf("got %v, want %v", got, []byte(want))
	}
}

// FuzzParse holds that the parser cuts a script where Split does, and that each node lies in its statement.
func FuzzParse(f *testing.F) {
	for _, script := range []string{
		`WITH c (x) AS (VALUES (1)) INSERT INTO t SELECT max(a) OVER (ORDER BY b) FROM c JOIN d ON x ILIKE ? ON CONFLICT (a) DO UPDATE SET a = 1 RETURNING *; ;x`,
		`CREATE TABLE t (a TEXT CHARACTER SET x PRIMARY KEY AUTO CHECK (a LIKE 'b') REFERENCES u (a), UNIQUE (a COLLATE de NOCASE)) COLLATE = sv; DROP COLLATION a, b`,
		`CREATE TRIGGER r AFTER INSERT ON t WHEN 1 BEGIN SELECT CASE 1 WHEN 2 THEN 3 END; END; CREATE VIRTUAL TABLE f USING fts5 (tokenize = 'porter x')`,
	} {
		f.Add(script)
	}
	f.Fuzz(func(t *testing.T, script string) {
		s, rest := sqltext.Parse(script)
		defer s.Release()
		if s.SQL+rest != script || s.SQL == "" && script != "" {
			t.Fatalf("it is cut into %q and %q", s.SQL, rest)
		}
		if first, _ := sqltext.Split(script); first != s.SQL && s.Object == "" && !strings.Contains(sqltext.Fold(script), "cast") {
			t.Fatalf("Split gives %q, and Parse %q", first, s.SQL)
		}
		s.Root.Walk(func(n *sqltext.Node) {
			if n.Kind < sqltext.Column {
				return
			}
			if n.Start > n.End || n.End > len(s.SQL) {
				t.Fatalf("a node of kind %d spans %d to %d", n.Kind, n.Start, n.End)
			}
		})
	})
}
