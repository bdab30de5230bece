#pragma once

#include "core/error.hpp"
#include "core/geometry/mesh.hpp"

namespace toile {

/// An assembled garment, fit for the solver: throws InputError, with the places, if it crosses itself or has faces
/// without area. Texture coordinates that cannot be a flat pattern in metres are dropped, with a warning.
Garment read_ready_made(const Path& file);

}  // namespace toile
