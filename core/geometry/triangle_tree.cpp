// A bounding volume hierarchy, split near the median of the longest axis (Pharr, Jakob and Humphreys 2023, "Physically
// Based Rendering", 4th edition, section 7.3, the "equal counts" split).
#include "core/geometry/triangle_tree.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <span>

#include "core/geometry/distance.hpp"
#include "core/geometry/spatial_order.hpp"
#include "core/parallel.hpp"

namespace toile {
namespace {

constexpr int kLeafFaces = 8;

using TriangleCorners = std::array<Vec3d, 3>;

inline TriangleCorners corners_of(const Mesh& mesh, int face) {
  const auto [a, b, c] = mesh.faces[face];
  return {mesh.points[a], mesh.points[b], mesh.points[c]};
}

inline Bounds<Vec3d> box_of(const Mesh& mesh, int face) {
  const auto [a, b, c] = corners_of(mesh, face);
  return {lesser(lesser(a, b), c), greater(greater(a, b), c), false};
}

inline bool overlap(const Bounds<Vec3d>& a, const Bounds<Vec3d>& b, double margin) {
  const Vec3d gap = greater(a.low - b.high, b.low - a.high);
  return greater(greater(gap.x, gap.y), gap.z) <= margin;
}

/// Six times the tetrahedron's signed volume, in plain floating point.
double orient3d(Vec3d a, Vec3d b, Vec3d c, Vec3d d) { return dot(cross(b - a, c - a), d - a); }

/// Whether the line through `p` and `q` goes through the triangle.
bool line_meets_triangle(Vec3d p, Vec3d q, const TriangleCorners& t) {
  const auto [least, most] =
      std::minmax({orient3d(p, q, t[0], t[1]), orient3d(p, q, t[1], t[2]), orient3d(p, q, t[2], t[0])});
  return least >= 0 || most <= 0;
}

/// `shared` has a bit for each of the `own` corners that is also one of the target's.
bool an_edge_pierces(const TriangleCorners& own, const TriangleCorners& target, unsigned shared) {
  constexpr double kCoplanar = 1e-18;
  const Vec3d normal = cross(target[1] - target[0], target[2] - target[0]);
  unsigned above = 0, below = 0;
  for (unsigned k = 0; k < 3; ++k) {
    const double height = dot(normal, own[k] - target[0]);
    above |= static_cast<unsigned>(height >= kCoplanar) << k;
    below |= static_cast<unsigned>(height <= -kCoplanar) << k;
  }
  above &= ~shared;
  below &= ~shared;
  if (lesser(above, below) == 0) return false;
  for (unsigned k = 0; k < 3; ++k) {
    const unsigned next = (k + 1) % 3, ends = 1U << k | 1U << next;
    if ((above & ends) != 0 && (below & ends) != 0 && line_meets_triangle(own[k], own[next], target)) return true;
  }
  return false;
}

unsigned corners_among(const Triangle& own, const Triangle& other) {
  unsigned bits = 0;
  for (unsigned k = 0; k < 3; ++k) {
    for (const int vertex : other) bits |= static_cast<unsigned>(own[k] == vertex) << k;
  }
  return bits;
}

/// Along the line between their centres, which settles nearly all neighbours in a surface. They may touch.
inline bool lie_apart(const TriangleCorners& a, const TriangleCorners& b) {
  const Vec3d axis = a[0] + a[1] + a[2] - b[0] - b[1] - b[2];
  const auto height = [&](const Vec3d& point) { return dot(point - a[0], axis); };
  return norm2(axis) > 0 &&
         lesser(0.0, lesser(height(a[1]), height(a[2]))) >= greater(height(b[0]), greater(height(b[1]), height(b[2])));
}

bool cross_each_other(const Mesh& a, int face_a, const Mesh& b, int face_b) {
  const unsigned shared = &a == &b ? corners_among(a.faces[face_a], b.faces[face_b]) : 0;
  if (std::popcount(shared) > 1) return false;
  const TriangleCorners first = corners_of(a, face_a), second = corners_of(b, face_b);
  if (lie_apart(first, second)) return false;
  return an_edge_pierces(first, second, shared) ||
         an_edge_pierces(second, first, shared == 0 ? 0 : corners_among(b.faces[face_b], a.faces[face_a]));
}

Vec3d offset_from(const TriangleCorners& triangle, const Vec3d& point) {
  const std::array<Vec3d, 4> x{point, triangle[0], triangle[1], triangle[2]};
  return closest_point_triangle(x.data()).offset;
}

}  // namespace

TriangleTree::TriangleTree(const Mesh& mesh) : mesh_(mesh), boxes_(mesh.faces.size()) {
  const int faces = static_cast<int>(mesh.faces.size());
  std::vector<Vec3d> centres(faces);
  parallel_for(faces, 4096, [&](int face) { centres[face] = box_of(mesh, face).centre(); });
  order_ = spatial_order(centres);
  parallel_for(faces, 4096, [&](int i) { boxes_[i] = box_of(mesh, order_[i]); });
  build(0, faces);
}

int TriangleTree::build(int first, int end) {
  const int index = static_cast<int>(nodes_.size());
  nodes_.push_back({{}, first, end, 0});
  Bounds<Vec3d> box;
  const auto take_in = [&](const Bounds<Vec3d>& part) {
    box.add(part.low);
    box.add(part.high);
  };
  if (end - first <= kLeafFaces) {
    for (int i = first; i < end; ++i) take_in(boxes_[i]);
  } else {
    const int middle = first + static_cast<int>(std::bit_floor(static_cast<unsigned>(end - first - 1)));
    const int first_child = build(first, middle), second_child = build(middle, end);
    nodes_[index].second_child = second_child;
    take_in(nodes_[first_child].box);
    take_in(nodes_[second_child].box);
  }
  nodes_[index].box = box;
  return index;
}

template <class Visit>
bool TriangleTree::any_face_near(const Bounds<Vec3d>& box, const double& margin, const Visit& visit, int node) const {
  const Node& at = nodes_[node];
  if (!overlap(at.box, box, margin)) return false;
  if (at.second_child != 0)
    return any_face_near(box, margin, visit, node + 1) || any_face_near(box, margin, visit, at.second_child);
  for (int i = at.first; i < at.end; ++i) {
    if (overlap(boxes_[i], box, margin) && visit(order_[i])) return true;
  }
  return false;
}

/// Between a leaf's faces and those after them, below `node`.
void TriangleTree::add_own_crossings(int leaf, int node, std::size_t most, std::vector<Edge>& found) const {
  const Node &own = nodes_[leaf], &at = nodes_[node];
  if (at.end <= own.first || !overlap(at.box, own.box, 0) || found.size() >= most) return;
  if (at.second_child != 0) {
    add_own_crossings(leaf, node + 1, most, found);
    return add_own_crossings(leaf, at.second_child, most, found);
  }
  // Listed first and tested after, since a branch on each pair of boxes could not be predicted.
  std::array<Edge, std::size_t{kLeafFaces} * kLeafFaces> near;
  std::size_t count = 0;
  for (int i = own.first; i < own.end; ++i) {
    if (!overlap(boxes_[i], at.box, 0)) continue;
    for (int k = std::max(at.first, i + 1); k < at.end; ++k) {
      near[count] = {order_[i], order_[k]};
      count += static_cast<std::size_t>(overlap(boxes_[i], boxes_[k], 0));
    }
  }
  for (const auto& [a, b] : std::span(near).first(count)) {
    if (cross_each_other(mesh_, a, mesh_, b)) found.push_back({std::min(a, b), std::max(a, b)});
  }
}

std::vector<Edge> TriangleTree::crossings(const Mesh& other, std::size_t most) const {
  // In rounds, so that a mesh that crosses everywhere is given up early, and the same way at any thread count.
  constexpr int kItemsPerTask = 256, kTasksPerRound = 32;
  const bool is_own = &other == &mesh_;
  const int items = static_cast<int>(is_own ? nodes_.size() : other.faces.size());
  std::vector<Edge> found;
  for (int first = 0; first < items && found.size() < most; first += kItemsPerTask * kTasksPerRound) {
    std::array<std::vector<Edge>, kTasksPerRound> by_task;
    parallel_for(std::min(items - first, kItemsPerTask * kTasksPerRound), kItemsPerTask, [&](int i) {
      const int item = first + i;
      std::vector<Edge>& pairs = by_task[i / kItemsPerTask];
      if (is_own && nodes_[item].second_child == 0) add_own_crossings(item, 0, most, pairs);
      if (is_own || pairs.size() >= most) return;
      any_face_near(box_of(other, item), 0, [&](int own) {
        if (cross_each_other(other, item, mesh_, own)) pairs.push_back({item, own});
        return pairs.size() >= most;
      });
    });
    for (const std::vector<Edge>& pairs : by_task) found.insert(found.end(), pairs.begin(), pairs.end());
  }
  std::ranges::sort(found);
  found.resize(std::min(found.size(), most));
  return found;
}

bool TriangleTree::touches(const Mesh& other, double clearance) const {
  const auto near = [&](const TriangleCorners& points, const TriangleCorners& triangle) {
    return std::ranges::any_of(
        points, [&](const Vec3d& point) { return norm2(offset_from(triangle, point)) < square(clearance); });
  };
  for (int face = 0; face < std::ssize(other.faces); ++face) {
    const TriangleCorners theirs = corners_of(other, face);
    const bool touching = any_face_near(bounds_of(theirs), clearance, [&](int own) {
      const TriangleCorners ours = corners_of(mesh_, own);
      return cross_each_other(other, face, mesh_, own) || near(theirs, ours) || near(ours, theirs);
    });
    if (touching) return true;
  }
  return false;
}

std::vector<int> TriangleTree::faces_near(const Bounds<Vec3d>& box, double margin) const {
  std::vector<int> faces;
  any_face_near(box, margin, [&](int face) {
    faces.push_back(face);
    return false;
  });
  return faces;
}

TriangleTree::Nearest TriangleTree::nearest(const Vec3d& to, double radius) const {
  Nearest best;
  // The search narrows as it goes, so a small radius is tried first.
  for (double tried = std::min(radius, 0.01); best.face < 0; tried = std::min(radius, 2 * tried)) {
    double margin = tried;
    any_face_near(Bounds<Vec3d>{to, to, false}, margin, [&](int face) {
      const Vec3d offset = offset_from(corners_of(mesh_, face), to);
      if (norm(offset) < margin) {
        margin = norm(offset);
        best = {face, to - offset};
      }
      return false;
    });
    if (tried >= radius) break;
  }
  return best;
}

std::string place_of_point(const Vec3d& at) { return fmt::format("at ({:.3f}, {:.3f}, {:.3f})", at.x, at.y, at.z); }

std::string places_of(const Mesh& mesh, const std::vector<Edge>& crossings) {
  std::vector<Vec3d> places;
  std::string text;
  for (const Edge& crossing : crossings) {
    const Vec3d at = mesh.points[mesh.faces[crossing[0]][0]];
    if (std::ranges::any_of(places, [&](const Vec3d& known) { return norm(known - at) < 0.05; })) continue;
    if (places.size() == 5) return text + " and elsewhere";
    text += fmt::format("{}({:.3f}, {:.3f}, {:.3f})", places.empty() ? "at " : ", ", at.x, at.y, at.z);
    places.push_back(at);
  }
  return text;
}

}  // namespace toile
