#!/bin/sh
# Runs the tests of the library, the command, the manual, the adapters, the
# recipes, the extension and the cluster. Arguments go to go test. It needs only Go.
set -eu
cd "$(dirname "$0")"
for module in . collgorm collent recipes; do
	go -C "$module" test "$@" ./...
done
# These build the extension themselves, and skip without a C compiler and SQLite's headers.
go -C extension test "$@" ./tools_test
# These build a dqlite node themselves, and skip without dqlite. With -v the skip shows its reason.
CGO_ENABLED=0 go -C cluster test -v "$@" .
