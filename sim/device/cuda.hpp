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

/// The block that arrives last joins the parts of all, in their order, so the result does not depend on which that is.
template <class T, class Join, class Kernel, class Finish>
__global__ void __launch_bounds__(kBlockThreads, 1)
    reduce_kernel(int count, T identity, Join join, Kernel kernel, Finish finish, T* parts, unsigned* arrivals) {
  using BlockReduce = cub::BlockReduce<T, kBlockThreads>;
  __shared__ typename BlockReduce::TempStorage storage;
  __shared__ bool is_last;
  const int i = blockIdx.x * kBlockThreads + threadIdx.x;
  T part = BlockReduce(storage).Reduce(i < count ? join(identity, kernel(i)) : identity, join);
  __syncthreads();
  if (threadIdx.x == 0) {
    parts[blockIdx.x] = part;
    __threadfence();
    is_last = atomicInc(arrivals, gridDim.x - 1) == gridDim.x - 1;  // it wraps to 0, for the next launch
  }
  __syncthreads();
  if (!is_last) return;
  __threadfence();
  part = identity;
  for (unsigned block = threadIdx.x; block < gridDim.x; block += kBlockThreads) part = join(part, parts[block]);
  part = BlockReduce(storage).Reduce(part, join);
  if (threadIdx.x == 0) finish(part);
}

template <class Kernel>
void for_each(int count, const Kernel& kernel) {
  if (count == 0) return;
  for_each_kernel<<<blocks_for(count), kBlockThreads>>>(count, kernel);
  check(cudaGetLastError(), "a kernel launch");
}

template <class T, class Join, class Kernel, class Finish>
void reduce_then(int count, T identity, Join join, const Kernel& kernel, const Finish& finish) {
  static Buffer<T> parts;
  static Buffer<unsigned> arrivals(1);
  parts.resize(greater(1, blocks_for(count)));
  reduce_kernel<<<parts.size(), kBlockThreads>>>(count, identity, join, kernel, finish, parts.data(), arrivals.data());
  check(cudaGetLastError(), "a reduction's launch");
}

}  // namespace toile::sim::inline cuda

// It is written on the above.
#include "sim/device/two_pass.hpp"
