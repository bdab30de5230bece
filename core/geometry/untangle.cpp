// Volino and Magnenat-Thalmann 2006, "Resolving Surface Collisions through Intersection Contour Minimization": the
// gradient of a contour's length at each edge that pierces a face, G = R − (E·R)/(E·N) N, summed
// over the contour as in their global scheme. A contour that will not shrink is a knot of folds, so the cloth round it
// is ironed out, ever more widely. The solver gives the cloth its size back, with contact on.
#include "core/geometry/untangle.hpp"

#include <algorithm>
#include <map>
#include <optional>
#include <set>

#include "core/disjoint_sets.hpp"
#include "core/geometry/distance.hpp"
#include "core/geometry/triangle_tree.hpp"
#include "core/progress.hpp"

namespace toile {
namespace {

constexpr int kMostRounds = 1200, kRoundsPerRing = 12, kMostRings = 12;
constexpr double kStride = 0.1;     // of the mean edge, in one round
constexpr double kLeastGap = 6e-5;  // that the solver is given to start from
constexpr std::size_t kMostPairs = 200000;

class Untangler {
 public:
  Untangler(Mesh& cloth, const Mesh& obstacle)
      : cloth_(cloth),
        obstacle_(obstacle),
        obstacle_tree_(obstacle),
        neighbours_(cloth.points.size()),
        age_(cloth.points.size()) {
    const std::vector<EdgeFaces> edges = edges_of(cloth.faces);
    for (const EdgeFaces& edge : edges) {
      neighbours_[edge.ends[0]].push_back(edge.ends[1]);
      neighbours_[edge.ends[1]].push_back(edge.ends[0]);
      stride_ +=
          kStride * norm(cloth.points[edge.ends[0]] - cloth.points[edge.ends[1]]) / static_cast<double>(edges.size());
    }
  }

  /// The obstacle's faces are numbered after the cloth's.
  std::vector<Edge> crossings(const TriangleTree& tree) const {
    std::vector<Edge> pairs = tree.crossings(cloth_, kMostPairs);
    for (const auto& [own, theirs] : obstacle_tree_.crossings(cloth_, kMostPairs))
      pairs.push_back({own, cloth_faces() + theirs});
    return pairs;
  }

  void loosen(const std::vector<Edge>& pairs) {
    const std::vector<Vec3d> moves = spread(contour_moves(pairs));
    for (std::size_t i = 0; i < moves.size(); ++i) cloth_.points[i] += moves[i];
    iron(pairs);
  }

  /// Cloth that is crumpled at the scale of its own triangles has lost no shape by being smoothed all over.
  void smooth_if_crumpled() {
    constexpr double kFlattestCrumple = 0.2;  // the median of 1 − cos, over the hinges
    constexpr int kMostPasses = 8;
    const std::vector<EdgeFaces> edges = edges_of(cloth_.faces);
    const auto crumple = [&] {
      std::vector<double> bends;
      for (const EdgeFaces& edge : edges) {
        if (edge.faces[1] < 0) continue;
        bends.push_back(1 - std::abs(dot(normalized(area_vector(cloth_, edge.faces[0])),
                                         normalized(area_vector(cloth_, edge.faces[1])))));
      }
      std::ranges::sort(bends);
      return bends.empty() ? 0 : bends[bends.size() / 2];
    };
    if (cloth_.faces.size() < 100 || crumple() < kFlattestCrumple) return;
    for (int pass = 0; pass < kMostPasses && crumple() > kFlattestCrumple / 5; ++pass)
      smooth(std::vector(cloth_.points.size(), kMostRings));
  }

  /// Parts whatever all but touches. Says whether anything did.
  bool part(const TriangleTree& tree) {
    std::vector<Vec3d> moves(cloth_.points.size());
    bool any = false;
    for (int face = 0; face < cloth_faces(); ++face) {
      const Bounds<Vec3d> box = bounds_of(corners(face));
      for (const int other : tree.faces_near(box, kLeastGap)) any = (other != face && part(face, other, moves)) || any;
      for (const int other : obstacle_tree_.faces_near(box, kLeastGap)) {
        any = part(face, cloth_faces() + other, moves) || any;
        any = part(cloth_faces() + other, face, moves) || any;
      }
    }
    for (std::size_t i = 0; i < moves.size(); ++i) cloth_.points[i] += normalized(moves[i]) * (kLeastGap / 2);
    return any;
  }

