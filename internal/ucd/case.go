package ucd

import (
	_ "embed"
	"iter"
	"slices"
	"unicode/utf8"
)

var (
	//go:embed data/lower.bin
	lowerTable string
	//go:embed data/upper.bin
	upperTable string
	//go:embed data/fullupper.bin
	fullUpperTable string
	//go:embed data/fullfold.bin
	fullFoldTable string
)

const (
	dotAbove   = 0x307
	aboveClass = 230
)

// appendMapped appends r's mapping in full if it has one, else that in simple.
func appendMapped(dst []byte, r rune, simple, full string) []byte {
	if full != "" {
		if s := LookupString(full, r); s != "" {
			return append(dst, s...)
		}
	}
	return AppendRune(dst, r+rune(Lookup(simple, r)))
}

// appendAllMapped changes the case of the 26 ASCII letters from first without a table.
func appendAllMapped(dst []byte, s string, first byte, simple, full string) []byte {
	dst = slices.Grow(dst, len(s))
	for s != "" {
		if c := s[0]; c < utf8.RuneSelf {
			if c-first < 26 {
				c ^= 'a' - 'A'
			}
			dst, s = append(dst, c), s[1:]
			continue
		}
		r, size := Decode(s)
		dst, s = appendMapped(dst, r, simple, full), s[size:]
	}
	return dst
}

// Lower returns r in lower case, as unicode.ToLower does.
func Lower(r rune) rune { return r + rune(Lookup(lowerTable, r)) }

// AppendLower appends s in lower case, rune for rune, as strings.ToLower does.
func AppendLower(dst []byte, s string) []byte { return appendAllMapped(dst, s, 'A', lowerTable, "") }

// AppendUpper appends s in upper case, rune for rune, as strings.ToUpper does.
func AppendUpper(dst []byte, s string) []byte { return appendAllMapped(dst, s, 'a', upperTable, "") }

// AppendFolded appends the full case folding of s.
func AppendFolded(dst []byte, s string) []byte {
	return appendAllMapped(dst, s, 'A', foldTable, fullFoldTable)
}

// AppendLowerIn appends s in lower case by the full rules for a language.
func AppendLowerIn(dst []byte, s, language string) []byte {
	turkic := language == "tr" || language == "az"
	dst = slices.Grow(dst, len(s))
	runes := toRunes(s)
	for i, r := range runes {
		before, after := slices.Backward(runes[:i]), slices.All(runes[i+1:])
		switch {
		case r == 'Σ' && casedIn(before) && !casedIn(after):
			dst = append(dst, "ς"...)
		case r == 'İ' && !turkic:
			dst = append(dst, "i\u0307"...)
		case turkic && r == 'I' && baseOrAbove(after) != dotAbove:
			dst = append(dst, "ı"...)
		case turkic && r == dotAbove && baseOrAbove(before) == 'I':
		case language == "lt" && (r == 'Ì' || r == 'Í' || r == 'Ĩ'):
			dst = AppendRune(append(dst, "i\u0307"...), AppendDecomposed(nil, r)[1])
		case language == "lt" && (r == 'I' || r == 'J' || r == 'Į') && Of(baseOrAbove(after)).Class() == aboveClass:
			dst = AppendRune(appendMapped(dst, r, lowerTable, ""), dotAbove)
		default:
			dst = appendMapped(dst, r, lowerTable, "")
		}
	}
	return dst
}

// AppendUpperIn appends s in upper case by the full rules for a language.
func AppendUpperIn(dst []byte, s, language string) []byte {
	dst = slices.Grow(dst, len(s))
	runes := toRunes(s)
	if language == "el" {
		runes = dropGreekAccents(runes)
	}
	for i, r := range runes {
		switch {
		case r == 'i' && (language == "tr" || language == "az"):
			dst = append(dst, "İ"...)
		case r == 'և' && language == "hy":
			dst = append(dst, "ԵՎ"...)
		case r == dotAbove && language == "lt" && Of(baseOrAbove(slices.Backward(runes[:i])))&softDotted != 0:
		default:
			dst = appendMapped(dst, r, upperTable, fullUpperTable)
		}
	}
	return dst
}

// casedIn reports whether the first rune that case does not ignore is cased.
func casedIn(runes iter.Seq2[int, rune]) bool {
	for _, r := range runes {
		if p := Of(r); p&caseIgnorable == 0 {
			return p&cased != 0
		}
	}
	return false
}

// baseOrAbove returns the first rune that is no mark, or is a mark above.
func baseOrAbove(runes iter.Seq2[int, rune]) rune {
	for _, r := range runes {
		if class := Of(r).Class(); class == 0 || class == aboveClass {
			return r
		}
	}
	return 0
}

// dropGreekAccents prepares text for Greek capitals, which carry no accents.
// An accent that kept two vowels apart becomes a diaeresis on the second, and
// the word ή keeps its own.
func dropGreekAccents(runes []rune) []rune {
	const acute, diaeresis, iotaSubscript = 0x301, 0x308, 0x345
	out := make([]rune, 0, len(runes))
	afterAccent := false
	for i := 0; i < len(runes); i++ {
		start, parts := i, AppendDecomposed(nil, runes[i])
		letter := parts[0] + rune(Lookup(upperTable, parts[0]))
		if letter < 0x370 || letter > 0x3FF || Of(letter)&cased == 0 || Of(parts[0]).Class() != 0 {
			out, afterAccent = append(out, runes[i]), false
			continue
		}
		precomposed := len(parts)
		for ; i+1 < len(runes) && isGreekMark(runes[i+1]); i++ {
			parts = AppendDecomposed(parts, runes[i+1])
		}
		accent := slices.ContainsFunc(parts[1:], func(r rune) bool { return r <= 0x303 || r == 0x311 || r == 0x342 })
		glide := letter == 'Ι' || letter == 'Υ'
		divided := slices.Contains(parts, diaeresis) || afterAccent && glide
		subscript := slices.Contains(parts, iotaSubscript)
		switch {
		case divided && glide && (slices.Contains(parts[:precomposed], diaeresis) || afterAccent):
			out = append(out, compose([]rune{letter, diaeresis})...)
		case divided:
			out = append(out, letter, diaeresis)
		case letter == 'Η' && accent && !subscript && !casedIn(slices.Backward(runes[:start])) && !casedIn(slices.All(runes[i+1:])):
			if out = append(out, letter, acute); precomposed > 1 {
				out = append(out[:len(out)-2], 'Ή')
			}
		default:
			out = append(out, letter)
		}
		if subscript {
			out = append(out, 'Ι')
		}
		afterAccent = accent && !slices.Contains(parts, diaeresis) && slices.Contains([]rune("ΑΕΗΙΟΥΩ"), letter)
	}
	return out
}

func isGreekMark(r rune) bool {
	return 0x300 <= r && r <= 0x304 || 0x342 <= r && r <= 0x345 ||
		r == 0x306 || r == 0x308 || r == 0x311 || r == 0x313 || r == 0x314
}
