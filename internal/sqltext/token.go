// Package sqltext reads SQL text: its tokens, the tree of a statement, and the commands that the
// driver adds. It holds syntax alone. It knows no database, and so not what a name refers to.
package sqltext

import "strings"

// Kind is the class of a token. The boundaries between tokens are SQLite's.
type Kind uint8

// The kinds of token.
const (
	End     Kind = iota
	Word         // a keyword or a bare name
	Quoted       // "name", `name` or [name]
	String       // 'string'
	Value        // a number, a blob or a parameter
	Symbol       // one character of punctuation
	Illegal      // a quotation that is not closed, or a parameter without a name
)

// A Token is a piece of SQL, and its bounds in bytes.
type Token struct {
	Kind       Kind
	Start, End int
	Text       string // as written
}

// Is reports whether t is the keyword or symbol s, given in lower case.
func (t Token) Is(s string) bool {
	return len(t.Text) == len(s) && isWord(t.Kind, t.Text, s)
}

// isWord has hundreds of callers, and inlining it would only make programs larger.
//
//go:noinline
func isWord(kind Kind, text, s string) bool {
	return (kind == Word || kind == Symbol) && EqualFold(text, s)
}

// IsAny reports whether t is one of the keywords or symbols.
func (t Token) IsAny(list ...string) bool { return isAny(t.Kind, t.Text, list) }

//go:noinline
func isAny(kind Kind, text string, list []string) bool {
	for _, s := range list {
		if len(text) == len(s) && isWord(kind, text, s) {
			return true
		}
	}
	return false
}

// IsName reports whether SQLite would take t where it expects a name.
func (t Token) IsName() bool {
	return t.Kind == Quoted || t.Kind == String || t.Kind == Word && !Reserved(t.Text)
}

// Name returns the text of t without its quotes.
func (t Token) Name() string {
	if t.Kind != Quoted && t.Kind != String {
		return t.Text
	}
	quote, inner := t.Text[:1], t.Text[1:len(t.Text)-1]
	if quote == "[" || !strings.Contains(inner, quote) {
		return inner
	}
	return strings.ReplaceAll(inner, quote+quote, quote)
}

// EqualFold compares s with lower the way SQLite compares names: ignoring ASCII case only.
func EqualFold(s, lower string) bool {
	if len(s) != len(lower) {
		return false
	}
	for i := range len(s) {
		if toLower(s[i]) != lower[i] {
			return false
		}
	}
	return true
}

func toLower(c byte) byte {
	if c-'A' < 26 {
		return c + 'a' - 'A'
	}
	return c
}

// Fold returns name with ASCII letters in lower case. SQLite takes two names
// for the same if they fold to the same.
func Fold(name string) string {
	for i := range len(name) {
		if toLower(name[i]) != name[i] {
			b := []byte(name)
			for ; i < len(b); i++ {
				b[i] = toLower(b[i])
			}
			return string(b)
		}
	}
	return name
}

// IsNoCase reports whether name is that of SQLite's own NOCASE.
func IsNoCase(name string) bool { return EqualFold(name, "nocase") }

// Quote returns name as a quoted identifier.
func Quote(name string) string { return `"` + strings.ReplaceAll(name, `"`, `""`) + `"` }

// QuoteIfNeeded returns name as it is if SQLite takes it so, and otherwise in quotes.
func QuoteIfNeeded(name string) string {
	if t := (Scanner{SQL: name}).Peek(); t.Kind == Word && t.Text == name && !Reserved(name) {
		return name
	}
	return Quote(name)
}

// QuoteString returns s as a string literal.
func QuoteString(s string) string { return "'" + strings.ReplaceAll(s, "'", "''") + "'" }

// FileURI returns the URI by which SQLite opens a file, whatever characters its path has.
func FileURI(path string) string {
	return "file:" + strings.NewReplacer("%", "%25", "?", "%3F", "#", "%23", "//", "/%2F").Replace(path)
}

const reservedWords = " add all alter and as autoincrement between case check collate commit constraint create" +
	" default deferrable delete distinct drop else escape except exists foreign from group having in index insert" +
	" intersect into is isnull join limit not nothing notnull null on or order primary references returning" +
	" select set table then to transaction union unique update using values when where "

// Reserved reports whether SQLite never takes the word for a bare name.
func Reserved(s string) bool {
	var buf [16]byte
	if len(s) > len(buf)-2 {
		return false
	}
	buf[0], buf[len(s)+1] = ' ', ' '
	for i := range len(s) {
		buf[i+1] = toLower(s[i])
	}
	return strings.Contains(reservedWords, string(buf[:len(s)+2]))
}

// A Scanner reads tokens, and skips white space and comments. It is a value:
// to look ahead, read from a copy.
type Scanner struct {
	SQL string
	Pos int
}

// nameBytes marks the bytes that can be inside a bare name.
var nameBytes = func() (set [256]bool) {
	for c := range set {
		set[c] = c >= 0x80 || c == '_' || c == '$' || isDigit(byte(c)) || toLower(byte(c))-'a' < 26
	}
	return set
}()

func isDigit(c byte) bool { return c-'0' < 10 }

func isSpace(c byte) bool { return c == ' ' || c-'\t' <= '\r'-'\t' }

// at returns the byte at i. Like SQLite, the scanner stops at a NUL.
func (s *Scanner) at(i int) byte {
	if i < len(s.SQL) {
		return s.SQL[i]
	}
	return 0
}

