#pragma once

#include <catch2/catch.hpp>
#include <functional>

#include "sim/newton/barrier_solver.hpp"

namespace toile::sim {

inline constexpr double kGravity = 9.81;

inline Device each_back_end() { return GENERATE(Device::cpu, Device::checked); }

inline Mesh moved(Mesh mesh, const std::function<Vec3d(Vec3d)>& to) {
  for (Vec3d& point : mesh.points) point = to(point);
  return mesh;
}

/// The drop of the heavy elastica's tip, by fixed-point iteration on its slope.
inline double elastica_drop(double length, double weight_per_rigidity) {
  constexpr int kParts = 400;
  const double ds = length / kParts;
  std::vector<double> slope(kParts);
  for (int iteration = 0; iteration < 200; ++iteration) {
    std::vector<double> moment(kParts + 1);
    for (int i = kParts - 1; i >= 0; --i) moment[i] = moment[i + 1] + (kParts - i - 0.5) * ds * std::cos(slope[i]) * ds;
    double turned = 0;
    for (int i = 0; i < kParts; ++i)
      slope[i] = mix(slope[i], turned += weight_per_rigidity * moment[i] * ds * (i == 0 ? 0.5 : 1), 0.3);
  }
  double drop = 0;
  for (const double angle : slope) drop += std::sin(angle) * ds;
  return drop;
}

}  // namespace toile::sim
