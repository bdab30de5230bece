#include "texturing/capture/cameras.hpp"

#include <opencv2/calib3d.hpp>

#include "texturing/capture/opencv.hpp"
#include "texturing/capture/target.hpp"

namespace toile {
namespace {

struct Correspondences {
  std::vector<cv::Point3f> places;
  std::vector<cv::Point2f> pixels;
};

std::array<Vec2d, 4> places_of(const Marker& marker) {
  return target::marker_place(marker.id).value_or(target::MarkerPlace{}).corners;
}

Correspondences correspondences_of(const std::vector<Marker>& markers) {
  Correspondences all;
  for (const Marker& marker : markers) {
    for (int k = 0; k < 4; ++k) {
      all.places.emplace_back(places_of(marker)[k].x, places_of(marker)[k].y, 0);
      all.pixels.emplace_back(marker.corners[k].x, marker.corners[k].y);
    }
  }
  return all;
}

cv::Matx33d intrinsics_of(const Lens& lens) {
  return {lens.focal_px, 0, lens.centre.x, 0, lens.focal_px, lens.centre.y, 0, 0, 1};
}

double distortion(const Lens& lens, Vec2d ideal) { return 1 + norm2(ideal) * (lens.k1 + lens.k2 * norm2(ideal)); }

PosedCamera pose_from(const Lens& lens, const std::vector<Marker>& markers) {
  const Correspondences all = correspondences_of(markers);
  const cv::Vec4d coefficients(lens.k1, lens.k2, 0, 0);
  cv::Vec3d turn, shift;
  cv::solvePnP(all.places, all.pixels, intrinsics_of(lens), coefficients, turn, shift);
  cv::Matx33d rotation;
  cv::Rodrigues(turn, rotation);
  PosedCamera camera{lens};
  for (int i = 0; i < 3; ++i) {
    camera.axes[i] = {rotation(i, 0), rotation(i, 1), rotation(i, 2)};
    camera.eye -= camera.axes[i] * shift[i];
  }
  return camera;
}

double reprojection(const PosedCamera& camera, const Marker& marker) {
  double sum = 0;
  for (int k = 0; k < 4; ++k) sum += norm2(camera.pixel_of(ClothPlane{}.at(places_of(marker)[k])) - marker.corners[k]);
  return std::sqrt(sum / 4);
}

/// Drops the markers that the camera explains badly, and gives the typical error.
double drop_outliers(const PosedCamera& camera, std::vector<Marker>& markers) {
  std::vector<double> errors;
  errors.reserve(markers.size());
  for (const Marker& marker : markers) errors.push_back(reprojection(camera, marker));
  const double typical = quantile(errors);
  std::erase_if(markers, [&](const Marker& marker) { return !(reprojection(camera, marker) < 2.5 * typical + 0.05); });
  return typical;
}

Lens fit_lens(const std::vector<std::vector<Marker>>& views, Vec2<int> size, const Lens& guess) {
  std::vector<std::vector<cv::Point3f>> places;
  std::vector<std::vector<cv::Point2f>> pixels;
  for (const auto& view : views) {
    Correspondences all = correspondences_of(view);
    places.push_back(std::move(all.places));
    pixels.push_back(std::move(all.pixels));
  }
  int flags = cv::CALIB_USE_INTRINSIC_GUESS | cv::CALIB_FIX_ASPECT_RATIO | cv::CALIB_ZERO_TANGENT_DIST |
              cv::CALIB_FIX_K3 | cv::CALIB_USE_LU;
  if (views.size() < 8) flags |= cv::CALIB_FIX_PRINCIPAL_POINT | cv::CALIB_FIX_K2;
  if (views.size() < 2) flags |= cv::CALIB_FIX_FOCAL_LENGTH;
  cv::Mat intrinsics(intrinsics_of(guess)), coefficients = cv::Mat::zeros(5, 1, CV_64F);
  cv::calibrateCamera(places, pixels, {size.x, size.y}, intrinsics, coefficients, cv::noArray(), cv::noArray(), flags);
  return {intrinsics.at<double>(0, 0),
          {intrinsics.at<double>(0, 2), intrinsics.at<double>(1, 2)},
          coefficients.at<double>(0),
          coefficients.at<double>(1)};
}

}  // namespace

Vec2d PosedCamera::pixel_of(Vec3d point) const {
  const Vec3d to = point - eye;
  const Vec2d ideal = Vec2d{dot(to, axes[0]), dot(to, axes[1])} / dot(to, axes[2]);
  return lens.centre + ideal * (lens.focal_px * distortion(lens, ideal));
}

Vec3d PosedCamera::ray_of(Vec2d pixel) const {
  const Vec2d seen = (pixel - lens.centre) / lens.focal_px;
  Vec2d ideal = seen;
  for (int round = 0; round < 6; ++round) ideal = seen / distortion(lens, ideal);
  return normalized(axes[0] * ideal.x + axes[1] * ideal.y + axes[2]);
}

Lens calibrate(const std::vector<std::vector<Marker>>& views, Vec2<int> size) {
  constexpr std::size_t kMostViews = 30;  // OpenCV's time grows with the cube of their number
  std::vector<std::vector<Marker>> chosen(lesser(views.size(), kMostViews));
  for (std::size_t i = 0; i < chosen.size(); ++i) chosen[i] = views[i * views.size() / chosen.size()];
  const Lens guess{2.0 * greater(size.x, size.y), Vec2d{size.x - 1.0, size.y - 1.0} / 2};
  const Lens rough = fit_lens(chosen, size, guess);
  for (auto& view : chosen) drop_outliers(pose_from(rough, view), view);
  std::erase_if(chosen, [](const auto& view) { return view.size() < 2; });
  return chosen.empty() ? rough : fit_lens(chosen, size, {rough.focal_px, guess.centre});
}

std::optional<PosedCamera> solve_pose(const Lens& lens, std::vector<Marker> markers) {
  for (int round = 0; markers.size() >= 3; ++round) {
    PosedCamera camera = pose_from(lens, markers);
    camera.reprojection_px = drop_outliers(camera, markers);
    if (round == 2) return is_finite(camera.eye) && camera.eye.z > 0 ? std::optional(camera) : std::nullopt;
  }
  return {};
}

Image rectify(const Photograph& photograph, const PosedCamera& camera, const ClothPlane& plane, const Raster& raster) {
  const int fold = clamped(static_cast<int>(std::ceil(0.8 * camera.pixels_per_mm() * raster.texel())), 1, 6);
  const Raster fine{raster.half, fold * raster.texels};
  cv::Mat_<cv::Vec2f> pixels(fine.texels, fine.texels);
  for (int row = 0; row < fine.texels; ++row) {
    for (int column = 0; column < fine.texels; ++column) {
      const Vec2f pixel = camera.pixel_of(plane.at(fine.place(column, row))).as<float>();
      pixels(row, column) = {pixel.x, pixel.y};
    }
  }
  cv::Mat rectified;
  cv::remap(matrix_of(photograph.image), rectified, pixels, {}, cv::INTER_CUBIC, cv::BORDER_CONSTANT, {0, 0, 0, 1});
  return image_of(shrunk(rectified, raster.texels));
}

}  // namespace toile
