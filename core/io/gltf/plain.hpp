// Assimp 5.2 takes every accessor's bytes for floats, knows no meshopt, and finds bones by their names. So a glTF file
// is first written again in the plainest form that the format has.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "core/error.hpp"

namespace toile::gltf {

/// A .glb of the file's scene, meshes, skins and animations, checked: nothing compressed, quantized or sparse, morph
/// targets applied at their resting weights, and no two nodes of one name. Materials keep only their names.
/// Nothing for glTF 1.
std::optional<std::string> as_plain_glb(std::string_view bytes, const Path& file);

}  // namespace toile::gltf
