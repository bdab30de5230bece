#include "sim/linear/pcg.hpp"

#ifdef TOILE_SIMD
#include "sim/linear/rows_by_slice.hpp"
#else
#include "sim/linear/rows_by_thread.hpp"
#endif

namespace toile::sim::inline TOILE_BACKEND {
namespace {

/// A guess may leave a larger residual than zero does and still hold the smooth part of the answer, but not by this
/// much.
constexpr double kUselessGuess = 1e4;
#ifdef TOILE_SIMD
constexpr int kIterationsPerWait = 1;
#else
constexpr int kIterationsPerWait = 8;
#endif

using RowValue = FineRows::Value;

RowValue* values_in(Buffer<Float4>& vector) { return reinterpret_cast<RowValue*>(vector.data()); }
int threads_for(const PcgMemory& memory) { return memory.levels[FineRows::kLevel].residual.size(); }

/// An aggregate's block is the sum of all the blocks among its vertices. Each level hands up its share of those above.
void prepare_levels(const FineRows& rows, PcgMemory& memory) {
  Block3x3* sums = memory.row_sums.data();
  int count = threads_for(memory);
  for_each(count, [=, aggregate_inverse = memory.levels[1].inverse.data()] TOILE_KERNEL(int i) {
    Block3x3* within = sums + std::ptrdiff_t{kCoarseLevels} * i;
    rows.prepare(i, within);
    if (FineRows::kLevel == 1) aggregate_inverse[i] = inverse(within[0]);
  });
  for (int level = FineRows::kLevel + 1; level <= kCoarseLevels; ++level) {
    Block3x3* level_inverse = memory.levels[level].inverse.data();
    Block3x3* handed_up = sums + std::ptrdiff_t{kCoarseLevels} * count;
    for_each(kCoarseLevels * memory.levels[level].inverse.size(), [=] TOILE_KERNEL(int entry) {
      const int i = entry / kCoarseLevels, of_level = entry % kCoarseLevels;
      Block3x3 sum{};
      for (int k = i * kAggregate; k < lesser(count, (i + 1) * kAggregate); ++k)
        sum += sums[k * kCoarseLevels + of_level];
      handed_up[entry] = sum;
      if (of_level == level - 1) level_inverse[i] = inverse(sum);
    });
    sums = handed_up;
    count = memory.levels[level].inverse.size();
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

struct LevelViews {
  LevelView at[kCoarseLevels + 1];
};

LevelViews views_of(PcgMemory& memory) {
  LevelViews views;
  for (int level = 0; level <= kCoarseLevels; ++level) {
    PcgMemory::Level& at = memory.levels[level];
    views.at[level] = {at.inverse.size(), at.inverse.data(), at.residual.data(), at.correction.data()};
  }
  return views;
}

/// The sum of the residuals under entry `i` of the level that is `above` this one.
TOILE_HD Float4 gathered(const LevelView& fine, int i, int above) {
  Float4 sum{};
  const int end = lesser(fine.size, (i + 1) << (kLevelBits * above));
  for (int k = i << (kLevelBits * above); k < end; ++k) sum += fine.residual[k];
  return sum;
}

/// With the levels up to FineRows::kLevel set, completes the rest in one launch, and hands rᵀM⁻¹r to `finish`.
template <class Finish>
void coarse_levels(PcgMemory& memory, const Finish& finish) {
  const LevelViews levels = views_of(memory);
  PcgScalars* scalars = memory.scalars.data();
  reduce_then(
      levels.at[FineRows::kLevel + 1].size, 0.0, Sum{},
      [=] TOILE_KERNEL(int i) -> double {
        if (scalars->is_idle) return 0;
        double energy = 0;
        // The levels between are not yet whole, so each sums from the last that is.
        for (int level = FineRows::kLevel + 1; level < kCoarseLevels && i < levels.at[level].size; ++level)
          energy += sum3(levels.at[level].set(i, gathered(levels.at[FineRows::kLevel], i, level - FineRows::kLevel)));
        return energy;
      },
      [=] TOILE_KERNEL(double energy) {
        if (scalars->is_idle) return;
        const LevelView& top = levels.at[kCoarseLevels];
        for (int i = 0; i < top.size; ++i) energy += sum3(top.set(i, gathered(levels.at[kCoarseLevels - 1], i, 1)));
        finish(*scalars, scalars->fine_energy + energy);
      });
}

/// Takes `residual_of(i)` as the new residual and preconditions it.
template <class Residual, class Finish>
void precondition(const FineRows& rows, PcgMemory& memory, const Residual& residual_of, const Finish& finish) {
  RowValue* residual = values_in(memory.levels[0].residual);
  RowValue* correction = values_in(memory.levels[0].correction);
  const LevelView aggregates = views_of(memory).at[1];
  PcgScalars* scalars = memory.scalars.data();
  reduce_then(
      threads_for(memory), 0.0, Sum{},
      [=] TOILE_KERNEL(int i) -> double {
        if (scalars->is_idle) return 0;
        const RowValue value = residual_of(i);
        const RowValue solved = rows.over_diagonal(i, value);
        residual[i] = value;
        correction[i] = solved;
        const Float4 energy = FineRows::total(solved * value);
        return sum3(FineRows::kLevel == 1 ? energy + aggregates.set(i, FineRows::total(value)) : energy);
      },
      Store<double>{&scalars->fine_energy});
  coarse_levels(memory, finish);
}

/// Finds the first residual and the goal. A useless guess gives way to zero.
void begin_solve(const FineRows& rows, const Float4* b, const Float4* guess, const Tolerance& tolerance,
                 PcgMemory& memory) {
  PcgScalars* scalars = memory.scalars.data();
  RowValue* solution = values_in(memory.solution);
  for_each(threads_for(memory), [=] TOILE_KERNEL(int i) {
    if (i == 0) *scalars = {};
    solution[i] = rows.load(guess, i);
    rows.set_operand(i, solution[i]);
  });
  precondition(
      rows, memory, [=] TOILE_KERNEL(int i) { return rows.load(b, i); },
      [] TOILE_KERNEL(PcgScalars & now, double energy) { now.whole = energy; });
  precondition(
      rows, memory, [=] TOILE_KERNEL(int i) { return rows.load(b, i) - rows.times_operand(i); },
      [] TOILE_KERNEL(PcgScalars & now, double energy) {
        now.energy = energy;
        now.is_idle = energy < kUselessGuess * now.whole;
      });
  precondition(
      rows, memory,
      [=] TOILE_KERNEL(int i) {
        solution[i] = RowValue{};
        return rows.load(b, i);
      },
      [] TOILE_KERNEL(PcgScalars & now, double energy) { now.energy = energy; });
  for_each(1, [=] TOILE_KERNEL(int /*only*/) {
    const double most =
        tolerance.most_whole * (tolerance.scale_of_most_whole != nullptr ? *tolerance.scale_of_most_whole : 1);
    scalars->goal = lesser(square(tolerance.of_guess) * scalars->energy,
                           greater(square(tolerance.relative) * lesser(scalars->whole, most), tolerance.energy));
    scalars->is_idle = !(scalars->energy > scalars->goal) || tolerance.most_iterations <= 0;
  });
}

void iterate(const FineRows& rows, int most_iterations, PcgMemory& memory) {
  PcgScalars* scalars = memory.scalars.data();
  RowValue* solution = values_in(memory.solution);
  RowValue* direction = values_in(memory.direction);
  RowValue* product = values_in(memory.product);
  const RowValue* residual = values_in(memory.levels[0].residual);
  const RowValue* own = values_in(memory.levels[0].correction);
  const LevelViews levels = views_of(memory);
  for_each(threads_for(memory), [=] TOILE_KERNEL(int i) {
    if (scalars->is_idle) return;
    Float4 coarse{};
    for (int level = kCoarseLevels; level > 0; --level)
      coarse += levels.at[level].correction[i >> (kLevelBits * (level - FineRows::kLevel))];
    const RowValue next = own[i] + FineRows::spread(coarse) + FineRows::scaled(direction[i], scalars->kept);
    direction[i] = next;
    rows.set_operand(i, next);
  });
  reduce_then(
      threads_for(memory), 0.0, Sum{},
      [=] TOILE_KERNEL(int i) -> double {
        if (scalars->is_idle) return 0;
        const RowValue value = rows.times_operand(i);
        product[i] = value;
        return sum3(FineRows::total(value * direction[i]));
      },
      [=] TOILE_KERNEL(double curvature) {
        scalars->is_idle = !(curvature > 0);  // only rounding is left
        if (!scalars->is_idle) scalars->length = static_cast<float>(scalars->energy / curvature);
      });
  precondition(
      rows, memory,
      [=] TOILE_KERNEL(int i) {
        const float length = scalars->length;
        solution[i] += FineRows::scaled(direction[i], length);
        return residual[i] - FineRows::scaled(product[i], length);
      },
      [=] TOILE_KERNEL(PcgScalars & now, double energy) {
        now.kept = static_cast<float>(energy / now.energy);
        now.energy = energy;
        now.is_idle = ++now.iterations >= most_iterations || !(energy > now.goal);
      });
}

}  // namespace

PcgMemory::PcgMemory(int rows) {
  // The finest level's vectors hold whole threads' worth of rows.
  constexpr int kRowsPerThread = 1 << (kLevelBits * FineRows::kLevel);
  const int padded = (rows + kRowsPerThread - 1) / kRowsPerThread * kRowsPerThread;
  for (Buffer<Float4>* vector : {&direction, &product, &solution, &operand}) vector->resize(padded);
  int entries = 0;
  for (int level = 0, size = padded; level <= kCoarseLevels; ++level, size = (size + kAggregate - 1) / kAggregate) {
    levels[level] = {Buffer<Block3x3>(size), Buffer<Float4>(size), Buffer<Float4>(size)};
    if (level >= FineRows::kLevel) entries += size;
  }
  row_sums.resize(kCoarseLevels * entries);
}

int solve(const MatrixView& matrix, const Buffer<Float4>& rhs, Buffer<Float4>& x, const Tolerance& tolerance,
          PcgMemory& memory) {
  const FineRows rows(matrix, memory);
  prepare_levels(rows, memory);
  begin_solve(rows, rhs.data(), x.data(), tolerance, memory);
  PcgScalars now{};
  while (!now.is_idle) {
    for (int i = 0; i < kIterationsPerWait; ++i) iterate(rows, tolerance.most_iterations, memory);
    now = memory.scalars.fetch(0);
  }
  for_each(threads_for(memory), [=, to = x.data(), solution = values_in(memory.solution)] TOILE_KERNEL(int i) {
    rows.store(to, i, solution[i]);
  });
  return now.iterations;
}

}  // namespace toile::sim::inline TOILE_BACKEND
