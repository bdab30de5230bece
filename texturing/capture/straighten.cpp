#include "texturing/capture/straighten.hpp"

#include <optional>

#include "texturing/capture/opencv.hpp"

namespace toile {
namespace {

constexpr int kPhaseDegree = 4;

cv::Mat weave_of(const cv::Mat& colours) {
  cv::Mat grey;
  cv::log(cv::max(luminance_of(colours), 1e-4), grey);
  return grey - blurred(grey, 8);
}

/// In radians a pixel, strongest first, and in different directions.
std::vector<Vec2d> strongest_waves(const cv::Mat& weave) {
  cv::Mat window, spectrum, parts[2];
  cv::createHanningWindow(window, weave.size(), CV_32F);
  cv::dft(weave.mul(window), spectrum, cv::DFT_COMPLEX_OUTPUT);
  cv::split(spectrum, parts);
  const cv::Mat raw = parts[0].mul(parts[0]) + parts[1].mul(parts[1]);
  const cv::Mat_<float> power = blurred(raw, 1.5), background = blurred(raw, 20);
  std::vector<Vec2d> waves;
  for (int round = 0; round < 2; ++round) {
    std::optional<Vec2d> best;
    float most = 0;
    for (int y = 0; y < power.rows / 2; ++y) {
      for (int x = 0; x < power.cols; ++x) {
        const Vec2d wave = Vec2d{1.0 * x / power.cols - (2 * x > power.cols ? 1 : 0), 1.0 * y / power.rows} * (2 * kPi);
        const bool is_new = waves.empty() || std::abs(cross(normalized(wave), normalized(waves[0]))) > 0.5;
        if (norm(wave) > 0.15 && is_new && power(y, x) > greater(most, 8 * background(y, x)))
          most = power(y, x), best = wave;
      }
    }
    if (!best) break;
    waves.push_back(*best);
  }
  return waves;
}

/// The weave times the wave's conjugate, smoothed: its angle is how far the weave is ahead of the wave.
cv::Mat_<cv::Vec2f> demodulated(const cv::Mat_<float>& weave, Vec2d wave, const cv::Mat_<float>& phase, double sigma) {
  cv::Mat_<cv::Vec2f> product(weave.size());
  for (int y = 0; y < weave.rows; ++y) {
    for (int x = 0; x < weave.cols; ++x) {
      const double angle = wave.x * x + wave.y * y + phase(y, x);
      product(y, x) = cv::Vec2d(std::cos(angle), -std::sin(angle)) * weave(y, x);
    }
  }
  return blurred(product, sigma);
}

/// A polynomial with the slopes of the signal's angle, which so needs no unwrapping.
cv::Mat smooth_phase(const cv::Mat_<cv::Vec2f>& signal) {
  constexpr int kStep = 4, kTerms = (kPhaseDegree + 1) * (kPhaseDegree + 2) / 2;
  const auto powers = [&](int x, int y) {
    cv::Vec<double, kTerms> row;
    double across = 1;
    for (int a = 0, k = 0; a <= kPhaseDegree; ++a, across *= 2.0 * x / signal.cols - 1) {
      double both = across;
      for (int b = 0; a + b <= kPhaseDegree; ++b, both *= 2.0 * y / signal.rows - 1) row[k++] = both;
    }
    return row;
  };
  cv::Matx<double, kTerms, kTerms> normal;
  cv::Vec<double, kTerms> right;
  for (int y = 0; y + kStep < signal.rows; y += kStep) {
    for (int x = 0; x + kStep < signal.cols; x += kStep) {
      for (const cv::Point next : {cv::Point(x + kStep, y), cv::Point(x, y + kStep)}) {
        const Vec2d a{signal(y, x)[0], signal(y, x)[1]}, b{signal(next)[0], signal(next)[1]};
        const cv::Vec<double, kTerms> row = powers(next.x, next.y) - powers(x, y);
        normal += row * row.t() * (norm(a) * norm(b));
        right += row * (std::atan2(cross(a, b), dot(a, b)) * norm(a) * norm(b));
      }
    }
  }
  const cv::Vec<double, kTerms> terms = normal.solve(right, cv::DECOMP_SVD);
  cv::Mat_<float> phase(signal.size());
  for (int y = 0; y < phase.rows; ++y) {
    for (int x = 0; x < phase.cols; ++x) phase(y, x) = static_cast<float>(powers(x, y).dot(terms));
  }
  return phase;
}

/// How far the weave is ahead of the wave at each pixel; zero if that makes it no more regular.
cv::Mat phase_of(const cv::Mat& weave, Vec2d wave) {
  const double period = 2 * kPi / norm(wave);
  cv::Mat none = cv::Mat::zeros(weave.size(), CV_32F), phase = none.clone();
  for (const double periods : {1.0, 1.5, 2.5, 4.0})
    phase += smooth_phase(demodulated(weave, wave, phase, periods * period));
  const auto regularity = [&](const cv::Mat& trial) {
    return root_mean_square(shrunk(demodulated(weave, wave, trial, 1), 6));
  };
  return regularity(phase) > regularity(none) ? phase : none;
}

}  // namespace

Image straighten_weave(const Image& colours) {
  const cv::Mat weave = weave_of(matrix_of(colours));
  std::vector<Vec2d> waves = strongest_waves(weave);
  if (waves.empty()) return colours;
  double turn = 0;
  for (auto wave = waves.rbegin(); wave != waves.rend(); ++wave) {
    if (const double off = std::remainder(std::atan2(wave->y, wave->x), kPi / 2); std::abs(off) < radians(10))
      turn = off;
  }
  cv::Mat_<cv::Vec2f> shifts(weave.size());
  const cv::Mat_<float> first = phase_of(weave, waves[0]);
  const cv::Mat_<float> second = waves.size() > 1 ? phase_of(weave, waves[1]) : cv::Mat::zeros(weave.size(), CV_32F);
  if (waves.size() == 1) waves.push_back(left_of(waves[0]));
  for (int i = 0; i < weave.rows * weave.cols; ++i) {
    const Vec2d shift = (left_of(waves[0]) * second(i) - left_of(waves[1]) * first(i)) / cross(waves[0], waves[1]);
    shifts(i) = cv::Vec2d(shift.x, shift.y);
  }
  // The border is cut off: it is the least sharp, and turning leaves its corners empty.
  const double kept = 0.86 / (std::cos(turn) + std::abs(std::sin(turn)));
  cv::Mat_<cv::Vec2f> straight(static_cast<int>(kept * weave.rows), static_cast<int>(kept * weave.cols));
  for (int y = 0; y < straight.rows; ++y) {
    for (int x = 0; x < straight.cols; ++x) {
      const Vec2d at = rotated(Vec2d{x - 0.5 * straight.cols, y - 0.5 * straight.rows}, turn);
      straight(y, x) = cv::Vec2d(at.x + 0.5 * weave.cols, at.y + 0.5 * weave.rows);
    }
  }
  cv::Mat from = straight.clone(), shift, result;
  for (int round = 0; round < 3; ++round) {
    cv::remap(shifts, shift, from, {}, cv::INTER_LINEAR, cv::BORDER_REPLICATE);
    from = straight - shift;
  }
  cv::remap(matrix_of(colours), result, from, {}, cv::INTER_LANCZOS4, cv::BORDER_REFLECT);
  return image_of(cv::max(result, 1e-4));
}

}  // namespace toile
