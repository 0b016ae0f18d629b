package collsqlite

import (
	"fmt"
	"strings"
	"sync"

	"github.com/collsqlite/collsqlite/collation"
	"github.com/collsqlite/collsqlite/internal/engine"
	"github.com/collsqlite/collsqlite/internal/letters"
	"github.com/collsqlite/collsqlite/internal/names"
	"github.com/collsqlite/collsqlite/internal/ucd"
)

// maxCollations bounds each cache of collations: the process's, and every
// connection's. A full one is emptied, and fills again with those in use.
const maxCollations = 128

func remember[K comparable, V any](cache map[K]V, key K, value V) map[K]V {
	if cache == nil || len(cache) >= maxCollations {
		cache = map[K]V{}
	}
	cache[key] = value
	return cache
}

// An order is a collation that the driver implements. Connections share it.
type order struct {
	engine.Collation                                   // whose Data is the collator, if LIKE is to follow it
	appendKey        func(dst []byte, s string) []byte // nil for a Go collation
}

var orders struct {
	sync.Mutex
	byName map[string]*order
}

func orderOf(m meaning) (*order, error) {
	name := m.Stored()
	if m.Kind == names.Go {
		g, _ := goCollations.Load().lookup(m.Name)
		if g.Version != m.Version {
			return nil, fmt.Errorf("%w: %s is no longer registered", ErrVersion, name)
		}
		return &order{Collation: engine.Collation{Name: name, Compare: g.compare, Guarded: true}}, nil
	}
	orders.Lock()
	o := orders.byName[name]
	orders.Unlock()
	if o != nil {
		return o, nil
	}
	o = ordinalOrder(m.Definition)
	if m.Kind == names.Locale {
		c, err := collation.Compile(m.Spec(m.note.rules))
		if err != nil {
			return nil, fmt.Errorf("%w: %w", ErrInvalidCollation, err)
		}
		o.Letters, o.Compare = letters.Of(c)
		if o.appendKey = c.AppendKey; c.Loose() {
			o.Data = c
		}
	}
	o.Name = name
	orders.Lock()
	defer orders.Unlock()
	orders.byName = remember(orders.byName, name, o)
	return o, nil
}

func ordinalOrder(d names.Definition) *order {
	compare, appendKey := strings.Compare, appendBytes
	if d.NoCase {
		compare, appendKey = ucd.CompareNoCase, ucd.AppendNoCaseKey
	}
	o := &order{engine.Collation{Compare: compare}, appendKey}
	if d.RTrim {
		o.Compare = func(a, b string) int { return compare(ucd.TrimRight(a), ucd.TrimRight(b)) }
		o.appendKey = func(dst []byte, s string) []byte { return appendKey(dst, ucd.TrimRight(s)) }
	}
	return o
}

func appendBytes(dst []byte, s string) []byte { return append(dst, s...) }
