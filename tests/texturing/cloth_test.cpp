#include <catch2/catch.hpp>
#include <complex>

#include "core/io/files.hpp"
#include "tests/support/support.hpp"
#include "tests/texturing/made_up_cloth.hpp"
#include "texturing/colour/stripes.hpp"
#include "texturing/maps/map_files.hpp"
#include "texturing/weave/weave.hpp"

using namespace toile;
using namespace toile::testing;
using Catch::Contains;

namespace {

const PackedBtf& made_up() {
  static const PackedBtf btf = pack_btf(MadeUpBtf(96), 16);
  return btf;
}

ClothMaps glossy_maps(float colour) {
  return {ImageTexture(Vec3f{colour, colour, colour}),
          ImageTexture(Vec3f{0.62F, 0.45F, 0.98F}),
          ImageTexture(Vec3f{0.5F, 0.5F, 0.5F}),
          ImageTexture(Vec3f{0.3F, 0.3F, 0.3F}),
          0.08F,
          1};
}

template <class Visit>
void over_hemisphere(int rings, const Visit& visit) {
  const float solid_angle = kPi / (rings * rings);
  for (int i = 0; i < rings; ++i) {
    const float z = (i + 0.5F) / rings;
    for (int j = 0; j < 2 * rings; ++j)
      visit(direction_at(degrees(std::acos(z)), 180.0 * (j + 0.5) / rings), solid_angle);
  }
}

/// Pearson's statistic for samples against the pdf, in standard deviations above its mean.
double chi_square_excess(const ClothPoint& point) {
  constexpr int kBins = 10, kSamples = 100000, kLost = 2 * kBins * kBins;
  const auto bin_of = [](Vec3f d) {
    return lesser(static_cast<int>(d.z * kBins), kBins - 1) * 2 * kBins +
           lesser(static_cast<int>((std::atan2(d.y, d.x) / kPi + 1) * kBins), 2 * kBins - 1);
  };
  std::vector<double> expected(kLost + 1), seen(kLost + 1);
  expected[kLost] = kSamples;
  over_hemisphere(40 * kBins, [&](Vec3f light, float solid_angle) {
    expected[bin_of(light)] += kSamples * solid_angle * point.pdf(light);
    expected[kLost] -= kSamples * solid_angle * point.pdf(light);
  });
  int inconsistent = 0;
  for (int i = 0; i < kSamples; ++i) {
    const ClothSample drawn =
        point.sample({(cell_hash(i, 0, 9) >> 8) * 0x1p-24F, (cell_hash(i, 1, 9) >> 8) * 0x1p-24F});
    ++seen[drawn.pdf > 0 ? bin_of(drawn.light) : kLost];
    inconsistent += drawn.pdf > 0 && norm(drawn.weight * point.pdf(drawn.light) - point.f_cos(drawn.light)) > 1e-3;
  }
  CHECK(inconsistent < 10);  // rounding may put a sample on the other side of a cell's edge
  double statistic = 0;
  for (int bin = 0; bin <= kLost; ++bin)
    statistic += square(seen[bin] - expected[bin]) / greater(expected[bin], 100.0 * (bin == kLost) + 5);
  return (statistic - kLost) / std::sqrt(2.0 * kLost);
}

/// The luminance from above along a metre, a texel at a time, less its mean.
std::vector<float> line_of(const ClothSurface& surface, Vec2f start, Vec2f direction, float footprint = 0) {
  std::vector<float> line(10000);
  float mean = 0;
  for (int i = 0; i < std::ssize(line); ++i) {
    line[i] = luminance(ClothPoint(surface, start + direction * (1e-4F * i), footprint, kAbove).albedo());
    mean += line[i] / line.size();
  }
  for (float& value : line) value -= mean;
  return line;
}

/// The period in a range with the largest amplitude, and that amplitude.
Vec2d strongest_wave(const std::vector<float>& line, double shortest, double longest) {
  Vec2d best;
  for (int waves = static_cast<int>(2 * line.size() / longest); waves < 2 * line.size() / shortest; ++waves) {
    const std::complex<double> turn = std::polar(1.0, kPi * waves / line.size());
    std::complex<double> sum;
    for (const float value : line) sum = sum * turn + static_cast<double>(value);
    if (2 * std::abs(sum) / line.size() > best.y)
      best = Vec2d{1.0 * line.size() / waves, std::abs(sum) / line.size()} * 2;
  }
  return best;
}

Image drawn(int size, const std::function<float(float, float)>& value) {
  Image image(size, size, 1);
  for (int y = 0; y < size; ++y) {
    for (int x = 0; x < size; ++x) *image.pixel(x, y) = value(x, y) + 0.5F * cell_noise(x, y, 3);
  }
  return high_passed(image);
}

}  // namespace

