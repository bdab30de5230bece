// From patterns to panels on their proxies round a body, with all that the solver needs to sew them.
#pragma once

#include <variant>

#include "core/sewing_plan.hpp"
#include "dressing/body/body.hpp"
#include "dressing/pattern/pattern.hpp"
#include "dressing/placement/choice.hpp"

namespace toile {

struct CutGarment {
  Pattern pattern;
  double edge_length = 0.015;
  PanelChoices choices;
};

struct Dressed {
  std::vector<Garment> garments;
  SewingPlan plan;
  Mesh thin_body;                   ///< with the body's vertices; nothing crosses it
  std::vector<std::string> faults;  ///< why the garments cannot be sewn as they are
  std::vector<Vec3d> fault_marks;
  std::size_t crossings_undone = 0;  ///< pairs of triangles, in garments that came as meshes
  std::vector<std::string> remarks;
  /// For each garment that has a pattern, the angle by which each panel's flat coordinates are turned from it.
  std::vector<std::vector<double>> panel_turns;
};

/// Innermost first. Each is arranged as if it were the only one, so they overlap until they are sewn.
/// A garment that is already a mesh stays as it is given, unless it has to be untangled.
Dressed dress(const Body& body, const std::vector<std::variant<CutGarment, Garment>>& garments);

}  // namespace toile
