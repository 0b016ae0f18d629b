package main

import (
	"log"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
	"golang.org/x/text/unicode/runenames"

	"github.com/collsqlite/collsqlite/internal/ucd"
)

// ownFolds is all that search_fold does without a source in Unicode's or CLDR's data.
var ownFolds = map[rune]string{
	// Arabic: tatweel, the small waw and yeh that mark long vowels, the alefs that do
	// not decompose, Persian yeh and kaf, and the ae that remains of heh with yeh above.
	'\u0640': "", '\u06E5': "", '\u06E6': "",
	'\u0671': "\u0627", '\u0672': "\u0627", '\u0673': "\u0627",
	'\u06CC': "\u064A", '\u06A9': "\u0643", '\u06D5': "\u0647",
	// Written for quotes: the acute accent, Greek koronis and psili, the Armenian
	// apostrophe, Hebrew geresh and gershayim, and the half rings of romanized Arabic.
	'\u00B4': "'", '\u1FBD': "'", '\u1FBF': "'", '\u055A': "'", '\u05F3': "'", '\u05F4': `"`, '\u02BE': "'", '\u02BF': "'",
	// Japanese: spacing voicing marks, small ka and ke, and the wave dash,
	// which some keyboards give as a full-width tilde.
	'\u309B': "\u3099", '\u309C': "\u309A", 'ゕ': "か", 'ゖ': "け", '\u301C': "~",
	// The Thai and Lao vowel am stays whole, though it has a compatibility decomposition.
	'\u0E33': "\u0E33", '\u0EB3': "\u0EB3",
}

// Whether these marks stay depends on their letter, so internal/search decides.
const (
	breve   = '\u0306'
	solidus = '\u0338'
)

// A folder holds the replacements that come from CLDR.
type folder struct {
	punctuation map[rune]string // applies before decomposition
	letters     map[rune]string // applies after decomposition and case folding
}

// writeSearchFold writes what each character folds to on its own, after a marker byte.
func writeSearchFold(cldr string) {
	f := folder{map[rune]string{}, map[rune]string{}}
	f.addRootOrder(read(cldr, "uca", "allkeys_CLDR.txt"))
	f.addLatinASCII(read(cldr, "transforms", "Latin-ASCII.xml"))
	f.addArabic(read(cldr, "collation", "root.xml"))
	f.addKatakana()
	write("internal/search/data/fold.bin", ucd.PackStrings(collect(func(r rune) string {
		return unless("="+f.fold(r), "="+string(r))
	})))
}

func (f folder) fold(r rune) string {
	s := string(r)
	for rounds, previous := 0, ""; s != previous; rounds++ {
		if rounds > 10 {
			log.Fatalf("the folds of %U form a cycle", r)
		}
		previous, s = s, ""
		for _, part := range previous {
			s += f.step(part)
		}
	}
	if r != breve && r != solidus && !strings.HasPrefix(s, "и") {
		s = strings.ReplaceAll(s, string(breve), "")
	}
	return norm.NFC.String(s)
}

// step returns the first replacement that applies to r, or r.
func (f folder) step(r rune) string {
	s := string(r)
	if own, ok := ownFolds[r]; ok {
		return own
	}
	switch {
	case r < utf8.RuneSelf:
		return strings.ToLower(s)
	case unicode.Is(unicode.White_Space, r):
		return " "
	case isInvisible(r), isDroppedMark(r):
		return ""
	case !norm.NFD.IsNormalString(s):
		return norm.NFD.String(s)
	case f.punctuation[r] != "":
		return f.punctuation[r]
	case !norm.NFKD.IsNormalString(s):
		return norm.NFKD.String(s)
	case unicode.Is(unicode.Dash, r):
		return "-"
	case unicode.Is(unicode.Quotation_Mark, r) && strings.Contains(runenames.Name(r), "SINGLE"):
		return "'"
	case unicode.Is(unicode.Quotation_Mark, r):
		return `"`
	case unicode.IsDigit(r):
		return string(rune('0' + props(r)>>digitShift&15 - 1))
	case fullFold(r) != s:
		return fullFold(r)
	case f.letters[r] != "":
		return f.letters[r]
	case baseLetter(r) != 0:
		return string(rune(baseLetter(r)))
	}
	return s
}

