// The executables, run as a user runs them.
#include <fmt/core.h>

#include <catch2/catch.hpp>
#include <nlohmann/json.hpp>

#include "core/io/files.hpp"
#include "core/io/image.hpp"
#include "core/io/obj.hpp"
#include "core/io/text.hpp"
#include "stages/sim/u3m_physics.hpp"
#include "tests/stages/work/workroom.hpp"

using namespace toile;
using namespace toile::testing;
using Catch::Contains;
using nlohmann::json;
namespace fs = std::filesystem;

namespace {

const std::string kSmallPicture = "[render]\nsize = [48, 48]\nsamples = 2\n";
const std::string kSheet =
    "v 0 .1 0\nv .1 .1 0\nv 0 .1 .1\nv .1 .1 .1\nvt 0 0\nvt .1 0\nvt 0 -.1\nvt .1 -.1\nf 1/1 3/3 2/2\nf 2/2 3/3 4/4\n";

std::string toml_text(const Path& path) { return json(path.string()).dump(); }

std::string garment(const std::string& sample, const std::string& more = "") {
  return fmt::format("[[garment]]\npattern = {}\nedge_mm = 25\n{}\n",
                     toml_text(source_file("configs/patterns/" + sample + ".json")), more);
}

void check_with_python(const std::vector<std::string>& arguments) {
  std::vector<std::string> words{"/usr/bin/python3", "-B"};
  words.insert(words.end(), arguments.begin(), arguments.end());
  const Outcome outcome = run_program(words);
  INFO(outcome.out << outcome.err);
  CHECK(outcome.status == 0);
}

}  // namespace

TEST_CASE("the suit is worn with every piece, its lapels turned and no crossing", "[real-data]") {
  const Path checker = shared_file("tools/check_drape.py");
  const Scratch files;
  const std::string fastened = GENERATE("true", "false");
  const Outcome outcome = run_toile({"run", source_file("configs/suit.toml"), "-o", files / "out", "--until", "sim",
                                     "--set", "garment.2.fastened=" + fastened});
  INFO(outcome.err);
  REQUIRE(outcome.status == 0);
  CHECK_THAT(outcome.err, !Contains("stands up"));
  const std::string cloth = read_bytes(files / "out/sim/cloth.obj");
  CHECK(std::ranges::count_if(split(cloth, '\n'), [](std::string_view line) { return line.starts_with("g "); }) >= 36);
  check_with_python(
      {checker, files / "out/sim/cloth.obj", files / "out/sim/body.obj", "--prop", "--max-stretch", "0.15"});
}

TEST_CASE("a downloaded jacket drapes by its seam file, and a collar that stands up is reported", "[real-data]") {
  const Workroom room;
  const auto job = [](const Path& seams) {
    return fmt::format(
        "[body]\nmesh = {}\n[[garment]]\npattern = {}\nseams = {}\nfabric = 'wool-twill'\nedge_mm = 15\n",
        toml_text(shared_file("data/bodies/mean_male.obj")), toml_text(shared_file("data/wild/jaeger.svg")),
        toml_text(seams));
  };
  const Path seams = source_file("tests/dressing/pattern/seams/files/made/jaeger.toml");
  room.succeed(job(seams), {"--until", "sim"});
  CHECK(room.stage("sim")["unturned_rolls"].empty());
  check_with_python(
      {shared_file("tools/check_drape.py"), room.files / "out/sim/cloth.obj", room.files / "out/sim/body.obj"});
  // Its shoulder pads are no part of the body. Lower down, its armholes dent the flesh.
  const Mesh worn = read_obj(room.files / "out/sim/body.obj"), bare = read_obj(room.files / "out/dress/body.obj");
  double moved = 0;
  for (std::size_t i = 0; i < bare.points.size(); ++i)
    moved = std::max(moved, bare.points[i].y > 1.41 ? norm(worn.points[i] - bare.points[i]) : 0);
  CHECK(moved < 0.001);

  std::string unstretched = read_text(seams);
  unstretched.replace(unstretched.find("= 1.45"), 6, "= 1");
  room.succeed(job(room.files.write("unstretched.toml", unstretched)), {"--until", "sim"});
  CHECK(room.stage("sim")["unturned_rolls"].size() == 1);
}

