#include "texturing/capture/chart.hpp"

#include <fmt/core.h>

#include "core/colour.hpp"
#include "texturing/capture/opencv.hpp"

namespace toile {
namespace {

/// In 8-bit sRGB steps. A print that no matrix explains better than this is not the chart that was sent.
constexpr double kWorstFit = 8;

Vec3f over(Vec3f a, Vec3f b) { return {a.x / b.x, a.y / b.y, a.z / b.z}; }

}  // namespace

ColourCorrection::ColourCorrection(const std::vector<FrameColours>& seen, const std::optional<ChartColours>& measured)
    : paper_(measured ? measured->paper : Vec3f{1, 1, 1} * target::kPaper) {
  for (int patch = 0; patch < target::kPatches; ++patch) {
    for (int c = 0; c < 3; ++c) {
      std::vector<double> values;  // their median is free of shadows and of the toner's gloss
      for (const FrameColours& one : seen) {
        if (const auto& colour = one.patches[patch]; one.white && colour)
          values.push_back((*colour)[c] / (*one.white)[c]);
      }
      patches_[patch][c] = static_cast<float>(quantile(values));
    }
  }
  const Vec3f white{1, 1, 1}, black = white * luminance(patches_[target::kGreys - 1]);
  const auto wanted = [&](int patch) {
    return measured ? over(measured->patches[patch], paper_)
                    : black + (white - black) * srgb_to_linear(target::patch_colour(patch));
  };
  // A row that sums to 1 has two free terms.
  ColourMatrix fitted;
  for (int c = 0; c < 3; ++c) {
    cv::Matx22d normal;
    cv::Vec2d right;
    for (int patch = 0; patch < target::kPatches; ++patch) {
      const Vec3f seen_as = patches_[patch];
      const cv::Vec2d row(seen_as.x - seen_as.y, seen_as.z - seen_as.y);
      const double weight = 1 / (wanted(patch)[c] + 0.02);
      normal += row * row.t() * weight;
      right += row * ((wanted(patch)[c] - seen_as.y) * weight);
    }
    const cv::Vec2d terms = normal.solve(right, cv::DECOMP_LU);
    fitted.columns[0][c] = terms[0], fitted.columns[1][c] = 1 - terms[0] - terms[1], fitted.columns[2][c] = terms[1];
  }
  for (int patch = 0; patch < target::kPatches; ++patch)
    error_ += norm2(linear_to_srgb(fitted(patches_[patch])) - linear_to_srgb(wanted(patch)));
  error_ = 255 * std::sqrt(error_ / (3 * target::kPatches));
  if (error_ <= kWorstFit) matrix_ = fitted;
}

std::optional<Vec3f> ColourCorrection::white_of(const FrameColours& colours) const {
  if (colours.white) return colours.white;
  for (int grey = 0; grey + 1 < target::kGreys; ++grey) {
    if (const auto& colour = colours.patches[grey]; colour && luminance(patches_[grey]) > 0)
      return over(*colour, patches_[grey]);
  }
  return {};
}

std::string ColourCorrection::finding() const {
  if (error_ <= kWorstFit)
    return fmt::format("colour: corrected by the chart, which fits within {:.1f} of 255", error_);
  return fmt::format(
      "colour: only the white is balanced, as the chart is {:.0f} of 255 off. Shoot raw, and give --chart", error_);
}

}  // namespace toile
