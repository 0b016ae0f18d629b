package main

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

// commonPieces are what any text may hold beside a language's own letters.
var commonPieces = strings.Split("a A b z Z e é É è ä Ä ß ss l · 0 1 2 9 10 007 ٣ ² - _ , ' $ € + © 😀 "+
	"α Ω и й Я \u0301 \u0308 \u0323 \u0306 \u00AD あ ア ｱ ぁ ー 一 字 가 ก เ Ａ ǅ \t \u00A0", " ")

const ruleLetters = "a b c e h x A B C E X ch Ch CH é ä ö ß 1 α и \u0301"

func pick(c *checker, list []string) string { return list[c.IntN(len(list))] }

// texts returns n short strings. Many are near the one before, so that they differ only at a lower level.
func (c *checker) texts(n int, own []string) []string {
	piece := func() string {
		if len(own) == 0 || c.IntN(3) == 0 {
			return pick(c, commonPieces)
		}
		return pick(c, own)
	}
	var texts, parts []string
	for range n {
		switch i := c.IntN(len(parts) + 1); {
		case i == len(parts) && i < 4:
			parts = append(parts, piece())
		case i == len(parts):
			parts = []string{piece()}
		case c.IntN(2) == 0:
			parts[i] = strings.ToUpper(parts[i])
		default:
			parts[i] = piece()
		}
		texts = append(texts, strings.Join(parts, ""))
	}
	return texts
}

var (
	escapes  = regexp.MustCompile(`\\u[0-9a-fA-F]{4}|\\U[0-9a-fA-F]{8}`)
	settings = regexp.MustCompile(`\[[^\]]*\]`)
)

// rulePieces returns the strings in rules, and each of their characters.
func rulePieces(rules string) []string {
	rules = escapes.ReplaceAllStringFunc(settings.ReplaceAllString(rules, " "), func(s string) string {
		r, _ := strconv.ParseInt(s[2:], 16, 32)
		return string(rune(r))
	})
	var pieces []string
	for _, s := range strings.FieldsFunc(strings.ReplaceAll(rules, "|", ""), func(r rune) bool { return strings.ContainsRune("&<=*/' \t\n", r) }) {
		if len(s) <= 16 {
			pieces = append(pieces, s)
		}
		if chars := strings.Split(s, ""); len(chars) > 1 {
			pieces = append(pieces, chars...)
		}
	}
	return pieces
}

func (c *checker) randomRules() string {
	letters, operators := strings.Fields(ruleLetters), []string{"<", "<<", "<<<", "="}
	rules := pick(c, []string{"", "", "[strength 2]", "[caseFirst upper]", "[caseLevel on]", "[reorder Grek]", "[import sv]", "[suppressContractions [и]]"})
	for range 1 + c.IntN(3) {
		level := c.IntN(4)
		rules += "&"
		lowest := 0
		if level < 3 && c.IntN(3) == 0 {
			rules, lowest = rules+fmt.Sprintf("[before %d]", level+1), level
		}
		if c.IntN(10) == 0 {
			rules += pick(c, []string{"[last variable]", "[first regular]", "[last regular]", "[last primary ignorable]", "[first tertiary ignorable]"})
		} else {
			rules += pick(c, letters)
		}
		for range 1 + c.IntN(3) {
			a, b := pick(c, letters), pick(c, letters)
			rules += operators[level] + pick(c, []string{a, a, a, a, a + "/" + b, b + "|" + a, "*" + a + b})
			level = lowest + c.IntN(4-lowest)
		}
	}
	return rules
}
