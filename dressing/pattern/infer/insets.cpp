#include "dressing/pattern/infer/insets.hpp"

#include <algorithm>
#include <numeric>

namespace toile::infer {
namespace {

constexpr double kInsetScore = 5;

bool is_exact(double a, double b) { return std::abs(a - b) < 3e-4 + 2e-3 * a; }

/// A cut whose run is sewn to one of the neckline.
struct Inset {
  int cut = -1;
  Border border;  ///< from the start of that run; reversed for a lapel, which lies face down until it is turned
  int count = 0;
  bool is_turned = false;
  double error = 1e9;
};

Border face_down(const Border& loop) {
  Border other = loop;
  std::ranges::reverse(other);
  return other;
}

/// The cut that follows most of the neckline from this stop on.
Inset inset_at(const Cutting& cutting, const CutSet& used, const Border& neck, int first) {
  Inset best;
  for (int index = 0; index < std::ssize(cutting.cuts); ++index) {
    if (used[index] || cutting.cuts[index].area > 0.2) continue;
    const bool is_turned = std::ranges::count_if(cutting.cuts[index].border, [](const Stretch& stretch) {
                             return stretch.stop.turn > radians(20);
                           }) == 3;
    const Border border = is_turned ? face_down(cutting.cuts[index].border) : cutting.cuts[index].border;
    const int size = static_cast<int>(border.size());
    for (int last = 0; last < size; ++last) {
      int count = 0;
      double error = 0;
      for (; count < size - 2 && first + count < std::ssize(neck) &&
             is_exact(neck[first + count].length, at(border, last + size - count).length);
           ++count)
        error += std::abs(neck[first + count].length - at(border, last + size - count).length);
      if (count == 0) continue;
      const Border turned = infer::part(border, {last + size - count + 1, size});
      // A lapel is widest where the neckline is highest, and a hood's back seam is its curved one.
      const double rise = neck[first + count - 1].end.y - neck[first].start.y;
      if (is_turned && (turned[count].length < turned.back().length) == (rise > 0)) error += 1e-3;
      error -= 1e-5 * agreement(cutting.words(index), cutting.words(neck[first].place.cut));
      // Of a rectangle's two long edges, the one that is drawn lower stands on the neckline.
      error -= 1e-6 * normalized(turned[0].end - turned[0].start).x;
      if (count > best.count || (count == best.count && error < best.error - 1e-7))
        best = {index, turned, count, is_turned, error};
    }
  }
  return best;
}

/// Sews up from the neckline between two neighbours, for as long as their edges agree.
void zip(const Inset& one, const Inset& next, bool is_hood, Part& part) {
  const int free = static_cast<int>(lesser(one.border.size() - one.count, next.border.size() - next.count));
  for (int i = 0; i < (is_hood ? free - 1 : 1); ++i) {
    const Stretch &a = one.border[one.border.size() - 1 - i], &b = next.border[next.count + i];
    if (!is_exact(a.length, b.length)) return;
    part.ring.joins.push_back({{{{a}, {b}}}, one.is_turned != next.is_turned ? Join::turned : Join::plain});
  }
}

}  // namespace

bool set_godets(const Cutting& cutting, Part& part) {
  const CutSet before = part.ring.cuts;
  for (std::size_t host = 0; host < cutting.cuts.size(); ++host) {
    if (!before[host]) continue;
    // Godets that are alike go in from left to right.
    std::vector<Join> slits = cutting.cuts[host].darts;
    std::ranges::stable_sort(slits, {}, [](const Join& slit) { return slit.sides[0][0].start.x; });
    for (const Join& slit : slits) {
      if (!is_in_hem(cutting, part.ring, slit)) continue;
      const auto& [in, out] = slit.sides;
      for (int index = 0; index < std::ssize(cutting.cuts); ++index) {
        const Border& border = cutting.cuts[index].border;
        if (part.ring.cuts[index] || border.size() != 3 ||
            agreement(cutting.words(index), cutting.words(static_cast<int>(host))) < 0)
          continue;
        int tip = -1;
        for (int stop = 0; stop < 3; ++stop) {
          if (length_score(border[stop].length, length_of(in)) > 2 &&
              length_score(at(border, stop + 2).length, length_of(out)) > 2)
            tip = stop;
        }
        if (tip < 0) continue;
        part.ring.joins.push_back({{in, {border[tip]}}});
        part.ring.joins.push_back({{out, {at(border, tip + 2)}}});
        part.ring.cuts.set(index);
        part.ring.stances.push_back(
            {index, normalized(border[tip].start - mix(border[tip].end, at(border, tip + 2).start, 0.5)), -1});
        part.score += kInsetScore + worth_of(cutting, index);
        break;
      }
    }
  }
  return part.ring.cuts != before;
}

namespace {

/// A collar's fall is sewn to the top of its stand, and lies face down until it is turned.
void set_fall(const Cutting& cutting, const Inset& stand, Part& part) {
  for (int index = 0; index < std::ssize(cutting.cuts); ++index) {
    if (part.ring.cuts[index] || !cutting.words(index).has(Word::collar)) continue;
    for (const Stretch& edge : cutting.cuts[index].border) {
      const auto top = std::find_if(stand.border.begin() + stand.count, stand.border.end(), [&](const Stretch& free) {
        return free.length > 0.15 && is_exact(free.length, edge.length);
      });
      if (top == stand.border.end() || part.ring.cuts[index]) continue;
      part.ring.joins.push_back({{{{*top}, {edge}}}, Join::turned});
      part.ring.cuts.set(index);
      part.ring.stances.push_back({index, {}, part.neck[0].round});
      part.set_in[index] = Role::collar;
      part.score += kInsetScore + worth_of(cutting, index);
    }
  }
}

bool set_neckwear_from(const Cutting& cutting, int start, Part& part) {
  part.neck = infer::part(part.neck, {start, static_cast<int>(part.neck.size())});
  std::vector<Inset> insets;
  for (int stop = 0; stop < std::ssize(part.neck); stop += insets.back().count) {
    const Inset& inset = insets.emplace_back(inset_at(cutting, part.ring.cuts, part.neck, stop));
    if (inset.count == 0) return false;
    const Border seam = infer::part(inset.border, {0, inset.count});
    part.ring.joins.push_back(
        {{infer::part(part.neck, {stop, inset.count}), seam}, inset.is_turned ? Join::turned : Join::plain});
    part.ring.cuts.set(inset.cut);
    const bool is_hood = length_of(inset.border) > length_of(seam) + 0.55 && inset.border.size() > 4;
    part.ring.stances.push_back({inset.cut, {}, part.neck[stop].round});
    part.set_in[inset.cut] = is_hood ? Role::hood : Role::collar;
    part.score += kInsetScore + worth_of(cutting, inset.cut);
  }
  for (std::size_t i = 0; i < insets.size() && insets.size() > 1; ++i) {
    const Inset &one = insets[i], &next = insets[(i + 1) % insets.size()];
    const bool is_hood = part.set_in[one.cut] == Role::hood, at_front = i + 1 == insets.size();
    if (!at_front || (!is_hood && !one.is_turned)) zip(one, next, is_hood, part);
  }
  if (insets.size() == 1) {
    zip(insets[0], insets[0], false, part);
    set_fall(cutting, insets[0], part);
  }
  part.neck.clear();
  return true;
}

}  // namespace

bool set_neckwear(const Cutting& cutting, Part& part) {
  if (part.neck.empty() || part.ends.size() < 3) return false;
  // Pieces most often start at the centre front, but a neckband may run across it.
  const double front = distance_round(part.neck, part.front);
  std::vector<int> starts(part.neck.size());
  std::iota(starts.begin(), starts.end(), 0);
  std::ranges::stable_sort(starts, {}, [&](int stop) { return std::abs(distance_to(part.neck, stop) - front); });
  for (const int start : starts) {
    const Border neck = infer::part(part.neck, {start, static_cast<int>(part.neck.size())});
    if (inset_at(cutting, part.ring.cuts, neck, 0).count == 0) continue;
    if (Part tried = part; set_neckwear_from(cutting, start, tried)) {
      part = std::move(tried);
      return true;
    }
  }
  return false;
}

}  // namespace toile::infer
