package engine

import (
	"database/sql/driver"
	"reflect"
	"strings"

	"modernc.org/libc"
	sqlite3 "modernc.org/sqlite/lib"
)

// StoredText returns column i of the current row of modernc's rows as it is
// stored. modernc itself turns the text of a DATE or DATETIME column into a time.
func StoredText(rows driver.Rows, i int) (string, error) {
	v := reflect.Indirect(reflect.ValueOf(rows))
	if v.Kind() != reflect.Struct || v.FieldByName("pstmt").Kind() != reflect.Uintptr {
		return "", ErrLayout
	}
	statement, tls := uintptr(v.FieldByName("pstmt").Uint()), libc.NewTLS()
	defer tls.Close()
	text := sqlite3.Xsqlite3_column_text(tls, statement, int32(i))
	return strings.Clone(view(text, sqlite3.Xsqlite3_column_bytes(tls, statement, int32(i)))), nil
}
