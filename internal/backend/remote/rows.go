package remote

import (
	"bytes"
	"database/sql/driver"
	"io"

	"github.com/collsqlite/collsqlite/internal/engine"
)

// rows come from the server as they are read. If the connection is needed before
// their end, the rest is kept in memory. The zero value has no columns and no rows.
type rows struct {
	conn    *Conn
	inner   driver.Rows // nil once the server has sent all
	failed  func(error) error
	columns []string

	types    []string // kept along with the rows
	buffered []engine.Row
	err      error // which follows the last row
}

var _ driver.RowsColumnTypeDatabaseTypeName = (*rows)(nil)

func asDriverRows(r *rows, err error) (driver.Rows, error) {
	if err != nil {
		return nil, err
	}
	return r, nil
}

func (r *rows) Columns() []string { return r.columns }

func (r *rows) ColumnTypeDatabaseTypeName(i int) string {
	if typed, ok := r.inner.(driver.RowsColumnTypeDatabaseTypeName); ok {
		return typed.ColumnTypeDatabaseTypeName(i)
	}
	if i < len(r.types) {
		return r.types[i]
	}
	return ""
}

func (r *rows) Next(dest []driver.Value) error {
	switch {
	case len(r.buffered) > 0:
		copy(dest, r.buffered[0])
		r.buffered = r.buffered[1:]
		return nil
	case r.inner != nil && r.receive(dest):
		return nil
	case r.err != nil:
		return r.err
	}
	return io.EOF
}

// receive reads a row from the server, and reports whether there was one.
func (r *rows) receive(dest []driver.Value) bool {
	err := r.inner.Next(dest)
	if err == nil {
		return true
	}
	r.err = r.release()
	if err != io.EOF { //nolint:errorlint // an error that wraps it is a lost connection, and not the last row
		r.err = r.failed(err)
	}
	return false
}

// drain takes the rest of the rows into memory.
func (r *rows) drain() error {
	for i := 0; r.inner != nil && i < len(r.columns); i++ {
		r.types = append(r.types, r.ColumnTypeDatabaseTypeName(i))
	}
	for r.inner != nil {
		row := make(engine.Row, len(r.columns))
		if !r.receive(row) {
			break
		}
		for i, value := range row {
			if blob, ok := value.([]byte); ok { // a driver may use its memory again
				row[i] = bytes.Clone(blob)
			}
		}
		r.buffered = append(r.buffered, row)
	}
	return r.err
}

// skip runs the query to its end.
func (r *rows) skip() error {
	row := make(engine.Row, len(r.columns))
	for r.inner != nil {
		r.receive(row)
	}
	return r.err
}

func (r *rows) Close() error {
	r.buffered = nil
	if r.inner == nil {
		return nil
	}
	return r.release()
}

func (r *rows) release() error {
	err := r.inner.Close()
	r.inner, r.conn.open = nil, nil
	return r.conn.note(err)
}
