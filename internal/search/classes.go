package search

import (
	_ "embed"

	"github.com/collsqlite/collsqlite/internal/ucd"
)

//go:embed data/classes.bin
var classesTable string

// The bits of classes.bin. The generator sets the same.
const (
	alphanumeric = 1 << iota // alphabetic, or a digit
	pictograph               // an emoji, or a symbol like one
)

func hasClass(r rune, class uint32) bool { return ucd.Lookup(classesTable, r)&class != 0 }
