// Package collsqlite is a database/sql driver for SQLite that sorts, compares and
// searches text as people expect in their own language. It is pure Go, and wraps
// modernc.org/sqlite.
//
//	db, err := sql.Open("collsqlite", "app.db?_rules=standard")
//	...
//	db.Exec(`CREATE TABLE users (
//		name  TEXT COLLATE "de_DE",
//		email TEXT COLLATE "und" NOCASE UNIQUE)`)
//	db.Query(`SELECT * FROM users WHERE name COLLATE "de_DE" NOCASE NOACCENT LIKE '%muller%'`)
//
// # Collations
//
// After COLLATE, write a locale with any of ICU's options ("sv", "de-u-co-phonebk")
// and any of the modifiers NOCASE, NOACCENT, NUMERIC and RTRIM; a name from
// PostgreSQL, Spark, SQL Server or MySQL; or one from CREATE COLLATION or
// [RegisterCollation]. A locale has ICU's order, or after "xtext." that of
// golang.org/x/text/collate. [CollationForHeader] picks one for a web request.
//
// The driver rewrites each to a stored name that ends in a version, such as
// de_DE_CI_v1. A stored name means one order for ever.
//
// # Searching
//
// LIKE and ILIKE follow a collation, and use its index for a prefix, as does
// starts_with. For a search box there are search_query and the FTS5 tokenizers
// language, substring and multilingual; for near misses, similarity and
// levenshtein; and for an A–Z rail, index_letter.
//
// # DSN
//
// The DSN is modernc's, with five more parameters. All but the last can also be
// kept in the file, by ALTER DATABASE main SET rules = standard and the like.
//
//	_rules=sqlite|standard  whether a collation follows its column through an expression,
//	                        as in PostgreSQL; a new project should say standard
//	_unicode=auto|on|off    whether NOCASE, RTRIM, lower, upper and LIKE know Unicode;
//	                        auto is off for a file that relies on SQLite's own, else on
//	_collation=NAME         the collation of new TEXT columns that name none
//	_mismatch=left|error    whether two different explicit collations may meet
//	_upgrade=auto|never     whether older versions of collations are rebuilt on opening
//
// For example: "file:app.db?_rules=standard&_collation=sv+NOCASE&_busy_timeout=5000".
//
// # Differences from plain SQLite
//
//   - Other programs need the loadable extension, or package stored, to write to a
//     table that has an index in one of these collations. [Export] makes a copy that needs neither.
//   - In Unicode mode, a LIKE inside a view or a trigger uses no index for its prefix.
//   - In an index, a generated column or a CHECK, LIKE is always SQLite's.
//
// The module's docs folder has the whole manual.
package collsqlite
