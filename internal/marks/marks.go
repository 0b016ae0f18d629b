// Package marks has the comments by which a schema records how it was written. They are part of the
// file format. SQLite keeps them with the text, so they survive VACUUM and a dump.
package marks

import "strings"

const (
	// ASCII follows a LIKE, lower or upper that is SQLite's although the mode was on.
	ASCII = "/*ASCII*/"
	// Off precedes one of the driver's names that a file gained while it relied on SQLite's own forms.
	Off = "/*unicode=off*/"
	// Standard follows the name of an index, a view or a trigger, or the closing parenthesis of a CHECK
	// or a generated column, whose collations were derived under the standard rules.
	Standard = "/*rules=standard*/"
	// Alias precedes the AS by which a view's column keeps the name that it had before it was rewritten.
	Alias = "/*as written*/"
	// Derived precedes each COLLATE, and the comma of each language argument, that those rules have added.
	Derived = "/*derived*/"
)

const defaultStart = "/*default="

// Default returns the mark that follows Standard if the database has a collation, given by its stored name.
func Default(stored string) string {
	if stored == "BINARY" {
		return ""
	}
	return defaultStart + strings.ReplaceAll(stored, "*/", "") + "*/"
}

// DefaultIn returns the stored name in the first such mark among some comments, or BINARY if there is none.
func DefaultIn(comments string) string {
	_, rest, found := strings.Cut(comments, defaultStart)
	if !found {
		return "BINARY"
	}
	stored, _, _ := strings.Cut(rest, "*/")
	return stored
}
