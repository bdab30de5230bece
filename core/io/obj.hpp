// Wavefront OBJ, the form in which meshes pass between stages. Polygons are split into fans, so they must be convex.
#pragma once

#include <span>

#include "core/error.hpp"
#include "core/geometry/curves.hpp"

namespace toile {

/// The whole file as one garment, with a panel for each `g`. Vertices keep the file's order.
Garment read_obj_as_garment(const Path& file);

inline Mesh read_obj(const Path& file) { return read_obj_as_garment(file).mesh; }

/// A garment for each `o`, with the vertices that its faces use, in the file's order.
std::vector<Garment> read_garments(const Path& file);

/// The `l` lines of each `o`, with the vertices that they use, in the file's order. With `as_one`, the whole file's.
std::vector<Curves> read_curves(const Path& file, bool as_one = false);

void write_curves(const Path& file, std::span<const Curves> objects);
void write_obj(const Path& file, const Mesh& mesh);
void write_garments(const Path& file, std::span<const Garment> garments);

}  // namespace toile
