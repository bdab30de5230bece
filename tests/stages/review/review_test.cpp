#include <fmt/core.h>

#include <catch2/catch.hpp>
#include <cstring>
#include <nlohmann/json.hpp>

#include "core/io/files.hpp"
#include "core/io/image.hpp"
#include "core/io/mesh_file.hpp"
#include "core/io/obj.hpp"
#include "tests/support/browser.hpp"

using namespace toile;
using namespace toile::testing;
using Catch::Contains;
using nlohmann::json;

namespace {

json ease_at(const json& garment, const std::string& place) {
  for (const json& row : garment["ease"]) {
    if (row["place"] == place) return row;
  }
  return json::object();
}

}  // namespace

TEST_CASE("the review shows a T-shirt that is one size too small, in a page that a browser draws") {
  const Scratch files;
  const std::string odd_name = "</script><b>&\"";
  const Outcome outcome = run_toile(
      {"review", source_file("configs/job.toml"), "-o", files / "out", "--set=garment.0.edge_mm=25",
       "--set=body.bust_cm=96", "--set=garment.0.size=L", "--versus=garment.0.size=M", "--set=garment.0.colour=#c02020",
       "--set=render.size=[30, 40]", "--label=L", "--label", odd_name, "--title", odd_name, "--light-field=0.2"});
  INFO(outcome.out << outcome.err);
  REQUIRE(outcome.status == 0);
  const json variants = json::parse(read_bytes(files / "out/review/fit.json"))["variants"];
  const json right = variants[0]["garments"][0], small = variants[1]["garments"][0];
  CHECK(ease_at(right, "bust")["verdict"] == "fits");
  CHECK(ease_at(small, "bust")["verdict"] != "fits");
  CHECK(ease_at(small, "bust")["body_cm"].get<double>() == Approx(96).margin(1));
  CHECK(ease_at(right, "bust")["ease_cm"].get<double>() - ease_at(small, "bust")["ease_cm"].get<double>() ==
        Approx(4.9).margin(1));
  const json reported = json::parse(read_bytes(files / "out/report.json"))["stages"]["sim"];
  CHECK(ease_at(reported, "bust")["cloth_cm"].get<double>() ==
        Approx(ease_at(right, "bust")["garment_cm"].get<double>()).margin(0.06));
  for (const char* figure : {"mean_strain_percent_of_limit", "mean_tension_n_per_m", "mean_pressure_pa"})
    CHECK(small["summary"][figure] > right["summary"][figure]);

  const std::string page = open_loaded_view(files, "out/review/index.html", files / "page.png");
  CHECK(page.find("data-view=\"ready\"") != std::string::npos);
  CHECK(page.find("&lt;/script&gt;&lt;b&gt;&amp;\"</h1>") != std::string::npos);
  CHECK(page.find("<b>&") == std::string::npos);
  const Image shot = read_image(files / "page.png");
  int red = 0;
  for (int y = 0; y < shot.height; ++y) {
    for (int x = 0; x < shot.width; ++x) red += shot.rgb(x, y).x > 3 * shot.rgb(x, y).y;
  }
  CHECK(red > 10000);
}

TEST_CASE("exports have the drape's size and place, and the point cache has its frames") {
  const Scratch files;
  files.write("sheet.obj",
              "v 0 1 0\nv .2 1 0\nv 0 1 .1\nv .2 1 .1\nvt 0 0\nvt .2 0\nvt 0 -.1\nvt .2 -.1\n"
              "f 1/1 3/3 2/2\nf 2/2 3/3 4/4\n");
  const Path job = files.write("job.toml", "[[garment]]\nmesh = 'sheet.obj'\n[sim]\nseconds = 0.1\n");
  const Outcome outcome =
      run_toile({"export", job, "-o", files / "out", "--format=glb,obj,usda,pc2", "--texture-size=64"});
  INFO(outcome.out << outcome.err);
  REQUIRE(outcome.status == 0);
  const Bounds<Vec3d> draped = bounds_of(read_obj(files / "out/sim/cloth.obj").points);
  const Bounds<Vec3d> exported = bounds_of(read_mesh(files / "out/export/job.glb").points);
  CHECK(norm(exported.low - draped.low) + norm(exported.high - draped.high) < 0.002);
  CHECK_THAT(read_bytes(files / "out/export/job.glb"), Contains("normalTexture") && Contains("KHR_materials_sheen"));
  CHECK_THAT(read_bytes(files / "out/export/job.usda"),
             Contains("upAxis = \"Y\"") && Contains("metersPerUnit = 1") && Contains("points.timeSamples"));
  CHECK_THAT(read_bytes(files / "out/export/job.mtl"), Contains("\nKd 1 1 1\n") && Contains("\nnorm "));

  const std::string cache = read_bytes(files / "out/export/job.sheet.pc2");
  const std::vector<Vec3d> points = read_obj(files / "out/export/job.obj").points;
  REQUIRE(cache.size() == 32 + 3 * points.size() * sizeof(Vec3f));
  Vec3f last;
  std::memcpy(&last, cache.data() + cache.size() - sizeof last, sizeof last);
  CHECK(norm(last.as<double>() - points.back()) < 1e-4);
}

TEST_CASE("an export's lighter levels are listed, and have the garment's size") {
  const Scratch files;
  const Outcome outcome = run_toile({"export", source_file("configs/job.toml"), "-o", files / "out", "--levels",
                                     "--set=garment.0.edge_mm=25", "--texture-size=128"});
  INFO(outcome.out << outcome.err);
  REQUIRE(outcome.status == 0);
  const json levels = json::parse(read_bytes(files / "out/export/job.levels.json"))["levels"];
  REQUIRE(levels.size() == 3);
  const Bounds<Vec3d> whole = bounds_of(read_mesh(files / "out/export/job.glb").points);
  for (int i = 1; i < 3; ++i) {
    const Mesh light = read_mesh(files / "out/export" / levels[i]["file"].get<std::string>());
    CHECK(light.faces.size() == levels[i]["triangles"]);
    CHECK(light.faces.size() < levels[i - 1]["triangles"].get<std::size_t>() * 2 / 3);
    CHECK(norm(bounds_of(light.points).size() - whole.size()) < 0.004 * levels[i]["error_mm"].get<double>());
  }
}
