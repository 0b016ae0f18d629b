package collation

import (
	"bufio"
	"compress/gzip"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
)

func mustCompile(t testing.TB, spec Spec) *Collator {
	t.Helper()
	c, err := Compile(spec)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

// TestICULists checks lists of real names in ICU's order: one gzipped file per
// locale, each line "<" or "=" and a string.
func TestICULists(t *testing.T) {
	files, _ := filepath.Glob(filepath.Join(os.Getenv("ICU_ORDER_DIR"), "*.txt.gz"))
	if len(files) == 0 {
		t.Skip("ICU_ORDER_DIR names no folder of lists")
	}
	for _, file := range files {
		name := strings.TrimSuffix(filepath.Base(file), ".txt.gz")
		t.Run(name, func(t *testing.T) {
			c := mustCompile(t, Spec{Locale: name, Ties: TiesEqual})
			lines := strings.Split(strings.TrimSuffix(gunzip(t, file), "\n"), "\n")
			for i, line := range lines[1:] {
				want := map[byte]int{'<': -1, '=': 0}[line[0]]
				if got := c.Compare(lines[i][1:], line[1:]); got != want {
					t.Errorf("Compare(%q, %q) = %d, want %d", lines[i][1:], line[1:], got, want)
				}
			}
		})
	}
}

func gunzip(t *testing.T, file string) string {
	t.Helper()
	packed, err := os.ReadFile(file)
	if err != nil {
		t.Fatal(err)
	}
	r, err := gzip.NewReader(strings.NewReader(string(packed)))
	if err != nil {
		t.Fatal(err)
	}
	text, err := io.ReadAll(r)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

// TestConformance checks CLDR's CollationTest files, in which no line sorts before the one above.
func TestConformance(t *testing.T) {
	dir := os.Getenv("CLDR_UCA_DIR")
	if dir == "" {
		t.Skip("CLDR_UCA_DIR does not name CLDR's common/uca folder")
	}
	for file, name := range map[string]string{"NON_IGNORABLE": "und-u-ks-identic", "SHIFTED": "und-u-ka-shifted-ks-identic"} {
		text, err := os.ReadFile(filepath.Join(dir, "CollationTest_CLDR_"+file+"_SHORT.txt"))
		if err != nil {
			t.Fatal(err)
		}
		c := mustCompile(t, Spec{Locale: name, Ties: TiesEqual})
		previous, pairs, failed := "", 0, 0
		for lines := bufio.NewScanner(strings.NewReader(string(text))); lines.Scan(); {
			s, ok := codePoints(lines.Text())
			if !ok {
				continue
			}
			if pairs++; c.Compare(previous, s) > 0 {
				failed++
				t.Errorf("%s: %+q sorts after %+q", file, previous, s)
			}
			previous = s
		}
		fmt.Printf("%s: %d of %d lines in order\n", file, pairs-failed, pairs)
	}
}

// codePoints reads a line of hexadecimal code points. UTF-8 cannot hold lone surrogates.
func codePoints(line string) (s string, ok bool) {
	for _, field := range strings.Fields(line) {
		r, err := strconv.ParseInt(field, 16, 32)
		if err != nil || 0xD800 <= r && r <= 0xDFFF {
			return "", false
		}
		s += string(rune(r))
	}
	return s, s != ""
}
