// A mesh file with what it calls its parts.
#pragma once

#include "core/error.hpp"
#include "core/geometry/mesh.hpp"

namespace toile {

/// The mesh of `read_mesh`, with a panel for each object, group and material, under as many of those names as it has.
Garment read_mesh_in_parts(const Path& file);

Garment read_obj_in_parts(const Path& file);

/// The names that say anything, once each.
std::string part_name(const std::vector<std::string>& names);

}  // namespace toile
