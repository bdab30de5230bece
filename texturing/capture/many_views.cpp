// A hand-held form of the measurement in Eurographics 2004's tutorial "Simulation of Clothes for Real-time
// Applications", sections 2.2 and 2.3 of its part on BTFs. Exposures are merged as in Debevec and Malik 1997, Eq. 6.
#include <fmt/core.h>

#include "core/colour.hpp"
#include "core/io/text.hpp"
#include "texturing/btf/directions.hpp"
#include "texturing/capture/chart.hpp"
#include "texturing/capture/coverage.hpp"
#include "texturing/capture/frames.hpp"
#include "texturing/capture/opencv.hpp"
#include "texturing/capture/resample.hpp"
#include "texturing/capture/tiling.hpp"

namespace toile {
namespace {

constexpr std::size_t kFewestShots = 20;

/// Photographs from one place under one light.
using Bracket = std::vector<const FramedPhotograph*>;

std::vector<Bracket> brackets_of(const std::vector<FramedPhotograph>& photographs) {
  std::vector<Bracket> brackets;
  for (const FramedPhotograph& one : photographs) {
    const auto same = std::ranges::find_if(brackets, [&](const Bracket& bracket) {
      return norm(normalized(bracket[0]->camera.eye) - normalized(one.camera.eye)) < radians(1) &&
             norm(bracket[0]->lamp.direction - one.lamp.direction) < radians(2.5);
    });
    (same == brackets.end() ? brackets.emplace_back() : *same).push_back(&one);
  }
  return brackets;
}

Shot shot_of(const FramedPhotograph& one) {
  return {one.file.filename().string(), normalized(one.camera.eye).as<float>(), one.lamp.direction.as<float>(),
          one.camera.reprojection_px};
}

void require_coverage(const std::vector<Shot>& shots, const Path& folder) {
  std::vector<std::string> faults;
  if (shots.size() < kFewestShots)
    faults.push_back(
        fmt::format("only {} pairs of view and light can be used, of {} needed", shots.size(), kFewestShots));
  if (const std::string views = missing_directions(shots, &Shot::view); !views.empty())
    faults.push_back("there is no view from " + views);
  if (const std::string lights = missing_directions(shots, &Shot::light); !lights.empty())
    faults.push_back("there is no light from " + lights);
  if (!shots.empty() && std::ranges::none_of(shots, [](const Shot& shot) { return dot(shot.view, shot.light) < 0.7F; }))
    faults.emplace_back("the lamp is never far from the camera");
  if (faults.empty()) return;
  throw InputError(folder, "", joined(faults, "; "),
                   "take more photographs; a side is the printed page's, from 30° or more off the upright");
}

/// The rectified shots, in 16 bits a value.
class RectifiedShots : public BtfSource {
 public:
  RectifiedShots(int texels, double texel_mm) {
    shape_ = {texels, texels, Vec2f{1, 1} * static_cast<float>(1e-3 * texel_mm), {}, {{0, 0, 1}}};
  }

  void add(Vec3f light, cv::Mat planes) {
    shape_.lights.push_back(light);
    shots_.push_back(std::move(planes));
  }
  void read(int /*view*/, int light, std::span<float> planes) const override {
    shots_[light].convertTo(cv::Mat(1, static_cast<int>(planes.size()), CV_32F, planes.data()), CV_32F);
  }

