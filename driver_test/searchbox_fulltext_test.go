package driver_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/collsqlite/collsqlite"
)

const searchNotes = `SELECT highlight(notes, 0, '[', ']') FROM notes(search_query(?)) ORDER BY rowid`

func notesWith(t *testing.T, tokenizer string, rows ...string) session {
	t.Helper()
	s := open(t, "", `CREATE VIRTUAL TABLE notes USING fts5 (body, tokenize = "`+tokenizer+`")`)
	for _, row := range rows {
		s.get(`INSERT INTO notes VALUES (?)`, row)
	}
	return s
}

func TestSearchBox(t *testing.T) {
	for _, c := range []struct{ tokenizer, stored, typed, want string }{
		{"unicode61", "Saint-Étienne", "saint-etienne", "[Saint-Étienne]"},
		{"multilingual", "Saint-Étienne", "saint-et", "[Saint-Étienne]"},
		{"porter", "rock and roll", "roll & ROCK", "[rock] and [roll]"},
		{"trigram", "Hauptstraße", "ptstr", "Hau[ptstr]aße"},
		{"multilingual", "New York", `"york new"`, ""},
		{"multilingual", "New York", `"new yo`, "[New York]"},
		{"multilingual", "New York", `new OR jersey`, ""},
		{"substring", "Hauptstraße", "strasse", "Haupt[straße]"},
		{"substring", "국립중앙도서관", "도서관", "국립중앙[도서관]"},
		{"substring", "c# or c", "c++", ""},
		{"language ko", "Slack에 자료를 올렸다", "slack 자료", "[Slack]에 [자료]를 올렸다"},
		{"language de", "🔥 Steuer abgeben", "🔥 steuer", "[🔥] [Steuer] abgeben"},
		{"language de", "Steuer bezahlt", "🔥 steuer", ""},
		{"language en", "Maeve O’Dwyer", "odwyer", "Maeve [O]’[Dwyer]"},
		{"language de-CH", "Düsseldorf", "duesseldorf", "[Düsseldorf]"},
		{"LANGUAGE 'ru_RU'", "Читаю новые книги", "книга", "Читаю новые [книги]"},
		{"language ar", "قرأت الكتاب", "كتاب", "قرأت [الكتاب]"},
		{"language zh-Hant-TW", "臺灣圖書館", "图书馆", "臺灣[圖書館]"},
		{"language nb_NO", "bilene", "biler", "[bilene]"},
		{"language no", "bilene", "biler", "[bilene]"},
		{"language pl", "Łódź", "lodz", "[Łódź]"},
		{"porter language und", "Wi-Fi networks", "wifi networking", "[Wi]-[Fi] [networks]"},
	} {
		s := notesWith(t, c.tokenizer, c.stored)
		s.want(searchNotes, c.want, c.typed)
		long := strings.Repeat("zz( ", 1e5)
		for _, nothing := range []any{nil, "", " ", `"`, `""`, "*", "\x00", []byte{0xFF}, 1.5, long} {
			s.want(searchNotes, "", nothing)
		}
	}
}

func TestTokenizerArguments(t *testing.T) {
	s := open(t, "")
	for tokenizer, want := range map[string]string{
		"language":        "tokenizer language_v1 needs a locale",
		"language klingo": `unknown locale "klingo"`,
		"language xx":     `unknown locale "xx"`,
		"language binary": `unknown locale "binary"`,
		"language de en":  `also given "en"`,
		"substring 3":     `tokenizer substring_v1 takes no arguments, but was given "3"`,
	} {
		s.fails(`CREATE VIRTUAL TABLE f USING fts5 (w, tokenize = '`+tokenizer+`')`, nil, want)
	}
	s.want(`SELECT count(*) FROM sqlite_schema`, "0")
}

func TestSearchBoxOnAnAttachedFileInATransaction(t *testing.T) {
	s := stockFile(t, `CREATE TABLE t (w TEXT COLLATE NOCASE); INSERT INTO t VALUES ('Häuser')`).reopen("")
	s.exec(`CREATE VIRTUAL TABLE words USING fts5 (w, content = t, prefix = '1 2', tokenize = 'language de');
		CREATE VIRTUAL TABLE parts USING fts5 (w, content = t, prefix = 2, tokenize = substring);
		INSERT INTO words (words) VALUES ('rebuild'); INSERT INTO parts (parts) VALUES ('rebuild')`)
	s.wantMode(false)
	other := open(t, "").pinned().exec(`ATTACH '` + s.path + `' AS other; BEGIN;
		INSERT INTO t VALUES ('Haus');
		INSERT INTO words (rowid, w) VALUES (2, 'Haus'); INSERT INTO parts (rowid, w) VALUES (2, 'Haus')`)
	for _, typed := range []string{"h", "ha", "haus"} {
		other.want(`SELECT w FROM words(search_query(?)) ORDER BY rowid`, "Häuser Haus", typed)
	}
	other.want(`SELECT snippet(parts, 0, '[', ']', '…', 64) FROM parts(search_query('us')) ORDER BY rowid`,
		"Hä[us]er Ha[us]")
	other.exec(`COMMIT; INSERT INTO words (words, rank) VALUES ('integrity-check', 1);
		INSERT INTO parts (parts, rank) VALUES ('integrity-check', 1)`)
}

