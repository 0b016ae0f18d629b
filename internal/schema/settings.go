package schema

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/collsqlite/collsqlite/internal/provider"
	"github.com/collsqlite/collsqlite/internal/sqltext"
	"github.com/collsqlite/collsqlite/internal/suggest"
)

// A Mode is a value of the setting unicode.
type Mode string

// The modes.
const (
	Auto Mode = "auto"
	On   Mode = "on"
	Off  Mode = "off"
)

// Settings hold what a DSN or a file says, by name. A name that is missing has its default.
type Settings map[string]string

// SettingNames lists the settings. In a DSN each has an underscore before it.
var SettingNames = []string{"collation", "mismatch", "rules", "unicode"}

// choices lists the values of each setting but collation. The first is the default.
var choices = map[string][]string{
	"mismatch": {"left", "error"},
	"rules":    {"sqlite", "standard"},
	"unicode":  {string(Auto), string(On), string(Off)},
}

// CheckSettingName returns an error for a name that is no setting.
func CheckSettingName(name string) error {
	if !slices.Contains(SettingNames, name) {
		return fmt.Errorf("there is no setting %.80q; %s", name, suggest.Hint(name, SettingNames))
	}
	return nil
}

// Set checks a value, as far as that needs no database, and stores it. Its error says what the setting takes.
func (s Settings) Set(name, value string) error {
	if err := CheckSettingName(name); err != nil {
		return err
	}
	if name == "collation" {
		if ref := sqltext.ParseRef(value); ref.Name == "" || IsDefault(ref.Name) {
			return fmt.Errorf("%s=%.300q: it takes a collation's name", name, value)
		}
		s[name] = value
		return nil
	}
	if !slices.Contains(choices[name], strings.ToLower(value)) {
		return fmt.Errorf("%s=%.80q: it takes %s", name, value, strings.Join(choices[name], ", "))
	}
	s[name] = strings.ToLower(value)
	return nil
}

// Select returns the query of the view that holds the settings in a file. As part of the schema they
// are transactional, reach other connections as any change of schema does, and cost no further read.
func (s Settings) Select() string {
	var columns []string
	for _, name := range slices.Sorted(maps.Keys(s)) {
		columns = append(columns, sqltext.QuoteString(s[name])+" AS "+sqltext.Quote(name))
	}
	return "SELECT " + strings.Join(columns, ", ")
}

// settingsIn reads that view. With an error it returns those settings that are sound.
func settingsIn(createView string) (settings Settings, err error) {
	statement, _ := sqltext.Parse(createView)
	defer statement.Release()
	settings = Settings{}
	statement.Root.Walk(func(n *sqltext.Node) {
		if n.Kind == sqltext.Result {
			err = cmp.Or(err, settings.Set(sqltext.Fold(n.Alias), n.First.Token.Name()))
		}
	})
	return settings, err
}

// A Config is what a connection brings to the meaning of names, beside its databases.
type Config struct {
	// Given are the DSN's settings, which win over the file's.
	Given  Settings
	Orders *provider.Set

	// The program has registered these through modernc. They win over the driver's.
	Collations []string
	Functions  []provider.Signature // Args is -1 for any number

	CaseSensitiveLike bool // the program has set that pragma
	Remote            bool // SQLite runs on a server, which has none of the program's code
}

// DefinesCollation reports whether the program has registered a collation with modernc.
func (c *Config) DefinesCollation(name string) bool {
	name = sqltext.Fold(name)
	return slices.ContainsFunc(c.Collations, func(other string) bool { return sqltext.EqualFold(other, name) })
}

// DefinesFunction reports whether the program has registered a function, named in lower case.
func (c *Config) DefinesFunction(name string, args int) bool {
	return slices.ContainsFunc(c.Functions, func(f provider.Signature) bool {
		return f.Name == name && (f.Args == args || f.Args < 0)
	})
}

// DefinesLike reports whether the program has registered a function like.
func (c *Config) DefinesLike() bool {
	return c.DefinesFunction("like", 2) || c.DefinesFunction("like", 3)
}

// applySettings gives each setting the DSN's value, or else the main file's.
func (s *Snapshot) applySettings() {
	value := func(name string) string { return cmp.Or(s.Given[name], s.main().Settings[name]) }
	s.Mode = cmp.Or(Mode(value("unicode")), Auto)
	s.Collation = sqltext.ParseRef(value("collation"))
	s.Mismatch = value("mismatch") == "error"
	s.Standard = value("rules") == "standard"
}
