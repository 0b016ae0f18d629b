package names

import (
	"strings"
	"testing"

	"github.com/collsqlite/collsqlite/internal/sqltext"
)

// hintOf returns the names that an error asks about.
func hintOf(t *testing.T, name string, err error) string {
	t.Helper()
	if err == nil {
		t.Fatalf("%s is accepted", name)
	}
	_, hint, _ := strings.Cut(err.Error(), "did you mean ")
	return strings.TrimSuffix(hint, "?")
}

func TestHintsAfterCollate(t *testing.T) {
	for name, want := range map[string]string{
		"nowhere": "", "string_compare": "", "my_own_order": "", "xx": "", "klingon_CI_AS": "", "utf8mb4_klingon_ci": "",
		"libc.de": "", "BINARY NOCAES": "", "xtext.de NUMERC": "", "": "", "en-u-zz-x": "", "custom": "",

		"german": "de", "Swedish": "sv", "sweedish": "sv", "Swiss German": "gsw", "german_CI": "de_CI", "german.utf8": "de.utf8",
		"xtext.german": "xtext.de", "jp": "ja", "cz_CZ": "cs_CZ", "dr_DE": "de_DE", "de_XY": "de or de_DE",
		"xtext.de_XY": "xtext.de or xtext.de_DE", "sr_Latm_RS": "sr_Latn_RS", "ca-ES-valencai": "ca_ES_valencia",

		"de_DE NOCAES": "de_DE NOCASE", "de_DE_NOCASE": "de_DE NOCASE", "de CI": "de NOCASE",
		"de-DE nocase noacent": `"de-DE" NOCASE NOACCENT`, "german numeric": `"de" NUMERIC`, "NOACCENT": "und NOACCENT",

		"NOCAES": "NOCASE", "no_case": "NOCASE", "bin": "BINARY", "my_colation": "my_collation",
		"Turkis_100_CI_AI": "turkish_100_CI_AI", "utf8mb4_unicod_ci": "utf8mb4_unicode_ci", "latin1_sweedish_ci": "latin1_swedish_ci",
		"utf8mb4_german_0900_ai_ci": "utf8mb4_de_0900_ai_ci",
	} {
		_, err := Parse(name, func() []string { return []string{"my_collation"} })
		if got := hintOf(t, name, err); got != want {
			t.Errorf("%q: got %v, want the hint %q", name, err, want)
		}
		for hint := range strings.SplitSeq(want, " or ") {
			if _, err := Parse(sqltext.ParseRef(hint).Name, none); err != nil && !strings.Contains("NOCASE my_collation", hint) {
				t.Errorf("the hint %s is not valid: %v", hint, err)
			}
		}
	}
}

func TestModifiersInsideTheQuotes(t *testing.T) {
	for name, want := range map[string]string{
		"de_DE NOCASE":          `"de_DE" NOCASE`,
		"de-DE nocase noaccent": `"de-DE" NOCASE NOACCENT`,
		"xtext.sv RTRIM":        `"xtext.sv" RTRIM`,
	} {
		_, err := Parse(name, none)
		if hintOf(t, name, err) != want || !strings.Contains(err.Error(), "the quotes are the mistake") {
			t.Errorf("%q: got %v, want the quotes blamed and the hint %s", name, err, want)
		}
	}
	if _, err := Parse("de_DE_NOCASE", none); strings.Contains(err.Error(), "quotes") {
		t.Errorf("a name without quotes got %v", err)
	}
}

func TestHintsForALocale(t *testing.T) {
	for name, want := range map[string]string{
		"nowhere": "", "NOCAES": "", "BINAR": "", "utf8mb4_unicod_ci": "", "de RTRIM": "",
		"german": "de", "jp-JP": "ja-JP", "de_DE NOCASE": "de-DE-u-ks-level2",
	} {
		_, err := ParseLocale(name)
		if got := hintOf(t, name, err); got != want {
			t.Errorf("%q: got %v, want the hint %q", name, err, want)
		}
	}
	if _, err := XTextTag("german"); hintOf(t, "german", err) != "de" {
		t.Errorf("got %v", err)
	}
	if d, err := ParseLocale("fr_CI"); err != nil || d.Stored() != "fr_CIV_v1" {
		t.Errorf("fr_CI is %s, %v", d.Stored(), err)
	}
}

func TestUnknownPartsOfTags(t *testing.T) {
	for name, cause := range map[string]string{
		"en-u-hc-h25": "h25", "en-u-hc": "hc", "en-u-zz-abc": "zz", "en-u-rg-xxzzzz": "xxzzzz", "en-u-rg-us": "rg", "en-u-dx-abcd": "abcd",
		"en-u-ca-martian": "martian", "de-DE-1997": "1997", "de-1996-1996": "twice", "de-posix": "POSIX", "de-1996-DE": `"de"`,
	} {
		if _, err := Parse(name, none); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("%s: got %v, want an error about %s", name, err, cause)
		}
	}
}
