#!/bin/bash
# Times the render stage: the wool BTF against a Lambertian surface, then a 2048² frame of a dressed body.
# usage: render.sh [shading|frame]     Needs GNU time and the shared data; run ./dev build first.
set -euo pipefail
cd "$(dirname "$0")/../.."
toile=${TOILE:-$PWD/build/bin/toile}
shared=$(realpath "${TOILE_SHARED:-../shared}")
work=$(mktemp -d)
trap 'rm -r "$work"' EXIT

# usage: measure NAME JOB [--set KEY=VALUE]...
measure() {
  local name=$1
  shift
  "$toile" run "$@" -o "$work/$name" --until light
  /usr/bin/time -f "$name: %e s wall, %U + %S s CPU, %M kB" "$toile" render "$@" -o "$work/$name"
}

if [[ ${1:-shading} == shading ]]; then
  measure lambertian "$shared/bench/render.toml"
  measure wool "$shared/bench/render.toml" --set "prop.0.btf=$shared/data/btf/wool_64.zip"
fi
if [[ ${1:-frame} == frame ]]; then
  measure frame docs/gallery/casual.toml --set 'render.size=[2048,2048]' \
    --set "garment.1.btf=$shared/data/btf/wool_64.zip"
fi
