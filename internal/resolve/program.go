package resolve

import (
	"strconv"
	"strings"

	"github.com/collsqlite/collsqlite/internal/schema"
	"github.com/collsqlite/collsqlite/internal/sqltext"
)

// An Instruction is a row of EXPLAIN. Only those with the opcodes String8 and Lt are read.
type Instruction struct {
	Address int
	Opcode  string
	P1, P2  int
	P4      string // the string, or the collation's whole name without its encoding
	P5      int
}

// A Compiler returns a statement's program, without those of its triggers. It runs nothing, and
// neither the program's authorizer nor its limits take part.
type Compiler func(sql string) ([]Instruction, error)

// A Refusal is a Compiler's error for SQL that SQLite does not accept.
type Refusal struct{ Err error }

func (r Refusal) Error() string { return r.Err.Error() }

func (r Refusal) Unwrap() error { return r.Err }

// A Fact is what SQLite has said of an operand.
type Fact struct {
	Known bool
	// Collation is named as a schema has it. It is "" for an operand that has none, such as a rowid.
	// A column that names none has BINARY.
	Collation string
	Affinity  Affinity
	// Varies says that the operand is a column of a compound query whose terms differ.
	// The other fields are then those of one term.
	Varies bool
	// CollationVaries says that they differ in more than their affinity.
	CollationVaries bool
}

// An Affinity is one of SQLite's, by its code.
type Affinity byte

// The affinities. Those above Text are numeric.
const (
	NoAffinity Affinity = '@' + iota // an expression that is no column
	Blob
	Text
	Numeric
)

// affinityBits selects the affinity in the P5 of a comparison.
const affinityBits = 0x47

// IsNumeric reports whether SQLite turns text into a number under a.
func (a Affinity) IsNumeric() bool { return a >= Numeric }

// factOf returns the fact of a table's column. Nil stands for the rowid.
func factOf(column *schema.Column) Fact {
	if column == nil {
		return Fact{Known: true, Affinity: Numeric}
	}
	fact := Fact{Known: true, Collation: column.Collation, Affinity: Numeric}
	switch sqltext.Affinity(column.Type) {
	case "TEXT":
		fact.Affinity = Text
	case "BLOB":
		fact.Affinity = Blob
	}
	return fact
}

// answers returns the facts of the operands that a program has questions about.
func answers(program []Instruction, count int) []Fact {
	facts := make([]Fact, count)
	eachAnswer(program, func(operand int, comparison *Instruction) {
		if operand < count {
			facts[operand].add(*comparison)
		}
	})
	return facts
}

// markOf returns the number of the operand whose mark an instruction loads, and whether it loads one.
func markOf(load Instruction) (operand int, isMark bool) {
	number, isMark := strings.CutPrefix(load.P4, markPrefix)
	operand, err := strconv.Atoi(number)
	return operand, load.Opcode == "String8" && isMark && err == nil && operand >= 0
}

// eachAnswer calls f with each comparison that reads a mark.
//
// SQLite loads a mark either just before its comparison, into a register that it uses again,
// or once at the end of the program, into a register of its own.
func eachAnswer(program []Instruction, f func(operand int, comparison *Instruction)) {
	readers := map[int][]*Instruction{} // the comparisons that read a register
	for i, op := range program {
		if op.Opcode == "Lt" {
			readers[op.P1] = append(readers[op.P1], &program[i])
		}
	}
	for _, load := range program {
		operand, isMark := markOf(load)
		if !isMark {
			continue
		}
		comparisons := readers[load.P2]
		for j, comparison := range comparisons {
			if comparison.Address > load.Address {
				comparisons = comparisons[j : j+1]
				break
			}
		}
		for _, comparison := range comparisons {
			f(operand, comparison)
		}
	}
}

// add takes in one more comparison of the operand. SQLite makes one for each copy of its condition.
func (f *Fact) add(comparison Instruction) {
	affinity := Affinity(comparison.P5 & affinityBits)
	if !f.Known {
		*f = Fact{Known: true, Collation: comparison.P4, Affinity: affinity}
	}
	f.CollationVaries = f.CollationVaries || !strings.EqualFold(comparison.P4, f.Collation)
	f.Varies = f.Varies || affinity != f.Affinity || f.CollationVaries
}
