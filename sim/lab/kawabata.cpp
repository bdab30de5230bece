#include "sim/lab/kawabata.hpp"

#include <functional>

#include "sim/lab/specimens.hpp"

namespace toile::sim {
namespace {

/// Two jaws, which take each end of a strip through a family of shapes.
class Jaws {
 public:
  using Shape = std::function<Vec3d(const Vec3d& at_rest, double amount)>;

  Jaws(const Scene& scene, double grip, float stiffness, Shape shape, Device device)
      : rest_(scene.cloth.points), shape_(std::move(shape)), solver_(make_barrier_solver(scene, device)) {
    const double length = bounds_of(rest_).high.x;
    conditions_ =
        clamp_where(scene.cloth, [&](const Vec3d& point) { return point.x < grip || point.x > length - grip; });
    for (BoundaryCondition& condition : conditions_) condition.stiffness = stiffness;
  }

  /// Gives the work that the jaws then do for each unit of the amount.
  double move_to(double amount, int increments) {
    constexpr int kLastSteps = 8;
    constexpr double kNudge = 1e-4;
    const StepSettings settings{.seconds = 0.1, .momentum = false, .gravity = {}, .accuracy = 0.1};
    for (int step = 1; step <= increments + kLastSteps; ++step) {
      const double now = mix(amount_, amount, lesser(1.0, static_cast<double>(step) / increments));
      for (std::size_t i = 0; i < rest_.size(); ++i) conditions_[i].point = shape_(rest_[i], now);
      solver_->set_boundary_conditions(conditions_);
      solver_->step(settings);
    }
    amount_ = amount;
    const std::vector<Vec3d> points = solver_->cloth_points();
    double work = 0;
    for (std::size_t i = 0; i < rest_.size(); ++i) {
      const BoundaryCondition& jaw = conditions_[i];
      if (jaw.kind == BoundaryCondition::none) continue;
      work += jaw.stiffness * dot(jaw.point - points[i], shape_(rest_[i], amount + kNudge) - jaw.point) / kNudge;
    }
    return work;
  }

 private:
  std::vector<Vec3d> rest_;
  Shape shape_;
  std::unique_ptr<Stepper> solver_;
  std::vector<BoundaryCondition> conditions_;
  double amount_ = 0;
};

}  // namespace

std::vector<double> tensile_test(const Fabric& fabric, double grain, const std::vector<double>& strains,
                                 Device device) {
  constexpr double kLength = 0.05, kWidth = 0.04, kEdge = 0.01;
  const auto stretched = [](const Vec3d& point, double strain) { return point * Vec3d{1 + strain, 1, 1}; };
  Jaws jaws(scene_of(strip(kLength, kWidth, kEdge, grain), fabric), kEdge / 4, 1e7F, stretched, device);
  std::vector<double> forces;
  forces.reserve(strains.size());
  for (const double strain : strains) forces.push_back(jaws.move_to(strain, 4) / (kLength * kWidth));
  return forces;
}

PureBending bending_test(const Fabric& fabric, double grain, Device device) {
  constexpr int kRows = 7, kIncrements = 25;
  constexpr double kRow = 0.002, kWidth = 0.012;
  // Each row turns from the last by the curvature times their distance.
  const auto bent = [](const Vec3d& point, double curvature) {
    Vec3d at{0, 0, point.z};
    for (int row = 0; row < std::lround(point.x / kRow); ++row)
      at += Vec3d{std::cos(curvature * kRow * row), std::sin(curvature * kRow * row), 0} * kRow;
    return at;
  };
  Jaws jaws(scene_of(strip(kRows * kRow, kWidth, kRow / 0.866, grain), fabric), 1.5 * kRow, 1e4F, bent, device);
  const auto moment_at = [&](double curvature, int stretches) {
    return jaws.move_to(curvature, stretches * kIncrements) / ((kRows - 1) * kRow * kWidth);
  };
  const double low = moment_at(50, 1), rising = moment_at(100, 1), high = moment_at(150, 1);
  moment_at(250, 2);
  return {(high - low) / 100, rising - moment_at(100, 3)};
}

}  // namespace toile::sim
