#include <catch2/catch.hpp>

#include <random>

#include "core/colour.hpp"
#include "core/colour_space.hpp"
#include "core/io/exr.hpp"
#include "lighting/environment.hpp"
#include "lighting/lamp.hpp"
#include "lighting/maps.hpp"
#include "tests/support/support.hpp"

using namespace toile;
using namespace toile::testing;
using Catch::Contains;

namespace {

Vec3f summed_irradiance(const Image& map, Vec3f normal) {
  Vec3d sum;
  for (int y = 0; y < map.height; ++y) {
    for (int x = 0; x < map.width; ++x) {
      const Vec3f d = direction_of({(x + 0.5F) / map.width, (y + 0.5F) / map.height});
      sum += (map.rgb(x, y) * (greater(dot(d, normal), 0.F) * std::hypot(d.x, d.z))).as<double>();
    }
  }
  return (sum * (2 * kPi * kPi / (map.width * map.height))).as<float>();
}

Vec3f mean_of(const Image& image) {
  Vec3d sum;
  for (int i = 0; i < image.width * image.height; ++i) sum += image.rgb(i % image.width, i / image.width).as<double>();
  return (sum / (1.0 * image.width * image.height)).as<float>();
}

/// In the luminaire's frame, from the angles of type C photometry.
Vec3f towards(double vertical_deg, double plane_deg) {
  const Vec3f d = compass_direction(plane_deg, vertical_deg - 90);
  return {d.z, d.x, d.y};
}

const std::string kQuadrant =
    "IESNA91\nTILT=NONE\n1 1000 2 3 2 1 2 0 0 0\n0.5 1 10\n0 45 90\n0,90\n100 50 0\n100 20 0\n";

}  // namespace

TEST_CASE("a map is oriented as in Blender") {
  CHECK(lat_long_of({1, 0, 0}).x == Approx(0.5).margin(1e-5));
  CHECK(lat_long_of({0, 0, 1}).x == Approx(0.75).margin(1e-5));
  CHECK(lat_long_of({0, 1, 0}).y == Approx(0).margin(1e-5));
  for (int i = 0; i < 500; ++i) {
    const Vec3f d = compass_direction(i * 37.7, i * 0.36 - 90);
    CHECK(norm(direction_of(lat_long_of(d)) - d) < 5e-5);
  }
}

TEST_CASE("the sky's samples give its irradiance on any normal, and agree with its density") {
  const Image map = built_in_environment(GENERATE("studio", "shop", "daylight"));
  const Environment sky(map, false);
  CHECK(luminance(summed_irradiance(map, {0, 0, 1})) == Approx(kPi).epsilon(1e-3));
  std::mt19937 random(1);
  constexpr int kSamples = 20000;
  for (int i = 0; i < 12; ++i) {
    const Vec3f normal = compass_direction(i * 97.0, i * 16.0 - 88);
    const int table = Environment::table_for(normal);
    double sum = 0;
    int agreeing = 0;
    for (int k = 0; k < kSamples; ++k) {
      const EnvironmentSample drawn =
          sky.sample(table, {(k + 0.5F) / kSamples, static_cast<float>(random() >> 8) * 0x1p-24F});
      sum += luminance(drawn.radiance) * greater(dot(drawn.direction, normal), 0.F) / drawn.pdf;
      agreeing += sky.look(table, drawn.direction).pdf == Approx(drawn.pdf) ? 1 : 0;
    }
    CHECK(sum / kSamples == Approx(luminance(summed_irradiance(map, normal))).epsilon(0.006));
    CHECK(agreeing > 0.99 * kSamples);
  }
}

TEST_CASE("bad texels are mended") {
  const Scratch scratch;
  Layers layers{8, 4};
  layers.set_rgb(std::vector<Vec3f>(32, {2, 2, 2}));
  layers.plane("R")[9] = std::nanf("");
  layers.plane("G")[11] = HUGE_VALF;
  layers.plane("B")[30] = -1;
  write_exr(scratch / "map.exr", layers, Packing::zip);
  const Image map = read_environment(scratch / "map.exr");
  CHECK(map.rgb(1, 1) == Vec3f{2, 2, 2});
  CHECK(map.rgb(3, 1) == Vec3f{2, 2, 2});
  CHECK(map.rgb(6, 3) == Vec3f{2, 2, 0});
  CHECK_THAT(input_error_of([&] { read_environment(scratch / "map.exr", MapLayout::cross); }), Contains("cube cross"));
}

