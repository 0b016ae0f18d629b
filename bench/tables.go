package main

import (
	"fmt"
	"log"
	"os"
	"regexp"
	"strings"
	"time"
)

var (
	printed   = map[string]string{} // the Markdown of each table, by its title
	lastTitle string
)

// heading starts a table.
func heading(title string, columns ...string) {
	fmt.Printf("\n<!-- %s -->\n", title)
	lastTitle = title
	printRow(columns...)
	printLine("|---" + strings.Repeat("|--:", len(columns)-1) + "|")
}

func printRow(cells ...string) { printLine("| " + strings.Join(cells, " | ") + " |") }

func printLine(line string) {
	fmt.Println(line)
	printed[lastTitle] += line + "\n"
}

// printPair prints a row of two times in ms, and the second's ratio to the first.
func printPair(label string, base, ours trial) {
	t := medians(*runs, base, ours)
	printRow(label, ms(t[0]), ms(t[1]), ratio(t[1], t[0]))
}

func ms(d time.Duration) string { return fmt.Sprintf("%.0f", d.Seconds()*1e3) }

func ratio(a, b time.Duration) string { return fmt.Sprintf("%.2f", float64(a)/float64(b)) }

// updatePage replaces each table of a Markdown file that follows its title in a comment.
func updatePage(path string) {
	titledTable := regexp.MustCompile(`<!-- (.*) -->\n(?:\|.*\n)*`)
	updated := titledTable.ReplaceAllStringFunc(readFile(path), func(old string) string {
		title := titledTable.FindStringSubmatch(old)[1]
		if printed[title] == "" {
			log.Printf("%s: this run has no table %q, so the old one stays", path, title)
			return old
		}
		return "<!-- " + title + " -->\n" + printed[title]
	})
	check(os.WriteFile(path, []byte(updated), 0o644))
}
