// An estimate of a BTF from one photograph. What is darker than its surroundings is taken to lie deeper, and a cloth
// whose bright points stand out more than its dark ones to be glossy.
#include <fmt/core.h>

#include "core/colour.hpp"
#include "core/progress.hpp"
#include "texturing/btf/directions.hpp"
#include "texturing/btf/pack.hpp"
#include "texturing/capture/evening.hpp"
#include "texturing/capture/frames.hpp"
#include "texturing/capture/opencv.hpp"
#include "texturing/capture/straighten.hpp"
#include "texturing/capture/tiling.hpp"
#include "texturing/synthesis/lattice.hpp"

namespace toile {
namespace {

constexpr int kMostPixelsWorked = 1536, kMostTexelsKept = 640;

class EstimatedCloth : public BtfSource {
 public:
  EstimatedCloth(Image colours, float texel_m) : colours_(std::move(colours)) {
    std::vector<Vec3f> directions{{0, 0, 1}};
    for (int ring = 1; ring <= 3; ++ring) {
      for (int i = 0; i < 4 + 3 * ring; ++i) directions.push_back(direction_at(25 * ring, 360.0 * i / (4 + 3 * ring)));
    }
    shape_ = {colours_.width, colours_.height, {texel_m, texel_m}, {}, directions, directions};
    cv::Mat grey;
    cv::log(cv::max(luminance_of(matrix_of(colours_)), 1e-4), grey);
    grey -= blurred(grey, 6);
    const double spread = root_mean_square(grey) + 1e-4;
    // A print's edges are far stronger than any yarn's.
    const cv::Mat detail = cv::max(cv::min(grey / lesser(spread, 0.25), 4), -4);
    const double skew = cv::mean(detail.mul(detail).mul(detail))[0];
    gloss_ = static_cast<float>(clamped(0.012 + 0.06 * skew, 0.005, 0.08));
    const cv::Mat height = blurred(detail, 0.7);
    cv::Mat across, down;
    cv::Sobel(height, across, CV_32F, 1, 0);
    cv::Sobel(height, down, CV_32F, 0, 1);
    const double steepness =
        clamped(2 * spread, 0.1, 0.35) / (std::hypot(root_mean_square(across), root_mean_square(down)) + 1e-6);
    for (int t = 0; t < shape_.texels(); ++t) {
      normals_.push_back(
          normalized(Vec3d{-across.at<float>(t) * steepness, down.at<float>(t) * steepness, 1}).as<float>());
      raised_.push_back(clamped(height.at<float>(t) / 2, -1.0F, 1.0F));
    }
  }

  float gloss() const { return gloss_; }

  void read(int view, int light, std::span<float> planes) const override {
    const Vec3f to_eye = shape_.views[view], to_light = shape_.lights[light], half = normalized(to_eye + to_light);
    constexpr float kRoughness2 = 0.2F;
    const float glancing = 1 + 3 * square(square(1 - dot(half, to_eye)));
    const float fuzz = 1 + 0.35F * (1 - half.z * half.z) * (1 - to_eye.z);
    const int texels = shape_.texels();
    for (int t = 0; t < texels; ++t) {
      // Low light misses the hollows.
      const float lit = greater(dot(normals_[t], to_light), 0.0F) * (1 + 0.4F * raised_[t] * (1 - to_light.z));
      const float facets = kRoughness2 / square(1 + square(dot(normals_[t], half)) * (kRoughness2 - 1));
      const float sheen = gloss_ * glancing * facets * (1 + raised_[t]) / (2 * (to_eye.z + to_light.z));
      for (int c = 0; c < 3; ++c) planes[c * texels + t] = lit * (colours_.values[3 * t + c] * fuzz + sheen);
    }
  }

