#include "sim/yarn/relaxation.hpp"

#include <deque>
#include <optional>
#include <tuple>
#include <utility>

#include "core/progress.hpp"
#include "sim/yarn/linking.hpp"

namespace toile::sim::yarn {
namespace {

constexpr int kRemembered = 6, kRefactorEvery = 20, kJudgeEvery = 200;
constexpr double kPinched = 0.05;  // of a step

struct Matrix3 {
  Vec3d x, y, z;  ///< rows

  Vec3d operator*(Vec3d v) const { return {dot(x, v), dot(y, v), dot(z, v)}; }
  Vec3d before(Vec3d v) const { return x * v.x + y * v.y + z * v.z; }  ///< the transpose's product
  Matrix3 operator*(const Matrix3& b) const { return {b.before(x), b.before(y), b.before(z)}; }
  Matrix3 operator*(double s) const { return {x * s, y * s, z * s}; }
  Matrix3 operator+(const Matrix3& b) const { return {x + b.x, y + b.y, z + b.z}; }
  Matrix3 operator-(const Matrix3& b) const { return {x - b.x, y - b.y, z - b.z}; }
  Matrix3 transposed() const { return {{x.x, y.x, z.x}, {x.y, y.y, z.y}, {x.z, y.z, z.z}}; }
  Matrix3 inverse() const {
    return Matrix3{cross(y, z), cross(z, x), cross(x, y)}.transposed() * (1 / dot(x, cross(y, z)));
  }
};

Matrix3 matrix_of(const Stiffness3& s, double all_ways = 0) {
  return {{s.diagonal.x + all_ways, s.beside.x, s.beside.z},
          {s.beside.x, s.diagonal.y + all_ways, s.beside.y},
          {s.beside.z, s.beside.y, s.diagonal.z + all_ways}};
}

/// LDLᵀ of the five diagonals of blocks along each thread, which is cut open if it is closed.
class ThreadSolver {
 public:
  void factor(const Yarnwork& work, const ThreadStiffness& stiffness) {
    constexpr double kLeastStiffness = 0.3;
    rows_.resize(work.points.size());
    for (const Thread& thread : work.threads) {
      for (int i = 0; i < thread.count; ++i) {
        const int own = thread.first + i, before = i > 0 ? own - 1 : own + thread.count - 1;
        const double bend = stiffness.bends[own], bend_before = stiffness.bends[before];
        const double bend_after = stiffness.bends[i + 1 < thread.count ? own + 1 : thread.first];
        Matrix3 pivot = matrix_of(stiffness.points[own], bend_before + 4 * bend + bend_after + kLeastStiffness) +
                        matrix_of(stiffness.segments[own]) + matrix_of(stiffness.segments[before]);
        Row& row = rows_[own] = {};
        Matrix3 beside = matrix_of(stiffness.segments[before], 2 * (bend + bend_before)) * -1;
        if (i > 1) {
          row.second = rows_[own - 2].inverse * bend_before;
          beside = beside - rows_[own - 1].first.transposed() * bend_before;
          pivot = pivot - row.second * bend_before;
        }
        if (i > 0) {
          row.first = beside * rows_[own - 1].inverse;
          pivot = pivot - row.first * beside.transposed();
        }
        row.inverse = pivot.inverse();
      }
    }
    stretches_ = work.is_cell() ? Vec3d{1 / stiffness.stretches.x, 1 / stiffness.stretches.y, 0} : Vec3d();
  }

  void solve(YarnState& v) const {
    const int count = static_cast<int>(rows_.size());
    Vec3d last, last_but_one;
    for (int i = 0; i < count; ++i) {
      last_but_one = std::exchange(last, v[i] - rows_[i].second * last_but_one - rows_[i].first * last);
      v[i] = rows_[i].inverse * last;
    }
    for (int i = count - 1; i > 0; --i) {
      v[i - 1] -= rows_[i].first.before(v[i]);
      if (i > 1) v[i - 2] -= rows_[i].second.before(v[i]);
    }
    v.back() *= stretches_;
  }

 private:
  struct Row {
    Matrix3 first, second, inverse;
  };
  std::vector<Row> rows_;
  Vec3d stretches_;
};

double inner(const YarnState& a, const YarnState& b) {
  using Double4 = double __attribute__((vector_size(32), aligned(8), may_alias));
  const auto *x = reinterpret_cast<const Double4*>(a.data()), *y = reinterpret_cast<const Double4*>(b.data());
  Double4 sums[3] = {};
  const std::size_t whole = a.size() / 4;
  for (std::size_t i = 0; i < 3 * whole; i += 3) {
    for (int k = 0; k < 3; ++k) sums[k] += x[i + k] * y[i + k];
  }
  const Double4 sum = sums[0] + sums[1] + sums[2];
  double total = sum[0] + sum[1] + sum[2] + sum[3];
  for (std::size_t i = 4 * whole; i < a.size(); ++i) total += dot(a[i], b[i]);
  return total;
}

void add_times(YarnState& to, const YarnState& more, double times) {
  for (std::size_t i = 0; i < to.size(); ++i) to[i] += more[i] * times;
}

class QuasiNewton {
 public:
  YarnState direction(const YarnState& gradient, const ThreadSolver& solver) {
    YarnState way(gradient.size());
    add_times(way, gradient, -1);
    for (auto it = history_.rbegin(); it != history_.rend(); ++it) {
      it->share = inner(it->step, way) / it->curvature;
      add_times(way, it->change, -it->share);
    }
    solver.solve(way);
    for (const Secant& secant : history_)
      add_times(way, secant.step, secant.share - inner(secant.change, way) / secant.curvature);
    return way;
  }

