#include "dressing/pattern/write/cutting.hpp"

#include <algorithm>
#include <numeric>

namespace toile {
namespace {

constexpr double kLayColumn = 0.005;

/// The outside of a counter-clockwise loop that crosses itself.
Polyline outside_of(Polyline loop) {
  std::rotate(loop.begin(), std::ranges::min_element(loop, {}, &Vec2d::x), loop.end());
  loop.push_back(loop.front());
  Polyline outside{loop[0]};
  for (std::size_t i = 0; i + 1 < loop.size();) {
    const Vec2d from = outside.back(), run = loop[i + 1] - from;
    double nearest = 1;
    std::size_t next = i + 1;
    for (std::size_t j = i + 2; j + 1 < loop.size(); ++j) {
      const Vec2d other = loop[j + 1] - loop[j], apart = loop[j] - from;
      const double here = cross(apart, other) / cross(run, other), there = cross(apart, run) / cross(run, other);
      if (here > 1e-9 && here < nearest && there >= 0 && there < 1 - 1e-9) std::tie(nearest, next) = std::pair(here, j);
    }
    outside.push_back(from + run * nearest);
    i = next;
  }
  return without_repeats(outside, 1e-6);
}

/// The lowest and highest point of some lines in each column, from their left.
std::vector<Bounds<double>> profile_of(const std::vector<Polyline>& lines, double& left) {
  Bounds<double> across{};
  for (const Polyline& line : lines) {
    for (const Vec2d point : line) across.add(point.x);
  }
  left = across.low;
  std::vector<Bounds<double>> columns(static_cast<std::size_t>(across.size() / kLayColumn) + 1, Bounds<double>{});
  for (const Polyline& line : lines) {
    for (const auto& [a, b] : segments_of(closed(line))) {
      const int steps = static_cast<int>(4 * norm(b - a) / kLayColumn) + 1;
      for (int i = 0; i <= steps; ++i) {
        const Vec2d point = mix(a, b, static_cast<double>(i) / steps);
        columns[lesser(static_cast<std::size_t>(greater(point.x - left, 0.0) / kLayColumn), columns.size() - 1)].add(
            point.y);
      }
    }
  }
  return columns;
}

/// Each shape is dropped on those before it, where it comes to rest lowest.
class Lay {
 public:
  Lay(double width, double gap) : gap_(gap), skyline_(static_cast<std::size_t>(width / kLayColumn)) {}

  /// How far to move it; nothing if it is too wide.
  std::optional<Vec2d> drop(const std::vector<Polyline>& lines) {
    double left = 0;
    const std::vector<Bounds<double>> columns = profile_of(lines, left);
    if (columns.size() > skyline_.size()) return std::nullopt;
    std::pair<double, std::size_t> best{HUGE_VAL, 0};
    for (std::size_t at = 0; at + columns.size() <= skyline_.size(); ++at) {
      double lift = -HUGE_VAL;
      for (std::size_t c = 0; c < columns.size(); ++c) {
        if (!columns[c].empty) lift = greater(lift, skyline_[at + c] - columns[c].low);
      }
      if (lift < best.first - 1e-4) best = {lift, at};
    }
    const int reach = static_cast<int>(gap_ / kLayColumn), at = static_cast<int>(best.second);
    for (int c = 0; c < std::ssize(columns); ++c) {
      for (int k = greater(at + c - reach, 0); k <= at + c + reach && k < std::ssize(skyline_); ++k) {
        if (!columns[c].empty) skyline_[k] = greater(skyline_[k], best.first + columns[c].high + gap_);
      }
    }
    return Vec2d{at * kLayColumn - left, best.first};
  }

  double length() const { return greater(std::ranges::max(skyline_) - gap_, 0.0); }

