#include "texturing/capture/tiling.hpp"

#include "texturing/noise.hpp"

namespace toile {
namespace {

/// Along one axis, on which neighbours are `step` texels apart, and lines `across`. Gives the new length.
int close_axis(PackedBtf& btf, int length, std::size_t step, int lines, std::size_t across) {
  const int band = clamped(length / 32, 1, 12), components = btf.components();
  const auto map = [&](int along, int line) { return &btf.maps[(along * step + line * across) * components]; };
  int best = length - band;
  double least = 1e300;
  for (int cut = length - band; cut >= length * 2 / 3; --cut) {
    double mismatch = 0;
    for (int i = 0; i < band * lines; ++i) {
      const std::int8_t *first = map(i % band, i / band), *last = map(cut + i % band, i / band);
      for (int k = 0; k < kComponentsPerBlock; ++k) mismatch += square(btf.strengths[k] * float(first[k] - last[k]));
    }
    if (mismatch < 0.95 * least) least = mismatch, best = cut;
  }
  for (int i = 0; i < band * lines; ++i) {
    std::int8_t *first = map(i % band, i / band), *last = map(best + i % band, i / band);
    const float share = smoothstep((float(i % band) + 0.5F) / float(band));
    for (int k = 0; k < components; ++k)
      first[k] = static_cast<std::int8_t>(std::lrint(mix(float(last[k]), float(first[k]), share)));
  }
  return best;
}

}  // namespace

void make_tile(PackedBtf& btf) {
  BtfShape& shape = btf.shape;
  const int width = close_axis(btf, shape.width, 1, shape.height, shape.width);
  shape.height = close_axis(btf, shape.height, shape.width, width, 1);
  const long row = long{width} * btf.components();
  for (long y = 1; y < shape.height && width < shape.width; ++y)
    std::copy_n(btf.maps.begin() + y * shape.width * btf.components(), row, btf.maps.begin() + y * row);
  btf.maps.resize(row * shape.height);
  shape.width = width;
}

}  // namespace toile
