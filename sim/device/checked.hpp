// The CUDA code path on the host, for tests. A kernel's first 200 launches are checked, and one in 61 after. Such a
// launch runs twice from the same memory, shuffled over host threads and then in the opposite order; a difference is a
// race. Until the next launch, device memory is then unreadable outside a copy.
// It cannot see a race whose outcome is the same both ways, nor a kernel that reads host memory.
#pragma once

#include <functional>
#include <numeric>

#include "sim/device/buffer.hpp"

namespace toile::sim::inline checked {

/// Throws std::logic_error if the result depends on the order.
void for_each(int count, const std::function<void(int)>& kernel);

void exclusive_scan(Buffer<int>& values);
void sort_with_indices(const Buffer<int>& keys, Buffer<int>& sorted, Buffer<int>& indices);

/// What a GPU would have been asked for since the program began. A scan counts as two launches, and a sort as seven.
struct Traffic {
  long launches = 0;
  long waits = 0, bytes = 0;  ///< copies to or from the host
};
const Traffic& traffic();

/// Runs on one thread, as the end of the last launch.
void finish_launch(const std::function<void()>& finish);

template <class T, class Join, class Kernel, class Finish>
void reduce_then(int count, T identity, Join join, const Kernel& kernel, const Finish& finish) {
  static Buffer<T> parts;
  parts.resize(count);
  for_each(count, [&kernel, part = parts.data()](int i) { part[i] = kernel(i); });
  finish_launch([&] { finish(std::accumulate(parts.data(), parts.data() + count, identity, join)); });
}

}  // namespace toile::sim::inline checked

// It is written on the above.
#include "sim/device/two_pass.hpp"
