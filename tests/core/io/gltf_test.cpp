#include <catch2/catch.hpp>

#include "core/io/files.hpp"
#include "core/io/json.hpp"
#include "core/io/mesh_file.hpp"
#include "tests/support/support.hpp"

using namespace toile;
using namespace toile::testing;
using Catch::Contains;

namespace {

/// A triangle with byte weights and a sparse morph target, on a joint that has its mesh's name and turns by shorts.
Path skinned_sample() { return source_file("tests/fuzz/seeds/gltf/skinned.gltf"); }

std::string refusal_with(const char* pointer, const char* value) {
  nlohmann::json root = json_from(read_bytes(skinned_sample()));
  root[nlohmann::json::json_pointer(pointer)] = json_from(value);
  const Scratch scratch;
  return input_error_of([&] { read_mesh(scratch.write("a.gltf", json_text(root))); });
}

}  // namespace

TEST_CASE("a glTF skin follows integer weights and rotations, whatever its nodes are called") {
  const std::vector<Vec3d> points = AnimatedScene(skinned_sample(), "").points_at(1, 1);
  REQUIRE(points.size() == 3);
  CHECK(norm(points[1] - Vec3d{0, 1, 0}) < 1e-3);
  CHECK(norm(points[2] - Vec3d{-1, 0.5, 0}) < 1e-3);
}

TEST_CASE("a glTF file that is broken, or would unpack without bound, is refused with its place") {
  CHECK_THAT(refusal_with("/accessors/0/count", "4"), Contains("accessors[0]") && Contains("past the end"));
  CHECK_THAT(refusal_with("/accessors/6/count", "2000000000"), Contains("million numbers"));
  CHECK_THAT(refusal_with("/nodes/2/children", "[1]"), Contains("its own ancestor"));
  CHECK_THAT(refusal_with("/extensionsRequired", R"(["X_voxels"])"), Contains("X_voxels"));
  CHECK_THAT(refusal_with("/bufferViews/0/extensions", R"({"EXT_meshopt_compression": {"buffer": 0, "byteLength": 36,
      "byteStride": 256, "count": 100000000, "mode": "ATTRIBUTES"}})"),
             Contains("bufferViews[0]") && Contains("million numbers"));
  std::string draco = read_bytes(source_file("tests/fuzz/seeds/gltf/sequential.glb"));
  draco.replace(draco.find("DRACO") + 11, 4, "\xFF\xFF\xFF\x7F");
  const Scratch scratch;
  CHECK_THAT(input_error_of([&] { read_mesh(scratch.write("a.glb", draco)); }), Contains("million numbers"));
}

TEST_CASE("a real skin moves alike however its numbers and names are stored", "[real-data]") {
  const auto posed = [](const std::string& name) {
    return AnimatedScene(shared_file("data/faults/gltf-skin/" + name + ".glb"), "").points_at(0.7, 1);
  };
  const std::vector<Vec3d> wanted = posed("ref");
  for (const char* name : {"weights_u16", "rotation_i16", "same_name"}) {
    CAPTURE(name);
    CHECK(std::ranges::equal(posed(name), wanted, [](Vec3d a, Vec3d b) { return norm(a - b) < 1e-3; }));
  }
}
