#include "texturing/capture/resample.hpp"

#include <Eigen/Cholesky>
#include <numeric>

#include "core/colour.hpp"
#include "core/parallel.hpp"
#include "core/progress.hpp"
#include "texturing/btf/pack.hpp"
#include "texturing/noise.hpp"

namespace toile {
namespace {

using Eigen::MatrixXd;
using Eigen::MatrixXf;

/// A sum of Matérn 3/2 kernels over what reflectance tends to depend on.
struct DirectionKernel {
  enum Term {
    kNoise,
    kView,
    kLight,
    kViewHeight,
    kLightHeight,
    kIsotropic,
    kHeights,
    kBack,
    kTurned,
    kTurn,
    kGloss,
    kHalf
  };
  std::array<double, kHalf + 1> terms;

  static double matern(double distance2) { return (1 + std::sqrt(distance2)) * std::exp(-std::sqrt(distance2)); }

  double operator()(const Shot& a, const Shot& b) const {
    const auto scaled = [&](double distance2, Term term) { return distance2 / square(terms[term]); };
    const auto turned = [](Vec3f d) { return Vec3f{-d.x, -d.y, d.z}; };
    const double views = norm2(a.view - b.view), lights = norm2(a.light - b.light);
    const double view_heights = square(a.view.z - b.view.z), light_heights = square(a.light.z - b.light.z);
    const double general = matern(scaled(views, kView) + scaled(lights, kLight) + scaled(view_heights, kViewHeight) +
                                  scaled(light_heights, kLightHeight));
    const double isotropic = matern(scaled(view_heights + light_heights, kHeights) +
                                    scaled(square(norm(a.view - a.light) - norm(b.view - b.light)), kBack));
    // Most cloth reflects alike when it is turned half round.
    const double symmetric = matern(scaled(views + lights, kTurn)) +
                             matern(scaled(norm2(a.view - turned(b.view)) + norm2(a.light - turned(b.light)), kTurn));
    const double gloss = matern(scaled(norm2(normalized(a.view + a.light) - normalized(b.view + b.light)), kHalf));
    return general + terms[kIsotropic] * isotropic + terms[kTurned] * symmetric + terms[kGloss] * gloss + 1;
  }

  MatrixXd inverse_among(const std::vector<Shot>& shots) const {
    const int count = static_cast<int>(shots.size());
    MatrixXd covariance = MatrixXd::Identity(count, count) * greater(terms[kNoise], 1e-5);
    parallel_for(count, 8, [&](int j) {
      for (int i = j; i < count; ++i) covariance(i, j) += (*this)(shots[i], shots[j]);
    });
    return covariance.llt().solve(MatrixXd::Identity(count, count));
  }
};

constexpr DirectionKernel kMeanKernel{{0.03, 1, 2, 2, 1, 20, 1.5, 0.33, 3, 1, 0.5, 0.7}};
constexpr DirectionKernel kDetailKernel{{0.03, 0.3, 0.7, 0.2, 1, 0.01, 1, 1, 1e-4, 1, 0.01, 0.5}};

/// The mean square of each shot's residual when it is left out. `gram` holds the mean products of the shots' values.
Eigen::VectorXd left_out_errors(const MatrixXd& inverse, const MatrixXd& gram) {
  return (inverse * gram).cwiseProduct(inverse).rowwise().sum().cwiseQuotient(inverse.diagonal().cwiseAbs2());
}

DirectionKernel tuned(DirectionKernel kernel, const std::vector<Shot>& all, const MatrixXd& gram) {
  constexpr std::size_t kMostShots = 300;
  std::vector<int> chosen(lesser(all.size(), kMostShots));
  std::vector<Shot> shots;
  for (std::size_t i = 0; i < chosen.size(); ++i) shots.push_back(all[chosen[i] = int(i * all.size() / chosen.size())]);
  const MatrixXd among = gram(chosen, chosen);
  const auto error = [&](const DirectionKernel& trial) {
    return left_out_errors(trial.inverse_among(shots), among).cwiseMax(0).cwiseSqrt().sum();
  };
  double least = error(kernel);
  for (const double factor : {3.0, 2.0, 1.4}) {
    for (std::size_t term = 0; term < kernel.terms.size(); ++term) {
      for (const double change : {factor, 1 / factor}) {
        DirectionKernel trial = kernel;
        trial.terms[term] *= change;
        const double value = error(trial);
        if (!(value < 0.999 * least)) continue;
        least = value, kernel = trial;
        break;
      }
    }
  }
  return kernel;
}

/// One column of values for each shot.
class Regression {
 public:
  Regression(const DirectionKernel& start, const std::vector<Shot>& shots, const MatrixXf& values)
      : shots_(shots), values_(values) {
    const MatrixXd gram = MatrixXf(values.transpose() * values).cast<double>() / static_cast<double>(values.rows());
    kernel_ = tuned(start, shots, gram);
    inverse_ = kernel_.inverse_among(shots);
    errors_ = left_out_errors(inverse_, gram).cwiseMax(0);
  }

  MatrixXf at(const std::vector<Shot>& wanted) const {
    MatrixXd covariance(shots_.size(), wanted.size());
    for (int j = 0; j < covariance.cols(); ++j) {
      for (int i = 0; i < covariance.rows(); ++i) covariance(i, j) = kernel_(shots_[i], wanted[j]);
    }
    return values_ * MatrixXf(MatrixXd(inverse_ * covariance).cast<float>());
  }
  double left_out_error(int shot) const { return errors_[shot]; }

