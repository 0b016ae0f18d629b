package host

// #include "host.h"
import "C"

import (
	"maps"
	"math"
	"strings"

	"github.com/collsqlite/collsqlite/internal/backend/remote/server"
	"github.com/collsqlite/collsqlite/internal/prefix"
	"github.com/collsqlite/collsqlite/internal/provider"
	"github.com/collsqlite/collsqlite/internal/schema"
)

// This file has the functions that only the driver's remote backend calls.

func (s *functions) newFinder(c conn) prefix.Finder {
	return prefix.Finder{
		Order:      func(name string) (*provider.Order, error) { return s.order(c, name) },
		MaxPattern: func() int { return int(C.pattern_limit(c.db)) },
		UTF8:       func() bool { return s.isUTF8(c) },
	}
}

// isUTF8 asks once, as a database that has an index keeps its encoding. A wrong "no" only widens a range.
func (s *functions) isUTF8(c conn) bool {
	if s.encoding == "" {
		if rows, err := c.query("PRAGMA encoding"); err == nil && len(rows) == 1 {
			s.encoding = rows[0][0]
		}
	}
	return s.encoding == "UTF-8"
}

// bound answers prefix.LowFunction or HighFunction. Where there is no range, it spans all numbers and text.
func (s *functions) bound(c call, isLow bool) error {
	query := prefix.Query{Escaped: len(c.args) == 3}
	query.Search, _ = c.text(0)
	query.Pattern, _ = c.text(1)
	if query.Escaped {
		query.Escape, _ = c.text(2)
	}
	b, err := s.finder.Bounds(query)
	switch {
	case err != nil:
		return err
	case b.Found && isLow:
		c.resultText([]byte(b.Low))
	case b.Found:
		c.resultText([]byte(b.High))
	case !isLow:
		c.resultBlob(nil)
	case b.Numbers:
		c.resultFloat(math.Inf(-1))
	default:
		c.resultText(nil)
	}
	return nil
}

// These strings last as long as the process.
var schemaIsName, schemaChanged = C.CString(server.SchemaIs), C.CString(server.ErrSchemaChanged.Error())

// createSchemaIs adds server.SchemaIs. It is written in C, as almost every statement calls it.
func (c conn) createSchemaIs() error {
	return c.check(C.coll_create_schema_is(c.db, schemaIsName, schemaChanged))
}

func inTransaction(c call) error {
	c.resultInt(int(C.in_transaction(c.conn.db)))
	return nil
}

// set answers server.Set.
func (s *functions) set(c call) error {
	name, _ := c.text(0)
	value, _ := c.text(1)
	given := schema.Settings{}
	maps.Copy(given, s.schemas.given)
	if err := given.Set(strings.Clone(name), strings.Clone(value)); err != nil {
		return err
	}
	s.schemas = reading{given: given}
	return nil
}
