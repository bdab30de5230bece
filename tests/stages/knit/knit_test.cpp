#include <fmt/core.h>

#include "core/io/bcc.hpp"
#include "core/io/exr.hpp"
#include "core/io/obj.hpp"
#include "core/io/text.hpp"
#include "dressing/knit/read/read.hpp"
#include "dressing/knit/threading.hpp"
#include "render/yarn/laying.hpp"
#include "sim/yarn/knit_tests.hpp"
#include "stages/knit/cells.hpp"
#include "stages/knit/pieces.hpp"
#include "tests/stages/work/workroom.hpp"

namespace toile::testing {
namespace {

YarnBuild yarn_named(const std::string& name) {
  return read_knit_source(Table::load("", {"yarn=\"" + name + "\""})).yarn;
}

KnitCell relaxed(const knit::Knitting& read, const YarnBuild& yarn) {
  const knit::Knitting repeat = knit::repeat_of(read).value_or(read);
  return sim::yarn::relaxed_cell(knit::threaded(repeat, {yarn.changeover}, "chart"), {repeat.width, repeat.rows()},
                                 yarn);
}

KnitCell cell_of_chart(const std::string& chart, const std::string& yarn = "acrylic-2-30") {
  return relaxed(knit::parse_knitting(chart, "chart"), yarn_named(yarn));
}

KnitCell measured_chart(const std::string& chart, const std::string& yarn) {
  KnitCell cell = cell_of_chart(chart, yarn);
  sim::yarn::measure(cell, yarn_named(yarn));
  return cell;
}

double strain_under(const KnitCell& cell, int way, double stress) {
  Vec2d before;
  for (const KnitCell::Stretched& state : cell.stretched[way]) {
    if (state.stress >= stress) return mix(before.y, state.strain, (stress - before.x) / (state.stress - before.x));
    before = {state.stress, state.strain};
  }
  return before.y;
}

/// Above 0 if the yarn nearest the face climbs to the right.
double lean_of(const Yarnwork& work) {
  const Bounds<Vec3d> box = bounds_of(work.points);
  double lean = 0, count = 0;
  for (const Thread& thread : work.threads) {
    for (int i = 0; i < thread.segments(); ++i) {
      if (work.point(thread, i).z < box.high.z - box.size().z / 5) continue;
      const Vec3d along = normalized(work.point(thread, i + 1) - work.point(thread, i));
      lean += along.x * along.y;
      ++count;
    }
  }
  return lean / count;
}

/// Of side 0.1 before it is stretched.
FineMesh flat_square(Vec2d stretch) {
  const std::vector<Triangle> faces{{0, 1, 2}, {0, 2, 3}};
  FineMesh mesh{.faces = faces, .flat = {{0, 0}, {0.1, 0}, {0.1, 0.1}, {0, 0.1}}, .flat_faces = faces};
  for (const Vec2d& flat : mesh.flat) mesh.points.push_back({flat.x * stretch.x, flat.y * stretch.y, 0});
  return mesh;
}

TEST_CASE("KnitDB's swatches relax to their measured sizes", "[real-data]") {
  const std::string table = read_text(shared_file("data/knits/knitdb/swatches.csv"));
  double error = 0;
  int count = 0;
  for (const std::string_view line : split(table, '\n')) {
    const std::vector<std::string_view> cells = split(line, ',');
    if (cells.size() < 9 || !parse_number(cells[7])) continue;
    const Path file = shared_file(fmt::format("data/knits/knitdb/{}.knitout.gz", cells[3]));
    const Vec2d size = relaxed(knit::read_knitting(file), yarn_named("acrylic-2-30")).gauge() * 60e3;
    for (int way = 0; way < 2; ++way, ++count)
      error += std::abs(size[way] / parse_number(cells[7 + way]).value_or(0) - 1);
  }
  REQUIRE(count == 14);
  CHECK(error / count < 0.1);
}

TEST_CASE("four stitches stretch in the order that Singal et al. measured, and stiffen") {
  const KnitCell stockinette = measured_chart("k", "acrylic-worsted"),
                 garter = measured_chart("k\np", "acrylic-worsted");
  const KnitCell rib = measured_chart("kp", "acrylic-worsted"), seed = measured_chart("kp\npk", "acrylic-worsted");
  const std::array<std::array<const KnitCell*, 4>, 2> orders{
      {{&stockinette, &garter, &seed, &rib}, {&stockinette, &rib, &garter, &seed}}};
  for (int way = 0; way < 2; ++way) {
    for (int i = 0; i < 4; ++i) {
      CAPTURE(way, i);
      CHECK(strain_under(*orders[way][i], way, 200) < 4 * strain_under(*orders[way][i], way, 50));
      for (const double stress : {50, 100, 200}) {
        if (i > 0) CHECK(strain_under(*orders[way][i - 1], way, stress) < strain_under(*orders[way][i], way, stress));
      }
    }
  }
  // Stockinette's sides roll to the back and its ends to the face; a balanced stitch lies flat.
  CHECK(stockinette.curl.x > 100);
  CHECK(stockinette.curl.y < -100);
  CHECK(norm(seed.curl) < 30);
}

TEST_CASE("a piece of stockinette curls, and one of rib draws in") {
  const auto piece = [](const char* chart) {
    const knit::Knitting knitting = knit::piece_of(knit::parse_knitting(chart, "chart"), {12, 14});
    return sim::yarn::relaxed_piece(knit::threaded(knitting, {}, "chart"), {12, 14}, yarn_named("acrylic-2-30"), true)
        .work;
  };
  const Yarnwork stockinette = piece("k"), rib = piece("kp");
  const auto depth_at = [&](int needle) {
    return stockinette
        .points[std::ranges::find_if(stockinette.loops,
                                     [&](const auto& loop) { return loop.row == 7 && loop.needle == needle; })
                    ->head]
        .z;
  };
  CHECK(depth_at(0) < depth_at(6) - 1e-3);
  CHECK(depth_at(11) < depth_at(6) - 1e-3);
  CHECK(sim::yarn::gauge_of(rib).x < 0.85 * sim::yarn::gauge_of(stockinette).x);
}

TEST_CASE("every kind of stitch makes yarn that relaxes to its length") {
  const std::string chart =
      GENERATE("kkkk\nk o / k", "kkkk\nm cdd m k", "k/\nyk", "k k3tog\n1-to-3inc p", "kkk\n3-to-3gather", "qp",
               "kk\ntk\ntk", "kk\nslwyif k", "k:B k\nk k:B", "kkkk\n1/1/1LPC k");
  INFO(chart);
  const KnitCell cell = cell_of_chart(chart);
  CHECK(cell.is_at_rest);
  double length = 0;
  for (const Thread& thread : cell.rest.threads) {
    for (int i = 0; i < thread.count; ++i) length += norm(cell.rest.point(thread, i + 1) - cell.rest.point(thread, i));
  }
  CHECK(length == Approx(cell.rest.length()).epsilon(0.015));
  // Wales are no narrower than one yarn, and no wider than half a loop.
  CHECK(cell.gauge().x > 0.487e-3);
  CHECK(cell.gauge().x < 3.65e-3);
}

TEST_CASE("a cable has the side on top that its chart says, in the cell and on the cloth") {
  for (const auto& [cross, sign] : {std::pair("RC", 1), {"LC", -1}}) {
    const KnitFace knit{cell_of_chart(fmt::format("ppkkkk\nppkkkk\npp 2/2{}\nppkkkk", cross), "wool-aran"), {2.1e-3F}};
    CHECK(sign * lean_of(knit.cell.rest) > 0.1);
    FineMesh mesh = flat_square({1, 1});
    const auto is_inner = [](Vec3d point) {
      return std::abs(point.x - 0.05) < 0.04 && std::abs(point.y - 0.05) < 0.04;
    };
    CHECK(sign * lean_of(yarn_on(mesh, {0, 1}, knit, is_inner)) > 0.1);
    for (Vec2d& flat : mesh.flat) flat.x = -flat.x;
    CHECK(sign * lean_of(yarn_on(mesh, {0, 1}, knit, is_inner)) > 0.1);
  }
}

TEST_CASE("on stretched cloth the loops open, so that the yarn need not stretch") {
  KnitFace knit{measured_chart("kp", "wool-aran"), {2.1e-3F}};
  const auto length_at = [&](Vec2d stretch) {
    const Yarnwork work = yarn_on(flat_square(stretch), {0, 1}, knit, [](Vec3d) { return true; });
    const Thread& thread = work.threads[work.threads.size() / 2];
    double length = 0;
    for (int i = 0; i < thread.segments(); ++i) length += norm(work.point(thread, i + 1) - work.point(thread, i));
    return length / thread.segments();
  };
  const KnitCell::Stretched& pulled = knit.cell.stretched[0].at(3);
  const Vec2d stretch{1 + pulled.strain, 1 - pulled.narrowing};
  const double at_rest = length_at({1, 1});
  CHECK(length_at(stretch) == Approx(at_rest).epsilon(0.03));
  knit.cell.stretched = {};
  CHECK(length_at(stretch) > 1.1 * at_rest);
}

TEST_CASE("toile knit swatch writes the yarn, the picture and the gauge that was asked for") {
  const Scratch files;
  const Path chart = files.write("a \"plain\" one.chart", "k\n"), out = files / "out";
  const Outcome outcome = run_toile({"knit", "swatch", chart, "--stitches-per-10cm", "17", "--stitches", "6", "--rows",
                                     "6", "--size", "32", "-o", out});
  INFO(outcome.err);
  REQUIRE(outcome.status == 0);
  const auto swatch = nlohmann::json::parse(read_bytes(out / "swatch.json"));
  CHECK(swatch["wale_mm"].get<double>() == Approx(100.0 / 17).epsilon(0.02));
  CHECK(std::filesystem::file_size(out / "swatch.png") > 500);
  const Curves yarn = read_curves(out / "yarn.obj").at(0);
  CHECK(yarn.lines.size() == 1);
  CHECK(bounds_of(yarn.points).size().y == Approx(0.035).margin(0.015));
  const auto [work, in_metres] = read_bcc(out / "yarn.bcc");
  CHECK(in_metres);
  CHECK(norm(work.points.back() - yarn.points.back()) < 1e-6);
  CHECK(touching_distance(work) == Approx(0.9 * 2.1e-3).epsilon(0.25));

  CHECK_THAT(run_toile({"knit", "swatch", chart, "--yarn", "wool-arran", "-o", out}).err,
             Catch::Contains("did you mean \"wool-aran\""));
  CHECK_THAT(run_toile({"knit", "swatch", chart, "--stitches-per-10cm", "60", "-o", out}).err,
             Catch::Contains("not at 60.0"));
  CHECK_THAT(input_error_of([&] { parse_bcc(read_bytes(out / "yarn.bcc").substr(0, 200), "cut.bcc"); }),
             Catch::Contains("cut off"));
}

TEST_CASE("a knitted piece falls on the floor as yarn, and is exported as curves") {
  const Workroom room;
  room.files.write("rib.chart", "kp\n");
  const std::string job =
      "[[knit]]\npattern = \"rib.chart\"\nyarn = \"wool-bulky\"\nstitches = 6\nrows = 10\nturn_deg = [-60, 0, 0]\n"
      "centre = [0, 0.06, 0]\n[sim]\nseconds = 0.4\n[render]\nsize = [24, 24]\nframes = \"last\"\n";
  room.succeed(job);
  const Bounds<Vec3d> box = bounds_of(read_bcc(room.files / "out/sim/knit0.0012.bcc").work.points);
  CHECK(box.low.y == Approx(1.25e-3).margin(2e-4));
  CHECK(box.high.y < 0.025);
  CHECK(room.stage("sim")["knits"][0]["force_error"].get<double>() < 0.15);
  REQUIRE(run_toile({"export", room.files / "job.toml", "-o", room.files / "out", "--format", "usda,bcc"}).status == 0);
  CHECK_THAT(read_bytes(room.files / "out/export/job.usda"), Catch::Contains("def BasisCurves \"knit0_yarn\""));
  CHECK(read_bcc(room.files / "out/export/job.knit0_yarn.bcc").work.threads.size() == 5);
  CHECK_THAT(room.run(job, {"--set", "knit.0.centre=[0, 0, 0]"}).err, Catch::Contains("starts in the floor"));
}

TEST_CASE("a knitted garment has the same colour as yarn and as cloth") {
  const Workroom room;
  room.files.write("garter.chart", "k\np\n");
  room.files.write("knit.toml", "[knit]\npattern = \"garter.chart\"\n");
  room.files.write("sheet.obj",
                   "v -.06 .003 .06\nv .06 .003 .06\nv .06 .003 -.06\nv -.06 .003 -.06\nvt 0 0\nvt .12 0\nvt .12 "
                   ".12\nvt 0 .12\nf 1/1 2/2 3/3 4/4\n");
  const auto colour_of = [&](const std::string& drawing) {
    room.succeed(
        "[[garment]]\nmesh = \"sheet.obj\"\nfabric = \"knit.toml\"\ncolour = \"#3f95e7\"\n[sim]\nseconds = 0.03\n"
        "[[camera]]\nname = \"c\"\neye = [0, 1, 0.3]\ntarget = [0, 0, 0]\nvfov_deg = 4\n"
        "[render]\nsize = [48, 48]\nsamples = 4\nframes = \"last\"\nyarn = \"" +
            drawing + "\"\n",
        {"--until", "render"});
    Vec3d sum;
    for (const Vec3f& pixel : read_exr(room.files / "out/render/c.exr", {"R", "G", "B"}).rgb())
      sum += pixel.as<double>();
    return sum;
  };
  const Vec3d yarn = colour_of("curves"), cloth = colour_of("baked");
  CHECK(yarn != cloth);
  for (int c = 0; c < 3; ++c) CHECK(yarn[c] == Approx(cloth[c]).epsilon(0.1));
}

}  // namespace
}  // namespace toile::testing