TEST_CASE("a cube cross, lying or standing, joins up across its faces") {
  constexpr int kFace = 32;
  const bool standing = GENERATE(false, true);
  struct Face {
    int column, row;
    Vec3f forward, right, up;
  };
  Image cross_map((standing ? 3 : 4) * kFace, (standing ? 4 : 3) * kFace, 3);
  for (const Face& face :
       {Face{1, 1, {1, 0, 0}, {0, 0, 1}, {0, 1, 0}}, Face{0, 1, {0, 0, -1}, {1, 0, 0}, {0, 1, 0}},
        Face{2, 1, {0, 0, 1}, {-1, 0, 0}, {0, 1, 0}}, Face{1, 0, {0, 1, 0}, {0, 0, 1}, {-1, 0, 0}},
        Face{1, 2, {0, -1, 0}, {0, 0, 1}, {1, 0, 0}},
        standing ? Face{1, 3, {-1, 0, 0}, {0, 0, 1}, {0, -1, 0}} : Face{3, 1, {-1, 0, 0}, {0, 0, -1}, {0, 1, 0}}}) {
    for (int i = 0; i < kFace * kFace; ++i) {
      const int x = i % kFace, y = i / kFace;
      const Vec3f d = face.forward + face.right * ((2 * x + 1.F) / kFace - 1) - face.up * ((2 * y + 1.F) / kFace - 1);
      cross_map.set_rgb(face.column * kFace + x, face.row * kFace + y, normalized(d) + Vec3f{1, 1, 1});
    }
  }
  const Scratch scratch;
  write_image(scratch / "cross.exr", cross_map);
  const Environment sky(read_environment(scratch / "cross.exr"), false);
  for (int i = 0; i < 200; ++i) {
    const Vec3f d = compass_direction(i * 37.7, i * 0.9 - 90);
    CHECK(norm(sky.radiance(d) - Vec3f{1, 1, 1} - d) < 0.04);
  }
}

TEST_CASE("chromaticities, display windows and NaN in real files are honoured", "[real-data]") {
  const Vec3f plain = mean_of(read_linear_rgb(shared_file("data/exr/Rec709.exr")));
  CHECK(norm(mean_of(read_linear_rgb(shared_file("data/exr/XYZ.exr"))) - plain) < 0.005 * norm(plain));
  const Image windowed = read_linear_rgb(shared_file("data/exr/t07.exr"));
  CHECK(windowed.width == 481);
  CHECK(windowed.rgb(39, 39) == Vec3f{});
  CHECK(windowed.rgb(140, 90) == read_image(shared_file("data/exr/t07.exr")).rgb(100, 50));
  for (const char* name : {"exr/AllHalfValues", "exr/BrightRingsNanInf", "exr/Garden", "env/blender_sunrise"}) {
    const Image map = read_environment(shared_file(std::string("data/") + name + ".exr"));
    CHECK(std::ranges::all_of(map.values, [](float value) { return value >= 0 && std::isfinite(value); }));
    CHECK(is_finite(Environment(map, true).irradiance({0, 1, 0})));
  }
}

TEST_CASE("colour spaces keep white, and a low temperature is warm") {
  const ColourMatrix aces = to_rec709({{{0.713, 0.293}, {0.165, 0.830}, {0.128, 0.044}, {0.32168, 0.33767}}});
  CHECK(norm(aces(Vec3d{1, 1, 1}) - Vec3d{1, 1, 1}) < 1e-9);
  CHECK(aces.columns[0].x == Approx(1.705).margin(1e-3));
  CHECK(norm(colour_of_temperature(6504) - Vec3f{1, 1, 1}) < 1e-5);
  CHECK(colour_of_temperature(2700).x > 4 * colour_of_temperature(2700).z);
}

