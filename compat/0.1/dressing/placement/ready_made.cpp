#include "dressing/placement/ready_made.hpp"

#include <fmt/core.h>

#include "core/geometry/triangle_tree.hpp"
#include "dressing/ready_made/garment_file.hpp"

namespace toile {

Garment read_ready_made(const Path& file) {
  Garment garment = read_garment_file(file, {}, {}).garment;
  const Mesh& mesh = garment.mesh;
  if (const std::vector<Edge> crossings = TriangleTree(mesh).crossings(mesh); !crossings.empty()) {
    throw InputError(file, places_of(mesh, crossings),
                     fmt::format("the cloth crosses itself, in {} pairs of triangles", crossings.size()),
                     "pull the layers apart at those places");
  }
  return garment;
}

}  // namespace toile
