package main

import (
	"context"
	"database/sql"
	"database/sql/driver"
	"flag"
	"slices"
	"strings"

	"golang.org/x/text/collate"

	"github.com/collsqlite/collsqlite"
	"github.com/collsqlite/collsqlite/internal/locale"
	"github.com/collsqlite/collsqlite/internal/names"
)

func collationsCommand(flags *flag.FlagSet) action {
	file := flags.String("file", "", "explain the name as this `database` defines it")
	return func(ctx context.Context, c *console, args []string) error {
		if len(args) == 0 {
			return listLocales(c)
		}
		path, params := *file, readOnly
		if path == "" {
			path, params = ":memory:", ""
		}
		return withFile(path, params, func(db *sql.DB) error {
			collation, err := collsqlite.Describe(ctx, db, strings.Join(args, " "))
			if err == nil {
				explain(c, collation)
			}
			return err
		})
	}
}

func listLocales(c *console) error {
	ids := locale.Languages()
	for _, t := range locale.Tailorings() {
		ids = append(ids, t.Locale)
	}
	slices.Sort(ids)
	out := newTable(c, "locale", "rules", "types, for -u-co-")
	for _, id := range slices.Compact(ids) {
		tag, err := locale.Parse(id)
		if err != nil {
			return err
		}
		out.row([]driver.Value{id, rulesOf(tag), strings.Join(tag.Types(), " ")})
	}
	out.end()
	c.note("Any script and region can follow a language: sr_Latn_RS. To explain a name: collsqlite collations NAME")
	c.note("For the order of golang.org/x/text/collate, put its provider first: xtext.de_DE")
	return nil
}

func rulesOf(tag locale.Tag) string {
	if t := tag.Tailoring(); t.Rules != "" {
		return t.Locale + ", " + t.Type
	}
	return "the root order"
}

func explain(c *console, collation collsqlite.Collation) {
	line := func(label, value string) { c.printf("%-13s%s\n", label+":", printable(value)) }
	line("written", collation.Written)
	line("stored as", collation.Stored)
	line("Delta name", collation.Provider+"."+collation.Name)
	d := names.ParseStored(collation.Stored)
	if d.Versioned() {
		line("version", versionCell(collation))
	}
	switch d.Kind {
	case names.Locale:
		line("ICU locale", d.Tag.String())
		line("rules", rulesOf(d.Tag)+map[bool]string{true: ", then custom ones"}[d.Digest != ""])
	case names.XText:
		line("locale", d.Tag.String())
		line("rules", "those of golang.org/x/text/collate, from CLDR "+collate.CLDRVersion)
	default:
		return
	}
	line("ties", map[bool]string{true: "broken by bytes: only identical strings are equal", false: "equal"}[d.Deterministic()])
	if d.RTrim {
		line("also", "ignores trailing white space")
	}
	if d.Selectors {
		line("also", "variation selectors count")
	}
}
