// Layer 14 is meant for the sewing line, but it is also used for any stitching, such as a pocket's.
#include <algorithm>

#include "dressing/pattern/read/tracing.hpp"

namespace toile {
namespace {

constexpr double kStitchJoint = 0.0005, kUsualAllowance = 0.026, kDeepestAllowance = 0.06;

/// The median distance from one line to another.
double typical_gap(const Polyline& from, const Polyline& to) {
  std::array<double, 21> gaps{};
  const double length = length_of(from);
  for (std::size_t i = 0; i < gaps.size(); ++i)
    gaps[i] = nearest_on(to, point_at(from, length * (i + 0.5) / gaps.size())).distance;
  std::ranges::sort(gaps);
  return gaps[gaps.size() / 2];
}

}  // namespace

void sort_stitching(TracedPiece& piece) {
  constexpr std::size_t kMostStitchLines = 500;
  const std::vector<Polyline> parts = std::move(piece.stitching);
  piece.stitching.clear();
  if (parts.empty()) return;
  const std::vector<JoinedLine> cuts = chain_lines(piece.cut, kStitchJoint), lines = chain_lines(parts, kStitchJoint);
  if (cuts.empty() || lines.size() > kMostStitchLines) {
    piece.sewing = parts;
    return;
  }
  const Polyline& cut =
      std::ranges::max_element(cuts, {}, [](const JoinedLine& line) { return length_of(line.points); })->points;
  std::vector<Polyline> inner;
  for (const JoinedLine& line : lines) {
    const Polyline loop = closed(line.points);
    const double gap = typical_gap(cut, loop), share = length_of(loop) / length_of(closed(cut));
    const bool follows = gap < kUsualAllowance || (gap < kDeepestAllowance && share > 0.7);
    // An open line near the edge is a stretch of a sewing line that has gaps.
    if (!follows && (line.is_closed() || typical_gap(line.points, cut) > kUsualAllowance)) inner.push_back(line.points);
  }
  // The sewing line stays in its parts, whose joints help to find its corners.
  for (const Polyline& part : parts) {
    const auto holds_part = [&](const Polyline& line) {
      return nearest_on(line, point_at(part, length_of(part) / 2)).distance < 2 * kStitchJoint;
    };
    if (std::ranges::none_of(inner, holds_part)) piece.sewing.push_back(part);
  }
  find_sewing_line(piece);
  piece.internal_lines.insert(piece.internal_lines.end(), inner.begin(), inner.end());
}

}  // namespace toile
