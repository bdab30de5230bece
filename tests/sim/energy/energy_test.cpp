// Each energy is written out again here, in double, and the kernels' derivatives are held to its finite differences.
#include <Eigen/Eigenvalues>
#include <catch2/catch.hpp>
#include <numeric>

#include "core/geometry/distance.hpp"
#include "sim/energy/air.hpp"
#include "sim/energy/bending.hpp"
#include "sim/energy/friction.hpp"
#include "sim/energy/links.hpp"
#include "sim/energy/membrane.hpp"
#include "sim/energy/rod.hpp"
#include "sim/energy/solid.hpp"
#include "sim/energy/strain_limit.hpp"
#include "sim/lab/specimens.hpp"
#include "sim/model/rest_shape.hpp"

using namespace toile;
using namespace toile::sim;
using Eigen::MatrixXd;
using Eigen::VectorXd;

namespace {

using Points = std::vector<Vec3d>;
using Energy = std::function<double(const Points&)>;

struct Derivatives {
  VectorXd gradient;
  MatrixXd hessian;
};

Derivatives by_differences(const Energy& energy, const Points& at, double step) {
  const int size = 3 * static_cast<int>(at.size());
  const auto moved = [&](int i, double by_i, int j, double by_j) {
    Points points = at;
    points[i / 3][i % 3] += by_i * step;
    points[j / 3][j % 3] += by_j * step;
    return energy(points);
  };
  Derivatives result{VectorXd(size), MatrixXd(size, size)};
  for (int i = 0; i < size; ++i) {
    result.gradient(i) = (moved(i, 1, i, 0) - moved(i, -1, i, 0)) / (2 * step);
    for (int j = 0; j < size; ++j) {
      result.hessian(i, j) =
          (moved(i, 1, j, 1) - moved(i, 1, j, -1) - moved(i, -1, j, 1) + moved(i, -1, j, -1)) / square(2 * step);
    }
  }
  return result;
}

Derivatives gathered(int vertices, const std::function<Float4(int)>& gradient,
                     const std::function<Block3x3(int, int)>& hessian) {
  Derivatives result{VectorXd(3 * vertices), MatrixXd(3 * vertices, 3 * vertices)};
  for (int i = 0; i < 3 * vertices; ++i) {
    result.gradient(i) = gradient(i / 3)[i % 3];
    for (int j = 0; j < 3 * vertices; ++j) {
      const Block3x3 block = hessian(i / 3, j / 3);
      result.hessian(i, j) = (j % 3 == 0 ? block.x : j % 3 == 1 ? block.y : block.z)[i % 3];
    }
  }
  return result;
}

Derivatives gathered(const PointTerm& term) {
  return gathered(
      1, [&](int) { return term.gradient; }, [&](int, int) { return term.hessian; });
}

template <class FaceEnergy>
Derivatives gathered(const FaceEnergy& energy, const RestFace& face) {
  return gathered(
      3, [&](int a) { return energy.gradient(face.shape[a]); },
      [&](int a, int b) { return energy.hessian(face.shape[a], face.shape[b]); });
}

double error_of(const MatrixXd& found, const MatrixXd& wanted) { return (found - wanted).norm() / wanted.norm(); }

void check_equal(const Derivatives& found, const Derivatives& wanted) {
  CHECK(error_of(found.gradient, wanted.gradient) < 2e-3);
  CHECK(error_of(found.hessian, wanted.hessian) < 2e-3);
}

double least_eigenvalue(const MatrixXd& matrix) {
  return Eigen::SelfAdjointEigenSolver<MatrixXd>(matrix, Eigen::EigenvaluesOnly).eigenvalues()(0);
}

/// The solver's matrix is positive semi-definite and nowhere softer than the truth.
void check_safe(const Derivatives& safe, const Derivatives& truth) {
  CHECK(error_of(safe.gradient, truth.gradient) < 2e-3);
  CHECK(least_eigenvalue(safe.hessian) > -1e-5 * safe.hessian.norm());
  CHECK(least_eigenvalue(safe.hessian - truth.hessian) > -1e-3 * safe.hessian.norm());
}

const Mesh kTriangle{
    {{0, 0, 0}, {0.015, 0.002, 0}, {0.005, 0.013, 0}}, {{0, 1, 2}}, {{{{0, 0}, {0.015, 0.002}, {0.005, 0.013}}}}};

/// The triangle, stretched along weft and warp, sheared, and turned out of its plane.
Points deformed(double weft, double warp, double shear) {
  Points points;
  for (const Vec3d& p : kTriangle.points) {
    points.push_back(rotated(Vec3d{weft * p.x + shear * p.y, warp * p.y, 0}, normalized(Vec3d{1, 2, 3}), 0.9) +
                     Vec3d{0.3, 1.2, -0.1});
  }
  return points;
}

std::array<Vec3d, 2> yarns_of(const Points& x) {
  const auto& [a, b, c] = kTriangle.flat[0];
  const double area = cross(b - a, c - a);
  return {((x[1] - x[0]) * (c - a).y - (x[2] - x[0]) * (b - a).y) / area,
          ((x[2] - x[0]) * (b - a).x - (x[1] - x[0]) * (c - a).x) / area};
}

double cubic(double gap, double max_gap) { return 2 * std::pow(std::max(max_gap - gap, 0.0), 3) / (3 * max_gap); }

double dihedral(const Points& x) {
  const Vec3d a = normalized(cross(x[1] - x[0], x[2] - x[0]));
  const Vec3d b = normalized(cross(x[3] - x[0], x[1] - x[0]));
  return std::copysign(std::atan2(norm(cross(a, b)), dot(a, b)), dot(x[3] - x[0], a));
}

std::vector<RestHinge> hinges_of(const Mesh& mesh) {
  return rest_hinges(scene_of(mesh, {.warp_bend = 40e-6, .weft_bend = 15e-6}), edges_of(mesh.faces));
}

double bending_energy(const std::vector<RestHinge>& hinges, const Points& x) {
  const auto angle = [&](const RestHinge& hinge) {
    const auto [a, b, c, d] = hinge.vertex;
    return dihedral({x[a], x[b], x[c], x[d]});
  };
  double energy = 0;
  for (const RestHinge& hinge : hinges) {
    energy += hinge.stiffness * square(angle(hinge)) / 2;
    for (const Coupling& other : hinge.coupled)
      energy += other.hinge < 0 ? 0 : other.stiffness * angle(hinge) * angle(hinges[other.hinge]) / 2;
  }
  return energy;
}

Derivatives bending_derivatives(const std::vector<RestHinge>& hinges, const Points& x) {
  std::vector<Bending> bendings;
  bendings.reserve(hinges.size());
  for (const RestHinge& hinge : hinges) bendings.emplace_back(hinge, x.data(), x.data(), 0);
  std::vector<Float4> gradient(x.size());
  std::vector<std::vector<Block3x3>> hessian(x.size(), std::vector<Block3x3>(x.size()));
  for (std::size_t i = 0; i < hinges.size(); ++i) {
    bendings[i].find_moment(hinges[i], bendings.data());
    for (int a = 0; a < 4; ++a) {
      gradient[hinges[i].vertex[a]] += bendings[i].gradient(a);
      for (int b = 0; b < 4; ++b) hessian[hinges[i].vertex[a]][hinges[i].vertex[b]] += bendings[i].hessian(a, b);
    }
  }
  return gathered(
      static_cast<int>(x.size()), [&](int a) { return gradient[a]; }, [&](int a, int b) { return hessian[a][b]; });
}

Float4 packed(const Vec3d& vector) { return sim::packed(vector.as<float>()); }

}  // namespace