  void remember(YarnState step, YarnState change) {
    const double curvature = inner(step, change);
    if (!(curvature > 1e-30)) return;
    if (history_.size() == kRemembered) history_.pop_front();
    history_.push_back({std::move(step), std::move(change), curvature});
  }
  void forget() { history_.clear(); }

 private:
  struct Secant {
    YarnState step, change;
    double curvature, share = 0;
  };
  std::deque<Secant> history_;
};

}  // namespace

Relaxation::Rest Relaxation::minimize(YarnEnergy& energy, int most_iterations) {
  const LinkingNumbers linking = linking_numbers(work_);
  YarnState state = work_.points, gradient, next, next_gradient;
  state.push_back({1, 1, 0});
  ThreadStiffness stiffness;
  ThreadSolver solver;
  QuasiNewton quasi_newton;
  double value = energy.evaluate(state, gradient, &stiffness), judged_value = value;
  Vec3d judged_stretch = state.back();
  const double scale = work_.length() * (1 + energy.stretch_stiffness / 400);
  Rest rest{};
  std::optional<Progress> progress;
  if (shows_progress) progress.emplace("relaxing yarn", most_iterations);
  for (; rest.iterations < most_iterations && !rest.is_reached; ++rest.iterations) {
    if (rest.iterations % kRefactorEvery == 0) solver.factor(work_, stiffness);
    YarnState step = quasi_newton.direction(gradient, solver);
    double slope = inner(step, gradient), share = slope < 0 ? lesser(energy.safe_share(state, step), 1.0) : 0;
    if (share > 0 && share < kPinched) {
      YarnState cut = energy.within_room(step);
      const double cut_slope = inner(cut, gradient), cut_share = lesser(energy.safe_share(state, cut), 1.0);
      if (cut_slope * cut_share < 2 * slope * share)
        std::tie(step, slope, share) = std::tuple(std::move(cut), cut_slope, cut_share);
    }
    for (int tries = 1;; ++tries) {
      next = state;
      add_times(next, step, share);
      const double found =
          energy.evaluate(next, next_gradient, (rest.iterations + 1) % kRefactorEvery == 0 ? &stiffness : nullptr);
      // Contact is summed in single precision, so near the end only the slope can tell a descent.
      const double end_slope = inner(step, next_gradient);
      if (share == 0 || found < value || (found < value + 1e-7 * scale && end_slope < -0.9 * slope)) {
        value = found;
        break;
      }
      share *= tries == 8 ? 0 : clamped(end_slope > 0 ? slope / (slope - end_slope) : 0.5, 0.1, 0.6);
    }
    if (share == 0) quasi_newton.forget();
    for (std::size_t i = 0; i < state.size(); ++i) {
      step[i] *= share;
      gradient[i] = next_gradient[i] - gradient[i];
    }
    quasi_newton.remember(std::move(step), std::exchange(gradient, next_gradient));
    state.swap(next);
    if (progress) progress->advance();
    if ((rest.iterations + 1) % kJudgeEvery != 0) continue;
    rest.is_reached = judged_value - value < 3e-6 * scale && norm(state.back() - judged_stretch) < 1e-3;
    judged_value = value;
    judged_stretch = state.back();
  }
  if (energy.load.curvature != Vec2d{}) rest.moment = energy.moment(state);
  if (energy.load.shear != 0) {
    constexpr double kChange = 0.003;
    const auto at = [&](double change) {
      energy.load.shear += change;
      return energy.evaluate(state, gradient);
    };
    const double more = at(kChange);
    rest.shear_force = (more - at(-2 * kChange)) / (2 * kChange);
  }

  const Vec3d stretch{state.back().x, state.back().y, 1};
  for (std::size_t i = 0; i < work_.points.size(); ++i) work_.points[i] = state[i] * stretch;
  work_.period = {work_.period.x * stretch.x, work_.period.y * stretch.y};
  require_same_linking(linking, work_);
  return rest;
}

void Relaxation::tighten(const YarnLoad& load) {
  constexpr int kIterations = 80, kMostRounds = 4;
  for (const auto& [fullness, stiffness] : {std::pair(0.3, 0.025), {0.5, 0.075}, {0.75, 0.25}}) {
    YarnEnergy energy(work_, touch_);
    energy.load = load;
    energy.fullness = fullness;
    energy.stretch_stiffness = stiffness * touch_.stretch;
    // Loops that were held for many rows begin far too long.
    for (int round = 0; round == 0 || (round < kMostRounds && greatest_strain(work_) > 1); ++round)
      minimize(energy, kIterations);
  }
}

Relaxation::Rest Relaxation::settle(const YarnLoad& load, int most_iterations) {
  YarnEnergy energy(work_, touch_);
  energy.load = load;
  energy.stretch_stiffness = touch_.stretch;
  return minimize(energy, most_iterations);
}

}  // namespace toile::sim::yarn
