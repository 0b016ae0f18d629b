package driver_test

import (
	"math/rand/v2"
	"regexp"
	"strings"
)

// twinGrammar lists what each <symbol> can become. An alternative that is listed twice is twice as
// likely, and the first of each list is one that ends the recursion.
//
// It leaves out what SQL lets an index change: the order of rows, and which of several equal texts stands for them.
var twinGrammar = map[string][]string{
	"columns": {"(id INTEGER PRIMARY KEY, name <type><declared>, with <type><declared>, n)"},
	"type":    {"TEXT", "TEXT", "TEXT", "", "NUMERIC"},
	"declared": {
		"", "", " COLLATE NOCASE", " COLLATE NOCASE", " COLLATE de", " COLLATE de NOCASE NOACCENT", " COLLATE de NOCASE NOACCENT",
		" COLLATE <collation>",
	},
	"collation": {"BINARY", "NOCASE", "NOCASE", "RTRIM", "de", "und", "de NOCASE NOACCENT", "tr NOCASE", "sv NOCASE RTRIM", "UNICODE_NOCASE"},
	"value": {
		"'Müller'", "'Muller'", "'MULLER'", "'müll'", "'anna'", "'Anna'", "'anna '", "'Änne'", "'Bob'", "'bob'", "'IRMAK'", "'ırmak'",
		"'info'", "'12'", "12", "9e999", "NULL", "x'616e'", "'a%'", "''", "'ᲗᲑᲘᲚᲘᲡᲘ'",
	},
	"index": {
		"(name)", "(name)", "(with)", "(name COLLATE NOCASE)", "(name COLLATE NOCASE)", "(name COLLATE <collation>)", "(with COLLATE <collation>)",
		"(n, name DESC)", "(n) WHERE name LIKE 'a%'", "(n) WHERE name LIKE 'mü%'", "(name LIKE 'mü%')", "(lower(name))", "(search_fold(name))",
		"(trim(name))", "(trim(name) COLLATE NOCASE)", "(lower(name) COLLATE <collation>)", "(name) WHERE n = 1",
	},
	"view": {
		"SELECT * FROM <stored>", "SELECT id, with AS name, name AS with, n FROM <stored>",
		"SELECT id, name COLLATE <collation> AS name, with, n FROM <stored>", "SELECT * FROM <stored> WHERE name LIKE <literal>",
		"SELECT * FROM <stored> UNION ALL SELECT * FROM <stored>",
		"SELECT x.id, x.name, y.with, y.n FROM <stored> x JOIN <stored> y ON x.name = y.name",
	},
	"stored": {"main.a", "main.b"},
	"table":  {"a", "a", "b", "b", "tmp", "side.a", "main.a"},

	"statement": {
		"<query>", "<query>", "<query>", "<query>", "<query>", "<query>", "<with> <query>", "<with> <query>", "<write>", "<with> <write>",
	},
	"with": {
		"WITH a AS (<view>)", "WITH b (id, name, with, n) AS MATERIALIZED (<view>)", "WITH tmp (id, with, name, n) AS (<view>)",
	},
	"query": {
		"SELECT x.id FROM <source> x WHERE <x>", "SELECT id FROM <source> WHERE <bare>", "SELECT id FROM <source> WHERE <bare>",
		"SELECT x.id, y.id FROM <source> x <join> <source> y ON <xy> WHERE <x>",
		"SELECT x.id, y.id FROM <source> x <join> <source> y ON <y>",
		"SELECT x.id, y.id FROM <source> x JOIN <source> y ON x.name = y.name WHERE <y>",
		"SELECT x.id, y.id FROM <source> x <join> <source> y USING (name) WHERE <y>",
		"SELECT x.id, y.id FROM <source> x <join> (<source> y JOIN one ON <bare>) ON x.id = y.id",
		"SELECT id FROM one p JOIN (one q JOIN (one r JOIN <table> ON 1) ON 1) ON 1 WHERE <bare>",
		"SELECT x.id FROM <source> x WHERE EXISTS (SELECT 1 FROM one WHERE <bare>)",
		"SELECT x.id, (SELECT count(*) FROM <source> y WHERE <xy>) FROM <source> x",
		"SELECT x.id FROM <source> x WHERE x.id IN (SELECT id FROM <source> WHERE <bare>)",
		"SELECT id, name AS oid FROM <table> WHERE oid LIKE '1%' OR oid LIKE <pattern>", "SELECT id, name AS oid FROM <table> WHERE oid LIKE '1%'",
		"SELECT id, name AS alias FROM <source> WHERE alias<collate> LIKE <pattern>",
		"SELECT count(*) FROM <source> GROUP BY name COLLATE BINARY HAVING name<collate> LIKE <pattern>",
		"SELECT id, name LIKE 'mü%' FROM <source> WHERE n = 1 AND name LIKE <literal>",
		"SELECT id FROM <source> WHERE <bare> <compound> SELECT id FROM <source> WHERE <bare>",
		"SELECT group_concat(id ORDER BY name<collate>, id), count(DISTINCT trim(name)<collate>) FROM <source> WHERE trim(name) > <value>",
		"SELECT rowid FROM words WHERE name LIKE <infix>",
	},
	"write": {
		"UPDATE <table> AS x SET n = n + 1 WHERE <x> RETURNING id",
		"UPDATE a SET name = <value>, n = (SELECT count(*) FROM main.a y WHERE <y> OR y.id = a.id) % 3",
		"UPDATE b SET n = (SELECT max(n) + 1 FROM main.b y WHERE y.id <> b.id) % 3 WHERE <bare>",
		"UPDATE <table> AS x SET with = <value> FROM <source> y WHERE x.id = y.id AND <y>",
		"UPDATE <table> AS x SET n = 1 FROM (<source> y JOIN one ON <bare>) WHERE x.id = y.id",
		"DELETE FROM <table> WHERE id > 6 AND <bare> RETURNING id, (SELECT count(*) FROM side.a WHERE id < 7 AND <bare>)",
		"INSERT INTO <table> SELECT id, <value>, <value>, 1 FROM <table> WHERE <bare> ON CONFLICT (id) DO UPDATE SET n = 2 WHERE <bare>",
		"INSERT INTO <table> VALUES (9, <value>, <value>, 0) ON CONFLICT (id) DO UPDATE SET name = excluded.name RETURNING <bare>",
	},
	"source": {"<table>", "<table>", "<table>", "<table>", "v", "(<subquery>)"},
	"subquery": {
		"SELECT * FROM <stored>", "<view>", "SELECT * FROM <source> WHERE <bare>", "SELECT id, trim(name) AS name, with, n FROM <source>",
		"SELECT id, name, with, n FROM <table> UNION SELECT id + 20, with, name, n FROM <table>",
	},
	"join":     {"JOIN", "CROSS JOIN", "LEFT JOIN", "LEFT JOIN", "RIGHT JOIN", "FULL JOIN"},
	"compound": {"UNION", "UNION ALL", "EXCEPT", "INTERSECT"},

	"xy":     {"<y>", "x.name = y.name AND <y>", "x.id = y.id AND <x>", "x.with = y.name", "y.name LIKE x.with", "<x> OR <y>"},
	"x":      {"<condition x.>"},
	"y":      {"<condition y.>"},
	"bare":   {"<condition >"},
	"column": {"@name", "@name", "@name", "@with"},
	"condition": {
		"<search>", "<search>", "<search>", "<search>", "<search> OR <search>", "<search> AND <search>", "<search> OR @id = 2",
		"@n = 1 AND <search>", "NOT <search>", "likely(<search>)", "@name = @with AND <search>",
	},
	"search": {
		"<column> LIKE <pattern>", "<column> LIKE <pattern>", "<column><collate> LIKE <pattern><collate>", "<column><collate> LIKE <pattern>",
		"<column><collate> ILIKE <pattern><collate>", "starts_with(<column><collate>, <start><collate>)", "like(<pattern>, <column>)",
		"<column> NOT LIKE <pattern>", "<column> LIKE <pattern> ESCAPE 'n'", "lower(<column>) LIKE <pattern>", "trim(<column>) LIKE <pattern>",
		"starts_with(search_fold(<column>), search_fold(<start>))", "<column><collate> = <value>",
	},
	"collate": {"", "", " COLLATE <collation>"},
	"pattern": {"<literal>", "<literal>", "<start> || '%'", "?1 || '%'", "?2"},
	"literal": {"'a%'", "'mü%'", "'mul%'", "'AN_A%'", "'ä%'", "'b%'", "'ır%'", "'in%'", "'1%'", "'anna %'", "'%l%'", "'bob'"},
	"start":   {"'a'", "'Mü'", "'mul'", "'ı'", "'1'", "'anna '", "''", "?1"},
	"infix":   {"'%üll%'", "'%თბილ%'", "'%ull%' COLLATE de NOCASE NOACCENT", "'%' || ?1 || '%'"},
}

// twinSymbol may have, after a space, the qualifier that stands for each @ in what it becomes.
var twinSymbol = regexp.MustCompile(`<([a-z]+)( [a-z.]*)?>`)

func expandTwin(random *rand.Rand, s string, depth int) string {
	return twinSymbol.ReplaceAllStringFunc(s, func(symbol string) string {
		parts := twinSymbol.FindStringSubmatch(symbol)
		choices := twinGrammar[parts[1]]
		if depth > 8 && (parts[1] == "source" || parts[1] == "subquery") {
			choices = choices[:1]
		}
		text := expandTwin(random, choices[random.IntN(len(choices))], depth+1)
		if parts[2] != "" {
			text = strings.ReplaceAll(text, "@", parts[2][1:])
		}
		return text
	})
}