TEST_CASE("the membrane's derivatives are its energy's") {
  const auto [weft, warp, shear] =
      GENERATE(table<double, double, double>({{1.03, 1.01, 0.1}, {0.9, 1.02, -0.2}, {0.7, 0.8, 0.05}}));
  const double viscosity = GENERATE(0.0, 0.5);
  const RestFace face = rest_faces(scene_of(kTriangle, {.warp_stretch = 900, .weft_stretch = 300, .shear = 25}))[0];
  const Points x = deformed(weft, warp, shear);
  const Points before = deformed(1.01, 0.99, 0);
  const Energy energy = [&](const Points& at) {
    const auto now = yarns_of(at);
    const auto then = yarns_of(before);
    double density =
        25 * (square(dot(now[0], now[1])) + viscosity * square(dot(now[0], now[1]) - dot(then[0], then[1])));
    for (int k = 0; k < 2; ++k) {
      const double strain = norm(now[k]) - 1;
      const double buckled = std::min(strain + face.buckling_strain, 0.0);
      density += (k == 0 ? 300 : 900) * (square(strain) - (1 - face.buckled_share) * square(buckled) +
                                         viscosity * square(norm(now[k]) - norm(then[k])));
    }
    return face.area * density / 2;
  };
  const auto membrane = [&](HessianKind curvature) {
    return gathered(
        Membrane(face, deformation_of(face, x.data()), deformation_of(face, before.data()), viscosity, curvature),
        face);
  };
  check_equal(membrane(HessianKind::exact), by_differences(energy, x, 1e-6));
  check_safe(membrane(HessianKind::safe), by_differences(energy, x, 1e-6));
}

