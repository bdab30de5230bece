#include "dressing/pattern/alter/reshape.hpp"

#include <Eigen/SparseCholesky>
#include <algorithm>

#include "dressing/pattern/alter/rules.hpp"

namespace toile::alter {
namespace {

/// A weight for each of a piece's controls.
using Weights = std::vector<double>;

Vec2d weighed(const Weights& weights, const Warp& warp) {
  Vec2d sum;
  for (std::size_t i = 0; i < warp.size(); ++i) sum += warp[i] * weights[i];
  return sum;
}

Weights weights_at(const Piece& piece, const Cage& cage, Vec2d point) {
  Weights weights(kControlsPerEdge * piece.edges.size());
  const std::vector<double> of_posts = cage.weights(point);
  for (std::size_t i = 0; i < of_posts.size(); ++i) {
    for (const auto& [control, weight] : controls_of(piece, cage.posts[i].edge, cage.posts[i].share))
      weights[control] += of_posts[i] * weight;
  }
  return weights;
}

/// How a piece's controls move a patch.
struct Element {
  std::array<Weights, 3> corners;
  std::array<Weights, 2> slopes;  ///< along x and along y
  double area = 0;
};

Element element_of(const Piece& piece, const Cage& cage, const FlatCorners& drawn) {
  Element element;
  for (int k = 0; k < 3; ++k) element.corners[k] = weights_at(piece, cage, drawn[k]);
  const Vec2d a = drawn[1] - drawn[0], b = drawn[2] - drawn[0];
  element.area = std::abs(cross(a, b)) / 2;
  const double scale = element.area > 1e-9 ? 1 / cross(a, b) : 0;
  for (std::size_t i = 0; i < element.corners[0].size(); ++i) {
    const double p = element.corners[1][i] - element.corners[0][i], q = element.corners[2][i] - element.corners[0][i];
    element.slopes[0].push_back((p * b.y - q * a.y) * scale);
    element.slopes[1].push_back((q * a.x - p * b.x) * scale);
  }
  return element;
}

/// The Hessian of a piece's strain, which is the same for x and for y.
struct Stiffness {
  std::size_t size = 0;
  std::vector<double> entries;

  void add(const Weights& weights, double factor) {
    for (std::size_t i = 0; i < size; ++i) {
      for (std::size_t j = 0; j < size; ++j) entries[i * size + j] += factor * weights[i] * weights[j];
    }
  }
};

/// A thin tape round the outline steadies the edges that no patch lies on.
Stiffness tape_round(const Piece& piece, const Cage& cage) {
  constexpr double kTapeWidth = 0.0005, kTether = 1e-7;
  const std::size_t size = kControlsPerEdge * piece.edges.size();
  Stiffness tape{size, std::vector<double>(size * size)};
  for (std::size_t i = 0; i < cage.posts.size(); ++i) {
    const std::size_t next = (i + 1) % cage.posts.size();
    Weights step(size);
    for (const std::size_t end : {i, next}) {
      for (const auto& [control, weight] : controls_of(piece, cage.posts[end].edge, cage.posts[end].share))
        step[control] += end == i ? -weight : weight;
    }
    tape.add(step, kTapeWidth / greater(norm(cage.points[next] - cage.points[i]), 1e-5));
  }
  for (std::size_t i = 0; i < size; ++i) tape.entries[i * (size + 1)] += kTether;
  return tape;
}

}  // namespace

class Reshaper::System {
 public:
  System(const Design& design, const SeamPlan& plan, const Worn& worn, const std::vector<Twins>& twins)
      : patches(worn.patches), rules_(design, plan, twins) {
    std::vector<Cage> cages;
    for (const Piece& piece : design.pieces) {
      warps.emplace_back(kControlsPerEdge * piece.edges.size());
      first_.push_back(first_.back() + 2 * static_cast<int>(warps.back().size()));
      tapes_.push_back(tape_round(piece, cages.emplace_back(piece)));
    }
    std::vector<Stiffness> whole = tapes_;
    for (const Patch& patch : patches) {
      const Element& element =
          elements.emplace_back(element_of(design.pieces[patch.piece], cages[patch.piece], patch.drawn));
      for (const Weights& slope : element.slopes) whole[patch.piece].add(slope, element.area);
    }
    for (std::size_t piece = 0; piece < whole.size(); ++piece) {
      const int size = static_cast<int>(whole[piece].size);
      for (int i = 0; i < 2 * size; ++i) {
        for (int j = i % 2; j <= i; j += 2)
          strain_.emplace_back(first_[piece] + i, first_[piece] + j, whole[piece].entries[i / 2 * size + j / 2]);
      }
    }
  }

