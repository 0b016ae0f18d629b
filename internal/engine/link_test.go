package engine

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// The linker checks that a linked function exists, but not its type.
func TestLinkedFunctions(t *testing.T) {
	out, err := exec.Command("go", "list", "-f", `{{.Dir}} {{join .GoFiles " "}}`, "modernc.org/sqlite/lib").Output()
	if err != nil {
		t.Fatal(err)
	}
	read := func(path string) string {
		b, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		return string(b)
	}
	var theirs strings.Builder
	files := strings.Fields(string(out))
	for _, name := range files[1:] {
		theirs.WriteString(read(filepath.Join(files[0], name)))
	}
	// types returns those of a declaration's parameters, and of its result.
	types := func(parameters, result string) (list []string) {
		fields := strings.Split(parameters, ",")
		for i := len(fields) - 1; i >= 0; i-- {
			if words := strings.Fields(fields[i]); len(words) == 2 {
				list = append(list, strings.Replace(words[1], "Tu8", "uint8", 1))
			} else {
				list = append(list, list[len(list)-1])
			}
		}
		return append(list, strings.TrimPrefix(strings.Trim(result, " (){"), "r "))
	}
	links := regexp.MustCompile(`lib\.(\w+)\nfunc \w+\(([^)]*)\)(.*)`).FindAllStringSubmatch(read("link.go"), -1)
	if len(links) != strings.Count(read("link.go"), "//go:linkname") {
		t.Fatal("not every link was read")
	}
	for _, ours := range links {
		_, declaration, _ := strings.Cut(theirs.String(), "\nfunc "+ours[1]+"(")
		declaration, _, _ = strings.Cut(declaration, "\n")
		parameters, result, _ := strings.Cut(declaration, ")")
		got, want := strings.Join(types(ours[2], ours[3]), " "), strings.Join(types(parameters, result), " ")
		if got != want {
			t.Errorf("%s is declared with %s, and has %s", ours[1], got, want)
		}
	}
}
