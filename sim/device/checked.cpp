#include "sim/device/checked.hpp"

#include <sys/mman.h>

#include <algorithm>
#include <cstring>
#include <map>
#include <numeric>
#include <random>
#include <span>
#include <stdexcept>
#include <typeindex>

#include "core/parallel.hpp"

namespace toile::sim::inline checked {
namespace {

constexpr std::size_t kArenaBytes = std::size_t{1} << 30;

/// One mapping, never reused, so that a single call opens or closes all device memory.
struct Arena {
  char* base =
      static_cast<char*>(mmap(nullptr, kArenaBytes, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0));
  std::size_t used = 0, open = 0;
  bool watched = true;                ///< the last launch was checked, so memory is closed until the next
  std::map<char*, std::size_t> live;  ///< the size of each allocation
  Traffic traffic;

  bool holds(const void* memory) const {
    return !std::less<const void*>()(memory, base) && std::less<const void*>()(memory, base + used);
  }
};

Arena& arena() {
  static Arena only;
  return only;
}

struct Access {
  Access() {
    if (arena().open < arena().used) mprotect(arena().base, arena().open = arena().used, PROT_READ | PROT_WRITE);
  }
  ~Access() {
    if (arena().watched) mprotect(arena().base, std::exchange(arena().open, 0), PROT_NONE);
  }
};

void snapshot(std::vector<char>& bytes) {
  bytes.clear();
  for (const auto& [memory, size] : arena().live) bytes.insert(bytes.end(), memory, memory + size);
}

void restore(const std::vector<char>& bytes) {
  const char* from = bytes.data();
  for (const auto& [memory, size] : arena().live) {
    std::memcpy(memory, from, size);
    from += size;
  }
}

/// The linear solver launches the same few kernels on the same layout many thousands of times.
bool is_due_for_checks(const std::type_info& kernel) {
  constexpr long kAlways = 200, kEvery = 61;
  static std::map<std::type_index, long> launches;
  const long launch = launches[kernel]++;
  return launch < kAlways || launch % kEvery == 0;
}

}  // namespace

void* allocate(std::size_t bytes) {
  if (arena().base == MAP_FAILED || arena().used + bytes > kArenaBytes) throw std::bad_alloc();
  arena().live[arena().base + arena().used] = bytes;
  return arena().base + std::exchange(arena().used, (arena().used + bytes + 63) / 64 * 64);
}

void release(void* memory) noexcept { arena().live.erase(static_cast<char*>(memory)); }

void copy_bytes(void* to, const void* from, std::size_t bytes) {
  const Access access;
  std::memcpy(to, from, bytes);
  if (arena().holds(to) && arena().holds(from)) {
    ++arena().traffic.launches;
  } else {
    ++arena().traffic.waits;
    arena().traffic.bytes += static_cast<long>(bytes);
  }
}

const Traffic& traffic() { return arena().traffic; }

void finish_launch(const std::function<void()>& finish) {
  const Access access;
  finish();
}

void for_each(int count, const std::function<void(int)>& kernel) {
  ++arena().traffic.launches;
  arena().watched = is_due_for_checks(kernel.target_type());
  const Access access;
  if (!arena().watched) return parallel_for(count, 256, kernel);

  static std::minstd_rand random;
  static std::vector<char> before;
  static std::vector<char> after;
  std::vector<int> order(count);
  std::iota(order.begin(), order.end(), 0);
  std::ranges::shuffle(order, random);

  snapshot(before);
  parallel_for(count, 64, [&](int i) { kernel(order[i]); });
  snapshot(after);
  restore(before);
  for (int i = count - 1; i >= 0; --i) kernel(order[i]);
  snapshot(before);
  if (before != after) throw std::logic_error("a kernel's result depends on the order of its threads");
}

void exclusive_scan(Buffer<int>& values) {
  const Access access;
  std::exclusive_scan(values.data(), values.data() + values.size(), values.data(), 0);
  arena().traffic.launches += 2;
}

void sort_with_indices(const Buffer<int>& keys, Buffer<int>& sorted, Buffer<int>& indices) {
  sorted.resize(keys.size());
  indices.resize(keys.size());
  const Access access;
  const std::span order(indices.data(), indices.size());
  const auto key_of = [&](int i) { return keys.data()[i]; };
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, key_of);
  std::ranges::transform(order, sorted.data(), key_of);
  arena().traffic.launches += 7;
}

}  // namespace toile::sim::inline checked
