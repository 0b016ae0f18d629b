package plan

import (
	"cmp"
	"slices"
	"strings"

	"github.com/collsqlite/collsqlite/internal/names"
	"github.com/collsqlite/collsqlite/internal/schema"
	"github.com/collsqlite/collsqlite/internal/sqltext"
)

// An index that SQLite's own NOCASE, RTRIM, lower or upper has built keeps them in
// every mode. What has to match such an index must keep them too.

var forms = [...]string{"nocase", "rtrim", "lower", "upper"}

// A formsSet has a bit for each of forms.
type formsSet uint8

func formOf(name string) formsSet {
	for i, form := range forms {
		if sqltext.EqualFold(name, form) {
			return 1 << i
		}
	}
	return 0
}

// A signature is what an upsert's target and its index have in common, whichever forms they have.
type signature struct {
	keys  []string
	where string
	// The forms in its expressions that are SQLite's, and those that are the driver's.
	stock, versioned formsSet
}

// rename reads one of the driver's forms as SQLite's, and takes note of which it was.
func (s *signature) rename(name string) string {
	s.stock |= formOf(name)
	stem, _, isVersioned := names.CutVersion(name)
	stem, isUnicode := strings.CutPrefix(stem, "unicode_")
	if !isVersioned || !isUnicode || formOf(stem) == 0 {
		return name
	}
	s.versioned |= formOf(stem)
	return stem
}

func signatureOf(statement *sqltext.Statement, keys []schema.Key, where *node) (s signature) {
	for _, key := range keys {
		if key.Column == "" {
			key.Column = statement.Canonical(key.Expression, s.rename)
		}
		s.keys = append(s.keys, key.Column)
	}
	s.where = statement.Canonical(where, s.rename)
	return s
}

// keep leaves some of SQLite's forms as they are in a part of the statement.
func (p *planner) keep(part *node, kept formsSet) {
	part.Walk(func(n *node) {
		name := n.Token.Name()
		if n.Kind == sqltext.Collate {
			name = p.tree.CollationName(n)
		}
		if n.IsStockForm(p.tree) && kept&formOf(name) != 0 {
			p.decisions.For(n).Stock = true
		}
	})
}

// targetForms returns the forms of SQLite's that the index of an upsert's target
// has. An index that has none is preferred.
func (p *planner) targetForms(target *node) formsSet {
	t := p.reach().TableOf(target.Parent.First)
	if t == nil {
		return 0
	}
	var matched, stock, versioned formsSet
	for _, index := range t.Indexes {
		if !index.Unique {
			continue
		}
		want, have, matches := compareTarget(p.tree, target, t, index)
		if matches && have.stock&want.stock == 0 {
			return 0
		}
		if matches {
			matched = have.stock
		}
		stock |= have.stock
		versioned |= have.versioned
	}
	return cmp.Or(matched, stock&^versioned) // SQLite also matches what is not written alike
}

// compareTarget reports whether an upsert's target in a statement means an index of t, whichever forms they have.
func compareTarget(
	statement *sqltext.Statement, target *node, t *schema.Table, index schema.Index,
) (want, have signature, matches bool) {
	var where *node
	if filter := target.Find(sqltext.Filter); filter != nil {
		where = filter.First
	}
	keys := t.Keys(statement, target)
	want, have = signatureOf(statement, keys, where), signatureOf(index.Create, index.Keys, index.Where)
	matches = len(have.keys) == len(want.keys) && (have.where == "" || have.where == want.where)
	for i, key := range want.keys {
		j := slices.Index(have.keys, key)
		matches = matches && j >= 0
		if j >= 0 && target.Child(i).Bare().Kind == sqltext.Collate && formOf(keys[i].Collation) != 0 {
			same := have.rename(sqltext.Fold(index.Keys[j].Collation)) == want.rename(sqltext.Fold(keys[i].Collation))
			matches = matches && same
		}
	}
	return want, have, matches
}

// keepInUniqueIndex leaves SQLite's forms in a new unique index where the schema relies on them. The
// upsert of a trigger must match its index, and a foreign key needs one in its columns' own collations.
func (p *planner) keepInUniqueIndex(keys *node) {
	t := p.Table(p.tree.Schema, p.tree.Table)
	if t == nil {
		return
	}
	index := schema.Index{Keys: t.Keys(p.tree, keys), Create: p.tree, Where: p.tree.Where()}
	for _, trigger := range p.triggersWithUpserts(t) {
		trigger.Root.Walk(func(target *node) {
			if target.Kind != sqltext.Target || !strings.EqualFold(target.Parent.First.Token.Name(), t.Name) {
				return
			}
			if want, _, matches := compareTarget(trigger, target, t, index); matches {
				p.keep(p.tree.Root, want.stock)
			}
		})
	}
	for key := range keys.Children() {
		name := key.Uncollated()
		if column := t.Column(name.Token.Name()); name.Kind == sqltext.Column && column != nil && p.isParent(t) {
			p.keep(key, formOf(column.Collation))
		}
	}
}

// triggersWithUpserts returns the triggers that mention a table and a conflict.
func (p *planner) triggersWithUpserts(t *schema.Table) (triggers []*sqltext.Statement) {
	for _, d := range p.Databases {
		for _, o := range d.Objects {
			canSee := d.Name == t.Database || d.Name == "temp"
			if o.Kind == "trigger" && canSee && sqltext.Mentions(o.SQL, "conflict") {
				trigger, _ := sqltext.Parse(o.SQL)
				triggers = append(triggers, trigger)
			}
		}
	}
	return triggers
}

// isParent reports whether a foreign key refers to t.
func (p *planner) isParent(t *schema.Table) bool {
	d, _ := p.Database(t.Database)
	return slices.ContainsFunc(d.Objects, func(o schema.Object) bool {
		if o.Kind != "table" || !sqltext.Mentions(o.SQL, "references") {
			return false
		}
		create, _ := sqltext.Parse(o.SQL)
		defer create.Release()
		return create.Root.Has(func(n *node) bool {
			return n.Kind == sqltext.Reference && sqltext.Fold(n.Token.Name()) == sqltext.Fold(t.Name)
		})
	})
}