// Peek returns the next token without reading it.
func (s Scanner) Peek() Token { return s.Next() }

// Accept reads the given keywords or symbols if all of them come next.
func (s *Scanner) Accept(words ...string) bool {
	ahead := *s
	for _, w := range words {
		if !ahead.Next().Is(w) {
			return false
		}
	}
	*s = ahead
	return true
}

// Skip reads a symbol as many times as it comes next.
func (s *Scanner) Skip(symbol string) {
	for s.Peek().Is(symbol) {
		s.Next()
	}
}

// Next reads a token.
func (s *Scanner) Next() Token {
	s.skipSpace()
	start, kind := s.Pos, Value
	switch c := s.at(start); {
	case c == 0:
		kind = End
	case c == '\'':
		kind = s.scanQuoted('\'', String)
	case c == '"' || c == '`':
		kind = s.scanQuoted(c, Quoted)
	case c == '[':
		kind = s.scanPast(']', Quoted)
	case isDigit(c) || c == '.' && isDigit(s.at(start+1)):
		s.scanNumber()
	case c == '?':
		s.Pos++
		for isDigit(s.at(s.Pos)) {
			s.Pos++
		}
	case c == '$' || c == '@' || c == ':' || c == '#':
		s.scanParameter()
		if s.Pos == start+1 {
			kind = Illegal
		}
	case c|0x20 == 'x' && s.at(start+1) == '\'':
		s.Pos++
		kind = s.scanPast('\'', Value)
	case nameBytes[c]:
		kind = Word
		s.scanName()
	default:
		kind = Symbol
		s.Pos++
	}
	return Token{kind, start, s.Pos, s.SQL[start:s.Pos]}
}

func (s *Scanner) skipSpace() {
	for {
		switch c := s.at(s.Pos); {
		case isSpace(c):
			s.Pos++
		case c == '-' && s.at(s.Pos+1) == '-':
			s.scanPast('\n', End)
		case c == '/' && s.at(s.Pos+1) == '*' && s.at(s.Pos+2) != 0:
			s.Pos += 2
			for s.at(s.Pos) != 0 && !strings.HasPrefix(s.SQL[s.Pos:], "*/") {
				s.Pos++
			}
			if s.at(s.Pos) != 0 {
				s.Pos += 2
			}
		case c == 0xEF && strings.HasPrefix(s.SQL[s.Pos:], "\uFEFF"):
			s.Pos += 3
		default:
			return
		}
	}
}

func (s *Scanner) scanName() {
	i := s.Pos
	for i < len(s.SQL) && nameBytes[s.SQL[i]] {
		i++
	}
	s.Pos = i
}

// scanPast reads from the byte after the current one to just past closer.
func (s *Scanner) scanPast(closer byte, k Kind) Kind {
	body := s.SQL[s.Pos+1:]
	n := strings.IndexByte(body, closer)
	if n >= 0 {
		body = body[:n]
	}
	if nul := strings.IndexByte(body, 0); nul >= 0 {
		body, n = body[:nul], -1
	}
	if s.Pos += 1 + len(body); n < 0 {
		return Illegal
	}
	s.Pos++
	return k
}

func (s *Scanner) scanQuoted(quote byte, k Kind) Kind {
	for s.scanPast(quote, k) == k {
		if s.at(s.Pos) != quote {
			return k
		}
	}
	return Illegal
}

// scanNumber also takes any letters that follow, which make it a bad token to SQLite.
func (s *Scanner) scanNumber() {
	hex := s.at(s.Pos) == '0' && s.at(s.Pos+1)|0x20 == 'x'
	digits := func() {
		for isDigit(s.at(s.Pos)) || s.at(s.Pos) == '_' {
			s.Pos++
		}
	}
	if digits(); !hex && s.at(s.Pos) == '.' {
		s.Pos++
		digits()
	}
	if sign := s.at(s.Pos + 1); s.at(s.Pos)|0x20 == 'e' && (sign == '+' || sign == '-') && isDigit(s.at(s.Pos+2)) {
		s.Pos += 2
	}
	s.scanName()
}

// scanParameter reads :name and the like, with Tcl's forms $a::b and $a(index).
func (s *Scanner) scanParameter() {
	s.Pos++
	for named := false; ; {
		switch c := s.at(s.Pos); {
		case nameBytes[c]:
			s.Pos, named = s.Pos+1, true
		case c == ':' && s.at(s.Pos+1) == ':':
			s.Pos += 2
		case c == '(' && named:
			for c != 0 && c != ')' && !isSpace(c) {
				s.Pos++
				c = s.at(s.Pos)
			}
			if c == ')' {
				s.Pos++
			}
			return
		default:
			return
		}
	}
}

// SkipGroup reads to the parenthesis that closes an open one, and returns it.
func (s *Scanner) SkipGroup() Token {
	for depth := 1; ; {
		t := s.Next()
		if t.Is("(") {
			depth++
		} else if t.Is(")") {
			depth--
		}
		if depth == 0 || t.Kind == End {
			return t
		}
	}
}

// QualifiedName reads [schema.]name.
func (s *Scanner) QualifiedName() (schema string, name Token) {
	name = s.Next()
	if s.Accept(".") {
		return name.Name(), s.Next()
	}
	return "", name
}
