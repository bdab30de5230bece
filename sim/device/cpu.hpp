#pragma once

#include <algorithm>
#include <functional>

#include "core/parallel.hpp"
#include "sim/device/buffer.hpp"

namespace toile::sim::inline cpu {

/// Fixed, so that sums are grouped alike at any thread count.
inline constexpr int kChunk = 32;

/// Gives each thread the same chunks at each call, which keeps its share of the vectors in its own cache.
void run_chunks(int chunks, const std::function<void(int first, int end)>& run);

inline int chunks_for(int count) { return (count + kChunk - 1) / kChunk; }

template <class Kernel>
void for_each(int count, const Kernel& kernel) {
  run_chunks(chunks_for(count), [&](int first, int end) {
    const Kernel local = kernel;  // a copy, so that the compiler keeps the captures in registers
    for (int i = first * kChunk, last = std::min(count, end * kChunk); i < last; ++i) local(i);
  });
}

template <class T, class Join, class Kernel>
T reduce(int count, T identity, Join join, const Kernel& kernel) {
  std::vector<T> parts(chunks_for(count));
  run_chunks(chunks_for(count), [&](int first, int end) {
    const Kernel local = kernel;
    for (int chunk = first; chunk < end; ++chunk) {
      T part = identity;
      for (int i = chunk * kChunk, last = std::min(count, i + kChunk); i < last; ++i) part = join(part, local(i));
      parts[chunk] = part;
    }
  });
  for (const T& part : parts) identity = join(identity, part);
  return identity;
}

template <class T, class Join, class Kernel, class Finish>
void reduce_then(int count, T identity, Join join, const Kernel& kernel, const Finish& finish) {
  finish(reduce(count, identity, join, kernel));
}

template <class T>
struct Emit {
  std::vector<T>* items;
  void operator()(const T& item) { items->push_back(item); }
};

template <class T, class Kernel>
void expand(int count, Buffer<T>& out, const Kernel& kernel) {
  thread_local std::vector<std::vector<T>> kept_between_calls;
  std::vector<std::vector<T>>& parts = kept_between_calls;
  const int size = std::max(4, count / 128);
  const int chunks = (count + size - 1) / size;
  if (std::ssize(parts) < chunks) parts.resize(chunks);
  parallel_chunks(chunks, [&](int chunk) {
    std::vector<T> items = std::move(parts[chunk]);
    items.clear();
    Emit<T> emit{&items};
    for (int i = chunk * size, last = std::min(count, i + size); i < last; ++i) kernel(i, emit);
    parts[chunk] = std::move(items);
  });
  std::size_t total = 0;
  for (int chunk = 0; chunk < chunks; ++chunk) total += parts[chunk].size();
  out.resize(static_cast<int>(total));
  T* to = out.data();
  for (int chunk = 0; chunk < chunks; ++chunk) to = std::copy(parts[chunk].begin(), parts[chunk].end(), to);
}

void group_by(const Buffer<int>& keys, int key_count, Groups& groups);

}  // namespace toile::sim::inline cpu
