// Images as OpenCV's matrices, for the .cpp files of this folder.
#pragma once

#include <algorithm>
#include <opencv2/imgproc.hpp>

#include "core/io/image.hpp"

namespace toile {

/// Shares the image's values.
inline cv::Mat matrix_of(const Image& image) {
  return {image.height, image.width, CV_32FC(image.channels), const_cast<float*>(image.values.data())};
}

inline Image image_of(const cv::Mat& matrix) {
  Image image(matrix.cols, matrix.rows, matrix.channels());
  matrix.copyTo(matrix_of(image));
  return image;
}

inline cv::Mat luminance_of(const cv::Mat& colours) {
  const cv::Mat weights(cv::Matx14f(0.2126F, 0.7152F, 0.0722F, 0));
  cv::Mat grey;
  cv::transform(colours, grey, weights.colRange(0, colours.channels()));
  return grey;
}

inline cv::Mat blurred(const cv::Mat& matrix, double sigma) {
  cv::Mat result;
  cv::GaussianBlur(matrix, result, {}, sigma, sigma, cv::BORDER_REFLECT);
  return result;
}

/// With at most this many pixels on its longer side.
inline cv::Mat shrunk(const cv::Mat& matrix, int longest) {
  const double scale = 1.0 * longest / greater(matrix.cols, matrix.rows);
  if (scale >= 1) return matrix;
  const auto side = [&](int pixels) { return greater(1, static_cast<int>(std::lround(scale * pixels))); };
  cv::Mat result;
  cv::resize(matrix, result, {side(matrix.cols), side(matrix.rows)}, 0, 0, cv::INTER_AREA);
  return result;
}

inline double root_mean_square(const cv::Mat& matrix) {
  return cv::norm(matrix) / std::sqrt(static_cast<double>(matrix.total()) * matrix.channels());
}

/// 0 for no values.
inline double quantile(std::vector<double> values, double share = 0.5) {
  if (values.empty()) return 0;
  const auto at = values.begin() + static_cast<long>(share * static_cast<double>(values.size() - 1));
  std::nth_element(values.begin(), at, values.end());
  return *at;
}

}  // namespace toile
