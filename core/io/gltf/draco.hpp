// KHR_draco_mesh_compression, through Google's Draco.
#pragma once

#include "core/io/gltf/document.hpp"

namespace toile::gltf {

struct DracoMesh {
  Numbers indices;
  std::map<std::size_t, Numbers> attributes;  ///< by their ids, and not normalized
};

DracoMesh decode_draco(std::string_view bytes, Document& document);

}  // namespace toile::gltf
