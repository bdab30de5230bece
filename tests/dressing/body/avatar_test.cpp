#include <catch2/catch.hpp>

#include "core/io/mesh_file.hpp"
#include "core/io/obj.hpp"
#include "dressing/body/landmarks.hpp"
#include "dressing/body/scan.hpp"
#include "tests/dressing/body/checks.hpp"
#include "tests/support/support.hpp"

using namespace toile;
using namespace toile::testing;
using Catch::Contains;

namespace {

using NameList = std::vector<std::string>;

Path avatar_file(const std::string& name) { return source_file("tests/dressing/body/files/" + name); }

const Mesh& bare_avatar() {
  static const Mesh mesh = read_obj(avatar_file("bare.obj"));
  return mesh;
}

/// The skin between two heights, lifted off the body.
Mesh skin_between(double low, double high, double lift = 0) {
  Mesh part{bare_avatar().points, bare_avatar().faces};
  std::erase_if(part.faces, [&](const Triangle& face) {
    return std::ranges::any_of(face,
                               [&](int vertex) { return part.points[vertex].y < low || part.points[vertex].y > high; });
  });
  const std::vector<Vec3d> normals = vertex_normals(bare_avatar());
  for (std::size_t i = 0; i < normals.size(); ++i) part.points[i] += normals[i] * lift;
  return part;
}

/// Turned about an upright axis, through each radius and height.
Mesh turned_shape(const std::vector<Vec2d>& profile, double z = 0) {
  constexpr int kRound = 24;
  Mesh mesh;
  for (const Vec2d ring : profile) {
    const int first = static_cast<int>(mesh.points.size());
    for (int i = 0; i < kRound; ++i) {
      const Vec2d out = rotated(Vec2d{ring.x, 0}, 2 * kPi * i / kRound);
      mesh.points.push_back({out.x, ring.y, z + out.y});
      const int a = first + i, b = first + (i + 1) % kRound;
      if (first > 0) mesh.faces.insert(mesh.faces.end(), {{a, b, b - kRound}, {a, b - kRound, a - kRound}});
    }
  }
  return mesh;
}

Scan scan_of_parts(const std::vector<std::pair<std::string, Mesh>>& parts, const PieceChoice& choice = {}) {
  std::vector<Garment> objects;
  objects.reserve(parts.size());
  for (const auto& [name, mesh] : parts) objects.push_back({name, mesh, {name}, std::vector<int>(mesh.faces.size())});
  const Scratch scratch;
  write_garments(scratch / "avatar.obj", objects);
  return read_scan(scratch / "avatar.obj", {}, choice);
}

void check_measures_as(const Mesh& mesh, const Mesh& truth, double margin) {
  CHECK(is_closed(mesh));
  const Measurements found = measure_body(find_landmarks(mesh, "")), wanted = measure_body(find_landmarks(truth, ""));
  for (const MeasureFacts& facts : kMeasures) {
    CAPTURE(facts.key);
    CHECK(found[facts.measure] == Approx(wanted[facts.measure]).margin(margin));
  }
}

}  // namespace

TEST_CASE("whatever an avatar wears is set aside and named, though its names say nothing") {
  const auto worn =
      GENERATE(std::pair{"long hair", turned_shape({{0.05, 1.71}, {0.11, 1.62}, {0.15, 1.33}})},
               std::pair{"ponytail", turned_shape({{0, 1.62}, {0.05, 1.55}, {0.04, 1.3}, {0, 1.25}}, -0.13)},
               std::pair{"gown", turned_shape({{0.06, 1.45}, {0.2, 1.35}, {0.2, 1}, {0.7, 0}})},
               std::pair{"tights", skin_between(-1, 1.42, 0.004)}, std::pair{"boots", skin_between(-1, 0.3, 0.02)},
               std::pair{"podium", turned_shape({{0, 0}, {0.13, 0}, {0.4, 0}, {0.4, -0.15}, {0, -0.15}})});
  CAPTURE(worn.first);
  const Scan scan = scan_of_parts({{"a", worn.second}, {"b", bare_avatar()}});
  CHECK(scan.selection.set_aside == NameList{"\"a\""});
  CHECK(scan.mesh.faces.size() == bare_avatar().faces.size());
  CHECK(bounds_of(scan.mesh.points).high.y == Approx(1.7).margin(1e-3));
}

