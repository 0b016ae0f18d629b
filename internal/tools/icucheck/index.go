package main

import (
	"compress/gzip"
	_ "embed"
	"fmt"
	"io"
	"log"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"github.com/collsqlite/collsqlite/collation"
)

//go:embed index.cc.txt
var indexSource string

// The kinds of difference. The system's ICU may have an older CLDR than this module.
const (
	otherHeadings = "one of the two headings is not in both lists of headings"
	otherOrder    = "both have both headings"
)

// checkIndex compares collation.Index with the system's libicu on each
// LOCALE.txt.gz in dir, whose lines are one mark and a name.
func checkIndex(dir string) {
	files, err := filepath.Glob(filepath.Join(dir, "*.txt.gz"))
	check(err)
	if len(files) == 0 {
		log.Fatalf("%s has no lists of names", dir)
	}
	tmp, err := os.MkdirTemp("", "icucheck")
	check(err)
	defer func() { check(os.RemoveAll(tmp)) }()
	program := filepath.Join(tmp, "index")
	cc := exec.Command("c++", "-o", program, "-x", "c++", "-", "-licui18n", "-licuuc")
	cc.Stdin, cc.Stderr = strings.NewReader(indexSource), os.Stderr
	check(cc.Run())

	version, names, agreeing, kinds := "", 0, 0, map[string]int{}
	for _, file := range files {
		name, texts := strings.TrimSuffix(filepath.Base(file), ".txt.gz"), readNames(file)
		icu := exec.Command(program, name)
		icu.Stdin, icu.Stderr = strings.NewReader(strings.Join(texts, "\n")+"\n"), os.Stderr
		out, err := icu.Output()
		check(err)
		lines := strings.Split(string(out), "\n")
		version, names = lines[0], names+len(texts)
		if compareIndex(name, texts, strings.Fields(lines[1]), lines[2:], kinds) {
			agreeing++
		}
	}
	fmt.Printf("ICU %s: %d of %d locales agree in all; %d of %d names differ\n", version, agreeing, len(files), kinds[otherHeadings]+kinds[otherOrder], names)
	for _, kind := range []string{otherHeadings, otherOrder} {
		fmt.Printf("  %d where %s\n", kinds[kind], kind)
	}
}

// compareIndex prints and counts the differences in one locale, and reports whether it has none.
func compareIndex(name string, texts, theirs, answers []string, kinds map[string]int) bool {
	index, err := collation.NewIndex(name)
	check(err)
	ours := index.Headings()
	if !slices.Equal(ours, theirs) {
		fmt.Printf("%s: the headings differ; only here %v, only in ICU %v\n", name, without(ours, theirs), without(theirs, ours))
	}
	inBoth := func(heading string) bool { return slices.Contains(ours, heading) == slices.Contains(theirs, heading) }
	differences := map[string][]string{}
	for i, s := range texts {
		if got, want := index.Heading(s), answers[i]; got != want {
			kind := otherHeadings
			if inBoth(got) && inBoth(want) {
				kind = otherOrder
			}
			differences[kind] = append(differences[kind], fmt.Sprintf("%q under %s, ICU %s", s, got, want))
			kinds[kind]++
		}
	}
	for _, kind := range slices.Sorted(maps.Keys(differences)) {
		list := differences[kind]
		fmt.Printf("%s: %d where %s, such as %s\n", name, len(list), kind, strings.Join(list[:min(len(list), 6)], "; "))
	}
	return slices.Equal(ours, theirs) && len(differences) == 0
}

func without(list, others []string) []string {
	return slices.DeleteFunc(slices.Clone(list), func(s string) bool { return slices.Contains(others, s) })
}

func readNames(file string) (names []string) {
	packed, err := os.ReadFile(file)
	check(err)
	r, err := gzip.NewReader(strings.NewReader(string(packed)))
	check(err)
	text, err := io.ReadAll(r)
	check(err)
	for line := range strings.Lines(string(text)) {
		names = append(names, strings.TrimSuffix(line[1:], "\n"))
	}
	return names
}
