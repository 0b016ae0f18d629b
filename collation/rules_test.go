package collation

import (
	"errors"
	"strings"
	"testing"
)

// The expected orders follow from UTS #35, part 5. internal/tools/icucheck compares many more with ICU.
var ruleCases = []struct{ rules, ascending string }{
	{"&a < z", "a A z b"},
	{"&a < x &a < y", "a y x b"},
	{"&a << x <<< y = z", "a x y=z ab"},
	{"[strength 4] &a <<<< x", "a x A"},
	{"&[before 1]b < x < y", "az x y b"},
	{"&[before 2]a << x &[before 3]a <<< y", "x y a A"},
	{"&z <* c-ea", "b z c d e a"},
	{"&h < ch <<< Ch", "cz h ch Ch i"},
	{"&b <<< a|x", "ab ax ac x"},
	{"&a <<< x/e", "ae x af"},
	{"&ae <<< x", "ae x af"},
	{"[import de-u-co-phonebk] &z < q", "ad ä af z q"},
	{"[reorder Grek digit] [caseFirst upper] [numericOrdering on]", "α 2 10 A a"},
	{"[alternate shifted] [maxVariable symbol]", "a+b=ab ac"},
	{"[backwards 2]", "côte coté"},
	{"[strength 1] [caseLevel on]", "a=á A"},
	{"[suppressContractions [и]]", "йа ия"},
	{"&[last variable] < x &[last regular] < y &[first tertiary ignorable] = z", "! x + a=az я y 一"},
	{"&b < '-' < \\# < \\u0061 < '''' # a comment\n < x", "b - # a x c"},
}

func TestRules(t *testing.T) {
	for _, test := range ruleCases {
		c := mustCompile(t, Spec{Rules: test.rules, Ties: TiesEqual})
		previous := ""
		for _, equals := range strings.Fields(test.ascending) {
			for i, s := range strings.Split(equals, "=") {
				if want := min(i, 1) - 1; c.Compare(previous, s) != want {
					t.Errorf("%s: Compare(%q, %q) is not %d", test.rules, previous, s, want)
				}
				previous = s
			}
		}
	}
}

var badRules = []struct {
	rules  string
	offset int
	reason string
}{
	{"a < b", 0, "expected a reset"},
	{"&a", 2, "expected a relation"},
	{"&a < b <", 8, "expected a string"},
	{"&a < 'b", 5, "apostrophe"},
	{"&a < \xff", 5, "invalid UTF-8"},
	{"&a < \uFFFF", 5, "U+FFFF"},
	{"&a <* z-b", 3, "range"},
	{"&[before 2]a < b", 13, "[before 2]"},
	{"&[before 4]a < b", 0, "[before 1]"},
	{"&[last regulr] < b", 0, "[last regular]"},
	{"&\u0301 < b", 4, "ignorable"},
	{"&\uE000 < b", 5, "private-use"},
	{"&a < b [strengt 2]", 7, "strength"},
	{"[strength 7]", 0, "level1"},
	{"[import xx]", 0, "xx"},
	{"[reorder Latn Latn]", 0, "repeats"},
	{"[strength 1", 0, "not closed"},
	{"&a <* \u4E00-\u9FFF", 3, "one place"},
	{strings.Repeat("&a =* \U00020000-\U0003FFFF", 2), 18, "expand"},
	{strings.Repeat(" ", MaxRulesSize+1), MaxRulesSize, "limit"},
}

func TestRuleErrors(t *testing.T) {
	for _, test := range badRules {
		_, err := Compile(Spec{Rules: test.rules})
		if e, ok := errors.AsType[*RuleError](err); !ok || e.Offset != test.offset || !strings.Contains(e.Reason, test.reason) {
			t.Errorf("%.40q: got %v, want %q at %d", test.rules, err, test.reason, test.offset)
		}
	}
}

func FuzzRules(f *testing.F) {
	for _, test := range ruleCases {
		f.Add(test.rules, "axch", "Az\u0301")
	}
	for _, test := range badRules[:len(badRules)-3] {
		f.Add(test.rules, "a", "b")
	}
	f.Fuzz(func(t *testing.T, rules, a, b string) {
		c, err := Compile(Spec{Rules: rules, Ties: TiesEqual})
		if e, ok := errors.AsType[*RuleError](err); ok && e.Offset <= len(rules) {
			return
		} else if err != nil {
			t.Fatal(err)
		}
		// What the rules name is what they change.
		words := strings.FieldsFunc(strings.ReplaceAll(rules, "|", ""), func(r rune) bool { return isSyntax(r) || isSpace(r) })
		for _, word := range words[:min(len(words), 20)] {
			checkPair(t, c, word+a, word+b)
			checkPair(t, c, a+word, b+words[0])
		}
	})
}
