// The finest level of the linear solve in its common form: a row to a thread, as a GPU needs.
#pragma once

#include "sim/linear/pcg.hpp"

namespace toile::sim::inline TOILE_BACKEND {

class FineRows {
 public:
  static constexpr int kLevel = 0;  ///< a thread has one entry of this level
  using Value = Float4;

  FineRows(const MatrixView& matrix, PcgMemory& memory)
      : matrix_(matrix), inverse_(memory.levels[0].inverse.data()), operand_(memory.operand.data()) {}

  /// Gives the sum of the row's blocks within its aggregate on each coarse level.
  TOILE_HD void prepare(int row, Block3x3* within) const {
    matrix_.pack(row);
    inverse_[row] = inverse(matrix_.diagonal(row));
    // The sum is a small difference of large blocks, so it is lifted above their rounding.
    for (int level = 0; level < kCoarseLevels; ++level) within[level] = above_rounding(matrix_.diagonal(row));
    matrix_.for_row(row, [&](int column, const Block3x3& block) {
      for (int level = 0; level < kCoarseLevels; ++level) {
        if ((row ^ column) >> (kLevelBits * (level + 1)) == 0) within[level] += block;
      }
    });
  }

  TOILE_HD Value load(const Float4* vector, int row) const { return vector[row]; }
  TOILE_HD void store(Float4* vector, int row, const Value& value) const { vector[row] = value; }
  TOILE_HD void set_operand(int row, const Value& value) const { operand_[row] = value; }
  TOILE_HD Value times_operand(int row) const { return matrix_.times(row, operand_); }
  TOILE_HD Value over_diagonal(int row, const Value& value) const { return inverse_[row] * value; }

  TOILE_HD static Value spread(const Float4& vector) { return vector; }
  TOILE_HD static Value scaled(const Value& value, float by) { return value * by; }
  TOILE_HD static Float4 total(const Value& value) { return value; }

 private:
  MatrixView matrix_;
  Block3x3* inverse_;
  Float4* operand_;
};

}  // namespace toile::sim::inline TOILE_BACKEND
