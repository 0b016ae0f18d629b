// Command bench measures the driver beside its peers, and prints Markdown tables.
// Every figure is a median, and the runs that a ratio compares take turns.
//
//	apt-get install libicu-dev wngerman wukrainian wfrench python3-jieba mecab-ipadic fortunes-de
//	ICU_ORDER_DIR=… bench/run -chart ../docs/sorting.svg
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
	"strings"
	"time"
)

var (
	rowCount = flag.Int("rows", 200_000, "rows in each table")
	runs     = flag.Int("runs", 5, "runs to take the median of")
	only     = flag.String("only", "", "run only the parts and texts whose names match this `regexp`")
	noPeers  = flag.Bool("nopeers", false, "leave out the three collating peers")
	chart    = flag.String("chart", "", "draw the sorting times into this SVG `file`")
	profile  = flag.String("cpuprofile", "", "write a CPU profile to this `file`")
)

func main() {
	log.SetFlags(0)
	if name := os.Getenv(firstUseVariable); name != "" {
		reportFirstUse(name)
		return
	}
	if query := os.Getenv(memoryVariable); query != "" {
		reportMemory(query)
		return
	}
	flag.Parse()
	if *profile != "" {
		check(pprof.StartCPUProfile(must(os.Create(*profile))))
		defer pprof.StopCPUProfile()
	}
	fmt.Printf("%s on %s/%s with %d cores; %d rows; medians of %d runs.\n", runtime.Version(), runtime.GOOS, runtime.GOARCH, runtime.NumCPU(), *rowCount, *runs)
	comparePeers()
	for _, part := range []struct {
		name string
		run  func()
	}{
		{"search", search}, {"prefixes", prefixes}, {"patterns", longPatterns}, {"fts", fullText}, {"xtext", xtextProvider},
		{"overhead", overhead}, {"scale", scale}, {"alter", alter}, {"linear", linear}, {"memory", memory},
		{"footprint", footprint},
		{"substring", substrings},
		{"extension", extension},
	} {
		if selected(part.name) {
			part.run()
		}
	}
}

func selected(name string) bool { return regexp.MustCompile("(?i)" + *only).MatchString(name) }

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

func must[T any](value T, err error) T {
	check(err)
	return value
}

// A trial does its work once, and returns how long the part that counts took.
type trial func() time.Duration

func timed(f func()) trial {
	return func() time.Duration {
		start := time.Now()
		f()
		return time.Since(start)
	}
}

// medians runs the trials in turns. One that takes over five seconds runs only once.
func medians(rounds int, trials ...trial) []time.Duration {
	times := make([][]time.Duration, len(trials))
	for range rounds {
		for i, t := range trials {
			if len(times[i]) > 0 && times[i][0] > 5*time.Second {
				continue
			}
			runtime.GC()
			times[i] = append(times[i], t())
		}
	}
	var result []time.Duration
	for _, list := range times {
		slices.Sort(list)
		result = append(result, list[len(list)/2])
	}
	return result
}

func heading(title string, columns ...string) {
	fmt.Printf("\n### %s\n\n", title)
	printRow(columns...)
	fmt.Println("|---" + strings.Repeat("|--:", len(columns)-1) + "|")
}

func printRow(cells ...string) { fmt.Println("| " + strings.Join(cells, " | ") + " |") }

func ms(d time.Duration) string { return fmt.Sprintf("%.0f", d.Seconds()*1e3) }

func ratio(a, b time.Duration) string { return fmt.Sprintf("%.2f", float64(a)/float64(b)) }

// printPair prints a row of two times in ms, and the second's ratio to the first.
func printPair(label string, base, ours trial) {
	t := medians(*runs, base, ours)
	printRow(label, ms(t[0]), ms(t[1]), ratio(t[1], t[0]))
}
