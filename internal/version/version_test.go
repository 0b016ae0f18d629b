package version

import (
	"os"
	"runtime/debug"
	"strings"
	"testing"
)

func TestRelease(t *testing.T) {
	app := debug.Module{Path: "example.com/app", Version: "v9.0.0"}
	extension := debug.Module{Path: module + "/extension", Version: "v1.3.0"}
	driver := func(replace *debug.Module) []*debug.Module {
		return []*debug.Module{{Path: "example.com/other", Version: "v8.0.0"}, {Path: module, Version: "v1.2.0", Replace: replace}}
	}
	folder := &debug.Module{Path: "../", Version: "(devel)"}
	for name, c := range map[string]struct {
		info *debug.BuildInfo
		want string
	}{
		"the command":             {&debug.BuildInfo{Main: debug.Module{Path: module, Version: "v1.2.0"}}, "v1.2.0"},
		"a program":               {&debug.BuildInfo{Main: app, Deps: driver(nil)}, "v1.2.0"},
		"a program with a fork":   {&debug.BuildInfo{Main: app, Deps: driver(&debug.Module{Version: "v1.2.1"})}, "v1.2.1"},
		"a program with a folder": {&debug.BuildInfo{Main: app, Deps: driver(folder)}, "(devel)"},
		"the extension":           {&debug.BuildInfo{Main: extension, Deps: driver(folder)}, "v1.3.0"},
		"no information":          {nil, "(devel)"},
	} {
		if got := release(c.info); got != c.want {
			t.Errorf("%s: got %s, want %s", name, got, c.want)
		}
	}
}

func TestCLDRIsTheGenerators(t *testing.T) {
	tables, err := os.ReadFile("../../collation/tables.go")
	if err != nil {
		t.Fatal(err)
	}
	if header, _, _ := strings.Cut(string(tables), "\n"); !strings.Contains(header, "CLDR "+cldr+".") {
		t.Errorf("the version says CLDR %s, and the tables say: %s", cldr, header)
	}
}
