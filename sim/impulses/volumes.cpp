// Sifakis, Marino and Teran 2008, section 5: each collision's four vertices span a tetrahedron of incompressible fluid,
// and the pressures that keep all their volumes solve FᵀM⁻¹F p = V_goal − V (Eq. 4), by Newton's method. Here a
// pressure may not be negative, which releases a pair that is parting without a new search for collisions.
#include <algorithm>
#include <unordered_map>

#include "sim/impulses/responses.hpp"

namespace toile::sim::impulses {
namespace {

/// Normal to both edges, or to the triangle; its length is twice the area on which the fluid presses.
Vec3d base_of(const Pair& pair, const Vec3d* x) {
  const int* v = pair.vertex;
  return pair.kind == PairKind::point_triangle ? cross(x[v[2]] - x[v[1]], x[v[3]] - x[v[1]])
                                               : cross(x[v[1]] - x[v[0]], x[v[3]] - x[v[2]]);
}

/// One row of Fᵀ, with the volume divided by its first base, so that it reads as a gap.
struct Tetrahedron {
  int vertex[4];      ///< among those that collide; -1 for none
  Vec3d slope[4];     ///< Eq. 3
  double per_volume;  ///< 0 where the gap itself is kept
  double lack, diagonal;
};

/// A volume says nothing of the gap between edges that are nearly parallel, of a point that comes at a triangle from
/// the side, or of rods.
double gap_per_volume(const Collision& collision, const Vec3d* before, const Vec3d* x) {
  const Pair& pair = collision.pair;
  if (pair.vertex[1] < 0 || pair.offset > 0) return 0;
  const Vec3d first = base_of(pair, before), last = base_of(pair, x);
  const double size =
      greater(norm2(x[pair.vertex[3]] - x[pair.vertex[2]]), norm2(x[pair.vertex[2]] - x[pair.vertex[1]]));
  const double area = dot(first, collision.normal);
  const bool is_sound = square(area) > 0.8 * norm2(first) && std::abs(area) > 0.2 * size &&
                        dot(last, collision.normal) * area > 0.8 * norm2(last) &&
                        dot(last, collision.normal) * area > 0.5 * square(area) &&
                        dot(before[pair.vertex[0]] - before[pair.vertex[2]], first) * area > 0;
  return is_sound ? 1 / area : 0;
}

class Fluid {
 public:
  explicit Fluid(Response& response) : response_(response) {
    std::unordered_map<int, int> number;
    for (const Response::Cushion& cushion : response.cushions) {
      Tetrahedron& one = tetrahedra_.emplace_back();
      one.per_volume = gap_per_volume(cushion.collision, response.state.x_before.data(), response.state.x.data());
      for (int k = 0; k < 4; ++k) {
        const int vertex = cushion.collision.pair.vertex[k];
        one.vertex[k] = vertex < 0 ? -1 : number.try_emplace(vertex, static_cast<int>(vertices_.size())).first->second;
        if (one.vertex[k] < std::ssize(vertices_)) continue;
        vertices_.push_back(vertex);
        inverse_mass_.push_back(response.inverse_mass(vertex));
      }
    }
  }

  /// False if every volume is already near enough.
  bool linearize() {
    const Vec3d* x = response_.state.x.data();
    bool lacks = false;
    for (std::size_t i = 0; i < tetrahedra_.size(); ++i) {
      const auto& [collision, goal, pressure] = response_.cushions[i];
      Tetrahedron& one = tetrahedra_[i];
      one.lack = goal - (one.per_volume == 0 ? gap(collision, x, one) : volume(collision.pair, x, one));
      one.diagonal = 1e-30;
      for (int k = 0; k < 4 && one.vertex[k] >= 0; ++k)
        one.diagonal += norm2(one.slope[k]) * inverse_mass_[one.vertex[k]];
      lacks = lacks || one.lack > kTolerance * goal;
    }
    return lacks;
  }

