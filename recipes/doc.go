// Package recipes shows, in tests, how other libraries are used with collsqlite.
package recipes
