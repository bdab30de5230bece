#pragma once

#include <stdexcept>

namespace toile::sim {

/// The GPU or its driver failed. The same work may still be done on the CPU.
struct DeviceFault : std::runtime_error {
  using std::runtime_error::runtime_error;
};

}  // namespace toile::sim
