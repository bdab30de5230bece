#include "dressing/pattern/infer/chain.hpp"

#include <algorithm>

#include "dressing/pattern/seams/plan.hpp"

namespace toile::inline proposing {
namespace {

std::vector<double> ends_of(const Chain& chain) {
  const double total = length_of(chain);
  std::vector<double> ends{0};
  for (const EdgeRange& link : chain) ends.push_back(ends.back() + link.length / total);
  return ends;
}

}  // namespace

double length_of(const Chain& chain) {
  double length = 0;
  for (const EdgeRange& link : chain) length += link.length;
  return length;
}

Chain reversed(Chain chain) {
  std::ranges::reverse(chain);
  for (EdgeRange& link : chain) std::swap(link.from, link.to);
  return chain;
}

Chain operator+(Chain a, const Chain& b) {
  for (const EdgeRange& link : b) {
    EdgeRange* last = a.empty() ? nullptr : &a.back();
    if (last != nullptr && last->piece == link.piece && last->edge == link.edge && last->second == link.second &&
        last->to == link.from) {
      last->to = link.to;
      last->length += link.length;
    } else {
      a.push_back(link);
    }
  }
  return a;
}

std::pair<Chain, Chain> halves_of(const Chain& chain) {
  constexpr double kNear = 0.004;
  std::pair<Chain, Chain> halves;
  double left = length_of(chain) / 2;
  for (const EdgeRange& link : chain) {
    if (left > kNear && left < link.length - kNear) {
      const double middle = mix(link.from, link.to, left / link.length);
      halves.first.push_back({link.piece, link.edge, link.from, middle, left, link.second});
      halves.second.push_back({link.piece, link.edge, middle, link.to, link.length - left, link.second});
    } else {
      (left > link.length / 2 ? halves.first : halves.second).push_back(link);
    }
    left -= link.length;
  }
  return halves;
}

std::vector<std::pair<Chain, Chain>> matched(const Chain& a, const Chain& b) {
  // With as many corners on each side they are surely meant to meet, even if the cloth between is eased.
  const double tolerance = a.size() == b.size() ? 0.06 : greater(0.015, 0.006 / length_of(a));
  const std::vector<int> meets = meeting_stops(ends_of(a), ends_of(b), tolerance);
  std::vector<std::pair<Chain, Chain>> pairs;
  std::size_t a_done = 0, b_done = 0;
  for (std::size_t i = 1; i <= a.size(); ++i) {
    const std::size_t j = i == a.size() ? b.size() : greater(meets[i], 0);
    if (j <= b_done || (j == b.size() && i < a.size())) continue;
    pairs.emplace_back(Chain(a.begin() + a_done, a.begin() + i), Chain(b.begin() + b_done, b.begin() + j));
    a_done = i;
    b_done = j;
  }
  return pairs;
}

}  // namespace toile::inline proposing
