#!/usr/bin/env bash
# Times the planning of 10,000 items, and a rerun of 100 with nothing changed. Run ./dev build first.
set -euo pipefail
cd "$(dirname "$0")/../.."
work=$(mktemp -d)
trap 'rm -r "$work"' EXIT

# usage: catalog COLOURS EXPOSURES
catalog() {
  echo "job = '$PWD/configs/job.toml'"
  echo "[vary]"
  echo "'garment.0.colour' = [$(seq -s, -f "'#80%04g'" "$1")]"
  echo "'tonemap.exposure_ev' = [$(seq -s, -f '%ge-2' "$2")]"
}
catalog 100 100 >"$work/large.toml"
catalog 4 25 >"$work/small.toml"
small=(build/bin/toile catalog "$work/small.toml" -o "$work/out" --set 'render.size=[60, 80]')

TIMEFORMAT='planning 10,000 items: %R s'
time build/bin/toile catalog "$work/large.toml" -o "$work/out" --dry-run >/dev/null
"${small[@]}" &>/dev/null
TIMEFORMAT='rerun of 100 items: %R s'
time "${small[@]}" >/dev/null
