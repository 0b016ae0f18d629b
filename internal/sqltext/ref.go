package sqltext

import "strings"

// Modifiers is a set of the words that can follow a locale's name.
type Modifiers uint8

// The modifiers NOCASE, NOACCENT, NUMERIC and RTRIM.
const (
	NoCase Modifiers = 1 << iota
	NoAccent
	Numeric
	RTrim
)

var modifierWords = [...]string{"nocase", "noaccent", "numeric", "rtrim"}

// A Ref is a collation as a statement names it.
type Ref struct {
	Name      string
	Modifiers Modifiers
	Note      string // from the comment before the name, if any
	// Schema and Table are what the statement creates or alters, as far as it says.
	Schema, Table string
}

const (
	notePrefix = "/*collsqlite:"
	noteSuffix = "*/"
)

// Spelled returns a stored name, or a string that holds one, after its note.
func Spelled(note, name string) string {
	if note == "" {
		return name
	}
	return notePrefix + note + noteSuffix + " " + name
}

// NoteIn returns the note in sql[from:to], which holds only comments and
// space, and where it starts; or "" and to.
func NoteIn(sql string, from, to int) (note string, start int) {
	for gap := sql[from:to]; gap != ""; {
		switch {
		case strings.HasPrefix(gap, notePrefix):
			note, _, _ = strings.Cut(gap[len(notePrefix):], noteSuffix)
			return note, to - len(gap)
		case strings.HasPrefix(gap, "/*"):
			_, gap, _ = strings.Cut(gap[2:], "*/")
		case strings.HasPrefix(gap, "--"):
			_, gap, _ = strings.Cut(gap, "\n")
		default:
			gap = gap[1:]
		}
	}
	return "", to
}

// Modifiers reads any modifiers.
func (s *Scanner) Modifiers() (set Modifiers) {
	for more := true; more; {
		more = false
		for i, w := range modifierWords {
			if s.Accept(w) {
				set, more = set|1<<i, true
			}
		}
	}
	return set
}

// Ref reads a collation's name, which may have dots as in ICU.de_DE, and any
// modifiers. It returns where the name and its note start, and where the name ends.
func (s *Scanner) Ref() (ref Ref, start, nameEnd int, ok bool) {
	first := s.Peek()
	if !first.IsName() {
		return ref, 0, 0, false
	}
	ref.Note, start = NoteIn(s.SQL, s.Pos, first.Start)
	ref.Name = s.Next().Name()
	for ahead := *s; ahead.Accept(".") && ahead.Peek().IsName() && len(ref.Name) < 256; *s = ahead {
		ref.Name += "." + ahead.Next().Name()
	}
	nameEnd = s.Pos
	ref.Modifiers = s.Modifiers()
	return ref, start, nameEnd, true
}

// ParseRef reads a collation that is given outside SQL: a name, quoted or not,
// and any modifiers, such as `de-DE NOCASE`.
func ParseRef(spelling string) Ref {
	s := Scanner{SQL: spelling}
	if first := s.Peek(); first.Kind == Quoted || first.Kind == String {
		if ref, _, _, _ := s.Ref(); s.Next().Kind == End {
			return ref
		}
	}
	name, rest, _ := strings.Cut(strings.TrimSpace(spelling), " ")
	s = Scanner{SQL: rest}
	if set := s.Modifiers(); s.Next().Kind == End {
		return Ref{Name: name, Modifiers: set}
	}
	return Ref{Name: spelling}
}

// String returns the modifiers as SQL, each after a space.
func (m Modifiers) String() (s string) {
	for i, word := range modifierWords {
		if m&(1<<i) != 0 {
			s += " " + strings.ToUpper(word)
		}
	}
	return s
}
