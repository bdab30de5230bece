#include <cub/device/device_radix_sort.cuh>
#include <cub/device/device_scan.cuh>
#include <deque>
#include <string>

#include "sim/device/device.hpp"
#include "sim/device/fault.hpp"
#include "sim/device/timer.hpp"

namespace toile::sim::inline cuda {
namespace {

/// CUB's calls are made twice: without scratch memory to learn its size, then with it.
template <class Call>
void with_scratch(const char* what, const Call& call) {
  static Buffer<char> scratch;
  std::size_t bytes = 0;
  check(call(nullptr, bytes), what);
  scratch.resize(static_cast<int>(bytes) + 1);
  check(call(scratch.data(), bytes), what);
}

/// A card may be listed and still be full, busy, or of a kind that the driver cannot compile for.
bool counts_rightly() {
  constexpr int kCount = 1000;
  return reduce(kCount, 0, Sum{}, [] TOILE_KERNEL(int i) -> int { return i; }) == kCount * (kCount - 1) / 2;
}

struct TimedSpan {
  cudaEvent_t start, end;
  double* total;
};
std::deque<TimedSpan> unread_spans;

/// Errors are left for the next launch to find, since destructors call this.
cudaEvent_t event_now() {
  cudaEvent_t event = nullptr;
  if (cudaEventCreate(&event) == cudaSuccess) cudaEventRecord(event);
  return event;
}

void read_spans(bool wait) {
  for (; !unread_spans.empty(); unread_spans.pop_front()) {
    const TimedSpan span = unread_spans.front();
    if ((wait ? cudaEventSynchronize(span.end) : cudaEventQuery(span.end)) == cudaErrorNotReady) return;
    float milliseconds = 0;
    if (cudaEventElapsedTime(&milliseconds, span.start, span.end) == cudaSuccess) *span.total += milliseconds / 1000;
    cudaEventDestroy(span.start);
    cudaEventDestroy(span.end);
  }
}

}  // namespace

DeviceTimer::DeviceTimer(double& total_seconds) : total_(total_seconds), start_(event_now()) {}

DeviceTimer::~DeviceTimer() {
  read_spans(false);
  unread_spans.push_back({start_, event_now(), &total_});
}

void read_timers() { read_spans(true); }

void check(cudaError_t status, const char* what) {
  if (status != cudaSuccess)
    throw DeviceFault(std::string("CUDA failed in ") + what + ": " + cudaGetErrorString(status));
}

void* allocate(std::size_t bytes) {
  void* memory = nullptr;
  check(cudaMalloc(&memory, bytes), "an allocation");
  check(cudaMemset(memory, 0, bytes), "an allocation");
  return memory;
}

void release(void* memory) noexcept {
  if (memory == nullptr) return;
  // A destructor cannot throw, and static buffers outlive the runtime.
  const cudaError_t status = cudaFree(memory);
  if (status != cudaSuccess && status != cudaErrorCudartUnloading) {
    std::fprintf(stderr, "CUDA failed in a release: %s\n", cudaGetErrorString(status));
  }
}

void copy_bytes(void* to, const void* from, std::size_t bytes) {
  check(cudaMemcpy(to, from, bytes, cudaMemcpyDefault), "a copy");
}

void exclusive_scan(Buffer<int>& values) {
  with_scratch("a scan", [&](void* scratch, std::size_t& bytes) {
    return cub::DeviceScan::ExclusiveSum(scratch, bytes, values.data(), values.data(), values.size());
  });
}

void sort_with_indices(const Buffer<int>& keys, Buffer<int>& sorted, Buffer<int>& indices) {
  static Buffer<int> in_order;
  for (Buffer<int>* buffer : {&in_order, &sorted, &indices}) buffer->resize(keys.size());
  if (keys.size() == 0) return;
  for_each(keys.size(), [index = in_order.data()] TOILE_KERNEL(int i) { index[i] = i; });
  with_scratch("a sort", [&](void* scratch, std::size_t& bytes) {
    return cub::DeviceRadixSort::SortPairs(scratch, bytes, keys.data(), sorted.data(), in_order.data(), indices.data(),
                                           keys.size());
  });
}

std::string why_unavailable() {
  int devices = 0;
  cudaError_t status = cudaGetDeviceCount(&devices);
  if (status == cudaErrorInsufficientDriver) return "there is no NVIDIA driver, or it is older than this build's CUDA";
  cudaDeviceProp properties;
  if (status == cudaSuccess) status = cudaGetDeviceProperties(&properties, 0);
  if (status != cudaSuccess) return cudaGetErrorString(status);
  const std::string name = properties.name;
  if (properties.major * 10 + properties.minor < 75) return name + " is older than sm_75";
  try {
    return counts_rightly() ? "" : name + " gives a wrong sum in a test";
  } catch (const DeviceFault& fault) {
    return name + " cannot run a kernel: " + fault.what();
  }
}

}  // namespace toile::sim::inline cuda
