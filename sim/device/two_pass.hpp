// `reduce`, `expand` and `group_by` as a GPU runs them, on a back end's for_each, reduce_then, scan and sort.
#pragma once

#include "sim/device/buffer.hpp"

namespace toile::sim::inline TOILE_BACKEND {

template <class T, class Join, class Kernel>
T reduce(int count, T identity, Join join, const Kernel& kernel) {
  static Buffer<T> result(1);
  reduce_then(count, identity, join, kernel, Store<T>{result.data()});
  return result.fetch(0);
}

template <class T>
struct Emit {
  T* to;  ///< null in the counting pass
  int count;
  TOILE_HD void operator()(const T& item) {
    if (to != nullptr) to[count] = item;
    ++count;
  }
};

/// One kernel for both passes, so that the compiler cannot round them differently and make them disagree on a count.
template <class T, class Kernel>
struct ExpandPass {
  Kernel kernel;
  int* offsets;
  T* out;
  TOILE_HD void operator()(int i) const {
    Emit<T> emit{out == nullptr ? nullptr : out + offsets[i], 0};
    kernel(i, emit);
    if (out == nullptr) offsets[i] = emit.count;
  }
};

template <class T, class Kernel>
void expand(int count, Buffer<T>& out, const Kernel& kernel) {
  static Buffer<int> offsets;
  offsets.resize(count + 1);
  for_each(count, ExpandPass<T, Kernel>{kernel, offsets.data(), nullptr});
  exclusive_scan(offsets);
  out.resize(offsets.fetch(count));
  if (out.size() > 0) for_each(count, ExpandPass<T, Kernel>{kernel, offsets.data(), out.data()});
}

inline void group_by(const Buffer<int>& keys, int key_count, Groups& groups) {
  static Buffer<int> sorted;
  sort_with_indices(keys, sorted, groups.members);
  groups.start.resize(key_count + 1);
  for_each(key_count + 1, [start = groups.start.data(), key = sorted.data(), size = keys.size()] TOILE_KERNEL(int k) {
    int low = 0;
    for (int high = size; low < high;) {
      const int middle = (low + high) / 2;
      if (key[middle] < k) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    start[k] = low;
  });
}

}  // namespace toile::sim::inline TOILE_BACKEND
