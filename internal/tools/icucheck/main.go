// Command icucheck compares this module with ICU on seeded random text: every
// CLDR tailoring, locale fallback, options in combination, custom rules, case
// mapping and normalization. It needs a C compiler and a Node with ICU 78.
//
//	go run ./internal/tools/icucheck
//
// With -index it instead lists where collation.Index differs from the
// AlphabeticIndex of the system's libicu, which needs a C++ compiler and ICU's headers.
//
//	go run ./internal/tools/icucheck -index FOLDER
package main

import (
	"cmp"
	"flag"
	"fmt"
	"log"
	"math/rand/v2"
	"os"
	"slices"
	"strings"

	"github.com/collsqlite/collsqlite/collation"
	"github.com/collsqlite/collsqlite/internal/locale"
	"github.com/collsqlite/collsqlite/internal/ucd"
)

type checker struct {
	*oracle
	*rand.Rand
	cases, failed, pairs, wrong int
}

func main() {
	log.SetFlags(0)
	seed := flag.Uint64("seed", 1, "seed of the random text")
	lists := flag.String("index", "", "compare index headings on the lists of names in this `folder`")
	flag.Parse()
	if *lists != "" {
		checkIndex(*lists)
		return
	}
	c := &checker{oracle: startOracle(), Rand: rand.New(rand.NewPCG(*seed, 0))}
	fmt.Println("ICU", c.version)
	failed := false
	for _, part := range []struct {
		name string
		run  func()
	}{
		{"tailorings", c.tailorings}, {"locales", c.locales}, {"option sets", c.options},
		{"rule sets", c.rules}, {"text functions", c.functions},
	} {
		c.cases, c.failed, c.pairs, c.wrong = 0, 0, 0, 0
		part.run()
		fmt.Printf("%s: %d of %d agree; %d of %d results differ\n", part.name, c.cases-c.failed, c.cases, c.wrong, c.pairs)
		failed = failed || c.failed > 0
	}
	if failed {
		os.Exit(1)
	}
}

func (c *checker) count(label string, results int, differences []string) {
	c.cases, c.pairs, c.wrong = c.cases+1, c.pairs+results, c.wrong+len(differences)
	if len(differences) > 0 {
		c.failed++
		fmt.Printf("  %s: %d differ, such as %s\n", label, len(differences), differences[0])
	}
}

// compare sorts texts by the collator that ICU has open, and checks each pair of neighbours.
func (c *checker) compare(label string, spec collation.Spec, texts []string) {
	spec.Ties = collation.TiesEqual
	ours, err := collation.Compile(spec)
	if err != nil {
		c.count(label, 1, []string{err.Error()})
		return
	}
	keys := c.askAll('K', "", texts)
	slices.SortFunc(texts, func(a, b string) int { return cmp.Compare(keys[a], keys[b]) })
	var differences []string
	for i, b := range texts[1:] {
		if got, want := ours.Compare(texts[i], b), cmp.Compare(keys[texts[i]], keys[b]); got != want {
			differences = append(differences, fmt.Sprintf("%+q against %+q: %d, ICU %d", texts[i], b, got, want))
		}
	}
	c.count(label, len(texts)-1, differences)
}

func (c *checker) compareLocale(name string, texts []string) {
	if c.ask('O', name, "") != "" {
		log.Fatalf("ICU cannot open %s", name)
	}
	c.compare(name, collation.Spec{Locale: name}, texts)
}

// notInICU reports whether CLDR has rules for a language that ICU leaves out.
func notInICU(language string) bool {
	return slices.Contains([]string{"aa", "cu", "sgs", "ssy", "vo"}, language)
}

// tailorings checks every string that a tailoring names, alone and in random company.
func (c *checker) tailorings() {
	for _, t := range locale.Tailorings() {
		if !strings.HasPrefix(t.Type, "private") && !notInICU(t.Locale) {
			pieces := rulePieces(t.Rules)
			name := strings.Replace(strings.ReplaceAll(t.Locale, "_", "-")+"-u-co-"+t.Type, "-POSIX-u", "-u-va-posix", 1)
			c.compareLocale(name, append(c.texts(3000, pieces), pieces...))
		}
	}
}

