// The finest level of the linear solve on the CPU: the eight rows of an aggregate side by side in SIMD registers, with
// the matrix in the sliced ELLPACK form of Monakov, Lokhmotov and Avetisyan 2010. It takes a quarter of the
// instructions that a row at a time does. Both triangles are stored, and each row is padded to its aggregate's longest.
#pragma once

#include "sim/linear/pcg.hpp"

namespace toile::sim::inline cpu {

class FineRows {
 public:
  static constexpr int kLevel = 1;  ///< a thread has one entry of this level
  using Value = Vec3<Float8>;

  FineRows(const MatrixView& matrix, PcgMemory& memory)
      : matrix_(matrix),
        inverse_(reinterpret_cast<Symmetric*>(memory.levels[0].inverse.data())),
        operand_(memory.operand.data()) {
    const int aggregates = memory.levels[1].inverse.size();
    memory.first_slice.resize(aggregates + 1);
    int* first = memory.first_slice.data();
    for (int i = 0; i < aggregates; ++i) {
      int longest = 0;
      for (int row = i * kAggregate; row < lesser(matrix.rows, (i + 1) * kAggregate); ++row)
        longest = greater(longest, fixed_blocks(row) + matrix.extra[row].end - matrix.extra[row].first);
      first[i + 1] = first[i] + longest;
    }
    memory.slices.resize(first[aggregates]);
    is_past_the_cache_ = sizeof(BlockSlice) * first[aggregates] > kUsualCache;
    first_slice_ = first;
    slices_ = memory.slices.data();
  }

  /// Gives the sum of the rows' blocks within their aggregate on each coarse level; only its lower triangle is right.
  void prepare(int aggregate, Block3x3* within) const {
    BlockSlice* const first = slices_ + first_slice_[aggregate];
    BlockSlice* const end = slices_ + first_slice_[aggregate + 1];
    pack(aggregate, first, end);
    // The sum is a small difference of large blocks, so it is lifted above their rounding.
    const Block3x3 lift = above_rounding(invert_diagonal(aggregate));
    for (int level = 0; level < kCoarseLevels; ++level) {
      Value x, rest;
      for (const BlockSlice* slice = first; slice < end; ++slice) {
        const Int8 inside = slice->column >> (kLevelBits * (level + 1)) == aggregate >> (kLevelBits * level);
        const Float8 share = inside ? Float8{} + 1 : Float8{};
        x += Value{slice->entry[0][0], slice->entry[0][1], slice->entry[0][2]} * share;
        rest += Value{slice->entry[1][1], slice->entry[1][2], slice->entry[2][2]} * share;
      }
      const Float4 yz = total_of(rest);
      within[level] = Block3x3{total_of(x), Float4{0, yz[0], yz[1], 0}, Float4{0, 0, yz[2], 0}} + lift;
    }
  }

  Value load(const Float4* vector, int aggregate) const {
    return side_by_side([&](int lane) {
      const int row = aggregate * kAggregate + lane;
      return row < matrix_.rows ? vector[row] : Float4{};
    });
  }

  void store(Float4* vector, int aggregate, const Value& value) const {
    Float4 eight[kAggregate];
    one_by_one(value, eight);
    const int first = aggregate * kAggregate;
    std::copy_n(eight, lesser(kAggregate, matrix_.rows - first), vector + first);
  }

  void set_operand(int aggregate, const Value& value) const {
    one_by_one(value, operand_ + std::ptrdiff_t{kAggregate} * aggregate);
  }

  Value times_operand(int aggregate) const {
    Value sum;
    for (const BlockSlice *slice = slices_ + first_slice_[aggregate], *end = slices_ + first_slice_[aggregate + 1];
         slice < end; ++slice) {
      for (std::size_t line = 0; is_past_the_cache_ && line < sizeof(BlockSlice); line += 64)
        read_ahead(reinterpret_cast<const char*>(slice) + line);
      const auto* column = reinterpret_cast<const unsigned*>(&slice->column);
      const Value v = side_by_side([&](int lane) { return operand_[column[lane]]; });
      const auto& [x, y, z] = slice->entry;
      sum += Value{x[0], x[1], x[2]} * v.x + Value{y[0], y[1], y[2]} * v.y + Value{z[0], z[1], z[2]} * v.z;
    }
    return sum;
  }

  Value over_diagonal(int aggregate, const Value& v) const {
    const auto& [xx, xy, xz, yy, yz, zz] = inverse_[aggregate];
    return Value{xx, xy, xz} * v.x + Value{xy, yy, yz} * v.y + Value{xz, yz, zz} * v.z;
  }

  static Value spread(const Float4& v) { return {Float8{} + v[0], Float8{} + v[1], Float8{} + v[2]}; }
  static Value scaled(const Value& value, float by) { return {value.x * by, value.y * by, value.z * by}; }
  static Float4 total(const Value& value) { return total_of(value); }

 private:
  static constexpr std::size_t kUsualCache = 12 << 20;

  struct Symmetric {
    Float8 xx, xy, xz, yy, yz, zz;
  };

  int fixed_blocks(int row) const { return matrix_.start[row + 1] - matrix_.start[row]; }

  void pack(int aggregate, BlockSlice* first, BlockSlice* end) const {
    static const Block3x3 zero{};
    thread_local std::vector<std::array<const Block3x3*, kAggregate>> kept_between_calls;
    if (std::ssize(kept_between_calls) < end - first) kept_between_calls.resize(end - first);
    auto* const blocks = kept_between_calls.data();
    for (int lane = 0; lane < kAggregate; ++lane) {
      const int row = aggregate * kAggregate + lane;
      std::ptrdiff_t k = 0;
      const auto take = [&](int column, const Block3x3& block) {
        first[k].column[lane] = column;
        blocks[k++][lane] = &block;
      };
      if (row < matrix_.rows) matrix_.for_row(row, take);
      while (k < end - first) take(row, zero);
    }
    for (std::ptrdiff_t k = 0; k < end - first; ++k) {
      const auto set = [&](int column, Float4 Block3x3::*of) {
        const Value lanes = side_by_side([&](int lane) { return blocks[k][lane]->*of; });
        first[k].entry[column][0] = lanes.x;
        first[k].entry[column][1] = lanes.y;
        first[k].entry[column][2] = lanes.z;
      };
      set(0, &Block3x3::x);
      set(1, &Block3x3::y);
      set(2, &Block3x3::z);
    }
  }

  /// Gives the sum of the diagonal blocks.
  Block3x3 invert_diagonal(int aggregate) const {
    Block3x3 inverses[kAggregate] = {};
    Block3x3 sum{};
    for (int lane = 0; lane < lesser(kAggregate, matrix_.rows - aggregate * kAggregate); ++lane) {
      const Block3x3& diagonal = matrix_.diagonal(aggregate * kAggregate + lane);
      inverses[lane] = inverse(diagonal);
      sum += diagonal;
    }
    const Value x = side_by_side([&](int lane) { return inverses[lane].x; });
    const Value y = side_by_side([&](int lane) { return inverses[lane].y; });
    const Value z = side_by_side([&](int lane) { return inverses[lane].z; });
    inverse_[aggregate] = {x.x, x.y, x.z, y.y, y.z, z.z};
    return sum;
  }

  MatrixView matrix_;
  Symmetric* inverse_;
  Float4* operand_;
  const int* first_slice_;
  BlockSlice* slices_;
  bool is_past_the_cache_;
};

}  // namespace toile::sim::inline cpu
