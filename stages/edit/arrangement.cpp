#include "stages/edit/arrangement.hpp"

#include <algorithm>

#include "dressing/body/source.hpp"
#include "dressing/pattern/seams/cutout.hpp"
#include "dressing/placement/dressing.hpp"

namespace toile::edit {
namespace {

/// One drawn edge of one copy, at even steps.
struct EdgeSteps {
  std::vector<double> sewn;  ///< from its start, without what is trimmed off or lies in a pleat
  Polyline on_panel;
  std::vector<Vec3d> worn;
};

struct CopySteps {
  Copy copy;
  std::string panel;
  std::vector<EdgeSteps> edges;
};

EdgeSteps steps_along(const Cutout& cutout, const Polyline& drawn, int edge, bool other_half) {
  constexpr double kStep = 0.015;
  const int count = 2 + static_cast<int>(length_of(drawn) / kStep), index = cutout.index_of(edge, other_half);
  const double length = index < std::ssize(cutout.edges) ? length_of(cutout.edges[index].points) : 0;
  EdgeSteps steps;
  for (int i = 0; i <= count; ++i) {
    const double share = static_cast<double>(i) / count;
    double& sewn = steps.sewn.emplace_back(0);
    for (const auto& [from, to] : cutout.showing(edge, 0, share)) sewn += std::abs(to - from) * length;
    steps.on_panel.push_back(cutout.point({.drawn = point_at(drawn, share * length_of(drawn))}, other_half));
  }
  return steps;
}

std::map<int, double> overlaps_of(const SeamPlan& plan, int use, bool second) {
  std::map<int, double> overlaps;
  for (const PlannedClosure& closure : plan.closures) {
    for (const int side : {0, 1}) {
      for (const PlannedSpan& span : closure.seam.sides[side]) {
        if (span.copy.use == use && span.copy.second == second) overlaps[span.edge] = closure.overlaps[side];
      }
    }
  }
  return overlaps;
}

std::vector<CopySteps> copies_of(const Design& design, const SeamPlan& plan) {
  std::vector<CopySteps> copies;
  for (int index = 0; index < std::ssize(plan.uses); ++index) {
    const PieceUse& use = plan.uses[index];
    const std::vector<PieceEdge>& edges = design.pieces[use.piece].edges;
    for (const bool second : {false, true}) {
      if (use.is_ply || (second && !use.pair)) continue;
      const Cutout cutout(design, plan, index, second, overlaps_of(plan, index, second));
      for (int half = 0; half < (use.fold ? 2 : 1); ++half) {
        CopySteps& steps = copies.emplace_back(CopySteps{{index, second, half == 1}, cutout.panel.name});
        for (int edge = 0; edge < std::ssize(edges); ++edge)
          steps.edges.push_back(steps_along(cutout, edges[edge].points, edge, half == 1));
      }
    }
  }
  return copies;
}

/// The point of the faces' sides whose flat position is nearest.
Vec3d worn_point(const Mesh& mesh, const std::vector<int>& faces, Vec2d flat) {
  Vec3d nearest;
  double least = INFINITY;
  for (const int face : faces) {
    for (int k = 0; k < 3; ++k) {
      const Vec2d a = mesh.flat[face][k], b = mesh.flat[face][(k + 1) % 3], on = nearest_on_segment(a, b, flat);
      if (norm2(on - flat) >= least || a == b) continue;
      least = norm2(on - flat);
      nearest =
          mix(mesh.points[mesh.faces[face][k]], mesh.points[mesh.faces[face][(k + 1) % 3]], norm(on - a) / norm(b - a));
    }
  }
  return nearest;
}

/// Dressing turns each panel, and its trims with it. So the steps go through it as trims, after the pattern's own.
Dressed dress_with_steps(const Body& body, Pattern pattern, std::vector<CopySteps>& copies) {
  constexpr double kCoarseEdge = 0.03;
  std::size_t trim = pattern.makeup.trims.size();
  for (const CopySteps& copy : copies) {
    const auto panel = std::ranges::find(pattern.panels, copy.panel, &Panel::name) - pattern.panels.begin();
    for (const EdgeSteps& edge : copy.edges)
      pattern.makeup.trims.push_back({.panel = static_cast<int>(panel), .points = edge.on_panel});
  }
  Dressed dressed = dress(body, {CutGarment{pattern, kCoarseEdge}});
  const Garment& garment = dressed.garments.at(0);
  std::map<int, std::vector<int>> faces_of;
  for (int face = 0; face < std::ssize(garment.mesh.flat); ++face)
    faces_of[garment.panel_of_face[face]].push_back(face);
  for (CopySteps& copy : copies) {
    for (EdgeSteps& edge : copy.edges) {
      const Trim& turned = dressed.plan.makeup.at(0).trims.at(trim++);
      if (!faces_of.contains(turned.panel)) continue;
      for (const Vec2d flat : turned.points)
        edge.worn.push_back(worn_point(garment.mesh, faces_of[turned.panel], flat));
    }
  }
  return dressed;
}

std::vector<long> whole_mm(const std::vector<Vec3d>& points) {
  std::vector<long> numbers;
  for (const Vec3d& point : points) {
    for (const double metres : {point.x, point.y, point.z}) numbers.push_back(std::lround(1000 * metres));
  }
  return numbers;
}

nlohmann::json mesh_data(const Mesh& mesh) { return {{"points", whole_mm(mesh.points)}, {"faces", mesh.faces}}; }

}  // namespace

nlohmann::json arrangement_data(const Design& design, const SeamPlan& plan) {
  nlohmann::json data{{"copies", nlohmann::json::array()}, {"faults", nlohmann::json::array()}};
  if (plan.uses.empty()) return data;
  std::vector<CopySteps> copies;
  // The seams that most need mending are those that cannot be arranged, so no failure here may cost the page.
  try {
    copies = copies_of(design, plan);
    std::vector<std::string> warnings;
    const Pattern pattern = assemble(design, plan, warnings);
    const Body body = make_body({});
    const Dressed dressed = dress_with_steps(body, pattern, copies);
    const Garment& garment = dressed.garments.at(0);
    data["faults"] = dressed.faults;
    data["body"] = mesh_data(body.mesh);
    data["cloth"] = mesh_data(garment.mesh);
    data["cloth"]["panel_of_face"] = garment.panel_of_face;
    data["cloth"]["panels"] = garment.panel_names;
  } catch (const std::exception& error) {
    data["faults"].push_back(error.what());
  }
  for (const auto& [copy, panel, edges] : copies) {
    nlohmann::json entry{
        {"name", plan.uses[copy.use].name}, {"panel", panel}, {"second", copy.second}, {"half", copy.other_half}};
    for (EdgeSteps edge : edges) {
      for (double& length : edge.sewn) length = std::round(1e4 * length) / 10;
      entry["edges"].push_back({{"sewn", edge.sewn}, {"at", whole_mm(edge.worn)}});
    }
    data["copies"].push_back(std::move(entry));
  }
  return data;
}

}  // namespace toile::edit