TEST_CASE("a flat sample under one distant light is the measured image, however the cloth is turned") {
  const MadeUpBtf source(96);
  Cloth cloth(made_up(), plain_tiling(made_up().shape));
  const float angle = GENERATE(0.0F, 0.7F);
  cloth.covering.weft_axis = rotated(Vec2f{1, 0}, angle);
  const ClothSurface surface = cloth.side();
  const Vec3f view = direction_at(40, 120), light = direction_at(75, 300);
  for (const auto& [x, y] : {std::pair{0, 0}, {17, 5}, {95, 60}}) {
    const ClothPoint point(surface, rotated(Vec2f{x + 0.5F, -y - 0.5F} * 1e-4F, angle), 1e-4F,
                           rotated(view, kAbove, angle));
    CHECK(norm(point.f_cos(rotated(light, kAbove, angle)) * kPi - source.value(x, y, view, light)) < 2e-3);
  }
}

TEST_CASE("samples follow the pdf") {
  Cloth cloth = GENERATE(true, false) ? Cloth(made_up()) : Cloth(glossy_maps(0.2F));
  cloth.covering.weft_axis = rotated(Vec2f{1, 0}, 0.4F);
  cloth.covering.back_mirrored = true;
  const ClothSurface surface = cloth.side(ClothSide::back);
  for (const double theta : {0, 50, 86})
    CHECK(chi_square_excess(ClothPoint(surface, {0.1F, 0.2F}, 0, direction_at(theta, 70))) < 4);
  CHECK(chi_square_excess(ClothPoint(surface, {}, 0, kAbove, Detail::mean)) < 4);
}

TEST_CASE("sampling leans towards a BTF's highlight") {
  const Cloth cloth(made_up());
  const ClothSurface surface = cloth.side();
  const ClothPoint point(surface, {}, 1, direction_at(40, 0));
  CHECK(point.pdf(direction_at(40, 180)) > 1.5 * point.pdf(direction_at(40, 0)));
}

TEST_CASE("cloth reflects its albedo, and never more than it receives") {
  const int kind = GENERATE(0, 1, 2);
  Cloth cloth = kind == 0   ? Cloth(made_up())
                : kind == 1 ? Cloth(pack_btf(MadeUpBtf(32, {8, 8}, 6), 16))
                            : Cloth(glossy_maps(1));
  cloth.covering.translucency = 0.5F;
  const ClothSurface surface = cloth.side();
  for (int i = 0; i < 12; ++i) {
    const ClothPoint point(surface, {0.013F * i, 0.1F}, 0, direction_at(8.1 * i, 50 * i));
    Vec3f reflected;
    over_hemisphere(64, [&](Vec3f light, float solid_angle) { reflected += point.f_cos(light) * solid_angle; });
    CAPTURE(kind, i);
    CHECK(reflected.z == Approx(point.albedo().z).epsilon(kind == 2 ? 0.08 : 0.005));
    CHECK(reflected.z + point.transmittance().z < 1.003);
    CHECK(point.f_cos({0, 0.6F, -0.8F}) == Vec3f{});
  }
}

TEST_CASE("the lattice is found for a twill and for ribs, and not for felt") {
  constexpr float kTurn = 2 * kPi;
  const auto twill = find_lattice(drawn(128, [&](float x, float y) {
                       return std::cos(kTurn * (x + y) / 20) + std::cos(kTurn * y / 5);
                     })).value_or(Lattice{});
  CHECK(std::abs(cross(twill.a, twill.b)) == Approx(100).epsilon(0.02));
  const auto ribs = find_lattice(drawn(128, [&](float x, float) {
                      return std::cos(kTurn * x / 17.3F) + 1.5F * std::cos(2 * kTurn * x / 17.3F);
                    })).value_or(Lattice{});
  CHECK(ribs.a.x == Approx(17.3).epsilon(0.01));
  CHECK(std::abs(ribs.b.x) < 0.1);
  CHECK_FALSE(find_lattice(drawn(128, [](float x, float y) { return value_noise({x / 2.3F, y / 2.3F}, 1); })));
}

