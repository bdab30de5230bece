#include "sim/device/cpu.hpp"

#include <sys/mman.h>
#include <tbb/parallel_for.h>

#include <cstdlib>
#include <cstring>
#include <new>

namespace toile::sim::inline cpu {
namespace {

constexpr std::size_t kCacheLine = 64, kHugePage = 2 << 20;
constexpr int kFewestChunksWorthAThread = 8;

}  // namespace

void* allocate(std::size_t bytes) {
  const std::size_t unit = bytes >= kHugePage ? kHugePage : kCacheLine, whole = (bytes / unit + 1) * unit;
  void* memory = std::aligned_alloc(unit, whole);
  if (memory == nullptr) throw std::bad_alloc();
  if (unit == kHugePage) madvise(memory, whole, MADV_HUGEPAGE);
  return std::memset(memory, 0, bytes);
}

void release(void* memory) noexcept { std::free(memory); }
void copy_bytes(void* to, const void* from, std::size_t bytes) { std::memcpy(to, from, bytes); }

void run_chunks(int chunks, const std::function<void(int, int)>& run) {
  if (chunks < kFewestChunksWorthAThread) {
    run(0, chunks);
    return;
  }
  // Several stripes each, since contacts crowd into parts of the mesh.
  constexpr int kStripes = 2;
  const long threads =
      std::min({thread_count(), tbb::this_task_arena::max_concurrency(), 2 * chunks / kFewestChunksWorthAThread});
  const long stripes = threads * kStripes;
  tbb::parallel_for(
      0L, threads,
      [&](long thread) {
        for (long k = thread; k < stripes; k += threads)
          run(static_cast<int>(chunks * k / stripes), static_cast<int>(chunks * (k + 1) / stripes));
      },
      tbb::static_partitioner());
}

void group_by(const Buffer<int>& keys, int key_count, Groups& groups) {
  groups.start.resize(key_count + 1);
  groups.members.resize(keys.size());
  int* start = groups.start.data();
  const int* key = keys.data();
  std::fill_n(start, key_count + 1, 0);
  for (int i = 0; i < keys.size(); ++i) {
    if (key[i] >= 0) ++start[key[i]];
  }
  for (int k = 0; k < key_count; ++k) start[k + 1] += start[k];
  for (int i = keys.size() - 1; i >= 0; --i) {
    if (key[i] >= 0) groups.members.data()[--start[key[i]]] = i;
  }
}

}  // namespace toile::sim::inline cpu
