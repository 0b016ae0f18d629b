// Package ent is a generated client, for the tests and the example.
package ent

//go:generate go run -mod=mod entgo.io/ent/cmd/ent generate ./schema