TEST_CASE("downloaded briefs and a one-piece are worn with no seam file", "[real-data]") {
  check_with_python({shared_file("tools/wear_corpus.py"), toile_executable(), shared_file("data/wild"), "uma", "onyx"});
}

TEST_CASE("shorts from a tiled PDF stay up by their elastic, and fall without it", "[real-data]") {
  const Workroom room;
  const std::string job =
      "[[garment]]\nedge_mm = 20\npattern = " + toml_text(shared_file("data/real/pajama_shorts_tiled.pdf")) + "\n";
  const Outcome worn = room.run(job, {"--until", "sim"});
  CHECK_THAT(worn.err, Contains("is drawn in"));
  REQUIRE(worn.status == 0);
  check_with_python(
      {shared_file("tools/check_drape.py"), room.files / "out/sim/cloth.obj", room.files / "out/sim/body.obj"});
  const Path seams = room.files.write("loose.toml", "version = 2\ninfer = true\nbelt = false\n");
  CHECK_THAT(room.run(job + "seams = " + toml_text(seams), {"--until", "sim"}).err, Contains("slides off"));
}

TEST_CASE("a piece has its own colour in the picture") {
  const Workroom room;
  const std::string job = garment("collared-shirt", "colour = '#2030d0'\npanels.sleeve.colour = '#d02010'") +
                          "[set]\nmannequin = 'invisible'\n" + kSmallPicture;
  room.succeed(job);
  const Image picture = read_image(room.files / "out/frames/front.png");
  int red = 0, blue = 0;
  for (int pixel = 0; pixel < picture.width * picture.height; ++pixel) {
    const Vec3f colour = picture.rgb(pixel % picture.width, pixel / picture.width);
    red += static_cast<int>(colour.x > 2 * colour.z);
    blue += static_cast<int>(colour.z > 2 * colour.x);
  }
  CHECK(red > 10);
  CHECK(blue > 30);
}

TEST_CASE("a pattern becomes a picture, and only what changed is made again") {
  const Workroom room;
  const std::string job = garment("tshirt", "fabric = 'jersey'") + kSmallPicture;
  room.succeed(job);
  const Image picture = read_image(room.files / "out/frames/front.png");
  CHECK(picture.width == 48);
  CHECK(norm(picture.rgb(24, 17) - picture.rgb(2, 17)) > 0.1);
  CHECK(room.stage("sim")["checks"]["crossings"] == 0);
  CHECK(room.stage("sim")["at_rest"] == true);
  CHECK(fs::exists(room.files / "out/dress/arrangement.png"));

  // Sewn, the T-shirt is a sphere with four holes.
  const Mesh cloth = read_garments(room.files / "out/sim/cloth.obj").at(0).mesh;
  CHECK(std::ssize(cloth.points) - std::ssize(edges_of(cloth.faces)) + std::ssize(cloth.faces) == -2);

  room.succeed(job, {"--set", "render.seed=2"});
  for (const char* name : {"dress", "sim", "texture", "light"}) CHECK(room.stage(name)["reused"] == true);
  CHECK(room.stage("render")["reused"] == false);

  const Outcome alone = run_toile({"sim", room.files / "job.toml", "-o", room.files / "out", "--threads", "1"});
  REQUIRE(alone.status == 0);
  CHECK((read_garments(room.files / "out/sim/cloth.obj").at(0).mesh.points == cloth.points));
}

