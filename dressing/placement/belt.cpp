#include "dressing/placement/belt.hpp"

#include <algorithm>

#include "dressing/body/section.hpp"

namespace toile::placement {

std::vector<Cord> belt_of(const Body& body, const MeshedPanels& pieces, const Arrangement& arrangement,
                          const std::vector<int>& first_vertex) {
  constexpr double kBeltForce = 20;  // N at double its length
  constexpr double kStaysUp = 0.97, kSnug = 0.92;
  std::vector<Cord> belt;
  double waist = 0;
  for (int i = 0; i < pieces.count() && !arrangement.on_shoulders; ++i) {
    const PanelMesh& mesh = pieces.all[i].mesh;
    const std::vector<JoinView> joins = pieces.joins_of(i);
    for (int edge = 0; arrangement.pieces[i].is_top && edge < std::ssize(mesh.edge_vertices); ++edge) {
      const auto is_here = [&](const JoinView& join) { return join.own.edge == edge; };
      if (normalized(pieces.outward({i, edge, {}})).y < 0.5 || std::ranges::any_of(joins, is_here)) continue;
      const std::vector<int>& line = mesh.edge_vertices[edge];
      for (std::size_t k = 1; k < line.size(); ++k) {
        const double length = norm(mesh.points[line[k]] - mesh.points[line[k - 1]]);
        belt.push_back({{first_vertex[i] + line[k - 1], first_vertex[i] + line[k]}, length, 0});
        waist += length;
      }
    }
  }
  const auto girth_at = [&](double height) { return tape_round(body, level_plane(height), kAllButArms).girth; };
  const Landmarks& marks = body.landmarks;
  const double share = kSnug * girth_at(clamped(arrangement.top, marks.hips.y, marks.waist.y)) / greater(waist, 0.01);
  if (waist < kStaysUp * girth_at(marks.hips.y) || share >= 1) return {};
  for (Cord& cord : belt) {
    cord.rest_length *= share;
    cord.stiffness = kBeltForce / cord.rest_length;
  }
  return belt;
}

}  // namespace toile::placement
