#pragma once

#include <span>

#include "render/scene/wrinkle_map.hpp"

namespace toile {

/// A wrinkle's section, which tapers to both ends of its line.
struct Ridge {
  double half_width;
  double slope;          ///< at its steepest; negative for a furrow
  double sharpness = 0;  ///< from 0, a smooth wave, to 1, a crease
  double fade = 0;       ///< on its crest
};

/// Heights over one piece of cloth, to which wrinkles are added one by one.
class ReliefCanvas {
 public:
  ReliefCanvas(const Bounds<Vec2d>& box, double texel);

  /// `line` is smooth, with its points about evenly spaced.
  void add(std::span<const Vec2d> line, const Ridge& ridge);
  /// Fades a band beside a straight stretch.
  void rub(Vec2d from, Vec2d to, double half_width, double fade);
  WrinkleMap::Chart chart() const;

 private:
  template <class Visit>
  void each_texel_in(const Bounds<Vec2d>& box, const Visit& visit);

  Vec2d low_;
  double texel_;
  int width_, height_;
  std::vector<float> heights_, fades_;
};

}  // namespace toile
