// Command without is the smallest program that uses modernc alone, to compare their sizes.
package main

import (
	"database/sql"
	"fmt"

	_ "modernc.org/sqlite"
)

func main() { fmt.Println(sql.Open("sqlite", ":memory:")) }
