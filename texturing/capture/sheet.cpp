#include <fmt/core.h>

#include "core/colour.hpp"
#include "core/io/drawing.hpp"
#include "texturing/btf/directions.hpp"
#include "texturing/capture/capture.hpp"
#include "texturing/capture/opencv.hpp"

namespace toile {
namespace {

constexpr int kCell = 300, kGap = 20, kLine = 20, kMostLeftOut = 12;
constexpr Ink kRule{0.75F, 0.75F, 0.75F};

/// Blue for none, and red for `kWorst` or more.
Ink ink_of_error(double error) {
  constexpr double kWorst = 20;
  const auto share = static_cast<float>(lesser(error / kWorst, 1.0));
  return {share * 0.9F, 0.35F * (1 - share), 0.9F * (1 - share)};
}

void draw_coverage(Drawing& sheet, Vec2d corner, const std::vector<Shot>& shots, Vec3f Shot::*which) {
  const Vec2d centre = corner + Vec2d{0.5, 0.5} * kCell;
  for (int ring = 1; ring <= 3; ++ring) {
    std::vector<Vec2d> circle;
    for (int i = 0; i <= 72; ++i) circle.push_back(centre + rotated(Vec2d{kCell * ring / 6.0, 0}, radians(5 * i)));
    sheet.line(circle, kRule);
  }
  for (const Shot& shot : shots) {
    const Vec3d d = (shot.*which).as<double>();
    sheet.disc(centre + normalized(Vec2d{d.x, -d.y}) * (kCell * std::acos(lesser(d.z, 1.0)) / kPi), 3,
               ink_of_error(shot.error));
  }
}

void draw_residuals(Drawing& sheet, Vec2d corner, const std::vector<Shot>& shots, double Shot::*which) {
  const double most = greater(std::ranges::max(shots, {}, which).*which, 1e-6), step = kCell / double(shots.size());
  for (std::size_t i = 0; i < shots.size(); ++i) {
    const Vec2d foot = corner + Vec2d{step * (double(i) + 0.5), kCell};
    sheet.line({foot, foot - Vec2d{0, (kCell - kLine) * (shots[i].*which) / most}}, ink_of_error(shots[i].error),
               0.8 * step);
  }
  sheet.line({corner + Vec2d{0, kLine}, corner + Vec2d{kCell, kLine}}, kRule);
  sheet.text(corner + Vec2d{0, 0.5 * kLine}, fmt::format("{:.3g}", most), 12);
}

void paste(Image& sheet, Vec2d corner, const cv::Mat& picture) {
  const double scale = 1.0 * kCell / greater(picture.cols, picture.rows);
  cv::Mat fitted;
  cv::resize(picture, fitted, {greater(int(scale * picture.cols), 1), greater(int(scale * picture.rows), 1)}, 0, 0,
             cv::INTER_AREA);
  const Image linear = image_of(fitted);
  for (int y = 0; y < linear.height; ++y) {
    for (int x = 0; x < linear.width; ++x)
      sheet.set_rgb(int(corner.x) + x, int(corner.y) + y, linear_to_srgb(linear.rgb(x, y)));
  }
}

}  // namespace

Image capture_sheet(const Capture& capture) {
  std::vector<std::string> lines = capture.findings;
  for (std::size_t i = 0; i < lesser<std::size_t>(capture.left_out.size(), kMostLeftOut); ++i)
    lines.push_back("left out: " + capture.left_out[i]);
  if (capture.left_out.size() > kMostLeftOut)
    lines.push_back(fmt::format("and {} more", capture.left_out.size() - kMostLeftOut));
  const bool single = capture.kind == CaptureKind::kSingle;
  const int top = kGap + kLine * static_cast<int>(lines.size()), pitch = kCell + 2 * kGap;
  Drawing sheet(4 * (kCell + kGap) + kGap, top + (single ? 1 : 3) * pitch + kGap);
  for (int i = 0; i < std::ssize(lines); ++i) sheet.text({kGap, 1.0 * kGap + kLine * i}, lines[i], 14);
  const auto cell = [&](int column, int row, const std::string& title) {
    const Vec2d corner{kGap + 1.0 * column * (kCell + kGap), top + 1.0 * row * pitch + 2 * kGap};
    sheet.text(corner - Vec2d{0, 12}, title, 12);
    return corner;
  };
  std::vector<std::pair<Vec2d, Image>> pictures;
  if (single) {
    pictures.emplace_back(cell(0, 0, capture.shots[0].name), capture.examples[0].second);
    pictures.emplace_back(cell(1, 0, "re-rendered, lit from above"), slice(capture.btf, {0, 0, 1}, {0, 0, 1}));
    pictures.emplace_back(cell(2, 0, "lit low from the left"), slice(capture.btf, {0, 0, 1}, direction_at(60, 180)));
    pictures.emplace_back(cell(3, 0, "towards the light"),
                          slice(capture.btf, direction_at(45, 0), direction_at(45, 180)));
  } else {
    draw_coverage(sheet, cell(0, 0, "views, with rings at 30°, 60° and 90°"), capture.shots, &Shot::view);
    draw_coverage(sheet, cell(1, 0, "lights; red is badly predicted"), capture.shots, &Shot::light);
    draw_residuals(sheet, cell(2, 0, "each shot's error when left out, of 255"), capture.shots, &Shot::error);
    if (capture.kind == CaptureKind::kManyViews)
      draw_residuals(sheet, cell(3, 0, "its markers' error, in pixels"), capture.shots, &Shot::reprojection_px);
    for (int i = 0; i < std::ssize(capture.examples); ++i) {
      const Shot& shot = capture.shots[capture.examples[i].first];
      const Image again =
          slice(capture.btf, shot.view, normalized(Vec3f{shot.light.x, shot.light.y, greater(shot.light.z, 0.02F)}));
      const cv::Mat same_part = matrix_of(capture.examples[i].second)(cv::Rect(0, 0, again.width, again.height));
      pictures.emplace_back(cell(i, 1, fmt::format("{}, error {:.1f}", shot.name, shot.error)), image_of(same_part));
      pictures.emplace_back(cell(i, 2, "re-rendered"), again);
    }
  }
  Image image = sheet.image();
  for (const auto& [corner, picture] : pictures) paste(image, corner, matrix_of(picture));
  return image;
}

}  // namespace toile
