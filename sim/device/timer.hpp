// A launch returns before its kernel has run, so a clock on the host would charge the time to whatever waits next.
#pragma once

#include "core/progress.hpp"
#include "sim/device/device.hpp"

namespace toile::sim::inline TOILE_BACKEND {

#ifdef __CUDACC__

/// Adds the time between two events in the stream to a total, without waiting: that is done by a later timer, once both
/// have passed, or by `read_timers`.
class DeviceTimer {
 public:
  explicit DeviceTimer(double& total_seconds);
  DeviceTimer(const DeviceTimer&) = delete;
  ~DeviceTimer();

 private:
  double& total_;
  cudaEvent_t start_;
};

/// Must be called while the totals still exist.
void read_timers();

#else

using DeviceTimer = ScopedTimer;
inline void read_timers() {}

#endif

}  // namespace toile::sim::inline TOILE_BACKEND
