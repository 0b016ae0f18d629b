// Command with is the smallest program that uses collsqlite, to compare their sizes.
package main

import (
	"database/sql"
	"fmt"

	_ "github.com/collsqlite/collsqlite"
)

func main() { fmt.Println(sql.Open("collsqlite", ":memory:")) }
