package main

import (
	"context"
	"database/sql"
	"database/sql/driver"
	"flag"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/collsqlite/collsqlite"
)

func inspectCommand(flags *flag.FlagSet) action {
	asJSON := flags.Bool("json", false, "print JSON, in the shapes of Delta Lake's collations")
	flags.String("unicode", "", "`on|off|auto`: the mode that your program opens the file in")
	flags.String("rules", "", "`sqlite|standard`: the rules that your program opens the file under")
	return func(ctx context.Context, c *console, args []string) error {
		return withFile(args[0], readOnly+"&"+settingParams(flags).Encode(), func(db *sql.DB) error {
			done := c.showElapsed()
			report, err := collsqlite.Inspect(ctx, db)
			if done(); err != nil {
				return err
			}
			if *asJSON {
				c.printf("%s\n", toJSON(deltaReport(report), "  "))
			} else {
				printReport(c, report)
			}
			return nil
		})
	}
}

func modeOf(report collsqlite.Report) string {
	return map[bool]string{true: "on", false: "off"}[report.Unicode]
}

// versionCell returns "" for a collation that has none.
func versionCell(c collsqlite.Collation) string {
	if c.Provider == "sqlite" || c.Provider == "other" || c.Stored == "BINARY" {
		return ""
	}
	return strconv.Itoa(c.Version)
}

// provider returns who implements a collation. Spark's is only the name by which Delta Lake knows BINARY.
func provider(c collsqlite.Collation) string {
	if strings.EqualFold(c.Stored, "BINARY") {
		return "sqlite"
	}
	return c.Provider
}

func printReport(c *console, report collsqlite.Report) {
	c.printf("Unicode mode: %s\n", modeOf(report))
	for _, name := range slices.Sorted(maps.Keys(report.Settings)) {
		c.printf("Setting %s: %s\n", name, printable(report.Settings[name]))
	}
	for _, t := range report.Tables {
		c.printf("\nTable %s\n", printable(t.Name))
		out := newTable(c, "column or key", "collation", "provider", "version", "state", "min", "max")
		add := func(name string, c collsqlite.Collation, lowest, highest any) {
			if lowest == nil {
				lowest, highest = "", ""
			}
			out.row([]driver.Value{name, c.Written, provider(c), versionCell(c), string(c.State), lowest, highest})
		}
		for _, column := range t.Columns {
			add(column.Name, column.Collation, column.Min, column.Max)
		}
		for _, index := range t.Indexes {
			for _, key := range index.Keys {
				add("index "+index.Name+": "+key.Expression, key.Collation, nil, nil)
			}
		}
		out.end()
	}
	for _, unused := range report.Unused {
		c.printf("\nQueries do not use index %s of table %s: %s.\n", printable(unused.Index), printable(unused.Table), unused.Advice)
	}
}

type object = map[string]any

// deltaReport uses the names and shapes of Delta Lake's protocol for collations.
func deltaReport(report collsqlite.Report) object {
	tables := []object{}
	for _, t := range report.Tables {
		tables = append(tables, deltaTable(t))
	}
	result := object{"unicode": modeOf(report), "tables": tables}
	if len(report.Settings) > 0 {
		result["settings"] = report.Settings
	}
	var unused []object
	for _, u := range report.Unused {
		unused = append(unused, object{"table": u.Table, "index": u.Index, "advice": u.Advice})
	}
	if unused != nil {
		result["unusedIndexes"] = unused
	}
	return result
}

func deltaTable(t collsqlite.Table) object {
	type bounds struct {
		Min object `json:"minValues"`
		Max object `json:"maxValues"`
	}
	fields, indexes := []object{}, []object{}
	writeVersions, stats := map[string][]string{}, map[string]bounds{}
	describe := func(name string, c collsqlite.Collation) object {
		id := c.Provider + "." + c.Name
		metadata := object{}
		if c.Stored != "BINARY" {
			metadata["__COLLATIONS"] = object{name: id}
		}
		if v := versionCell(c); v != "" && !slices.Contains(writeVersions[id], v) {
			writeVersions[id] = append(writeVersions[id], v)
		}
		return object{"name": name, "metadata": metadata, "collation": c.Written, "storedName": c.Stored, "state": c.State}
	}
	for _, column := range t.Columns {
		field := describe(column.Name, column.Collation)
		field["type"], fields = column.Type, append(fields, field)
		if c := column.Collation; column.Min != nil {
			id := c.Provider + "." + c.Name + "." + strconv.Itoa(c.Version)
			if stats[id].Min == nil {
				stats[id] = bounds{object{}, object{}}
			}
			stats[id].Min[column.Name], stats[id].Max[column.Name] = jsonValue(column.Min), jsonValue(column.Max)
		}
	}
	for _, index := range t.Indexes {
		var keys []object
		for _, key := range index.Keys {
			keys = append(keys, describe(key.Expression, key.Collation))
		}
		indexes = append(indexes, object{"name": index.Name, "unique": index.Unique, "keys": keys})
	}
	return object{"name": t.Name, "fields": fields, "indexes": indexes, "writeVersions": writeVersions, "statsWithCollation": stats}
}
