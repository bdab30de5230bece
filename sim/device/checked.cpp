#include "sim/device/checked.hpp"

#include <sys/mman.h>

#include <algorithm>
#include <cstring>
#include <numeric>
#include <random>
#include <stdexcept>

#include "core/parallel.hpp"

namespace toile::sim::inline checked {
namespace {

constexpr std::size_t kArenaBytes = std::size_t{1} << 30;

/// One mapping, never reused, so that a single call opens or closes all device memory.
struct Arena {
  char* base =
      static_cast<char*>(mmap(nullptr, kArenaBytes, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0));
  std::size_t used = 0;
};

Arena& arena() {
  static Arena only;
  return only;
}

struct Access {
  Access() { mprotect(arena().base, arena().used, PROT_READ | PROT_WRITE); }
  ~Access() { mprotect(arena().base, arena().used, PROT_NONE); }
};

}  // namespace

void* allocate(std::size_t bytes) {
  if (arena().base == MAP_FAILED || arena().used + bytes > kArenaBytes) throw std::bad_alloc();
  return arena().base + std::exchange(arena().used, (arena().used + bytes + 63) / 64 * 64);
}

void release(void* /*memory*/) noexcept {}

void copy_bytes(void* to, const void* from, std::size_t bytes) {
  const Access access;
  std::memcpy(to, from, bytes);
}

void for_each(int count, const std::function<void(int)>& kernel) {
  static std::minstd_rand random;
  static std::vector<char> before;
  static std::vector<char> after;
  std::vector<int> order(count);
  std::iota(order.begin(), order.end(), 0);
  std::ranges::shuffle(order, random);

  const Access access;
  char* memory = arena().base;
  before.assign(memory, memory + arena().used);
  parallel_for(count, 64, [&](int i) { kernel(order[i]); });
  after.assign(memory, memory + arena().used);
  std::ranges::copy(before, memory);
  for (int i = count - 1; i >= 0; --i) kernel(order[i]);
  if (!std::equal(after.begin(), after.end(), memory))
    throw std::logic_error("a kernel's result depends on the order of its threads");
}

void exclusive_scan(Buffer<int>& values) {
  const Access access;
  std::exclusive_scan(values.data(), values.data() + values.size(), values.data(), 0);
}

void sort_with_indices(const Buffer<int>& keys, Buffer<int>& sorted, Buffer<int>& indices) {
  std::vector<int> key = keys.download();
  std::vector<int> order(key.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](int i) { return key[i]; });
  std::ranges::sort(key);
  sorted.upload(key);
  indices.upload(order);
}

}  // namespace toile::sim::inline checked
