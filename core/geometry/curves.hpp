#pragma once

#include "core/geometry/mesh.hpp"

namespace toile {

/// Polylines through a list of points, as OBJ has them. A line that ends where it began is closed.
struct Curves {
  std::string name;
  std::vector<Vec3d> points;
  std::vector<std::vector<int>> lines;
};

/// The first point at which three or more segments meet, or -1.
int branch_of(const Curves& curves);

/// The lines, joined wherever two share an end. There must be no branch.
std::vector<std::vector<int>> chains_of(const Curves& curves);

/// Splits each segment evenly until none is over `longest`. The new points follow the old.
void subdivide(Curves& curves, double longest);

/// A smooth round tube along each chain, with domed ends. Its faces do not depend on where the points lie.
Mesh tubes_round(const Curves& curves, double radius);

}  // namespace toile
