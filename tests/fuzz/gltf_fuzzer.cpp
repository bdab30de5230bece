#include "core/io/gltf/plain.hpp"
#include "tests/fuzz/entry.hpp"

using namespace toile;

fuzzing::Parsers fuzzing::parsers() {
  return {{"gltf", [](std::string_view bytes) { gltf::as_plain_glb(bytes, "/no such folder/fuzz.gltf"); }}};
}
