#!/usr/bin/env bash
# Builds a release archive for each platform into dist/, or into $DIST.
#
#   scripts/release.sh VERSION [OS/ARCH...]     the default is this machine's platform
set -euo pipefail
[ $# -ge 1 ] || { echo "usage: $0 VERSION [OS/ARCH...], as in $0 0.1.0 linux/amd64 darwin/arm64" >&2; exit 2; }
version=$1
shift
[ $# -gt 0 ] || set -- "$(go env GOOS)/$(go env GOARCH)"
cd "$(dirname "$0")/.."
dist=${DIST:-dist}
mkdir -p "$dist"
stage=$(mktemp -d)
trap 'rm -rf "$stage"' EXIT

for platform in "$@"; do
  name=chunkbeam-$version-${platform/\//-}
  mkdir -p "$stage/$name/runners"
  CGO_ENABLED=0 GOOS=${platform%/*} GOARCH=${platform#*/} \
    go build -trimpath -ldflags "-s -w -X main.version=$version" -o "$stage/$name/" ./cmd/chunkbeam
  cp -R README.md LICENSE docs "$stage/$name/"
  cp -R runners/flink "$stage/$name/runners/"
  mkdir -p "$stage/$name/models/data"
  cp models/data/CREDITS.md "$stage/$name/models/data/"
  tar -C "$stage" -czf "$dist/$name.tar.gz" "$name"
  echo "$dist/$name.tar.gz"
done
