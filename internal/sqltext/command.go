package sqltext

import (
	"errors"
	"fmt"
	"strings"
)

// ErrSyntax is returned for a malformed command.
var ErrSyntax = errors.New("syntax error")

// A Command is a statement that SQLite does not have: a [CreateCollation], a
// [DropCollation], an [AlterColumn] or an [AlterDatabase].
type Command interface{ command() }

// CreateCollation is CREATE COLLATION [IF NOT EXISTS] name, then (options) or FROM other.
type CreateCollation struct {
	Schema, Name string
	IfNotExists  bool
	Options      map[string]string // by name in lower case
	From         Ref               // if Options is nil
}

// DropCollation is DROP COLLATION [IF EXISTS] name [, name …] [RESTRICT].
type DropCollation struct {
	Names    []Ref // each with its Schema
	IfExists bool
}

// AlterColumn is ALTER TABLE table ALTER [COLUMN] column [[SET DATA] TYPE type] COLLATE name.
type AlterColumn struct {
	Schema, Table, Column string
	Type                  string // "" keeps the type
	Collation             Ref
}

// AlterDatabase is ALTER DATABASE name, then SET setting = value, RESET setting or COLLATE name.
type AlterDatabase struct {
	Database string
	Setting  string // in lower case; "all" for RESET ALL
	Value    string // with any modifiers
	Reset    bool
}

func (AlterDatabase) command()   {}
func (CreateCollation) command() {}
func (DropCollation) command()   {}
func (AlterColumn) command()     {}

// command reads what follows the header of one statement, and returns nil if the statement is SQLite's.
func (s *Scanner) command(h Header) (Command, error) {
	var command Command
	var err error
	switch {
	case h.Explain:
	case h.Object == "collation" && h.Name.Kind == End:
		err = s.expected("the collation's name")
	case h.Object == "collation" && h.Verb == "create" && h.Schema != "temp":
		command, err = s.createCollation(h)
	case h.Object == "collation" && h.Verb == "drop":
		command, err = s.dropCollation(h)
	case h.Object == "database" && h.Verb == "alter":
		command, err = s.alterDatabase(h)
	case h.Object == "table" && h.Verb == "alter" && s.Accept("alter"):
		command, err = s.alterColumn(h)
	}
	if command == nil || err != nil {
		return nil, err
	}
	s.Skip(";")
	if s.Peek().Kind != End {
		return nil, s.expected("the end of the statement")
	}
	return command, nil
}

func (s *Scanner) expected(what string) error {
	if t := s.Peek(); t.Kind != End {
		return fmt.Errorf("%w near %.40q: expected %s", ErrSyntax, t.Text, what)
	}
	return fmt.Errorf("%w at the end: expected %s", ErrSyntax, what)
}

func (s *Scanner) createCollation(h Header) (Command, error) {
	c := CreateCollation{Schema: h.Schema, Name: h.Name.Name(), IfNotExists: h.Conditional}
	if s.Accept("from") {
		var ok bool
		c.From, _, _, ok = s.Ref()
		if !ok {
			return nil, s.expected("a collation's name")
		}
		return c, nil
	}
	if !s.Accept("(") {
		return nil, s.expected("options in parentheses, or FROM")
	}
	c.Options = map[string]string{}
	for more := true; more; more = s.Accept(",") {
		key := Fold(s.Peek().Name())
		if _, twice := c.Options[key]; twice || !s.Peek().IsName() {
			return nil, s.expected("an option that is not yet given")
		}
		s.Next()
		c.Options[key] = "true" // as in PostgreSQL, for an option without a value
		if s.Accept("=") {
			if t := s.Peek(); t.Kind == End || t.Kind == Symbol || t.Kind == Illegal ||
				t.Kind == Value && !isDigit(t.Text[0]) {
				return nil, s.expected("a string or a word; parameters cannot be bound here")
			}
			c.Options[key] = s.Next().Name()
		}
	}
	if !s.Accept(")") {
		return nil, s.expected("a comma or a closing parenthesis")
	}
	return c, nil
}

func (s *Scanner) dropCollation(h Header) (Command, error) {
	c := DropCollation{[]Ref{{Schema: h.Schema, Name: h.Name.Name()}}, h.Conditional}
	for s.Accept(",") {
		if !s.Peek().IsName() {
			return nil, s.expected("a collation's name")
		}
		schema, name := s.QualifiedName()
		c.Names = append(c.Names, Ref{Schema: schema, Name: name.Name()})
	}
	s.Accept("restrict")
	return c, nil
}

// alterColumn returns nil for SQLite's own ALTER COLUMN … SET NOT NULL and the like.
func (s *Scanner) alterColumn(h Header) (Command, error) {
	s.Accept("column")
	c := AlterColumn{Schema: h.Schema, Table: h.Name.Name(), Column: s.Next().Name()}
	if s.Accept("set", "data", "type") || s.Accept("type") {
		start, end := s.ColumnType()
		c.Type = strings.TrimSpace(s.SQL[start:end])
		if c.Type == "" {
			return nil, s.expected("a type")
		}
	}
	if s.Accept("character", "set") { // MySQL's; text stays UTF-8
		s.Next()
	}
	if !s.Accept("collate") {
		if c.Type != "" {
			return nil, s.expected("COLLATE")
		}
		return nil, nil
	}
	var ok bool
	c.Collation, _, _, ok = s.Ref()
	if !ok {
		return nil, s.expected("a collation's name")
	}
	c.Collation.Schema, c.Collation.Table = c.Schema, c.Table
	return c, nil
}

func (s *Scanner) alterDatabase(h Header) (Command, error) {
	c := AlterDatabase{Database: h.Name.Name(), Setting: "collation"}
	if h.Name.Kind == End || h.Schema != "" {
		return nil, s.expected("the database's name, such as main")
	}
	verb := s.Keyword("set", "reset", "collate")
	if verb == "" {
		return nil, s.expected("SET, RESET or COLLATE")
	}
	if verb != "collate" {
		if !s.Peek().IsName() && !s.Peek().Is("all") {
			return nil, s.expected("the name of a setting")
		}
		c.Setting = Fold(s.Next().Name())
	}
	if verb == "set" && s.Keyword("=", "to") == "" {
		return nil, s.expected("= or TO")
	}
	if verb == "reset" || s.Accept("default") {
		c.Reset = true
		return c, nil
	}
	if s.Accept("on") { // the one value that is a reserved word
		c.Value = "on"
		return c, nil
	}
	ref, _, _, ok := s.Ref()
	if !ok {
		return nil, s.expected("a string or a word; parameters cannot be bound here")
	}
	c.Value = ref.Name + ref.Modifiers.String()
	return c, nil
}