TEST_CASE("bad input exits 2 with its place, and leaves earlier results whole") {
  const Workroom room;
  room.files.write("sheet.obj", kSheet);
  const std::string good = "[[garment]]\nmesh = 'sheet.obj'\n";
  room.succeed(good, {"--until", "sim"});
  const std::string before = read_bytes(room.files / "out/sim/cloth.obj");

  const std::string pattern = read_bytes(source_file("configs/patterns/tshirt.json"));
  json no_edge = json::parse(pattern);
  no_edge["pattern"]["stitches"][0][0]["edge"] = 99;
  room.files.write("no_edge.json", no_edge.dump());
  room.files.write("cut.json", pattern.substr(0, pattern.size() / 2));
  room.files.write("nan.obj", "v 0 nan 0\n" + kSheet);
  room.files.write("cut.zip", "PK\3\4");
  room.files.write("cut.hdr", "#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y 8 +X 16\n");
  room.files.write("fabric.toml", "weight_gsm = 100\nstrech_n_per_m = 100\nbend_un_m = 5\n");
  const std::string changed = good + "fabric = 'denim'\n";
  const std::vector<std::array<std::string, 3>> cases{
      {good + "edge_m = 1", "job.toml: line 3, key garment.0.edge_m", "\"edge_mm\""},
      {good + "edge_mm = nan", "job.toml: line 3", "finite"},
      {good + "fabric = 'denin'", "job.toml: line 3", "\"denim\""},
      {good + "fabric = 'fabric.toml'", "fabric.toml: line 2", "\"stretch_n_per_m\""},
      {good + "[sim\n", "job.toml: line 3", "remedy"},
      {"[[garment]]\npatern = 'a.json'", "job.toml: line 2", "\"pattern\""},
      {"[[garment]]\npattern = 'missing.json'", "job.toml: line 2", "missing.json"},
      {"[[garment]]\npattern = 'cut.json'", "cut.json: ", "remedy"},
      {"[[garment]]\npattern = 'no_edge.json'", "no_edge.json: ", "99"},
      {"[[garment]]\nmesh = 'nan.obj'", "nan.obj: line 1", "nan"},
      {changed + "btf = 'cut.zip'", "cut.zip", "remedy"},
      {changed + "[set]\nenvironment = 'cut.hdr'", "cut.hdr", "remedy"},
  };
  for (const auto& [job, place, detail] : cases) {
    CAPTURE(job);
    const Outcome outcome = room.run(job);
    CHECK(outcome.status == 2);
    CHECK_THAT(outcome.err, Contains(place) && Contains(detail) && Contains("remedy"));
    CHECK(read_bytes(room.files / "out/sim/cloth.obj") == before);
  }
}

TEST_CASE("a stage keeps the user's own files, and will not replace a folder that is not toile's") {
  const Workroom room;
  room.files.write("sheet.obj", kSheet);
  const Path theirs = room.files.write("out/sim/notes.txt", "mine");
  const std::string job = "[[garment]]\nmesh = 'sheet.obj'\n";
  CHECK(room.run(job, {"--until", "sim"}).status == 2);
  CHECK(read_bytes(theirs) == "mine");
  fs::remove(theirs);
  room.succeed(job + "[sim]\nseconds = 0.1", {"--until", "sim"});
  CHECK(fs::exists(room.files / "out/sim/cloth.0003.obj"));
  room.files.write("out/sim/notes.txt", "mine");
  room.succeed(job, {"--until", "sim"});
  CHECK(read_bytes(theirs) == "mine");
  CHECK(!fs::exists(room.files / "out/sim/cloth.0003.obj"));
  CHECK(bounds_of(read_obj(room.files / "out/sim/cloth.obj").points).high.y == Approx(0.002).margin(3e-4));
}

TEST_CASE("a killed run carries on from its checkpoint to the same bytes") {
  const Workroom whole, killed;
  const std::string job =
      "[[garment]]\nmesh = 'sheet.obj'\n[[garment.pin]]\nfrom = [-1, 0, -1]\nto = [1, 1, 0]\n"
      "[sim]\nseconds = 30\ncheckpoint_s = 0\nwind_m_per_s = [1, 0, 3]\n";
  for (const Workroom* room : {&whole, &killed}) room->files.write("sheet.obj", kSheet);
  whole.succeed(job, {"--until", "sim"});
  const std::string kill_after_checkpoint =
      R"("$0" run "$1" -o "$2" --until sim & while kill -0 $! && [ ! -e "$2/.checkpoint.sim/state" ]; do :; done; kill -9 $!)";
  run_program({"sh", "-c", kill_after_checkpoint, toile_executable(), killed.files.write("job.toml", job),
               killed.files / "out"});
  REQUIRE(!fs::exists(killed.files / "out/sim"));
  CHECK_THAT(killed.run(job, {"--until", "sim"}).err, Contains("carrying on after frame"));
  for (const char* file : {"out/sim/cloth.0001.obj", "out/sim/cloth.0900.obj"})
    CHECK(read_bytes(killed.files / file) == read_bytes(whole.files / file));
}

