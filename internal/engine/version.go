package engine

import (
	"errors"
	"fmt"
	"os"
	"runtime/debug"
	"slices"

	sqlite3 "modernc.org/sqlite/lib"
)

// A program's go.mod chooses the version of modernc, so it may be one that the driver has never met.

const (
	moderncPath = "modernc.org/sqlite"
	// testedModernc is the version in the driver's own go.mod.
	testedModernc = "v1.64.0"
	// shortcutsVariable is the environment variable that turns the shortcuts off.
	shortcutsVariable = "COLLSQLITE_SHORTCUTS"
)

// testedSQLites are the versions that all tests have passed on, with the newest last. Before
// adding one, compare its vdbesort.c with what sorter.go and shortcut.go assume.
var testedSQLites = []string{"3.54.1"}

// shortcutsOn says whether the engine may use the internals that it needs only for speed.
// If errShortcuts is set, connecting fails with it.
var shortcutsOn, errShortcuts = chooseShortcuts(sqlite3.SQLITE_VERSION, os.Getenv(shortcutsVariable))

func chooseShortcuts(sqliteVersion, setting string) (bool, error) {
	switch setting {
	case "":
		return slices.Contains(testedSQLites, sqliteVersion), nil
	case "off":
		return false, nil
	}
	return false, fmt.Errorf("the environment variable %s is %q, not off or empty", shortcutsVariable, setting)
}

// ErrLayout is returned if modernc's internals are not as the engine needs them.
var ErrLayout = errors.New(unsupported(linkedModernc()))

func unsupported(linked string) string {
	return fmt.Sprintf("%[1]s %[2]s (SQLite %[3]s) does not work with this driver, which was tested with %[4]s "+
		"(SQLite %[5]s); upgrade collsqlite, or run \"go get %[1]s@%[4]s\" "+
		"and use the modernc.org/libc that it requires",
		moderncPath, linked, sqlite3.SQLITE_VERSION, testedModernc, testedSQLites[len(testedSQLites)-1])
}

// linkedModernc returns the version of modernc that is in this program.
func linkedModernc() string {
	const unknown = "of an unknown version"
	info, ok := debug.ReadBuildInfo()
	if !ok {
		return unknown
	}
	for _, module := range info.Deps {
		if module.Path != moderncPath {
			continue
		}
		if module.Replace != nil {
			return fmt.Sprintf("%s => %s %s", module.Version, module.Replace.Path, module.Replace.Version)
		}
		return module.Version
	}
	return unknown
}
