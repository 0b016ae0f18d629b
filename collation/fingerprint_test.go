package collation

import (
	"crypto/sha256"
	"flag"
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/collsqlite/collsqlite/internal/locale"
)

var record = flag.Bool("record", false, "write the fingerprints of a new Version")

// fingerprint hashes the sort keys of texts. Keys are stored too, and fix the order.
func fingerprint(c *Collator, texts []string) string {
	h := sha256.New()
	var key []byte
	for _, s := range texts {
		key = c.AppendKey(key[:0], s)
		h.Write(append(key, byte(len(key))))
	}
	return fmt.Sprintf("%x", h.Sum(nil)[:12])
}

// TestOrderIsPinned fails when an order changes without Version. It says nothing
// of whether the order is right, only that it is what databases were built with.
func TestOrderIsPinned(t *testing.T) {
	var lines []string
	common := randomTexts(1, 500)
	for _, tailoring := range locale.Tailorings() {
		if strings.HasPrefix(tailoring.Type, "private") {
			continue
		}
		name := tailoring.Locale + "-u-co-" + tailoring.Type
		texts := strings.FieldsFunc(strings.ReplaceAll(tailoring.Rules, "|", ""), isSyntax)
		rules := sha256.Sum256([]byte(tailoring.Rules))
		lines = append(lines, fmt.Sprintf("%s %s rules %x", name, fingerprint(mustCompile(t, Spec{Locale: name}), append(texts, common...)), rules[:6]))
	}
	for _, spec := range specs {
		lines = append(lines, fmt.Sprintf("%+v %s", spec, fingerprint(mustCompile(t, spec), common)))
	}
	var everyCharacter []string
	for r := range rune(0x40000) {
		everyCharacter = append(everyCharacter, string(r)+"\u0323")
	}
	lines = append(lines, "every character "+fingerprint(mustCompile(t, Spec{Locale: "und-u-kn-kf-upper", Kana: true, Width: true}), everyCharacter))

	var fallbacks []string
	for _, name := range append(locale.Languages(), strings.Fields("zh_TW zh_HK zh_Hans_TW yue_CN sr_ME sr_Latn_ME kk_CN fr_CA de_AT no_NO")...) {
		tag, err := locale.Parse(name)
		if err != nil {
			t.Fatal(err)
		}
		fallbacks = append(fallbacks, name, tag.Tailoring().Locale, tag.Tailoring().Type)
	}
	lines = append(lines, fmt.Sprintf("fallbacks %x", sha256.Sum256(fmt.Append(nil, fallbacks))))

	file := fmt.Sprintf("testdata/fingerprints_v%d.txt", Version)
	pinned, err := os.ReadFile(file)
	if os.IsNotExist(err) && *record {
		pinned = []byte(strings.Join(lines, "\n") + "\n")
		err = os.WriteFile(file, pinned, 0o644)
	}
	if err != nil {
		t.Fatalf("%v; for a new Version, run go test -record", err)
	}
	for _, line := range lines {
		if !strings.Contains("\n"+string(pinned), "\n"+line+"\n") {
			t.Errorf("the order has changed, which needs a new Version: %s", line)
		}
	}
	if n := strings.Count(string(pinned), "\n"); n != len(lines) {
		t.Errorf("%d orders are pinned, and %d exist", n, len(lines))
	}
}