 private:
  int cloth_faces() const { return static_cast<int>(cloth_.faces.size()); }
  bool is_cloth(int vertex) const { return vertex < std::ssize(cloth_.points); }
  Vec3d point(int vertex) const {
    return is_cloth(vertex) ? cloth_.points[vertex] : obstacle_.points[vertex - cloth_.points.size()];
  }

  Triangle vertices(int face) const {
    if (face < cloth_faces()) return cloth_.faces[face];
    Triangle own = obstacle_.faces[face - cloth_faces()];
    for (int& vertex : own) vertex += static_cast<int>(cloth_.points.size());
    return own;
  }

  std::array<Vec3d, 3> corners(int face) const {
    const Triangle own = vertices(face);
    return {point(own[0]), point(own[1]), point(own[2])};
  }

  bool part(int face, int other, std::vector<Vec3d>& moves) const {
    const Triangle a = vertices(face), b = vertices(other);
    bool any = false;
    const auto push = [&](PairKind kind, const std::array<int, 4>& four) {
      if (std::set(four.begin(), four.end()).size() < 4) return;
      const std::array<Vec3d, 4> x{point(four[0]), point(four[1]), point(four[2]), point(four[3])};
      const Closest closest = closest_points(kind, x.data());
      if (norm(closest.offset) >= kLeastGap) return;
      any = true;
      for (int k = 0; k < 4; ++k) {
        if (is_cloth(four[k])) moves[four[k]] += normalized(closest.offset) * closest.weight[k];
      }
    };
    for (int i = 0; i < 3; ++i) {
      push(PairKind::point_triangle, {a[i], b[0], b[1], b[2]});
      for (int k = 0; k < 3 && face < other; ++k)
        push(PairKind::edge_edge, {a[i], a[(i + 1) % 3], b[k], b[(k + 1) % 3]});
    }
    return any;
  }

  /// Which way to move the edge, against the face that it pierces, to shorten the contour's piece in `own`.
  std::optional<Vec3d> gradient(int own, int corner, int pierced) const {
    const std::array<Vec3d, 3> a = corners(own), b = corners(pierced);
    const Triangle shared = vertices(pierced);
    if (std::ranges::count(shared, vertices(own)[corner]) +
            std::ranges::count(shared, vertices(own)[(corner + 1) % 3]) >
        0)
      return std::nullopt;
    const Vec3d from = a[corner], edge = a[(corner + 1) % 3] - from,
                normal = normalized(cross(b[1] - b[0], b[2] - b[0]));
    const double share = dot(b[0] - from, normal) / dot(edge, normal);
    if (!(share >= 0 && share <= 1)) return std::nullopt;
    for (int k = 0; k < 3; ++k) {
      if (dot(cross(b[(k + 1) % 3] - b[k], from + edge * share - b[k]), normal) < 0) return std::nullopt;
    }
    const Vec3d own_normal = cross(a[1] - a[0], a[2] - a[0]);
    Vec3d along = normalized(cross(normal, own_normal));
    if (dot(along, cross(own_normal, edge)) < 0) along = -along;
    // An edge that all but lies in the face would outweigh the rest of its contour.
    constexpr double kSteepest = 20;
    return along - normal * clamped(dot(edge, along) / dot(edge, normal), -kSteepest, kSteepest);
  }

