#include "render/garment/relief_canvas.hpp"

namespace toile {
namespace {

/// With a slope of about 1 at its steepest, for `across` from -1 to 1. The wave has a shallow trough on each side.
float section_at(float across, float sharpness) {
  const float squared = square(across), window = square(greater(1 - squared, 0.F));
  const float wave = window * (1 - squared) * (1 - 3 * squared) / 2.4F;
  const float crease = window * square(1 - std::sqrt(squared + 0.004F)) / 1.6F;
  return mix(wave, crease, sharpness);
}

Bounds<Vec2d> box_round(Vec2d from, Vec2d to, double margin) {
  Bounds<Vec2d> box;
  for (const Vec2d end : {from, to}) {
    box.add(end - Vec2d{margin, margin});
    box.add(end + Vec2d{margin, margin});
  }
  return box;
}

}  // namespace

ReliefCanvas::ReliefCanvas(const Bounds<Vec2d>& box, double texel)
    : low_(box.low - Vec2d{texel, texel}),
      texel_(texel),
      width_(static_cast<int>(box.size().x / texel) + 4),
      height_(static_cast<int>(box.size().y / texel) + 4),
      heights_(std::size_t{1} * width_ * height_),
      fades_(heights_.size()) {}

template <class Visit>
void ReliefCanvas::each_texel_in(const Bounds<Vec2d>& box, const Visit& visit) {
  const auto index = [&](double along, int size) {
    return static_cast<int>(clamped(std::ceil(along / texel_), 0.0, 1.0 * size));
  };
  const int left = index(box.low.x - low_.x, width_), right = index(box.high.x - low_.x, width_);
  for (int y = index(box.low.y - low_.y, height_), top = index(box.high.y - low_.y, height_); y < top; ++y) {
    for (int x = left; x < right; ++x) visit(y * width_ + x, (low_ + Vec2d{1.0 * x, 1.0 * y} * texel_).as<float>());
  }
}

/// Each stretch of the line fills the wedge between the mitres at its ends.
void ReliefCanvas::add(std::span<const Vec2d> line, const Ridge& ridge) {
  const int last = static_cast<int>(line.size()) - 1;
  const auto tangent = [&](int i) { return normalized(line[lesser(i + 1, last)] - line[greater(i - 1, 0)]); };
  const auto half_width = static_cast<float>(ridge.half_width), sharpness = static_cast<float>(ridge.sharpness);
  const auto height = static_cast<float>(ridge.slope * ridge.half_width), fade = static_cast<float>(ridge.fade);
  for (int i = 0; i < last; ++i) {
    Bounds<Vec2d> box;
    for (const int end : {i, i + 1}) {
      for (const double side : {-1, 1}) box.add(line[end] + left_of(tangent(end)) * (side * ridge.half_width));
    }
    const Vec2f from = line[i].as<float>(), to = line[i + 1].as<float>();
    const Vec2f leaving = tangent(i).as<float>(), arriving = tangent(i + 1).as<float>();
    each_texel_in(box, [&](int index, Vec2f at) {
      const float past = dot(at - from, leaving), before = dot(to - at, arriving);
      if (past < 0 || before <= 0) return;
      const float t = past / (past + before), taper = 1 - square(2 * (i + t) / last - 1);
      // Hermite's curve, so that a crest has no corners.
      const Vec2f crest = mix(from, to, t) + (leaving - arriving) * (norm(to - from) * t * (1 - t) / 2);
      const float across = cross(mix(leaving, arriving, t), at - crest) / (half_width * (0.55F + 0.45F * taper));
      if (std::abs(across) >= 1) return;
      heights_[index] += height * square(taper) * section_at(across, sharpness);
      fades_[index] += fade * taper * square(square(square(1 - square(across))));
    });
  }
}

void ReliefCanvas::rub(Vec2d from, Vec2d to, double half_width, double fade) {
  const Vec2d middle = mix(from, to, 0.5);
  const double weight = fade * norm(to - from) / half_width;
  each_texel_in(box_round(middle, middle, half_width), [&](int index, Vec2f at) {
    fades_[index] +=
        static_cast<float>(weight * square(greater(1 - norm2(at.as<double>() - middle) / square(half_width), 0.0)));
  });
}

WrinkleMap::Chart ReliefCanvas::chart() const {
  WrinkleMap::Chart chart{low_.as<float>(), width_, height_, std::vector<WrinkleMap::Texel>(heights_.size())};
  const auto slope = [&](float rise) {
    return static_cast<std::int8_t>(
        std::rint(clamped(rise / static_cast<float>(2 * texel_) / WrinkleMap::kSteepest, -1.F, 1.F) * 127));
  };
  for (int y = 1; y + 1 < height_; ++y) {
    for (int i = y * width_ + 1; i + 1 < (y + 1) * width_; ++i) {
      chart.texels[i] = {slope(heights_[i + 1] - heights_[i - 1]), slope(heights_[i + width_] - heights_[i - width_]),
                         static_cast<std::uint8_t>(255 * clamped(fades_[i], 0.F, 1.F))};
    }
  }
  return chart;
}

}  // namespace toile
