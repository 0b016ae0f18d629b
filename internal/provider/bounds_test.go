package provider_test

import (
	"strings"
	"testing"

	"github.com/collsqlite/collsqlite/internal/like"
	"github.com/collsqlite/collsqlite/internal/names"
	"github.com/collsqlite/collsqlite/internal/provider"
)

// FuzzBounds holds that all that LIKE or starts_with finds lies within the bounds, in every kind of order.
func FuzzBounds(f *testing.F) {
	for _, seed := range [][2]string{{"Z", "z["}, {"ß", "ẞa"}, {"ΟΔΟς", "οδοΣ👍"}, {"a ", "A "}, {"cH", "chata"}, {"\uD7FF", "\uD7FF\xFF"}, {"ǅ", "Ǆ"}, {"\x1F", "0"}} {
		f.Add(seed[0], seed[1])
	}
	var set provider.Set
	var orders []*provider.Order
	for _, name := range strings.Fields("BINARY NOCASE RTRIM UNICODE_NOCASE_v1 UNICODE_NOCASE_RTRIM_v1 UNICODE_RTRIM_v1 cs_v1 cs_CI_v1 tr_NONDET_v1 th_CI_AI_RTRIM_v1") {
		o, err := set.Order(names.ParseStored(name), "")
		if err != nil || o.AppendKey == nil {
			f.Fatal(name, err)
		}
		orders = append(orders, o)
	}
	f.Fuzz(func(t *testing.T, prefix, text string) {
		var matcher provider.Matcher
		for _, operand := range orders {
			matching, err := provider.Decide("like", provider.LikeUnicode, operand)
			locale := matching.Order
			if err != nil {
				t.Fatal(err)
			}
			for _, text := range []string{text, prefix + text, strings.ToUpper(prefix) + text} {
				var found []provider.Prefix
				if matcher.Like(locale, text, prefix+"%", like.NoEscape) {
					found = append(found, provider.Prefix{Text: provider.PatternStart(prefix, like.NoEscape), Locale: locale, AnyCase: true})
				}
				if p, _ := (provider.Matching{Method: provider.ByEquality, Order: operand}).Prefix(prefix, 0); operand.Index(text, prefix, true, nil) == 0 {
					found = append(found, p)
				}
				for _, p := range found {
					for _, index := range orders {
						key := func(s string) string { return string(index.AppendKey(nil, s)) }
						if low, high, ok := index.Bounds(p); ok && (key(text) < key(low) || key(text) >= key(high)) {
							t.Fatalf("%s finds %+q by %+q, and %s has it outside %+q to %+q", operand.StoredName, text, p.Text, index.StoredName, low, high)
						}
					}
				}
			}
		}
	})
}
