package schema

import (
	"maps"
	"strings"

	"github.com/collsqlite/collsqlite/internal/marks"
	"github.com/collsqlite/collsqlite/internal/sqltext"
)

// SettingsToRestore returns those under which a script must run, from its first
// statement to its last, if it is a dump. For any other script it returns none.
func SettingsToRestore(script string) Settings {
	if !isShellDump(script) && !strings.Contains(script, marks.Off) && !strings.Contains(script, sqltext.SettingsView) {
		return nil
	}
	f, marked := dumped(script)
	settings := Settings{}
	if Mode(f.Settings["unicode"]) == Off || marked && f.traits&unmarkedNames == 0 {
		settings["unicode"] = string(Off)
	}
	// What was derived is in the text already. An older object must keep its meaning.
	if isShellDump(script) || f.Settings["rules"] != "" {
		settings["rules"] = "sqlite"
	}
	return settings
}

// GivenFor returns the DSN's settings with those that a dump needs. The mode is the
// dump's only if neither the DSN nor the main file has a say.
func (s *Snapshot) GivenFor(dump Settings) Settings {
	given := Settings{}
	maps.Copy(given, s.Given)
	maps.Copy(given, dump)
	if s.Mode != Auto || s.main().ShowsUnicode() {
		given["unicode"] = s.Given["unicode"]
	}
	return given
}

// IsPlainDump reports whether a script is what the sqlite3 shell dumps of a
// file that relies on SQLite's own forms, and has none of the driver's names.
func IsPlainDump(script string) bool {
	if !isShellDump(script) {
		return false
	}
	f, _ := dumped(script)
	return f.traits&(sqliteForms|versionedNames) == sqliteForms
}

// isShellDump reports whether a script starts as the sqlite3 shell starts a dump.
func isShellDump(script string) bool {
	return strings.Contains(script[:min(len(script), 200)], "PRAGMA foreign_keys=OFF;\nBEGIN TRANSACTION;\n")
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
