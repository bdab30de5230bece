#include "texturing/capture/markers.hpp"

#include <opencv2/aruco.hpp>

#include "core/colour.hpp"
#include "texturing/capture/opencv.hpp"
#include "texturing/capture/target.hpp"

namespace toile {
namespace {

cv::Ptr<cv::aruco::Dictionary> dictionary() { return cv::aruco::getPredefinedDictionary(cv::aruco::DICT_4X4_100); }

struct EdgeLine {
  Vec2d through, along;
  double blur_px = 0;
};

/// The edge from black to white lies where the area under its profile says. `reach` is half the profile's length.
std::optional<EdgeLine> fit_edge(const Photograph& photograph, Vec2d from, Vec2d to, double reach) {
  constexpr int kStations = 24, kSteps = 32;
  const Vec2d out = -left_of(normalized(to - from));
  const double step = 2 * reach / kSteps;
  std::vector<cv::Point2f> points;
  std::vector<double> blurs;
  for (int station = 0; station < kStations; ++station) {
    const Vec2d at = mix(from, to, 0.15 + 0.7 * station / (kStations - 1));
    std::array<double, kSteps> profile{};
    for (int i = 0; i < kSteps; ++i) profile[i] = luminance(photograph.colour(at + out * ((i + 0.5) * step - reach)));
    double black = 0, white = 0, area = 0, spread = 0;
    for (int i = 0; i < 4; ++i) black += profile[i] / 4, white += profile[kSteps - 1 - i] / 4;
    if (white < 1.5 * black + 1e-5) continue;
    for (const double value : profile) {
      const double share = (value - black) / (white - black);
      area += share * step;
      spread += share * (1 - share) * step;
    }
    const Vec2d edge = at + out * (reach - area);
    points.emplace_back(edge.x, edge.y);
    blurs.push_back(spread * std::sqrt(kPi));
  }
  if (points.size() < kStations / 2) return {};
  cv::Vec4f line;
  cv::fitLine(points, line, cv::DIST_HUBER, 0.3, 0.01, 0.01);
  return EdgeLine{{line[2], line[3]}, {line[0], line[1]}, quantile(blurs)};
}

bool refine_corners(const Photograph& photograph, Marker& marker) {
  std::array<EdgeLine, 4> edges;
  auto& corners = marker.corners;
  for (int i = 0; i < 4; ++i) {
    const Vec2d from = corners[i], to = corners[(i + 1) % 4];
    const double cell = std::abs(cross(normalized(to - from), corners[(i + 2) % 4] - to)) / target::kMarkerCells;
    const auto edge = fit_edge(photograph, from, to, greater(0.6 * cell, 1.5));
    if (!edge) return false;
    edges[i] = *edge;
  }
  marker.blur_px = 0;
  for (int i = 0; i < 4; ++i) {
    const EdgeLine &before = edges[(i + 3) % 4], &after = edges[i];
    const double sine = cross(before.along, after.along);
    if (std::abs(sine) < 0.05) return false;
    corners[i] = before.through + before.along * (cross(after.through - before.through, after.along) / sine);
    marker.blur_px += after.blur_px / 4;
  }
  return true;
}

}  // namespace

std::vector<Marker> find_markers(const Photograph& photograph) {
  const cv::Mat small = shrunk(luminance_of(matrix_of(photograph.image)), 1800);
  cv::Mat grey;
  cv::sqrt(cv::max(small, 0), grey);
  const cv::Mat thumbnail = shrunk(grey, 100);
  const double bright = quantile({thumbnail.begin<float>(), thumbnail.end<float>()}, 0.99);
  grey.convertTo(grey, CV_8U, 240 / greater(bright, 1e-3));

  const auto parameters = cv::aruco::DetectorParameters::create();
  parameters->adaptiveThreshWinSizeMin = 15;
  parameters->adaptiveThreshWinSizeMax = 45;
  parameters->adaptiveThreshWinSizeStep = 30;
  parameters->perspectiveRemovePixelPerCell = 8;
  parameters->perspectiveRemoveIgnoredMarginPerCell = 0.25;
  std::vector<std::vector<cv::Point2f>> corners;
  std::vector<int> ids;
  cv::aruco::detectMarkers(grey, dictionary(), corners, ids, parameters);

  const Vec2d scale{1.0 * photograph.image.width / grey.cols, 1.0 * photograph.image.height / grey.rows};
  std::vector<Marker> markers;
  for (std::size_t i = 0; i < ids.size(); ++i) {
    Marker marker{ids[i]};
    for (int k = 0; k < 4; ++k)
      marker.corners[k] = {(corners[i][k].x + 0.5) * scale.x - 0.5, (corners[i][k].y + 0.5) * scale.y - 0.5};
    bool sound = true;
    for (int round = 0; round < 2 && sound; ++round) sound = refine_corners(photograph, marker);
    if (sound) markers.push_back(marker);
  }
  std::ranges::stable_sort(markers, {}, &Marker::id);
  return markers;
}

Image marker_cells(int id) {
  cv::Mat cells;
  cv::aruco::drawMarker(dictionary(), id, target::kMarkerCells, cells);
  cells.convertTo(cells, CV_32F, 1.0 / 255);
  return image_of(cells);
}

}  // namespace toile
