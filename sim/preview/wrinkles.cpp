#include "sim/preview/wrinkles.hpp"

#include <array>

namespace toile::sim::preview {
namespace {

constexpr int kNumbers = 3 * kSigns;
using Numbers = std::array<double, kNumbers>;
using Covariance = std::array<Numbers, kNumbers>;

/// By the power method; it is then taken out of the matrix. Gives its variance.
double take_principal_axis(Covariance& covariance, Numbers& axis) {
  for (int i = 0; i < kNumbers; ++i) axis[i] = std::sin(1.0 + i);
  double variance = 0;
  for (int step = 0; step < 60; ++step) {
    Numbers next{};
    double length2 = 1e-60;
    for (int i = 0; i < kNumbers; ++i) {
      for (int j = 0; j < kNumbers; ++j) next[i] += covariance[i][j] * axis[j];
      length2 += square(next[i]);
    }
    variance = std::sqrt(length2);
    for (int i = 0; i < kNumbers; ++i) axis[i] = next[i] / variance;
  }
  for (int i = 0; i < kNumbers * kNumbers; ++i)
    covariance[i / kNumbers][i % kNumbers] -= variance * axis[i / kNumbers] * axis[i % kNumbers];
  return variance;
}

Modes modes_of(std::span<const CoarseState> coarse, int node) {
  constexpr float kNoise = 0.005F;  // m; a mode that is smaller than this says little
  const auto share = 1 / static_cast<float>(coarse.size());
  Modes modes{};
  for (const CoarseState& state : coarse) {
    for (int k = 0; k < kSigns; ++k) modes.mean.seen[k] += state.signs[node].seen[k] * share;
  }
  Covariance covariance{};
  for (const CoarseState& state : coarse) {
    Numbers off;
    for (int i = 0; i < kNumbers; ++i) off[i] = (state.signs[node].seen[i / 3] - modes.mean.seen[i / 3])[i % 3];
    for (int i = 0; i < kNumbers; ++i) {
      for (int j = 0; j < kNumbers; ++j) covariance[i][j] += off[i] * off[j] * share;
    }
  }
  for (int mode = 1; mode <= kModes; ++mode) {
    Numbers axis;
    const double spread = std::sqrt(take_principal_axis(covariance, axis) + square(kNoise));
    for (int i = 0; i < kNumbers; ++i) modes.weight[i / 3][i % 3][mode] = static_cast<float>(axis[i] / spread);
  }
  return modes;
}

}  // namespace

Signs signs_at(const CoarseCloth& cloth, int node) {
  constexpr float kUp = 0.1F;     // m, so that it counts as a neighbour does
  constexpr float kPlace = 0.4F;  // it is further off than they are
  const Frame& frame = cloth.frames()[node];
  Signs signs{{frame.local(cloth.place(node)) * kPlace, frame.turned_back(Float4{0, kUp, 0, 0})}};
  const std::vector<int>& neighbours = cloth.neighbours(node);
  for (std::size_t k = 0; k < lesser<std::size_t>(neighbours.size(), kMostNeighbours); ++k)
    signs.seen[k + 2] = frame.local(cloth.frames()[neighbours[k]].origin);
  return signs;
}

Float8 Modes::scores(const Signs& signs) const {
  constexpr float kMostDeviations = 2.5F;  // beyond what was seen, a straight line is a poor guess
  Float8 sum{1};
  for (int k = 0; k < kSigns; ++k) {
    const Float4 off = signs.seen[k] - mean.seen[k];
    sum += weight[k][0] * off[0] + weight[k][1] * off[1] + weight[k][2] * off[2];
  }
  return clamped(sum, Float8{} - kMostDeviations, Float8{} + kMostDeviations);
}

Wrinkles learn_wrinkles(std::span<const CoarseState> coarse, std::span<const std::vector<Vec3f>> fine,
                        const std::vector<Blend>& blends) {
  constexpr float kTrust = 0.8F;  // no other motion follows the rehearsal's laws wholly
  const std::size_t nodes = coarse[0].frames.size(), frames = coarse.size();
  Wrinkles wrinkles{std::vector<Modes>(nodes), std::vector<WrinkleLaw>(kBlended * blends.size())};
  // The scores are uncorrelated, so least squares is a sum of products.
  std::vector<Float8> shares(nodes * frames);
  Float8 trust = Float8{} + kTrust;
  trust[0] = 1;
  parallel_for(static_cast<int>(nodes), 16, [&](int node) {
    const Modes& modes = wrinkles.modes[node] = modes_of(coarse, node);
    Float8 mean{};
    for (std::size_t i = 0; i < frames; ++i)
      mean += shares[node * frames + i] = modes.scores(coarse[i].signs[node]) / static_cast<float>(frames);
    mean[0] = 0;
    for (std::size_t i = 0; i < frames; ++i)
      shares[node * frames + i] = (shares[node * frames + i] - mean / static_cast<float>(frames)) * trust;
  });
  parallel_for(static_cast<int>(wrinkles.laws.size()), 256, [&](int law) {
    const int vertex = law / kBlended, node = blends[vertex].index[law % kBlended];
    for (std::size_t i = 0; i < frames; ++i) {
      const Float4 at = coarse[i].frames[node].local(packed(fine[i][vertex]));
      const Float8& share = shares[node * frames + i];
      wrinkles.laws[law].weight += {share * at[0], share * at[1], share * at[2]};
    }
  });
  return wrinkles;
}

}  // namespace toile::sim::preview
