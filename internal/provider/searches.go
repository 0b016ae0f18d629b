package provider

import (
	"errors"
	"strings"
	"unicode/utf8"

	"github.com/collsqlite/collsqlite/internal/like"
)

// NamingSuffix ends the name of a search whose last argument is the stored name of its collation.
// SQLite's public API does not tell a function the collation of its arguments, so this is the
// form that a view, a trigger or a server gets.
const NamingSuffix = "_in"

// Naming lists those searches. Their other arguments are a text, a pattern or a part, and any escape.
var Naming = []Signature{
	{"like_in", 3}, {"like_in", 4}, {"ilike_in", 3}, {"ilike_in", 4}, {"starts_with_in", 3}, {"strpos_in", 3},
}

func hasFunctionNamed(name string) bool {
	return HasFunction(name, 1) || HasFunction(name, 2) || HasFunction(name, 3)
}

// WrittenName returns the name under which a program calls a function, given in lower case, that may be a stored one.
func WrittenName(name string) string {
	if f, stored := ParseStoredFunction(name); stored {
		return strings.TrimSuffix(f.Name, NamingSuffix)
	}
	return name
}

// Arguments are those of one call, as an engine has them.
type Arguments interface {
	// Text returns an argument as text, or false for NULL.
	Text(i int) (string, bool)
	IsBlob(i int) bool
	Blob(i int) string
}

// A SearchCall is one call of a search, apart from its arguments' values.
type SearchCall struct {
	Operator string
	Order    *Order
	Escaped  bool // the third argument is an escape
	// MaxPattern is the most bytes that the engine allows in a pattern.
	MaxPattern int
	// Equal compares under an Order that has no code here. It may be nil for any other.
	Equal func(a, b string) bool
}

// Search returns the result of a call, and false if that is NULL.
func Search[A Arguments](m *Matcher, call SearchCall, args A) (result int, notNull bool, err error) {
	matching, err := Decide(call.Operator, LikeUnicode, call.Order)
	if err != nil {
		return 0, false, err
	}
	if matching.Method != ByEquality {
		return matchPattern(m, matching.Order, call, args)
	}
	position, notNull := findPart(call, args)
	if call.Operator == "starts_with" && position != 1 {
		position = 0
	}
	return position, notNull, nil
}

// matchPattern treats NULL, blobs, ESCAPE and long patterns as SQLite's LIKE does.
func matchPattern[A Arguments](m *Matcher, order *Order, call SearchCall, args A) (int, bool, error) {
	if args.IsBlob(0) || args.IsBlob(1) {
		return 0, true, nil
	}
	pattern, hasPattern := args.Text(1)
	if len(pattern) > call.MaxPattern {
		return 0, false, errors.New("LIKE or GLOB pattern too complex")
	}
	escape := like.NoEscape
	if call.Escaped {
		text, notNull := args.Text(2)
		if !notNull {
			return 0, false, nil
		}
		var single bool
		if escape, single = Escape(text); !single {
			return 0, false, errors.New("ESCAPE expression must be a single character")
		}
	}
	text, hasText := args.Text(0)
	if !hasPattern || !hasText {
		return 0, false, nil
	}
	if m.Like(order, text, pattern, escape) {
		return 1, true, nil
	}
	return 0, true, nil
}

// findPart returns where the second argument starts in the first, counting from 1, or 0.
func findPart[A Arguments](call SearchCall, args A) (position int, notNull bool) {
	if args.IsBlob(0) && args.IsBlob(1) {
		return strings.Index(args.Blob(0), args.Blob(1)) + 1, true
	}
	unlike := args.IsBlob(0) || args.IsBlob(1) // a blob is never equal to text
	text, hasText := args.Text(0)
	part, hasPart := args.Text(1)
	if !hasText || !hasPart || unlike {
		return 0, hasText && hasPart
	}
	index := call.Order.Index(text, part, call.Operator == "starts_with", call.Equal)
	if index < 0 {
		return 0, true
	}
	return utf8.RuneCountInString(text[:index]) + 1, true
}
