#!/usr/bin/env bash
# The CPU time of a clean `./dev build` of each of the given commits. They run side by side, one job each, because a
# machine's speed drifts by more between two runs than most changes gain. Give no more commits than there are cores.
# usage: build_time.sh COMMIT...
set -euo pipefail
root=$(realpath "$(dirname "$0")/../..")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
export OMP_NUM_THREADS=1 # for nproc

builds=()
for commit in "$@"; do
  tree=$(mktemp -d -p "$work")
  git -C "$root" archive "$commit" | tar x -C "$tree"
  TIMEFORMAT="$commit: %0U s user, %0S s system"
  (time "$tree/dev" build > "$tree/log") &
  builds+=($!)
done
for build in "${builds[@]}"; do wait "$build"; done
