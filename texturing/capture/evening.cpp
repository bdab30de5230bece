#include "texturing/capture/evening.hpp"

#include "texturing/capture/opencv.hpp"

namespace toile {

Image polynomial_fit(const Image& plane, int degree) {
  const cv::Mat coarse = shrunk(matrix_of(plane), 64).clone();
  cv::Mat_<double> basis, values, terms;
  for (int i = 0; i < coarse.rows * coarse.cols; ++i) {
    const double x = 2 * (i % coarse.cols + 0.5) / coarse.cols - 1,
                 y = 2 * (i / coarse.cols % coarse.rows + 0.5) / coarse.rows - 1;
    std::vector<double> row;
    for (int a = 0; a <= degree; ++a) {
      for (int b = 0; a + b <= degree; ++b) row.push_back(std::pow(x, a) * std::pow(y, b));
    }
    basis.push_back(cv::Mat(row).reshape(1, 1));
  }
  coarse.reshape(1, basis.rows).convertTo(values, CV_64F);
  cv::Mat weights = cv::Mat::ones(values.size(), CV_64F);
  for (int round = 0; round < 4; ++round) {
    cv::solve(basis.mul(cv::repeat(weights, 1, basis.cols)), values.mul(weights), terms,
              cv::DECOMP_NORMAL | cv::DECOMP_SVD);
    const cv::Mat misses = cv::abs(basis * terms - values);
    weights = 1 / cv::max(misses / (3 * cv::mean(misses)[0] + 1e-9), 1);
  }
  cv::Mat fitted;
  cv::Mat(basis * terms).reshape(1, coarse.rows).convertTo(fitted, CV_32F);
  cv::resize(fitted, fitted, {plane.width, plane.height}, 0, 0, cv::INTER_CUBIC);
  return image_of(fitted);
}

EvenedCloth even_lighting(const Image& colours) {
  constexpr double kFaintest = 0.06;  // the contrast of a pattern that is meant
  cv::Mat logarithm;
  cv::log(cv::max(matrix_of(colours), 1e-4), logarithm);
  std::vector<cv::Mat> channels;
  cv::split(logarithm, channels);
  channels.resize(3);
  const double broad = greater(lesser(colours.width, colours.height) / 100.0, 2.0);
  cv::Scalar level;
  double contrast = 0;
  for (int c = 0; c < 3; ++c) {
    const cv::Mat light = matrix_of(polynomial_fit(image_of(channels[c]), 5)).clone();
    level[c] = cv::mean(light(cv::Rect(light.cols / 4, light.rows / 4, light.cols / 2, light.rows / 2)))[0];
    channels[c] -= light;
    contrast = greater(contrast, root_mean_square(blurred(channels[c], broad)));
  }
  cv::merge(channels, logarithm);
  const bool plain = contrast < kFaintest;
  if (plain) {
    logarithm -= blurred(logarithm, broad);
    // The weave is stronger where the lamp glances off it, and fainter where the lens is soft.
    const cv::Mat grey = luminance_of(logarithm);
    cv::Mat strength;
    cv::sqrt(blurred(grey.mul(grey), 4 * broad) + 1e-6, strength);
    cv::merge(std::vector(3, cv::Mat(cv::mean(strength)[0] / strength)), strength);
    logarithm = logarithm.mul(strength);
  }
  cv::exp(logarithm + level, logarithm);
  return {image_of(logarithm), plain};
}

}  // namespace toile
