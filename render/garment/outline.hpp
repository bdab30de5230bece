// The outlines of a garment's pieces, and each vertex's place beside them.
#pragma once

#include "render/garment/subdivision.hpp"
#include "render/scene/surface.hpp"

namespace toile {

/// An edge of a panel's outline, running as its face does.
struct OutlineEdge {
  Edge ends;
  int face;
  bool is_seam;
  Edge sewn_ends;  ///< in the welded mesh
  float along = 0;
  bool on_ply = false;
};

std::vector<OutlineEdge> outlines_of(const FineMesh& mesh);

/// For each flat vertex, the number of its piece of cloth, from 0.
std::vector<int> pieces_of(const FineMesh& mesh);

std::vector<SeamCoordinates> margins_of(const FineMesh& mesh, const std::vector<int>& pieces,
                                        const std::vector<OutlineEdge>& outline_edges, bool has_seams);

}  // namespace toile
