package maintain

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/collsqlite/collsqlite/internal/engine"
	"github.com/collsqlite/collsqlite/internal/marks"
	"github.com/collsqlite/collsqlite/internal/names"
	"github.com/collsqlite/collsqlite/internal/provider"
	"github.com/collsqlite/collsqlite/internal/schema"
	"github.com/collsqlite/collsqlite/internal/sqltext"
	"github.com/collsqlite/collsqlite/internal/suggest"
)

// The columns say BINARY so that restoring a dump under _collation leaves them alone.
const catalogColumns = ` (
	name TEXT COLLATE BINARY PRIMARY KEY,
	stored_name TEXT COLLATE BINARY NOT NULL,
	rules TEXT COLLATE BINARY
) WITHOUT ROWID`

func catalogIn(database string) string { return sqltext.Quote(database) + "." + sqltext.CatalogTable }

// databaseNamed returns the name of the database that one of the driver's statements means.
func (db *DB) databaseNamed(qualifier string) (string, error) {
	d, ok := db.Snapshot().Database(cmp.Or(qualifier, "main"))
	if !ok {
		return "", fmt.Errorf("unknown database %s", sqltext.Quote(qualifier))
	}
	return d.Name, nil
}

func (db *DB) entry(database, name string) (schema.Entry, bool) {
	d, _ := db.Snapshot().Database(database)
	e, ok := d.Catalog[sqltext.Fold(name)]
	return e, ok
}

// changeCatalog runs change with a database's catalog locked and freshly read.
// Raising the schema version then tells every other connection.
func (db *DB) changeCatalog(ctx context.Context, database string, change func() (changed bool, err error)) error {
	return db.atomically(ctx, database, func() error {
		if changed, err := change(); err != nil || !changed {
			return err
		}
		return db.raiseSchemaVersion(ctx, database)
	})
}

func (db *DB) createCollation(ctx context.Context, command sqltext.CreateCollation) error {
	if err := provider.CheckNewName(command.Name); err != nil {
		return fmt.Errorf("%w: %w", provider.ErrInvalid, err)
	}
	database, err := db.databaseNamed(command.Schema)
	if err != nil {
		return err
	}
	exists := func() bool {
		_, defined := db.entry(database, command.Name)
		return defined || db.Snapshot().Registry.Lookup(command.Name) != nil || db.Snapshot().DefinesCollation(command.Name)
	}
	if command.IfNotExists {
		if err := db.host.Await(ctx, database); err != nil || exists() {
			return err // without a write lock, as in a read-only file
		}
	}
	if allowed, err := db.mayDefineIn(database); !allowed {
		return err
	}
	return db.changeCatalog(ctx, database, func() (bool, error) {
		if exists() && command.IfNotExists {
			return false, nil
		}
		if exists() {
			return false, provider.ErrExists
		}
		var m schema.Meaning
		if command.From.Schema = database; command.Options == nil {
			m, err = db.Snapshot().DefineAlone(command.From)
		} else if m, err = defineOptions(command.Options); err == nil {
			_, err = db.Snapshot().Orders.Order(m.Definition, m.Note.Rules)
		}
		columns := catalogColumns
		if db.Snapshot().Marks(database) { // so that a dump says so, also before any column has the collation
			columns = strings.Replace(columns, "COLLATE", marks.Off+" COLLATE", 1)
		}
		if err == nil {
			err = db.Exec(ctx, "CREATE TABLE IF NOT EXISTS "+catalogIn(database)+columns)
		}
		if err == nil {
			err = db.Exec(ctx, "INSERT INTO "+catalogIn(database)+" VALUES (?, ?, nullif(?, ''))", command.Name, m.Stored(), m.Note.Rules)
		}
		return true, err
	})
}

// mayDefineIn asks the authorizer about CREATE COLLATION as about the row that it adds, and the table that the first one makes.
func (db *DB) mayDefineIn(database string) (allowed bool, err error) {
	if d, _ := db.Snapshot().Database(database); !d.HasCatalog {
		if allowed, err := db.Authorize(engine.CreateTable, sqltext.CatalogTable, "", database); !allowed {
			return false, err
		}
	}
	return db.Authorize(engine.Insert, sqltext.CatalogTable, "", database)
}

