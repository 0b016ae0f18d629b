package sqltext

import (
	"cmp"
	"slices"
	"strings"
)

// An Edit replaces sql[Start:End].
type Edit struct {
	Start, End int
	Text       string
}

// Edits are the changes to one piece of SQL, in any order.
type Edits []Edit

// Apply writes sql with the edits, which do not overlap.
func (list Edits) Apply(out *strings.Builder, sql string) {
	slices.SortStableFunc(list, func(a, b Edit) int { return cmp.Or(a.Start-b.Start, a.End-b.End) })
	done := 0
	for _, e := range list {
		out.WriteString(sql[done:e.Start])
		// COLLATE"de"DESC has no spaces of its own to keep a bare name apart.
		if e.Text != "" && out.Len() > 0 && (nameBytes[e.Text[0]] || e.Text[0] == '\'') {
			if last := out.String()[out.Len()-1]; nameBytes[last] || last == '.' { // 1. is a number
				out.WriteByte(' ')
			}
		}
		out.WriteString(e.Text)
		done = e.End
		if e.Text != "" && done < len(sql) && nameBytes[e.Text[len(e.Text)-1]] && nameBytes[sql[done]] {
			out.WriteByte(' ')
		}
	}
	out.WriteString(sql[done:])
}

// Applied returns sql with the edits.
func (list Edits) Applied(sql string) string {
	if len(list) == 0 {
		return sql
	}
	var out strings.Builder
	list.Apply(&out, sql)
	return out.String()
}

// AppliedTo returns the text of one node of a statement with the edits, which all lie within it.
func (list Edits) AppliedTo(s *Statement, n *Node) string {
	moved := make(Edits, len(list))
	for i, e := range list {
		moved[i] = Edit{e.Start - n.Start, e.End - n.Start, e.Text}
	}
	return moved.Applied(s.Text(n))
}
