#include "core/geometry/spatial_order.hpp"

#include <algorithm>
#include <bit>
#include <cstdint>
#include <span>

#include "core/parallel.hpp"

namespace toile {
namespace {

/// A place along an axis, above a point's index, so that no two are equal.
using SortKey = std::uint64_t;

std::uint32_t index_in(SortKey key) { return static_cast<std::uint32_t>(key); }

/// std::nth_element, but its partition has no branch to mispredict, which makes it some four times as fast.
void select_least(std::span<SortKey> keys, std::size_t count) {
  constexpr std::size_t kFew = 4;
  for (int tries = 64; keys.size() > kFew && tries > 0 && count > 0; --tries) {
    const SortKey a = keys[keys.size() / 4], b = keys[keys.size() / 2], c = keys[keys.size() * 3 / 4];
    const SortKey pivot = greater(lesser(a, b), lesser(greater(a, b), c));
    std::size_t below = 0;
    for (SortKey& key : keys) {
      const bool is_below = key < pivot;
      std::swap(key, keys[below]);
      below += static_cast<std::size_t>(is_below);
    }
    keys = below > count ? keys.first(below) : keys.subspan(below);
    count -= below > count ? 0 : below;
  }
  if (count > 0) std::nth_element(keys.begin(), keys.begin() + static_cast<std::ptrdiff_t>(count), keys.end());
}

void halve(const std::vector<Vec3f>& points, std::span<SortKey> members) {
  constexpr std::size_t kWorthAThread = 2048;
  if (members.size() <= 2) return;
  Vec3f low = points[index_in(members[0])], high = low;
  for (const SortKey member : members) {
    low = lesser(low, points[index_in(member)]);
    high = greater(high, points[index_in(member)]);
  }
  const Vec3f size = high - low;
  const auto axis = size.x >= size.y && size.x >= size.z ? &Vec3f::x : size.y >= size.z ? &Vec3f::y : &Vec3f::z;
  // The bits of floats that are not negative sort as the floats do.
  for (SortKey& member : members)
    member =
        SortKey{std::bit_cast<std::uint32_t>(points[index_in(member)].*axis - low.*axis)} << 32U | index_in(member);
  const std::size_t half = std::bit_floor(members.size() - 1);
  select_least(members, half);
  const auto halve_side = [&](int side) { halve(points, side == 0 ? members.first(half) : members.subspan(half)); };
  if (members.size() > kWorthAThread) return parallel_chunks(2, halve_side);
  halve_side(0);
  halve_side(1);
}

}  // namespace

std::vector<int> spatial_order(const std::vector<Vec3d>& points) {
  std::vector<Vec3f> rounded(points.size());
  std::vector<SortKey> keys(points.size());
  for (std::size_t i = 0; i < points.size(); ++i) {
    rounded[i] = points[i].as<float>();
    keys[i] = i;
  }
  halve(rounded, keys);
  std::vector<int> order(points.size());
  std::ranges::transform(keys, order.begin(), index_in);
  return order;
}

}  // namespace toile
