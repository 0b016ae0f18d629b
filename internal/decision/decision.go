// Package decision records what the driver has decided about the parts of one statement.
// Packages plan and derive make the decisions, and package rewrite turns them into SQL.
package decision

import "github.com/collsqlite/collsqlite/internal/sqltext"

// A Node is what is to happen to one node, beyond the renaming that every statement gets.
type Node struct {
	// Before and After are written around the node.
	Before, After string
	// Replacement is written in the node's place.
	Replacement string
	// Mark is a comment to write after the node's token.
	Mark string
	// Stock keeps a COLLATE NOCASE or RTRIM, or a call of lower or upper, as SQLite's own.
	Stock bool
	// Collation is a stored name. A Collate gets it in place of its own name, a column's
	// definition gets it if it names none, and any other node gets it after a new COLLATE.
	Collation string
	// Type replaces the type in a column's definition.
	Type string
	// Function is called in place of the node's own function or operator. Argument is
	// written after the last argument, and so has its own comma.
	Function, Argument string
}

// A Set holds the decisions for one statement. A node that has an entry, even an empty
// one, counts as changed, and so its result column keeps its name by an alias.
type Set map[*sqltext.Node]*Node

// Of returns a copy of a node's decision, which is empty if there is none.
func (s Set) Of(n *sqltext.Node) Node {
	if d := s[n]; d != nil {
		return *d
	}
	return Node{}
}

// For returns a node's decision, to be changed.
func (s Set) For(n *sqltext.Node) *Node {
	if s[n] == nil {
		s[n] = new(Node)
	}
	return s[n]
}

// Wrap writes text around a node, outside whatever is around it already.
func (s Set) Wrap(n *sqltext.Node, before, after string) {
	d := s.For(n)
	d.Before = before + d.Before
	d.After += after
}

// Clone returns a copy that can be changed without changing s.
func (s Set) Clone() Set {
	clone := make(Set, len(s))
	for n, d := range s {
		clone[n] = new(*d)
	}
	return clone
}

// Explicit returns the node that SQLite takes an expression's collation from, if that is a COLLATE
// or is to gain one; or else nil.
func (s Set) Explicit(n *sqltext.Node) *sqltext.Node {
	if n.Kind == sqltext.Collate || s.Of(n).Collation != "" {
		return n
	}
	for c := n.First; c != nil && n.Kind != sqltext.Query; c = c.Next {
		if found := s.Explicit(c); found != nil {
			return found
		}
	}
	return nil
}

// HasDerived reports whether any node gains a collation or a language.
func (s Set) HasDerived() bool {
	for _, d := range s {
		if d.Collation != "" || d.Argument != "" {
			return true
		}
	}
	return false
}
