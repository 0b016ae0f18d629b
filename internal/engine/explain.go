package engine

import (
	"context"
	"strings"
	"unsafe"

	"modernc.org/libc"
	sqlite3 "modernc.org/sqlite/lib"

	"github.com/collsqlite/collsqlite/internal/sqltext"
)

// An Instruction is a row of EXPLAIN.
type Instruction struct {
	Address int
	Opcode  string
	P1, P2  int
	P4      string
	P5      int
}

// Explain compiles a statement, and returns the instructions that load a string or compare with <. If a
// schema is locked, it waits as the program's statement would, and its error is modernc's.
//
// It reads the program where it lies. The rows of EXPLAIN would cut a collation's name at 18 bytes,
// and running an EXPLAIN of a write would reset changes().
func (c *Conn) Explain(ctx context.Context, sql string) (program []Instruction, err error) {
	defer c.private()()
	for {
		err = c.compile(sql, func(statement uintptr) { program = instructions(statement) })
		if !HasCode(err, CodeBusy) && !HasCode(err, sqlite3.SQLITE_LOCKED) {
			return program, err
		}
		if err := c.Check(ctx, sql); err != nil {
			return nil, err
		}
	}
}

// Check has modernc compile a statement, and returns its error.
func (c *Conn) Check(ctx context.Context, sql string) error {
	prepared, err := c.raw.PrepareContext(ctx, sql)
	if err != nil {
		return err
	}
	return prepared.Close()
}

// compile calls read with a statement that is never run. It does not wait for a lock.
func (c *Conn) compile(sql string, read func(statement uintptr)) error {
	handler := c.db.FbusyHandler
	c.db.FbusyHandler = sqlite3.TBusyHandler{}
	defer func() { c.db.FbusyHandler = handler }()
	return c.withStatement(sql, read)
}

func instructions(statement uintptr) (program []Instruction) {
	v := at[sqlite3.TVdbe](statement)
	ops := unsafe.Slice(at[sqlite3.TVdbeOp](v.FaOp), v.FnOp)
	for address := range ops {
		op := &ops[address]
		instruction := Instruction{Address: address, P1: int(op.Fp1), P2: int(op.Fp2), P5: int(op.Fp5)}
		p4 := *(*uintptr)(unsafe.Pointer(&op.Fp4))
		switch {
		case op.Fopcode == sqlite3.OP_String8:
			instruction.Opcode, instruction.P4 = "String8", libc.GoString(p4)
		case op.Fopcode != sqlite3.OP_Lt:
			continue
		case op.Fp4type == sqlite3.P4_COLLSEQ && p4 != 0:
			instruction.Opcode, instruction.P4 = "Lt", strings.Clone(cString(at[sqlite3.TCollSeq](p4).FzName))
		default:
			instruction.Opcode = "Lt"
		}
		program = append(program, instruction)
	}
	return program
}

// Lend makes SQLite take some collations that the connection has declared but lacks for present, until
// restore is called. It is for statements that never compare in them, as any comparison would be wrong.
func (c *Conn) Lend(names []string) (restore func()) {
	var lent []*sqlite3.TCollSeq
	for _, name := range names {
		name = sqltext.Fold(name)
		each(&c.db.FaCollSeq, func(other string, p uintptr) {
			// There is one for each encoding, and UTF-8 is the first.
			seq := &unsafe.Slice(at[sqlite3.TCollSeq](p), 3)[c.db.Fenc-sqlite3.SQLITE_UTF8]
			if sqltext.EqualFold(other, name) && seq.FxCmp == 0 {
				seq.FxCmp = funcAddress(neverCalled)
				lent = append(lent, seq)
			}
		})
	}
	return func() {
		for _, seq := range lent {
			seq.FxCmp = 0
		}
	}
}

func neverCalled(*libc.TLS, uintptr, int32, uintptr, int32, uintptr) int32 {
	panic("collsqlite: SQLite compares in a collation that the connection lacks")
}

// LacksCollation reports whether the collation of a call's arguments is one that was only lent.
func (c Call) LacksCollation() bool {
	seq := c.collSeq()
	return seq != nil && (seq.FxCmp == 0 || seq.FxCmp == funcAddress(neverCalled))
}

// CompilesButForLike reports whether a statement would compile if LIKE did not ask for its operands' collation.
func (c *Conn) CompilesButForLike(sql string) bool {
	defer c.private()()
	for _, def := range c.likeDefs() {
		flags := def.FfuncFlags
		def.FfuncFlags &^= sqlite3.SQLITE_FUNC_NEEDCOLL
		defer func() { def.FfuncFlags = flags }()
	}
	return c.compile(sql, func(uintptr) {}) == nil
}
