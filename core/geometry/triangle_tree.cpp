// A bounding volume hierarchy, split at the median of the longest axis (Pharr, Jakob and Humphreys 2023, "Physically
// Based Rendering", 4th edition, section 7.3, the "equal counts" split).
#include "core/geometry/triangle_tree.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

#include "core/geometry/distance.hpp"
#include "core/parallel.hpp"

namespace toile {
namespace {

constexpr int kLeafFaces = 4;

using TriangleCorners = std::array<Vec3d, 3>;

TriangleCorners corners_of(const Mesh& mesh, int face) {
  const auto [a, b, c] = mesh.faces[face];
  return {mesh.points[a], mesh.points[b], mesh.points[c]};
}

bool overlap(const Bounds<Vec3d>& a, const Bounds<Vec3d>& b, double margin) {
  const Vec3d gap = greater(a.low - b.high, b.low - a.high);
  return gap.x <= margin && gap.y <= margin && gap.z <= margin;
}

/// Six times the tetrahedron's signed volume, in plain floating point.
double orient3d(Vec3d a, Vec3d b, Vec3d c, Vec3d d) { return dot(cross(b - a, c - a), d - a); }

/// Whether the line through `p` and `q` goes through the triangle.
bool line_meets_triangle(Vec3d p, Vec3d q, const TriangleCorners& t) {
  const auto [least, most] =
      std::minmax({orient3d(p, q, t[0], t[1]), orient3d(p, q, t[1], t[2]), orient3d(p, q, t[2], t[0])});
  return least >= 0 || most <= 0;
}

bool an_edge_pierces(const Mesh& of, int face, const Mesh& through, int other_face) {
  constexpr double kCoplanar = 1e-18;
  const TriangleCorners own = corners_of(of, face), target = corners_of(through, other_face);
  std::array<int, 3> side{};  // 0 in the target's plane, or at one of its vertices
  for (int k = 0; k < 3; ++k) {
    if (&of == &through && std::ranges::count(through.faces[other_face], of.faces[face][k]) > 0) continue;
    const double height = orient3d(target[0], target[1], target[2], own[k]);
    side[k] = static_cast<int>(height >= kCoplanar) - static_cast<int>(height <= -kCoplanar);
  }
  for (int k = 0; k < 3; ++k) {
    const int next = (k + 1) % 3;
    if (side[k] * side[next] < 0 && line_meets_triangle(own[k], own[next], target)) return true;
  }
  return false;
}

bool cross_each_other(const Mesh& a, int face_a, const Mesh& b, int face_b) {
  return an_edge_pierces(a, face_a, b, face_b) || an_edge_pierces(b, face_b, a, face_a);
}

Vec3d offset_from(const TriangleCorners& triangle, const Vec3d& point) {
  const std::array<Vec3d, 4> x{point, triangle[0], triangle[1], triangle[2]};
  return closest_point_triangle(x.data()).offset;
}

}  // namespace

TriangleTree::TriangleTree(const Mesh& mesh) : mesh_(mesh), order_(mesh.faces.size()) {
  std::iota(order_.begin(), order_.end(), 0);
  std::vector<Vec3d> centres;
  centres.reserve(order_.size());
  for (const int face : order_) centres.push_back(bounds_of(corners_of(mesh, face)).centre());
  build(0, static_cast<int>(order_.size()), centres);
}

int TriangleTree::build(int first, int end, const std::vector<Vec3d>& centres) {
  const int index = static_cast<int>(nodes_.size());
  nodes_.push_back({{}, first, end, 0});
  Bounds<Vec3d> box;
  if (end - first <= kLeafFaces) {
    for (int i = first; i < end; ++i) {
      for (const Vec3d& corner : corners_of(mesh_, order_[i])) box.add(corner);
    }
  } else {
    for (int i = first; i < end; ++i) box.add(centres[order_[i]]);
    const Vec3d size = box.size();
    const int axis = size.x >= size.y && size.x >= size.z ? 0 : size.y >= size.z ? 1 : 2;
    const int middle = (first + end) / 2;
    std::nth_element(order_.begin() + first, order_.begin() + middle, order_.begin() + end,
                     [&](int a, int b) { return centres[a][axis] < centres[b][axis]; });
    box = nodes_[build(first, middle, centres)].box;
    const int second = build(middle, end, centres);
    nodes_[index].second_child = second;
    box.add(nodes_[second].box.low);
    box.add(nodes_[second].box.high);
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
  return std::any_of(order_.begin() + at.first, order_.begin() + at.end,
                     [&](int face) { return overlap(bounds_of(corners_of(mesh_, face)), box, margin) && visit(face); });
}

std::vector<Edge> TriangleTree::crossings(const Mesh& other, std::size_t most) const {
  // In rounds, so that a mesh that crosses everywhere is given up early, and the same way at any thread count.
  constexpr int kFacesPerTask = 256, kTasksPerRound = 32;
  const int faces = static_cast<int>(other.faces.size());
  std::vector<Edge> found;
  for (int first = 0; first < faces && found.size() < most; first += kFacesPerTask * kTasksPerRound) {
    std::array<std::vector<Edge>, kTasksPerRound> by_task;
    parallel_for(std::min(faces - first, kFacesPerTask * kTasksPerRound), kFacesPerTask, [&](int i) {
      const int face = first + i;
      std::vector<Edge>& pairs = by_task[i / kFacesPerTask];
      if (pairs.size() >= most) return;
      any_face_near(bounds_of(corners_of(other, face)), 0, [&](int own) {
        if ((&other != &mesh_ || own > face) && cross_each_other(other, face, mesh_, own)) pairs.push_back({face, own});
        return pairs.size() >= most;
      });
    });
    for (const std::vector<Edge>& pairs : by_task) found.insert(found.end(), pairs.begin(), pairs.end());
  }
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
