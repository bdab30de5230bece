// Yarn in motion: Figure 4 of Kaldor, James and Marschner 2010, with its nonrigid damping (§3.3). Props stand still.
// The paper's stiction springs are left out.
#pragma once

#include <memory>

#include "core/yarn/yarn.hpp"
#include "core/yarn/yarnwork.hpp"

namespace toile::sim::yarn {

/// SI units.
struct YarnScene {
  Yarnwork work;  ///< relaxed, and in its place
  YarnBuild yarn;
  Mesh props;
  bool floor = true;
  double friction = 0.5;
  double tolerance = 0.04;  ///< the paper's τ; 0 evaluates contact exactly
  double frame = 1.0 / 30;
};

struct YarnStatistics {
  int segments = 0, steps_per_frame = 0;
  std::int64_t steps = 0;
  double seconds = 0, contact_seconds = 0;
  double contacts = 0, rebuilt_share = 0, scheduled = 0, examined = 0, measured = 0;  ///< means over the steps
  double force_error = 0;                                                             ///< over the frames
  double least_distance = 0, most_strain = 0;
};

class YarnSimulation {
 public:
  explicit YarnSimulation(const YarnScene& scene);
  ~YarnSimulation();

  /// Throws std::runtime_error if yarn has pulled through yarn.
  void advance_frame();
  const Yarnwork& work() const;
  YarnStatistics statistics() const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace toile::sim::yarn
