#include <catch2/catch.hpp>

#include "core/io/exr.hpp"
#include "core/io/obj.hpp"
#include "stages/sim/draped.hpp"
#include "tests/stages/work/workroom.hpp"
#include "texturing/appearance.hpp"

using namespace toile;
using namespace toile::testing;
using Catch::Contains;

namespace {

std::string sample_garment(const std::string& name, const std::string& more) {
  return "[[garment]]\npattern = '" + source_file("configs/patterns/" + name + ".json").string() + "'\n" + more + "\n";
}

Mesh draped_cloth(const Workroom& room, int garment = 0) {
  return read_draped(room.files / "out/sim/cloth.obj").shells[garment].mesh;
}

double edge_mm_of(const Mesh& mesh) {
  return 1000 * std::sqrt(area_of(mesh) / static_cast<double>(mesh.faces.size()) * 4 / std::sqrt(3.0));
}

Vec3d body_size(const Workroom& room, const std::string& stage) {
  return bounds_of(read_obj(room.files / ("out/" + stage + "/body.obj")).points).size();
}

}  // namespace

TEST_CASE("a final drape is fine, worn in and stands naturally, and a draft is none of these") {
  const Workroom room;
  const std::string job = sample_garment("trousers", "");
  room.succeed(job, {"--until", "sim"});
  CHECK(edge_mm_of(draped_cloth(room)) == Approx(5).epsilon(0.15));
  CHECK(room.stage("sim")["checks"]["crossings"] == 0);
  CHECK(body_size(room, "sim").x < 0.65 * body_size(room, "dress").x);
  const Makeup makeup = read_draped(room.files / "out/sim/cloth.obj").makeup[0];
  CHECK(makeup.folds.size() > 50);
  CHECK(makeup.handles.size() == read_draped(room.files / "out/sim/cloth.obj").shells[0].panel_names.size());

  room.succeed(job, {"--until", "sim", "--set", "sim.quality=draft"});
  CHECK(room.stage("dress")["reused"] == true);
  CHECK(edge_mm_of(draped_cloth(room)) == Approx(15).epsilon(0.15));
  CHECK(body_size(room, "sim").x == Approx(body_size(room, "dress").x));
  CHECK(read_draped(room.files / "out/sim/cloth.obj").makeup[0].folds.empty());
}

TEST_CASE("a refined motion carries on from its checkpoint to the same bytes") {
  const Workroom whole, killed;
  const std::string job = sample_garment("flared-skirt", "edge_mm = 40\nfinal_edge_mm = 20") +
                          "[sim]\nseconds = 3\ncheckpoint_s = 0\nwind_m_per_s = [1, 0, 3]\n";
  whole.succeed(job, {"--until", "sim"});
  CHECK(edge_mm_of(read_obj(whole.files / "out/sim/cloth.0001.obj")) == Approx(20).epsilon(0.2));
  run_program(
      {"sh", "-c",
       R"("$0" run "$1" -o "$2" --until sim & while kill -0 $! && [ ! -e "$2/.checkpoint.sim/state" ]; do :; done; kill -9 $!)",
       toile_executable(), killed.files.write("job.toml", job), killed.files / "out"});
  CHECK_THAT(killed.run(job, {"--until", "sim"}).err, Contains("carrying on after frame"));
  for (const char* file : {"out/sim/cloth.0090.obj", "out/sim/makeup.json"})
    CHECK((read_bytes(killed.files / file) == read_bytes(whole.files / file)));
}

TEST_CASE("garments are shown on hangers, or laid flat") {
  const Workroom room;
  const std::string job = sample_garment("flared-skirt", "edge_mm = 30") +
                          sample_garment("tshirt", "edge_mm = 30\nfabric = 'jersey'") + "[render]\nsize = [48, 32]\n";
  const std::string display = GENERATE("hanger", "flat");
  room.succeed(job, {"--set", "set.display=" + display});
  CHECK(!std::filesystem::exists(room.files / "out/sim/body.obj"));
  CHECK(std::filesystem::exists(room.files / "out/sim/hangers.obj") == (display == "hanger"));
  const Bounds<Vec3d> skirt = bounds_of(draped_cloth(room, 0).points), shirt = bounds_of(draped_cloth(room, 1).points);
  CHECK(skirt.centre().x < shirt.low.x);
  for (const Bounds<Vec3d>& box : {skirt, shirt}) {
    if (display == "hanger") {
      CHECK(box.high.y == Approx(1.6).margin(0.08));
    } else {
      CHECK(box.high.y < 0.1);
      CHECK(box.size().z > 0.5);
    }
  }
}

