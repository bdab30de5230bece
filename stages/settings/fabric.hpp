#pragma once

#include "sim/fabric.hpp"
#include "stages/job/table.hpp"

namespace toile {

/// The physics of a fabric file: in toile's own units, or as a KES-F or FAST lab reports it.
sim::Fabric read_fabric(const Table& fabric);

}  // namespace toile
