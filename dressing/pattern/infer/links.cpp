#include "dressing/pattern/infer/links.hpp"

#include <algorithm>

#include "core/parallel.hpp"

namespace toile::infer {
namespace {

constexpr double kLeastLink = -12;
constexpr std::size_t kLinksPerPart = 40;

/// Each tier or frill is wider than the last, so no parts can hang from each other in a circle.
bool may_hang(const Part& upper, const Part& lower) {
  if ((upper.ring.cuts & lower.ring.cuts).any()) return false;
  if (upper.role == lower.role && length_of(lower.ring.bottom) <= 1.01 * length_of(upper.ring.bottom)) return false;
  if (upper.role == Role::skirt) return lower.role == Role::skirt;
  return upper.role != Role::waistband || lower.role != Role::waistband;
}

/// By the girth of the lower part over that of the opening.
double girth_score(const Part& upper, const Opening& end, const Part& lower) {
  const double hole = length_of(end.loop), top = length_of(lower.top->loop), ratio = top / hole;
  const double exact = length_score(hole, top) > 0 ? 0.5 * length_score(hole, top) : kNever;
  if (end.kind == Opening::armhole)
    return std::max({exact + 2, 2 + within(ratio, 0.99, 1.1, 0.04), -4 + within(ratio, 0.85, 2, 0.05)}) +
           end.left * lower.top->left;
  const bool is_band = lower.role == Role::cuff || lower.role == Role::waistband;
  // Two bands in a row are rare, and far more often alternatives.
  if (is_band)
    return greater(exact, within(ratio, 0.65, 1.15, ratio > 1 ? 0.06 : 0.12)) + (upper.role == Role::cuff ? -8 : 0);
  return std::max({exact + 1, 1 + within(ratio, upper.role == Role::waistband ? 0.85 : 0.95, 1.08, 0.05),
                   -2 + within(ratio, 1, 3, 0.08)}) +
         (upper.role == Role::skirt ? -2 : 0);
}

/// Where seams join whole edges, each side is split wherever the other has a seam or dart, in proportion.
double proportion_score(const Cutting& cutting, const Border& upper, const Border& lower, int turn) {
  const int count = static_cast<int>(upper.size());
  const auto other = [&](int i) -> const Stretch& { return at(lower, turn + 2 * count - i); };
  const auto ratio = [&](int i) { return std::log(other(i).length / at(upper, i).length); };
  double score = 0;
  for (int i = 0; i < count; ++i) {
    const Stop &above = at(upper, i + 1).stop, &below = other(i).stop;
    const double step = std::abs(ratio(i + 1) - ratio(i));
    // An edge of a few millimetres has no proportion to speak of.
    const bool is_sliver = lesser(upper[i].length, at(upper, i + 1).length) < 0.008;
    const bool is_side = above.seam && below.seam;
    score += is_sliver      ? 0.3
             : step < 0.004 ? (is_side ? 0.3 : 1)
                            : -lesser(step / (is_side ? 0.3 : 0.1), 3.0) - (is_side ? 0 : 0.5);
    const auto is_centre = [&](const Stretch& one, const Stretch& next) {
      return cutting.cuts[one.place.cut].mirror == cutting.cuts[next.place.cut].hand;
    };
    if (is_side && is_centre(upper[i], at(upper, i + 1)) == is_centre(other(i), other(i + 1))) score += 0.7;
    if (!above.seam && !above.dart && !below.seam && !below.dart) score -= 1.5;
    score += ((std::abs(ratio(i)) < 0.003 ? 1 : 0) - square(ratio(i) / 0.6)) / count;
    score += agreement(cutting.words(upper[i].place.cut), cutting.words(other(i).place.cut)) * 2 * upper[i].length /
             length_of(upper);
  }
  return score;
}

/// That the front of one part comes over the front of the other, or at least not over its side.
double facing_score(const Part& upper, const Border& hole, const Part& lower, int turn) {
  const int count = static_cast<int>(hole.size());
  const auto middle = [](const Stretch& stretch) { return (stretch.round + stretch.round_end) / 2; };
  double score = 0;
  for (int i = 0; i < count; ++i) {
    const double apart =
        2 * kPi * (middle(hole[i]) - upper.front - middle(at(lower.top->loop, turn + 2 * count - i)) + lower.front);
    score += (1.5 * (std::cos(2 * apart) - 1) + std::min({upper.certainty, lower.certainty, 0.8}) * std::cos(apart)) *
             hole[i].length / length_of(hole);
  }
  return score;
}

Border top_of(const Ring& ring, int cut) {
  Border top;
  std::ranges::copy_if(ring.top, std::back_inserter(top),
                       [&](const Stretch& stretch) { return stretch.place.cut == cut; });
  return top;
}

/// Gores are alike but for where their tops are split, so the opening tells their order. Its stretch `last` is met
/// first.
std::vector<int> gores_along(const Ring& ring, const Border& hole, int last) {
  const double ratio = length_of(ring.top) / length_of(hole);
  std::vector<int> order;
  for (int next = last + static_cast<int>(hole.size()); order.size() < ring.stances.size();) {
    std::pair<double, int> best{1e9, -1};
    for (const Stance& stance : ring.stances) {
      const Border top = top_of(ring, stance.cut);
      double error = 0;
      for (int i = 0; i < std::ssize(top); ++i)
        error += std::abs(top[i].length - ratio * at(hole, next + static_cast<int>(hole.size()) - i).length);
      if (std::ranges::count(order, stance.cut) == 0) best = std::min(best, {error, stance.cut});
    }
    order.push_back(best.second);
    next -= static_cast<int>(top_of(ring, best.second).size());
  }
  return order;
}

bool is_gored(const Cutting& cutting, const Ring& ring) {
  const auto is_alike = [&](const Stance& stance) {
    return cutting.cuts[stance.cut].hand == cutting.cuts[ring.stances[0].cut].hand;
  };
  return ring.members > 2 && std::ssize(ring.stances) == ring.members && std::ranges::all_of(ring.stances, is_alike);
}

Link link_of(const Cutting& cutting, const std::vector<Part>& parts, Link link) {
  const Part &upper = parts[link.upper], &lower = parts[link.lower];
  const Opening& end = upper.ends[link.end];
  const Border& top = lower.top->loop;
  const double given = cutting.given.seams.empty() ? 0 : given_score(cutting, end.loop, top);
  link.score = kNever;
  if (!cutting.whole_edges) {
    link.score = greater(girth_score(upper, end, lower), given > 0 ? 0 : kNever) + given;
  } else if (top.size() == end.loop.size()) {
    const double girth = (upper.role == Role::cuff ? -1 : 1) +
                         within(length_of(top) / length_of(end.loop), end.kind == Opening::armhole ? 0.98 : 0.38,
                                upper.role == Role::sleeve ? 1.02 : 2.2, 0.2) +
                         given;
    for (int turn = 0; turn < std::ssize(top); ++turn) {
      if (is_gored(cutting, lower.ring)) {
        std::vector<int> gores = gores_along(lower.ring, end.loop, turn);
        const double score = girth + proportion_score(cutting, end.loop, with_gores(lower.ring, gores).top, turn);
        if (score > link.score + 1e-6) link = {link.upper, link.end, link.lower, score, turn, std::move(gores)};
        continue;
      }
      double score = girth + proportion_score(cutting, end.loop, top, turn);
      if (end.kind == Opening::trunk && !is_gored(cutting, upper.ring))
        score += facing_score(upper, end.loop, lower, turn);
      if (end.kind == Opening::armhole &&
          (turn + 1 + top.size() - lowest_stop(end.loop)) % top.size() == static_cast<std::size_t>(lowest_stop(top)))
        score += 1;
      if (score > link.score + 1e-6) std::tie(link.score, link.turn) = std::pair(score, turn);
    }
  }
  return link;
}

}  // namespace

Ring with_gores(Ring ring, const std::vector<int>& gores) {
  const Ring before = ring;
  const int count = static_cast<int>(gores.size());
  if (count > 0) ring.top.clear();
  for (int i = 0; i < count; ++i) {
    const auto index_of = [&](int cut) {
      return std::ranges::find(before.stances, cut, &Stance::cut) - before.stances.begin();
    };
    // The top is walked to the left, and the ring's joins are counted to the right.
    const int member = count - 1 - i, right = gores[(i + count - 1) % count];
    const double shift = before.stances[member].round - before.stances[index_of(gores[i])].round;
    for (Stretch stretch : top_of(before, gores[i])) {
      stretch.round += shift;
      stretch.round_end += shift;
      ring.top.push_back(stretch);
    }
    ring.stances[member] = before.stances[index_of(gores[i])];
    ring.stances[member].round += shift;
    ring.joins[member].sides = {before.joins[index_of(gores[i])].sides[0],
                                before.joins[(index_of(right) + count - 1) % count].sides[1]};
  }
  return ring;
}

std::vector<Link> links_of(const Cutting& cutting, const std::vector<Part>& parts) {
  const int count = static_cast<int>(parts.size());
  std::vector<std::vector<Link>> by_lower(count);
  parallel_for(count, 4, [&](int lower) {
    std::vector<Link>& links = by_lower[lower];
    for (int upper = 0; upper < count && parts[lower].top; ++upper) {
      for (int end = 0; end < std::ssize(parts[upper].ends) && may_hang(parts[upper], parts[lower]); ++end) {
        if (parts[upper].ends[end].kind != parts[lower].top->kind) continue;
        if (const Link link = link_of(cutting, parts, {upper, end, lower}); link.score > kLeastLink)
          links.push_back(link);
      }
    }
    std::ranges::stable_sort(links, std::greater(), [&](const Link& link) {
      return std::lround(
          1000 * (link.score + 2 * parts[link.upper].score / static_cast<double>(parts[link.upper].ring.cuts.count())));
    });
    links.resize(lesser(links.size(), kLinksPerPart));
  });
  std::vector<Link> links;
  for (const std::vector<Link>& some : by_lower) std::ranges::copy(some, std::back_inserter(links));
  return links;
}

}  // namespace toile::infer