// defineOptions reads PostgreSQL's options of CREATE COLLATION.
func defineOptions(options map[string]string) (m schema.Meaning, err error) {
	defer func() {
		if err != nil {
			err = fmt.Errorf("%w: %w", provider.ErrInvalid, err)
		}
	}()
	known := []string{"provider", "locale", "deterministic", "rules", "lc_collate", "lc_ctype"}
	for _, key := range slices.Sorted(maps.Keys(options)) {
		if !slices.Contains(known, key) {
			return m, fmt.Errorf("unknown option %q; %s", key, suggest.Hint(key, known))
		}
	}
	implementer := sqltext.Fold(cmp.Or(options["provider"], "icu"))
	if implementer != "icu" && implementer != "xtext" {
		return m, fmt.Errorf("unknown provider %q; it takes icu or xtext", options["provider"])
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
	parse := names.ParseLocale
	if implementer == "xtext" {
		parse = names.XTextTag
	}
	if m.Definition, err = parse(cmp.Or(name, "und")); err != nil {
		return m, fmt.Errorf("locale %q: %w", name, err)
	}
	if m.Kind == names.XText && implementer == "icu" && options["provider"] != "" {
		return m, fmt.Errorf("%q is a locale of the provider xtext", name)
	}
	if !m.HasLocale() || m.Digest != "" {
		if m.Definition == names.Binary && options["rules"] == "" && deterministic {
			return m, nil // locale = 'C'
		}
		return m, fmt.Errorf("%q is not a locale; use CREATE COLLATION … FROM", name)
	}
	if m.Note.Rules = options["rules"]; m.Note.Rules != "" {
		m.Digest = names.Digest(m.Note.Rules)
	}
	m.Definition = m.WithDeterministic(deterministic)
	return m, m.Check()
}

// dropCollations drops all of the names, or none.
func (db *DB) dropCollations(ctx context.Context, command sqltext.DropCollation) error {
	if len(command.Names) == 0 {
		return nil
	}
	ref := command.Names[0]
	command.Names = command.Names[1:]
	var later error
	database, err := db.databaseNamed(ref.Schema)
	if err == nil {
		err = db.changeCatalog(ctx, database, func() (bool, error) {
			changed, err := db.dropCollation(ctx, database, ref.Name, command.IfExists)
			if err == nil {
				later = db.dropCollations(ctx, command)
			}
			return changed, cmp.Or(err, later)
		})
	}
	if err != nil && later == nil {
		return fmt.Errorf("drop collation %s: %w", sqltext.Quote(ref.Name), err)
	}
	return err
}

func (db *DB) dropCollation(ctx context.Context, database, name string, ifExists bool) (bool, error) {
	if allowed, err := db.Authorize(engine.Delete, sqltext.CatalogTable, "", database); !allowed {
		return false, err
	}
	e, ok := db.entry(database, name)
	if !ok && ifExists {
		return false, nil
	}
	if !ok {
		return false, fmt.Errorf("%w: CREATE COLLATION has not defined it in %s", provider.ErrUnknown, database)
	}
	for _, d := range db.Snapshot().Databases { // any of them can use it
		if err := db.host.Await(ctx, d.Name); err != nil {
			return false, err
		}
	}
	definition := names.ParseStored(e.Stored).Unversioned()
	places := db.Snapshot().PlacesUsing(func(ref sqltext.Ref) bool {
		return sqltext.EqualFold(schema.NoteOf(ref).Name, sqltext.Fold(name)) && strings.EqualFold(names.ParseStored(ref.Name).Unversioned(), definition)
	})
	d, _ := db.Snapshot().Database(database)
	if strings.EqualFold(sqltext.ParseRef(d.Settings["collation"]).Name, name) {
		places = cmp.Or(places, "the setting collation")
	}
	if places != "" {
		return false, fmt.Errorf("%w by %s", ErrInUse, places)
	}
	return true, db.Exec(ctx, "DELETE FROM "+catalogIn(database)+" WHERE name = ?", e.Note.Name)
}
