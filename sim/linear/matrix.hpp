// A symmetric block-sparse matrix in two tiers: the mesh's fixed pattern, and rows that change with the contacts.
// Both triangles are stored, which costs memory but lets each row be filled and multiplied by one thread.
#pragma once

#include "sim/device/device.hpp"
#include "sim/linear/block.hpp"

namespace toile::sim::inline TOILE_BACKEND {

struct Extent {
  int first, end;
};

struct MatrixView {
  int rows;
  const int* start;  ///< of each row in the fixed tier, whose first entry is the diagonal
  const int* column;
  Block* block;
  Extent* extra;
  int* extra_column;
  Block* extra_block;

  TOILE_HD Block& diagonal(int row) const { return block[start[row]]; }

  /// Null where the mesh does not join the two.
  TOILE_HD Block* find(int row, int wanted) const {
    for (int k = start[row]; k < start[row + 1]; ++k) {
      if (column[k] == wanted) return block + k;
    }
    return nullptr;
  }

  /// The row's extent must have room for one more.
  TOILE_HD void add(int row, int to_column, const Block& value) const {
    if (Block* fixed = find(row, to_column)) {
      *fixed += value;
      return;
    }
    Extent& extent = extra[row];
    for (int k = extent.first; k < extent.end; ++k) {
      if (extra_column[k] != to_column) continue;
      extra_block[k] += value;
      return;
    }
    extra_column[extent.end] = to_column;
    extra_block[extent.end++] = value;
  }

  template <class Visit>
  TOILE_HD void for_row(int row, const Visit& visit) const {
    for (int k = start[row], end = start[row + 1]; k < end; ++k) visit(column[k], block[k]);
    for (int k = extra[row].first, end = extra[row].end; k < end; ++k) visit(extra_column[k], extra_block[k]);
  }

  TOILE_HD Float4 times(int row, const Float4* vector) const {
    // Three sums, so that each multiply-add need not wait for the last.
    Block sums{};
    for_row(row, [&](int j, const Block& b) {
      const float* v = reinterpret_cast<const float*>(vector + j);
      sums += Block{b.x * v[0], b.y * v[1], b.z * v[2]};
    });
    return sums.x + sums.y + sums.z;
  }
};

class BlockMatrix {
 public:
  BlockMatrix(const std::vector<int>& start, const std::vector<int>& column)
      : start_(start), column_(column), block_(column_.size()), extra_(start_.size() - 1) {}

  void reserve_extra(int blocks) {
    extra_column_.resize(blocks);
    extra_block_.resize(blocks);
  }

  MatrixView view() {
    return {extra_.size(), start_.data(),        column_.data(),     block_.data(),
            extra_.data(), extra_column_.data(), extra_block_.data()};
  }

 private:
  Buffer<int> start_, column_;
  Buffer<Block> block_;
  Buffer<Extent> extra_;
  Buffer<int> extra_column_;
  Buffer<Block> extra_block_;
};

}  // namespace toile::sim::inline TOILE_BACKEND
