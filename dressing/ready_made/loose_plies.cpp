#include "dressing/ready_made/loose_plies.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <optional>

#include "core/disjoint_sets.hpp"
#include "core/geometry/plies.hpp"
#include "core/geometry/rigid_fit.hpp"
#include "core/geometry/triangle_tree.hpp"
#include "dressing/pattern/outline.hpp"

namespace toile {
namespace {

constexpr double kLargestPly = 0.2;  // of the garment's area
constexpr double kPlyReach = 0.045, kWorstSlip = 0.02;

/// The middle of a loose face, and the nearest place on the shell.
struct Footing {
  int panel;
  Vec2d own, under;
  double height;
};

/// The loop of its free edges that holds most, in flat coordinates. Empty if those are cut apart.
Polyline flat_outline(const Mesh& mesh, const std::vector<int>& piece) {
  std::map<int, Vec2d> flat;
  std::set<Edge> sides;
  for (const int face : piece) {
    for (int k = 0; k < 3; ++k) {
      const Vec2d here = mesh.flat[face][k];
      if (norm(flat.emplace(mesh.faces[face][k], here).first->second - here) > 1e-3) return {};
      sides.insert({mesh.faces[face][k], mesh.faces[face][(k + 1) % 3]});
    }
  }
  std::multimap<int, int> onward;
  for (const auto& [from, to] : sides) {
    if (!sides.contains({to, from})) onward.emplace(from, to);
  }
  Polyline largest;
  while (!onward.empty()) {
    Polyline loop;
    for (auto step = onward.begin(); step != onward.end(); step = onward.find(onward.extract(step).mapped()))
      loop.push_back(flat[step->first]);
    if (largest.empty() || std::abs(signed_area(loop)) > std::abs(signed_area(largest))) largest = std::move(loop);
  }
  return largest;
}

/// Those on the panel that most of the piece lies on. Empty if much of it lies on nothing.
std::vector<Footing> footings_of(const Mesh& mesh, const std::vector<int>& piece, const Garment& shell,
                                 const TriangleTree& tree) {
  std::map<int, std::vector<Footing>> by_panel;
  std::size_t astray = 0;
  for (const int face : piece) {
    Vec3d middle;
    Vec2d own, under;
    for (int k = 0; k < 3; ++k) {
      middle += mesh.points[mesh.faces[face][k]] / 3.0;
      own += mesh.flat[face][k] / 3.0;
    }
    const auto [host, foot] = tree.nearest(middle, kPlyReach);
    if (host < 0) {
      ++astray;
      continue;
    }
    const Vec3d area = area_vector(shell.mesh, host);
    const auto to_corner = [&, host = host, foot = foot](int k) {
      return shell.mesh.points[shell.mesh.faces[host][k % 3]] - foot;
    };
    for (int k = 0; k < 3; ++k)
      under += shell.mesh.flat[host][k] * (dot(cross(to_corner(k + 1), to_corner(k + 2)), area) / (2 * norm2(area)));
    const int panel = shell.panel_of_face[host];
    by_panel[panel].push_back({panel, own, under, dot(middle - foot, normalized(area))});
  }
  if (astray > piece.size() / 20) return {};
  return std::ranges::max_element(by_panel, {}, [](const auto& entry) { return entry.second.size(); })->second;
}

struct Laying {
  RigidMotion2d motion{};
  double mirror = 1, slip = 0;
  std::vector<Footing> best;  ///< the half that agrees with it most

