#include "core/io/image.hpp"
#include "core/io/obj.hpp"
#include "tests/stages/work/workroom.hpp"

using namespace toile;
using namespace toile::testing;
using Catch::Contains;

namespace {

const std::string kCubeCorners = "v 0 0 0\nv .1 0 0\nv .1 .1 0\nv 0 .1 0\nv 0 0 .1\nv .1 0 .1\nv .1 .1 .1\nv 0 .1 .1\n";
const std::string kOpenCube = kCubeCorners + "f 1 4 3 2\nf 5 6 7 8\nf 1 2 6 5\nf 2 3 7 6\nf 3 4 8 7\n";

Outcome run_scene(const Scratch& files, const std::string& name, const std::string& setting) {
  return run_toile({"run", source_file("configs/scenes/" + name + ".toml"), "-o", files / "out", "--until", "sim",
                    "--set", setting});
}

}  // namespace

TEST_CASE("strands and solids are simulated, rendered and exported without a garment") {
  const Workroom room;
  room.files.write("cube.obj", kOpenCube + "f 4 1 5 8\n");
  // One cord in two lines, the second written backwards, and a ring.
  room.files.write(
      "cords.obj",
      "v -.1 .13 .05\nv .05 .13 .05\nv .2 .13 .05\nv .3 .01 0\nv .4 .01 0\nv .3 .01 .1\nl 1 2\nl 4 5 6 4\nl 3 2\n");
  room.succeed(
      "[[strand]]\ncurves = 'cords.obj'\nradius_mm = 4\nedge_mm = 10\nyoung_mpa = 0.02\nalbedo = [0.8, 0, "
      "0]\n[[solid]]\nmesh = 'cube.obj'\n"
      "albedo = [0, 0, 0.8]\n[render]\nsize = [96, 96]\nsamples = 4\n");
  const Curves cords = read_curves(room.files / "out/sim/strands.obj").at(0);
  REQUIRE(cords.lines.size() == 3);
  CHECK((cords.lines[0].front() == 0 && cords.lines[0].back() == 1 && cords.lines[1].front() == cords.lines[1].back()));
  CHECK(cords.points[1].y == Approx(0.106).margin(0.004));
  CHECK(cords.points[0].y < 0.05);
  const Bounds<Vec3d> cube = bounds_of(read_obj(room.files / "out/sim/solids.obj").points);
  CHECK(cube.low.y == Approx(0.001).margin(0.001));
  CHECK(norm(cube.size() - Vec3d{0.1, 0.1, 0.1}) < 0.003);

  const Image picture = read_image(room.files / "out/frames/front.png");
  int red = 0, blue = 0;
  for (int i = 0; i < 96 * 96; ++i) {
    const Vec3f colour = picture.rgb(i % 96, i / 96);
    red += static_cast<int>(colour.x > colour.z + 0.2F);
    blue += static_cast<int>(colour.z > colour.x + 0.2F);
  }
  CHECK((red > 20 && blue > 100));
  const Outcome exported =
      run_toile({"export", room.files / "job.toml", "-o", room.files / "out", "--to", room.files / "shop"});
  INFO(exported.err);
  REQUIRE(exported.status == 0);
  CHECK_THAT(read_bytes(room.files / "shop/job.glb"), Contains("\"cords\"") && Contains("\"cube\""));
}

TEST_CASE("a strand or solid that cannot serve is refused, with its file and the cause") {
  const auto [table_text, file_text, cause] = GENERATE(table<std::string, std::string, std::string>({
      {"[[strand]]\ncurves", kOpenCube, "without any `l` line"},
      {"[[strand]]\ncurves", kCubeCorners + "l 3 4\nl 3 7\nl 3 8\n", "cannot branch"},
      {"[[strand]]\ncurves", kCubeCorners + "l 1 9\n", "line 9"},
      {"[[strand]]\ncurves", kCubeCorners + "l 3 8\nl 4 7\n", "passes through itself or another"},
      {"[[strand]]\ncurves", "v 0 1 0\nv 0 -1 0\nl 1 2\n", "below the floor"},
      {"[[solid]]\nmesh", kOpenCube, "has a hole"},
  }));
  const Workroom room;
  room.files.write("thing.obj", file_text);
  const Outcome outcome = room.run(table_text + " = 'thing.obj'\n", {"--until", "sim"});
  CHECK(outcome.status == 2);
  CHECK_THAT(outcome.err, Contains("thing.obj") && Contains(cause));
}

TEST_CASE("the paper's scenes run, and each frame is checked for crossings") {
  const std::string name =
      GENERATE("noodle-bowl", "woven-cylinder", "reef-knot", "squishy-balls", "ribbons", "rods-and-solids");
  const Scratch files;
  const Outcome outcome = run_scene(files, name, "sim.seconds=0.6");
  INFO(name << outcome.err);
  CHECK(outcome.status == 0);
}

TEST_CASE("the house of cards stands, and falls without friction") {
  const Scratch files;
  const auto height_after = [&](const std::string& setting) {
    REQUIRE(run_scene(files, "house-of-cards", setting).status == 0);
    return bounds_of(read_obj(files / "out/sim/cloth.obj").points).high.y;
  };
  CHECK(height_after("sim.seconds=3") > 0.26);
  std::string card = read_bytes(source_file("configs/scenes/card.toml"));
  card.replace(card.find("friction = 0.7"), 14, "friction = 0.0");
  CHECK(height_after("garment.0.fabric=" + nlohmann::json(files.write("slick.toml", card).string()).dump()) < 0.05);
}

TEST_CASE("a seam file's drawstring hangs from its eyelets") {
  const Scratch files;
  REQUIRE(run_scene(files, "drawstring", "garment.0.edge_mm=25").status == 0);
  const std::vector<Curves> ends = read_curves(files / "out/sim/strands.obj");
  const double waist = bounds_of(read_obj(files / "out/sim/cloth.obj").points).high.y;
  REQUIRE(ends.size() == 2);
  for (const Curves& end : ends) {
    const Vec3d top = end.points[end.lines[0].front()], tip = end.points[end.lines[0].back()];
    CHECK((top.z > 0 && std::abs(top.x) < 0.04 && top.y > waist - 0.07));
    CHECK(top.y - tip.y == Approx(0.21).margin(0.02));
  }
}
