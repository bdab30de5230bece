// The files of a job's strands and solids, in and out.
#pragma once

#include <functional>

#include "stages/sim/settings.hpp"

namespace toile {

/// Throws InputError for a file that cannot serve. What stands on the floor is lifted just clear of it.
sim::LooseThings load_loose_things(const SimSettings& settings);

/// `file_for` is given "strands" or "solids". Nothing is written for a kind that is absent.
void write_loose_things(const sim::LooseThings& things, const std::function<Path(const std::string&)>& file_for);

/// For a sketch: a mesh for each.
std::vector<Garment> meshes_of(const sim::LooseThings& things);

}  // namespace toile
