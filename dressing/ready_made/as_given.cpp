#include "dressing/ready_made/as_given.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/geometry/triangle_tree.hpp"
#include "core/geometry/untangle.hpp"
#include "dressing/placement/thin_body.hpp"
#include "dressing/ready_made/loose_plies.hpp"

namespace toile::placement {
namespace {

/// They have faces, but no points of their own.
std::vector<Mesh> shells_of(const Mesh& cloth) {
  std::vector<Mesh> shells;
  for (const std::vector<int>& piece : pieces_of(cloth)) {
    Mesh& shell = shells.emplace_back();
    for (const int face : piece) shell.faces.push_back(cloth.faces[face]);
  }
  return shells;
}

std::vector<int> vertices_of(const Mesh& shell) {
  std::vector<int> vertices;
  for (const Triangle& face : shell.faces) vertices.insert(vertices.end(), face.begin(), face.end());
  std::ranges::sort(vertices);
  vertices.erase(std::unique(vertices.begin(), vertices.end()), vertices.end());
  return vertices;
}

/// A pocket or a button is exported as a piece of its own, and would drop off.
void tack_loose_parts(const Mesh& garment, int first_vertex, SewingPlan& plan) {
  constexpr double kSmallShare = 0.1, kReach = 0.03, kTackStiffness = 5;
  Mesh large{garment.points, {}};
  std::vector<int> loose;
  const double whole = area_of(garment);
  for (const Mesh& shell : shells_of(garment)) {
    double area = 0;
    for (const auto& [a, b, c] : shell.faces)
      area += norm(cross(garment.points[b] - garment.points[a], garment.points[c] - garment.points[a])) / 2;
    if (area < kSmallShare * whole) {
      std::ranges::copy(vertices_of(shell), std::back_inserter(loose));
    } else {
      large.faces.insert(large.faces.end(), shell.faces.begin(), shell.faces.end());
    }
  }
  const TriangleTree tree(large);
  for (const int vertex : loose) {
    const int face = tree.nearest(garment.points[vertex], kReach).face;
    for (int k = 0; face >= 0 && k < 3; ++k) {
      const int host = large.faces[face][k];
      plan.elastics.push_back({{first_vertex + vertex, first_vertex + host},
                               norm(garment.points[vertex] - garment.points[host]),
                               kTackStiffness});
    }
  }
}

/// Much of it lies near the skin, unlike a sheet that is to be dropped on the body.
bool is_worn(const Mesh& cloth, const Mesh& body) {
  constexpr double kNear = 0.08;
  constexpr std::size_t kSamples = 90;
  const TriangleTree skin(body);
  std::size_t near = 0;
  for (std::size_t i = 0; i < kSamples && !cloth.points.empty(); ++i)
    near += skin.nearest(cloth.points[i * cloth.points.size() / kSamples], kNear).face >= 0 ? 1 : 0;
  return near > kSamples / 3;
}

/// While the body is thin there is nothing to carry the cloth, so all of it is kept at its height, and its top firmly.
void hold_up(const Mesh& cloth, SewingPlan& plan) {
  constexpr double kTop = 0.03, kSag = 0.015;
  const Vec3d up{0, 1, 0};
  for (const Mesh& shell : shells_of(cloth)) {
    const std::vector<int> vertices = vertices_of(shell);
    Bounds<double> heights{};
    for (const int vertex : vertices) heights.add(cloth.points[vertex].y);
    for (const int vertex : vertices) {
      const bool is_top = cloth.points[vertex].y > heights.high - kTop;
      plan.holds.push_back({vertex, cloth.points[vertex] - up * kSag, up, is_top ? Hold::support : Hold::clear});
    }
  }
}

}  // namespace

Dressed as_given(const Body& body, std::vector<Garment> garments) {
  Dressed dressed{std::move(garments)};
  Mesh cloth;
  for (const Garment& garment : dressed.garments) {
    if (!body.mesh.faces.empty()) tack_loose_parts(garment.mesh, static_cast<int>(cloth.points.size()), dressed.plan);
    append(cloth, garment.mesh);
  }
  const bool cuts_in = !TriangleTree(cloth).crossings(body.mesh, 1).empty();
  const bool is_tangled = !TriangleTree(cloth).crossings(cloth, 1).empty();
  // Cloth that is moved may come to cut into the body.
  if (!body.mesh.faces.empty() && (cuts_in || is_tangled)) dressed.thin_body = thinned(body, {true, 0, true}).mesh;
  const Untangled untangled = untangle(cloth, dressed.thin_body);
  dressed.crossings_undone = untangled.crossings;
  dressed.fault_marks = untangled.knots;
  if (!untangled.knots.empty()) {
    const Vec3d at = untangled.knots[0];
    dressed.faults.push_back(
        fmt::format("the cloth crosses itself or the body in a knot that cannot be undone, at ({:.3f}, {:.3f}, {:.3f})",
                    at.x, at.y, at.z));
  }
  auto next = cloth.points.begin();
  for (Garment& garment : dressed.garments) {
    for (Vec3d& point : garment.mesh.points) point = *next++;
  }
  if (is_worn(cloth, body.mesh)) hold_up(cloth, dressed.plan);
  return dressed;
}

}  // namespace toile::placement