func TestNearMisses(t *testing.T) {
	s := open(t, "")
	s.want(`SELECT round(similarity('Marseille', 'marseile'), 2), levenshtein('kitten', 'sitting')`, "0.73|3")
	s.want(`SELECT typeof(similarity('a', 'a')), typeof(levenshtein('', ''))`, "real|integer")
	s.want(`SELECT similarity(NULL, 'a'), similarity('a', NULL), levenshtein(NULL, 'a'), "Levenshtein" /**/ (12, 13)`,
		"NULL|NULL|NULL|1")
	s.want(`SELECT levenshtein(?, 'ä')`, "254", strings.Repeat("ä", 255))
	s.fails(`SELECT levenshtein('a', '`+strings.Repeat("ä", 256)+`')`, nil, "256 characters", "255")
}

func TestUpgradeAndExportKnowTheSearchBox(t *testing.T) {
	// Version 0 stands in for an older release.
	s := stockFile(t, `CREATE TABLE t (w TEXT); INSERT INTO t VALUES ('Häuser');
		CREATE INDEX i ON t (max(w, 'Haus'), min(w, 'Haus'));
		CREATE VIRTUAL TABLE words USING fts5 (w, tokenize = "'unicode61' 'remove_diacritics' 0");
		CREATE VIRTUAL TABLE parts USING fts5 (w, tokenize = ascii);
		INSERT INTO words VALUES ('Häuser am See'); INSERT INTO parts VALUES ('Häuser'); PRAGMA writable_schema=ON;
		UPDATE sqlite_schema SET sql = replace(replace(replace(replace(replace(sql, 'max(', 'unicode_levenshtein_v0('),
			'min(', 'unicode_similarity_v0('), 'unicode61', 'language_v0'), '''remove_diacritics'' 0', 'de'),
			'ascii', 'substring_v0')`)
	contains(t, s.reopen("_upgrade=never").check(),
		"unchecked: table t", "unchecked: table words", "unchecked: table parts")
	s = s.reopen("")
	s.want(`SELECT w FROM words('haus') UNION ALL SELECT w FROM parts('us')
		UNION ALL SELECT w FROM t INDEXED BY i WHERE levenshtein(w, 'Haus') = 3`, "Häuser am See Häuser Häuser")
	if problems := s.check(); problems != "[]" {
		t.Error(problems)
	}
	s.exec(`CREATE TABLE typed (q); INSERT INTO typed VALUES ('se  "häu'), (NULL), ('x-');
		CREATE VIEW found AS SELECT w FROM typed, words(search_query(q));
		CREATE VIEW near AS SELECT similarity(w, 'HäUSER'), similarity(w, 'x'),
			levenshtein(w, w), levenshtein(w, 'x') > 0 FROM t`)

	plain := session{t: t, path: tempFile(t)}
	changes, err := collsqlite.Export(t.Context(), s.db, plain.path, nil)
	must(t, err)
	contains(t, fmt.Sprint(changes), "language_v1", "substring_v1", "trigram",
		"unicode_search_query_v1", "unicode_similarity_v1")
	plain = plain.stock()
	plain.exec(`INSERT INTO t VALUES ('x'); INSERT INTO words VALUES ('y'); INSERT INTO parts VALUES ('x')`).intact()
	plain.want(`SELECT w FROM found UNION ALL SELECT w FROM parts('use')`, "Häuser am See Häuser")
	plain.want(`SELECT * FROM near LIMIT 1`, "1|0|0|1")
}

func TestFixtureOfTheSearchBox(t *testing.T) {
	s := fixture(t, "searchbox1", "")
	for typed, want := range map[string]string{
		"haus duesseldorf": "1", "häu": "1", "wifi": "2", "odwyer 🔥": "2", "자료": "3", "книга": "4", "图书馆": "5",
	} {
		s.want(`SELECT rowid FROM german(search_query(?1)) UNION SELECT rowid FROM russian(search_query(?1))
			UNION SELECT rowid FROM chinese(search_query(?1))`, want, typed)
	}
	s.want(`SELECT highlight(parts, 0, '[', ']') FROM parts(search_query('sseld'))`, "Häuser in Dü[sseld]orf")
	s.want(`SELECT id FROM found`, "1")
	s.want(`SELECT id FROM notes INDEXED BY by_distance WHERE levenshtein(body, '臺灣') = 3`, "5")
	for _, table := range []string{"german", "russian", "chinese", "parts"} {
		s.exec(`INSERT INTO ` + table + ` (` + table + `, rank) VALUES ('integrity-check', 1)`)
	}
	s.intact()
}