  /// Conjugate gradients, projected on the pressures that do not pull (Renouf and Alart 2005).
  std::vector<double> solve() {
    constexpr int kMostIterations = 100;
    const std::size_t count = tetrahedra_.size();
    std::vector<double> change(count), direction(count), step(count), residual(count), last(count), product;
    for (std::size_t i = 0; i < count; ++i) residual[i] = tetrahedra_[i].lack;
    double last_energy = HUGE_VAL;
    for (int iteration = 0; iteration < kMostIterations; ++iteration) {
      const auto is_spent = [&](std::size_t i) { return response_.cushions[i].pressure + change[i] <= 0; };
      double energy = 0, overlap = 0, worst = 0;
      for (std::size_t i = 0; i < count; ++i) {
        const double free = is_spent(i) ? greater(residual[i], 0.0) : residual[i];
        overlap += free * last[i];
        energy += free * (last[i] = free / tetrahedra_[i].diagonal);
        worst = greater(worst, std::abs(free) / response_.cushions[i].goal);
      }
      if (worst < kTolerance / 2) break;
      const double kept = greater(energy - overlap, 0.0) / last_energy;
      last_energy = energy;
      for (std::size_t i = 0; i < count; ++i) {
        direction[i] = last[i] + kept * direction[i];
        if (is_spent(i)) direction[i] = greater(direction[i], 0.0);
      }
      double stride = stride_along(direction, residual, product);
      // The move that the bounds leave is searched again, so that the energy cannot rise.
      for (std::size_t i = 0; i < count; ++i)
        step[i] = greater(stride * direction[i], -response_.cushions[i].pressure - change[i]);
      stride = lesser(stride_along(step, residual, product), 1.0);
      for (std::size_t i = 0; i < count; ++i) {
        change[i] += stride * step[i];
        residual[i] -= stride * product[i];
      }
    }
    return change;
  }

  void apply(const std::vector<double>& change) {
    find_moves(change);
    for (std::size_t i = 0; i < vertices_.size(); ++i) response_.state.x.data()[vertices_[i]] += moves_[i];
    for (std::size_t i = 0; i < change.size(); ++i) response_.cushions[i].pressure += change[i];
  }

 private:
  static constexpr double kTolerance = 0.1;  // of a goal

  static double gap(const Collision& collision, const Vec3d* x, Tetrahedron& one) {
    for (int k = 0; k < 4; ++k) one.slope[k] = collision.normal * collision.weight[k];
    return collision.gap(x);
  }

  static double volume(const Pair& pair, const Vec3d* x, Tetrahedron& one) {
    const int* v = pair.vertex;
    const Vec3d a = x[v[1]] - x[v[0]], b = x[v[2]] - x[v[0]], c = x[v[3]] - x[v[0]];
    const double scale = pair.kind == PairKind::point_triangle ? -one.per_volume : one.per_volume;
    one.slope[1] = cross(b, c) * scale;
    one.slope[2] = cross(c, a) * scale;
    one.slope[3] = cross(a, b) * scale;
    one.slope[0] = -(one.slope[1] + one.slope[2] + one.slope[3]);
    return dot(a, one.slope[1]);
  }

  /// M⁻¹F p
  void find_moves(const std::vector<double>& pressures) {
    moves_.assign(vertices_.size(), {});
    for (std::size_t i = 0; i < pressures.size(); ++i) {
      const Tetrahedron& one = tetrahedra_[i];
      for (int k = 0; k < 4 && one.vertex[k] >= 0 && pressures[i] != 0; ++k)
        moves_[one.vertex[k]] += one.slope[k] * (pressures[i] * inverse_mass_[one.vertex[k]]);
    }
  }

  /// Leaves the matrix times `direction` in `product`. The fluid gives very slightly, or goals that contradict each
  /// other would need pressures without end.
  double stride_along(const std::vector<double>& direction, const std::vector<double>& residual,
                      std::vector<double>& product) {
    constexpr double kGive = 3e-3;
    find_moves(direction);
    product.resize(direction.size());
    double slope = 0, curvature = 1e-300;
    for (std::size_t i = 0; i < direction.size(); ++i) {
      const Tetrahedron& one = tetrahedra_[i];
      product[i] = kGive * one.diagonal * direction[i];
      for (int k = 0; k < 4 && one.vertex[k] >= 0; ++k) product[i] += dot(one.slope[k], moves_[one.vertex[k]]);
      slope += direction[i] * residual[i];
      curvature += direction[i] * product[i];
    }
    return greater(slope, 0.0) / curvature;
  }

  Response& response_;
  std::vector<Tetrahedron> tetrahedra_;
  std::vector<int> vertices_;
  std::vector<double> inverse_mass_;
  std::vector<Vec3d> moves_;
};

}  // namespace

void preserve_volumes(Response& response) {
  constexpr int kNewtonIterations = 5;  // M
  Fluid fluid(response);
  for (int iteration = 0; iteration < kNewtonIterations && fluid.linearize(); ++iteration) fluid.apply(fluid.solve());
}

}  // namespace toile::sim::impulses
