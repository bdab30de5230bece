#include "sim/garment/checks.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>
#include <span>

#include "core/disjoint_sets.hpp"
#include "core/geometry/cloth_section.hpp"
#include "core/geometry/triangle_tree.hpp"
#include "core/io/text.hpp"
#include "sim/energy/deformation.hpp"

namespace toile::sim {
namespace {

constexpr double kSlidOff = 0.15;       // below where it was held
constexpr double kDeepestDent = 0.025;  // that flesh would allow
constexpr double kSmallPart = 0.01;     // of the cloth's area

std::string listed(const std::set<std::string>& names) { return joined({names.begin(), names.end()}); }

/// The closed loops among the cuts.
std::vector<std::vector<SectionCut>> loops_of(const std::vector<SectionCut>& cuts) {
  DisjointSets chains(cuts.size());
  std::map<Edge, std::vector<int>> at_edge;
  for (int i = 0; i < std::ssize(cuts); ++i) {
    for (const Edge& edge : cuts[i].edges) {
      at_edge[edge].push_back(i);
      chains.join(i, at_edge[edge].front());
    }
  }
  std::map<int, std::vector<SectionCut>> by_chain;
  for (int i = 0; i < std::ssize(cuts); ++i) by_chain[chains.find(i)].push_back(cuts[i]);
  for (const auto& [edge, users] : at_edge) {
    if (users.size() == 1) by_chain.erase(chains.find(users[0]));
  }
  std::vector<std::vector<SectionCut>> loops;
  loops.reserve(by_chain.size());
  for (auto& [chain, loop] : by_chain) loops.push_back(std::move(loop));
  return loops;
}

/// By the parity of a ray's crossings, which needs no order along the loop.
bool goes_round(const std::vector<SectionCut>& loop, const Girth& girth) {
  const Vec3d ray = normalized(cross(girth.normal, Vec3d{0.8, 0.13, 0.31}));
  const Vec3d across = cross(girth.normal, ray);
  return std::ranges::count_if(loop,
                               [&](const SectionCut& cut) {
                                 const double from = dot(cut.ends[0] - girth.centre, across);
                                 const double to = dot(cut.ends[1] - girth.centre, across);
                                 return (from > 0) != (to > 0) &&
                                        dot(mix(cut.ends[0], cut.ends[1], from / (from - to)) - girth.centre, ray) > 0;
                               }) %
             2 ==
         1;
}

void require_big_enough(const Wardrobe& wardrobe, const SewingPlan& plan, const std::vector<Pinch>& pinches) {
  const std::string remedy = "use a larger size, or a fabric that stretches further";
  std::vector<std::string> shortfalls;
  std::vector<Vec3d> marks;
  for (const Ease& ease : ease_of(wardrobe, plan.girths)) {
    if (ease.cloth * (1 + ease.strain_limit) >= ease.body * (1 - ease.give)) continue;
    shortfalls.push_back(fmt::format("{} {:.0f} cm short ({:.0f} cm of {} round {:.0f} cm)", ease.place,
                                     100 * (ease.body - ease.cloth), 100 * ease.cloth, ease.panels, 100 * ease.body));
    marks.insert(marks.end(), ease.loop.begin(), ease.loop.end());
  }
  if (!shortfalls.empty()) throw Unwearable("too small: " + joined(shortfalls, "; "), remedy, marks);

  // Between the tape's places, the strain tells. A little is allowed, for the odd triangle at a corner of seams.
  const Scene& scene = wardrobe.scene;
  const std::vector<double> strains = strains_of(scene.as_ironed());
  std::set<std::string> panels;
  double area = 0;
  double strained = 0;
  for (int face = 0; face < std::ssize(strains); ++face) {
    area += std::abs(flat_area(scene.cloth.flat[face]));
    if (strains[face] <= scene.fabric_of_panel[scene.panel_of_face[face]].strain_limit + 0.04) continue;
    strained += std::abs(flat_area(scene.cloth.flat[face]));
    panels.insert(wardrobe.panel_name(face));
    marks.push_back(scene.cloth.points[scene.cloth.faces[face][0]]);
  }
  if (strained > kSmallPart * area) {
    throw Unwearable(
        fmt::format("too small: {:.0f} cm² of {} is stretched past the fabric's limit", 1e4 * strained, listed(panels)),
        remedy, marks);
  }
  if (!pinches.empty() && pinches[0].depth > kDeepestDent) {
    const int face = TriangleTree(scene.cloth).nearest(pinches[0].at, 10).face;
    throw Unwearable(fmt::format("too tight: {} cuts {:.0f} cm into the body, {:.0f} cm above the floor",
                                 wardrobe.panel_name(std::max(face, 0)), 100 * pinches[0].depth, 100 * pinches[0].at.y),
                     remedy + "; where limbs touch, stand them apart", {pinches[0].at});
  }
}

}  // namespace

std::size_t count_crossings(const Scene& scene) {
  const TriangleTree tree(scene.cloth);
  return tree.crossings(scene.cloth).size() + tree.crossings(scene.colliders).size();
}

void require_no_crossings(const Scene& scene) {
  const TriangleTree tree(scene.cloth);
  for (const Mesh* other : {&scene.cloth, &scene.colliders}) {
    if (const std::vector<Edge> crossings = tree.crossings(*other, 100); !crossings.empty()) {
      throw std::runtime_error(fmt::format("the cloth crosses {} {}",
                                           other == &scene.cloth ? "itself" : "the body or a prop",
                                           places_of(*other, crossings)));
    }
  }
}

std::vector<double> strains_of(const Mesh& cloth) {
  std::vector<double> strains;
  for (std::size_t face = 0; face < cloth.faces.size(); ++face) {
    const auto [a, b, c] = cloth.faces[face];
    const Vec2d u = cloth.flat[face][1] - cloth.flat[face][0];
    const Vec2d v = cloth.flat[face][2] - cloth.flat[face][0];
    const Vec3d p = (cloth.points[b] - cloth.points[a]) / cross(u, v);
    const Vec3d q = (cloth.points[c] - cloth.points[a]) / cross(u, v);
    strains.push_back(
        largest_strain({packed((p * v.y - q * u.y).as<float>()), packed((q * u.x - p * v.x).as<float>())}));
  }
  return strains;
}

double strain_quantile(const Mesh& cloth, double share) {
  const std::vector<double> strains = strains_of(cloth);
  std::vector<std::pair<double, double>> with_areas;
  double left = 0;
  for (int face = 0; face < std::ssize(strains); ++face)
    left += share * with_areas.emplace_back(strains[face], std::abs(flat_area(cloth.flat[face]))).second;
  std::ranges::sort(with_areas);
  for (const auto& [strain, area] : with_areas) {
    if ((left -= area) <= 0) return strain;
  }
  return with_areas.back().first;
}

std::vector<Ease> ease_of(const Wardrobe& wardrobe, const std::vector<Girth>& girths) {
  const Scene& scene = wardrobe.scene;
  std::vector<Ease> table;
  for (const Girth& girth : girths) {
    for (const std::vector<SectionCut>& loop : loops_of(cuts_through(scene.cloth, girth.centre, girth.normal))) {
      if (!goes_round(loop, girth)) continue;
      Ease ease{wardrobe.garment_of(loop[0].face), girth.place, "", 0, girth.length, girth.give, 0};
      std::set<std::string> panels;
      for (const SectionCut& cut : loop) {
        ease.cloth += cut.flat_length;
        ease.strain_limit =
            std::max(ease.strain_limit, scene.fabric_of_panel[scene.panel_of_face[cut.face]].strain_limit);
        ease.loop.push_back(cut.ends[0]);
        panels.insert(wardrobe.panel_name(cut.face));
      }
      ease.panels = listed(panels);
      table.push_back(std::move(ease));
    }
  }
  return table;
}

std::vector<Pinch> pinches_of(const std::vector<Vec3d>& wanted, const std::vector<Vec3d>& reached) {
  std::vector<Pinch> dents;
  for (std::size_t i = 0; i < wanted.size(); ++i) {
    if (const double depth = norm(wanted[i] - reached[i]); depth > 1e-3) dents.push_back({wanted[i], depth, i});
  }
  std::ranges::stable_sort(dents, std::greater(), &Pinch::depth);
  std::vector<Pinch> pinches;
  for (const Pinch& dent : dents) {
    if (std::ranges::none_of(pinches, [&](const Pinch& deeper) { return norm(deeper.at - dent.at) < 0.1; }))
      pinches.push_back(dent);
  }
  return pinches;
}

std::vector<int> tight_cuffs(const Scene& scene, const std::vector<Pinch>& pinches) {
  constexpr double kUnsightlyDent = 0.008, kAcrossALimb = 0.12;
  struct Tally {
    double area = 0, stretched_area = 0;
    bool by_a_dent = false;
  };
  std::vector<Tally> panels(scene.fabric_of_panel.size());
  const std::vector<double> strains = strains_of(scene.as_ironed());
  double area = 0;
  for (int face = 0; face < std::ssize(strains); ++face) {
    const int panel = scene.panel_of_face[face];
    area += std::abs(flat_area(scene.cloth.flat[face]));
    panels[panel].area += std::abs(flat_area(scene.cloth.flat[face]));
    if (strains[face] < scene.fabric_of_panel[panel].strain_limit / 2) continue;
    panels[panel].stretched_area += std::abs(flat_area(scene.cloth.flat[face]));
    const Vec3d at = scene.cloth.points[scene.cloth.faces[face][0]];
    panels[panel].by_a_dent |= std::ranges::any_of(pinches, [&](const Pinch& pinch) {
      return pinch.depth > kUnsightlyDent && norm(pinch.at - at) < kAcrossALimb;
    });
  }
  std::vector<int> cuffs;
  double cuff_area = 0;
  for (int panel = 0; panel < std::ssize(panels); ++panel) {
    if (!panels[panel].by_a_dent || panels[panel].stretched_area < panels[panel].area / 2) continue;
    cuffs.push_back(panel);
    cuff_area += panels[panel].area;
  }
  return cuff_area < kSmallPart * area ? cuffs : std::vector<int>();
}

void require_still_up(const Wardrobe& wardrobe, const SewingPlan& plan) {
  const Mesh& cloth = wardrobe.scene.cloth;
  std::vector<int> face_of(cloth.points.size());
  for (int face = 0; face < std::ssize(cloth.faces); ++face) {
    for (const int vertex : cloth.faces[face]) face_of[vertex] = face;
  }
  struct Drop {
    double least = 1e9;
    std::set<std::string> panels;
  };
  std::map<int, Drop> by_garment;
  for (const Hold& hold : plan.holds) {
    if (hold.purpose != Hold::support) continue;
    const int vertex = wardrobe.vertex_of[hold.vertex];
    Drop& drop = by_garment[wardrobe.garment_of(face_of[vertex])];
    drop.least = std::min(drop.least, hold.point.y - cloth.points[vertex].y);
    drop.panels.insert(wardrobe.panel_name(face_of[vertex]));
  }
  for (const auto& [garment, drop] : by_garment) {
    if (drop.least < kSlidOff) continue;
    throw Unwearable(fmt::format("it slides off: {} came down {:.0f} cm", listed(drop.panels), 100 * drop.least),
                     "use a smaller size, or set `belt = true` or `elastic` in its seam file");
  }
}

void require_off_the_floor(const Wardrobe& wardrobe, const std::vector<Garment>& first, const Mesh& body) {
  constexpr double kAnkles = 0.2, kKnees = 0.3, kBeside = 0.2;  // of the body's height
  const Mesh& cloth = wardrobe.scene.cloth;
  const Bounds<Vec3d> stood = bounds_of(body.points);
  const Bounds<Vec3d> now = bounds_of(std::span(wardrobe.scene.colliders.points).first(body.points.size()));
  if (body.points.empty() || now.size().y < 0.5 * stood.size().y) return;
  DisjointSets shells(cloth.points.size());
  for (const auto& [a, b, c] : cloth.faces) {
    shells.join(a, b);
    shells.join(a, c);
  }
  std::map<int, Bounds<Vec3d>> began;
  std::map<int, Bounds<double>> ended;
  std::size_t given = 0;
  for (const Garment& garment : first) {
    for (const Vec3d& point : garment.mesh.points) {
      const int vertex = wardrobe.vertex_of[given++];
      began[shells.find(vertex)].add(point);
      ended[shells.find(vertex)].add(cloth.points[vertex].y);
    }
  }
  const double height = stood.size().y;
  for (int face = 0; face < std::ssize(cloth.faces); ++face) {
    const int shell = shells.find(cloth.faces[face][0]);
    const Vec3d gap = greater(began[shell].low - stood.high, stood.low - began[shell].high);
    if (greater(gap.x, gap.z) > kBeside * height || began[shell].high.y < kKnees * height ||
        ended[shell].high > now.low.y + kAnkles * height)
      continue;
    throw Unwearable(fmt::format("it falls off the body: {} of garment {} ends on the floor", wardrobe.panel_name(face),
                                 wardrobe.garment_of(face)),
                     "check that it is joined to the rest, and that it starts on this body", {cloth.points[shell]});
  }
}

void require_worn(const Wardrobe& wardrobe, const SewingPlan& plan, const std::vector<Pinch>& pinches) {
  require_big_enough(wardrobe, plan, pinches);
  require_still_up(wardrobe, plan);
}

}  // namespace toile::sim
