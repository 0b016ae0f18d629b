package collation

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/collsqlite/collsqlite/internal/locale"
	"github.com/collsqlite/collsqlite/internal/suggest"
)

var settingKeys = []struct {
	name string
	key  locale.Key
}{
	{"strength", locale.Strength}, {"alternate", locale.Alternate}, {"maxVariable", locale.MaxVariable},
	{"caseLevel", locale.CaseLevel}, {"caseFirst", locale.CaseFirst},
	{"normalization", locale.Normalization}, {"numericOrdering", locale.Numeric},
}

// parseSetting reads a setting such as [strength 2], after its opening bracket.
func (p *ruleParser) parseSetting() error {
	words, err := p.parseBracketed()
	if err != nil {
		return err
	}
	end := strings.IndexAny(words+" ", " [")
	return p.applySetting(words[:end], strings.TrimSpace(words[end:]))
}

func (b *builder) applySetting(name, value string) error {
	switch name {
	case "import":
		rules, err := locale.Import(value)
		if err != nil {
			return err
		}
		return b.apply(rules)
	case "backwards":
		if value != "2" {
			return errors.New("only level 2 can run backwards")
		}
		return b.options.Set(locale.Backwards, "true")
	case "reorder":
		return b.options.Set(locale.Reorder, cmp.Or(strings.ReplaceAll(value, " ", "-"), "others"))
	case "suppressContractions":
		set, err := parseSet(value)
		if err == nil {
			b.suppress(set)
			err = b.spend(len(b.edges) / 16)
		}
		return err
	case "optimize": // a hint that changes no order
		return nil
	case "hiraganaQ":
		if value != "off" {
			return errors.New("[hiraganaQ on] is obsolete; use the relation <<<<")
		}
		return nil
	}
	names := []string{"import", "backwards", "reorder", "suppressContractions", "optimize"}
	for _, setting := range settingKeys {
		if name == setting.name {
			return b.options.Set(setting.key, value)
		}
		names = append(names, setting.name)
	}
	return fmt.Errorf("unknown setting %q; %s", name, suggest.Hint(name, names))
}

// parseSet reads a set of characters and ranges, such as [a-c x].
func parseSet(s string) (func(rune) bool, error) {
	errSyntax := errors.New("expected a set of characters and ranges, such as [a-c x]")
	if len(s) < 2 || s[0] != '[' || s[len(s)-1] != ']' {
		return nil, errSyntax
	}
	var ranges [][2]rune
	open := false
	for s = s[1 : len(s)-1]; s != ""; {
		r, size := unescape(s)
		escaped := size > 0
		if !escaped {
			r, size = utf8.DecodeRuneInString(s)
		}
		switch s = s[size:]; {
		case !escaped && r == ' ':
		case !escaped && r == '-' && len(ranges) > 0:
			open = true
		case !escaped && strings.ContainsRune("[]^:{}&$", r), escaped && size == 2 && !isSyntax(r), len(ranges) == 256:
			return nil, errSyntax
		case open:
			ranges[len(ranges)-1][1], open = r, false
		default:
			ranges = append(ranges, [2]rune{r, r})
		}
	}
	return func(r rune) bool {
		return slices.ContainsFunc(ranges, func(x [2]rune) bool { return x[0] <= r && r <= x[1] })
	}, nil
}
