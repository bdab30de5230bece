#include <algorithm>

#include "core/colour.hpp"
#include "core/parallel.hpp"
#include "texturing/btf/directions.hpp"
#include "texturing/weave/weave.hpp"

namespace toile {
namespace {

constexpr int kSize = YarnHeightField::kSize, kCells = kSize * kSize;
constexpr int kTexels = kSize / 2;  // four rays to a texel

/// What one row of rays sees, a quantity to an array so that shading it vectorizes.
struct SeenRow {
  using Line = std::array<float, kSize>;
  std::array<Line, 3> normal, fibre, colour;
  Line openness;
  std::array<std::uint16_t, kSize> cell;
};

/// How much of each term there is.
struct TermWeights {
  Vec3f body, tinted_sheen, fuzz;
  float white_sheen = 0;
};

class SyntheticBtf final : public BtfSource {
 public:
  SyntheticBtf(YarnHeightField relief, const Weave& weave) : weave_(weave), relief_(std::move(relief)) {
    shape_ = {kTexels,         kTexels,           relief_.size * (1e-3F / kTexels),
              relief_.repeats, bonn_directions(), bonn_directions()};
    heights_.reserve(kCells);
    for (const YarnHeightField::Cell& cell : relief_.cells) heights_.push_back(cell.height);
    std::vector<float> sorted = heights_;
    std::ranges::sort(sorted);
    top_ = sorted.back();
    plane_ = sorted[kCells * 2 / 3];

    const int count = static_cast<int>(shape_.lights.size());
    lit_.resize(count);
    parallel_for(count, 1, [&](int light) { lit_[light] = cast_shadows(shape_.lights[light]); });
    const std::vector<float> shares = albedo_weights(shape_.lights);
    openness_.resize(kCells);
    for (int light = 0; light < count; ++light) {
      for (int i = 0; i < kCells; ++i) openness_[i] += shares[light] * shape_.lights[light].z * lit_[light][i];
    }
    seen_.resize(count);
    parallel_for(count, 1, [&](int view) { seen_[view] = look_from(shape_.views[view]); });
    calibrate(shares);
  }

  void read(int view, int light, std::span<float> planes) const override { expose(view, light, mixture_, planes); }

 private:
  float height(int x, int y) const { return heights_[YarnHeightField::index(x, y)]; }
  float height(Vec2f at) const {
    return height(static_cast<int>(std::floor(at.x)), static_cast<int>(std::floor(at.y)));
  }

  /// Towards `direction`, by about one cell: x and y in cells, z in millimetres.
  Vec3f step_towards(Vec3f direction) const {
    const Vec3f step{direction.x * kSize / relief_.size.x, direction.y * kSize / relief_.size.y, direction.z};
    return step / greater(greater(std::abs(step.x), std::abs(step.y)), direction.z * kSize / relief_.size.x);
  }

  /// Yarn is not solid, so a shadow deepens with how far below the blocker's top the light passes.
  std::vector<float> cast_shadows(Vec3f light) const {
    const Vec3f step = step_towards(light);
    const float softness = 2.5F * relief_.size.x / kSize;
    std::vector<float> depth(kCells);
    const float lowest = *std::ranges::min_element(heights_);
    for (int n = 1; n < 2 * kSize && lowest + n * step.z < top_; ++n) {
      const int right = static_cast<int>(std::rint(n * step.x)), up = static_cast<int>(std::rint(n * step.y));
      for (int y = 0; y < kSize; ++y) {
        const float *own = &heights_[YarnHeightField::index(0, y)],
                    *blocker = &heights_[YarnHeightField::index(0, y + up)];
        float* deepest = &depth[YarnHeightField::index(0, y)];
        for (int x = 0; x < kSize; ++x)
          deepest[x] = greater(deepest[x], blocker[(x + right) & (kSize - 1)] - own[x] - n * step.z);
      }
    }
    for (float& value : depth) value = 1 / (1 + square(value / softness));
    return depth;
  }

  std::vector<SeenRow> look_from(Vec3f view) const {
    const Vec3f step = step_towards(view);
    std::vector<SeenRow> rows(kSize);
    for (int y = 0; y < kSize; ++y) {
      SeenRow& row = rows[kSize - 1 - y];
      for (int x = 0; x < kSize; ++x) {
        Vec3f at = Vec3f{x + 0.5F, y + 0.5F, plane_} + step * std::ceil((top_ - plane_) / step.z);
        while (at.z > height(Vec2f{at.x, at.y})) at -= step;
        const int i = static_cast<int>(std::floor(at.x)), j = static_cast<int>(std::floor(at.y)),
                  index = YarnHeightField::index(i, j);
        const auto slope = [](float rise, float cell) { return clamped(rise / (2 * cell), -1.5F, 1.5F); };
        const Vec3f normal = normalized(Vec3f{slope(height(i - 1, j) - height(i + 1, j), relief_.size.x / kSize),
                                              slope(height(i, j - 1) - height(i, j + 1), relief_.size.y / kSize), 1});
        for (int c = 0; c < 3; ++c) {
          row.normal[c][x] = normal[c];
          row.fibre[c][x] = relief_.cells[index].fibre[c];
          row.colour[c][x] = relief_.cells[index].colour[c] * relief_.cells[index].exposure;
        }
        row.openness[x] = openness_[index];
        row.cell[x] = static_cast<std::uint16_t>(index);
      }
    }
    return rows;
  }

