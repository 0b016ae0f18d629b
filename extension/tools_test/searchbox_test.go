package tools_test

import (
	"os"
	"testing"
)

func TestSearchBox(t *testing.T) {
	f := newFile(t, "")
	must(t, os.WriteFile(f.path, []byte(read(t, "../../driver_test/testdata/searchbox1.db")), 0o600))
	f.sound()
	f.shell(`INSERT INTO notes (id, body) VALUES (6, 'Straße zum Haus');
		INSERT INTO german (rowid, body) VALUES (6, 'Straße zum Haus');
		INSERT INTO parts (rowid, body) VALUES (6, 'Straße zum Haus');`)
	f.driver(`INSERT INTO german (german, rank) VALUES ('integrity-check', 1);
		INSERT INTO parts (parts, rank) VALUES ('integrity-check', 1)`)

	f.want(`SELECT id FROM found ORDER BY id;`, "1\n6")
	f.want(`SELECT highlight(german, 0, '[', ']') FROM german(unicode_search_query_v1('wifi 🔥'));`, "O’Dwyer’s [Wi]-[Fi] [🔥]")
	f.want(`SELECT rowid FROM chinese('图书馆') UNION ALL SELECT rowid FROM parts(unicode_search_query_v1('sseld'));`, "5\n1")
	// Both letters that ß folds to match, and the text still comes out once.
	f.want(`SELECT highlight(parts, 0, '', '') FROM parts('s') WHERE rowid = 6;`, "Straße zum Haus")
	f.want(`SELECT count(*) FROM german(unicode_search_query_v1(NULL));`, "0")
	f.want(`SELECT count(*) FROM german(unicode_search_query_v1('- haus & ('));`, "2")
	f.want(`SELECT round(unicode_similarity_v1('Marseille', 'marseile'), 2), unicode_levenshtein_v1('kitten', 'sitting');`, "0.73|3")
	f.fails(`CREATE VIRTUAL TABLE f USING fts5(w, tokenize = 'language_v1 klingo');`, `unknown locale "klingo"`)
}