  Vec2d operator()(Vec2d own) const { return motion({mirror * own.x, own.y}); }
  double slip_of(const Footing& footing) const { return norm((*this)(footing.own) - footing.under); }
};

/// By least trimmed squares, since where the shell is folded the nearest cloth may be the wrong layer.
Laying laying_of(std::vector<Footing> footings, double mirror) {
  Laying laying{.mirror = mirror, .best = footings};
  for (int round = 0; round < 4; ++round) {
    std::vector<std::array<Vec2d, 2>> pairs;
    pairs.reserve(laying.best.size());
    for (const Footing& footing : laying.best)
      pairs.push_back({{{mirror * footing.own.x, footing.own.y}, footing.under}});
    laying.motion = rigid_fit(pairs);
    std::ranges::stable_sort(footings, {}, [&](const Footing& footing) { return laying.slip_of(footing); });
    laying.best.assign(footings.begin(), footings.begin() + (std::ssize(footings) + 1) / 2);
  }
  laying.slip = laying.slip_of(laying.best.back());
  return laying;
}

std::optional<Ply> as_ply(const Mesh& mesh, const std::vector<int>& piece, const Garment& shell,
                          const TriangleTree& tree) {
  Polyline outline = flat_outline(mesh, piece);
  const std::vector<Footing> footings = footings_of(mesh, piece, shell, tree);
  if (outline.size() < 3 || footings.empty()) return std::nullopt;
  const std::array ways{laying_of(footings, 1), laying_of(footings, -1)};
  // A strip fits about as well either way.
  const Laying& laying = ways[ways[1].slip < 0.8 * ways[0].slip];
  if (laying.slip > kWorstSlip) return std::nullopt;
  for (Vec2d& point : outline) point = laying(point);
  if (signed_area(outline) < 0) std::ranges::reverse(outline);
  const auto under_it = std::ranges::count_if(footings, [](const Footing& footing) { return footing.height < 0; });
  return Ply{.panel = footings[0].panel,
             .outline = std::move(outline),
             .anchor = laying(laying.best[0].own),
             .warp = laying({0, 1}) - laying({0, 0}),
             .inside = laying.mirror < 0 || 10 * under_it > 9 * std::ssize(footings)};
}

/// Drops the panels that have no faces left, and gives each ply a name that nothing else has.
void settle_names(Garment& garment, std::vector<Ply>& plies) {
  std::vector<std::string> names;
  std::map<int, int> renumbered;
  for (const int panel : std::set(garment.panel_of_face.begin(), garment.panel_of_face.end())) {
    renumbered[panel] = static_cast<int>(names.size());
    names.push_back(garment.panel_names[panel]);
  }
  for (int& panel : garment.panel_of_face) panel = renumbered[panel];
  garment.panel_names = names;
  for (Ply& ply : plies) {
    ply.panel = renumbered[ply.panel];
    const std::string stem = ply.name;
    for (int number = 2; std::ranges::count(names, ply.name) > 0; ++number)
      ply.name = fmt::format("{}_{}", stem, number);
    names.push_back(ply.name);
  }
}

}  // namespace

std::vector<std::vector<int>> pieces_of(const Mesh& cloth) {
  DisjointSets joined(cloth.points.size());
  for (const auto& [a, b, c] : cloth.faces) {
    joined.join(a, b);
    joined.join(a, c);
  }
  std::map<int, std::vector<int>> by_root;
  for (int face = 0; face < std::ssize(cloth.faces); ++face) by_root[joined.find(cloth.faces[face][0])].push_back(face);
  std::vector<std::vector<int>> pieces;
  pieces.reserve(by_root.size());
  for (auto& [root, piece] : by_root) pieces.push_back(std::move(piece));
  return pieces;
}

std::vector<Ply> take_plies(Garment& garment) {
  const Mesh& mesh = garment.mesh;
  if (mesh.flat.empty()) return {};
  double whole = 0;
  std::multimap<double, std::vector<int>, std::greater<>> by_area;
  for (std::vector<int>& piece : pieces_of(mesh)) {
    double area = 0;
    for (const int face : piece) area += std::abs(flat_area(mesh.flat[face]));
    by_area.emplace(area, std::move(piece));
    whole += area;
  }
  by_area.erase(by_area.begin());
  std::erase_if(by_area, [&](const auto& entry) { return entry.first > kLargestPly * whole; });
  std::set<int> loose, taken;
  for (const auto& [area, piece] : by_area) loose.insert(piece.begin(), piece.end());
  const Garment shell = without_faces(garment, loose);
  const TriangleTree tree(shell.mesh);
  std::vector<Ply> plies;
  for (const auto& [area, piece] : by_area) {
    // The halves of a pocket that meet at a zip have been welded.
    std::map<int, std::vector<int>> by_panel;
    for (const int face : piece) by_panel[garment.panel_of_face[face]].push_back(face);
    std::vector<Ply> found;
    for (const auto& [panel, faces] : by_panel) {
      if (std::optional<Ply> ply = as_ply(mesh, faces, shell, tree))
        found.emplace_back(std::move(*ply)).name = garment.panel_names[panel];
    }
    if (found.size() < by_panel.size()) continue;
    plies.insert(plies.end(), found.begin(), found.end());
    taken.insert(piece.begin(), piece.end());
  }
  if (plies.empty()) return plies;
  garment = without_faces(garment, taken);
  settle_names(garment, plies);
  return plies;
}

}  // namespace toile
