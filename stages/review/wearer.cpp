#include "stages/review/wearer.hpp"

namespace toile::review {
namespace {

constexpr double kAnywhere = 1e3;

}  // namespace

Wearer::Wearer(Body body, std::vector<Vec3d> posed_points)
    : standing(std::move(body)),
      posed{{std::move(posed_points), standing.mesh.faces}, standing.part_of_vertex, standing.landmarks},
      standing_tree_(standing.mesh),
      posed_tree_(posed.mesh) {}

Vec3d Wearer::carried(const Vec3d& point) const {
  const int vertex = standing.mesh.faces[greater(standing_tree_.nearest(point, kAnywhere).face, 0)][0];
  return point + posed.mesh.points[vertex] - standing.mesh.points[vertex];
}

BodyPart Wearer::part_near(const Vec3d& point) const {
  return posed.part_of_vertex[posed.mesh.faces[greater(posed_tree_.nearest(point, kAnywhere).face, 0)][0]];
}

}  // namespace toile::review
