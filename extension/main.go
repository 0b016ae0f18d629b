// Command extension is collsqlite as a loadable extension, for the sqlite3 shell,
// Python and every other program that has SQLite in C:
//
//	go build -buildmode=c-shared -o collsqlite.so .
//
// A Go program with SQLite in C can import package auto instead.
package main

// #cgo linux LDFLAGS: -ldl
import "C" // for entry.c

import _ "github.com/collsqlite/collsqlite/extension/internal/host"

func main() {}