TEST_CASE("shoes stand in for deleted feet, and are joined to the legs") {
  const Scan scan = scan_of_parts({{"body", skin_between(0.17, 2)}, {"shoes", skin_between(-1, 0.14)}});
  CHECK(scan.selection.joined == NameList{"\"shoes\""});
  CHECK(connected_components(scan.mesh).size() == 1);
  check_measures_as(scan.mesh, bare_avatar(), 0.002);
}

TEST_CASE("clothes with no skin under them stand in for it, and the job overrules the choice") {
  const std::vector<std::pair<std::string, Mesh>> parts{{"Head", skin_between(1.42, 2)},
                                                        {"Outfit_Top", skin_between(0.6, 1.46, 0.002)},
                                                        {"Legs", skin_between(-1, 0.66)},
                                                        {"Hair", turned_shape({{0, 1.75}, {0.1, 1.7}, {0.11, 1.6}})}};
  const Scan scan = scan_of_parts(parts);
  CHECK(scan.selection.clothes == NameList{"\"Outfit_Top\""});
  CHECK(scan.selection.set_aside == NameList{"\"Hair\""});
  CHECK(bounds_of(scan.mesh.points).high.y == Approx(1.7).margin(1e-3));
  CHECK(bounds_of(scan_of_parts(parts, {.keep = {"hair"}}).mesh.points).high.y == Approx(1.75).margin(1e-3));
  CHECK(bounds_of(scan_of_parts(parts, {.set_aside = {"legs"}}).mesh.points).high.y < 1.11);
  CHECK_THAT(input_error_of([&] { scan_of_parts(parts, {.keep = {"wig"}}); }),
             Contains("wig") && Contains("Outfit_Top"));
}

TEST_CASE("an avatar compressed by meshopt or Draco measures as it does plain") {
  for (const char* name : {"meshopt.glb", "draco.glb"})
    check_measures_as(read_scan(avatar_file(name), {}).mesh, bare_avatar(), 0.004);
}

TEST_CASE("arms are found where they hang closer than the shoulders") {
  Mesh mesh = read_obj(avatar_file("arms-down.obj"));
  const Body apart = find_landmarks(mesh, "");
  for (std::size_t i = 0; i < mesh.points.size(); ++i) {
    if (kAllButArms.has(apart.part_of_vertex[i])) continue;
    Vec3d& point = mesh.points[i];
    const double below = greater(1.3 - point.y, 0.0);
    point += Vec3d{-std::copysign(0.17, point.x), 0, 0.3} * below;
  }
  const Measurements found = measure_body(find_landmarks(mesh, "")), wanted = measure_body(apart);
  CHECK(found[Measure::arm_length] == Approx(wanted[Measure::arm_length]).margin(0.03));
  CHECK(found[Measure::hips] == Approx(wanted[Measure::hips]).margin(0.002));
}

TEST_CASE("MakeHuman's base with its helpers measures as its body group does", "[real-data]") {
  const Path file = shared_file("data/real/makehuman_base_with_helpers.obj");
  const Scan scan = read_scan(file, {});
  CHECK(std::ranges::count(scan.selection.set_aside, "\"helper-tights\"") == 1);
  check_measures_as(scan.mesh, read_scan(file, {}, {.set_aside = {"helper", "joint"}}).mesh, 1e-6);
  const Scratch scratch;
  write_obj(scratch / "nameless.obj", read_obj(file));
  CHECK(read_scan(scratch / "nameless.obj", {}).mesh.faces.size() == scan.mesh.faces.size());
  const Measurements found = measure_body(find_landmarks(scan.mesh, file));
  CHECK(found[Measure::neck_base] == Approx(0.354).margin(0.001));
  CHECK(found[Measure::hips] == Approx(0.962).margin(0.001));
}