// isInvisible covers Default_Ignorable_Code_Point, the other format characters that have no glyph, and controls.
func isInvisible(r rune) bool {
	return unicode.In(r, unicode.Cc, unicode.Cf, unicode.Variation_Selector, unicode.Other_Default_Ignorable_Code_Point) &&
		!unicode.Is(unicode.Prepended_Concatenation_Mark, r)
}

// isDroppedMark reports whether r is a mark that writers often leave out. Of
// those that scripts share, kana voicing and a nukta make another word.
func isDroppedMark(r rune) bool {
	return unicode.Is(unicode.M, r) && !strings.ContainsRune("\u3099\u309A\U0001133B", r) && r != breve && r != solidus &&
		unicode.In(r, unicode.Inherited, unicode.Greek, unicode.Cyrillic, unicode.Hebrew, unicode.Arabic)
}

var (
	allkeysLine    = regexp.MustCompile(`(?m)^([0-9A-F]+) +; (\S+)`)
	allkeysPrimary = regexp.MustCompile(`\[[.*]([0-9A-F]{4})`)
	numberName     = regexp.MustCompile(`CIRCLED|DIGIT`)
	transformRule  = regexp.MustCompile(`(?m)^(\S) → (\S+) ;`)
)

// addRootOrder spells a letter of Latin, Greek or Cyrillic, or a number such as ❶,
// with the plain characters that have its primary weights in the root order.
func (f folder) addRootOrder(allkeys string) {
	plain := map[string]string{"0000": ""}
	lines := allkeysLine.FindAllStringSubmatch(allkeys, -1)
	for _, line := range lines {
		if primary, ok := strings.CutSuffix(line[2][2:], ".0020.0002]"); ok && len(primary) == 4 && plain[primary] == "" {
			plain[primary] = string(hexRune(line[1]))
		}
	}
	for _, line := range lines {
		r, spelling, complete := hexRune(line[1]), "", true
		for _, primary := range allkeysPrimary.FindAllStringSubmatch(line[2], -1) {
			s, ok := plain[primary[1]]
			spelling, complete = spelling+s, complete && ok
		}
		letter := unicode.IsLetter(r) && unicode.In(r, unicode.Latin, unicode.Greek, unicode.Cyrillic)
		number := unicode.Is(unicode.No, r) && numberName.MatchString(runenames.Name(r))
		if complete && (letter || number) {
			f.letters[r] = unless(spelling, string(r))
		}
	}
}

// addLatinASCII takes the transform's letters, and what it turns into one quote, dash or slash.
func (f folder) addLatinASCII(transform string) {
	for _, rule := range transformRule.FindAllStringSubmatch(transform, -1) {
		r, _ := utf8.DecodeRuneInString(rule[1])
		switch to := rule[2]; {
		case to == `\'`, to == `\"`, to == `'-'`, to == `'/'` && r != '÷':
			f.punctuation[r] = to[1:2]
		case unicode.Is(unicode.Latin, r) && !strings.ContainsAny(to, `\'`):
			f.letters[simpleFold(r)] = to
		}
	}
}

// addArabic takes the letters that CLDR's search collation tells apart only as accents.
func (f folder) addArabic(root string) {
	_, rules, _ := strings.Cut(root, `<collation type="search">`)
	rules, _, _ = strings.Cut(rules, "</collation>")
	var base string
	for line := range strings.Lines(stripRules(rules)) {
		r, _ := utf8.DecodeLastRuneInString(strings.TrimSpace(line))
		switch line = strings.TrimSpace(line); {
		case line[0] == '&':
			base = line[1:]
		case line == "<<"+string(r) && unicode.Is(unicode.Arabic, r) && utf8.RuneCountInString(base) == 1:
			f.letters[r] = base
		}
	}
}

// addKatakana pairs each katakana with the hiragana of the same name.
func (f folder) addKatakana() {
	hiragana := map[string]string{}
	for r := range collect(func(r rune) bool { return unicode.Is(unicode.Hiragana, r) }) {
		hiragana[strings.Replace(runenames.Name(r), "HIRAGANA", "KATAKANA", 1)] = string(r)
	}
	for r := range collect(func(r rune) bool { return unicode.Is(unicode.Katakana, r) }) {
		f.letters[r] = hiragana[runenames.Name(r)]
	}
}
