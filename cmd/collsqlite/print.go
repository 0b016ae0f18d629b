package main

import (
	"database/sql/driver"
	"encoding/json"
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/width"

	"github.com/collsqlite/collsqlite/internal/ucd"
)

// controlsTerminal reports whether r would move the cursor, start an escape or turn the text around.
func controlsTerminal(r rune) bool {
	return unicode.In(r, unicode.Cc, unicode.Zl, unicode.Zp, unicode.Bidi_Control)
}

// printable writes control characters and invalid bytes as Go would in a string.
func printable(s string) string {
	var b strings.Builder
	for s != "" {
		r, size := ucd.Decode(s)
		if piece := s[:size]; r >= ucd.Invalid || controlsTerminal(r) {
			b.WriteString(strings.Trim(strconv.QuoteToASCII(piece), `"`))
		} else {
			b.WriteString(piece)
		}
		s = s[size:]
	}
	return b.String()
}

// columns returns how many columns of a terminal s takes.
func columns(s string) (n int) {
	for _, r := range s {
		switch kind := width.LookupRune(r).Kind(); {
		case unicode.In(r, unicode.Mn, unicode.Me, unicode.Cf), 0x1160 <= r && r <= 0x11FF: // marks, and the vowels and finals of Hangul
		case kind == width.EastAsianWide || kind == width.EastAsianFullwidth:
			n += 2
		default:
			n++
		}
	}
	return n
}

type printer interface {
	row(values []driver.Value)
	end()
}

type cell struct {
	text   string
	number bool
}

func textCells(texts ...string) (cells []cell) {
	for _, text := range texts {
		cells = append(cells, cell{text: printable(text)})
	}
	return cells
}

func cellOf(value any) cell {
	switch v := value.(type) {
	case nil:
		return cell{text: "NULL"}
	case []byte:
		return cell{text: fmt.Sprintf("x'%X'", v)}
	case string:
		return cell{text: printable(v)}
	case float64:
		if v == math.Trunc(v) && math.Abs(v) < 1e15 {
			return cell{fmt.Sprintf("%.1f", v), true}
		}
	}
	return cell{fmt.Sprint(value), true}
}

// A tablePrinter aligns columns. It holds a page of rows at a time, and a later page may be wider.
type tablePrinter struct {
	*console
	rows   [][]cell
	header bool // the first of rows is one
	widths []int
}

const pageRows = 10_000

func newTable(c *console, header ...string) *tablePrinter {
	return &tablePrinter{console: c, rows: [][]cell{textCells(header...)}, header: true, widths: make([]int, len(header))}
}

func (t *tablePrinter) row(values []driver.Value) {
	var cells []cell
	for _, v := range values {
		cells = append(cells, cellOf(v))
	}
	if t.rows = append(t.rows, cells); len(t.rows) == pageRows {
		t.end()
	}
}

func (t *tablePrinter) end() {
	for _, row := range t.rows {
		for i, c := range row {
			t.widths[i] = max(t.widths[i], columns(c.text))
		}
	}
	for _, row := range t.rows {
		t.print(row)
		if t.header {
			for i, w := range t.widths {
				row[i].text = strings.Repeat("-", w)
			}
			t.print(row)
			t.header = false
		}
	}
	t.rows = nil
}

func (t *tablePrinter) print(row []cell) {
	var texts []string
	for i, c := range row {
		padding := strings.Repeat(" ", t.widths[i]-columns(c.text))
		switch {
		case c.number:
			c.text = padding + c.text
		case i < len(row)-1:
			c.text += padding
		}
		texts = append(texts, c.text)
	}
	t.printf("%s\n", strings.Join(texts, "  "))
}

// A jsonPrinter writes an array with an object for each row, in the order of the columns.
type jsonPrinter struct {
	*console
	columns []string
	rows    int
}

func (j *jsonPrinter) row(values []driver.Value) {
	var members []string
	for i, v := range values {
		members = append(members, toJSON(j.columns[i], "")+":"+toJSON(jsonValue(v), ""))
	}
	j.printf("%s{%s}", []string{"[", ",\n"}[min(j.rows, 1)], strings.Join(members, ","))
	j.rows++
}

func (j *jsonPrinter) end() { j.printf("%s\n", []string{"[]", "]"}[min(j.rows, 1)]) }

// jsonValue spells infinity as SQLite does, and leaves text that is not UTF-8 to base64, as a blob.
func jsonValue(value any) any {
	switch v := value.(type) {
	case float64:
		if math.IsInf(v, 0) {
			return json.Number(map[bool]string{true: "9e999", false: "-9e999"}[v > 0])
		}
	case string:
		if !utf8.ValidString(v) {
			return []byte(v)
		}
	}
	return value
}

func toJSON(value any, indent string) string {
	var encoded, out strings.Builder
	encoder := json.NewEncoder(&encoded)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", indent)
	if err := encoder.Encode(value); err != nil {
		panic(err) // all values are of types that JSON has
	}
	for _, r := range strings.TrimSuffix(encoded.String(), "\n") {
		if r != '\n' && controlsTerminal(r) { // encoding/json escapes only those below U+0020
			fmt.Fprintf(&out, `\u%04x`, r)
		} else {
			out.WriteRune(r)
		}
	}
	return out.String()
}
