#pragma once

#include <cuda_runtime.h>

#include <cub/block/block_reduce.cuh>

#include "sim/device/buffer.hpp"

namespace toile::sim::inline cuda {

inline constexpr int kBlockThreads = 128;

/// Throws, naming `what`, unless the call succeeded.
void check(cudaError_t status, const char* what);

void exclusive_scan(Buffer<int>& values);
void sort_with_indices(const Buffer<int>& keys, Buffer<int>& sorted, Buffer<int>& indices);

inline int blocks_for(int count) { return (count + kBlockThreads - 1) / kBlockThreads; }

template <class Kernel>
__global__ void __launch_bounds__(kBlockThreads, 1) for_each_kernel(int count, Kernel kernel) {
  const int i = blockIdx.x * kBlockThreads + threadIdx.x;
  if (i < count) kernel(i);
}

template <class T, class Join, class Kernel>
__global__ void __launch_bounds__(kBlockThreads, 1)
    reduce_kernel(int count, T identity, Join join, Kernel kernel, T* parts) {
  using BlockReduce = cub::BlockReduce<T, kBlockThreads>;
  __shared__ typename BlockReduce::TempStorage storage;
  T part = identity;
  for (int i = blockIdx.x * kBlockThreads + threadIdx.x; i < count; i += gridDim.x * kBlockThreads)
    part = join(part, kernel(i));
  part = BlockReduce(storage).Reduce(part, join);
  if (threadIdx.x == 0) parts[blockIdx.x] = part;
}

template <class T>
struct Element {
  const T* values;
  __device__ T operator()(int i) const { return values[i]; }
};

template <class Kernel>
void for_each(int count, const Kernel& kernel) {
  if (count == 0) return;
  for_each_kernel<<<blocks_for(count), kBlockThreads>>>(count, kernel);
  check(cudaGetLastError(), "a kernel launch");
}

template <class T, class Join, class Kernel>
T reduce(int count, T identity, Join join, const Kernel& kernel) {
  if (count == 0) return identity;
  static Buffer<T> parts;
  const int blocks = blocks_for(count);
  parts.resize(blocks + 1);
  reduce_kernel<<<blocks, kBlockThreads>>>(count, identity, join, kernel, parts.data());
  check(cudaGetLastError(), "a reduction's launch");
  reduce_kernel<<<1, kBlockThreads>>>(blocks, identity, join, Element<T>{parts.data()}, parts.data() + blocks);
  check(cudaGetLastError(), "a reduction's launch");
  return parts.fetch(blocks);
}

}  // namespace toile::sim::inline cuda
