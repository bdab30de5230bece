// Garments that come as meshes.
#include <fmt/core.h>

#include <catch2/catch.hpp>
#include <nlohmann/json.hpp>

#include "core/geometry/triangle_tree.hpp"
#include "core/geometry/untangle.hpp"
#include "core/io/files.hpp"
#include "core/io/obj.hpp"
#include "dressing/pattern/outline.hpp"
#include "dressing/ready_made/loose_plies.hpp"
#include "dressing/ready_made/weld.hpp"
#include "tests/support/support.hpp"

using namespace toile;
using namespace toile::testing;
using Catch::Contains;

namespace {

Path mesh_sample(const std::string& name) { return source_file("tests/stages/dress/files/" + name); }

struct Fitting {
  /// `body` is the job's table for it.
  Outcome wear(const Path& mesh, const std::string& body) const {
    const std::string job =
        fmt::format("{}\n[[garment]]\nfabric = 'jersey'\nmesh = {}\n", body, nlohmann::json(mesh.string()).dump());
    return run_toile({"run", files.write("job.toml", job), "-o", files / "out", "--until", "sim"});
  }

  nlohmann::json report(const std::string& stage) const {
    return nlohmann::json::parse(read_bytes(files / "out/report.json"))["stages"][stage];
  }
  Mesh cloth() const { return read_obj(files / "out/sim/cloth.obj"); }

  Scratch files;
};

const std::string kLowBody = "[body]\nmesh = " + nlohmann::json(mesh_sample("low_body.obj").string()).dump();

/// Ten squares each way, of 1 cm.
Mesh patch(const std::function<Vec3d(double, double)>& at) {
  Mesh mesh;
  for (int i = 0; i < 121; ++i) {
    const int row = i / 11, column = i % 11;
    mesh.points.push_back(at(0.01 * column, 0.01 * row));
    if (column < 10 && row < 10) mesh.faces.insert(mesh.faces.end(), {{i, i + 1, i + 12}, {i, i + 12, i + 11}});
  }
  return mesh;
}

}  // namespace

TEST_CASE("a garment with split seams is welded and draped, from OBJ or GLB") {
  const Fitting fitting;
  const Outcome outcome = fitting.wear(mesh_sample(GENERATE("unwelded.obj", "tee.glb")), "[body]\nfigure = 'female'");
  INFO(outcome.err);
  REQUIRE(outcome.status == 0);
  CHECK(fitting.cloth().points.size() == 652);
  CHECK(bounds_of(fitting.cloth().points).high.y > 1.35);
  CHECK(fitting.report("sim")["at_rest"] == true);
}

TEST_CASE("edges that abut are welded, and hems that lie on each other are not") {
  const bool abuts = GENERATE(true, false);
  Garment garment{"", patch([](double u, double v) { return Vec3d{u, v, 0}; })};
  append(garment.mesh, patch([&](double u, double v) {
           return abuts ? Vec3d{u + 0.1005, v, 0} : Vec3d{u, v, 0.0005};
         }));
  garment.panel_of_face.resize(garment.mesh.faces.size());
  CHECK(weld(garment).vertices == (abuts ? 11 : 0));
}

TEST_CASE("a garment goes with its body when that is stood on the floor, in any unit") {
  const Fitting fitting;
  const double scale = GENERATE(1, 1000);
  Mesh tee = read_obj(mesh_sample("low_tee.obj"));
  for (Vec3d& point : tee.points) point *= scale;
  write_obj(fitting.files / "tee.obj", tee);
  REQUIRE(fitting.wear(fitting.files / "tee.obj", kLowBody).status == 0);
  CHECK(bounds_of(fitting.cloth().points).high.y == Approx(1.45).margin(0.02));
  CHECK(fitting.report("dress")["garments"][0]["moved_mm"]["with_body"] == Approx(950).margin(5));
}