TEST_CASE("the strain limit's derivatives are its energy's") {
  const auto [weft, warp, shear] =
      GENERATE(table<double, double, double>({{1.05, 0.95, 0.02}, {1.04, 1.045, 0.01}, {1.05, 1.05, 0}}));
  const RestFace face = rest_faces(scene_of(kTriangle, {}))[0];
  const Points x = deformed(weft, warp, shear);
  const Energy energy = [&](const Points& at) {
    const auto [u, v] = yarns_of(at);
    const double mean = (norm2(u) + norm2(v)) / 2;
    const double spread = std::hypot((norm2(u) - norm2(v)) / 2, dot(u, v));
    return 7 * (cubic(1.06 - std::sqrt(mean + spread), 0.03) + cubic(1.06 - std::sqrt(mean - spread), 0.03));
  };
  check_equal(gathered(StrainLimit(deformation_of(face, x.data()), 0.06F, 0.03F, {7}), face),
              by_differences(energy, x, 1e-7));
}

TEST_CASE("a hinge's derivatives are its energy's") {
  const double angle = GENERATE(-2.5, -0.4, 0.1, 1.3);
  const double from_rest = GENERATE(0.0, 0.6);
  const Points x{
      {0, 0, 0}, {0.015, 0, 0}, {0.004, 0.012, 0}, Vec3d{0.011, -0.009 * std::cos(angle), 0.009 * std::sin(angle)}};
  REQUIRE(dihedral(x) == Approx(angle));
  const RestHinge hinge{{0, 1, 2, 3}, 2e-5F, 2e-5F, static_cast<float>(angle - from_rest), 0, 1e-12F};
  const Derivatives found = bending_derivatives({hinge}, x);
  const Derivatives truth =
      by_differences([&](const Points& at) { return 1e-5 * square(dihedral(at) - hinge.angle); }, x, 1e-6);
  // The kernel leaves out the term in the angle's own curvature, which vanishes at rest.
  const MatrixXd left_out = 2e-5 * from_rest * by_differences(dihedral, x, 1e-6).hessian;
  CHECK(error_of(found.hessian + left_out, truth.hessian) < 2e-3);
  CHECK((found.gradient - truth.gradient).norm() < 1e-7);
}

TEST_CASE("coupled hinges have their energy's gradient, and a Hessian that covers its own") {
  const Mesh flat = strip(0.03, 0.03, 0.012, 0.4);
  const std::vector<RestHinge> hinges = hinges_of(flat);
  const Energy energy = [&](const Points& at) { return bending_energy(hinges, at); };
  Points bent = flat.points;
  for (Vec3d& p : bent) p.y = 0.004 * std::sin(150 * p.x + 90 * p.z) + 9 * p.x * p.z;
  CHECK(error_of(bending_derivatives(hinges, bent).gradient, by_differences(energy, bent, 1e-6).gradient) < 2e-3);
  const MatrixXd solved = bending_derivatives(hinges, flat.points).hessian;
  const MatrixXd truth = by_differences(energy, flat.points, 1e-5).hessian;
  CHECK(least_eigenvalue(solved - kLeastSolvedBending * truth) > -1e-4 * solved.norm());
  CHECK(solved.trace() < 2 * truth.trace());
}

