// Package sqlc is what sqlc generates from schema.sql and query.sql, which use the spellings that it accepts.
package sqlc
