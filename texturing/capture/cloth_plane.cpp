#include "texturing/capture/cloth_plane.hpp"

#include "core/parallel.hpp"
#include "texturing/capture/opencv.hpp"
#include "texturing/capture/target.hpp"

namespace toile {
namespace {

constexpr int kTiles = 3;
constexpr Raster kWindowRaster{target::kHalfWindow, 360};
/// Clear of the window's edge and its shadow.
constexpr Raster kSweptRaster{0.85 * target::kHalfSample, 222};
using TileScores = cv::Matx<float, kTiles, kTiles>;

cv::Mat seen_on(const WindowView& view, const ClothPlane& plane) {
  std::array<cv::Point2f, 4> on_cloth, on_window;
  for (int k = 0; k < 4; ++k) {
    on_cloth[k] = cv::Point(k & 1, k >> 1) * kSweptRaster.texels;
    const Vec3d point = plane.at(kSweptRaster.place(on_cloth[k].x, on_cloth[k].y));
    const Vec3d seen = mix(view.eye, point, view.eye.z / (view.eye.z - point.z));
    on_window[k] = cv::Point2d(seen.x + kWindowRaster.half, kWindowRaster.half - seen.y) / kWindowRaster.texel() -
                   cv::Point2d(0.5, 0.5);
  }
  cv::Mat weave, result;
  cv::Mat(view.weave).reshape(1, kWindowRaster.texels).convertTo(weave, CV_32F);
  cv::warpPerspective(weave, result, cv::getPerspectiveTransform(on_cloth.data(), on_window.data()),
                      {kSweptRaster.texels, kSweptRaster.texels}, cv::INTER_LINEAR | cv::WARP_INVERSE_MAP);
  return result;
}

/// The mean correlation of two views in each tile.
TileScores agreement(const std::vector<const WindowView*>& views, const ClothPlane& plane) {
  cv::Mat sum = cv::Mat::zeros(kSweptRaster.texels, kSweptRaster.texels, CV_32F), squares = sum.clone();
  for (const WindowView* view : views) {
    const cv::Mat weave = seen_on(*view, plane);
    sum += weave;
    cv::accumulateSquare(weave, squares);
  }
  const cv::Mat own = shrunk(squares, kTiles), all = shrunk(sum.mul(sum), kTiles);
  return TileScores(cv::Mat((all - own) / ((own + 1e-6) * (static_cast<double>(views.size()) - 1))));
}

std::vector<TileScores> sweep(const std::vector<const WindowView*>& views, const ClothPlane& first, double step,
                              int count) {
  std::vector<TileScores> scores(count);
  parallel_for(count, 1, [&](int i) { scores[i] = agreement(views, {first.height + i * step, first.slope}); });
  return scores;
}

ClothPlane refitted(const std::vector<const WindowView*>& views, const ClothPlane& plane, double step) {
  constexpr int kEachWay = 3;
  const auto scores = sweep(views, {plane.height - kEachWay * step, plane.slope}, step, 2 * kEachWay + 1);
  ClothPlane better = plane;
  const Raster tiles{kSweptRaster.half, kTiles};
  for (int tile = 0; tile < kTiles * kTiles; ++tile) {
    const auto score = [&](int i) { return scores[i].val[tile]; };
    int best = 1;
    for (int i = 2; i < 2 * kEachWay; ++i) best = score(i) > score(best) ? i : best;
    const double bend = 2 * score(best) - score(best - 1) - score(best + 1);
    const double between = clamped((score(best + 1) - score(best - 1)) / (2 * greater(bend, 1e-9)), -1.0, 1.0);
    const double rise = (best - kEachWay + between) * step;
    better.height += rise / (kTiles * kTiles);
    better.slope += tiles.place(tile % kTiles, tile / kTiles % kTiles) * (rise / (2 * kTiles * square(tiles.texel())));
  }
  return better;
}

}  // namespace

WindowView window_view(const Photograph& photograph, const PosedCamera& camera) {
  cv::Mat grey;
  cv::log(cv::max(luminance_of(matrix_of(rectify(photograph, camera, {}, kWindowRaster))), 1e-5), grey);
  const cv::Mat weave = blurred(grey, 0.8) - blurred(grey, 5);
  cv::Mat strength;
  cv::sqrt(blurred(weave.mul(weave), 10) + 1e-6, strength);
  WindowView view{camera.eye};
  cv::Mat(weave / strength).reshape(1, 1).convertTo(view.weave, CV_8S, 32);
  return view;
}

std::optional<ClothPlane> find_cloth_plane(const std::vector<const WindowView*>& views) {
  constexpr double kDeepest = -4, kStep = 0.08, kLeastAgreement = 0.03;
  const auto some = [&](std::size_t most) {
    std::vector<const WindowView*> chosen(lesser(most, views.size()));
    for (std::size_t i = 0; i < chosen.size(); ++i) chosen[i] = views[i * views.size() / chosen.size()];
    return chosen;
  };
  const auto scores = sweep(some(60), {kDeepest}, kStep, 76);
  const auto mean = [](const TileScores& tiles) { return cv::mean(tiles)[0]; };
  const auto best = std::ranges::max_element(scores, {}, mean);
  if (!(mean(*best) > kLeastAgreement)) return {};
  ClothPlane plane{kDeepest + kStep * static_cast<double>(best - scores.begin())};
  for (const double step : {kStep, kStep / 2, kStep / 2}) plane = refitted(some(240), plane, step);
  return plane;
}

}  // namespace toile
