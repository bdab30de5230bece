#include "texturing/capture/frames.hpp"

#include <fmt/core.h>

#include <map>

#include "texturing/capture/opencv.hpp"

namespace toile {
namespace {

constexpr std::size_t kFewestMarkers = 6;

void look_for_markers(FramedPhotograph& one) {
  try {
    const Photograph photograph = read_photograph(one.file, Turning::kAsSensed);
    one.size = {photograph.image.width, photograph.image.height}, one.focal_mm = photograph.focal_mm;
    one.markers = find_markers(photograph);
    const std::size_t found = one.markers.size();
    keep_frame_markers(one.markers);
    std::vector<double> blurs;
    blurs.reserve(one.markers.size());
    for (const Marker& marker : one.markers) blurs.push_back(marker.blur_px);
    one.blur_px = quantile(blurs, 0.25);  // an oblique view is sharp only near its middle
    if (one.markers.size() >= kFewestMarkers) return;
    one.fault = found == 0            ? "no markers are found"
                : one.markers.empty() ? fmt::format("its {} markers are not those of `toile btf target`", found)
                                      : fmt::format("only {} of the frame's markers are found", one.markers.size());
  } catch (const InputError&) {
    one.fault = "it is damaged, or is not a picture";
  }
}

void solve_cameras(std::vector<FramedPhotograph>& photographs, Capture& capture) {
  std::map<std::tuple<int, int, double>, std::vector<FramedPhotograph*>> by_lens;
  for (FramedPhotograph& one : photographs) by_lens[{one.size.x, one.size.y, one.focal_mm}].push_back(&one);
  for (const auto& [key, group] : by_lens) {
    std::vector<std::vector<Marker>> views;
    std::vector<double> blurs, errors;
    for (const FramedPhotograph* one : group) blurs.push_back(one->blur_px);
    const double most_blur = greater(2.0, 2 * quantile(blurs));
    for (FramedPhotograph* one : group) {
      if (one->blur_px > most_blur) one->fault = fmt::format("it is blurred, by {:.1f} pixels", one->blur_px);
      if (one->fault.empty()) views.push_back(one->markers);
    }
    if (views.size() < 3) {
      for (FramedPhotograph* one : group) one->fault = "too few others share its size and zoom to calibrate the lens";
      continue;
    }
    const Lens lens = calibrate(views, group[0]->size);
    for (FramedPhotograph* one : group) {
      if (!one->fault.empty()) continue;
      const auto camera = solve_pose(lens, one->markers);
      if (camera) errors.push_back((one->camera = *camera).reprojection_px);
      if (!camera || camera->reprojection_px > 0.15 * camera->pixels_per_mm() + 0.5)
        one->fault = "its markers do not fit a flat frame through this lens";
    }
    capture.findings.push_back(
        fmt::format("lens: focal length {:.0f} pixels, distortion {:.3f} and {:.3f}; markers fit within {:.2f} pixels",
                    lens.focal_px, lens.k1, lens.k2, quantile(errors)));
  }
}

void read_frame(FramedPhotograph& one, double ball_radius) {
  const Photograph photograph = read_photograph(one.file, Turning::kAsSensed);
  const auto lamp = find_lamp(photograph, one.camera, ball_radius);
  if (!lamp) {
    one.fault = clipped_share(photograph.image) > 0.1 ? "it is clipped, so the lamp's glint cannot be told on the balls"
                                                      : "no two balls show one glint of the lamp";
    return;
  }
  one.lamp = *lamp;
  one.colours = read_frame_colours(photograph, one.camera, *lamp);
  one.window = window_view(photograph, one.camera);
}

}  // namespace

std::optional<target::Size> keep_frame_markers(std::vector<Marker>& markers) {
  const auto size_of = [](const Marker& marker) {
    const auto place = target::marker_place(marker.id);
    return place ? std::optional(place->size) : std::nullopt;
  };
  const auto count = [&](target::Size size) { return std::ranges::count(markers, std::optional(size), size_of); };
  const auto size =
      count(target::Size::kLarge) > count(target::Size::kSmall) ? target::Size::kLarge : target::Size::kSmall;
  std::erase_if(markers, [&](const Marker& marker) { return size_of(marker) != size; });
  return markers.empty() ? std::nullopt : std::optional(size);
}

void drop_faulty(std::vector<FramedPhotograph>& photographs, Capture& capture) {
  for (const FramedPhotograph& one : photographs) {
    if (!one.fault.empty()) leave_out(capture, one.file.filename().string(), one.fault);
  }
  std::erase_if(photographs, [](const FramedPhotograph& one) { return !one.fault.empty(); });
}

FramedSet solve_frames(const std::vector<Path>& files, const CaptureOptions& options, Capture& capture) {
  FramedSet set;
  auto& all = set.photographs;
  for (const Path& file : files) all.push_back({file});
  for_each_photograph("finding the markers", static_cast<int>(all.size()), [&](int i) { look_for_markers(all[i]); });
  drop_faulty(all, capture);
  if (all.empty()) {
    throw InputError(files[0].parent_path(), "", "no photograph shows the printed frame",
                     "print it with `toile btf target`; or give an .lp file, or a folder with one photograph");
  }
  const auto size = keep_frame_markers(all[all.size() / 2].markers);
  for (FramedPhotograph& one : all) {
    if (keep_frame_markers(one.markers) != size) one.fault = "it shows the frame of the other size";
  }
  drop_faulty(all, capture);
  set.mm_per_unit = static_cast<int>(size.value_or(target::Size::kSmall)) * options.ruler_mm / 100;
  solve_cameras(all, capture);
  drop_faulty(all, capture);
  const double ball_radius =
      options.ball_mm ? *options.ball_mm / (2 * set.mm_per_unit) : target::kBallRadius * 100 / options.ruler_mm;
  for_each_photograph("finding the lamp", static_cast<int>(all.size()),
                      [&](int i) { read_frame(all[i], ball_radius); });
  drop_faulty(all, capture);
  return set;
}

}  // namespace toile