TEST_CASE("styling that cannot be done is refused with its key") {
  const Workroom room;
  const auto error_of = [&](const std::string& garment, const std::string& more) {
    const Outcome outcome = room.run(sample_garment("tshirt", garment) + more);
    CHECK(outcome.status == 2);
    return outcome.err;
  };
  CHECK_THAT(error_of("edge_mm = 10\nfinal_edge_mm = 12", ""), Contains("final_edge_mm") && Contains("longer"));
  CHECK_THAT(error_of("", "[set]\ndisplay = 'flat'\n[sim]\nseconds = 1"), Contains("display") && Contains("still"));
  CHECK_THAT(error_of("wear = 'ironed'", ""), Contains("pressed"));
  CHECK_THAT(error_of("", "[render]\ndenoise = 'optix'"), Contains("oidn"));
  const Outcome missing =
      run_program({"env", "TOILE_OIDN=" + (room.files / "none.so").string(), toile_executable(), "run",
                   room.files.write("job.toml", sample_garment("tshirt", "edge_mm = 40\n[render]\ndenoise = 'oidn'")),
                   "-o", room.files / "out"});
  CHECK(missing.status == 2);
  CHECK_THAT(missing.err, Contains("TOILE_OIDN"));
}

TEST_CASE("stripes carry on over a pocket and a placket") {
  const Workroom room;
  room.succeed("[body]\nfigure = 'male'\n" + sample_garment("dress-shirt",
                                                            "edge_mm = 25\nweft_stripes = [{colour = '#ffffff', "
                                                            "width_mm = 31}, {colour = '#000000', width_mm = 20}]"),
               {"--until", "texture", "--set", "sim.quality=draft"});
  const Draped draped = read_draped(room.files / "out/sim/cloth.obj");
  const Appearances looks = Appearances::load(room.files / "out/texture");
  const auto lightness = [&](const std::string& panel, Vec2d flat) {
    return ClothPoint(*looks.garment(0, panel, ClothSide::front), flat.as<float>(), 0.004F, {0, 0, 1}).albedo().y;
  };
  int compared = 0;
  for (const Ply& ply : draped.makeup[0].plies) {
    for (int step = 0; step < 10 && !ply.inside && ply.warp.y > 0.9999; ++step, ++compared) {
      const Vec2d at = ply.anchor + Vec2d{0, 0.005 * step};
      CHECK(lightness(ply.name, at) == Approx(lightness(draped.shells[0].panel_names[ply.panel], at)).margin(0.15));
    }
  }
  CHECK(compared >= 20);
}

TEST_CASE("a net and a sheer cloth let their share of the view through") {
  const Workroom room;
  room.files.write(
      "sheet.obj",
      "v -1 0.1 -1\nv 1 0.1 -1\nv 1 0.1 1\nv -1 0.1 1\nvt 0 0\nvt 2 0\nvt 2 2\nvt 0 2\nf 1/1 4/4 3/3\nf 1/1 3/3 2/2\n");
  const std::string pitch = GENERATE("", "net_mm = 20\n");
  room.files.write("open.toml",
                   "weight_gsm = 40\nthickness_mm = 0.2\nstretch_n_per_m = 200\nshear_n_per_m = 10\nbend_un_m = "
                   "1\nopenness = 0.7\n" +
                       pitch);
  room.succeed(
      "[[garment]]\nmesh = 'sheet.obj'\nfabric = 'open.toml'\n[[camera]]\neye = [0, 1, 0.01]\ntarget = [0, 0, "
      "0]\n[render]\nsize = [48, 48]\nsamples = 16\n");
  const std::vector<float> cover =
      read_exr(room.files / "out/render/front.exr", {"matte.subject"}).planes.at("matte.subject");
  CHECK(std::accumulate(cover.begin(), cover.end(), 0.0) / (48 * 48) == Approx(0.3).margin(0.02));
}
