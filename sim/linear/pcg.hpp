// Conjugate gradients under additive multilevel block Jacobi, where Ando 2024, section 4, has one level.
// Each run of 8 vertices is an aggregate, each run of 8
// aggregates the next, and so on, so the vertices must be ordered by place. Aggregates only translate, so modes that
// turn a patch without stretching it still converge slowly.
#pragma once

#include "sim/linear/matrix.hpp"

namespace toile::sim::inline TOILE_BACKEND {

inline constexpr int kCoarseLevels = 4, kLevelBits = 3, kAggregate = 1 << kLevelBits;

/// The solve ends when rᵀM⁻¹r, which stands for twice the energy of the error, is under either of the last two bounds,
/// and also down on the guess.
struct Tolerance {
  double of_guess;    ///< or a guess that is nearly right would stand, and cloth would coast for ever
  double relative;    ///< to the right-hand side, in the same norm
  double most_whole;  ///< that the right-hand side counts for
  double energy;
  int most_iterations;
  const double* scale_of_most_whole = nullptr;  ///< a factor that a kernel has left on the device
};

/// The solve's numbers. They stay on the device, where the host looks at them only now and then.
struct PcgScalars {
  double whole, energy, goal;
  double fine_energy;  ///< the finest levels' share of the next `energy`
  float length, kept;  ///< α and β
  int iterations;
  bool is_idle;  ///< the launches that follow do nothing
};

/// One block from each row of an aggregate, number by number.
struct BlockSlice {
  Float8 entry[3][3];  ///< by column and row
  Int8 column;
};

struct PcgMemory {
  explicit PcgMemory(int rows);

  struct Level {
    Buffer<Block3x3> inverse;
    Buffer<Float4> residual, correction;
  };
  Level levels[kCoarseLevels + 1];  ///< the vertices first
  Buffer<Block3x3> row_sums;
  Buffer<Float4> direction, product;
  Buffer<PcgScalars> scalars{1};
  Buffer<Float4> solution, operand;
  Buffer<BlockSlice> slices;  ///< the matrix, on the CPU
  Buffer<int> first_slice;    ///< of each aggregate
};

/// Improves the first `matrix.rows` entries of `x` from the guess they hold, and gives the number of iterations.
int solve(const MatrixView& matrix, const Buffer<Float4>& rhs, Buffer<Float4>& x, const Tolerance& tolerance,
          PcgMemory& memory);

}  // namespace toile::sim::inline TOILE_BACKEND
