#include "dressing/pattern/read/paper/stitch.hpp"

#include <algorithm>

#include "dressing/pattern/read/paper/cells.hpp"

namespace toile::paper {
namespace {

/// Chain n has the ends 2n and 2n + 1.
Vec2d end_of(const std::vector<Chain>& chains, int end) {
  return end % 2 == 0 ? chains[end / 2].points.front() : chains[end / 2].points.back();
}

Vec2d heading_of(const std::vector<Chain>& chains, int end) {
  const Polyline& points = chains[end / 2].points;
  return normalized(end_of(chains, end) - points[end % 2 == 0 ? 1 : points.size() - 2]);
}

/// For each end, the one that it would join, or -1.
std::vector<int> choose_mates(const std::vector<Chain>& chains, Joint joint, double reach, const Kin& kin,
                              const Paper& paper) {
  const int count = 2 * static_cast<int>(chains.size());
  const auto is_loose = [&](int end) {
    return !chains[end / 2].is_closed() && !paper.pens[chains[end / 2].pen].only_fills;
  };
  Cells cells(reach, paper);
  for (int end = 0; end < count; ++end) {
    if (is_loose(end)) cells.add(end_of(chains, end), end);
  }
  std::vector<int> mates(count, -1);
  for (int end = 0; end < count; ++end) {
    if (!is_loose(end)) continue;
    const Vec2d at = end_of(chains, end), heading = heading_of(chains, end);
    double least = reach;
    int touching = 0;
    cells.near(at, [&](int other) {
      const Vec2d step = end_of(chains, other) - at;
      if (other == end || norm(step) > reach || !kin(chains[end / 2], chains[other / 2])) return;
      if (other / 2 == end / 2 && length_of(chains[end / 2].points) < 2 * norm(step) + 4 * kTouch) return;
      touching += int(norm(step) <= kTouch);
      if (joint == Joint::onward && (dot(heading, heading_of(chains, other)) > -0.9 ||
                                     std::abs(cross(heading, step)) > 0.3 * std::abs(dot(heading, step)) + kTouch))
        return;
      // Two lines that run side by side and stop are not one line.
      if (joint == Joint::nearest && norm(step) > 3 * kMm && dot(heading, heading_of(chains, other)) > 0.99) return;
      if (norm(step) <= least) std::tie(least, mates[end]) = std::pair(norm(step), other);
    });
    if (touching > 1 && joint != Joint::nearest) mates[end] = -1;
  }
  return mates;
}

bool is_same_line(const Stroke& a, const Stroke& b) {
  const auto is_near = [](Vec2d p, Vec2d q) { return norm(p - q) < kTouch; };
  return a.points.size() == b.points.size() &&
         (std::ranges::equal(a.points, b.points, is_near) ||
          std::equal(a.points.begin(), a.points.end(), b.points.rbegin(), is_near));
}

}  // namespace

std::vector<Chain> stitch(std::vector<Chain> chains, Joint joint, double reach, const Kin& kin, const Paper& paper) {
  const std::vector<int> mates = choose_mates(chains, joint, reach, kin, paper);
  const auto mate_of = [&](int end) { return mates[end] >= 0 && mates[mates[end]] == end ? mates[end] : -1; };
  std::vector<bool> is_taken(chains.size());
  std::vector<Chain> joined;
  for (int first = 0; first < std::ssize(chains); ++first) {
    if (is_taken[first]) continue;
    int start = 2 * first;
    while (mate_of(start) >= 0 && (start = mate_of(start) ^ 1) != 2 * first) continue;
    Chain whole;
    double longest = -1;
    const auto go_to = [&](Vec2d point) {
      const double gap = norm(point - whole.points.back());
      if (gap > whole.gap()) whole.widest_gap = {whole.points.back(), point};
      if (gap <= kTouch) whole.points.pop_back();
    };
    int end = start;
    for (; end >= 0 && !is_taken[end / 2]; end = mate_of(end ^ 1)) {
      Chain& part = chains[end / 2];
      is_taken[end / 2] = true;
      if (end % 2 == 1) std::ranges::reverse(part.points);
      if (!whole.points.empty()) go_to(part.points.front());
      if (part.gap() > whole.gap()) whole.widest_gap = part.widest_gap;
      whole.points.insert(whole.points.end(), part.points.begin(), part.points.end());
      if (const double length = length_of(part.points); length > longest)
        std::tie(longest, whole.pen, whole.group, whole.size) = std::tuple(length, part.pen, part.group, part.size);
    }
    if (end >= 0) {
      go_to(whole.points.front());
      whole.points.push_back(whole.points.front());
    }
    whole.order = chains[first].order;
    joined.push_back(std::move(whole));
  }
  return joined;
}

Kin same_ink(const Paper& paper) {
  return [&paper](const Stroke& a, const Stroke& b) {
    const Pen &one = paper.pens[a.pen], &other = paper.pens[b.pen];
    return a.size == b.size && one.colour == other.colour && same_width(one, other) &&
           paper.layer_of(a.group) == paper.layer_of(b.group);
  };
}

Kin same_pen(const Paper& paper) {
  return [ink = same_ink(paper)](const Stroke& a, const Stroke& b) { return a.pen == b.pen && ink(a, b); };
}

void stitch_paper(Paper& paper, double gap) {
  const Kin ink = same_ink(paper), pen = same_pen(paper);
  std::vector<Chain> chains;
  Cells middles(kTouch, paper);
  for (Stroke& stroke : paper.strokes) {
    const Vec2d middle = bounds_of(stroke.points).centre();
    stroke.points = without_repeats(stroke.points, kTouch / 100);
    bool is_new = stroke.points.size() > 1;
    middles.near(middle, [&](int other) {
      is_new = is_new && !(pen(stroke, chains[other]) && is_same_line(stroke, chains[other]));
    });
    if (!is_new) continue;
    stroke.order = static_cast<int>(chains.size());
    middles.add(middle, stroke.order);
    chains.push_back({std::move(stroke)});
  }

  for (const Kin& kin : {pen, ink}) chains = stitch(std::move(chains), Joint::touching, kTouch, kin, paper);
  for (const Kin& kin : {pen, ink}) chains = stitch(std::move(chains), Joint::onward, greater(gap, kTouch), kin, paper);
  paper.strokes.assign(std::make_move_iterator(chains.begin()), std::make_move_iterator(chains.end()));
}

}  // namespace toile::paper
