package sqltext

import "iter"

// A NodeKind says what a Node is, and so what its fields and children are.
type NodeKind uint8

// The parts of statements.
const (
	List       NodeKind = iota // children that belong together, and mean nothing more to the driver
	Query                      // a SELECT, INSERT, UPDATE or DELETE: CTEs, and one Core or several
	Core                       // what sees one set of tables: Results, Sources, Filters and expressions
	CTE                        // Token names it; a List of its Columns if it has one, then a Query
	Source                     // Token and Schema name a table; or its child is a Query; or it is Opaque
	Result                     // an expression after SELECT or RETURNING; Token follows it
	Filter                     // the condition after WHERE, ON or HAVING
	Order                      // the terms after ORDER BY
	Group                      // the terms after GROUP BY or PARTITION BY
	Hint                       // INDEXED BY and its name
	Target                     // the keys after ON CONFLICT, and their Filter
	Definition                 // Token names a column; Alias is its type, which ends At
	Unique                     // the keys of an index or a constraint, or none for a column's own
	Generated                  // the expression of a generated column
	Check                      // the expression of a CHECK
	Reference                  // Token names a foreign key's parent; a List of its Columns
	Synonym                    // another database's words; Alias is SQLite's for them
	Tokenizer                  // Token is the value of FTS5's option tokenize; the table's arguments start At

	Column    // Schema, Table and Token name it
	Star      // Table qualifies it
	Literal   // Token
	Parameter // Token; At is its number
	Paren     // one expression, several, or a Query
	Unary     // Token is the operator
	Binary    // Token is the operator, or its first word
	Collate   // Token is the keyword; it has no child in a column's definition
	Call      // Token names the function; its children are the arguments, and the list ends At
	Cast      // Alias is the type
	Like      // Token is LIKE, ILIKE, GLOB, REGEXP or MATCH; text, pattern, and any escape
	Between   // the operand and both ends
	In        // the operand, and any Paren
	Case      // a List of what is compared or tested, and a List of the results
)

// A Node is a part of a statement. It spans SQL[Start:End].
type Node struct {
	Kind       NodeKind
	Start, End int
	Token      Token
	At         int

	Schema, Table, Alias string

	Not      bool // a Like, a Between, an In or an IS that is negated
	Distinct bool // a Core or a Call with DISTINCT
	Writes   bool // the Core of an INSERT, UPDATE or DELETE, whose first child is its table
	Right    bool // a Core with a RIGHT or a FULL join
	Natural  bool // a Core with a NATURAL join
	Nested   bool // a Core with a join in parentheses
	Limited  bool // a Core with LIMIT
	Outer    bool // a Core with a LEFT, a RIGHT or a FULL join
	Aliased  bool // of a Result
	Opaque   bool // a Source whose columns only SQLite knows; a Core that is VALUES; a Case with no operand
	Merges   bool // a Query that removes duplicates between its Cores; a Core with USING or NATURAL

	Parent, First, Next *Node
	last                *Node
}

// Children returns the children of n in order.
func (n *Node) Children() iter.Seq[*Node] {
	return func(yield func(*Node) bool) {
		for c := n.First; c != nil && yield(c); {
			c = c.Next
		}
	}
}

// Child returns child i, or nil.
func (n *Node) Child(i int) *Node {
	c := n.First
	for ; c != nil && i > 0; i-- {
		c = c.Next
	}
	return c
}

// Find returns the first child of a kind, or nil.
func (n *Node) Find(kind NodeKind) *Node {
	c := n.First
	for c != nil && c.Kind != kind {
		c = c.Next
	}
	return c
}

// Count returns the number of children.
func (n *Node) Count() (count int) {
	for range n.Children() {
		count++
	}
	return count
}

// Inside returns the nearest ancestor of a kind, or nil.
func (n *Node) Inside(kind NodeKind) *Node {
	for n = n.Parent; n != nil && n.Kind != kind; {
		n = n.Parent
	}
	return n
}

// Walk calls f with n and then with all that is below it.
func (n *Node) Walk(f func(*Node)) {
	f(n)
	for c := n.First; c != nil; c = c.Next {
		c.Walk(f)
	}
}

// Has reports whether f is true of n or of anything below it.
func (n *Node) Has(f func(*Node) bool) bool {
	if f(n) {
		return true
	}
	for c := n.First; c != nil; c = c.Next {
		if c.Has(f) {
			return true
		}
	}
	return false
}

// All returns the children of a kind.
func (n *Node) All(kind NodeKind) (list []*Node) {
	for c := range n.Children() {
		if c.Kind == kind {
			list = append(list, c)
		}
	}
	return list
}

func (n *Node) add(child *Node) {
	if child == nil {
		return
	}
	child.Parent = n
	if n.last == nil {
		n.First = child
	} else {
		n.last.Next = child
	}
	n.last = child
}
