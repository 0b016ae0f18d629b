package stored_test

import (
	"bytes"
	"fmt"
	"os/exec"
	"strings"
	"sync"
	"testing"

	"github.com/collsqlite/collsqlite/stored"
)

func ExampleCollation() {
	compare, err := stored.Collation("sv_CI_v1")
	if err != nil {
		panic(err)
	}
	fmt.Println(compare("Zoe", "Öl") < 0, compare("öl", "ÖL") == 0)
	// Output: true true
}

func ExampleFunctions() {
	fmt.Println(stored.Functions()["unicode_upper_v1"]("izmir", "tr"))
	// Output: İZMİR <nil>
}

// These are from the first release's file.
const (
	ruled = "de_DET_Rfe4501602e56b9d7c2a1_v1"
	rules = "&[before 1]' ' < z <<< Z"
	table = "CREATE TABLE ruled (w TEXT COLLATE /*collsqlite:name=z_first&rules=%26%5Bbefore+1%5D%27+%27+%3C+z+%3C%3C%3C+Z*/ " + ruled + ")"
)

func TestCustomRules(t *testing.T) {
	for _, schema := range [][]string{{table}, {"", rules}, {"CREATE TABLE t (a DEFAULT '/*', b /* c */);" + table}} {
		compare, err := stored.Collation(ruled, schema...)
		if err != nil || compare("z", "a") >= 0 {
			t.Errorf("%q: z is not first; %v", schema, err)
		}
		sortKey := stored.Functions(schema...)["sort_key"]
		z, _ := sortKey("z", ruled)
		if a, err := sortKey("a", ruled); err != nil || bytes.Compare(z.([]byte), a.([]byte)) >= 0 {
			t.Errorf("%q: the key of z is not first; %v", schema, err)
		}
	}
	if _, err := stored.Collation(ruled, strings.Replace(table, "+z+", "+y+", 1)); err == nil || !strings.Contains(err.Error(), "its rules are neither") {
		t.Errorf("other rules give %v", err)
	}
}

func TestOtherNamesAreErrors(t *testing.T) {
	for name, want := range map[string]string{
		"de_DE": "write de_DE_v1", "de_DE_v2": "version mismatch", "go_natural_v1": "written in Go",
		"NOCASE": "SQLite's own", "": "not a stored name", ruled: "its rules",
	} {
		if compare, err := stored.Collation(name); compare != nil || err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %v, want %s", name, err, want)
		}
	}
}

func TestFunctions(t *testing.T) {
	functions := stored.Functions()
	for _, c := range []struct {
		name string
		args []any
		want string
	}{
		{"unicode_casefold_v1", []any{"Straße"}, `"strasse" <nil>`},
		{"unicode_lower_v1", []any{""}, `"" <nil>`},
		{"unicode_lower_v1", []any{int64(-12)}, `"-12" <nil>`},
		{"unicode_lower_v1", []any{"A", nil}, "<nil> <nil>"},
		{"unicode_lower_v1", []any{[]byte(nil)}, "<nil> <nil>"},
		{"unicode_lower_v1", []any{1.5}, "<nil> unicode_lower_v1: argument 1 is a float64"},
		{"unicode_lower_v1", []any{[]byte{}}, "<nil> unicode_lower_v1: argument 1 is a []uint8"},
		{"unicode_lower_v1", nil, "<nil> unicode_lower_v1: wrong number"},
		{"unicode_lower_v1", []any{"A", "nowhere"}, "<nil> unicode_lower_v1: unknown locale"},
		{"unicode_search_query_v1", []any{"a b"}, `"\"a\"* \"b\"*" <nil>`},
		{"unicode_search_query_v1", []any{nil}, `"\"\"" <nil>`},
		{"unicode_similarity_v1", []any{"Marseille", "marseile"}, "0.7272727272727273 <nil>"},
		{"unicode_similarity_v1", []any{"a", nil}, "<nil> <nil>"},
		{"unicode_levenshtein_v1", []any{"kitten", "sitting"}, "3 <nil>"},
		{"unicode_levenshtein_v1", []any{"a", strings.Repeat("a", 256)}, "<nil> unicode_levenshtein_v1: an arg"},
		{"sort_key", []any{"", "BINARY"}, "[]byte{} <nil>"},
		{"sort_key", []any{"a"}, "<nil> sort_key: wrong number"},
		{"sort_key", []any{"a", "sv"}, `<nil> sort_key: unknown collation "sv": it is not a stored name; write sv_v1`},
		{"unicode_strpos_v1", []any{"a", "a"}, "<nil> unicode_strpos_v1: it follows the collation"},
	} {
		result, err := functions[c.name](c.args...)
		if got := fmt.Sprintf("%#v %v", result, err); !strings.HasPrefix(got, c.want) {
			t.Errorf("%s%v gives %s, want %s", c.name, c.args, got, c.want)
		}
	}
}

func TestConcurrentFunctions(t *testing.T) {
	lower := stored.Functions()["unicode_lower_v1"]
	var group sync.WaitGroup
	for locale, want := range map[string]string{"tr": "ı", "en": "i", "az": "ı"} {
		group.Go(func() {
			for range 200 {
				if got, err := lower("I", locale); got != want {
					t.Errorf("%s gives %v, %v", locale, got, err)
				}
			}
		})
	}
	group.Wait()
}

func TestImportsNoSQLite(t *testing.T) {
	out, err := exec.Command("go", "list", "-deps").Output()
	if err != nil || !bytes.Contains(out, []byte("internal/provider")) || bytes.Contains(out, []byte("modernc")) {
		t.Errorf("%v; it imports\n%s", err, out)
	}
}
