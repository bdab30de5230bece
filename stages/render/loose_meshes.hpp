#pragma once

#include "core/makeup.hpp"
#include "stages/render/settings.hpp"

namespace toile {

/// A strand as tubes, or a solid.
struct LooseMesh {
  std::string name;
  Mesh mesh;
  Material material;
  double smooth_deg;
};

/// From the sim stage's two files, either of which may be absent.
std::vector<LooseMesh> read_loose_meshes(const Path& strands, const Path& solids, const RenderSettings& settings,
                                         const std::vector<Makeup>& makeup);

/// Those in the sim stage's folder, if any, and their hooks.
std::vector<LooseMesh> read_hangers(const Path& folder);

}  // namespace toile
