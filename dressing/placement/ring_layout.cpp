#include "dressing/placement/ring_layout.hpp"

#include <algorithm>
#include <numeric>

namespace toile::placement {
namespace {

constexpr double kSeamGap = 0.008, kRowHeight = 0.03;

/// How far `next` must be raised for its seams with `piece` to lie level.
double rise_to(const MeshedPanels& pieces, int piece, int next) {
  double sum = 0;
  double weight = 0;
  for (const JoinView& join : pieces.joins_of(piece)) {
    if (join.other.piece != next) continue;
    const auto stitches = static_cast<double>(join.own.vertices.size());
    sum += (pieces.middle(join.own).y - pieces.middle(join.other).y) * stitches;
    weight += stitches;
  }
  return weight > 0 ? sum / weight : 0;
}

std::vector<Unrolled> outline_on(const MeshedPanel& piece, const Chart& chart) {
  std::vector<Unrolled> outline;
  const std::size_t count = piece.outline.size();
  for (std::size_t i = 0; i < count; ++i) {
    const Vec2d from = piece.mesh.points[piece.outline[i]];
    const Vec2d to = piece.mesh.points[piece.outline[(i + 1) % count]];
    const int steps = static_cast<int>(norm(to - from) / kRowHeight) + 1;
    for (int step = 0; step < steps; ++step) outline.push_back(chart(mix(from, to, 1.0 * step / steps)));
  }
  return outline;
}

/// How far to the right the second outline must go to clear the first at every level.
double clearing_distance(const std::vector<Unrolled>& left, const std::vector<Unrolled>& right, bool conical) {
  double distance = 0;
  for (const Unrolled& a : left) {
    for (const Unrolled& b : right) {
      if (std::abs(a.up - b.up) < kRowHeight)
        distance = std::max(distance, a.round - b.round + kSeamGap / (conical ? -a.up : 1));
    }
  }
  return distance;
}

/// How far the middle of one piece lies to the right of another's, once their buttons meet.
std::optional<double> buttoned_distance(const MeshedPanels& pieces, int left, int right) {
  const bool left_on_top = pieces.all[left].host == right;
  if (!left_on_top && pieces.all[right].host != left) return std::nullopt;
  const Edge tack = pieces.all[left_on_top ? left : right].tacks[0];
  const auto across = [&](int piece, int vertex) {
    return pieces.all[piece].mesh.points[vertex].x - pieces.all[piece].bounds().centre().x;
  };
  return across(left, tack[left_on_top ? 0 : 1]) - across(right, tack[left_on_top ? 1 : 0]);
}

double middle_of_top(const MeshedPanel& piece) {
  const double x = piece.bounds().centre().x;
  double top = -1e9;
  for (std::size_t i = 0; i < piece.outline.size(); ++i) {
    const Vec2d a = piece.mesh.points[piece.outline[i]];
    const Vec2d b = piece.mesh.points[piece.outline[(i + 1) % piece.outline.size()]];
    if ((a.x > x) != (b.x > x)) top = std::max(top, mix(a.y, b.y, (x - a.x) / (b.x - a.x)));
  }
  return top;
}

bool is_side_seam(const MeshedPanels& pieces, int piece, int next) {
  return pieces.all[piece].role.facing != pieces.all[next].role.facing ||
         std::ranges::any_of(pieces.joins_of(piece), [&](const JoinView& join) {
           return join.other.piece == next && pieces.is_top_seam(join);
         });
}

}  // namespace

double drafted_apex_distance(const MeshedPanels& pieces, const Band& band) {
  double sum = 0;
  double weight = 1e-9;
  for (const int index : band.ring) {
    const MeshedPanel& piece = pieces.all[index];
    for (const JoinView& join : pieces.joins_of(index)) {
      if ((join.other.piece == index && !pieces.closes_ring(join.own, join.other)) ||
          std::ranges::count(band.ring, join.other.piece) == 0)
        continue;
      const Vec2d outward = pieces.outward(join.own);
      const Vec2d from_top =
          piece.mesh.points[join.own.vertices[0]] - Vec2d{piece.bounds().centre().x, middle_of_top(piece)};
      // Least squares for the height at which the seam's line meets the piece's centre line.
      sum += dot(from_top, outward) * outward.y;
      weight += square(outward.y);
    }
  }
  return std::clamp(sum / weight, 0.03, 5.0);
}

Unrolled Chart::operator()(Vec2d point) const {
  const Vec2d offset = point - origin;
  return conical ? Unrolled{round + std::atan2(offset.x, -offset.y), -norm(offset)}
                 : Unrolled{round + offset.x, offset.y};
}

RingLayout::RingLayout(const MeshedPanels& pieces, const Band& band, double apex_distance) {
  const bool conical = apex_distance > 0;
  const std::size_t count = band.ring.size();
  double rise = 0;
  double top = -1e9;
  for (std::size_t i = 0; i < count; ++i) {
    if (i > 0) rise += rise_to(pieces, band.ring[i - 1], band.ring[i]);
    const Bounds<Vec2d> bounds = pieces.all[band.ring[i]].bounds();
    charts_.push_back({{bounds.centre().x, -rise}, 0, conical});
    top = std::max(top, (conical ? middle_of_top(pieces.all[band.ring[i]]) : bounds.high.y) + rise);
  }
  std::vector<std::vector<Unrolled>> outlines;
  for (std::size_t i = 0; i < count; ++i) {
    charts_[i].origin.y += top + apex_distance;
    outlines.push_back(outline_on(pieces.all[band.ring[i]], charts_[i]));
  }
  // Buttoned fronts start overlapped, or the under one might come to lie in front.
  const std::optional<double> overlapped =
      band.closed || conical ? std::nullopt : buttoned_distance(pieces, band.ring.back(), band.ring.front());
  for (std::size_t i = 0; i < count; ++i) {
    const std::size_t next = (i + 1) % count;
    charts_[i].round = span_;
    span_ += next == 0 && overlapped ? *overlapped : clearing_distance(outlines[i], outlines[next], conical);
    if (band.closed || overlapped) {
      spare_share_.push_back(is_side_seam(pieces, band.ring[i], band.ring[next]) ? 1 : 0.02);
    } else {
      spare_share_.push_back(next == 0 ? 1 : 0);
    }
  }
}

std::vector<Chart> RingLayout::charts(double period) const {
  std::vector<Chart> charts = charts_;

  const double spare = (period - span_) / std::accumulate(spare_share_.begin(), spare_share_.end(), 0.0);
  double given = 0;
  for (std::size_t i = 0; i < charts.size(); ++i) {
    charts[i].round += given;
    given += spare * spare_share_[i];
  }
  return charts;
}

}  // namespace toile::placement
