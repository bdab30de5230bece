#include <fmt/core.h>

#include <catch2/catch.hpp>

#include "core/colour.hpp"
#include "core/io/exr.hpp"
#include "core/io/files.hpp"
#include "core/io/image.hpp"
#include "tests/support/delta_e.hpp"
#include "tests/support/support.hpp"

using namespace toile;
using namespace toile::testing;
using Catch::Contains;

namespace {

std::string card(double x, double y, double size) {
  return fmt::format("v {0} {1} 0\nv {2} {1} 0\nv {2} {3} 0\nv {0} {3} 0\nf 1 2 3 4\n", x, y, x + size, y + size);
}

/// A red card that stands on the floor.
struct CardJob {
  Scratch scratch;

  Outcome run(const std::string& more) const {
    scratch.write("card.obj", card(-0.5, 0, 1));
    const std::string start =
        "prop = [{mesh = 'card.obj', albedo = '#c03020'}]\nrender.size = [48, 32]\nrender.samples = 16\n";
    return run_toile({"run", scratch.write("job.toml", start + more).string(), "-o", (scratch / "50% out").string()});
  }
  Path file(const std::string& name) const { return scratch / "50% out" / name; }
  Vec3f level(const std::string& name, int x, int y) const { return read_image(file(name)).rgb(x, y) * 255.F; }
};

}  // namespace

TEST_CASE("the ColorChecker keeps its colours in the default studio") {
  REQUIRE(delta_e_2000({50, 2.6772, -79.7751}, {50, 0, -82.7485}) == Approx(2.0425).margin(1e-4));
  // X-Rite's sRGB values for the ColorChecker Classic.
  constexpr std::array kPatches{0x735244, 0xc29682, 0x627a9d, 0x576c43, 0x8580b1, 0x67bdaa, 0xd67e2c, 0x505ba6,
                                0xc15a63, 0x5e3c6c, 0x9dbc40, 0xe0a32e, 0x383d96, 0x469449, 0xaf363c, 0xe7c71f,
                                0xbb5695, 0x0885a1, 0xf3f3f2, 0xc8c8c8, 0xa0a0a0, 0x7a7a79, 0x555555, 0x343434};
  const Scratch scratch;
  std::string job = "render.size = [96, 64]\ncamera = [{eye = [0, 1.2, 0.2], target = [0, 1.2, 0], vfov_deg = 90}]\n";
  for (int i = 0; i < 24; ++i) {
    const int row = i / 6;
    scratch.write(fmt::format("{}.obj", i), card(0.1 * (i % 6) - 0.3, 1.3 - 0.1 * row, 0.1));
    job += fmt::format("[[prop]]\nmesh = '{}.obj'\nalbedo = '#{:06x}'\n", i, kPatches[i]);
  }
  REQUIRE(run_toile({"run", scratch.write("job.toml", job).string(), "-o", (scratch / "out").string()}).status == 0);
  const Image picture = read_image(scratch / "out/frames/front.png");
  double sum = 0, worst = 0;
  for (int i = 0; i < 24; ++i) {
    const Vec3f wanted = Vec3<int>{kPatches[i] >> 16, kPatches[i] >> 8 & 255, kPatches[i] & 255}.as<float>() / 255;
    const double error = delta_e_2000(lab_of(picture.rgb(16 * (i % 6) + 8, 16 * (i / 6) + 8)), lab_of(wanted));
    sum += error;
    worst = greater(worst, error);
  }
  INFO("mean " << sum / 24 << ", worst " << worst);
  CHECK(sum / 24 < 1);
  CHECK(worst < 2);
}

TEST_CASE("tone mapping reruns alone, and tags every format") {
  const CardJob job;
  const std::string white = "render.background = '#ffffff'\n";
  REQUIRE(job.run(white).status == 0);
  const float red = job.level("frames/front.png", 24, 12).x;
  CHECK(red == Approx(0xc0).margin(6));
  const Outcome darker = job.run(white + "tonemap = {exposure_ev = -1, formats = ['png', 'jpeg', 'webp', 'tiff']}");
  CHECK_THAT(darker.err, Contains("render: reused"));
  for (const std::string extension : {"png", "jpg", "webp", "tif"}) {
    INFO(extension);
    const std::string name = "frames/front." + extension;
    CHECK(job.level(name, 24, 12).x == Approx(255 * linear_to_srgb(srgb_to_linear(red / 255) / 2)).margin(4));
    CHECK(job.level(name, 0, 0).z == Approx(255).margin(extension == "png" ? 0 : 2));
    CHECK(read_bytes(job.file(name)).find(extension == "png" ? "sRGB" : "acsp") != std::string::npos);
  }
  const std::vector<std::string> planes{"R", "A", "Z", "albedo.R", "normal.Z", "matte.shadow"};
  CHECK(read_exr(job.file("render/front.exr"), planes).planes.size() == planes.size());
}

TEST_CASE("an OpenColorIO view is applied") {
  const CardJob job;
  job.scratch.write("config.ocio", R"(ocio_profile_version: 1
roles: {default: linear, scene_linear: linear}
displays:
  sRGB:
    - !<View> {name: Swapped, colorspace: swapped}
colorspaces:
  - !<ColorSpace> {name: linear}
  - !<ColorSpace> {name: swapped, from_reference: !<MatrixTransform> {matrix: [0,0,1,0, 0,1,0,0, 1,0,0,0, 0,0,0,1]}}
)");
  REQUIRE(job.run("tonemap.ocio_config = 'config.ocio'").status == 0);
  CHECK(job.level("frames/front.png", 24, 12).z == Approx(255 * srgb_to_linear(0xc0 / 255.F)).margin(8));
  CHECK_THAT(job.run("tonemap = {ocio_config = 'config.ocio', ocio_view = 'Film'}").err, Contains("Swapped"));
}