 private:
  const std::vector<Shot>& shots_;
  const MatrixXf& values_;
  DirectionKernel kernel_{};
  MatrixXd inverse_;
  Eigen::VectorXd errors_;
};

/// Fits images, known at some texels, by a mean and the weights of a BTF's maps.
class MapFit {
 public:
  MapFit(const PackedBtf& btf, const std::vector<int>& texels) : basis_(texels.size(), btf.components() + 1) {
    const int components = btf.components();
    for (int i = 0; i < basis_.rows(); ++i) {
      for (int k = 0; k < components; ++k)
        basis_(i, k) = btf.maps[std::size_t{1} * texels[i] * components + k] / 127.0F;
      basis_(i, components) = 1;
    }
    MatrixXd gram = MatrixXf(basis_.transpose() * basis_).cast<double>();
    gram.diagonal().array() += 1e-6 * static_cast<double>(basis_.rows());
    inverse_ = MatrixXd(gram.llt().solve(MatrixXd::Identity(gram.rows(), gram.rows()))).cast<float>();
    for (int k = 0; k < components; ++k) inverse_.row(k) /= 127 * btf.strengths[k];
  }

  /// A column for each of `planes`: the weights, then the mean.
  MatrixXf operator()(const MatrixXf& planes) const { return inverse_ * MatrixXf(basis_.transpose() * planes); }

 private:
  MatrixXf basis_, inverse_;
};

std::vector<int> spread_texels(int texels) {
  std::vector<int> chosen(lesser(texels, 8192));
  const std::int64_t count = std::ssize(chosen);
  for (int i = 0; i < count; ++i) {
    const std::int64_t from = i * std::int64_t{texels} / count, to = (i + 1) * std::int64_t{texels} / count;
    chosen[i] = static_cast<int>(from + cell_hash(i, 0, 7) % (to - from));
  }
  return chosen;
}

/// The best, the worst, and two between.
void keep_examples(const BtfSource& source, Capture& capture) {
  std::vector<int> order(capture.shots.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](int shot) { return capture.shots[shot].error; });
  const BtfShape& shape = source.shape();
  std::vector<float> planes(std::size_t{3} * shape.texels());
  for (std::size_t third = 0; third <= 3; ++third) {
    const int shot = order[third * (order.size() - 1) / 3];
    source.read(0, shot, planes);
    Image& image = capture.examples.emplace_back(shot, Image(shape.width, shape.height, 3)).second;
    for (std::size_t i = 0; i < planes.size(); ++i) image.values[i] = planes[i % 3 * shape.texels() + i / 3];
  }
}

}  // namespace

void resample(const BtfSource& source, std::vector<Vec3f> views, std::vector<Vec3f> lights, int components,
              Capture& capture) {
  // The new images are made of the measured ones, so their maps serve, and only the weights need finding.
  PackedBtf& btf = capture.btf = pack_btf(source, components);
  const int shots = static_cast<int>(capture.shots.size()), all_texels = btf.shape.texels();
  const std::vector<int> texels = spread_texels(all_texels);
  const auto count = std::ssize(texels);
  MatrixXf means(3, shots), details(3 * count, shots);
  parallel_for(shots, 4, [&](int shot) {
    std::vector<float> planes(std::size_t{3} * all_texels);
    source.read(0, shot, planes);
    for (int c = 0; c < 3; ++c) {
      auto detail = details.col(shot).segment(c * count, count);
      for (int i = 0; i < count; ++i) detail[i] = linear_to_srgb(greater(planes[c * all_texels + texels[i]], 0.0F));
      detail.array() -= means(c, shot) = detail.mean();
    }
  });
  const Eigen::Vector3f grand_mean = means.rowwise().mean();
  means.colwise() -= grand_mean;
  const Regression mean(kMeanKernel, capture.shots, means), detail(kDetailKernel, capture.shots, details);
  for (int shot = 0; shot < shots; ++shot)
    capture.shots[shot].error = 255 * std::sqrt(mean.left_out_error(shot) + detail.left_out_error(shot));

  btf.shape.views = std::move(views), btf.shape.lights = std::move(lights), btf.azimuth_signs = {1, 1};
  constexpr int kBatch = 48;
  const int pairs = btf.shape.pairs(), per_view = static_cast<int>(btf.shape.lights.size());
  const MapFit fit(btf, texels);
  MatrixXf weights(btf.components() + 1, 3 * pairs);
  Progress progress("resampling the directions", pairs);
  parallel_chunks((pairs + kBatch - 1) / kBatch, [&](int batch) {
    std::vector<Shot> wanted;
    for (int pair = batch * kBatch; pair < lesser(pairs, (batch + 1) * kBatch); ++pair)
      wanted.push_back({"", btf.shape.views[pair / per_view], btf.shape.lights[pair % per_view]});
    const MatrixXf levels = mean.at(wanted).colwise() + grand_mean;
    MatrixXf planes = detail.at(wanted);
    planes.resize(count, levels.size());
    for (int plane = 0; plane < planes.cols(); ++plane) {
      for (float& value : planes.col(plane)) value = srgb_to_linear(greater(value + levels(plane), 0.0F));
    }
    weights.middleCols(Eigen::Index{3} * batch * kBatch, planes.cols()) = fit(planes);
    progress.advance(static_cast<double>(wanted.size()));
  });
  btf.images = {btf.components()};
  for (Eigen::Index pair = 0; pair < pairs; ++pair) {
    const MatrixXf own = weights.block(0, 3 * pair, btf.components(), 3);
    const auto level = weights.row(btf.components()).segment(3 * pair, 3);
    btf.images.add({level[0], level[1], level[2]}, {own.data(), static_cast<std::size_t>(own.size())});
  }
  keep_examples(source, capture);
}

}  // namespace toile