TEST_CASE("a garment that crosses itself and the body is untangled, and the report says how far it moved") {
  const Fitting fitting;
  Mesh tee = read_obj(mesh_sample("low_tee.obj"));
  double phase = 0;
  for (Vec3d& point : tee.points) {
    phase += 1;
    point += Vec3d{std::sin(2.4 * phase), std::sin(1.7 * phase), std::sin(2.9 * phase)} * 0.018;
  }
  REQUIRE(!TriangleTree(tee).crossings(tee).empty());
  write_obj(fitting.files / "tee.obj", tee);
  const Outcome outcome = fitting.wear(fitting.files / "tee.obj", kLowBody);
  INFO(outcome.err);
  REQUIRE(outcome.status == 0);
  const Mesh cloth = fitting.cloth();
  CHECK(TriangleTree(cloth).crossings(cloth).empty());
  CHECK(TriangleTree(cloth).crossings(read_obj(fitting.files / "out/sim/body.obj")).empty());
  CHECK(bounds_of(cloth.points).high.y == Approx(1.45).margin(0.03));
  const nlohmann::json moved = fitting.report("dress")["garments"][0]["moved_mm"];
  CHECK(moved["untangling"] > 0);
  CHECK(moved["out_of_body"] > 5);
}

TEST_CASE("a dent that passes through another ply is drawn back to the side that it came from") {
  Mesh cloth = patch([](double u, double v) { return Vec3d{u, v, 0}; });
  append(cloth, patch([](double u, double v) {
           return Vec3d{u + 0.002, v + 0.003, 0.004 - 0.012 * std::exp(-(square(u - 0.05) + square(v - 0.05)) / 4e-4)};
         }));
  const Untangled untangled = untangle(cloth, {});
  CHECK(untangled.crossings > 10);
  CHECK(untangled.knots.empty());
  CHECK(TriangleTree(cloth).crossings(cloth).empty());
  CHECK(cloth.points[121 + 60].z > cloth.points[60].z);
  const std::vector<Vec3d> before = cloth.points;
  CHECK(untangle(cloth, {}).crossings == 0);
  CHECK(cloth.points == before);
}

TEST_CASE("a pocket that passes in and out of its shell becomes a ply, on the side that it faces") {
  const double facing = GENERATE(1.0, -1.0);
  const auto with_flat = [](Mesh mesh, const std::function<Vec2d(Vec3d)>& at) {
    for (const auto& [a, b, c] : mesh.faces)
      mesh.flat.push_back({at(mesh.points[a]), at(mesh.points[b]), at(mesh.points[c])});
    return mesh;
  };
  Garment garment{"coat", {}, {"pocket", "front"}};
  garment.mesh = with_flat(patch([&](double u, double v) {
                             return Vec3d{0.15 + facing * (u - 0.05), 0.2 + v, 0.005 * std::sin(90 * u)};
                           }),
                           [&](Vec3d at) {
                             return Vec2d{7 + facing * at.x, at.y};
                           });
  garment.panel_of_face.resize(200, 0);
  append(garment.mesh, with_flat(patch([](double u, double v) {
                                   return Vec3d{4 * u, 4 * v, 0};
                                 }),
                                 [](Vec3d at) {
                                   return Vec2d{at.x, at.y};
                                 }));
  garment.panel_of_face.resize(400, 1);

  const std::vector<Ply> plies = take_plies(garment);
  CHECK(garment.panel_names == std::vector<std::string>{"front"});
  CHECK(garment.mesh.points.size() == 121);
  REQUIRE(plies.size() == 1);
  CHECK(plies[0].name == "pocket");
  CHECK(plies[0].panel == 0);
  CHECK(plies[0].inside == (facing < 0));
  CHECK(signed_area(plies[0].outline) == Approx(0.01));
  CHECK(norm(bounds_of(plies[0].outline).centre() - Vec2d{0.15, 0.25}) < 1e-6);
}

TEST_CASE("cloth that falls off a body is refused, and a mesh with no body falls with a note") {
  const Fitting fitting;
  write_obj(fitting.files / "bib.obj", patch([](double u, double v) { return Vec3d{u, 1.1 + v, 0.2 + 0.1 * v}; }));
  const Outcome with_body = fitting.wear(fitting.files / "bib.obj", kLowBody);
  CHECK(with_body.status == 2);
  CHECK_THAT(with_body.err, Contains("falls off the body"));
  const Outcome alone = fitting.wear(fitting.files / "bib.obj", "");
  CHECK(alone.status == 0);
  CHECK_THAT(alone.err, Contains("no body unless [body] names one"));
}