TEST_CASE("a metre of synthesized cloth keeps the weave's period and strength, and has no repeat") {
  const Cloth synthesized(made_up()), tiled(made_up(), plain_tiling(made_up().shape));
  const std::vector<float> across = line_of(synthesized.side(), {-0.5F, 0.3F}, {1, 0});
  const Vec2d wales = strongest_wave(across, 10, 13);
  CHECK(wales.x == Approx(11.3).epsilon(0.005));
  CHECK(wales.y == Approx(0.25 * luminance({0.05F, 0.15F, 0.3F})).epsilon(0.15));
  CHECK(strongest_wave(line_of(synthesized.side(), {0.2F, 0}, {0, 1}), 8, 10).x == Approx(8.6).epsilon(0.005));
  CHECK(strongest_wave(across, 30, 400).y <
        0.15 * strongest_wave(line_of(tiled.side(), {-0.5F, 0.3F}, {1, 0}), 30, 400).y);

  // The wales stay in line: half a metre on, they are where they were.
  const std::vector<float> further = line_of(synthesized.side(), {-0.5F, 0.8F}, {1, 0});
  std::vector<float> difference(across.size());
  for (std::size_t i = 0; i < across.size(); ++i) difference[i] = across[i] - further[i];
  CHECK(strongest_wave(difference, 10, 13).y < 0.1 * wales.y);
}

TEST_CASE("a weave too fine for the pixels is filtered away, and the colour stays") {
  const Cloth cloth(made_up());
  const auto strength = [&](float footprint) {
    return strongest_wave(line_of(cloth.side(), {}, {1, 0}, footprint), 10, 13).y;
  };
  CHECK(strength(1e-4F) == strength(0));
  CHECK(strength(4e-4F) > 0.7 * strength(0));
  CHECK(strength(2.5e-3F) < 0.1 * strength(0));
  CHECK(norm(ClothPoint(cloth.side(), {}, 1, kAbove).albedo() - mean_albedo_from_above(cloth.side())) < 0.004);
}

TEST_CASE("dyeing reaches the target colour and keeps texture and sheen") {
  const Vec3f target = GENERATE(Vec3f{0.5F, 0.04F, 0.02F}, Vec3f{0.88F, 0.88F, 0.85F}, Vec3f{0.02F, 0.02F, 0.02F});
  Cloth cloth(made_up());
  cloth.covering.colour = target;
  const ClothSurface surface = cloth.side();
  CHECK(norm(mean_albedo_from_above(surface) - target) < 0.015 * norm(target));
  CHECK(strongest_wave(line_of(surface, {}, {1, 0}), 10, 13).y > 0.04 * luminance(target));
  const ClothPoint point(surface, {}, 1, direction_at(40, 0));
  CHECK(point.f_cos(direction_at(40, 180)).z > 1.5 * point.f_cos(direction_at(40, 0)).z);
}

TEST_CASE("stripes show on both sides, and artwork only on the face and where it is put") {
  const Vec3f red{0.6F, 0.1F, 0.1F}, blue{0.1F, 0.1F, 0.6F}, green{0.1F, 0.6F, 0.1F};
  Cloth cloth(made_up());
  cloth.covering.stripes = weave_stripes({}, std::vector<Stripe>{{red, 0.01F}, {blue, 0.03F}});
  Image logo(8, 8, 4);
  for (int x = 0; x < 32; ++x) {  // the top half is opaque
    logo.set_rgb(x % 8, x / 8, green);
    logo.pixel(x % 8, x / 8)[3] = 1;
  }
  cloth.panel.artwork.push_back(
      {{1, 0}, ImageTexture(logo, {{0.1F, 0.1F}, {1, 0}, ImageTexture::Edge::clear, ImageTexture::Edge::clear})});
  const auto shows = [&](ClothSide side, Vec2f at, Vec3f colour) {
    return norm(normalized(ClothPoint(cloth.side(side), at, 1e-4F, kAbove, Detail::mean).albedo()) -
                normalized(colour)) < 0.05;
  };
  CHECK(shows(ClothSide::front, {0, 0.084F}, red));
  CHECK(shows(ClothSide::back, {0, 0.086F}, blue));
  CHECK(shows(ClothSide::front, {1, 0.02F}, green));
  CHECK(shows(ClothSide::front, {1, -0.02F}, blue));
  CHECK(shows(ClothSide::front, {1.06F, 0.02F}, blue));
  CHECK(shows(ClothSide::back, {1, 0.02F}, blue));
}

