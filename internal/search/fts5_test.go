package search

import (
	"context"
	"database/sql"
	"database/sql/driver"
	"errors"
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"modernc.org/sqlite"

	"github.com/collsqlite/collsqlite/internal/engine"
)

// A connector gives each of modernc's connections the tokenizers.
type connector struct {
	t   testing.TB
	dsn string
}

func (c connector) Driver() driver.Driver { return &sqlite.Driver{} }

func (c connector) Connect(context.Context) (driver.Conn, error) {
	conn, err := c.Driver().Open(c.dsn)
	if err != nil {
		return nil, err
	}
	e, err := engine.Attach(conn)
	if err != nil {
		return nil, err
	}
	c.t.Cleanup(e.Release)
	return conn, errors.Join(
		e.CreateTokenizer(TokenizerName, func([]string) (Tokenizer, error) { return Multilingual, nil }),
		e.CreateTokenizer("substring", func([]string) (Tokenizer, error) { return Substring, nil }),
		e.CreateTokenizer("language", func(args []string) (Tokenizer, error) { return NewLanguage(args[0]) }),
	)
}

type database struct {
	*sql.DB
	t testing.TB
}

func open(t testing.TB, dsn string) database {
	db := sql.OpenDB(connector{t, dsn})
	db.SetMaxOpenConns(1)
	t.Cleanup(func() { _ = db.Close() })
	return database{db, t}
}

// withRows returns a database whose table docs has the rows.
func withRows(t testing.TB, encoding string, rows ...string) database {
	db := open(t, ":memory:")
	db.exec(`PRAGMA encoding = '` + encoding + `'; CREATE VIRTUAL TABLE docs USING fts5(body, tokenize = 'multilingual_v1')`)
	for _, row := range rows {
		db.exec(`INSERT INTO docs VALUES (?)`, row)
	}
	return db
}

func (db database) exec(query string, args ...any) {
	db.t.Helper()
	if _, err := db.Exec(query, args...); err != nil {
		db.t.Fatalf("%s: %v", query, err)
	}
}

// want checks the rows of a query of one column, joined by |.
func (db database) want(want, query string, args ...any) {
	db.t.Helper()
	rows, err := db.Query(query, args...)
	if err != nil {
		db.t.Fatalf("%s %q: %v", query, args, err)
	}
	defer func() { _ = rows.Close() }()
	var values []string
	for rows.Next() {
		var s string
		if err := rows.Scan(&s); err != nil {
			db.t.Fatal(err)
		}
		values = append(values, s)
	}
	if got := strings.Join(values, "|"); got != want || rows.Err() != nil {
		db.t.Errorf("%s %q: got %q, %v; want %q", query, args, got, rows.Err(), want)
	}
}

const (
	highlight = `SELECT highlight(docs, 0, '[', ']') FROM docs(?) ORDER BY rowid`
	integrity = `INSERT INTO docs (docs, rank) VALUES ('integrity-check', 1)`
)

func TestMatchAndHighlight(t *testing.T) {
	for _, encoding := range []string{"UTF-8", "UTF-16le", "UTF-16be"} {
		t.Run(encoding, func(t *testing.T) {
			db := withRows(t, encoding, "Søren in Łódź", "Große Straße", "η θάλασσα", "зелёный чай", "סֵפֶר טוב", "con đường Việt",
				"今天天气很好", "今天。气温", "น้ำ", "ｱｲｽｺｰﾋｰを", "آمن", "Côte d’Or", "a‐ha", "山田 太郎", "㍿𠮷野家", "Cafe\u0301!", "")
			for query, want := range map[string]string{
				`soren`: "[Søren] in Łódź", `lodz`: "Søren in [Łódź]", `strasse`: "Große [Straße]", `θαλασσα`: "η [θάλασσα]",
				`зеленый`: "[зелёный] чай", `чаи`: "", `ספר`: "[סֵפֶר] טוב", `duong`: "con [đường] Việt", `viet`: "con đường [Việt]",
				`امن`: "[آمن]", `"d'or"`: "Côte [d’Or]", `"a-ha"`: "[a‐ha]", `CAFÉ`: "[Cafe\u0301]!",
				`天气`: "今天[天气]很好", `气`: "今天天[气]很好|今天。[气]温", `气天`: "", `"天，气"`: "今[天。气]温", `天`: "今[天天]气很好|今[天]。气温",
				`น`: "", `น้ำ`: "[น้ำ]", `コーヒー`: "ｱｲｽ[ｺｰﾋｰ]を", `こひ`: "", `山田太郎`: "[山田 太郎]",
				`会社`: "[㍿]𠮷野家", `株 社`: "[㍿]𠮷野家", `𠮷野`: "㍿[𠮷野]家",
				`stras*`: "Große [Straße]", `stras`: "", `Groß*`: "[Große] Straße", `天气*`: "今天[天气]很好", `น*`: "[น้ำ]",
				`"grosse strasse"`: "[Große Straße]", `"strasse grosse"`: "", `"soren i"*`: "[Søren in] Łódź", `"今天 天气"`: "[今天天气]很好",
				`NEAR(今天 很好, 2)`: "[今天]天气[很好]", `今天 NOT 很好`: "[今天]。气温", `^天气`: "", `"。"`: "",
			} {
				db.want(want, highlight, query)
			}
			db.exec(integrity)
		})
	}
}

