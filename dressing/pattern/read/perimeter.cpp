#include "dressing/pattern/read/perimeter.hpp"

#include <algorithm>

#include "dressing/pattern/seams/plan.hpp"

namespace toile {
namespace {

constexpr double kSameDistance = 1e-7;

}  // namespace

Perimeter::Perimeter(const std::vector<PanelEdge>& edges) : line_{edges.front().points.front()} {
  for (const PanelEdge& edge : edges) {
    line_.insert(line_.end(), edge.points.begin() + 1, edge.points.end());
    stops_.push_back(stops_.back() + length_of(edge.points));
  }
}

double Perimeter::snapped(double distance) const {
  // Another program measures curves a little differently, and its shares of the whole carry that.
  constexpr double kReach = 0.002;
  const double laps = std::floor(distance / length()) * length();
  const double nearest = laps + std::ranges::min(stops_, {}, [&](double at) { return std::abs(laps + at - distance); });
  return std::abs(nearest - distance) < kReach ? nearest : distance;
}

std::vector<Stretch> Perimeter::parts_of(Stretch whole) const {
  const double low = snapped(lesser(whole.from, whole.to)), high = snapped(greater(whole.from, whole.to));
  std::vector<Stretch> parts;
  for (const double laps : {-length(), 0.0, length()}) {
    for (std::size_t i = 1; i < stops_.size(); ++i) {
      const Stretch part{greater(stops_[i - 1], low - laps), lesser(stops_[i], high - laps)};
      if (part.to - part.from > 10 * kSameDistance) parts.push_back(part);
    }
  }
  if (whole.to < whole.from) {
    std::ranges::reverse(parts);
    for (Stretch& part : parts) std::swap(part.from, part.to);
  }
  return parts;
}

bool Perimeter::is_sewn(const Stretch& part) const {
  return std::ranges::any_of(sewn_, [&](const Stretch& other) { return overlap(part, other); });
}

void Perimeter::sew(const Stretch& part) {
  sewn_.push_back(part);
  for (const double end : {part.from, part.to}) {
    const auto next = std::ranges::lower_bound(stops_, end - kSameDistance);
    if (next != stops_.end() && *next > end + kSameDistance) stops_.insert(next, end);
  }
}

int Perimeter::index_of(const Stretch& part) const {
  return static_cast<int>(std::ranges::lower_bound(stops_, (part.from + part.to) / 2) - stops_.begin()) - 1;
}

std::vector<PieceEdge> Perimeter::edges() const {
  std::vector<PieceEdge> edges;
  for (std::size_t i = 1; i < stops_.size(); ++i) {
    Polyline points = without_repeats(part_of(line_, stops_[i - 1], stops_[i]), kSameDistance / 10);
    if (i > 1) points.front() = edges.back().points.back();
    edges.push_back({{.points = points, .number = static_cast<int>(i)}});
  }
  edges.back().points.back() = edges.front().points.front();
  return edges;
}

bool overlap(const Stretch& a, const Stretch& b) {
  const double low = greater(lesser(a.from, a.to), lesser(b.from, b.to));
  return lesser(greater(a.from, a.to), greater(b.from, b.to)) - low > 2 * kSameDistance;
}

std::vector<std::array<Stretch, 2>> matched_parts(const std::array<std::vector<Stretch>, 2>& sides) {
  constexpr double kCornersMeet = 0.006;
  std::array<std::vector<double>, 2> shares{{{0}, {0}}};
  double longest = 0;
  for (const int side : {0, 1}) {
    for (const Stretch& part : sides[side]) shares[side].push_back(shares[side].back() + part.length());
    const double total = shares[side].back();
    for (double& share : shares[side]) share /= total;
    longest = greater(longest, total);
  }
  const std::vector<int> meets = meeting_stops(shares[0], shares[1], kCornersMeet / longest);
  for (std::size_t i = 0; i < meets.size(); ++i) {
    if (meets[i] >= 0) shares[1][meets[i]] = shares[0][i];
  }

  std::vector<double> cuts;
  std::ranges::set_union(shares[0], shares[1], std::back_inserter(cuts));
  std::vector<std::array<Stretch, 2>> pairs;
  for (std::size_t i = 1; i < cuts.size(); ++i) {
    const auto part_on = [&](int side) {
      const auto end = std::ranges::lower_bound(shares[side], cuts[i]);
      const Stretch& whole = sides[side][end - shares[side].begin() - 1];
      const auto at = [&](double share) { return mix(whole.from, whole.to, (share - end[-1]) / (*end - end[-1])); };
      return Stretch{at(cuts[i - 1]), at(cuts[i])};
    };
    const Stretch a = part_on(0), b = part_on(1);
    if (lesser(a.length(), b.length()) > 10 * kSameDistance) pairs.push_back({a, b});
  }
  return pairs;
}

}  // namespace toile
