package sqltext

import (
	"strings"
	"sync"
)

// A Statement is one statement, parsed.
type Statement struct {
	// SQL has the statement's semicolon. Comments and empty statements go with a neighbour.
	SQL string
	Header
	// Root has the name of any object that the statement is about as its Token.
	Root *Node
	// Table is the table that the statement defines or indexes, if SQLite keeps its expressions.
	Table                string
	WithoutRowid, Strict bool
	// On is the Source that a trigger fires on. It is no part of Root.
	On *Node
	// Default is the Collate after a table's definition, for its text columns.
	Default *Node

	// Command is set if SQLite does not have the statement, and Err if such a one is malformed.
	Command Command
	Err     error

	Sensitive   bool // its meaning can depend on the mode, or on the defined collations
	UsesCatalog bool // it names CatalogTable
	TooDeep     bool // it is nested more deeply than SQLite allows, and its tree is not whole

	chunks []*[chunkSize]Node
	used   int
}

const chunkSize = 64

var statements = sync.Pool{New: func() any { return new(Statement) }}

// Release gives the memory of s to a later Parse. Its nodes must not be used again.
func (s *Statement) Release() {
	const kept = 8
	chunks := s.chunks[:min(len(s.chunks), kept)]
	for i := 0; i < len(chunks) && i*chunkSize < s.used; i++ {
		clear(chunks[i][:min(chunkSize, s.used-i*chunkSize)])
	}
	clear(s.chunks[len(chunks):])
	*s = Statement{chunks: chunks}
	statements.Put(s)
}

// Text returns n as it is written.
func (s *Statement) Text(n *Node) string { return s.SQL[n.Start:n.End] }

// Ref reads the name of a Collate, or the one that REINDEX is given: see [Scanner.Ref].
func (s *Statement) Ref(n *Node) (ref Ref, start, nameEnd int, ok bool) {
	scanner := Scanner{SQL: s.SQL, Pos: n.At}
	ref, start, nameEnd, ok = scanner.Ref()
	ref.Schema, ref.Table = s.Schema, s.Table
	return ref, start, nameEnd, ok
}

// ArgumentRef reads the collation that a call has as its last argument, as sort_key(text, 'name') does.
// It returns where the name and its note start, and the string, which is nil if the argument is none.
func (s *Statement) ArgumentRef(call *Node) (ref Ref, start int, name *Node) {
	count := call.Count()
	if count < 2 || !call.last.IsString() {
		return ref, 0, nil
	}
	name = call.last
	comma := Scanner{SQL: s.SQL, Pos: call.Child(count - 2).End}
	ref = ParseRef(name.Token.Name())
	ref.Note, start = NoteIn(s.SQL, min(comma.Next().End, name.Start), name.Start)
	ref.Schema, ref.Table = s.Schema, s.Table
	return ref, start, name
}

// CollationName returns the name after a Collate, without its quotes and modifiers.
func (s *Statement) CollationName(collate *Node) string {
	ref, _, _, _ := s.Ref(collate)
	return ref.Name
}

// Lasts reports whether SQLite keeps the statement's expressions in a schema.
func (s *Statement) Lasts() bool { return s.Object != "" && !s.FromQuery }

// DefinesTable reports whether the statement's expressions are part of a table or an index.
func (s *Statement) DefinesTable() bool { return s.Table != "" }

// Indexable reports whether an index can hold the result of n.
func (s *Statement) Indexable(n *Node) bool { return s.Object == "index" || n.Inside(Generated) != nil }

// Marked reports whether a comment comes straight after a token.
func (s *Statement) Marked(t Token, mark string) bool { return strings.HasPrefix(s.SQL[t.End:], mark) }

// Opening returns the parenthesis to open before n. SQLite would read a column named with as the
// start of a subquery there, so it gets a plus, which changes no value.
func (s *Statement) Opening(n *Node) string {
	if (Scanner{SQL: s.SQL, Pos: n.Start}).Peek().Is("with") {
		return "(+"
	}
	return "("
}

// CreatesAsWritten reports whether the statement creates one object, which has its text in the schema.
func (s *Statement) CreatesAsWritten() bool {
	return s.Verb == "create" && s.Object != "virtual" && !s.FromQuery && !s.Explain && !s.UsesCatalog
}

// Renames reports whether the statement is ALTER TABLE … RENAME.
func (s *Statement) Renames() bool {
	return s.Verb == "alter" && Scanner{SQL: s.SQL, Pos: s.Name.End}.Peek().Is("rename")
}

// Reusable reports whether a statement leaves the schema, the settings and the catalog alone.
func (s *Statement) Reusable() bool { return s.Verb == "" && !s.UsesCatalog }

// WellFormed reports whether a statement closes every quotation and parenthesis that it opens.
func (s *Statement) WellFormed() bool {
	scanner, depth := Scanner{SQL: s.SQL}, 0
	for t := scanner.Next(); t.Kind != End; t = scanner.Next() {
		if t.Is("(") {
			depth++
		} else if t.Is(")") {
			depth--
		}
		if depth < 0 || t.Kind == Illegal {
			return false
		}
	}
	return depth == 0
}

// Canonical returns a text that is the same for two ways to write an expression
// on one table. The names of its functions and collations go through rename, folded.
func (s *Statement) Canonical(n *Node, rename func(string) string) string {
	if n == nil {
		return ""
	}
	n = n.Bare()
	word := Fold(n.Token.Name())
	switch n.Kind {
	case Literal:
		word = n.Token.Text
	case Call:
		word = rename(word)
	case Collate:
		word = rename(Fold(s.CollationName(n)))
	case Binary:
		word = strings.NewReplacer("==", "=", "<>", "!=").Replace(word)
	case Cast:
		word += " " + Fold(n.Alias)
	case List:
		word = ""
	}
	parts := []string{word}
	if n.Not {
		parts[0] = "not " + word
	}
	for c := range n.Children() {
		parts = append(parts, s.Canonical(c, rename))
	}
	return "(" + strings.Join(parts, " ") + ")"
}
