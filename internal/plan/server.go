package plan

import (
	"errors"
	"fmt"
	"slices"

	"github.com/collsqlite/collsqlite/internal/schema"
)

// staysLikeOnServer reports whether a LIKE is left to the server's own. In a view or a trigger it is not
// enough that the answers agree now, as ALTER COLUMN keeps only a call that names its collation current.
func (s search) staysLikeOnServer() bool {
	if !s.tree.Lasts() {
		return s.agreesWithSQLite()
	}
	m, known := s.matching()
	return known && m.Builtin()
}

// refuseSeveralCollations fails a search that has another collation in each term of a compound. A call names only one.
func (s search) refuseSeveralCollations() {
	for _, column := range []*node{s.text.Implicit(), s.pattern.Implicit()} {
		if column != nil && s.fact(column).CollationVaries {
			const reason = "the terms of a compound give its column different collations; write a COLLATE after the column"
			s.err = fmt.Errorf("%.80s: %s", s.tree.Text(s.node), reason)
		}
	}
}

// lookUpSortKeyNames has the server look up a name that sort_key is given as it runs. The extension's
// sort_key takes only a stored name, as it cannot tell whether its result goes into an index.
func (p *planner) lookUpSortKeyNames() (err error) {
	p.tree.Root.Walk(func(n *node) {
		switch {
		case !n.Calls("sort_key") || n.Count() != 2 || n.Child(1).IsString():
		case p.tree.DefinesTable():
			err = errors.New("sort_key: in an index, a generated column or a CHECK, the collation must be written as a string")
		default:
			p.decisions.Wrap(n.Child(1), "collation_name(", ")")
		}
	})
	return err
}

// LikeDiffersOnServer reports whether a view or a trigger has a LIKE that does not name
// its collation, and that SQLite's own LIKE may answer otherwise than the driver's.
func LikeDiffersOnServer(snapshot *schema.Snapshot, engine Engine, database string, o schema.Object) (bool, error) {
	p := storedPlanner(snapshot, engine, database, o.SQL)
	defer p.tree.Release()
	list := p.findSearches(p.LikeRule())
	differs := slices.ContainsFunc(list, func(s search) bool { return s.operator == "like" && !s.agreesWithSQLite() })
	if list == nil {
		return false, nil
	}
	return differs, list[0].err
}
