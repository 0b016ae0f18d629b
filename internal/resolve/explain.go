package resolve

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// longestShown is the number of bytes at which the rows of EXPLAIN cut the collation of a comparison.
const longestShown = 18

// FromExplain returns the Compiler for a SQLite that shows its programs only as the rows of EXPLAIN.
// Explain returns all of those as they are, or a [Refusal].
func FromExplain(explain func(sql string) ([]Instruction, error)) Compiler {
	return func(sql string) ([]Instruction, error) {
		program, err := explain(sql)
		if err != nil {
			return nil, err
		}
		program = withoutTriggers(program)
		for i, op := range program {
			if encoding := strings.LastIndexByte(op.P4, '-'); op.Opcode == "Lt" && encoding >= 0 {
				program[i].P4 = op.P4[:encoding]
			}
		}
		var anyCut bool
		eachAnswer(program, func(_ int, comparison *Instruction) { anyCut = anyCut || mayBeCut(comparison) })
		if !anyCut {
			return program, nil
		}
		lookups, err := explain(questionEnd.ReplaceAllString(sql, " IN ($1, '', ''))"))
		if err != nil {
			return nil, err
		}
		return program, completeNames(program, keyCollations(withoutTriggers(lookups)))
	}
}

func mayBeCut(comparison *Instruction) bool { return len(comparison.P4) == longestShown }

// withoutTriggers drops the programs of triggers, which follow the statement's and each start at address 0.
func withoutTriggers(program []Instruction) []Instruction {
	for i := 1; i < len(program); i++ {
		if program[i].Address == 0 {
			return program[:i]
		}
	}
	return program
}

// questionEnd finds what [question] writes after an operand.
var questionEnd = regexp.MustCompile(` < ('` + markPrefix + `\d+')\)`)

// keyCollations returns the collations of each operand, from a program that looks each up in a list that
// starts with its mark. SQLite makes an index of a list of three, and EXPLAIN shows an index's collation whole.
func keyCollations(program []Instruction) map[int][]string {
	byOperand := map[int][]string{}
	var last string
	for _, op := range program {
		if op.Opcode == "OpenEphemeral" {
			last = strings.TrimSuffix(strings.TrimPrefix(op.P4, "k(1,"), ")")
		}
		if operand, isMark := markOf(op); isMark && !slices.Contains(byOperand[operand], last) {
			byOperand[operand] = append(byOperand[operand], last)
		}
	}
	return byOperand
}

// completeNames gives each comparison whose collation may be cut the one of its operand's that starts so.
func completeNames(program []Instruction, byOperand map[int][]string) (err error) {
	eachAnswer(program, func(operand int, comparison *Instruction) {
		if !mayBeCut(comparison) {
			return
		}
		startsOtherwise := func(name string) bool { return !strings.HasPrefix(name, comparison.P4) }
		fitting := slices.DeleteFunc(slices.Clone(byOperand[operand]), startsOtherwise)
		if len(fitting) != 1 {
			const advice = "write a COLLATE after the column"
			err = fmt.Errorf("the server does not tell which collation starts with %q; %s", comparison.P4, advice)
			return
		}
		comparison.P4 = fitting[0]
	})
	return err
}
