// An outline on which seams are given as distances round it, and which is cut into edges where they end.
#pragma once

#include "dressing/pattern/design.hpp"

namespace toile {

/// Distances round a perimeter, in the order in which a seam meets them.
struct Stretch {
  double from = 0, to = 0;
  double length() const { return std::abs(to - from); }
};

class Perimeter {
 public:
  /// `edges` run counter-clockwise, and their ends stay corners.
  explicit Perimeter(const std::vector<PanelEdge>& edges);

  double length() const { return stops_.back(); }
  std::size_t edge_count() const { return stops_.size() - 1; }

  /// The stretch in parts that have no corner inside. It may run past the start, but only once round. An end that
  /// lies close to a corner is moved there, so a very short one has no parts.
  std::vector<Stretch> parts_of(Stretch whole) const;
  bool is_sewn(const Stretch& part) const;
  /// Makes the part an edge of its own.
  void sew(const Stretch& part);

  /// Of a sewn part, in `edges`; good until the next `sew`.
  int index_of(const Stretch& part) const;
  std::vector<PieceEdge> edges() const;

 private:
  double snapped(double distance) const;

  Polyline line_;
  std::vector<double> stops_{0};  ///< rising, and ending with the length
  std::vector<Stretch> sewn_;
};

bool overlap(const Stretch& a, const Stretch& b);

/// Two sides that are joined evenly by length, cut wherever either has a corner.
std::vector<std::array<Stretch, 2>> matched_parts(const std::array<std::vector<Stretch>, 2>& sides);

}  // namespace toile
