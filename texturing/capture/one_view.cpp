// Reflectance transformation imaging: a fixed camera, and lights whose directions are known.
#include <fmt/core.h>

#include <map>

#include "core/io/text.hpp"
#include "core/progress.hpp"
#include "texturing/btf/directions.hpp"
#include "texturing/capture/coverage.hpp"
#include "texturing/capture/lp_file.hpp"
#include "texturing/capture/opencv.hpp"
#include "texturing/capture/photograph.hpp"
#include "texturing/capture/resample.hpp"

namespace toile {
namespace {

constexpr std::size_t kFewestLights = 6;

struct DomePhotograph {
  Path file;
  std::string fault;
  Vec2<int> size;
  double sharpness = 0, brightness = 0;
};

int longest_side(Vec2<int> size) {
  const double scale = std::sqrt(kMostTexels / (1.0 * size.x * size.y));
  return scale >= 1 ? greater(size.x, size.y) : static_cast<int>(0.999 * scale * greater(size.x, size.y));
}

/// Reads its photographs again each time.
class DomeSource : public BtfSource {
 public:
  DomeSource(std::vector<Path> files, const std::vector<Shot>& shots, const CaptureOptions& options)
      : files_(std::move(files)) {
    const cv::Mat first = picture(0);
    shape_ = {first.cols, first.rows, Vec2f{1, 1} * texel_metres(options.width_mm, first.cols), {}, {{0, 0, 1}}};
    for (const Shot& shot : shots) shape_.lights.push_back(shot.light);
  }

  void read(int /*view*/, int light, std::span<float> planes) const override {
    const cv::Mat colours = picture(light);
    for (int c = 0; c < 3; ++c)
      cv::extractChannel(colours, cv::Mat(colours.size(), CV_32F, &planes[colours.total() * c]), c);
  }

 private:
  cv::Mat picture(int light) const {
    const Image image = read_photograph(files_[light]).image;
    return shrunk(matrix_of(image), longest_side({image.width, image.height})).clone();
  }

  std::vector<Path> files_;
};

std::vector<DomePhotograph> inspect(const Path& lp, const std::vector<Shot>& shots) {
  std::map<std::string, Path> files;  // the list may come from a system that ignores case
  for (const auto& entry : std::filesystem::directory_iterator(std::filesystem::absolute(lp).parent_path()))
    files[entry.path().filename().string()] = files[lower_case(entry.path().filename().string())] = entry.path();
  std::vector<DomePhotograph> all(shots.size());
  for_each_photograph("reading the photographs", static_cast<int>(all.size()), [&](int i) {
    DomePhotograph& one = all[i];
    const auto found =
        files.contains(shots[i].name) ? files.find(shots[i].name) : files.find(lower_case(shots[i].name));
    if (found == files.end() || shots[i].light.z < -0.1F) {
      one.fault = found == files.end() ? "it is not in the folder" : "its light is below the sample";
      return;
    }
    try {
      const Image image = read_photograph(one.file = found->second).image;
      one.size = {image.width, image.height}, one.sharpness = sharpness(image);
      one.brightness = cv::mean(luminance_of(matrix_of(image)))[0];
      if (const double share = clipped_share(image); share > 0.4)
        one.fault = fmt::format("{:.0f}% of it is clipped", 100 * share);
    } catch (const InputError&) {
      one.fault = "it is damaged, or is not a picture";
    }
  });
  std::vector<double> sharpnesses, brightnesses;
  Vec2<int> usual;
  const auto count = [&](Vec2<int> size) {
    return size.x == 0 ? 0 : std::ranges::count(all, size, &DomePhotograph::size);
  };
  for (const DomePhotograph& one : all) {
    if (count(one.size) > count(usual)) usual = one.size;
    if (one.fault.empty()) sharpnesses.push_back(one.sharpness), brightnesses.push_back(one.brightness);
  }
  for (DomePhotograph& one : all) {
    if (!one.fault.empty()) continue;
    // A nearly black photograph has lost its detail to rounding, and is still the truth for its light.
    if (one.sharpness < 0.55 * quantile(sharpnesses) && one.brightness > 0.25 * quantile(brightnesses))
      one.fault = "it is blurred";
    if (one.size != usual) one.fault = fmt::format("it is not {} by {} pixels, as the others are", usual.x, usual.y);
  }
  return all;
}

/// The measured lights, and rings close enough together that a line between two is as good as the regression.
std::vector<Vec3f> dense_lights(const std::vector<Shot>& shots) {
  constexpr double kSpacing = 7, kLowest = 89;
  std::vector<Vec3f> lights;
  const auto add = [&](Vec3f light, double apart) {
    if (light.z > 0.015F && (lights.empty() || norm(lights[nearest_direction(lights, light)] - light) > radians(apart)))
      lights.push_back(light);
  };
  for (const Shot& shot : shots) add(shot.light, 0.5);
  const double lowest = lesser(lowest_angle(shots, &Shot::light) + 10, kLowest);
  const int rings = static_cast<int>(std::ceil(lowest / kSpacing));
  for (int ring = 0; ring <= rings; ++ring) {
    const double theta = lowest * ring / rings;
    const int count = greater(1, static_cast<int>(360 * std::sin(radians(theta)) / kSpacing));
    for (int i = 0; i < count; ++i) add(direction_at(theta, 360.0 * i / count), 2);
  }
  return lights;
}

}  // namespace

Capture capture_one_view(const Path& lp, const CaptureOptions& options) {
  const std::vector<Shot> listed = parse_lp(read_text(lp), lp);
  const std::vector<DomePhotograph> all = inspect(lp, listed);
  Capture capture{CaptureKind::kOneView};
  std::vector<Path> files;
  Vec2<int> size;
  for (std::size_t i = 0; i < all.size(); ++i) {
    if (!all[i].fault.empty()) {
      leave_out(capture, listed[i].name, all[i].fault);
      continue;
    }
    capture.shots.push_back(listed[i]), files.push_back(all[i].file), size = all[i].size;
  }
  const std::string missing = missing_directions(capture.shots, &Shot::light);
  if (files.size() < kFewestLights) {
    throw InputError(lp, "",
                     fmt::format("only {} photographs can be used, of {} needed{}", files.size(), kFewestLights,
                                 missing.empty() ? "" : "; there is no light from " + missing),
                     "take more, with the light all round; the photographs must lie beside this file");
  }
  if (!missing.empty())
    warn(capture.findings.emplace_back("there is no light from " + missing + ", so those are a guess"));
  if (1.0 * size.x * size.y > kMostTexels) warn("a BTF holds at most 4 megapixels, so the photographs are scaled down");
  const int components = lesser(options.components, 3 * static_cast<int>(files.size()));
  resample(DomeSource(files, capture.shots, options), {{0, 0, 1}}, dense_lights(capture.shots), components, capture);
  return capture;
}

}  // namespace toile
