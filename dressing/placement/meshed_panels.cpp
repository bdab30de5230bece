#include "dressing/placement/meshed_panels.hpp"

#include <algorithm>

namespace toile::placement {

void MeshedPanel::turn(double angle) {
  for (Vec2d& point : mesh.points) point = rotated(point, angle);
  grain = rotated(grain, angle);
  turned += angle;
}

MeshedPanels::MeshedPanels(const Pattern& pattern, std::vector<PanelMesh> meshes) {
  for (std::size_t i = 0; i < meshes.size(); ++i) {
    MeshedPanel piece{pattern.panels[i].name, std::move(meshes[i]), {}, pattern.panels[i].grain.value_or(Vec2d{})};
    for (const std::vector<int>& edge : piece.mesh.edge_vertices)
      piece.outline.insert(piece.outline.end(), edge.begin(), edge.end() - 1);
    const std::vector<Vec2d>& points = piece.mesh.points;
    for (const auto& [a, b, c] : piece.mesh.faces)
      piece.area += cross(points[b] - points[a], points[c] - points[a]) / 2;
    all.push_back(std::move(piece));
  }
  for (std::size_t i = 0; i < pattern.buttons.size(); ++i) {
    const int top = pattern.buttons[i].a.panel, under = pattern.buttons[i].b.panel;
    MeshedPanel& piece = all[top];
    piece.laps_over |= top != under;
    piece.stitched_on = std::ranges::count(pattern.stitched_on, top) > 0;
    if (piece.host < 0 && top != under) piece.host = under;
    if (piece.host == under)
      piece.tacks.push_back({piece.mesh.button_vertices[i][0], all[under].mesh.button_vertices[i][1]});
  }
  for (const Seam& seam : pattern.seams) {
    const auto side = [&](EdgeRef edge) {
      return JoinSide{edge.panel, edge.edge, all[edge.panel].mesh.edge_vertices[edge.edge]};
    };
    joins.push_back({{side(seam.a), side(seam.b)}, seam.right_wrong});
    if (!seam.right_wrong) std::ranges::reverse(joins.back().sides[1].vertices);
  }
  for (const int seam : pattern.crotch_seams) {
    for (JoinSide& side : joins[seam].sides) side.at_crotch = true;
  }
}

std::vector<JoinView> MeshedPanels::joins_of(int piece) const {
  std::vector<JoinView> views;
  for (const Join& join : joins) {
    for (int k = 0; k < 2; ++k) {
      if (join.sides[k].piece == piece) views.push_back({join.sides[k], join.sides[1 - k], join.right_wrong});
    }
  }
  return views;
}

Vec2d MeshedPanels::outward(const JoinSide& side) const {
  const PanelMesh& mesh = all[side.piece].mesh;
  const std::vector<int>& edge = mesh.edge_vertices[side.edge];
  return left_of(mesh.points[edge.front()] - mesh.points[edge.back()]);
}

bool MeshedPanels::closes_ring(const JoinSide& a, const JoinSide& b) const {
  constexpr double kLeastWaist = 0.5;
  const std::vector<std::vector<int>>& edges = all[a.piece].mesh.edge_vertices;
  const auto after = [&](int from, int to) {
    double sum = 0;
    for (int e = (from + 1) % std::ssize(edges); e != to; e = (e + 1) % std::ssize(edges))
      sum += length({a.piece, e, edges[e]});
    return sum;
  };
  return a.piece == b.piece && std::min(after(a.edge, b.edge), after(b.edge, a.edge)) > kLeastWaist && length(a) > 0.15;
}

Vec2d MeshedPanels::middle(const JoinSide& side) const {
  Vec2d sum;
  for (const int vertex : side.vertices) sum += all[side.piece].mesh.points[vertex];
  return sum / static_cast<double>(side.vertices.size());
}

double MeshedPanels::length(const JoinSide& side) const {
  const std::vector<Vec2d>& points = all[side.piece].mesh.points;
  double sum = 0;
  for (std::size_t k = 1; k < side.vertices.size(); ++k)
    sum += norm(points[side.vertices[k]] - points[side.vertices[k - 1]]);
  return sum;
}

double MeshedPanels::lowest(const JoinSide& side) const {
  double y = 1e9;
  for (const int vertex : side.vertices) y = std::min(y, all[side.piece].mesh.points[vertex].y);
  return y;
}

bool MeshedPanels::is_top_seam(const JoinView& join) const {
  constexpr double kUpward = 0.65;
  return !join.right_wrong && join.own.piece != join.other.piece && normalized(outward(join.own)).y > kUpward &&
         normalized(outward(join.other)).y > kUpward;
}

}  // namespace toile::placement
