#include "dressing/placement/holds.hpp"

namespace toile {
namespace {

constexpr double kAboveAnkle = 0.03, kAboveWrist = 0.01;
constexpr double kHeldDepth = 0.06;                      // of the top band's upper edge
constexpr double kShoulderSlack = 0.03, kSlack = 0.003;  // a shoulder seam comes down as it closes

}  // namespace

void HoldPlanner::add_garment(const Pieces& pieces, const Arrangement& arrangement,
                              const std::vector<int>& first_vertex) {
  const Vec3d up{0, 1, 0};
  Bounds<double> top_band{};
  for (const Arrangement::Placed& piece : arrangement.pieces) {
    for (std::size_t v = 0; piece.is_top && v < piece.mesh.points.size(); ++v) top_band.add(piece.mesh.points[v].y);
  }
  const double lift = std::max(0.0, arrangement.top - top_band.high);
  const double slack = arrangement.on_shoulders ? kShoulderSlack : kSlack;

  for (int i = 0; i < pieces.count(); ++i) {
    const Arrangement::Placed& placed = arrangement.pieces[i];
    Hold clear{0, up * (body_.landmarks.legs[0].end.y + kAboveAnkle), up, Hold::clear};
    if (placed.mount == Mount::left_arm || placed.mount == Mount::right_arm) {
      const int side = placed.mount == Mount::left_arm ? 0 : 1;
      clear.normal = body_.arms[side].up;
      clear.point = body_.landmarks.arms[side].end + clear.normal * kAboveWrist;
    }
    for (int v = 0; v < std::ssize(placed.mesh.points); ++v) {
      clear.vertex = first_vertex[i] + v;
      if (dot(placed.mesh.points[v] - clear.point, clear.normal) < 0.25 || placed.mount == Mount::trunk)
        clearing_.push_back(clear);
    }
    if (!placed.is_top) continue;
    const PanelMesh& mesh = pieces.all[i].mesh;
    for (int edge = 0; edge < std::ssize(mesh.edge_vertices); ++edge) {
      if (normalized(pieces.outward({i, edge, {}})).y < 0.5) continue;
      for (const int v : mesh.edge_vertices[edge]) {
        const Vec3d point = placed.mesh.points[v];
        if (point.y < top_band.high - kHeldDepth) continue;
        carrying_.push_back({first_vertex[i] + v, point - up * slack, up, Hold::support});
        if (lift > 0) carrying_.push_back({first_vertex[i] + v, point + up * (lift - slack), up, Hold::pull_on});
      }
    }
  }
}

std::vector<Hold> HoldPlanner::holds() const {
  std::vector<Hold> all = clearing_;
  all.insert(all.end(), carrying_.begin(), carrying_.end());
  return all;
}

}  // namespace toile
