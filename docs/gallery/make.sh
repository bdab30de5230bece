#!/bin/bash
# Renders the sample garments into out/gallery and joins them into gallery.jpg. Run ./dev build first.
# Further arguments go to `toile run`, such as --set 'render.size=[200,300]'.
set -euo pipefail
cd "$(dirname "$0")/../.."
pictures=()
for job in docs/gallery/*.toml; do
  folder=out/gallery/$(basename "$job" .toml)
  "${TOILE:-build/bin/toile}" run "$job" -o "$folder" --set 'render.size=[800,1200]' "$@"
  pictures+=("$folder"/frames/*.png)
done
oiiotool "${pictures[@]}" --mosaic "5x$(((${#pictures[@]} + 4) / 5))" --resize 1800x0 -d uint8 \
  --compression jpeg:88 -o docs/gallery/gallery.jpg
echo "The pictures are in out/gallery/*/frames, and together in docs/gallery/gallery.jpg"
