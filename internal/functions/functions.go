// Package functions gives a connection the driver's SQL functions and its LIKE. It
// moves values between the engine and package provider, which computes the results.
package functions

import (
	"errors"
	"fmt"
	"regexp"
	"strings"
	"sync"

	"github.com/collsqlite/collsqlite/internal/cache"
	"github.com/collsqlite/collsqlite/internal/engine"
	"github.com/collsqlite/collsqlite/internal/prefix"
	"github.com/collsqlite/collsqlite/internal/provider"
	"github.com/collsqlite/collsqlite/internal/schema"
)

// A Set is the functions of one connection, and what they keep between calls.
type Set struct {
	engine   *engine.Conn
	snapshot func() *schema.Snapshot

	state   provider.State
	matcher provider.Matcher
	regexps map[string]*regexp.Regexp
	finder  prefix.Finder
	rule    provider.LikeRule // of the snapshot, for each row to read
}

var disguise = engine.Disguise{
	Added:   []string{prefix.LowFunction, prefix.HighFunction, prefix.EndFunction},
	Written: provider.WrittenName,
}

// Install adds the functions to a new connection, but for those that the program has registered.
func Install(conn *engine.Conn, snapshot func() *schema.Snapshot) (*Set, error) {
	s := &Set{engine: conn, snapshot: snapshot}
	s.finder = prefix.Finder{UTF8: conn.UTF8, MaxPattern: conn.MaxPattern}
	s.finder.Order = func(name string) (*provider.Order, error) { return snapshot().Stored(name) }
	conn.SetDisguise(&disguise)
	for _, d := range definitions() {
		if snapshot().DefinesFunction(d.name, d.args) {
			continue
		}
		err := conn.CreateFunction(d.name, d.args, d.traits, func(call engine.Call) {
			if err := d.run(s, call); err != nil {
				call.ResultError(fmt.Errorf("%s: %w", d.name, err))
			}
		})
		if err != nil {
			return s, err
		}
	}
	for _, t := range provider.Tokenizers {
		if err := conn.CreateTokenizer(provider.Current(t.Name), t.New); err != nil {
			return s, err
		}
	}
	if snapshot().DefinesLike() {
		return s, nil
	}
	return s, conn.InstallLike(s.like)
}

// A definition is one SQL function, as every connection gets it.
type definition struct {
	name   string
	args   int
	traits engine.Traits
	run    func(*Set, engine.Call) error
}

var definitions = sync.OnceValue(func() (list []*definition) {
	add := func(name string, args int, traits engine.Traits, run func(*Set, engine.Call) error) {
		list = append(list, &definition{name, args, traits, run})
	}
	for _, f := range provider.Functions {
		add(provider.Current(f.Name), f.Args, 0, func(s *Set, call engine.Call) error { return s.run(&f, call) })
	}
	for _, f := range provider.Collating {
		add(provider.Current(f.Name), f.Args, engine.Collating, func(s *Set, call engine.Call) error {
			return s.search(f.Name, f.Args, call.CollationName(), call)
		})
	}
	for _, f := range provider.Naming {
		operator := strings.TrimSuffix(f.Name, provider.NamingSuffix)
		add(provider.Current(f.Name), f.Args, engine.Collating, func(s *Set, call engine.Call) error {
			collation, _ := call.Text(f.Args - 1)
			return s.search(operator, f.Args-1, collation, call)
		})
	}
	for _, args := range []int{2, 3} {
		add(prefix.LowFunction, args, engine.Direct, func(s *Set, c engine.Call) error { return s.bound(c, true) })
		add(prefix.HighFunction, args, engine.Direct, func(s *Set, c engine.Call) error { return s.bound(c, false) })
	}
	add(prefix.EndFunction, 0, engine.Direct, func(_ *Set, call engine.Call) error {
		call.ResultBool(true)
		return nil
	})
	add("sort_key", 2, 0, (*Set).sortKey)
	add("collation_name", 1, engine.Varying, (*Set).collationName)
	add("collation_version", 1, engine.Varying, (*Set).collationVersion)
	// If this were Varying, SQLite would not open a file whose index has another program's REGEXP.
	add("regexp", 2, 0, (*Set).regexp)
	return list
})

func (s *Set) run(f *provider.Function, call engine.Call) error {
	a, notNull := call.Text(0)
	var b string
	if notNull && f.Args == 2 {
		b, notNull = call.Text(1)
	}
	if !notNull && !f.NullIsEmpty {
		return nil
	}
	result, err := f.Call(&s.state, call.Buffer(), a, b)
	if err != nil {
		return err
	}
	switch result.Type {
	case provider.Text:
		call.ResultText(result.Text)
	case provider.Integer:
		call.ResultInt(result.Integer)
	case provider.Real:
		call.ResultFloat(result.Real)
	}
	return nil
}

// collationArg returns the collation that argument i names, or nil for NULL or an error.
func (s *Set) collationArg(call engine.Call, i int) (*provider.Order, error) {
	spelling, ok := call.Text(i)
	if !ok {
		return nil, nil
	}
	if call.InSchema() && schema.IsSQLiteForm(spelling) { // written when the mode was off, whatever it is now
		return s.snapshot().Stored(spelling)
	}
	r, err := s.snapshot().Spelled(spelling)
	if err != nil {
		return nil, err
	}
	return r.Order, nil
}

func (s *Set) collationName(call engine.Call) error {
	o, err := s.collationArg(call, 0)
	if o != nil {
		call.ResultText(append(call.Buffer(), o.Stored()...))
	}
	return err
}

func (s *Set) collationVersion(call engine.Call) error {
	o, err := s.collationArg(call, 0)
	if o != nil && o.Versioned() {
		call.ResultInt(o.Version)
	}
	return err
}

func (s *Set) sortKey(call engine.Call) error {
	name, _ := call.Text(1)
	o, err := s.collationArg(call, 1)
	text, notNull := call.Text(0)
	switch {
	case o == nil || !notNull:
		return err
	case call.InSchema() && !strings.EqualFold(name, o.StoredName):
		return errors.New("in an index, a generated column or a CHECK, the collation must be written as a string")
	case o.AppendKey == nil:
		return fmt.Errorf("the collation %q has only a compare function, and no keys", o.Name)
	}
	call.ResultBlob(o.AppendKey(call.Buffer(), text))
	return nil
}

// regexp is behind text REGEXP pattern, which SQLite calls with the pattern first.
func (s *Set) regexp(call engine.Call) error {
	if call.InSchema() && !call.InCheck() {
		return errors.New(
			"it cannot be in an index or a generated column, as its results can change with the Go version",
		)
	}
	pattern, ok := call.Text(0)
	if !ok {
		return nil
	}
	compiled := s.regexps[pattern]
	if compiled == nil {
		var err error
		pattern = strings.Clone(pattern)
		if compiled, err = regexp.Compile(pattern); err != nil {
			return fmt.Errorf(
				"bad pattern %.80q: %.200s",
				pattern,
				strings.TrimPrefix(err.Error(), "error parsing regexp: "),
			)
		}
		s.regexps = cache.Remember(s.regexps, pattern, compiled)
	}
	if text, ok := call.Text(1); ok {
		call.ResultBool(compiled.MatchString(text))
	}
	return nil
}
