// Joins strokes end to end, where there is no doubt of the way on.
#pragma once

#include <functional>

#include "dressing/pattern/read/paper/paper.hpp"

namespace toile::paper {

inline constexpr double kTouch = 0.1 * kMm;

/// Takes the pen and group of its longest part, and starts where its first part does.
struct Chain : Stroke {
  Segment widest_gap{};

  double gap() const { return norm(widest_gap[1] - widest_gap[0]); }
};

enum class Joint {
  touching,  ///< two ends, and no third, are within reach
  onward,    ///< each is the other's nearest, and the line keeps its heading
  nearest    ///< each is the other's nearest
};

using Kin = std::function<bool(const Stroke&, const Stroke&)>;

std::vector<Chain> stitch(std::vector<Chain> chains, Joint joint, double reach, const Kin& kin, const Paper& paper);

/// The same layer, size, colour and width. Dashes may differ, since drawing programs make a dashed line's corners
/// solid.
Kin same_ink(const Paper& paper);
/// The same dashes too.
Kin same_pen(const Paper& paper);

/// Drops strokes that are drawn twice, and joins the parts of each line, across gaps of up to `gap`.
void stitch_paper(Paper& paper, double gap);

}  // namespace toile::paper
