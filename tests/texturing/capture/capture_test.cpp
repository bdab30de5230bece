#include "texturing/capture/capture.hpp"

#include <fmt/core.h>

#include <catch2/catch.hpp>
#include <numeric>

#include "core/io/text.hpp"
#include "core/parallel.hpp"
#include "tests/support/support.hpp"
#include "tests/texturing/capture/photographer.hpp"
#include "tests/texturing/made_up_cloth.hpp"
#include "texturing/capture/lp_file.hpp"
#include "texturing/capture/photograph.hpp"

using namespace toile;
using namespace toile::testing;
using Catch::Contains;

namespace {

Image image_of_cloth(int size, const std::function<Vec3f(int, int)>& colour) {
  Image image(size, size, 3);
  for (int t = 0; t < size * size; ++t) image.set_rgb(t % size, t / size, colour(t % size, t / size));
  return image;
}

/// In 8-bit sRGB steps, over the texels of `made`, but for a margin at the left and the top.
double srgb_error(const Image& made, const Image& truth, int margin = 0) {
  double sum = 0;
  for (int y = margin; y < made.height; ++y) {
    for (int x = margin; x < made.width; ++x)
      sum += norm2(linear_to_srgb(greater(made.rgb(x, y), Vec3f{})) - linear_to_srgb(truth.rgb(x, y)));
  }
  return 255 * std::sqrt(sum / (3.0 * (made.width - margin) * (made.height - margin)));
}

Image box_blurred(const Image& image, int radius) {
  Image result = image;
  for (int y = radius; y < image.height - radius; ++y) {
    for (int x = radius; x < image.width - radius; ++x) {
      Vec3f sum;
      for (int i = 0; i < square(2 * radius + 1); ++i)
        sum += image.rgb(x - radius + i % (2 * radius + 1), y - radius + i / (2 * radius + 1));
      result.set_rgb(x, y, sum / static_cast<float>(square(2 * radius + 1)));
    }
  }
  return result;
}

/// The made-up cloth in the frame, 1 mm under it.
struct FramedSitting {
  static constexpr int kTexels = 96;

  FramedSitting() { photographer.size = {1200, 900}, photographer.cloth_texel = 22.0 / kTexels; }

  Image truth(Vec3f view, Vec3f light) const {
    return image_of_cloth(kTexels, [&](int x, int y) { return cloth.value(x, y, view, light); });
  }
  Image photograph(const Photographer::Take& take) const {
    return photographer.photograph(take, truth(take.view, take.light));
  }
  void shoot(const std::vector<Photographer::Take>& takes) const {
    parallel_for(static_cast<int>(takes.size()), 1,
                 [&](int i) { write_image(files / fmt::format("{:02}.jpg", i), photograph(takes[i])); });
  }

  Scratch files;
  Photographer photographer;
  MadeUpBtf cloth{kTexels};
};

}  // namespace

TEST_CASE("cloth in the frame is measured, and bad photographs are named and left out") {
  const FramedSitting sitting;
  std::vector<Photographer::Take> takes;
  takes.reserve(34);
  for (int i = 0; i < 32; ++i) {
    takes.push_back({direction_at(55 * std::sqrt((i + 0.5) / 32), 137.5 * i),
                     direction_at(55 * std::sqrt((i * 13 % 32 + 0.5) / 32), 82.0 * i + 40), i});
  }
  takes.push_back({takes[5].view, takes[5].light, takes[5].seed, 0.4F});
  takes.push_back({direction_at(20, 10), direction_at(20, 170), 33, 25});
  sitting.shoot(takes);
  write_image(sitting.files / "shaken.jpg", box_blurred(sitting.photograph({direction_at(10, 0), kAbove, 40}), 4));
  write_image(sitting.files / "table.png", Image(1200, 900, 3));
  sitting.files.write("torn.jpg", "\xff\xd8\xff");

  const Capture capture = capture_btf(sitting.files / "", {.texels = FramedSitting::kTexels, .components = 16});
  const std::string findings = joined(capture.findings), left_out = joined(capture.left_out);
  INFO(findings << "\n" << left_out);
  CHECK(capture.kind == CaptureKind::kManyViews);
  CHECK(capture.shots.size() == 32);
  CHECK_THAT(left_out, Contains("33.jpg: ") && Contains("shaken.jpg: it is blurred") &&
                           Contains("table.png: no markers") && Contains("torn.jpg: it is damaged"));
  CHECK_THAT(findings, Contains("33 are merged into 32"));
  CHECK(std::stod(findings.substr(findings.find("cloth: ") + 7)) == Approx(1).margin(0.04));
  CHECK(capture.btf.shape.texel_m.x == Approx(0.022 / FramedSitting::kTexels));
  for (const Shot& shot : capture.shots) {
    const Photographer::Take& take = takes[std::stoi(shot.name)];
    CHECK(degrees(norm(shot.view - take.view)) < 0.5);
    CHECK(degrees(norm(shot.light - take.light)) < 3);
  }
  const Vec3f view = direction_at(30, 75), light = direction_at(35, 200);
  CHECK(srgb_error(slice(capture.btf, view, light), sitting.truth(view, light), 20) < 7);
  CHECK(capture_sheet(capture).width > 1000);
}

