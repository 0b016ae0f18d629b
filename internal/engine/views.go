package engine

import (
	"encoding/binary"
	"strings"
	"unsafe"

	"modernc.org/libc"
	sqlite3 "modernc.org/sqlite/lib"
)

// SetLikesApart keeps SQLite from answering a LIKE in a view or a trigger from an
// index that has the same expression. It changes the schemas in memory only, and
// lasts until SQLite reads them again.
//
// SQLite takes two expressions for different if one has the flag Commuted, which
// means nothing else to a call. The target of an upsert must match, and is left alone.
func (c *Conn) SetLikesApart() {
	if c.markLikes() > 0 {
		c.expireStatements()
	}
}

// markLikes flags the calls of LIKE in views and triggers, and returns how many had no flag yet.
func (c *Conn) markLikes() int {
	c.lockShared()
	defer c.unlockShared()
	const size = int(unsafe.Sizeof(sqlite3.TWalker{}))
	walker := c.tls.Alloc(size)
	defer c.tls.Free(size)
	*at[sqlite3.TWalker](walker) = sqlite3.TWalker{
		FxExprCallback:   funcAddress(markLike),
		FxSelectCallback: funcAddress(walkRest),
	}
	for _, db := range c.databases() {
		if db.FpSchema == 0 {
			continue
		}
		schema := at[sqlite3.TSchema](db.FpSchema)
		each(&schema.FtblHash, func(_ string, p uintptr) {
			if table := at[sqlite3.TTable](p); table.FeTabType == sqlite3.TABTYP_VIEW {
				walkSelect(c.tls, walker, *(*uintptr)(unsafe.Pointer(&table.Fu)))
			}
		})
		each(&schema.FtrigHash, func(_ string, p uintptr) { walkTrigger(c.tls, walker, at[sqlite3.TTrigger](p)) })
	}
	return int(*markCount(walker))
}

// markCount returns the place in a walker that SQLite leaves to its callbacks.
func markCount(walker uintptr) *int32 {
	return (*int32)(unsafe.Pointer(&at[sqlite3.TWalker](walker).Fu))
}

func markLike(_ *libc.TLS, walker, expr uintptr) int32 {
	// SQLite keeps only the start of some nodes, so the whole structure may not be there.
	var layout sqlite3.TExpr
	if *at[uint8](expr + unsafe.Offsetof(layout.Fop)) != sqlite3.TK_FUNCTION {
		return sqlite3.WRC_Continue
	}
	name := cString(*at[uintptr](expr + unsafe.Offsetof(layout.Fu)))
	flags := at[uint32](expr + unsafe.Offsetof(layout.Fflags))
	if strings.EqualFold(name, "like") && *flags&sqlite3.EP_Commuted == 0 {
		*flags |= sqlite3.EP_Commuted
		*markCount(walker)++
	}
	return sqlite3.WRC_Continue
}

// walkRest walks the parts of a query that SQLite's walker leaves out.
func walkRest(tls *libc.TLS, walker, p uintptr) int32 {
	query := at[sqlite3.TSelect](p)
	walkConditions(tls, walker, query.FpSrc)
	if query.FpWith != 0 {
		first := at[sqlite3.TCte](query.FpWith + unsafe.Sizeof(sqlite3.TWith{}))
		for _, cte := range unsafe.Slice(first, at[sqlite3.TWith](query.FpWith).FnCte) {
			walkSelect(tls, walker, cte.FpSelect)
		}
	}
	for w := query.FpWinDefn; w != 0; w = at[sqlite3.TWindow](w).FpNextWin {
		walkExprList(tls, walker, at[sqlite3.TWindow](w).FpPartition)
		walkExprList(tls, walker, at[sqlite3.TWindow](w).FpOrderBy)
	}
	return sqlite3.WRC_Continue
}

// These are places among the bit fields of a SrcItem, for which modernc has no names.
const (
	isSubquery = 2
	isUsing    = 11
)

var bigEndian = binary.NativeEndian.Uint16([]byte{0, 1}) == 1

// bitField returns the mask of a bit field. On a big-endian machine, C starts with a word's highest bit.
func bitField(place int, bigEndian bool) uint32 {
	if bigEndian {
		return 1 << (31 - place)
	}
	return 1 << place
}

func hasFlag(item *sqlite3.TSrcItem, place int) bool {
	return item.Ffg.F__ccgo4&bitField(place, bigEndian) != 0
}

func sources(list uintptr) []sqlite3.TSrcItem {
	if list == 0 {
		return nil
	}
	return unsafe.Slice(at[sqlite3.TSrcItem](list+unsafe.Sizeof(sqlite3.TSrcList{})), at[sqlite3.TSrcList](list).FnSrc)
}

func walkConditions(tls *libc.TLS, walker, list uintptr) {
	for _, item := range sources(list) {
		if !hasFlag(&item, isUsing) {
			walkExpr(tls, walker, item.Fu3.FpOn)
		}
	}
}

func walkTrigger(tls *libc.TLS, walker uintptr, trigger *sqlite3.TTrigger) {
	walkExpr(tls, walker, trigger.FpWhen)
	for p := trigger.Fstep_list; p != 0; p = at[sqlite3.TTriggerStep](p).FpNext {
		step := at[sqlite3.TTriggerStep](p)
		walkSelect(tls, walker, step.FpSelect)
		walkExpr(tls, walker, step.FpWhere)
		walkExprList(tls, walker, step.FpExprList)
		walkConditions(tls, walker, step.FpSrc)
		for _, item := range sources(step.FpSrc) {
			if hasFlag(&item, isSubquery) {
				walkSelect(tls, walker, at[sqlite3.TSubquery](item.Fu4.FpSchema).FpSelect)
			}
		}
		for u := step.FpUpsert; u != 0; u = at[sqlite3.TUpsert](u).FpNextUpsert {
			walkExprList(tls, walker, at[sqlite3.TUpsert](u).FpUpsertSet)
			walkExpr(tls, walker, at[sqlite3.TUpsert](u).FpUpsertWhere)
		}
	}
}
