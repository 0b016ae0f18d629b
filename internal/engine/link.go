package engine

import (
	_ "unsafe" // for linkname

	"modernc.org/libc"
)

// These are functions of SQLite's that its C API does not have. If modernc drops or
// renames one, a program fails to link. One whose signature has changed still links,
// so the self-test calls each, and TestLinkedFunctions compares their declarations.

//go:linkname btreeCommit modernc.org/sqlite/lib._sqlite3BtreeCommit
func btreeCommit(tls *libc.TLS, btree uintptr) int32

//go:linkname btreeEnterAll modernc.org/sqlite/lib._sqlite3BtreeEnterAll
func btreeEnterAll(tls *libc.TLS, db uintptr)

//go:linkname btreeLeaveAll modernc.org/sqlite/lib._sqlite3BtreeLeaveAll
func btreeLeaveAll(tls *libc.TLS, db uintptr)

//go:linkname walkExpr modernc.org/sqlite/lib._sqlite3WalkExpr
func walkExpr(tls *libc.TLS, walker, expr uintptr) int32

//go:linkname walkExprList modernc.org/sqlite/lib._sqlite3WalkExprList
func walkExprList(tls *libc.TLS, walker, list uintptr) int32

//go:linkname walkSelect modernc.org/sqlite/lib._sqlite3WalkSelect
func walkSelect(tls *libc.TLS, walker, query uintptr) int32