 private:
  double gap_;
  std::vector<double> skyline_;
};

std::vector<std::size_t> largest_first(const std::vector<Piece>& pieces) {
  std::vector<std::size_t> order(pieces.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, std::greater(),
                           [&](std::size_t p) { return std::abs(signed_area(pieces[p].outer)); });
  return order;
}

std::vector<Polyline> on_grain(const Piece& piece, bool mirrored) {
  std::vector<Polyline> halves{piece.outer};
  for (const PieceEdge& edge : piece.edges) {
    if (edge.number != piece.fold) continue;
    for (Vec2d& point : halves.emplace_back(piece.outer))
      point = reflected(point, {edge.points.front(), edge.points.back()});
  }
  const double turn = turn_between(piece.grain.value_or(Vec2d{0, 1}), {0, 1});
  for (Polyline& half : halves) {
    for (Vec2d& point : half) {
      point = rotated(point, turn);
      if (mirrored) point.x = -point.x;
    }
  }
  return halves;
}

}  // namespace

bool has_allowance(const Piece& piece) {
  constexpr double kNoticeable = 0.001;
  const Polyline sewing = closed(outline_of(piece.edges));
  return std::ranges::any_of(piece.outer,
                             [&](Vec2d point) { return nearest_on(sewing, point).distance > kNoticeable; });
}

void add_allowance(Piece& piece, double width) {
  std::vector<std::pair<Segment, double>> sides;
  for (const PieceEdge& edge : piece.edges) {
    for (const Segment& side : segments_of(without_repeats(edge.points, 1e-6)))
      sides.emplace_back(side, edge.number == piece.fold ? 0 : width);
  }
  Polyline loop;
  for (std::size_t i = 0; i < sides.size(); ++i) {
    const auto& [before, before_width] = sides[i];
    const auto& [after, after_width] = sides[(i + 1) % sides.size()];
    const Vec2d in = normalized(before[1] - before[0]), out = normalized(after[1] - after[0]);
    const Vec2d end = after[0] - left_of(in) * before_width, start = after[0] - left_of(out) * after_width;
    const double turn = turn_between(in, out), mitre = cross(start - end, out) / cross(in, out);
    if (std::abs(turn) < 1e-6 && before_width == after_width) {
      loop.push_back(end);
    } else if (turn > -radians(20) && std::abs(mitre) < 1.5 * width) {
      loop.push_back(end + in * mitre);
    } else {
      const double past = turn > 0 ? width : 0;
      loop.insert(loop.end(), {end + in * past, start - out * past});
    }
  }
  piece.outer = outside_of(loop);
  piece.has_sewing_line = true;
}

void shift(Piece& piece, Vec2d offset) {
  const auto move = [&](Polyline& line) {
    for (Vec2d& point : line) point += offset;
  };
  move(piece.outer);
  move(piece.drill_marks);
  for (PieceEdge& edge : piece.edges) move(edge.points);
  for (auto* lines : {&piece.holes, &piece.internal_lines, &piece.guides}) std::ranges::for_each(*lines, move);
  if (piece.placement)
    piece.placement->origin -= piece.placement->x_axis * offset.x + piece.placement->y_axis * offset.y;
}

Design laid_out(Design design) {
  constexpr double kGap = 0.02;
  double widest = 0, area = 0;
  for (const Piece& piece : design.pieces) {
    const Vec2d size = bounds_of(piece.outer).size();
    widest = greater(widest, size.x);
    area += size.x * size.y;
  }
  Lay lay(greater(widest, std::sqrt(area)) + 2 * kLayColumn, kGap);
  for (const std::size_t p : largest_first(design.pieces))
    shift(design.pieces[p], lay.drop({design.pieces[p].outer}).value_or(Vec2d{}));
  return design;
}

ClothNeed cloth_needed(const Design& design, double width) {
  Lay lay(width, 0);
  ClothNeed need;
  for (const std::size_t p : largest_first(design.pieces)) {
    const Piece& piece = design.pieces[p];
    for (int copy = 0; copy < piece.quantity.value_or(1); ++copy) {
      if (!lay.drop(on_grain(piece, copy % 2 == 1)) && copy == 0) need.too_wide.push_back(piece.name);
    }
  }
  need.length = lay.length();
  return need;
}

}  // namespace toile