TEST_CASE("what cannot be worn is refused with the reason and a picture") {
  const Workroom room;
  const auto [body, sample, reason] = GENERATE(table<std::string, std::string, std::string>(
      {{"hips_cm = 122\nwaist_cm = 74", "trousers", "too small: hip"},
       {"hips_cm = 62\nwaist_cm = 52\nbust_cm = 62\nheight_cm = 125", "flared-skirt", "slides off"}}));
  const Outcome outcome = room.run("[body]\n" + body + "\n" + garment(sample), {"--until", "sim"});
  CHECK(outcome.status == 2);
  CHECK_THAT(outcome.err, Contains(reason));
  CHECK(fs::exists(room.files / "out/sim.failed/drape.png"));
  CHECK(!fs::exists(room.files / "out/sim"));
}

TEST_CASE("a body whose arms hang at its sides is dressed, and presets are named in any case") {
  const Workroom room;
  room.succeed("[body]\nmesh = " + toml_text(source_file("tests/dressing/body/files/arms-down.obj")) +
                   "\n[set]\nenvironment = 'Studio '\n" + garment("dress-shirt", "fabric = ' Cotton Poplin'"),
               {"--until", "sim"});
  CHECK(room.stage("sim")["checks"]["crossings"] == 0);
  CHECK(bounds_of(read_obj(room.files / "out/sim/cloth.obj").points).size().x < 0.7);
}

TEST_CASE("a lab's readings become the solver's units") {
  const Scratch files;
  const auto [readings, wanted] = GENERATE(table<std::string, std::string>({
      {"weight_gsm = 200\n[fast]\ne100_percent = [2, 4]\nshear_n_per_m = 24\nbend_un_m = [10, 5]",
       "1042 / 521 N/m, shear 24.0 N/m, bending 4.70 / 2.35"},
      {"[kes]\nw_mg_per_cm2 = 20\nemt_percent = [5, 10]\nb_gf_cm2_per_cm = [0.1, 0.05]\ng_gf_per_cm_deg = 0.5",
       "200 g/m², stretch 2084 / 1042 N/m, shear 28.1 N/m, bending 6.06 / 3.81"},
      {"[kes]\nw_mg_per_cm2 = 20\nemt_percent = 5\nlt = 1\nb_gf_cm2_per_cm = 0.1\n2hb_gf_cm_per_cm = 0.05",
       "stretch 9807 / 9807 N/m, shear 30.0 N/m, bending 9.81 / 9.81"},
      {"weight_gsm = 200\nbend_un_m = 5\nstretch_n_per_m = 300\n[weft_curve]\nstrain_percent = [0, 50, 100]\nn_per_m = "
       "[0, 10, 90]",
       "stretch 300 / 20 N/m"},
  }));
  CHECK_THAT(run_toile({"fabric", "show", files.write("lab.toml", readings)}).out, Contains(wanted));
}

TEST_CASE("toile doctor passes, and says which devices it tried") {
  const Outcome outcome = run_toile({"doctor"});
  CHECK(outcome.status == 0);
  CHECK_THAT(outcome.out, Contains("cpu:") && Contains("cuda:"));
}

TEST_CASE("an empty job is refused, and the folder keeps its results") {
  const Workroom room;
  room.succeed(garment("flared-skirt"), {"--until", "dress"});
  const Outcome outcome = room.run("");
  CHECK(outcome.status == 2);
  CHECK_THAT(outcome.err, Contains("asks for nothing"));
  CHECK(fs::exists(room.files / "out/dress/cloth.obj"));
}

