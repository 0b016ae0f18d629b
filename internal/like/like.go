// Package like reads the patterns of SQL's LIKE, and matches them ignoring case.
package like

import "github.com/collsqlite/collsqlite/internal/ucd"

// What Next returns in place of a character.
const (
	AnyRun  rune = -1 - iota // %
	AnyOne                   // _
	Nothing                  // an escape at the end, which matches nothing
)

// NoEscape is the escape character of a pattern that has none.
const NoEscape rune = -1

// Next returns the first item of a pattern that is not empty, and the rest.
// As in SQLite, an escape character that is % or _ is no longer a wildcard.
func Next(pattern string, escape rune) (item rune, rest string) {
	r, size := ucd.Decode(pattern)
	switch rest = pattern[size:]; {
	case r == escape && rest == "":
		return Nothing, ""
	case r == escape:
		r, size = ucd.Decode(rest)
		return r, rest[size:]
	case r == '%':
		return AnyRun, rest
	case r == '_':
		return AnyOne, rest
	}
	return r, rest
}

// NoCase reports whether text matches pattern when both are read through ucd.NoCase.
// It only ever returns to the last %, so it takes at most pattern × text steps.
func NoCase(pattern, text string, escape rune) bool {
	var retryPattern, retryText string
	for {
		if pattern == "" && text == "" {
			return true
		}
		if pattern != "" {
			item, rest := Next(pattern, escape)
			if item == AnyRun && rest == "" {
				return true
			}
			if item == AnyRun {
				pattern, retryPattern, retryText = rest, rest, text
				continue
			}
			if text == "" {
				return false
			}
			if r, size := ucd.Decode(text); item == r || item == AnyOne || item >= 0 && ucd.NoCase(item) == ucd.NoCase(r) {
				pattern, text = rest, text[size:]
				continue
			}
		}
		if retryText == "" {
			return false
		}
		_, size := ucd.Decode(retryText)
		retryText = retryText[size:]
		pattern, text = retryPattern, retryText
	}
}
