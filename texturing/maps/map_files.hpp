#pragma once

#include "texturing/maps/map_cloth.hpp"

namespace toile {

/// Images that all cover the same piece of cloth. Only the colour is needed.
struct MapFiles {
  Path colour, normal, roughness;
  float width_m = 0.1F;
};

ClothMaps read_map_files(const MapFiles& files);

struct U3mMaterial {
  ClothMaps front;
  std::optional<ClothMaps> back;
};

/// A .u3m of schema 1.0 or 1.1, or the .u3ma zip of one. Of its inputs, those that ClothMaps has are read.
U3mMaterial read_u3m(const Path& file);

}  // namespace toile
