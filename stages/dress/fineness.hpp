#pragma once

#include "stages/job/table.hpp"

namespace toile {

/// The mean edges of a garment's mesh, in metres.
struct Fineness {
  double edge = 0.015;  ///< as it is sewn and put on
  std::optional<double> final_edge;
  bool is_default = true;  ///< the job gives neither
};

Fineness read_fineness(const Table& garment);

}  // namespace toile
