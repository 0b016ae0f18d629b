package schema

import (
	"strings"

	"github.com/collsqlite/collsqlite/internal/marks"
	"github.com/collsqlite/collsqlite/internal/sqltext"
)

// IsOffDump reports whether a script is the dump of a file that is set to the mode off, or that
// gained the driver's names in it. It must be restored in that mode, from its first statement.
func IsOffDump(script string) bool {
	if !strings.Contains(script, marks.Off) && !strings.Contains(script, sqltext.SettingsView) {
		return false
	}
	f, marked := dumped(script)
	return Mode(f.Settings["unicode"]) == Off || marked && f.traits&unmarkedNames == 0
}

// IsPlainDump reports whether a script is what the sqlite3 shell dumps of a
// file that relies on SQLite's own forms, and has none of the driver's names.
func IsPlainDump(script string) bool {
	if !strings.Contains(script[:min(len(script), 200)], "PRAGMA foreign_keys=OFF;\nBEGIN TRANSACTION;\n") {
		return false
	}
	f, _ := dumped(script)
	return f.traits&(sqliteForms|versionedNames) == sqliteForms
}

// dumped returns what a script creates, and whether any of it has the mark of MarkOff.
func dumped(script string) (f *File, marked bool) {
	var objects []Object
	for script != "" {
		var statement string
		statement, script = sqltext.Split(script)
		if h := sqltext.HeaderOf(statement); h.Verb == "create" {
			objects = append(objects, Object{Kind: h.Object, Name: h.Name.Name(), SQL: statement})
			marked = marked || Unmark(statement) != statement
		} else if strings.Contains(statement, "INSERT INTO sqlite_schema") { // as a dump makes a virtual table
			marked = marked || strings.Contains(statement, marks.Off)
		}
	}
	return NewFile(objects), marked
}