TEST_CASE("denim is blue on its face and pale on its back") {
  const Weave denim{Construction::twill, {25, 17}, {3, 1}, {0.02F, 0.04F, 0.1F}, {0.4F, 0.4F, 0.4F}};
  const auto red_of = [&](bool back) {
    float sum = 0;
    for (const YarnHeightField::Cell& cell : model_yarns(denim, back).cells) sum += cell.colour.x;
    return sum;
  };
  CHECK(red_of(true) > 2.5 * red_of(false));
}

TEST_CASE("a built-in fabric has its yarn's colour and the period that was asked for, and shadows itself") {
  const auto construction = GENERATE(Construction::jersey, Construction::corduroy);
  const Vec3f colour{0.4F, 0.2F, 0.1F};
  const PackedBtf btf = pack_btf(*photograph({construction, {5, 7}, {}, colour, colour}, false), 16);
  CHECK(btf.shape.pairs() == 81 * 81);
  CHECK(find_azimuth_signs(btf) == Vec2f{1, 1});
  const Cloth cloth(btf);
  CHECK(norm(mean_albedo_from_above(cloth.side()) - colour) < 0.05 * norm(colour));
  CHECK(strongest_wave(line_of(cloth.side(), {}, {1, 0}), 15, 30).x == Approx(20).epsilon(0.005));
  const auto contrast = [&](double theta) {
    const Image image = slice(btf, kAbove, direction_at(theta, 0));
    double sum = 0, squares = 0;
    for (std::size_t i = 0; i < image.values.size(); i += 3) {
      sum += image.values[i];
      squares += square(image.values[i]);
    }
    return std::sqrt(squares * btf.shape.texels() / square(sum) - 1);
  };
  CHECK(contrast(75) > 1.5 * contrast(0));
}

TEST_CASE("a U3M material is read at its own size, from a folder or a zip") {
  const Scratch scratch;
  Image halves(8, 8, 3);
  for (int i = 0; i < 32; ++i) halves.set_rgb(i % 4, i / 4, {1, 0.6F, 0});
  write_image(scratch / "maps/base.png", halves);
  const auto [schema, width] = GENERATE(std::pair{"1.0", 0.4}, std::pair{"1.1", 0.04});
  Path file = scratch.write("a.u3m", std::string(R"({"schema": ")") + schema + R"(", "material": {
      "back": {"basecolor": {"constant": {"r": 0.1, "g": 0.2, "b": 0.3}, "texture": null}},
      "front": {"roughness": {"constant": 0.4}, "basecolor": {"texture": {"mode": "multiply",
      "factor": {"r": 0.5, "g": 1, "b": 1}, "image": {"path": "maps/base.png", "width": 40, "height": 20}}}}}})");
  if (GENERATE(false, true)) {
    file = scratch / "a.u3ma";
    REQUIRE(run_program({"cmake", "-E", "chdir", scratch / "", "cmake", "-E", "tar", "cf", file, "--format=zip",
                         "a.u3m", "maps"})
                .status == 0);
  }
  const U3mMaterial material = read_u3m(file);
  write_cloth_maps(scratch / "front", material.front);
  const ClothMaps front = read_cloth_maps(scratch / "front");
  CHECK(front.colour.placing().size_m.x == Approx(width));
  CHECK(norm(front.colour.at({static_cast<float>(0.75 * width), 0}, 0).rgb - Vec3f{0.214F, 0.3185F, 0}) < 1e-3);
  CHECK(front.roughness.mean().rgb.x == Approx(0.4).margin(1e-3));
  CHECK(material.back.value_or(front).colour.mean().rgb.z == Approx(0.0732).margin(1e-3));
}

TEST_CASE("a U3M image's ICC profile counts, and a null front takes the back") {
  const Scratch scratch;
  std::filesystem::copy_file(source_file("tests/texturing/linear.png"), scratch / "linear.png");
  const U3mMaterial material = read_u3m(scratch.write("a.u3m", R"({"schema": "1.1", "material": {"front": null,
      "back": {"basecolor": {"texture": {"image": {"path": "linear.png", "width": 50, "height": 50}}}}}})"));
  CHECK(material.front.colour.mean().rgb.y == Approx(55.0 / 255).margin(1e-3));
}

TEST_CASE("a U3M material that is cut off, or has no images, is refused", "[real-data]") {
  const Path example = shared_file("data/u3m/Example_1.0.u3m");
  CHECK_THAT(input_error_of([&] { read_u3m(example); }), Contains("Example_0.9_BASE.jpg"));
  const Scratch scratch;
  CHECK_THAT(input_error_of([&] { read_u3m(scratch.write("a.u3m", read_bytes(example).substr(0, 900))); }),
             Contains("cut off"));
}
