#include "render/film/denoise.hpp"

#include "core/colour.hpp"
#include "core/parallel.hpp"

namespace toile {
namespace {

constexpr int kSubjectLevels = 3, kFloorLevels = 5;
constexpr float kSubjectTolerance = 3, kFloorTolerance = 12;  // squared differences, in variances
/// Blocks that stopped early by chance share their error, so smoothing lowers it less than it would independent noise.
constexpr float kFloorCorrelation = 2.2F;

/// Replaces each wanted pixel by `combine` of a visitor over its nine neighbours `step` apart.
template <class Wanted, class Combine>
void a_trous_pass(std::vector<NoisyPixel>& pixels, int width, int step, const Wanted& wanted, const Combine& combine) {
  const int height = static_cast<int>(pixels.size()) / width;
  std::vector<NoisyPixel> next = pixels;
  parallel_for(height, 8, [&](int y) {
    for (int x = 0; x < width; ++x) {
      if (!wanted(y * width + x)) continue;
      next[y * width + x] = combine(y * width + x, [&](const auto& visit) {
        for (int row = y - step; row <= y + step; row += step) {
          for (int column = x - step; column <= x + step; column += step) {
            if (row < 0 || column < 0 || row >= height || column >= width || !wanted(row * width + column)) continue;
            visit(row * width + column, (row == y ? 2.F : 1.F) * (column == x ? 2.F : 1.F));
          }
        }
      });
    }
  });
  pixels = std::move(next);
}

template <class Wanted, class Distance>
void filter(std::vector<NoisyPixel>& pixels, int width, int levels, float tolerance, float correlation,
            const Wanted& wanted, const Distance& distance) {
  // One pixel's own estimate of its variance is as noisy as the pixel.
  for (const int step : {1, 2}) {
    a_trous_pass(pixels, width, step, wanted, [&](int p, const auto& neighbours) {
      float sum = 0, total = 0;
      neighbours([&](int q, float weight) {
        sum += weight * pixels[q].variance;
        total += weight;
      });
      return NoisyPixel{pixels[p].value, sum / total};
    });
  }
  for (int step = 1; step < 1 << levels; step *= 2) {
    a_trous_pass(pixels, width, step, wanted, [&](int p, const auto& neighbours) {
      NoisyPixel sum;
      float total = 0;
      neighbours([&](int q, float kernel) {
        const float explained = tolerance * (pixels[p].variance + pixels[q].variance) + 1e-24F;
        const float apart = norm2(pixels[p].value - pixels[q].value) / (3 * explained) + distance(p, q, step);
        const float weight = q == p ? kernel : kernel * square(greater(1 - apart / 3, 0.F));
        sum.value += pixels[q].value * weight;
        sum.variance += pixels[q].variance * square(weight);
        total += weight;
      });
      return NoisyPixel{sum.value / total, correlation * sum.variance / square(total)};
    });
  }
}

}  // namespace

void denoise_a_trous(DenoiserBuffers& estimate, float pixel_angle) {
  const std::vector<GuideFeatures>& guides = estimate.guides;
  // The light is filtered and not the colour, so that weave and print stay sharp.
  const auto tint = [&](std::size_t i) { return guides[i].albedo + Vec3f{0.01F, 0.01F, 0.01F} * guides[i].cover; };
  const auto covered = [&](std::size_t i) { return guides[i].cover > 0; };
  for (std::size_t i = 0; i < guides.size(); ++i) {
    if (!covered(i)) continue;
    for (int c = 0; c < 3; ++c) estimate.subject[i].value[c] /= tint(i)[c];
    estimate.subject[i].variance /= square(luminance(tint(i)));
  }
  filter(estimate.subject, estimate.width, kSubjectLevels, kSubjectTolerance, 1, covered, [&](int p, int q, int step) {
    const GuideFeatures &a = guides[p], &b = guides[q];
    return 60 * norm2(a.normal - b.normal) + square((a.depth - b.depth) / (5 * step * pixel_angle * a.depth + 1e-9F));
  });
  for (std::size_t i = 0; i < guides.size(); ++i) estimate.subject[i].value *= tint(i);
  denoise_floor(estimate);
}

void denoise_floor(DenoiserBuffers& estimate) {
  filter(
      estimate.floor_light, estimate.width, kFloorLevels, kFloorTolerance, kFloorCorrelation,
      [&](int i) { return estimate.guides[i].cover < 1; }, [](int, int, int) { return 0.F; });
}

}  // namespace toile
