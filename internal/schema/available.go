package schema

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/collsqlite/collsqlite/internal/names"
	"github.com/collsqlite/collsqlite/internal/sqltext"
)

// AvailableRows returns the rows of available_collations as SQL's VALUES: name, provider, stored name,
// version, and whether only identical strings are equal. The last two are NULL where there is none or
// it is not known. Each name is listed once, with the meaning that wins.
func (s *Snapshot) AvailableRows() string {
	var rows []string
	seen := map[string]bool{}
	add := func(name string, d names.Definition) {
		if !seen[sqltext.Fold(name)] {
			seen[sqltext.Fold(name)] = true
			rows = append(rows, availableRow(name, d))
		}
	}
	for _, name := range append(s.DefinedNames(), "default", "NOCASE", "RTRIM") {
		// A name that fails stands for a Go collation that this program lacks.
		if m, err := s.Define(sqltext.Ref{Name: name}); err == nil {
			add(name, m.Definition)
		}
	}
	for _, entry := range names.Available() {
		add(entry.Name, entry.Definition)
	}
	return "VALUES " + strings.Join(rows, ",")
}

func availableRow(name string, d names.Definition) string {
	provider, _ := d.Provider()
	version, deterministic := "NULL", "NULL"
	if d.Versioned() {
		version = strconv.Itoa(d.Version)
	}
	switch {
	case d.Kind == names.Builtin:
		provider, deterministic = "sqlite", boolean(d == names.Binary)
	case d.Kind == names.Ordinal:
		provider, deterministic = "builtin", boolean(false)
	case d.HasLocale():
		provider, deterministic = sqltext.Fold(provider), boolean(d.Deterministic() && !d.RTrim)
	}
	quote := sqltext.QuoteString
	return fmt.Sprintf("(%s,'%s',%s,%s,%s)", quote(name), provider, quote(d.Stored()), version, deterministic)
}

func boolean(b bool) string {
	if b {
		return "1"
	}
	return "0"
}
