#!/bin/sh
# Regenerates the embedded Unicode data. Needs npm and tar.
# Other input versions change the order: see docs/architecture.md first.
set -eu
cd "$(dirname "$0")/../../.."
tmp=$(mktemp -d)
trap 'rm -rf "$tmp"' EXIT
(cd "$tmp" && tar xzf "$(npm pack --silent cldr@8.0.0)")
# Under Go 1.27, package unicode and x/text have Unicode 17, as CLDR 48 does.
GOTOOLCHAIN=go1.27.3 go run ./internal/tools/gen "$tmp/package/3rdparty/cldr"
