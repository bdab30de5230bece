#pragma once

#include "dressing/body/repair.hpp"
#include "dressing/body/selection.hpp"
#include "dressing/body/standing.hpp"

namespace toile {

/// A mesh file's body, repaired and in the world frame, with what a motion needs to follow the file's own vertices.
struct Scan {
  Mesh mesh;
  std::vector<int> source_vertex;
  std::size_t source_vertex_count = 0;
  ToWorld to_world;
  BodySelection selection;
};

Scan read_scan(const Path& file, const MeshFrame& frame, const PieceChoice& choice = {});

}  // namespace toile
