// Package server names what the remote backend asks of the extension on a server, beside
// the stored names and the functions of package prefix. Both sides import it.
package server

import "errors"

// The SQL functions.
const (
	// SchemaIs takes a version of the main schema. It returns 1, or fails with [ErrSchemaChanged].
	SchemaIs = "collsqlite_schema_is"
	// InTransaction returns 1 if BEGIN or SAVEPOINT has opened one, and otherwise 0.
	InTransaction = "collsqlite_in_transaction"
	// Set takes the name and the value of one of the DSN's settings, for the functions that look names up.
	Set = "collsqlite_set"
)

// ErrSchemaChanged reaches the client only as a part of a message.
var ErrSchemaChanged = errors.New("the schema is not the one that the statement was written for")
