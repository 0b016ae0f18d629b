package provider

import (
	"errors"
	"fmt"
	"slices"

	"github.com/collsqlite/collsqlite/internal/search"
)

// A Tokenize cuts the documents and the queries of one FTS5 table into tokens.
type Tokenize = search.Tokenizer

// A Tokenizer is a kind of FTS5 tokenizer.
type Tokenizer struct {
	Name string // without its version
	// New makes a table's tokenizer from the words after the name. The text of
	// an error goes on from the name, as "takes no arguments" does.
	New func(args []string) (Tokenize, error)
}

// Tokenizers lists the FTS5 tokenizers.
var Tokenizers = []Tokenizer{
	{"multilingual", withoutArguments(search.Multilingual)},
	{"substring", withoutArguments(search.Substring)},
	{"language", newLanguage},
}

// HasTokenizer reports whether there is a tokenizer of a name, without its version.
func HasTokenizer(name string) bool {
	return slices.ContainsFunc(Tokenizers, func(t Tokenizer) bool { return t.Name == name })
}

func withoutArguments(tokenize Tokenize) func([]string) (Tokenize, error) {
	return func(args []string) (Tokenize, error) {
		if len(args) > 0 {
			return nil, fmt.Errorf("takes no arguments, but was given %q", args[0])
		}
		return tokenize, nil
	}
}

func newLanguage(args []string) (Tokenize, error) {
	if len(args) == 0 {
		return nil, errors.New("needs a locale, as in tokenize = 'language de'")
	}
	if len(args) > 1 {
		return nil, fmt.Errorf("takes only a locale, but was also given %q", args[1])
	}
	var state State
	if err := state.setLocale(args[0]); err != nil {
		return nil, fmt.Errorf("was given an %w", err)
	}
	return search.NewLanguage(state.definition.Tag.Language)
}
