package functions

import (
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/collsqlite/collsqlite/internal/engine"
	"github.com/collsqlite/collsqlite/internal/like"
	"github.com/collsqlite/collsqlite/internal/prefix"
	"github.com/collsqlite/collsqlite/internal/provider"
	"github.com/collsqlite/collsqlite/internal/ucd"
)

// SetLike gives the connection the LIKE of its snapshot, and reports whether the program has made that respect case.
func (s *Set) SetLike() (caseSensitive bool) {
	snapshot := s.snapshot()
	s.rule = snapshot.LikeRule()
	switch {
	case s.rule == provider.LikeProgramDefined:
		return false
	case s.rule != provider.LikeUnicode && s.rule != provider.LikeByOperand:
		return s.engine.SetLike(engine.LikeBuiltin)
	case snapshot.Confusions().Range:
		return s.engine.SetLike(engine.LikeWithoutRanges)
	}
	return s.engine.SetLike(engine.LikeWithRanges)
}

// like answers like(pattern, text[, escape]) where Unicode can make a
// difference. It leaves the rest to SQLite: NULL, blobs and errors, and ASCII
// patterns, as nothing outside ASCII has the case of an ASCII letter.
func (s *Set) like(call engine.Call) (matched, handled bool) {
	var operand *provider.Order
	if c := call.Collation(); c != nil {
		operand = c.Data.(*provider.Order)
	}
	matching, err := provider.Decide("like", s.rule, operand)
	if err != nil || matching.Builtin() || call.IsBlob(0) { // an order that has compiled once does so again
		return false, false
	}
	pattern, ok := call.Text(0)
	if !ok || matching.Method == provider.AnyCase && (ucd.IsASCII(pattern) || call.LacksCollation()) {
		return false, false
	}
	if len(pattern) > s.engine.MaxPattern() || call.IsBlob(1) {
		return false, false
	}
	escape := like.NoEscape
	if call.Args() == 3 {
		text, _ := call.Text(2)
		if escape, ok = provider.Escape(text); !ok {
			return false, false
		}
	}
	text, ok := call.Text(1)
	return ok && s.matcher.Like(matching.Order, text, pattern, escape), ok
}

// search answers a search that has so many operands, in the collation of a name.
func (s *Set) search(operator string, operands int, collation string, call engine.Call) error {
	if call.InSchema() {
		return errors.New("it cannot be in an index, a generated column or a CHECK")
	}
	order, err := s.snapshot().Stored(collation)
	if err != nil {
		return err
	}
	c := provider.SearchCall{
		Operator:   operator,
		Order:      order,
		Escaped:    operands == 3,
		MaxPattern: s.engine.MaxPattern(),
	}
	switch {
	case order.AppendKey != nil:
	case order.Compare != nil && !strings.EqualFold(collation, call.CollationName()):
		c.Equal = func(a, b string) bool { return order.Compare(strings.Clone(a), strings.Clone(b)) == 0 }
	case strings.EqualFold(collation, call.CollationName()):
		c.Equal = call.Equal
	default:
		return fmt.Errorf("its arguments are not in the collation %q, which only SQLite can compare in", collation)
	}
	result, notNull, err := provider.Search(&s.matcher, c, call)
	if notNull {
		call.ResultInt(result)
	}
	return err
}

// Finder returns what finds the ranges of the connection's searches.
func (s *Set) Finder() *prefix.Finder { return &s.finder }

// bound answers prefix.LowFunction or HighFunction. Where there is no range, it spans all numbers and text.
func (s *Set) bound(call engine.Call, isLow bool) error {
	query := prefix.Query{Escaped: call.Args() == 3}
	query.Search, _ = call.Text(0)
	query.Pattern, _ = call.Text(1)
	if query.Escaped {
		query.Escape, _ = call.Text(2)
	}
	b, err := s.finder.Bounds(query)
	if err != nil {
		return err
	}
	found := b.Found && max(len(b.Low), len(b.High)) <= s.engine.MaxLength()
	switch {
	case found && isLow:
		call.ResultText(append(call.Buffer(), b.Low...))
	case found:
		call.ResultText(append(call.Buffer(), b.High...))
	case !isLow:
		call.ResultBlob(call.Buffer())
	case b.Numbers:
		call.ResultFloat(math.Inf(-1))
	default:
		call.ResultText(call.Buffer())
	}
	return nil
}