TEST_CASE("a bent sheet stores a plate's energy, however its triangles lie") {
  const double grain = GENERATE(0.0, 0.5, kPi / 2);
  const double heading = GENERATE(0.0, kPi / 4, -kPi / 4, 1.0, kPi / 2);
  const double skew = GENERATE(0.0, -0.5);  // right-angled, and near equilateral
  // The difference between two sheets' energies leaves out what their free edges do.
  const auto energy_of = [&](int columns, int rows) {
    Mesh sheet;
    const auto corner = [&](int i, int j) { return i * (rows + 1) + j; };
    for (int i = 0; i <= columns; ++i) {
      for (int j = 0; j <= rows; ++j) {
        sheet.points.push_back({0.01 * (i + skew * j), 0.01 * j, 0});
        if (i == 0 || j == 0) continue;
        sheet.faces.push_back({corner(i - 1, j - 1), corner(i, j - 1), corner(i, j)});
        sheet.faces.push_back({corner(i - 1, j - 1), corner(i, j), corner(i - 1, j)});
      }
    }
    for (const Triangle& face : sheet.faces) {
      auto& flat = sheet.flat.emplace_back();
      for (int k = 0; k < 3; ++k) flat[k] = rotated(Vec2d{sheet.points[face[k]].x, sheet.points[face[k]].y}, grain);
    }
    const std::vector<RestHinge> hinges = hinges_of(sheet);
    for (Vec3d& p : sheet.points) p.z = square(p.x * std::cos(heading) + p.y * std::sin(heading)) / 2;
    return bending_energy(hinges, sheet.points);
  };
  const double of_one_cell = energy_of(5, 5) - energy_of(5, 4) - energy_of(4, 5) + energy_of(4, 4);
  const double rigidity = mix(15e-6, 40e-6, square(std::sin(heading + grain)));
  CAPTURE(grain, heading, skew);
  CHECK(of_one_cell == Approx(1e-4 * rigidity / 2).epsilon(0.02));
}

TEST_CASE("the contact barrier's derivatives are its energy's") {
  const PairKind kind = GENERATE(PairKind::point_triangle, PairKind::edge_edge);
  const double gap = GENERATE(0.0003, 0.0015);
  const Points x = kind == PairKind::point_triangle
                       ? Points{{0.004, gap, 0.003}, {0, 0, 0}, {0.015, 0, 0}, {0.002, 0, 0.012}}
                       : Points{{0, gap, 0.001}, {0.015, gap, 0.004}, {0.005, 0, -0.006}, {0.008, 0, 0.009}};
  const Closest closest = closest_points(kind, x.data());
  const Float4 normal = packed(normalized(closest.offset));
  const Barrier barrier = cubic_barrier(gap, 0.002F, {40});
  const Derivatives found = gathered(
      4, [&](int a) { return normal * static_cast<float>(-barrier.force * closest.weight[a]); },
      [&](int a, int b) {
        return outer(normal, normal) * (barrier.stiffness * closest.weight[a] * closest.weight[b]);
      });
  const auto distance = [&](const Points& at) { return norm(closest_points(kind, at.data()).offset); };
  const Derivatives truth = by_differences([&](const Points& at) { return 40 * cubic(distance(at), 0.002); }, x, 1e-7);
  // Weights and normal are frozen within an iteration, which leaves out the distance's own curvature.
  check_equal({found.gradient, found.hessian - barrier.force * by_differences(distance, x, 1e-6).hessian}, truth);

  const auto dynamic = [](double at) { return cubic_barrier(at, 0.002F, dynamic_stiffness(3e-5F, at, 5)); };
  CHECK(dynamic(gap).stiffness == Approx((dynamic(gap - 2e-6).force - dynamic(gap + 2e-6).force) / 4e-6).epsilon(2e-3));
}

TEST_CASE("the derivatives of friction, air, stitches, cords and boundary conditions are their energies'") {
  const double scale = GENERATE(3e-6, 2e-3);
  const Vec3d at = Vec3d{1, -0.6, 0.8} * scale;
  const Vec3d normal = normalized(Vec3d{1, 2, -0.5});
  const auto truth = [&](const std::function<double(Vec3d)>& energy) {
    return by_differences([&](const Points& points) { return energy(points[0]); }, {at}, 1e-3 * scale);
  };
  const auto huber = [](double length, double knee) {
    return length < knee ? square(length) / (2 * knee) : length - knee / 2;
  };

  const Derivatives sliding =
      truth([&](Vec3d u) { return 0.3 * huber(norm(u - normal * dot(u, normal)), kStickSlip); });
  check_equal(gathered(friction(packed(normal), packed(at), packed(at), 0.3F, HessianKind::exact)), sliding);
  check_safe(gathered(friction(packed(normal), packed(at), packed(at), 0.3F, HessianKind::safe)), sliding);

  const Derivatives sewing = truth([&](Vec3d u) { return 0.2 * huber(norm(u), kClosedStitch); });
  check_equal(gathered(stitch(packed(at), 0.2F, 1e-3F, HessianKind::exact)), sewing);
  check_safe(gathered(stitch(packed(at), 0.2F, 1e-3F, HessianKind::safe)), sewing);

  check_equal(gathered(air_drag(packed(normal), 2e-4F, packed(at), packed(at), 0.01F)), truth([&](Vec3d u) {
                return 2e-4 * (kPlateDrag * std::pow(std::abs(dot(u, normal)), 3) / 3e-4 + kSkinDrag * norm2(u) / 0.02);
              }));
  check_equal(gathered(cord(packed(at), scale, 50)), truth([&](Vec3d u) { return 25 * square(norm(u) - scale); }));
  check_equal(gathered(boundary_spring(packed(at), {{}, {}, 60, 1, BoundaryCondition::at_point})),
              truth([&](Vec3d u) { return 30 * norm2(u); }));
  check_equal(gathered(boundary_spring(packed(at), {{}, normal.as<float>(), 60, 1, BoundaryCondition::above_plane})),
              truth([&](Vec3d u) { return 30 * square(std::min(dot(u, normal), 0.0)); }));
}

