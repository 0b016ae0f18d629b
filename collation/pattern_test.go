package collation

import (
	"math/rand/v2"
	"strings"
	"testing"
)

// likeByDefinition tries every substring for every literal, with Compare.
func likeByDefinition(c *Collator, pattern, text []rune) bool {
	if len(pattern) == 0 {
		return len(text) == 0
	}
	if pattern[0] == '_' {
		return len(text) > 0 && likeByDefinition(c, pattern[1:], text[1:])
	}
	n := 1
	for pattern[0] != '%' && n < len(pattern) && pattern[n] != '%' && pattern[n] != '_' {
		n++
	}
	for i := range len(text) + 1 {
		if (pattern[0] == '%' || c.Compare(string(pattern[:n]), string(text[:i])) == 0) && likeByDefinition(c, pattern[n:], text[i:]) {
			return true
		}
	}
	return false
}

func TestLikeAgreesWithItsDefinition(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	letters := strings.Fields("a A aa å c h s ß ä e é \u0301 \u030A \u00AD 0 1 и й \u0306 か ー")
	for _, name := range strings.Fields("de-u-ks-level1 de-u-co-phonebk-ks-level1 da-u-ks-level2 cs-u-ks-level1-kc ru-u-ks-level2-kn ja-u-ks-level2") {
		c, matches := mustCompile(t, Spec{Locale: name}), 0
		for range 10000 {
			text, pattern := "", ""
			for range random.IntN(6) {
				letter := letters[random.IntN(len(letters))]
				text += letter
				pattern += []string{letter, letter, strings.ToUpper(letter), "%", "%" + letter, "_", "", letters[random.IntN(len(letters))]}[random.IntN(8)]
			}
			want := likeByDefinition(c, []rune(pattern), []rune(text))
			if got := c.Like(pattern, -1).Match(text); got != want {
				t.Fatalf("%s: %+q LIKE %+q is %v", name, text, pattern, got)
			} else if got {
				matches++
			}
		}
		if matches < 1000 || matches > 9000 {
			t.Errorf("%s: %d matches say little", name, matches)
		}
	}
}

func TestLikeOnLongInput(t *testing.T) {
	c := mustCompile(t, Spec{Locale: "da-u-ks-level1-kn"})
	digits, marks := strings.Repeat("1234567890", 9), strings.Repeat("\u0301", 20000)
	for _, pair := range [][2]string{
		{"x" + digits + "y", "x00" + digits + "%"}, {digits, "%345%"}, {"e" + marks + "b", "%EB"},
		{strings.Repeat("ab", 500), strings.Repeat("%a_", 100) + strings.Repeat("AB", 100)},
	} {
		if !c.Like(pair[1], -1).Match(pair[0]) {
			t.Errorf("%.20q… does not match %.20q…", pair[0], pair[1])
		}
	}
}
