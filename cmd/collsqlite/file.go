package main

import (
	"database/sql"
	"errors"
	"flag"
	"fmt"
	"net/url"
	"os"
	"strings"

	"github.com/collsqlite/collsqlite"
	"github.com/collsqlite/collsqlite/internal/schema"
	"github.com/collsqlite/collsqlite/internal/sqltext"
)

// How to open a file that must exist, and must not be upgraded on the way.
const (
	readOnly  = "mode=ro&_upgrade=never"
	readWrite = "mode=rw&_upgrade=never"
)

// withFile opens a database for f. Without a mode in params it is created if it is missing.
func withFile(path, params string, f func(*sql.DB) error) error {
	info, err := os.Stat(path)
	switch {
	case err == nil && info.IsDir():
		return fmt.Errorf("%s is a folder", path)
	case err != nil && (strings.HasPrefix(params, readOnly) || params == readWrite):
		return err
	case path == "":
		return usageError{errors.New("the file's name is empty")}
	}
	db, err := sql.Open(collsqlite.DriverName, sqltext.FileURI(path)+"?_busy_timeout=5000&"+params)
	if err != nil {
		return err
	}
	return errors.Join(f(db), db.Close())
}

// settingParams returns a DSN parameter for each setting that has a flag with a value. The file decides the others.
func settingParams(flags *flag.FlagSet) url.Values {
	params := url.Values{}
	for _, name := range schema.SettingNames {
		if f := flags.Lookup(name); f != nil && f.Value.String() != "" {
			params.Set("_"+name, f.Value.String())
		}
	}
	return params
}