func TestEverySubstringIsFound(t *testing.T) {
	for _, letters := range []string{
		"今 天 天 气 很 好 ， 我 们 去 公 园", "東 京 タ ワ ー で コ ー ヒ ー が 飲 め る", "น้ำ ดื่ ม เ ย็ น ที่ สุ ด",
		"ສ ະ ບ າ ຍ ດີ", "ភា សា ខ្ មែ រ", "မြ န် မာ စာ",
	} {
		list := strings.Fields(letters)
		db := withRows(t, "UTF-8", strings.Join(list, ""))
		for i := range list {
			for j := i + 1; j <= len(list); j++ {
				if part := strings.Join(list[i:j], ""); part != "，" {
					db.want("1", `SELECT rowid FROM docs(?)`, `"`+part+`"`)
				}
			}
		}
	}
}

func TestSnippetAndRank(t *testing.T) {
	db := withRows(t, "UTF-8", "eins zwei drei vier Fünf sechs sieben acht", "fünf FÜNF funf", "一二三四五六七八九十", "null", "nichts", "leer")
	const snippet = `SELECT snippet(docs, 0, '[', ']', '…', 3) FROM docs(?) ORDER BY rowid LIMIT 1`
	db.want("…vier [Fünf] sechs…", snippet, "funf")
	db.want("…五[六]七…", snippet, "六")
	db.want("2|1", `SELECT rowid FROM docs('funf') ORDER BY bm25(docs)`)
}

func TestExternalContentAcrossConnections(t *testing.T) {
	file := filepath.Join(t.TempDir(), "test.db")
	a, b := open(t, file), open(t, file)
	a.exec(`CREATE TABLE notes (body TEXT);
		INSERT INTO notes VALUES ('Søren 喜欢天气'), (NULL), ('Łódź');
		CREATE VIRTUAL TABLE docs USING fts5(body, content = notes, prefix = '1 2', tokenize = multilingual_v1)`)
	if _, err := b.Exec(integrity); err == nil {
		t.Error("an empty index passed the check")
	}
	b.exec(`INSERT INTO docs (docs) VALUES ('rebuild')`)
	a.want("[Søren] 喜欢[天气]", highlight, "so* 天气")
	a.exec(`INSERT INTO docs (docs, rowid, body) VALUES ('delete', 3, 'Łódź'); DELETE FROM notes WHERE rowid = 3`)
	b.want("", highlight, "lodz")
	b.exec(integrity)
	b.want("ok", `PRAGMA integrity_check`)
}

func TestUnderPorter(t *testing.T) {
	db := open(t, ":memory:")
	db.exec(`CREATE VIRTUAL TABLE docs USING fts5(body, tokenize = 'porter multilingual_v1'); INSERT INTO docs VALUES ('Cafés 天气')`)
	db.want("[Cafés] [天]气", highlight, "cafe 天")
}

func TestInvalidText(t *testing.T) {
	db := withRows(t, "UTF-8", "Bär\xFF\xC3 天\xE6\xB0气 \xF0\x9F")
	db.want("[Bär]\xFF\xC3 天\xE6\xB0[气] \xF0\x9F", highlight, "bar 气")
	db.want("", highlight, "天气")
	db.want("", highlight, "\xFF")
	db.exec(`INSERT INTO docs VALUES (x'00ff6100'), (12.5)`)
	db.want("2|3", `SELECT rowid FROM docs('a OR 12')`)
	for _, s := range randomTexts(500) {
		db.exec(`INSERT INTO docs VALUES (?)`, s)
	}
	// Taking the brackets out of a highlight leaves the text, also where tokens share a character.
	db.want("0", `SELECT count(*) FROM docs('株 OR 社 OR 1 OR 2 OR الله OR a* OR か')
		WHERE NOT instr(CAST(body AS BLOB), x'00') AND replace(highlight(docs, 0, '[', '['), '[', '') != body`)
	db.exec(integrity)
}

func TestTenMegabytes(t *testing.T) {
	const size = 10 << 20
	for name, filler := range map[string]string{"words": "Grüße aus Köln, 天气 ", "one word": "ä", "one letter's marks": "\u0E49\u0E38\u0306"} {
		t.Run(name, func(t *testing.T) {
			text := "น" + strings.Repeat(filler, size/len(filler)) + " Ende"
			db := withRows(t, "UTF-8", text)
			db.want(fmt.Sprint(len(text)+2, "[Ende]"), `SELECT octet_length(h) || substr(h, -6) FROM (`+strings.Replace(highlight, " FROM", " AS h FROM", 1)+` LIMIT 1)`, "ende")
		})
	}
}

// A table without positions has no phrases, and a run of unspaced letters is one.
func TestWithoutPositions(t *testing.T) {
	db := open(t, ":memory:")
	db.exec(`CREATE VIRTUAL TABLE docs USING fts5(body, detail = none, tokenize = multilingual_v1); INSERT INTO docs VALUES ('Søren 天气')`)
	db.want("[Søren] 天[气]", highlight, "soren 气")
	if _, err := db.Exec(highlight, "天气"); err == nil || !strings.Contains(err.Error(), "phrase queries are not supported") {
		t.Errorf("got %v", err)
	}
}