TEST_CASE("a solid's cell has the derivatives of the neo-Hookean energy") {
  Scene scene;
  const Points rest{{0, 0, 0}, {0.01, 0.001, 0}, {0.002, 0.012, 0}, {0.003, 0.002, 0.009}};
  scene.solids = {{.mesh = {rest, {{0, 1, 2, 3}}}}};
  RestCell cell = build_model(scene).cells[0];
  std::iota(std::begin(cell.vertex), std::end(cell.vertex), 0);
  const Energy energy = [&](const Points& x) {
    Vec3d f[3];
    for (int k = 0; k < 12; ++k) f[k % 3] += (x[k / 3] - x[0]) * cell.shape[k / 3][k % 3];
    const double log_j = std::log(dot(f[0], cross(f[1], f[2])));
    return cell.volume *
           (cell.mu * ((norm2(f[0]) + norm2(f[1]) + norm2(f[2]) - 3) / 2 - log_j) + cell.lambda * square(log_j) / 2);
  };
  const Vec3d scale = GENERATE(Vec3d{1.3, 1.1, 0.9}, Vec3d{0.4, 0.8, 1.1}, Vec3d{1.6, 1.5, 1.4});
  Points x;
  for (const Vec3d& p : rest) x.push_back(rotated(p * scale, normalized(Vec3d{1, 2, 3}), 0.9));
  const auto found = [&](HessianKind kind) {
    const NeoHookean solid(cell, x.data(), x.data(), 0, kind);
    return gathered(
        4, [&](int a) { return solid.gradient(a); }, [&](int a, int b) { return solid.hessian(a, b); });
  };
  check_equal(found(HessianKind::exact), by_differences(energy, x, 1e-6));
  check_safe(found(HessianKind::safe), by_differences(energy, x, 1e-6));
}

TEST_CASE("a rod's joint has the gradient of its bending and twist") {
  const float torque = GENERATE(0.F, 3e-4F);
  const RestJoint joint{{0, 1, 2}, {0.01F, 0.012F}, 1e-3F, 8e-4F, 0};
  const Points at{{0, 0, 0}, {0.01, 0.001, 0}, {0.018, 0.008, 0.005}};
  const Energy energy = [&](const Points& x) {
    return joint.bend * norm2(normalized(x[2] - x[1]) - normalized(x[1] - x[0])) / 2 +
           torque * holonomy(tangents_of(joint, at.data()), tangents_of(joint, x.data()));
  };
  const RodJoint rod(joint, at.data(), torque);
  const Derivatives found = gathered(
      3, [&](int a) { return rod.gradient(a); }, [&](int a, int b) { return rod.hessian(a, b); });
  const Derivatives truth = by_differences(energy, at, 1e-4);
  CHECK(error_of(found.gradient, truth.gradient) < 2e-3);
  CHECK(least_eigenvalue(found.hessian) > -1e-5 * found.hessian.norm());
}

TEST_CASE("the quick arc tangent is as good as a float") {
  for (int i = -3141; i <= 3141; ++i) {
    const double angle = i * (i % 2 == 0 ? 1e-3 : 1e-7);
    REQUIRE(angle_of(static_cast<float>(3 * std::sin(angle)), static_cast<float>(3 * std::cos(angle))) ==
            Approx(angle).epsilon(4e-7));
  }
}