  /// Gives the largest move.
  double step(const std::vector<Stretch>& stretches) {
    Eigen::VectorXd slope = strain_slope(stretches);
    std::vector<Eigen::Triplet<double>> entries = strain_;
    for (const Residual& residual : rules_.residuals(warps)) {
      std::vector<std::pair<int, double>> row;
      for (const auto& [control, own] : residual.slopes) {
        for (const int axis : {0, 1}) row.emplace_back(first_[control.first] + 2 * control.second + axis, own[axis]);
      }
      for (std::size_t i = 0; i < row.size(); ++i) {
        slope[row[i].first] += residual.weight * residual.value * row[i].second;
        for (std::size_t j = 0; j <= i; ++j)
          entries.emplace_back(row[i].first, row[j].first, residual.weight * row[i].second * row[j].second);
      }
    }
    Eigen::SparseMatrix<double> hessian(first_.back(), first_.back());
    hessian.setFromTriplets(entries.begin(), entries.end());
    const Eigen::VectorXd move = Eigen::SimplicialLDLT<Eigen::SparseMatrix<double>>(hessian).solve(slope);
    double largest = 0;
    for (std::size_t piece = 0; piece < warps.size(); ++piece) {
      for (int i = 0; i < std::ssize(warps[piece]); ++i) {
        const Vec2d own{move[first_[piece] + 2 * i], move[first_[piece] + 2 * i + 1]};
        if (!is_finite(own)) throw std::runtime_error("the pieces could not be flattened");
        warps[piece][i] -= own;
        largest = greater(largest, norm(own));
      }
    }
    return largest;
  }

  void stiffen(int piece, double factor) {
    for (std::size_t face = 0; face < patches.size(); ++face) {
      if (patches[face].piece == piece) elements[face].area *= factor;
    }
    for (double& entry : tapes_[piece].entries) entry *= factor;
    for (Eigen::Triplet<double>& entry : strain_) {
      if (entry.row() >= first_[piece] && entry.row() < first_[piece + 1])
        entry = {entry.row(), entry.col(), factor * entry.value()};
    }
    for (Warp& warp : warps) std::ranges::fill(warp, Vec2d{});
  }

  const std::vector<Patch>& patches;
  std::vector<Element> elements;
  std::vector<Warp> warps;

 private:
  Eigen::VectorXd strain_slope(const std::vector<Stretch>& stretches) const {
    Eigen::VectorXd slope = Eigen::VectorXd::Zero(first_.back());
    const auto add = [&](std::size_t piece, std::size_t control, Vec2d own) {
      for (const int axis : {0, 1}) slope[first_[piece] + 2 * static_cast<int>(control) + axis] += own[axis];
    };
    for (std::size_t face = 0; face < patches.size(); ++face) {
      const Element& element = elements[face];
      const Warp& warp = warps[patches[face].piece];
      const Vec2d x = Vec2d{1, 0} + weighed(element.slopes[0], warp),
                  y = Vec2d{0, 1} + weighed(element.slopes[1], warp);
      const Vec2d wanted_x{stretches[face].xx, stretches[face].xy}, wanted_y{stretches[face].xy, stretches[face].yy};
      const double turn = std::atan2(cross(wanted_x, x) + cross(wanted_y, y), dot(wanted_x, x) + dot(wanted_y, y));
      const Vec2d miss_x = x - rotated(wanted_x, turn), miss_y = y - rotated(wanted_y, turn);
      for (std::size_t i = 0; i < warp.size(); ++i)
        add(patches[face].piece, i, (miss_x * element.slopes[0][i] + miss_y * element.slopes[1][i]) * element.area);
    }
    for (std::size_t piece = 0; piece < warps.size(); ++piece) {
      const Stiffness& tape = tapes_[piece];
      for (std::size_t i = 0; i < tape.entries.size(); ++i)
        add(piece, i / tape.size, warps[piece][i % tape.size] * tape.entries[i]);
    }
    return slope;
  }

  CuttersRules rules_;
  std::vector<int> first_{0};
  std::vector<Stiffness> tapes_;
  std::vector<Eigen::Triplet<double>> strain_;  ///< the lower half of its Hessian
};

Reshaper::Reshaper(const Design& design, const SeamPlan& plan, const Worn& worn, const std::vector<Twins>& twins)
    : system_(std::make_unique<System>(design, plan, worn, twins)) {}

Reshaper::~Reshaper() = default;

const std::vector<Warp>& Reshaper::solve(const std::vector<Stretch>& stretches) {
  constexpr int kMostSteps = 20;
  constexpr double kSettled = 1e-4;
  for (int i = 0; i < kMostSteps; ++i) {
    if (system_->step(stretches) < kSettled) break;
  }
  return system_->warps;
}

void Reshaper::stiffen(int piece) { system_->stiffen(piece, 10); }

std::vector<FlatCorners> Reshaper::corners() const {
  std::vector<FlatCorners> all;
  for (std::size_t face = 0; face < system_->patches.size(); ++face) {
    const Patch& patch = system_->patches[face];
    FlatCorners& corners = all.emplace_back(patch.drawn);
    for (int k = 0; k < 3; ++k) corners[k] += weighed(system_->elements[face].corners[k], system_->warps[patch.piece]);
  }
  return all;
}

}  // namespace toile::alter
