#pragma once

#include <functional>
#include <vector>

#include "dressing/body/connectivity.hpp"

namespace toile {

inline constexpr int kMostBodyTriangles = 60000;

struct RepairedMesh {
  Mesh mesh;
  std::vector<int> source_vertex;  ///< no vertex is moved or added, so each is one of the given mesh's
};

/// Keeps the faces of the main piece, and of each that completes it, such as a head or a hand.
void drop_stray_pieces(Mesh& mesh);

/// Welds, has `select` drop the faces that are not the body's, winds outward, closes gaps and holes, and decimates.
/// A mesh that needs none of it is unchanged.
RepairedMesh repair_body_mesh(Mesh mesh, const std::function<void(Mesh&)>& select = drop_stray_pieces);

}  // namespace toile
