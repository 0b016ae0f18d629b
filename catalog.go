package collsqlite

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/collsqlite/collsqlite/internal/names"
	"github.com/collsqlite/collsqlite/internal/sqltext"
	"github.com/collsqlite/collsqlite/internal/suggest"
)

// A catalog holds the names that CREATE COLLATION has defined in one database.
type catalog struct {
	database string
	entries  map[string]catalogEntry // by folded name
}

type catalogEntry struct {
	stored string
	note   note
}

// The columns say BINARY so that restoring a dump under _collation leaves them alone.
const catalogColumns = ` (
	name TEXT COLLATE BINARY PRIMARY KEY,
	stored_name TEXT COLLATE BINARY NOT NULL,
	rules TEXT COLLATE BINARY
) WITHOUT ROWID`

func catalogIn(database string) string { return sqltext.Quote(database) + "." + sqltext.CatalogTable }

func (c *conn) readCatalog(ctx context.Context, database string, s *schema) error {
	rows, err := c.query(ctx, "SELECT name, stored_name, rules FROM "+catalogIn(database))
	entries := map[string]catalogEntry{}
	for _, r := range rows {
		entries[sqltext.Fold(r.text(0))] = catalogEntry{r.text(1), note{r.text(0), r.text(2)}}
		s.learn(r.text(2))
	}
	s.catalogs = append(s.catalogs, catalog{sqltext.Fold(database), entries})
	return err
}

// entry looks up a folded name in one database.
func (s *schema) entry(database, name string) (catalogEntry, bool) {
	for _, catalog := range s.catalogs {
		if catalog.database == sqltext.Fold(database) {
			e, ok := catalog.entries[name]
			return e, ok
		}
	}
	return catalogEntry{}, false
}

// lookup looks up a folded name in the database that a statement is about, then
// in main and the attached ones in order. The name may start with its database.
func (s *schema) lookup(database, name string) (catalogEntry, bool) {
	e, ok := s.entry(database, name)
	for i := 0; !ok && i < len(s.catalogs); i++ {
		e, ok = s.catalogs[i].entries[name]
	}
	if qualifier, rest, dotted := strings.Cut(name, "."); !ok && dotted {
		return s.entry(qualifier, rest)
	}
	return e, ok
}

// changeCatalog runs change with a database's catalog locked and freshly read.
// Raising the schema version then tells every other connection.
func (c *conn) changeCatalog(ctx context.Context, database string, change func() (changed bool, err error)) error {
	return c.atomically(ctx, func() error {
		if err := c.readSchema(ctx); err != nil {
			return err
		}
		if changed, err := change(); err != nil || !changed {
			return err
		}
		return c.raiseSchemaVersion(ctx, database)
	})
}

func (c *conn) createCollation(ctx context.Context, command sqltext.CreateCollation) error {
	if err := checkNewName(command.Name); err != nil {
		return fmt.Errorf("%w: %w", ErrInvalidCollation, err)
	}
	database := cmp.Or(command.Schema, "main")
	exists := func() bool {
		_, defined := c.schema.entry(database, sqltext.Fold(command.Name))
		_, registered := goCollations.Load().lookup(command.Name)
		return defined || registered || c.foreign.hasCollation(command.Name)
	}
	if command.IfNotExists && exists() {
		return nil // without a write lock, as in a read-only file
	}
	return c.changeCatalog(ctx, database, func() (bool, error) {
		if exists() && command.IfNotExists {
			return false, nil
		} else if exists() {
			return false, ErrCollationExists
		}
		var m meaning
		var err error
		if command.From.Schema = database; command.Options == nil {
			m, err = c.defineAlone(command.From)
		} else if m, err = defineOptions(command.Options); err == nil && m.Versioned() {
			_, err = orderOf(m)
		}
		if err == nil {
			err = c.exec(ctx, "CREATE TABLE IF NOT EXISTS "+catalogIn(database)+catalogColumns)
		}
		if err == nil {
			err = c.exec(ctx, "INSERT INTO "+catalogIn(database)+" VALUES (?, ?, nullif(?, ''))", command.Name, m.Stored(), m.note.rules)
		}
		return true, err
	})
}

// defineOptions reads PostgreSQL's options of CREATE COLLATION.
func defineOptions(options map[string]string) (m meaning, err error) {
	defer func() {
		if err != nil {
			err = fmt.Errorf("%w: %w", ErrInvalidCollation, err)
		}
	}()
	known := []string{"provider", "locale", "deterministic", "rules", "lc_collate", "lc_ctype"}
	for _, key := range slices.Sorted(maps.Keys(options)) {
		if !slices.Contains(known, key) {
			return m, fmt.Errorf("unknown option %q; %s", key, suggest.Hint(key, known))
		}
	}
	if provider, ok := options["provider"]; ok && !sqltext.EqualFold(provider, "icu") {
		return m, fmt.Errorf("unknown provider %q; did you mean icu?", provider)
	}
	name, ok := options["locale"]
	if collate, given := options["lc_collate"]; given && !ok {
		name = collate
	} else if !ok || given {
		return m, errors.New("give one of the options locale and lc_collate")
	}
	boolean := slices.Index([]string{"true", "false", "on", "off", "yes", "no", "1", "0"}, sqltext.Fold(cmp.Or(options["deterministic"], "true")))
	deterministic := boolean%2 == 0
	if boolean < 0 {
		return m, fmt.Errorf("deterministic takes true or false, not %q", options["deterministic"])
	}
	// Here fr_CI is a country, as it is to ICU; other spellings are welcome too.
	if m.Definition, err = names.Tag(cmp.Or(name, "und")); err != nil {
		if m.Definition, err = names.Parse(name, func() []string { return nil }); err != nil {
			return m, fmt.Errorf("locale %q: %w", name, err)
		}
	}
	if m.Kind != names.Locale || m.Digest != "" {
		if m.Definition == names.Binary && options["rules"] == "" && deterministic {
			return m, nil // locale = 'C'
		}
		return m, fmt.Errorf("%q is not a locale; use CREATE COLLATION … FROM", name)
	}
	if m.note.rules = options["rules"]; m.note.rules != "" {
		m.Digest = names.Digest(m.note.rules)
	}
	m.Definition = m.WithDeterministic(deterministic)
	return m, nil
}

func (c *conn) dropCollation(ctx context.Context, command sqltext.DropCollation) error {
	database, name := cmp.Or(command.Schema, "main"), sqltext.Fold(command.Name)
	return c.changeCatalog(ctx, database, func() (bool, error) {
		e, ok := c.schema.entry(database, name)
		if !ok && command.IfExists {
			return false, nil
		} else if !ok {
			return false, fmt.Errorf("%w: CREATE COLLATION has not defined it in %s", ErrUnknownCollation, database)
		}
		definition := names.ParseStored(e.stored).Unversioned()
		places, err := c.placesUsing(ctx, c.engine.Schemas(), func(ref sqltext.Ref) bool {
			return sqltext.EqualFold(noteOf(ref).name, name) && strings.EqualFold(names.ParseStored(ref.Name).Unversioned(), definition)
		})
		if err != nil {
			return false, err
		} else if places != "" {
			return false, fmt.Errorf("%w by %s", ErrCollationInUse, places)
		}
		return true, c.exec(ctx, "DELETE FROM "+catalogIn(database)+" WHERE name = ?", e.note.name)
	})
}