  /// Each contour has two sides, and each side moves as one. Side 2i is pair i's first face, and 2i + 1 its second.
  std::vector<Vec3d> contour_moves(const std::vector<Edge>& pairs) const {
    DisjointSets sides(2 * pairs.size());
    std::vector<Vec3d> gradients(2 * pairs.size());
    std::map<Triangle, int> side_at;  // by an edge's ends and the face that it pierces
    for (int side = 0; side < std::ssize(gradients); ++side) {
      const int own = pairs[side / 2][side % 2], other = pairs[side / 2][1 - side % 2];
      for (int corner = 0; corner < 3; ++corner) {
        const std::optional<Vec3d> shortening = gradient(own, corner, other);
        if (!shortening) continue;
        gradients[side] += *shortening;
        gradients[side ^ 1] -= *shortening;
        const int a = vertices(own)[corner], b = vertices(own)[(corner + 1) % 3];
        const int met = side_at.try_emplace({lesser(a, b), greater(a, b), other}, side).first->second;
        sides.join(side, met);
        sides.join(side ^ 1, met ^ 1);
      }
    }
    std::vector<Vec3d> sums(gradients.size()), moves(cloth_.points.size());
    for (int side = 0; side < std::ssize(gradients); ++side) sums[sides.find(side)] += gradients[side];
    for (int side = 0; side < std::ssize(gradients); ++side) {
      // The two sides are one where a fold passes through itself.
      const Vec3d way = sides.find(side) == sides.find(side ^ 1) ? gradients[side] : sums[sides.find(side)];
      for (const int vertex : vertices(pairs[side / 2][side % 2])) {
        if (is_cloth(vertex)) moves[vertex] += normalized(way);
      }
    }
    // A long contour between two plies needs longer strides.
    for (std::size_t i = 0; i < moves.size(); ++i)
      moves[i] *= stride_ * lesser(1 + 0.5 * age_[i] / kRoundsPerRing, 3.0) / greater(norm(moves[i]), 1.0);
    return moves;
  }

  /// The neighbours go part of the way, or the contour would leave a pleat behind it.
  std::vector<Vec3d> spread(const std::vector<Vec3d>& moves) const {
    std::vector<Vec3d> wider = moves;
    for (std::size_t i = 0; i < moves.size(); ++i) {
      if (norm2(moves[i]) > 0) continue;
      for (const int next : neighbours_[i]) wider[i] += moves[next] / static_cast<double>(neighbours_[i].size());
    }
    return wider;
  }

  void iron(const std::vector<Edge>& pairs) {
    std::vector<int> rings(cloth_.points.size());
    std::vector<int> reached;
    for (const Edge& pair : pairs) {
      for (const int face : pair) {
        for (const int vertex : vertices(face)) {
          if (!is_cloth(vertex) || rings[vertex] > 0) continue;
          rings[vertex] = lesser(1 + ++age_[vertex] / kRoundsPerRing, kMostRings);
          reached.push_back(vertex);
        }
      }
    }
    for (std::size_t i = 0; i < reached.size(); ++i) {
      for (const int next : neighbours_[reached[i]]) {
        if (rings[next] >= rings[reached[i]] - 1) continue;
        rings[next] = rings[reached[i]] - 1;
        reached.push_back(next);
      }
    }
    smooth(rings);
  }

  /// The deeper a vertex lies in the patch that is being ironed, the further it goes towards its neighbours.
  void smooth(const std::vector<int>& rings) {
    const std::vector<Vec3d> before = cloth_.points;
    for (std::size_t i = 0; i < before.size(); ++i) {
      Vec3d pull;
      for (const int next : neighbours_[i])
        pull += (before[next] - before[i]) / static_cast<double>(neighbours_[i].size());
      cloth_.points[i] += pull * lesser(0.1 * rings[i], 0.5);
    }
  }

  Mesh& cloth_;
  const Mesh& obstacle_;
  TriangleTree obstacle_tree_;
  std::vector<std::vector<int>> neighbours_;
  std::vector<int> age_;  ///< the rounds for which each vertex has been in a crossing
  double stride_ = 0;
};

}  // namespace

Untangled untangle(Mesh& cloth, const Mesh& obstacle) {
  Untangler untangler(cloth, obstacle);
  std::vector<Edge> pairs = untangler.crossings(TriangleTree(cloth));
  Untangled result{pairs.size()};
  if (pairs.empty()) return result;
  untangler.smooth_if_crumpled();
  pairs = untangler.crossings(TriangleTree(cloth));
  Progress progress("untangling", kMostRounds);
  for (int round = 0; round < kMostRounds && pairs.size() < kMostPairs; ++round) {
    if (!pairs.empty()) {
      untangler.loosen(pairs);
    } else if (!untangler.part(TriangleTree(cloth))) {
      break;
    }
    pairs = untangler.crossings(TriangleTree(cloth));
    progress.advance();
  }
  for (const Edge& pair : pairs) result.knots.push_back(cloth.points[cloth.faces[pair[0]][0]]);
  return result;
}

}  // namespace toile