// locales checks which tailoring a locale falls back to.
func (c *checker) locales() {
	var pieces []string
	for _, t := range locale.Tailorings() {
		all := rulePieces(t.Rules)
		for range min(len(all), 4) {
			pieces = append(pieces, pick(c, all))
		}
	}
	more := "zh-TW zh-HK zh-MO zh-SG zh-US sr-RO zh-Hant-CN zh-Hans-TW yue-Hans yue-CN sr-ME sr-RS sr-Cyrl-ME sr-Latn-RS sr-BA " +
		"bs-Cyrl-BA nb-NO nn-NO no-NO fr-CA fr-FR de-AT de-CH fa-AF kk-CN kk-KZ az-Cyrl uz-Arab pa-PK ff-Adlm-GN ha-Arab hi-Latn"
	for _, name := range append(locale.Languages(), strings.Fields(more)...) {
		if !notInICU(name) {
			c.compareLocale(name, slices.Clone(pieces))
		}
	}
}

func (c *checker) options() {
	for range 400 {
		name := pick(c, strings.Fields("en de fr-CA da sv cs ru el ja th vi ko hu lt"))
		tag, err := locale.Parse(name)
		check(err)
		name += "-u-ks-" + pick(c, strings.Fields("level1 level2 level3 level4 identic"))
		for _, values := range []string{
			"ka-shifted ka-noignore", "kv-space kv-punct kv-symbol kv-currency", "kb-true kb-false", "kc-true kc-false",
			"kf-upper kf-lower kf-false", "kn-true kn-false", "kk-true",
			"kr-grek-latn kr-zzzz-digit kr-cyrl-punct-hani kr-currency-space-kana-zzzz-latn kr-zzzz",
		} {
			if c.IntN(2) == 0 {
				name += "-" + pick(c, strings.Fields(values))
			}
		}
		c.compareLocale(name, c.texts(1000, rulePieces(tag.Tailoring().Rules)))
	}
}

func (c *checker) rules() {
	for range 1000 {
		rules := c.randomRules()
		if c.ask('R', "", rules) == "" {
			c.compare(rules, collation.Spec{Rules: rules}, c.texts(300, strings.Fields(ruleLetters)))
		}
	}
}

func (c *checker) functions() {
	texts := c.texts(20000, strings.Split("Σ σ ς I i İ ı J Į į Ì ̇ ́ ̨ ß ŉ ǰ ά ή ί ϊ ΐ υ ᾳ ᾄ η ο և ᄀ ᅡ ᆨ 가 ' ǅ", " "))
	for r := rune(1); r < 0x30000; r++ {
		if ucd.Of(r) != 0 || r < 0xD800 {
			texts = append(texts, string(r))
		}
	}
	try := func(request byte, name string, ours func(string) string) {
		var differences []string
		for s, want := range c.askAll(request, name, texts) {
			if toHex(ours(s)) != want {
				differences = append(differences, fmt.Sprintf("%+q: %+q, ICU %s", s, ours(s), want))
			}
		}
		c.count(string(request)+" "+name, len(texts), differences)
	}
	for _, l := range strings.Fields("en tr lt el hy") {
		try('L', l, func(s string) string { return string(ucd.AppendLowerIn(nil, s, l)) })
		try('U', l, func(s string) string { return string(ucd.AppendUpperIn(nil, s, l)) })
	}
	try('F', "", func(s string) string { return string(ucd.AppendFolded(nil, s)) })
	for _, form := range []string{"nfc", "nfkc"} {
		try('C', form, func(s string) string { return ucd.Normalize(s, form == "nfkc", true) })
		try('D', form, func(s string) string { return ucd.Normalize(s, form == "nfkc", false) })
	}
}