  /// Scales the terms so that from above each gives its share of the yarns' colour.
  void calibrate(const std::vector<float>& shares) {
    const auto albedo = [&](const TermWeights& mixture) {
      std::vector<float> planes(std::size_t{3} * kTexels * kTexels);
      Vec3f sum;
      for (int light = 0; light < std::ssize(shares); ++light) {
        expose(0, light, mixture, planes);
        for (int c = 0; c < 3; ++c) {
          float total = 0;
          for (int t = 0; t < kTexels * kTexels; ++t) total += planes[c * kTexels * kTexels + t];
          sum[c] += total * shares[light] / (kTexels * kTexels);
        }
      }
      return greater(sum, Vec3f{1e-9F, 1e-9F, 1e-9F});
    };
    Vec3f colour;
    float open = 0;
    for (int i = 0; i < kCells; ++i) {
      colour += relief_.cells[i].colour * square(openness_[i]);
      open += square(openness_[i]);
    }
    colour = colour / open;
    // Pale yarn passes light on into the hollows, where dark yarn has absorbed it.
    scattered_ = 0.25F + 1.5F * luminance(colour);

    const Vec3f one{1, 1, 1}, body = albedo({.body = one});
    // Upright pile mirrors next to nothing upwards: scaled up to its share, its sheen would glare from the side.
    constexpr float kLeastSheen = 0.25F;
    const float white = lesser(0.08F * weave_.sheen, 0.5F * lesser(colour.x, lesser(colour.y, colour.z)));
    mixture_.white_sheen = white / greater(albedo({.white_sheen = 1}).x, kLeastSheen);
    mixture_.fuzz = mix(colour, one * luminance(colour), 0.15F) * 1.1F;
    const Vec3f rest = greater(colour - albedo(mixture_), colour * 0.05F), sheen = albedo({.tinted_sheen = one});
    for (int c = 0; c < 3; ++c) {
      mixture_.tinted_sheen[c] = rest[c] * weave_.sheen / greater(sheen[c], kLeastSheen * colour[c]);
      mixture_.body[c] = (rest[c] - mixture_.tinted_sheen[c] * sheen[c]) / body[c];
    }
  }

  void expose(int view_index, int light_index, const TermWeights& mixture, std::span<float> planes) const {
    const Vec3f view = shape_.views[view_index], light = shape_.lights[light_index];
    const Vec3f both = (view + light) / weave_.sheen_width;
    // The loose fibres are a thin layer that scatters once, and rather back towards the light.
    const float through = std::exp(-weave_.fuzz * (1 / view.z + 1 / light.z));
    const Vec3f fuzz = mixture.fuzz * ((1 - through) * (1.6F + 0.5F * dot(view, light)) * light.z / (light.z + view.z));
    const float scattered = scattered_ * light.z;
    const std::vector<float>& lit = lit_[light_index];
    std::ranges::fill(planes, 0);
    for (int y = 0; y < kSize; ++y) {
      const SeenRow& row = seen_[view_index][y];
      SeenRow::Line direct, body, sheen, value;
      for (int x = 0; x < kSize; ++x) direct[x] = lit[row.cell[x]];
      for (int x = 0; x < kSize; ++x) {
        const float facing = row.normal[0][x] * light.x + row.normal[1][x] * light.y + row.normal[2][x] * light.z;
        const float wrapped_round = direct[x] * greater(facing + 0.2F * light.z, 0.0F);
        // A fibre mirrors light into a cone about itself.
        const float off_cone = row.fibre[0][x] * both.x + row.fibre[1][x] * both.y + row.fibre[2][x] * both.z;
        body[x] = through * (wrapped_round + scattered * row.openness[x]);
        sheen[x] = through * wrapped_round / square(1 + square(off_cone));
      }
      for (int c = 0; c < 3; ++c) {
        const float body_gain = mixture.body[c], sheen_gain = mixture.tinted_sheen[c], haze = fuzz[c];
        for (int x = 0; x < kSize; ++x) {
          value[x] =
              row.colour[c][x] * (body_gain * body[x] + sheen_gain * sheen[x]) + mixture.white_sheen * sheen[x] + haze;
        }
        float* texels = &planes[(c * kTexels + y / 2) * kTexels];
        for (int x = 0; x < kTexels; ++x) texels[x] += 0.25F * (value[2 * x] + value[2 * x + 1]);
      }
    }
  }

  Weave weave_;
  YarnHeightField relief_;
  std::vector<float> heights_, openness_;
  float top_ = 0, plane_ = 0, scattered_ = 0;
  std::vector<std::vector<float>> lit_;
  std::vector<std::vector<SeenRow>> seen_;
  TermWeights mixture_;
};

}  // namespace

std::unique_ptr<BtfSource> photograph(const Weave& weave, bool back) {
  return photograph(model_yarns(weave, back), weave);
}

std::unique_ptr<BtfSource> photograph(YarnHeightField relief, const Weave& fibres) {
  return std::make_unique<SyntheticBtf>(std::move(relief), fibres);
}

}  // namespace toile
