// Package version says which release a program has, and which versions of what it stores.
package version

import (
	"fmt"
	"runtime/debug"
	"strconv"
	"strings"

	"github.com/collsqlite/collsqlite/collation"
	"github.com/collsqlite/collsqlite/internal/names"
	"github.com/collsqlite/collsqlite/internal/provider"
	"github.com/collsqlite/collsqlite/internal/xtext"
)

const (
	module = "github.com/collsqlite/collsqlite"
	// cldr is the release that internal/tools/gen has made the collator's tables from.
	cldr = "48"
	// unreleased is Go's word for a module that was built from a folder.
	unreleased = "(devel)"
)

// Text returns lines of the form "name: version", with no line break after the last.
// The caller gives the version of the SQLite that it runs on.
func Text(sqlite string) string {
	xtextVersion := "unknown" // every xtext name is then an error that says why
	if v, err := xtext.Version(); err == nil {
		xtextVersion = strconv.Itoa(v)
	}
	info, _ := debug.ReadBuildInfo()
	return strings.Join([]string{
		"collsqlite: " + release(info),
		"SQLite: " + sqlite,
		"CLDR: " + cldr,
		fmt.Sprint("locale collations: ", collation.Version),
		fmt.Sprint("NOCASE and RTRIM: ", names.OrdinalVersion),
		"xtext collations: " + xtextVersion,
		fmt.Sprint("functions and tokenizers: ", provider.FunctionVersion),
	}, "\n")
}

// release returns the version of the driver's module in a build, which may be nil.
func release(info *debug.BuildInfo) string {
	if info == nil {
		return unreleased
	}
	for _, dep := range info.Deps {
		if dep.Path != module {
			continue
		}
		if dep.Replace == nil {
			return dep.Version
		}
		if isRelease(dep.Replace.Version) {
			return dep.Replace.Version
		}
	}
	// The command and the extension, built in a checkout, have the driver of their own commit.
	if strings.HasPrefix(info.Main.Path+"/", module+"/") && isRelease(info.Main.Version) {
		return info.Main.Version
	}
	return unreleased
}

func isRelease(version string) bool { return version != "" && version != unreleased }