 private:
  std::vector<cv::Mat> shots_;
};

/// π·f·cos as three planes of half floats; empty if much of the cloth is clipped in every exposure.
cv::Mat merge_exposures(const Bracket& bracket, const ClothPlane& plane, const Raster& raster,
                        const ColourCorrection& correction) {
  const int texels = square(raster.texels);
  std::vector<Vec3f> sums(texels);
  std::vector<float> weights(texels), least_clipped(texels, 1);
  for (const FramedPhotograph* one : bracket) {
    const Vec3f white = correction.white_of(one->colours).value_or(Vec3f{1, 1, 1});
    const Image seen = rectify(read_photograph(one->file, Turning::kAsSensed), one->camera, plane, raster);
    for (int t = 0; t < texels; ++t) {
      const int column = t % raster.texels, row = t / raster.texels;
      const float clipped = clamped(seen.pixel(column, row)[3], 0.0F, 1.0F), exposure = luminance(white);
      const float weight = clipped < 0.05F ? exposure : 1e-6F / exposure;
      const double light = one->lamp.direction.z / one->colours.evenness(one->lamp, raster.place(column, row));
      sums[t] += correction.reflectance(seen.rgb(column, row), white) * (weight * static_cast<float>(light));
      weights[t] += weight;
      least_clipped[t] = lesser(least_clipped[t], clipped);
    }
  }
  if (cv::mean(least_clipped)[0] > 0.05) return {};
  cv::Mat planes(1, 3 * texels, CV_32F);
  for (int i = 0; i < 3 * texels; ++i)
    planes.at<float>(i) = clamped(sums[i % texels][i / texels] / weights[i % texels], 0.0F, 1e3F);
  planes.convertTo(planes, CV_16F);
  return planes;
}

ClothPlane register_views(FramedSet& set, Capture& capture) {
  std::vector<const WindowView*> windows;
  windows.reserve(set.photographs.size());
  for (const FramedPhotograph& one : set.photographs) windows.push_back(&one.window);
  const auto found = find_cloth_plane(windows);
  const ClothPlane plane = found.value_or(ClothPlane{});
  capture.findings.push_back(found ? fmt::format("cloth: {:.3f} mm under the markers, and tilted by {:.2f}°",
                                                 -plane.height * set.mm_per_unit, degrees(norm(plane.slope)))
                                   : "cloth: it shows no weave to register by, and is taken as level with the markers");
  const auto is_cut_off = [&](Vec3d direction) {
    return -plane.height * greater(std::abs(direction.x), std::abs(direction.y)) >
           (target::kHalfWindow - target::kHalfSample + 0.2) * direction.z;
  };
  for (FramedPhotograph& one : set.photographs) {
    one.window = {};
    if (is_cut_off(one.camera.eye)) one.fault = "the window's edge hides the cloth";
    if (is_cut_off(one.lamp.direction) || one.lamp.direction.z < 0.05) one.fault = "the window's edge shades the cloth";
  }
  return plane;
}

/// Bonn's directions, as far down as the shots go.
std::vector<Vec3f> covered_directions(const std::vector<Shot>& shots, Vec3f Shot::*which) {
  std::vector<Vec3f> directions = bonn_directions();
  const double least = std::cos(radians(lowest_angle(shots, which) + 7));
  std::erase_if(directions, [&](Vec3f direction) { return direction.z < least; });
  return directions;
}

Raster sample_raster(const std::vector<FramedPhotograph>& photographs, int texels) {
  std::vector<double> resolutions;
  resolutions.reserve(photographs.size());
  for (const FramedPhotograph& one : photographs) resolutions.push_back(one.camera.pixels_per_mm());
  const auto resolved = static_cast<int>(0.8 * 2 * target::kHalfSample * quantile(resolutions));
  return {target::kHalfSample, texels > 0 ? texels : clamped(resolved, 64, 512)};
}

}  // namespace

Capture capture_many_views(const std::vector<Path>& photographs, const CaptureOptions& options) {
  const Path folder = photographs[0].parent_path();
  std::optional<ChartColours> chart;
  if (!options.chart.empty()) chart = parse_chart(read_text(options.chart), options.chart);
  Capture capture{CaptureKind::kManyViews};
  FramedSet set = solve_frames(photographs, options, capture);
  std::vector<FrameColours> colours;
  std::vector<Shot> found;
  for (const FramedPhotograph& one : set.photographs) colours.push_back(one.colours), found.push_back(shot_of(one));
  require_coverage(found, folder);

  const ColourCorrection correction(colours, chart);
  capture.findings.push_back(correction.finding());
  const ClothPlane plane = register_views(set, capture);
  for (FramedPhotograph& one : set.photographs) {
    const Vec3f white = correction.white_of(one.colours).value_or(Vec3f{});
    if (!(lesser(white.x, lesser(white.y, white.z)) > 1e-4F)) one.fault = "the paper and its greys are clipped";
  }
  drop_faulty(set.photographs, capture);

  const std::vector<Bracket> brackets = brackets_of(set.photographs);
  const Raster raster = sample_raster(set.photographs, options.texels);
  std::vector<cv::Mat> merged(brackets.size());
  for_each_photograph("rectifying", static_cast<int>(brackets.size()),
                      [&](int i) { merged[i] = merge_exposures(brackets[i], plane, raster, correction); });
  RectifiedShots source(raster.texels, raster.texel() * set.mm_per_unit);
  for (std::size_t i = 0; i < brackets.size(); ++i) {
    if (!merged[i].empty()) source.add(capture.shots.emplace_back(shot_of(*brackets[i][0])).light, merged[i]);
    for (const FramedPhotograph* one : merged[i].empty() ? brackets[i] : Bracket{})
      leave_out(capture, one->file.filename().string(), "the cloth is clipped, or is out of the picture");
  }
  require_coverage(capture.shots, folder);
  if (brackets.size() < set.photographs.size())
    capture.findings.push_back(
        fmt::format("exposures: {} are merged into {}", set.photographs.size(), brackets.size()));

  resample(source, covered_directions(capture.shots, &Shot::view), covered_directions(capture.shots, &Shot::light),
           options.components, capture);
  make_tile(capture.btf);
  return capture;
}

}  // namespace toile
