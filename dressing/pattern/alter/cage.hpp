// A piece's sewing line as a cage for what lies in it: mean value coordinates (Hormann and Floater 2006, eq. 11).
// They are exact for an affine change, and smooth, but may be negative beside a deep hollow.
#pragma once

#include "dressing/pattern/design.hpp"

namespace toile::alter {

class Cage {
 public:
  explicit Cage(const Piece& piece);

  struct Post {
    int edge;
    double share;
  };

  /// One for each post; they sum to 1.
  std::vector<double> weights(Vec2d point) const;
  /// Where the posts stand on another size or an altered copy.
  Polyline posts_on(const Piece& other) const;
  Vec2d carried(Vec2d point, const Polyline& moved_posts) const;

  std::vector<Post> posts;
  Polyline points;
};

inline Vec2d point_on(const PieceEdge& edge, double share) {
  return point_at(edge.points, share * length_of(edge.points));
}

bool is_straight(const PieceEdge& edge);

}  // namespace toile::alter
