package provider

import (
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