TEST_CASE("too few photographs are refused, with the directions that are missing") {
  const FramedSitting sitting;
  std::vector<Photographer::Take> takes;
  takes.reserve(4);
  for (int i = 0; i < 4; ++i) takes.push_back({direction_at(15 * i + 5, 30 * i), direction_at(45, 90 * i), i});
  sitting.shoot(takes);
  CHECK_THAT(input_error_of([&] { capture_btf(sitting.files / ""); }),
             Contains("only 4 pairs") &&
                 Contains("no view from the right, the left, the bottom; there is no light from overhead\n"));
}

TEST_CASE("a dome's photographs that are left out are predicted better than by their neighbours", "[real-data]") {
  const Path folder = shared_file("data/photos") / GENERATE("rti_canvas", "rti_clay");
  const std::vector<Shot> all = parse_lp(read_text(folder / "dirs.lp"), "dirs.lp");
  const Scratch files;
  std::vector<Shot> kept, aside;
  std::string list;
  for (std::size_t i = 0; i < all.size(); ++i) (i % 5 == 2 ? aside : kept).push_back(all[i]);
  for (const Shot& shot : kept) {
    std::filesystem::create_symlink(folder / shot.name, files / shot.name);
    list += fmt::format("{} {} {} {}\n", shot.name, shot.light.x, shot.light.y, shot.light.z);
  }
  const Capture capture = capture_btf(files.write("kept.lp", list), {.width_mm = 50});
  CHECK(capture.kind == CaptureKind::kOneView);
  double predicted = 0, by_nearest = 0;
  for (const Shot& shot : aside) {
    const Image truth = read_photograph(folder / shot.name).image, made = slice(capture.btf, kAbove, shot.light);
    REQUIRE(made.width == truth.width);
    const Shot nearest = std::ranges::max(kept, {}, [&](const Shot& other) { return dot(other.light, shot.light); });
    predicted += srgb_error(made, truth);
    by_nearest += srgb_error(read_photograph(folder / nearest.name).image, truth);
  }
  CHECK(predicted / by_nearest < 0.8);
}

TEST_CASE("one photograph loses its lamp and its slant, and keeps its weave's size") {
  const Scratch files;
  const Vec2d along{std::cos(radians(4)), std::sin(radians(4))};
  write_image(files / "cloth.png", image_of_cloth(400, [&](int x, int y) {
                const Vec2d place{1.0 * x, 1.0 * y};
                const double weave = 1 + 0.3 * std::cos(dot(place, along) * kPi / 5) +
                                     0.3 * std::cos(dot(place, left_of(along)) * kPi / 5) + 0.05 * cell_noise(x, y, 1);
                return linear_to_srgb(Vec3f{0.3F, 0.2F, 0.1F} * static_cast<float>(weave * (0.5 + x / 400.0)));
              }));
  const Capture capture = capture_btf(files / "", {.width_mm = 40});
  CHECK(capture.kind == CaptureKind::kSingle);
  CHECK_THAT(joined(capture.findings), Contains("a plain cloth, repeating at 1.00 by 1.00 mm"));
  const Image seen = slice(capture.btf, kAbove, kAbove);
  std::vector<double> columns(seen.width);
  for (int t = 0; t < seen.width * seen.height; ++t)
    columns[t % seen.width] += seen.rgb(t % seen.width, t / seen.width).x / static_cast<float>(seen.height);
  const auto mean_from = [&](int first) { return std::accumulate(&columns[first], &columns[first + 50], 0.0) / 50; };
  CHECK(mean_from(10) == Approx(mean_from(seen.width - 60)).epsilon(0.03));
  // Slanted yarns would average out down a column.
  CHECK(std::ranges::max(columns) > 1.5 * std::ranges::min(columns));
}
