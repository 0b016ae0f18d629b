package plan

import (
	"slices"

	"github.com/collsqlite/collsqlite/internal/schema"
)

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
