// Package stored gives other SQLite drivers the collations and functions that
// collsqlite stores in a database, so that they can read and write its files.
// It runs the code that collsqlite runs, and imports no SQLite.
//
// A stored name is what the schema holds, such as de_DE_CI_v1 or unicode_lower_v1.
// Register each under that name and no other. In particular leave NOCASE, lower and
// upper alone: where a schema has those, it means SQLite's own.
//
// A collation from CREATE COLLATION may have custom rules, which are in a comment
// before its name. Both functions find them in their argument schema: the values of
// the column sql of sqlite_schema. The column rules of the table
// collsqlite_collations serves as well. Other collations need neither.
package stored

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"sync"

	"github.com/collsqlite/collsqlite/internal/cache"
	"github.com/collsqlite/collsqlite/internal/provider"
	dbschema "github.com/collsqlite/collsqlite/internal/schema"
)

var orders provider.Set

func order(name string, schema []string) (*provider.Order, error) {
	d, err := dbschema.Exact(name)
	if err != nil {
		return nil, err
	}
	return dbschema.ExactOrder(&orders, d, func(digest string) (string, error) { return dbschema.RulesIn(schema, digest), nil })
}

// Collation returns the comparison that a stored name stands for. It is negative if
// a sorts before b, positive if after, and 0 if they are equal. It takes UTF-8, does
// not keep its arguments, and is safe for concurrent use.
//
// Any other name is an error. So are another version than this program's, a
// collation that a program has written in Go, and custom rules that schema lacks.
func Collation(name string, schema ...string) (func(a, b string) int, error) {
	o, err := order(name, schema)
	if err != nil {
		return nil, fmt.Errorf("stored: %w", err)
	} else if o.Compare == nil {
		return nil, fmt.Errorf("stored: %s is SQLite's own collation, and must not be replaced", o.Name)
	}
	return o.Compare, nil
}

// Functions returns the stored functions and sort_key, by name. Register each as
// deterministic, for any number of arguments. They are safe for concurrent use.
//
// An argument is a string, an int64, or for NULL nil or a nil []byte. A real number or
// a blob is an error, as only SQLite knows its text. The result is a string, a []byte
// from sort_key, an int64 from levenshtein, a float64 from similarity, or nil for NULL.
//
// The functions behind ILIKE, starts_with and strpos always fail: they follow the
// collation of their arguments, which a driver does not pass on.
func Functions(schema ...string) map[string]func(args ...any) (any, error) {
	c := &caller{schema: slices.Clone(schema)}
	functions := map[string]func(...any) (any, error){}
	add := func(name string, nullIsEmpty bool, f func(args []string) (any, error)) {
		functions[name] = func(args ...any) (any, error) {
			result, err := c.call(f, args, nullIsEmpty)
			if err != nil {
				return nil, fmt.Errorf("%s: %w", name, err)
			}
			return result, nil
		}
	}
	for _, f := range provider.Functions {
		add(provider.Current(f.Name), f.NullIsEmpty, func(args []string) (any, error) { return c.run(f.Name, args) })
	}
	for _, f := range provider.Collating {
		functions[provider.Current(f.Name)] = func(...any) (any, error) {
			return nil, fmt.Errorf("%s: it follows the collation of its arguments, which this driver does not pass on", provider.Current(f.Name))
		}
	}
	add("sort_key", false, c.sortKey)
	return functions
}

var errArgs = errors.New("wrong number of arguments")

// A caller holds what the functions keep between calls.
type caller struct {
	schema []string

	mutex  sync.Mutex
	state  provider.State
	orders map[string]*provider.Order
}

func (c *caller) call(f func(args []string) (any, error), args []any, nullIsEmpty bool) (any, error) {
	texts := make([]string, len(args))
	for i, arg := range args {
		if blob, isBlob := arg.([]byte); arg == nil || isBlob && blob == nil {
			if nullIsEmpty {
				continue
			}
			return nil, nil
		}
		switch arg := arg.(type) {
		case string:
			texts[i] = arg
		case int64:
			texts[i] = strconv.FormatInt(arg, 10)
		default:
			return nil, fmt.Errorf("argument %d is a %T; give text", i+1, arg)
		}
	}
	c.mutex.Lock()
	defer c.mutex.Unlock()
	return f(texts)
}

func (c *caller) run(name string, args []string) (any, error) {
	i := slices.IndexFunc(provider.Functions, func(f provider.Function) bool {
		return f.Name == name && f.Args == len(args)
	})
	if i < 0 {
		return nil, errArgs
	}
	result, err := provider.Functions[i].Call(&c.state, nil, args[0], append(args, "")[1])
	switch result.Type {
	case provider.Integer:
		return int64(result.Integer), err
	case provider.Real:
		return result.Real, err
	}
	return string(result.Text), err
}

func (c *caller) sortKey(args []string) (_ any, err error) {
	if len(args) != 2 {
		return nil, errArgs
	}
	o := c.orders[args[1]]
	if o == nil {
		if o, err = order(args[1], c.schema); err != nil {
			return nil, err
		}
		c.orders = cache.Remember(c.orders, args[1], o)
	}
	return o.AppendKey([]byte{}, args[0]), nil
}