TEST_CASE("U3M force curves are followed", "[real-data]") {
  const Scratch files;
  fs::copy(shared_file("data/u3m/physics_example.json"), files / "curves.json");
  const Path material =
      files.write("knit.u3m", R"({"schema": "1.1", "material": {"physics": {"devices": {"fab": "curves.json"}}}})");
  const sim::Fabric knit = fabric_named(material);
  CHECK(knit.density == Approx(0.3).epsilon(0.002));
  // From taut to 5% strain, means of seven samples rise from 1.0 to 7.3 N/m in the warp, and from 0.7 to 6.5 in the
  // weft.
  CHECK(knit.warp_stretch * knit.warp_curve.at(0.05F).stress == Approx(6.3).epsilon(0.06));
  CHECK(knit.weft_stretch * knit.weft_curve.at(0.05F).stress == Approx(5.8).epsilon(0.06));
  CHECK(knit.warp_curve.count > 2);
  // The vendor's own fit of the warp's bending is 1.59 µN·m.
  CHECK(knit.warp_bend == Approx(1.59e-6).epsilon(0.25));
}

TEST_CASE("a curve that does not rise is refused, with its entry") {
  const Scratch files;
  const Path file = files.write("knit.toml",
                                "weight_gsm = 200\nbend_un_m = 5\nstretch_n_per_m = 300\n[warp_curve]\n"
                                "strain_percent = [5, 10, 20]\nn_per_m = [5, 20, 15]");
  CHECK_THAT(input_error_of([&] { fabric_named(file); }), Contains("knit.toml") && Contains("entry 3"));
}

TEST_CASE("real patterns pass the independent drape checker", "[real-data]") {
  const auto [name, placed] = GENERATE(table<std::string, bool>({{"tshirt", true},
                                                                 {"pencil_skirt", true},
                                                                 {"sheath_dress", true},
                                                                 {"trousers", true},
                                                                 {"hoodie", false},
                                                                 {"godet_skirt", false},
                                                                 {"shirt_lapel_cuffs", false}}));
  std::vector<std::string> arguments{shared_file("tools/drape_corpus.py"), toile_executable(),
                                     shared_file("data/garmentcode/corpus/" + name + "_specification.json")};
  if (!placed) arguments.emplace_back("--unplaced");
  check_with_python(arguments);
}

TEST_CASE("a shirt tucked into trousers passes the independent drape checker", "[real-data]") {
  const Workroom room;
  room.succeed(garment("tshirt") + garment("trousers"), {"--until", "sim"});
  check_with_python({shared_file("tools/check_drape.py"), room.files / "out/sim/cloth.obj",
                     room.files / "out/sim/body.obj", "--pattern", source_file("configs/patterns/tshirt.json"),
                     "--pattern", source_file("configs/patterns/trousers.json")});
}

TEST_CASE("narrow legs of one piece close round the legs of a slight figure", "[real-data]") {
  const Workroom room;
  room.succeed(
      "[body]\nfigure = 'female'\nheight_cm = 158\nbust_cm = 74\nwaist_cm = 62\nhips_cm = 76\n"
      "[[garment]]\nfabric = 'jersey'\nallowance_mm = 0\nedge_mm = 15\npattern = " +
          toml_text(shared_file("data/dxf/ORILEGWB_ASTM.DXF")),
      {"--until", "sim"});
  check_with_python(
      {shared_file("tools/check_drape.py"), room.files / "out/sim/cloth.obj", room.files / "out/sim/body.obj"});
}

TEST_CASE("the real file with twisted seams is refused with their names", "[real-data]") {
  const Workroom room;
  const Outcome outcome =
      room.run("[[garment]]\npattern = " + toml_text(shared_file("data/garmentcode/twisted_seams_specification.json")));
  CHECK(outcome.status == 2);
  CHECK_THAT(outcome.err, Contains("twist") && Contains("left_collar_front edge 0 to left_collar_back edge 3"));
  CHECK(fs::exists(room.files / "out/dress.failed/arrangement.png"));
}
