package main

import (
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"
)

// writeNames writes what is needed to read and list the names of collations. None of it changes an order.
func writeNames(cldr string) {
	ids := slices.DeleteFunc(localesIn(filepath.Join(cldr, "main")), func(id string) bool {
		return !strings.Contains(id, "_") || len(id)-strings.LastIndex(id, "_") > len("_Latn") // a language, or a variant
	})
	writeGo("internal/locale/subtags.go", fmt.Sprintf(`package locale

// regional lists the locales that have a script or a region.
const regional = %s

const variants = %s

// otherKeys lists the -u- keys that do not concern collation.
var otherKeys = [...]otherKey{
%s}

// englishNames lists name=language, each name in lower case with only its ASCII letters.
const englishNames = %s
`, wrapped(ids), wrapped(variantCodes(cldr)), otherKeys(cldr), wrapped(englishNames(cldr))))
	writeXText()
}

// variants includes the deprecated ones, which are still valid in a tag.
func variantCodes(cldr string) []string {
	var validity struct {
		IDs []string `xml:"idValidity>id"`
	}
	readXML(&validity, cldr, "validity", "variant.xml")
	codes := validCodes(cldr, "variant")
	for _, code := range strings.Fields(strings.Join(validity.IDs, " ")) {
		if !strings.Contains(code, "~") {
			codes = append(codes, code)
		}
	}
	slices.Sort(codes)
	return slices.Compact(codes)
}

func otherKeys(cldr string) (source string) {
	for _, name := range localesIn(filepath.Join(cldr, "bcp47")) {
		var file struct {
			Keys []struct {
				Name      string `xml:"name,attr"`
				Alias     string `xml:"alias,attr"`
				Extension string `xml:"extension,attr"`
				Types     []struct {
					Name  string `xml:"name,attr"`
					Alias string `xml:"alias,attr"`
				} `xml:"type"`
			} `xml:"keyword>key"`
		}
		readXML(&file, cldr, "bcp47", name+".xml")
		for _, key := range file.Keys {
			if name == "collation" || key.Extension == "t" || key.Name == "va" {
				continue
			}
			var values []string
			for _, t := range key.Types {
				if values = append(values, t.Name); key.Name != "tz" {
					values = append(values, strings.Fields(strings.ToLower(t.Alias))...)
				}
			}
			source += fmt.Sprintf("{%q, %q, %s},\n", key.Name, key.Alias, wrapped(values))
		}
	}
	return source
}

func englishNames(cldr string) (pairs []string) {
	var file struct {
		Languages []struct {
			Type string `xml:"type,attr"`
			Alt  string `xml:"alt,attr"`
			Menu string `xml:"menu,attr"`
			Name string `xml:",chardata"`
		} `xml:"localeDisplayNames>languages>language"`
	}
	readXML(&file, cldr, "main", "en.xml")
	known := localesIn(filepath.Join(cldr, "main"))
	names := map[string]string{}
	for _, l := range file.Languages {
		name := strings.Map(func(r rune) rune {
			if r < 'a' || r > 'z' {
				return -1
			}
			return r
		}, norm.NFD.String(strings.ToLower(l.Name)))
		if l.Menu == "" && l.Alt != "menu" && names[name] == "" && slices.Contains(known, l.Type) {
			names[name] = l.Type
		}
	}
	for _, name := range slices.Sorted(maps.Keys(names)) {
		pairs = append(pairs, name+"="+names[name])
	}
	return pairs
}
