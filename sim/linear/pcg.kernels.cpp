#include "sim/linear/pcg.hpp"

namespace toile::sim::inline TOILE_BACKEND {
namespace {

constexpr int kLevelBits = 3, kAggregate = 1 << kLevelBits;
/// A guess may leave a larger residual than zero does and still hold the smooth part of the answer, but not by this
/// much.
constexpr double kUselessGuess = 1e4;
#ifdef TOILE_SIMD
constexpr int kIterationsPerWait = 1;
#else
constexpr int kIterationsPerWait = 8;
#endif

/// Packs the rows while they are at hand. An aggregate's block is the sum of all the blocks among its vertices.
void prepare_levels(const MatrixView& matrix, PcgMemory& memory) {
  const int rows = matrix.rows;
  const int aggregates = memory.levels[1].inverse.size();
  Block3x3* sums = memory.row_sums.data();
  Block3x3* vertex_inverse = memory.levels[0].inverse.data();
  for_each(aggregates, [=] TOILE_KERNEL(int aggregate) {
    Block3x3 within[kCoarseLevels] = {};
    for (int row = aggregate * kAggregate; row < lesser(rows, (aggregate + 1) * kAggregate); ++row) {
      matrix.pack(row);
      vertex_inverse[row] = inverse(matrix.diagonal(row));
      // The sum is a small difference of large blocks, so it is lifted above their rounding.
      within[0] += above_rounding(matrix.diagonal(row));
      matrix.for_row(row, [&](int column, const Block3x3& block) {
        int level = 0;
        for (int apart = (row ^ column) >> kLevelBits; apart != 0; apart >>= kLevelBits) ++level;
        if (level < kCoarseLevels) within[level] += block;
      });
    }
    Block3x3 sum{};
    for (int level = 0; level < kCoarseLevels; ++level) sums[level * aggregates + aggregate] = sum += within[level];
  });
  for (int level = 0; level < kCoarseLevels; ++level) {
    Block3x3* level_inverse = memory.levels[level + 1].inverse.data();
    for_each(memory.levels[level + 1].inverse.size(), [=] TOILE_KERNEL(int i) {
      Block3x3 sum{};
      const int end = lesser(aggregates, (i + 1) << (kLevelBits * level));
      for (int k = i << (kLevelBits * level); k < end; ++k) sum += sums[level * aggregates + k];
      level_inverse[i] = inverse(sum);
    });
  }
}

struct LevelView {
  int size;
  const Block3x3* inverse;
  Float4 *residual, *correction;

