package maintain

import (
	"context"
	"errors"
	"fmt"
	"maps"

	"github.com/collsqlite/collsqlite/internal/engine"
	"github.com/collsqlite/collsqlite/internal/schema"
	"github.com/collsqlite/collsqlite/internal/sqltext"
)

// alterDatabase changes one of a file's settings. The file keeps them as a view, and has none without any.
func (db *DB) alterDatabase(ctx context.Context, command sqltext.AlterDatabase) error {
	if sqltext.EqualFold(command.Database, "current") {
		command.Database = "main"
	}
	if sqltext.EqualFold(command.Database, "temp") {
		return errors.New("the temporary database has no settings; name main")
	}
	database, err := db.databaseNamed(command.Database)
	if err != nil {
		return err
	}
	if allowed, err := db.Authorize(engine.Update, sqltext.SettingsView, command.Setting, database); !allowed {
		return err
	}
	return db.atomically(ctx, database, func() error {
		d, _ := db.Snapshot().Database(database)
		settings, err := db.changedSettings(d, command)
		if err != nil || maps.Equal(settings, d.Settings) && d.SettingsErr == nil {
			return err
		}
		view := sqltext.Quote(database) + "." + sqltext.SettingsView
		script := "DROP VIEW IF EXISTS " + view
		if len(settings) > 0 {
			script += "; CREATE VIEW " + view + " AS " + settings.Select()
		}
		return db.Exec(ctx, script)
	})
}

// changedSettings returns a database's settings as a command leaves them.
func (db *DB) changedSettings(d schema.Database, command sqltext.AlterDatabase) (schema.Settings, error) {
	settings := schema.Settings{}
	if command.Reset && command.Setting == "all" {
		return settings, nil
	}
	maps.Copy(settings, d.Settings)
	if command.Reset {
		delete(settings, command.Setting)
		return settings, schema.CheckSettingName(command.Setting)
	}
	if err := settings.Set(command.Setting, command.Value); err != nil || command.Setting != "collation" {
		return settings, err
	}
	// The name must mean something to whoever opens this file by itself.
	alone := d
	alone.Name = "main"
	if _, err := schema.New(&db.Snapshot().Config, alone).DefineAlone(sqltext.ParseRef(command.Value)); err != nil {
		return nil, fmt.Errorf("collation: %w", err)
	}
	return settings, nil
}
