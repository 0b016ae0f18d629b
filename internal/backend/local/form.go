package local

import (
	"database/sql/driver"

	"github.com/collsqlite/collsqlite/internal/cache"
	"github.com/collsqlite/collsqlite/internal/engine"
	"github.com/collsqlite/collsqlite/internal/plan"
	"github.com/collsqlite/collsqlite/internal/schema"
)

// The limits that a program sets with sqlite.Limit bind what it has written, and not what the driver adds to that.

// fittingStatements remembers which statements fit some limits in one snapshot.
type fittingStatements struct {
	limits   engine.Limits
	snapshot *schema.Snapshot
	fits     map[string]bool
}

// leastLengthForRanges is the limit on a value's length below which the arguments of a range might not fit.
const leastLengthForRanges = 512

// formFor returns the SQL for one run of a statement, and sets the limits for it until restore is called.
func (b *Backend) formFor(s *plan.Statement, p *plan.Plan, args []driver.NamedValue) (sql string, restore func()) {
	if p.Unchanged() {
		return p.Original, doNothing
	}
	ranges := plan.AllRanges
	if b.engine.MaxLength() < leastLengthForRanges {
		ranges = plan.NoRanges
	} else if b.engine.HasAuthorizer() {
		ranges = plan.SimpleRanges
	}
	sql = p.SQL(p.Choose(args, b.functions.Finder(), ranges))
	limits, lowered := b.engine.Limits()
	if !lowered {
		return sql, doNothing
	}
	least := p.SQL(p.Choose(args, b.functions.Finder(), plan.NoRanges))
	restore = b.engine.AllowLonger(len(least)-len(p.Original), !s.Reusable())
	if !b.fits(limits, p.Original, least) {
		return least, restore // SQLite says which limit it is
	}
	b.engine.AllowAnyShape()
	return sql, restore
}

func doNothing() {}

// fits reports whether a statement keeps to the limits, either as it is written or with the fewest changes.
func (b *Backend) fits(limits engine.Limits, written, least string) bool {
	known := &b.fitting
	if known.limits != limits || known.snapshot != b.Snapshot() {
		*known = fittingStatements{limits: limits, snapshot: b.Snapshot()}
	}
	if known.fits[written] {
		return true
	}
	defer func() { b.collations.missing = "" }() // SQLite knows none of the names that the driver rewrites
	fits := b.engine.FitsLimits(least)
	if !fits {
		restore := b.engine.AllowLonger(len(written)-len(least), false)
		fits = b.engine.FitsLimits(written)
		restore()
	}
	known.fits = cache.Remember(known.fits, written, fits)
	return fits
}
