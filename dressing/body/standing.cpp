#include "dressing/body/standing.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "core/disjoint_sets.hpp"

namespace toile {
namespace {

/// A mesh seen along a trial up axis, with heights as shares of its stature.
class UprightView {
 public:
  UprightView(const Mesh& mesh, Vec3d up) : mesh_(mesh), up_(up) {
    const auto [low, high] = std::ranges::minmax(mesh.points, {}, [&](Vec3d point) { return dot(point, up); });
    floor = dot(low, up);
    stature = dot(high, up) - floor;
  }

  /// The box round each closed outline of the section, leaving out those as small as a finger.
  std::vector<Bounds<Vec3d>> outlines(double share) const {
    const auto height = [&](int vertex) { return dot(mesh_.points[vertex], up_) - floor - share * stature; };
    DisjointSets sets(mesh_.points.size());
    std::vector<std::pair<int, Vec3d>> crossings;
    for (const Triangle& face : mesh_.faces) {
      for (int corner = 0; corner < 3; ++corner) {
        const int a = face[corner], b = face[(corner + 1) % 3];
        if (height(a) > 0 || height(b) <= 0) continue;
        sets.join(a, b);
        sets.join(a, face[(corner + 2) % 3]);
        crossings.emplace_back(a, mix(mesh_.points[a], mesh_.points[b], height(a) / (height(a) - height(b))));
      }
    }
    std::map<int, Bounds<Vec3d>> boxes;
    for (const auto& [vertex, point] : crossings) boxes[sets.find(vertex)].add(point);
    std::vector<Bounds<Vec3d>> large;
    for (const auto& [root, box] : boxes) {
      if (norm(box.size()) > 0.03 * stature) large.push_back(box);
    }
    return large;
  }

  Bounds<Vec3d> box_at(double share) const {
    Bounds<Vec3d> all;
    for (const auto& box : outlines(share)) {
      all.add(box.low);
      all.add(box.high);
    }
    return all;
  }

  Vec3d middle(double share) const { return box_at(share).centre(); }

  int levels_with_two_legs() const {
    return static_cast<int>(std::ranges::count_if(std::array{0.08, 0.14, 0.2, 0.3},
                                                  [&](double share) { return outlines(share).size() == 2; }));
  }

  /// Two legs below, and one head above them.
  int likeness() const {
    int score = levels_with_two_legs();
    for (const double share : {0.94, 0.97}) score += static_cast<int>(outlines(share).size() == 1);
    return score;
  }

  double floor, stature;

 private:
  const Mesh& mesh_;
  Vec3d up_;
};

Vec3d find_up(const Mesh& mesh, const std::optional<Vec3d>& facing) {
  const Vec3d size = bounds_of(mesh.points).size();
  Vec3d best{0, 1, 0};
  int best_score = -1;
  for (const Vec3d up : {Vec3d{0, 1, 0}, {0, 0, 1}, {0, -1, 0}, {0, 0, -1}, {1, 0, 0}, {-1, 0, 0}}) {
    if (std::abs(dot(size, up)) < 0.6 * std::max({size.x, size.y, size.z})) continue;
    if (facing && std::abs(dot(*facing, up)) > 0.5) continue;
    const int score = UprightView(mesh, up).likeness();
    if (score <= best_score) continue;
    best = up;
    best_score = score;
  }
  return best;
}

/// Square to the skin's principal axis as seen from above, and on the side of the toes.
Vec3d find_facing(const Mesh& mesh, Vec3d up) {
  const UprightView body(mesh, up);
  const Vec3d u{up.z, up.x, up.y}, v = cross(up, u), centre = body.middle(0.45);
  Vec2d mean, spread;
  double area = 0;
  const auto doubled_angle = [](Vec2d p) { return Vec2d{p.x * p.x - p.y * p.y, 2 * p.x * p.y}; };
  for (int face = 0; face < std::ssize(mesh.faces); ++face) {
    const auto [a, b, c] = mesh.faces[face];
    const Vec3d offset = (mesh.points[a] + mesh.points[b] + mesh.points[c]) / 3 - centre;
    const Vec2d flat{dot(offset, u), dot(offset, v)};
    const double weight = norm(area_vector(mesh, face));
    area += weight;
    mean += flat * weight;
    spread += doubled_angle(flat) * weight;
  }
  spread = spread / area - doubled_angle(mean / area);
  const double angle = std::atan2(spread.y, spread.x) / 2;
  Vec3d facing = v * std::cos(angle) - u * std::sin(angle);
  // No body is quite symmetric: one that nearly faces along an axis is meant to.
  for (const Vec3d axis : {u, v}) {
    if (std::abs(dot(facing, axis)) > std::cos(radians(5))) facing = axis;
  }
  return dot(body.middle(0.012) - body.middle(0.08), facing) < 0 ? -facing : facing;
}

double find_unit(double stature, const Path& file) {
  if (stature > 0.5 && stature < 2.6) return 1;
  // Centimetres, millimetres, inches, decimetres (MakeHuman) and feet.
  for (const double unit : {0.01, 0.001, 0.0254, 0.1, 0.3048}) {
    if (stature * unit > 0.88 && stature * unit < 2.3) return unit;
  }
  throw InputError(file, "",
                   fmt::format("the body is {:.4g} units tall, which is no one's height in any unit", stature),
                   "give its `unit` or its `height_cm` in [body]");
}

}  // namespace

std::optional<Vec3d> up_of_figure(const Mesh& mesh) {
  const Vec3d up = find_up(mesh, {});
  const UprightView view(mesh, up);
  const auto is_head_at = [&](double share) { return norm(view.box_at(share).size()) < 0.22 * view.stature; };
  // One level may miss, where the thighs touch.
  return view.levels_with_two_legs() >= 3 && is_head_at(0.9) && is_head_at(0.95) ? std::optional(up) : std::nullopt;
}

ToWorld find_standing_frame(const Mesh& mesh, const MeshFrame& given, const Path& file) {
  ToWorld frame;
  frame.up = given.up ? *given.up : find_up(mesh, given.facing);
  const UprightView body(mesh, frame.up);
  if (body.stature <= 0) throw InputError(file, "", "the mesh is flat", "give a mesh of a whole standing body");
  frame.front = given.facing ? *given.facing : find_facing(mesh, frame.up);
  frame.left = cross(frame.up, frame.front);
  frame.scale = given.height            ? *given.height / body.stature
                : given.metres_per_unit ? *given.metres_per_unit
                                        : find_unit(body.stature, file);
  const double height = body.stature * frame.scale;
  if (height < 0.3 || height > 3) {
    throw InputError(file, "", fmt::format("in the given unit the body is {:.4g} m tall", height),
                     "correct `unit` in [body], or leave it out");
  }
  // A body that already stands at the origin stays put, because patterns may be placed for it.
  const Vec3d centre = frame(body.middle(0.35));
  if (std::abs(centre.x) > 0.02 * height || std::abs(centre.z) > 0.06 * height) frame.shift = -centre;
  frame.shift.y = -body.floor * frame.scale;
  return frame;
}

}  // namespace toile
