package search

import (
	"fmt"
	"runtime/debug"
	"sync"

	"github.com/blevesearch/snowballstem"
	"github.com/blevesearch/snowballstem/arabic"
	"github.com/blevesearch/snowballstem/danish"
	"github.com/blevesearch/snowballstem/dutch"
	"github.com/blevesearch/snowballstem/english"
	"github.com/blevesearch/snowballstem/finnish"
	"github.com/blevesearch/snowballstem/french"
	"github.com/blevesearch/snowballstem/german"
	"github.com/blevesearch/snowballstem/hungarian"
	"github.com/blevesearch/snowballstem/irish"
	"github.com/blevesearch/snowballstem/italian"
	"github.com/blevesearch/snowballstem/norwegian"
	"github.com/blevesearch/snowballstem/portuguese"
	"github.com/blevesearch/snowballstem/romanian"
	"github.com/blevesearch/snowballstem/russian"
	"github.com/blevesearch/snowballstem/spanish"
	"github.com/blevesearch/snowballstem/swedish"
	"github.com/blevesearch/snowballstem/tamil"
	"github.com/blevesearch/snowballstem/turkish"
)

// A stemmer turns the word in an Env, which is in lower case and in NFC, into its stem.
type stemmer func(*snowballstem.Env) bool

// stemmers holds them by language. Adding one would change the tokens of that language's existing indexes.
var stemmers = map[string]stemmer{
	"ar": arabic.Stem,
	"da": danish.Stem,
	"de": german.Stem,
	"en": english.Stem,
	"es": spanish.Stem,
	"fi": finnish.Stem,
	"fr": french.Stem,
	"ga": irish.Stem,
	"hu": hungarian.Stem,
	"it": italian.Stem,
	"nb": norwegian.Stem,
	"nl": dutch.Stem,
	"nn": norwegian.Stem,
	"no": norwegian.Stem,
	"pt": portuguese.Stem,
	"ro": romanian.Stem,
	"ru": russian.Stem,
	"sv": swedish.Stem,
	"ta": tamil.Stem,
	"tr": turkish.Stem,
}

// Indexes hold the stems of this version. A program's other dependencies can make Go build it with a later one.
const (
	stemmerModule  = "github.com/blevesearch/snowballstem"
	stemmerVersion = "v0.9.0"
)

var checkStemmers = sync.OnceValue(func() error {
	build, ok := debug.ReadBuildInfo()
	if !ok {
		return nil
	}
	return checkStemmerVersion(build.Deps)
})

// checkStemmerVersion refuses any other version, as no sample of words could show that all stems are the same.
func checkStemmerVersion(modules []*debug.Module) error {
	for _, m := range modules {
		if m.Path != stemmerModule {
			continue
		}
		if m.Replace != nil {
			m = m.Replace
		}
		if m.Path != stemmerModule || m.Version != stemmerVersion {
			return fmt.Errorf("needs the stems of %[1]s %[2]s, but the program was built with %[3]s %[4]s; "+
				"add to go.mod: replace %[1]s => %[1]s %[2]s", stemmerModule, stemmerVersion, m.Path, m.Version)
		}
	}
	return nil
}
