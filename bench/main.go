// Command bench measures the driver beside its peers, and prints Markdown tables.
// docs/performance.md says how to run it.
package main

import (
	"flag"
	"fmt"
	"log"
	"os"
	"regexp"
	"runtime"
	"runtime/pprof"
	"slices"
	"time"
)

var (
	rowCount = flag.Int("rows", 200_000, "rows in each table")
	runs     = flag.Int("runs", 3, "runs to take the median of")
	only     = flag.String("only", "", "run only the parts and texts whose names match this `regexp`")
	noPeers  = flag.Bool("nopeers", false, "leave out the three collating peers")
	allTexts = flag.Bool("all", false, "also run the extras, and the peers and the extension on every text")
	page     = flag.String("page", "", "replace the tables in this Markdown `file`")
	chart    = flag.String("chart", "", "draw the sorting times into this SVG `file`")
	cpuTime  = flag.Bool("cputime", false, "measure the process's CPU time, which other programs disturb less")
	profile  = flag.String("cpuprofile", "", "write a CPU profile to this `file`")
)

// parts are what runs after the texts. Each prints its own tables.
var parts = []struct {
	name string
	run  func()
}{
	{"search", search},
	{"prefixes", prefixes},
	{"patterns", longPatterns},
	{"fts", fullText},
	{"substring", substrings},
	{"xtext", xtextProvider},
	{"overhead", overhead},
	{"scale", scale},
	{"linear", linear},
	{"memory", memory},
	{"footprint", footprint},
	{"extension", extensionOnPeerTexts},
}

func main() {
	log.SetFlags(0)
	if runAsChild() {
		return
	}
	flag.Parse()
	if *profile != "" {
		check(pprof.StartCPUProfile(must(os.Create(*profile))))
		defer pprof.StopCPUProfile()
	}
	fmt.Printf("%s on %s/%s with %d cores; %d rows; medians of %d runs.\n",
		runtime.Version(), runtime.GOOS, runtime.GOARCH, runtime.NumCPU(), *rowCount, *runs)
	compareTexts()
	for _, part := range parts {
		if selected(part.name) {
			announce(part.name)
			part.run()
		}
	}
	announce("done")
	if *page != "" {
		updatePage(*page)
	}
}

// extras are the texts and parts that the manual has no figure of. They run under -all or -only.
var extras = []string{"Greek", "Hindi", "patterns", "xtext", "linear"}

func selected(name string) bool {
	if *only == "" {
		return *allTexts || !slices.Contains(extras, name)
	}
	return regexp.MustCompile("(?i)" + *only).MatchString(name)
}

var started = time.Now()

// announce shows the progress on standard error.
func announce(name string) { log.Printf("%3.0f s: %s", clock().Seconds(), name) }

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

func must[T any](value T, err error) T {
	check(err)
	return value
}
