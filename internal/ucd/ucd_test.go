package ucd

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

func randomText(random *rand.Rand, pieces []string) (s string) {
	for range random.IntN(6) {
		s += pieces[random.IntN(len(pieces))]
	}
	return s
}

// Unicode keeps the normalization of assigned characters stable, so any version of x/text can judge.
func TestNormalizeAgreesWithXText(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	pieces := strings.Fields("a e ê ệ Å \u212B ﬁ ㍿ \u0301 \u0302 \u0323 \u0344 \u0345 ᾄ 가 각 ᄀ ᅡ ᆨ ｶ ﾞ ো ে া क़ \u0F73")
	for range 5000 {
		s := randomText(random, pieces)
		for i, form := range []norm.Form{norm.NFD, norm.NFC, norm.NFKD, norm.NFKC} {
			if got, want := Normalize(s, i >= 2, i%2 == 1), form.String(s); got != want {
				t.Fatalf("form %d of %+q: got %+q, want %+q", i, s, got, want)
			}
		}
	}
}

func TestCaseAgreesWithGo(t *testing.T) {
	for r := range rune(0x2000) {
		s := string(r)
		if string(AppendLower(nil, s)) != strings.ToLower(s) && unicode.Version >= "17" || string(AppendUpper(nil, s)) != strings.ToUpper(s) && unicode.ToUpper(r) != r {
			t.Errorf("%U", r)
		}
		if other := unicode.SimpleFold(r); (r < 0x80) == (other < 0x80) && len(AppendFolded(nil, s)) <= 3 && CompareNoCase(s, string(other)) != 0 {
			t.Errorf("%U differs from %U", r, other)
		}
	}
}

func TestNoCaseIsTheOrderOfItsKeys(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	pieces := strings.Fields("a A _ z aaaaaaaa ä Ä k K \u212A ſ ß ẞ Ⱥ ⱥ 𐐀 𐐨 \x00 \x80 \xC3 \xE2\x82 \xFF \uFFFD")
	for range 50000 {
		prefix := randomText(random, pieces)
		a, b := prefix+randomText(random, pieces), prefix+randomText(random, pieces)
		if got, want := CompareNoCase(a, b), bytes.Compare(AppendNoCaseKey(nil, a), AppendNoCaseKey(nil, b)); got != want {
			t.Fatalf("%+q against %+q: %d, and the keys say %d", a, b, got, want)
		}
	}
}

// TestResultsArePinned fails when a result changes. Indexes hold these results,
// so that needs a new version of the functions, or of UNICODE_NOCASE and UNICODE_RTRIM.
func TestResultsArePinned(t *testing.T) {
	var all strings.Builder
	for r := range rune(0x30000) {
		all.WriteString(string(r) + "Σ ")
	}
	random := rand.New(rand.NewPCG(1, 0))
	for range 3000 {
		all.WriteString(randomText(random, strings.Fields("I i J İ Į Σ ά η ι υ и = ' \u0307 \u0301 \u0306 \u0308 \u0328 \u0338 \u0345 \xFF")) + " ")
	}
	s := all.String()
	var trimmed, languages []byte
	for r := range rune(0x4000) {
		trimmed = append(trimmed, TrimRight(string(r))...)
	}
	for _, language := range strings.Fields("und tr az lt el hy") {
		languages = AppendUpperIn(AppendLowerIn(languages, s, language), s, language)
	}
	for _, pin := range []struct {
		name, version1 string
		result         []byte
	}{
		{"UNICODE_NOCASE", "eebd201b569fbae2", AppendNoCaseKey(nil, s)},
		{"UNICODE_RTRIM", "31bade892addee97", trimmed},
		{"lower and upper", "9ccee97ba16cbec3", AppendUpper(AppendLower(languages, s), s)},
		{"casefold", "0630601cdbd86a03", AppendFolded(nil, s)},
		{"unaccent", "5dfb211633bc2356", []byte(Unaccent(s))},
		{"normalize", "d0952ffaf1bc2c0c", []byte(Normalize(s, false, false) + Normalize(s, false, true) + Normalize(s, true, false) + Normalize(s, true, true))},
	} {
		if got := fmt.Sprintf("%.8x", sha256.Sum256(pin.result)); got != pin.version1 {
			t.Errorf("%s has changed: its fingerprint is %s, not %s", pin.name, got, pin.version1)
		}
	}
}
