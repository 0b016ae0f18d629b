// Package marks has the comments by which a schema records how it was written. They are part of the
// file format. SQLite keeps them with the text, so they survive VACUUM and a dump.
package marks

const (
	// ASCII follows a LIKE, lower or upper that is SQLite's although the mode was on.
	ASCII = "/*ASCII*/"
	// Off precedes one of the driver's names that a file gained while it relied on SQLite's own forms.
	Off = "/*unicode=off*/"
	// Standard follows the name of an index, a view or a trigger, or the opening parenthesis of a CHECK
	// or a generated column, whose collations were derived under the standard rules.
	Standard = "/*rules=standard*/"
	// Alias precedes the AS by which a view's column keeps the name that it had before it was rewritten.
	Alias = "/*as written*/"
	// Derived precedes each COLLATE, and the comma of each language argument, that those rules have added.
	Derived = "/*derived*/"
)