TEST_CASE("an IES file's symmetry and multipliers are applied") {
  const Scratch scratch;
  const Photometry quadrant = read_ies(scratch.write("a.ies", kQuadrant));
  for (const double plane : {0, 180}) CHECK(quadrant.candela(towards(45, plane)) == Approx(50).margin(0.01));
  for (const double plane : {90, 270}) CHECK(quadrant.candela(towards(45, plane)) == Approx(20).margin(0.01));
  CHECK(quadrant.candela(towards(22.5, 135)) == Approx(67.5).margin(0.01));
  CHECK(quadrant.candela(towards(120, 0)) == 0);
  const Photometry full = read_ies(scratch.write(
      "b.ies", "TILT=INCLUDE\n1 2 0 90 1 1\n1 -1 1 2 4 1 2 0 0 0 1 1 9 0 90 0 90 180 270 1 1 2 2 3 3 4 4"));
  CHECK(full.candela(towards(30, 270)) == Approx(4).margin(0.01));
  CHECK(full.candela(towards(30, 315)) == Approx(2.5).margin(0.01));
  const Photometry flood =
      read_ies(scratch.write("c.ies", "TILT=NONE\n1 -1 1 2 2 2 2 0 0 0 1 1 9 -30 30 0 40 10 30 0 0"));
  CHECK(flood.candela({0, 0, -1}) == Approx(20).margin(0.01));
  CHECK(flood.candela(towards(20, 180)) == Approx(10).margin(0.01));
}

TEST_CASE("type A photometry shines level, with its angles counted up and clockwise") {
  const Scratch scratch;
  const Photometry beam =
      read_ies(scratch.write("a.ies", "TILT=NONE\n1 -1 1 2 2 3 2 0 0 0 1 1 9 -30 30 -40 40 10 30 50 70"));
  CHECK(beam.candela({1, 0, 0}) == Approx(40).margin(0.05));
  CHECK(beam.candela(towards(105, 0)) == Approx(45).margin(0.05));
  CHECK(beam.candela(towards(90, -20)) == Approx(50).margin(0.05));
  CHECK(beam.candela({0, 0, -1}) == 0);
}

TEST_CASE("a bad IES file is refused with its line") {
  const Scratch scratch;
  const auto error_of = [&](const std::string& text) {
    return input_error_of([&] { read_ies(scratch.write("bad.ies", text)); });
  };
  CHECK_THAT(error_of("a lamp"), Contains("no TILT="));
  CHECK_THAT(error_of(kQuadrant.substr(0, kQuadrant.size() - 6)), Contains("line 8") && Contains("ends before"));
  CHECK_THAT(error_of("TILT=NONE\n1 1 1 99999999 1"), Contains("line 2") && Contains("vertical angles"));
  CHECK_THAT(error_of("TILT=NONE\n1 1 1 2 1 1 2 0 0 0 1 1 1\n90 0"), Contains("line 3") && Contains("not larger"));
}

TEST_CASE("every real luminaire is read, with its first candela value straight down", "[real-data]") {
  for (const auto& [name, candela] : {std::pair{"iesna95_ledalite", 778.4},
                                      {"lm63_1986_erco_spot", 1091 * 0.825},
                                      {"lm63_1991_lithonia", 166},
                                      {"lm63_1995_williams", 19229},
                                      {"lm63_2002_erco_washlight", 174.408695}}) {
    CHECK(read_ies(shared_file(std::string("data/ies/") + name + ".ies")).candela({0, 0, -1}) == Approx(candela));
  }
  CHECK(read_ies(shared_file("data/ies/lm63_2002_absolute.ies")).candelas.size() == 73 * 37);
}

TEST_CASE("area and spot lights give off their lumens") {
  const LampSpec area{.strength = 700, .size_m = {0.2F, 0.1F}};
  const LampSpec spot{
      .kind = LampSpec::Kind::spot, .strength = spot_candela(700, 50, 0.4F), .cone_deg = 50, .softness = 0.4F};
  for (const Lamp& lamp : {Lamp(area), Lamp(spot)}) {
    constexpr int kRings = 4000;
    double flux = 0;
    for (int i = 0; i < kRings; ++i) {
      const float y = (2 * i + 1.F) / kRings - 1;
      flux += lamp.sample(Vec3f{std::sqrt(1 - y * y), y, 0} * 50.F, {0.5F, 0.5F}).value.y * 4 * kPi * 2500 / kRings;
    }
    CHECK(flux * kWhiteLux / kPi == Approx(700).epsilon(0.002));
  }
}
