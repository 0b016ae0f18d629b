package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"time"

	"github.com/collsqlite/collsqlite/collation"
)

// What a process does only once is measured in a child. Each of these variables makes the command one.
const (
	localeVariable = "BENCH_LOCALE" // The child uses this locale.
	driverVariable = "BENCH_DRIVER" // The child opens a database with this driver.
	memoryVariable = "BENCH_MEMORY" // The child runs the memory case with this index.
)

// runAsChild reports whether the process is a child, and has done its work.
func runAsChild() bool {
	locale, driver, index := os.Getenv(localeVariable), os.Getenv(driverVariable), os.Getenv(memoryVariable)
	switch {
	case locale != "":
		reportFirstUse(func() { must(collation.New(locale)).Compare("字ä", "文я") })
	case driver != "":
		reportFirstUse(func() { must(openDB(driver, ":memory:").Exec(`CREATE TABLE t (w UNIQUE); SELECT * FROM t`)) })
	case index != "":
		reportMemory(memoryCases[must(strconv.Atoi(index))])
	default:
		return false
	}
	return true
}

// askChild starts a child, and scans what it prints into values.
func askChild(variable, value string, values ...any) {
	cmd := exec.Command(os.Args[0])
	cmd.Env = append(os.Environ(), variable+"="+value)
	must(fmt.Sscan(string(must(cmd.Output())), values...))
}

func reportFirstUse(use func()) {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	took := timed(use)()
	runtime.ReadMemStats(&after)
	fmt.Println(int64(took), after.TotalAlloc-before.TotalAlloc)
}

// A memoryCase is an expression on two strings of 10 MB, each of which repeats ten bytes.
type memoryCase struct{ label, expression, first, second string }

const lower, mixed = "xäxäxäa", "xÄxäxäa"

var memoryCases = []memoryCase{
	{"`length`", `?1`, lower, mixed},
	{"A comparison that only case decides", `?1 < ?2 COLLATE de`, lower, mixed},
	{"A comparison of digits under `NUMERIC`", `?1 < ?2 COLLATE de NUMERIC`, "0123456789", "0123456798"},
	{"`sort_key`", `sort_key(?1, 'de')`, lower, mixed},
	{"`unaccent`", `unaccent(?1)`, lower, mixed},
	{"`search_fold`", `search_fold(?1)`, lower, mixed},
	{"`lower` with a locale", `lower(?1, 'de')`, lower, mixed},
	{"`initcap`", `initcap(?1)`, lower, mixed},
}

// reportMemory prints the process's peak memory in kB.
func reportMemory(c memoryCase) {
	query := "SELECT length(?2), length(" + c.expression + ")"
	const repeats = 1_000_000
	first, second := strings.Repeat(c.first, repeats), strings.Repeat(c.second, repeats)
	must(openDB("collsqlite", ":memory:").Exec(query, first, second))
	_, peak, _ := strings.Cut(readFile("/proc/self/status"), "VmHWM:")
	fmt.Println(peak)
}

func memory() {
	heading("Memory for a string of 10 MB", "Expression", "MB more than for `length`")
	var base, peak float64
	askChild(memoryVariable, "0", &base)
	for i := 1; i < len(memoryCases); i++ {
		askChild(memoryVariable, strconv.Itoa(i), &peak)
		printRow(memoryCases[i].label, fmt.Sprintf("%.0f", max(0, peak-base)/1e3))
	}
}

func footprint() {
	heading("First use", "In a new process", "ms", "MB allocated in Go")
	printFirstUse("A first table, with modernc", driverVariable, "sqlite")
	printFirstUse("A first table, with the driver", driverVariable, "collsqlite")
	for _, locale := range []string{"de", "ja", "ko", "zh"} {
		printFirstUse("The locale `"+locale+"`", localeVariable, locale)
	}

	dir, remove := tempDir()
	defer remove()
	size := func(program string) float64 {
		check(exec.Command("go", "build", "-o", filepath.Join(dir, program), "./size/"+program).Run())
		return float64(must(os.Stat(filepath.Join(dir, program))).Size()) / 1e6
	}
	heading("Size of a program", "MB", "modernc", "ours", "more")
	with, without := size("with"), size("without")
	printRow("A small program", tenths(without), tenths(with), tenths(with-without))
}

func printFirstUse(label, variable, value string) {
	var allocated float64
	took := medians(5**runs, func() (took time.Duration) {
		askChild(variable, value, &took, &allocated)
		return took
	})[0]
	printRow(label, tenths(took.Seconds()*1e3), tenths(allocated/1e6))
}

func tenths(x float64) string { return fmt.Sprintf("%.1f", x) }
