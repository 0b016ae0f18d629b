package plan

import (
	"fmt"
	"slices"
	"strings"

	"github.com/collsqlite/collsqlite/internal/marks"
	"github.com/collsqlite/collsqlite/internal/provider"
	"github.com/collsqlite/collsqlite/internal/sqltext"
)

// keepStockForms decides where NOCASE, RTRIM, lower, upper and LIKE stay SQLite's own although the mode is on.
func (p *planner) keepStockForms() {
	if !p.Unicode() {
		return
	}
	p.tree.Root.Walk(func(n *node) {
		switch {
		case n.Kind == sqltext.Target:
			p.keep(n, p.targetForms(n))
		case n.Kind == sqltext.Unique && p.tree.Object == "index" && p.tree.Unique:
			p.keepInUniqueIndex(n)
		}
	})
	p.keepBuiltins(!p.DefinesLike())
}

// keepBuiltins marks each LIKE in a table or an index, where it is always SQLite's. It also leaves
// lower and upper to SQLite where they gain nothing from being the driver's, which other programs lack.
func (p *planner) keepBuiltins(markLike bool) {
	p.tree.Root.Walk(func(n *node) {
		text, _, _ := n.LikeParts()
		switch {
		case text != nil && markLike && p.tree.DefinesTable():
			p.decisions.For(n).Mark = marks.ASCII
		case (n.Calls("lower") || n.Calls("upper")) && n.Count() == 1 && p.builtinSuffices(n):
			p.decisions.For(n).Stock = true
			if p.tree.Lasts() {
				p.decisions.For(n).Mark = marks.ASCII
			}
		}
	})
}

// builtinSuffices reports whether a call of lower or upper has an argument that can only be ASCII.
// Even then a query must call the function that the indexes have.
func (p *planner) builtinSuffices(call *node) bool {
	isUnknown := func(f provider.Signature) bool {
		return f.Name == "hex" || f.Name == call.Function() || strings.HasPrefix(f.Name, "substr")
	}
	if !call.First.OnlyASCII() || slices.ContainsFunc(p.Functions, isUnknown) {
		return false
	}
	versioned, builtin := p.IndexesCaseOfASCII()
	switch {
	case p.tree.Indexable(call):
		return !versioned
	case p.tree.Lasts() && call.Inside(sqltext.Target) == nil:
		return true
	}
	return builtin && !versioned
}

// checkRegexp keeps REGEXP out of indexes: its character classes move with the Go toolchain.
func (p *planner) checkRegexp() (err error) {
	if !p.tree.DefinesTable() || p.DefinesFunction("regexp", 2) {
		return nil
	}
	p.tree.Root.Walk(func(n *node) {
		isRegexp := n.Calls("regexp") || n.Kind == sqltext.Like && n.Token.Is("regexp")
		if isRegexp && p.tree.Indexable(n) {
			const reason = "as its results can change with the Go version"
			err = fmt.Errorf("REGEXP cannot be in an index or a generated column, %s: %.80s", reason, p.tree.Text(n))
		}
	})
	return err
}
