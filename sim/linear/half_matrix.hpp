// The fixed tier of a symmetric matrix in the fewest bytes, since on a GPU multiplying by it is bound by memory
// traffic. Only the blocks from the diagonal on are kept. A row reads the others, transposed, from earlier rows, which
// lie near it in space and so are still in the cache.
#pragma once

#include <algorithm>

#include "sim/device/device.hpp"
#include "sim/linear/block.hpp"

namespace toile::sim::inline TOILE_BACKEND {

struct HalfMatrixView {
  static constexpr int kFloats = 9;

  struct Row {
    int first_own, first_mirrored;
  };
  struct Mirrored {
    int column, block;
  };

  const Row* row;  ///< and one more, for the ends of the last
  const int* own_column;
  const Mirrored* mirrored;
  float* values;  ///< and one more, so that the last column can be read as four

  TOILE_HD void set(int index, const Block3x3& block) const {
    float* to = values + std::ptrdiff_t{kFloats} * index;
    for (int k = 0; k < 3; ++k) {
      to[k] = block.x[k];
      to[3 + k] = block.y[k];
      to[6 + k] = block.z[k];
    }
  }

  /// The last lane of each column is not zero.
  TOILE_HD Block3x3 get(int index) const {
    const float* from = values + std::ptrdiff_t{kFloats} * index;
    return {unaligned(from), unaligned(from + 3), unaligned(from + 6)};
  }

  TOILE_HD Float4 times(int i, const Float4* vector) const {
    // Three sums, so that each multiply-add need not wait for the last.
    Block3x3 own{};
    Block3x3 transposed{};
    for (int k = row[i].first_own; k < row[i + 1].first_own; ++k) {
      read_ahead(values + std::ptrdiff_t{kFloats} * k);
      const Block3x3 b = get(k);
      const float* v = reinterpret_cast<const float*>(vector + own_column[k]);
      own += Block3x3{b.x * v[0], b.y * v[1], b.z * v[2]};
    }
    for (int k = row[i].first_mirrored; k < row[i + 1].first_mirrored; ++k) {
      const Block3x3 b = get(mirrored[k].block);
      const Float4 v = vector[mirrored[k].column];
      transposed += Block3x3{b.x * v, b.y * v, b.z * v};
    }
    return (own.x + own.y + own.z) * Float4{1, 1, 1, 0} + sums_of(transposed.x, transposed.y, transposed.z);
  }
};

class HalfMatrix {
 public:
  /// From the pattern of the whole matrix. A row's own blocks keep their order.
  HalfMatrix(const std::vector<int>& start, const std::vector<int>& column) {
    std::vector<HalfMatrixView::Row> rows{{0, 0}};
    std::vector<int> own;
    std::vector<HalfMatrixView::Mirrored> mirrored;
    for (int i = 0; i + 1 < std::ssize(start); ++i) {
      for (int k = start[i]; k < start[i + 1]; ++k) {
        const int j = column[k];
        if (j >= i) {
          own.push_back(j);
          continue;
        }
        const auto block = std::find(own.begin() + rows[j].first_own, own.begin() + rows[j + 1].first_own, i);
        mirrored.push_back({j, static_cast<int>(block - own.begin())});
      }
      rows.push_back({static_cast<int>(own.size()), static_cast<int>(mirrored.size())});
    }
    row_.upload(rows);
    own_column_.upload(own);
    mirrored_.upload(mirrored);
    values_.resize(HalfMatrixView::kFloats * own_column_.size() + 1);
  }

  HalfMatrixView view() { return {row_.data(), own_column_.data(), mirrored_.data(), values_.data()}; }

 private:
  Buffer<HalfMatrixView::Row> row_;
  Buffer<int> own_column_;
  Buffer<HalfMatrixView::Mirrored> mirrored_;
  Buffer<float> values_;
};

}  // namespace toile::sim::inline TOILE_BACKEND