 private:
  Image colours_;
  std::vector<Vec3f> normals_;
  std::vector<float> raised_;
  float gloss_;
};

/// Cuts the photograph down to the frame's window, if it shows the frame, and gives the width of what is left.
std::optional<double> cut_to_window(Photograph& photograph, const CaptureOptions& options, Capture& capture) {
  std::vector<Marker> markers = find_markers(photograph);
  if (markers.empty()) return {};
  const std::size_t found = markers.size();
  const auto size = keep_frame_markers(markers);
  const Vec2<int> pixels{photograph.image.width, photograph.image.height};
  const auto camera = markers.size() < 6 ? std::nullopt : solve_pose(calibrate({markers}, pixels), markers);
  if (!camera || !size) {
    if (found > 2)
      warn(capture.findings.emplace_back(
          fmt::format("{} markers are found, but not the frame's: they are taken for cloth", found)));
    return {};
  }
  const double half = target::kHalfWindow - 1.5;
  const int texels = clamped(static_cast<int>(2 * half * camera->pixels_per_mm()), 32, kMostPixelsWorked);
  const auto white = read_frame_colours(photograph, *camera, {{0, 0, 1}}).white;
  photograph.image = rectify(photograph, *camera, {}, {half, texels});
  if (white) {
    const Vec3d paper = white->as<double>() / target::kPaper;
    cv::Mat colours = matrix_of(photograph.image);
    cv::divide(colours, cv::Scalar(paper.x, paper.y, paper.z, 1), colours);
  }
  capture.findings.emplace_back(white ? "the frame gives the scale and the white" : "the frame gives the scale");
  return 2 * half * static_cast<int>(*size) * options.ruler_mm / 100;
}

}  // namespace

Capture capture_single(const Path& file, const CaptureOptions& options) {
  Capture capture{CaptureKind::kSingle};
  Photograph photograph = read_photograph(file);
  std::optional<double> width_mm = cut_to_window(photograph, options, capture);
  if (!width_mm) width_mm = options.width_mm ? options.width_mm : photograph.scanned_width_mm;
  if (lesser(photograph.image.width, photograph.image.height) < 64)
    throw InputError(file, "", "the cloth is under 64 pixels across", "photograph or scan it larger");
  if (const double share = clipped_share(photograph.image); share > 0.4)
    throw InputError(file, "", fmt::format("{:.0f}% of it is clipped", 100 * share),
                     "take it again with less exposure");
  cv::Mat colours;
  cv::cvtColor(shrunk(matrix_of(photograph.image), kMostPixelsWorked), colours, cv::COLOR_RGBA2RGB);
  float texel_m = texel_metres(width_mm, photograph.image.width) * float(photograph.image.width) / float(colours.cols);
  capture.shots.push_back({file.filename().string()});
  capture.examples.emplace_back(0, image_of(colours));

  const EvenedCloth even = even_lighting(capture.examples[0].second);
  const Image straight = straighten_weave(even.image);
  colours = matrix_of(straight);
  if (even.plain) {  // a part of it will do, and keeps the weave sharp
    const cv::Size kept(lesser(colours.cols, kMostTexelsKept), lesser(colours.rows, kMostTexelsKept));
    colours = colours({cv::Point((colours.size() - kept) / 2), kept});
  }
  texel_m *= static_cast<float>(colours.cols);
  const Image sample = image_of(shrunk(colours, kMostTexelsKept));
  texel_m /= static_cast<float>(sample.width);

  const auto repeat = find_lattice(high_passed(sample));
  const EstimatedCloth cloth(sample, texel_m);
  capture.findings.push_back(
      fmt::format("{} cloth, {}; gloss estimated at {:.0f}%", even.plain ? "a plain" : "a patterned",
                  repeat ? fmt::format("repeating at {:.2f} by {:.2f} mm", 1e3 * texel_m * norm(repeat->a),
                                       1e3 * texel_m * norm(repeat->b))
                         : "with no repeat found",
                  100 * cloth.gloss()));
  capture.btf = pack_btf(cloth, lesser(options.components, kComponentsPerBlock));
  capture.btf.azimuth_signs = {1, 1};
  make_tile(capture.btf);
  return capture;
}

}  // namespace toile