TEST_CASE("a backplate is shown as it is, under the subject's shadow, along a camera path") {
  const CardJob job;
  Image plate(20, 20, 3);
  std::ranges::fill(plate.values, 200 / 255.F);
  write_image(job.scratch / "plate.png", plate);
  job.scratch.write("path.csv", "frame,eye_x,eye_y,eye_z,target_x,target_y,target_z\n1,0,2,4,0,0.5,0\n3,1,2,4,0,0.5,0");
  REQUIRE(job.run("camera = [{name = 'street', backplate = 'plate.png', path = 'path.csv'}]").status == 0);
  CHECK(job.level("frames/street.0001.png", 0, 0).y == Approx(200).margin(1));
  CHECK(job.level("frames/street.0001.png", 24, 24).y == Approx(170).margin(27));
  CHECK(read_bytes(job.file("frames/street.png")) == read_bytes(job.file("frames/street.0003.png")));
  CHECK(std::filesystem::exists(job.file("frames/street.mp4")) ==
        (run_program({"/bin/sh", "-c", "command -v ffmpeg"}).status == 0));
}

TEST_CASE("the studio turns with a turntable, and a transparent picture has straight alpha") {
  const CardJob job;
  REQUIRE(job.run("render.background = 'transparent'\ncamera = [{name = '../turn', turntable_frames = 2}]").status ==
          0);
  std::vector<Image> frames;
  for (const auto& entry : std::filesystem::directory_iterator(job.file("frames"))) {
    if (entry.path().extension() == ".png") frames.push_back(read_image(entry.path()));
  }
  REQUIRE(frames.size() == 3);
  for (const Image& frame : frames) {
    REQUIRE(frame.channels == 4);
    CHECK(frame.pixel(0, 0)[3] < 0.02);
    CHECK(frame.pixel(24, 12)[3] == 1);
    CHECK(frame.rgb(24, 12).x * 255 == Approx(0xc0).margin(6));
  }
}

TEST_CASE("a movie of transparent frames is on white") {
  const CardJob job;
  REQUIRE(job.run("render.background = 'transparent'\ncamera = [{name = 'turn', turntable_frames = 3}]").status == 0);
  const Path still = job.scratch / "still.png";
  REQUIRE(run_program({"ffmpeg", "-i", job.file("frames/turn.mp4"), "-frames:v", "1", still}).status == 0);
  CHECK(read_image(still).rgb(0, 0).y > 0.97);
  CHECK(read_image(still).rgb(24, 12).y < 0.3);
}

TEST_CASE("the background and the sun come through the holes of a U3M's alpha") {
  const Scratch scratch;
  Image holes(16, 16, 1);
  for (int i = 0; i < 256; ++i) holes.values[i] = i % 16 < 4 ? 0 : 1;
  write_image(scratch / "holes.png", holes);
  scratch.write("lace.u3m",
                R"({"schema": "1.1", "material": {"front": {"basecolor": {"constant": {"r": 0, "g": 0, "b": 0}},
      "alpha": {"texture": {"image": {"path": "holes.png", "width": 250, "height": 250}}}}}})");
  scratch.write("roof.obj",
                "v -1 1 1\nv 1 1 1\nv 1 1 -1\nv -1 1 -1\nvt 0 0\nvt 2 0\nvt 2 2\nvt 0 2\nf 1/1 2/2 3/3 4/4\n");
  const Path job = scratch.write("job.toml", R"(prop = [{mesh = 'roof.obj', u3m = 'lace.u3m'}]
      camera = [{name = 'over', eye = [0, 11, 0.01], target = [0, 1, 0], vfov_deg = 5.725},
                {name = 'under', eye = [0, 0.5, 0.001], target = [0, 0, 0], vfov_deg = 90}]
      light = [{type = 'sun', lux = 100000, elevation_deg = 90}]
      set.environment_exposure_ev = -20
      render = {size = [48, 48], samples = 16, background = 'transparent'})");
  const auto mean_alpha = [&](const char* camera) {
    const Image picture = read_image(scratch / "out/render" / camera);
    double sum = 0;
    for (int i = 0; i < 48 * 48; ++i) sum += picture.pixel(i % 48, i / 48)[3];
    return sum / (48 * 48);
  };
  REQUIRE(run_toile({"run", job, "-o", scratch / "out"}).status == 0);
  CHECK(mean_alpha("under.exr") == Approx(0.75).margin(0.05));
  REQUIRE(run_toile({"run", job, "-o", scratch / "out", "--set=set.floor=false"}).status == 0);
  CHECK(mean_alpha("over.exr") == Approx(0.75).margin(0.02));
}

TEST_CASE("bad picture settings are refused with their key") {
  const CardJob job;
  job.scratch.write("cut.hdr", "#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y 8 +X 16\n");
  for (const auto& [line, message] :
       {std::pair{"set.environment = 'stuido'", "studio"},
        {"set.environment = 'cut.hdr'", "cut.hdr"},
        {"render.background = '#12'", "not a colour"},
        {"camera = [{eye = [0, 0, 1], target = [0, 0, 1]}]", "eye is at the target"},
        {"camera = [{name = 'a'}, {name = 'a'}]", "another camera"},
        {"camera = [{backplate = 'cut.hdr'}]", "cut.hdr"},
        {"light = [{type = 'sun'}]", "lux"},
        {"light = [{type = 'area', position = [0, 2, 2], lumen = 100}]", "did you mean \"lumens\""},
        {"tonemap.formats = ['gif']", "no format"}}) {
    const Outcome outcome = job.run(line);
    CHECK(outcome.status == 2);
    CHECK_THAT(outcome.err, Contains(message));
  }
  CHECK(!std::filesystem::exists(job.file("render")));
}