  /// Sets one entry, and gives its share of rᵀM⁻¹r by lane.
  TOILE_HD Float4 set(int i, const Float4& value) const {
    const Float4 solved = inverse[i] * value;
    residual[i] = value;
    correction[i] = solved;
    return solved * value;
  }
};

LevelView view_of(PcgMemory& memory, int level) {
  PcgMemory::Level& at = memory.levels[level];
  return {at.inverse.size(), at.inverse.data(), at.residual.data(), at.correction.data()};
}

/// The sum of one aggregate's residuals on the level below it.
TOILE_HD Float4 gathered(const LevelView& fine, int i) {
  Float4 sum{};
  for (int k = i * kAggregate; k < lesser(fine.size, (i + 1) * kAggregate); ++k) sum += fine.residual[k];
  return sum;
}

struct CoarseEnergy {
  double second, third;
  TOILE_HD CoarseEnergy operator+(const CoarseEnergy& b) const { return {second + b.second, third + b.third}; }
};

/// With the two finest levels set, completes the rest in one launch, and hands rᵀM⁻¹r to `finish`.
template <class Finish>
void coarse_levels(PcgMemory& memory, const Finish& finish) {
  static_assert(kCoarseLevels == 4);
  const LevelView first = view_of(memory, 1), second = view_of(memory, 2), third = view_of(memory, 3),
                  top = view_of(memory, 4);
  PcgScalars* scalars = memory.scalars.data();
  reduce_then(
      second.size, CoarseEnergy{}, Sum{},
      [=] TOILE_KERNEL(int i) -> CoarseEnergy {
        if (scalars->is_idle) return {};
        CoarseEnergy energy{sum3(second.set(i, gathered(first, i))), 0};
        if (i >= third.size) return energy;
        // The second level is not yet whole, so its sums are made again.
        Float4 sum{};
        for (int k = i * kAggregate; k < lesser(second.size, (i + 1) * kAggregate); ++k) sum += gathered(first, k);
        energy.third = sum3(third.set(i, sum));
        return energy;
      },
      [=] TOILE_KERNEL(const CoarseEnergy& energy) {
        if (scalars->is_idle) return;
        double top_energy = 0;
        for (int i = 0; i < top.size; ++i) top_energy += sum3(top.set(i, gathered(third, i)));
        finish(*scalars, scalars->fine_energy + (energy.second + energy.third + top_energy));
      });
}

/// Takes `residual_of(i)` as the new residual and preconditions it.
template <class Residual, class Finish>
void precondition(PcgMemory& memory, const Residual& residual_of, const Finish& finish) {
  const LevelView vertices = view_of(memory, 0);
  const LevelView aggregates = view_of(memory, 1);
  PcgScalars* scalars = memory.scalars.data();
  reduce_then(
      aggregates.size, 0.0, Sum{},
      [=] TOILE_KERNEL(int aggregate) -> double {
        if (scalars->is_idle) return 0;
        Float4 sum{};
        Float4 energy{};
        for (int i = aggregate * kAggregate; i < lesser(vertices.size, (aggregate + 1) * kAggregate); ++i) {
          const Float4 residual = residual_of(i);
          energy += vertices.set(i, residual);
          sum += residual;
        }
        return sum3(energy + aggregates.set(aggregate, sum));
      },
      Store<double>{&scalars->fine_energy});
  coarse_levels(memory, finish);
}

/// Finds the first residual and the goal. A useless guess gives way to zero.
void begin_solve(const MatrixView& matrix, const Float4* b, Float4* solution, const Tolerance& tolerance,
                 PcgMemory& memory) {
  PcgScalars* scalars = memory.scalars.data();
  for_each(1, [=] TOILE_KERNEL(int /*only*/) { *scalars = {}; });
  precondition(
      memory, [=] TOILE_KERNEL(int i) { return b[i]; },
      [] TOILE_KERNEL(PcgScalars & now, double energy) { now.whole = energy; });
  precondition(
      memory, [=] TOILE_KERNEL(int i) { return b[i] - matrix.times(i, solution); },
      [] TOILE_KERNEL(PcgScalars & now, double energy) {
        now.energy = energy;
        now.is_idle = energy < kUselessGuess * now.whole;
      });
  precondition(
      memory,
      [=] TOILE_KERNEL(int i) {
        solution[i] = Float4{};
        return b[i];
      },
      [] TOILE_KERNEL(PcgScalars & now, double energy) { now.energy = energy; });
  for_each(1, [=] TOILE_KERNEL(int /*only*/) {
    const double most =
        tolerance.most_whole_on_device != nullptr ? *tolerance.most_whole_on_device : tolerance.most_whole;
    scalars->goal = lesser(square(tolerance.of_guess) * scalars->energy,
                           greater(square(tolerance.relative) * lesser(scalars->whole, most), tolerance.energy));
    scalars->is_idle = !(scalars->energy > scalars->goal) || tolerance.most_iterations <= 0;
  });
}

void iterate(const MatrixView& matrix, Float4* solution, int most_iterations, PcgMemory& memory) {
  PcgScalars* scalars = memory.scalars.data();
  Float4* direction = memory.direction.data();
  Float4* product = memory.product.data();
  const Float4* residual = memory.levels[0].residual.data();
  const Float4 *own = memory.levels[0].correction.data(), *first = memory.levels[1].correction.data(),
               *second = memory.levels[2].correction.data(), *third = memory.levels[3].correction.data(),
               *top = memory.levels[4].correction.data();
  for_each(matrix.rows, [=] TOILE_KERNEL(int i) {
    if (scalars->is_idle) return;
    const Float4 far = second[i >> (2 * kLevelBits)] + (third[i >> (3 * kLevelBits)] + top[i >> (4 * kLevelBits)]);
    direction[i] = own[i] + first[i >> kLevelBits] + far + direction[i] * scalars->kept;
  });
  reduce_then(
      matrix.rows, 0.0, Sum{},
      [=] TOILE_KERNEL(int i) -> double {
        if (scalars->is_idle) return 0;
        product[i] = matrix.times(i, direction);
        return dot3(product[i], direction[i]);
      },
      [=] TOILE_KERNEL(double curvature) {
        scalars->is_idle = !(curvature > 0);  // only rounding is left
        if (!scalars->is_idle) scalars->length = static_cast<float>(scalars->energy / curvature);
      });
  precondition(
      memory,
      [=] TOILE_KERNEL(int i) {
        const float length = scalars->length;
        solution[i] += direction[i] * length;
        return residual[i] - product[i] * length;
      },
      [=] TOILE_KERNEL(PcgScalars & now, double energy) {
        now.kept = static_cast<float>(energy / now.energy);
        now.energy = energy;
        now.is_idle = ++now.iterations >= most_iterations || !(energy > now.goal);
      });
}

}  // namespace

PcgMemory::PcgMemory(int rows) : direction(rows), product(rows) {
  for (Level& level : levels) {
    level = {Buffer<Block3x3>(rows), Buffer<Float4>(rows), Buffer<Float4>(rows)};
    rows = (rows + kAggregate - 1) / kAggregate;
  }
  row_sums.resize(kCoarseLevels * levels[1].inverse.size());
}

int solve(const MatrixView& matrix, const Buffer<Float4>& rhs, Buffer<Float4>& x, const Tolerance& tolerance,
          PcgMemory& memory) {
  prepare_levels(matrix, memory);
  begin_solve(matrix, rhs.data(), x.data(), tolerance, memory);
  for (;;) {
    for (int i = 0; i < kIterationsPerWait; ++i) iterate(matrix, x.data(), tolerance.most_iterations, memory);
    if (const PcgScalars now = memory.scalars.fetch(0); now.is_idle) return now.iterations;
  }
}

}  // namespace toile::sim::inline TOILE_BACKEND
