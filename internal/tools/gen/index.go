package main

import (
	"cmp"
	"fmt"
	"maps"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/text/cases"
	"golang.org/x/text/language"
)

// exemplars holds CLDR's sets of characters, and how locales inherit them.
type exemplars struct {
	sets    map[string]map[string]string // by locale, then by "index", "" for the alphabet, or either after "draft "
	parents map[string]string
	scripts map[string]string // the likely script of a language, or of a language and a region
}

// writeIndexCharacters writes the index characters of each language, of each
// of its scripts, and of the regions that have others.
func writeIndexCharacters(cldr string) {
	e := readExemplars(cldr)
	lists := map[string]string{"und": e.index("root")}
	for id := range e.sets {
		if subtags := strings.Split(id, "_"); len(subtags) == 1 && id != "root" {
			lists[id] = e.index(id)
			lists[id+"_"+e.scripts[id]] = lists[id]
		}
	}
	for _, id := range slices.Sorted(maps.Keys(e.sets)) {
		subtags := strings.Split(id, "_")
		last, list := subtags[len(subtags)-1], e.index(id)
		switch {
		case len(subtags) == 1 || len(last) > 4: // a variant
		case len(last) == 4:
			lists[id] = list
		case list != e.index(strings.TrimSuffix(id, "_"+last)):
			lists[id] = list
			if len(subtags) == 2 {
				lists[subtags[0]+"_"+e.scripts[subtags[0]]+"_"+last] = list
			}
		}
	}
	for id, script := range e.scripts { // pa_PK is written in Arab
		lang, _, _ := strings.Cut(id, "_")
		if list := lists[lang+"_"+script]; lang != "und" && list != "" && list != lists[lang] {
			lists[id] = list
		}
	}

	locales := map[string][]string{}
	for _, id := range slices.Sorted(maps.Keys(lists)) {
		locales[lists[id]] = append(locales[lists[id]], id)
	}
	var lines []string
	for list, ids := range locales {
		lines = append(lines, fmt.Sprintf(" %s : %s\n", strings.Join(ids, " "), list))
	}
	slices.Sort(lines)
	write("internal/locale/data/index.txt", []byte(textHeader+strings.Join(lines, "")))
}

func readExemplars(cldr string) exemplars {
	e := exemplars{map[string]map[string]string{}, map[string]string{}, map[string]string{}}
	for _, id := range localesIn(filepath.Join(cldr, "main")) {
		var file struct {
			Sets []struct {
				Type  string `xml:"type,attr"`
				Alt   string `xml:"alt,attr"`
				Draft string `xml:"draft,attr"`
				Set   string `xml:",chardata"`
			} `xml:"characters>exemplarCharacters"`
		}
		readXML(&file, cldr, "main", id+".xml")
		e.sets[id] = map[string]string{}
		for _, s := range file.Sets {
			if s.Draft == "unconfirmed" || s.Draft == "provisional" {
				s.Type = "draft " + s.Type
			}
			if s.Alt == "" && s.Set != "↑↑↑" && s.Set != "[]" {
				e.sets[id][s.Type] = s.Set
			}
		}
	}
	data := readSupplemental(cldr)
	for _, list := range data.Lists {
		for _, row := range list.Rows {
			for _, child := range strings.Fields(row.Locales) {
				if list.Component == "" {
					e.parents[child] = row.Parent
				}
			}
		}
	}
	for _, row := range data.Likely {
		if from := strings.Split(row.From, "_"); len(from) == 1 || len(from) == 2 && len(from[1]) < 4 {
			e.scripts[row.From] = strings.Split(row.To, "_")[1]
		}
	}
	return e
}

// inherited returns a set of the locale or of its nearest ancestor that has one.
func (e exemplars) inherited(id, kind string) string {
	for ; id != ""; id = cmp.Or(e.parents[id], id[:max(0, strings.LastIndex(id, "_"))]) {
		if set := e.sets[id][kind]; set != "" {
			return set
		}
	}
	return ""
}

// index returns a locale's index characters. Where it has none they are the
// capitals of its alphabet, as in ICU. ICU leaves drafts out, but a draft serves
// a language better than A to Z does.
func (e exemplars) index(id string) string {
	items := setItems(cmp.Or(e.inherited(id, "index"), e.inherited(id, "draft index")))
	if len(items) == 0 {
		items = setItems(cmp.Or(e.inherited(id, ""), e.inherited(id, "draft ")))
		if len(items) == 0 || slices.ContainsFunc(items, func(s string) bool { return len(s) == 1 && "a" <= s && s <= "z" }) {
			items = append(items, setItems("[a-z]")...)
		}
		// Ethiopic has a row of eight syllables for each consonant.
		items = slices.DeleteFunc(items, func(s string) bool { r := []rune(s)[0]; return 0x1200 <= r && r <= 0x137F && r%8 != 0 })
		upper := cases.Upper(language.Make(id))
		for i, item := range items {
			items[i] = upper.String(item)
		}
	}
	slices.Sort(items)
	return strings.Join(slices.Compact(items), " ")
}

var (
	setEscape = regexp.MustCompile(`\\u[0-9A-Fa-f]{4}|\\U[0-9A-Fa-f]{8}`)
	setItem   = regexp.MustCompile(`\{([^}]*)\}|\\?(\S)(?:-\\?(\S))?`)
)

// setItems lists the characters and strings of a set such as [a-c {ch} \u0301].
func setItems(set string) (items []string) {
	set = setEscape.ReplaceAllStringFunc(set, func(escape string) string { return string(hexRune(escape[2:])) })
	for _, m := range setItem.FindAllStringSubmatch(strings.TrimSuffix(strings.TrimPrefix(set, "["), "]"), -1) {
		if m[1] != "" {
			items = append(items, m[1])
			continue
		}
		for r := []rune(m[2])[0]; r <= []rune(cmp.Or(m[3], m[2]))[0]; r++ {
			items = append(items, string(r))
		}
	}
	return items
}
