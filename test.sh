#!/bin/sh
# Runs the tests of the library, the command, the manual, the adapters and the
# recipes. Arguments go to go test. It needs only Go.
set -eu
cd "$(dirname "$0")"
for module in . collgorm collent recipes; do
	go -C "$module" test "$@" ./...
done
