package collation

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/collsqlite/collsqlite/internal/ucd"
)

// MaxRulesSize is the most bytes that Spec.Rules may have.
const MaxRulesSize = 64 << 10

// A RuleError reports what is wrong with Spec.Rules, and where.
type RuleError struct {
	Offset int // in bytes, from 0
	Reason string
}

func (e *RuleError) Error() string {
	return fmt.Sprintf("rules, at offset %d: %s", e.Offset, e.Reason)
}

// A ruleParser reads rules in ICU's syntax and hands each to a builder.
type ruleParser struct {
	*builder
	rules string
	pos   int
	start int // of the reset, relation or setting being read
}

// apply adds rules to the table.
func (b *builder) apply(rules string) error {
	p := ruleParser{builder: b, rules: rules}
	if err := p.parse(); err != nil {
		return &RuleError{p.start, err.Error()}
	}
	return nil
}

func (p *ruleParser) parse() error {
	for i, r := range p.rules {
		if r == utf8.RuneError && !strings.HasPrefix(p.rules[i:], "\uFFFD") {
			p.start = i
			return errors.New("invalid UTF-8")
		}
	}
	for p.skipSpace(); p.pos < len(p.rules); p.skipSpace() {
		var err error
		switch p.start = p.pos; {
		case p.accept("&"):
			err = p.parseChain()
		case p.accept("["):
			err = p.parseSetting()
		case p.accept("@"):
			err = p.applySetting("backwards", "2")
		case p.accept("!"): // once asked for Thai reordering, which is always on
		default:
			err = errors.New("expected a reset (&), a setting in brackets or a comment (#)")
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// parseChain reads a reset and the relations that follow it.
func (p *ruleParser) parseChain() error {
	before, err := p.parseReset()
	if err != nil {
		return err
	}
	for first := true; ; first = false {
		p.skipSpace()
		p.start = p.pos
		level, ok := p.parseOperator()
		switch {
		case !ok && first:
			return errors.New("expected a relation (<, <<, <<<, <<<< or =) after the reset")
		case !ok:
			return nil
		case before != identical && (level < before || first && level != before):
			return fmt.Errorf("this relation's strength does not fit [before %d]", before+1)
		case p.accept("*"):
			err = p.parseStarred(level)
		default:
			err = p.parseRelation(level)
		}
		if err != nil {
			return err
		}
	}
}

// parseReset returns the level of the reset's [before n], or identical.
func (p *ruleParser) parseReset() (before int, err error) {
	before = identical
	p.skipSpace()
	if p.accept("[before") {
		n, err := p.parseBracketed()
		if err != nil || n != "1" && n != "2" && n != "3" {
			return 0, errors.New("expected [before 1], [before 2] or [before 3]")
		}
		before = int(n[0] - '1')
		p.skipSpace()
	}
	if p.accept("[") {
		var name string
		if name, err = p.parseBracketed(); err == nil {
			err = p.resetToAnchor(name)
		}
	} else {
		var text []rune
		if text, err = p.parseNFD(); err == nil {
			p.reset(text)
		}
	}
	if err == nil && before != identical {
		err = p.stepBack(before)
	}
	return before, err
}

func (p *ruleParser) parseOperator() (level int, ok bool) {
	for level := quaternary; level >= primary; level-- {
		if p.accept("<<<<"[:level+1]) {
			return level, true
		}
	}
	switch {
	case p.accept(";"):
		return secondary, true
	case p.accept(","):
		return tertiary, true
	}
	return identical, p.accept("=")
}

// parseRelation reads "prefix | text / extension".
func (p *ruleParser) parseRelation(level int) error {
	var before, extension []rune
	text, err := p.parseNFD()
	if err == nil && p.accept("|") {
		before = text
		text, err = p.parseNFD()
	}
	if err == nil && p.accept("/") {
		extension, err = p.parseNFD()
	}
	if err != nil {
		return err
	}
	return p.relate(level, before, text, extension)
}

// parseStarred reads a list of characters and ranges, each a relation of its own.
func (p *ruleParser) parseStarred(level int) error {
	var text []rune
	for previous := rune(-1); ; {
		list, err := p.parseString()
		if err != nil {
			return err
		}
		if previous > list[0] {
			return errors.New("the range ends before it starts")
		}
		for i, last := range list {
			first := last
			if i == 0 && previous >= 0 {
				first = previous + 1
			}
			for r := first; r <= last; r++ {
				if !tailorable(r) {
					return fmt.Errorf("%U cannot be tailored", r)
				}
				text = ucd.AppendDecomposed(text[:0], r)
				if err := p.relate(level, nil, text, nil); err != nil {
					return err
				}
			}
		}
		if previous = list[len(list)-1]; !p.accept("-") {
			return nil
		}
	}
}

func tailorable(r rune) bool { return utf8.ValidRune(r) && (r < 0xFFFD || r > 0xFFFF) }

func (p *ruleParser) parseNFD() ([]rune, error) {
	text, err := p.parseString()
	if len(text) > maxText {
		return nil, fmt.Errorf("a string has more than %d characters", maxText)
	}
	return ucd.AppendNFD(nil, string(text)), err
}

// parseString reads text up to white space or ASCII punctuation, unless quoted or escaped.
func (p *ruleParser) parseString() ([]rune, error) {
	p.skipSpace()
	var text []rune
	start, quoted := p.pos, false
	for p.pos < len(p.rules) {
		r, size := utf8.DecodeRuneInString(p.rules[p.pos:])
		if escaped, n := unescape(p.rules[p.pos:]); n > 0 && (n > 5 || !quoted) {
			r, size = escaped, n
		} else if strings.HasPrefix(p.rules[p.pos:], "''") {
			size = 2
		} else if p.accept("'") {
			quoted = !quoted
			continue
		} else if !quoted && (isSyntax(r) || isSpace(r)) {
			break
		}
		if !tailorable(r) {
			p.start = p.pos
			return nil, fmt.Errorf("%U cannot be tailored", r)
		}
		text = append(text, r)
		p.pos += size
	}
	switch {
	case quoted:
		p.start = start
		return nil, errors.New("the quotation has no closing apostrophe")
	case len(text) == 0:
		p.start = start
		return nil, errors.New("expected a string; put punctuation and spaces between apostrophes")
	}
	p.skipSpace()
	return text, nil
}

// unescape reads \uhhhh, \Uhhhhhhhh, or a backslash and the character after it.
func unescape(s string) (r rune, size int) {
	if len(s) < 2 || s[0] != '\\' {
		return 0, 0
	}
	if size = 6; s[1] == 'U' {
		size = 10
	}
	if s[1]|0x20 == 'u' && len(s) >= size {
		if n, err := strconv.ParseUint(s[2:size], 16, 31); err == nil {
			return rune(n), size
		}
	}
	r, size = utf8.DecodeRuneInString(s[1:])
	return r, size + 1
}

// parseBracketed returns the words up to the bracket that closes an open one.
func (p *ruleParser) parseBracketed() (string, error) {
	for i, depth := p.pos, 1; i < len(p.rules); i++ {
		switch p.rules[i] {
		case '\\':
			i++
		case '[':
			depth++
		case ']':
			if depth--; depth == 0 {
				words := strings.FieldsFunc(p.rules[p.pos:i], isSpace)
				p.pos = i + 1
				return strings.Join(words, " "), nil
			}
		}
	}
	return "", errors.New("the bracket is not closed")
}

func (p *ruleParser) accept(s string) bool {
	ok := strings.HasPrefix(p.rules[p.pos:], s)
	if ok {
		p.pos += len(s)
	}
	return ok
}

// skipSpace skips white space and comments.
func (p *ruleParser) skipSpace() {
	comment := false
	for i, r := range p.rules[p.pos:] {
		comment = r == '#' || comment && !strings.ContainsRune("\n\f\r\u0085\u2028\u2029", r)
		if !comment && !isSpace(r) {
			p.pos += i
			return
		}
	}
	p.pos = len(p.rules)
}

// isSpace reports whether r is Pattern_White_Space.
func isSpace(r rune) bool {
	return '\t' <= r && r <= '\r' || r == ' ' || r == 0x85 || r == 0x200E || r == 0x200F || r == 0x2028 || r == 0x2029
}

func isSyntax(r rune) bool {
	return '!' <= r && r <= '/' || ':' <= r && r <= '@' || '[' <= r && r <= '`' || '{' <= r && r <= '~'
}
