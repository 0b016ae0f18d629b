package main

import (
	"cmp"
	"encoding/xml"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"
)

func readXML(v any, path ...string) {
	check(xml.Unmarshal([]byte(read(path...)), v))
}

// localesIn returns the locales that have a file in dir.
func localesIn(dir string) []string {
	files, err := filepath.Glob(filepath.Join(dir, "*.xml"))
	check(err)
	for i, f := range files {
		files[i] = strings.TrimSuffix(filepath.Base(f), ".xml")
	}
	return files
}

func writeLocales(cldr string) {
	defaults := writeRules(filepath.Join(cldr, "collation"))
	tailored := localesIn(filepath.Join(cldr, "collation"))
	languages := map[string]bool{"und": true}
	for _, id := range append(localesIn(filepath.Join(cldr, "main")), tailored...) {
		language, _, _ := strings.Cut(id, "_")
		languages[language] = true
	}
	delete(languages, "root")

	writeGo("internal/locale/tables.go", fmt.Sprintf(`package locale

const languages = %s

const scripts = %s

const regions = %s

// parents lists child=parent wherever dropping the last subtag is not the way up.
const parents = %s

// defaultTypes lists locale=type.
const defaultTypes = %s
`, wrapped(slices.Sorted(maps.Keys(languages))), wrapped(validCodes(cldr, "script")), wrapped(validCodes(cldr, "region")),
		wrapped(parents(cldr, tailored)), wrapped(defaults)))
}

// validCodes expands a validity file, where AC~G stands for AC to AG.
func validCodes(cldr, kind string) []string {
	var file struct {
		IDs []struct {
			Status string `xml:"idStatus,attr"`
			Codes  string `xml:",chardata"`
		} `xml:"idValidity>id"`
	}
	readXML(&file, cldr, "validity", kind+".xml")
	var codes []string
	for _, id := range file.IDs {
		if id.Status != "regular" && id.Status != "macroregion" {
			continue
		}
		for _, field := range strings.Fields(id.Codes) {
			first, last, _ := strings.Cut(field, "~")
			stem, from := first[:len(first)-1], first[len(first)-1]
			for c := from; c <= cmp.Or(last, string(from))[0]; c++ {
				codes = append(codes, stem+string(c))
			}
		}
	}
	return codes
}

// supplemental holds the parents of locales, and their likely subtags.
type supplemental struct {
	Lists []struct {
		Component string `xml:"component,attr"`
		Rows      []struct {
			Parent  string `xml:"parent,attr"`
			Locales string `xml:"locales,attr"`
		} `xml:"parentLocale"`
	} `xml:"parentLocales"`
	Likely []struct {
		From string `xml:"from,attr"`
		To   string `xml:"to,attr"`
	} `xml:"likelySubtags>likelySubtag"`
}

func readSupplemental(cldr string) (data supplemental) {
	readXML(&data, cldr, "supplemental", "supplementalData.xml")
	readXML(&data, cldr, "supplemental", "likelySubtags.xml")
	return data
}

// parents returns the fallbacks that change which rules a locale finds.
func parents(cldr string, tailored []string) []string {
	data := readSupplemental(cldr)
	parents := map[string]string{}
	for _, row := range data.Likely { // zh_TW is written in Hant
		from, to := strings.Split(row.From, "_"), strings.Split(row.To, "_")
		withScript := to[0] + "_" + to[1]
		// ICU sorts Serbian as Cyrillic in every region, sr_ME too.
		if len(from) == 2 && from[0] != "und" && from[0] != "sr" && from[1] == to[2] && slices.Contains(tailored, withScript) {
			parents[row.From] = withScript
		}
	}
	for _, list := range data.Lists {
		for _, row := range list.Rows {
			if list.Component == "collations" || list.Component == "" && slices.Contains(tailored, row.Parent) && row.Parent != "root" {
				for _, child := range strings.Fields(row.Locales) {
					parents[child] = row.Parent
				}
			}
		}
	}
	var pairs []string
	for _, child := range slices.Sorted(maps.Keys(parents)) {
		pairs = append(pairs, child+"="+parents[child])
	}
	return pairs
}

// writeRules writes the tailorings, and returns the default types. As ICU does,
// it leaves out drafts, and takes the short lists of Chinese characters.
func writeRules(dir string) (defaults []string) {
	shortTypes := map[string]string{"phonebook": "phonebk", "traditional": "trad", "dictionary": "dict"}
	out := textHeader
	for _, id := range localesIn(dir) {
		var file struct {
			Default    string `xml:"collations>defaultCollation"`
			Collations []struct {
				Type  string `xml:"type,attr"`
				Alt   string `xml:"alt,attr"`
				Draft string `xml:"draft,attr"`
				Rules string `xml:"cr"`
			} `xml:"collations>collation"`
		}
		readXML(&file, dir, id+".xml")
		if id == "root" {
			id = "und"
		}
		if file.Default != "" {
			defaults = append(defaults, id+"="+file.Default)
		}
		rules := map[string]string{}
		for _, c := range file.Collations {
			if (c.Alt == "short" || c.Alt == "" && rules[c.Type] == "") && c.Draft != "unconfirmed" && c.Draft != "provisional" {
				rules[c.Type] = c.Rules
			}
		}
		for _, kind := range slices.Sorted(maps.Keys(rules)) {
			out += fmt.Sprintf("\n@@ %s %s\n%s", id, cmp.Or(shortTypes[kind], kind), stripRules(rules[kind]))
		}
	}
	write("internal/locale/data/rules.txt", []byte(out))
	return defaults
}

// stripRules removes comments, indentation and the XML files' doubled backslashes.
func stripRules(rules string) string {
	var b strings.Builder
	for line := range strings.Lines(rules) {
		quoted := false
		for i, r := range line {
			if r == '\'' {
				quoted = !quoted
			}
			if r == '#' && !quoted {
				line = line[:i]
				break
			}
		}
		if line = strings.Trim(line, " \t\r\n"); line != "" && !strings.HasPrefix(line, "[optimize ") {
			b.WriteString(strings.ReplaceAll(line, `\\`, `\`) + "\n")
		}
	}
	return b.String()
}

// textHeader starts the text files of package locale. A fingerprint covers it, so it must not change.
const textHeader = "Generated by internal/gen from CLDR 48. Do not edit. See LICENSE-UNICODE.\n"
