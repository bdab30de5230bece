#include "dressing/pattern/infer/insets.hpp"

#include <algorithm>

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
Inset inset_at(const Cutting& cutting, const Part& part, int first) {
  const Border& neck = part.neck;
  Inset best;
  for (int index = 0; index < std::ssize(cutting.cuts); ++index) {
    if (part.ring.cuts[index] || cutting.cuts[index].area > 0.2) continue;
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
    for (std::size_t slit = 0; before[host] && slit < cutting.cuts[host].darts.size(); ++slit) {
      if (!is_in_hem(cutting, part.ring, cutting.cuts[host].darts[slit])) continue;
      const auto& [in, out] = cutting.cuts[host].darts[slit].sides;
      for (int index = 0; index < std::ssize(cutting.cuts); ++index) {
        const Border& border = cutting.cuts[index].border;
        if (part.ring.cuts[index] || border.size() != 3) continue;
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

bool set_neckwear(const Cutting& cutting, Part& part) {
  // From the centre front, where nothing runs across.
  if (part.neck.empty() || part.ends.size() < 3) return false;
  const double front = distance_round(part.neck, part.front);
  int start = 0;
  for (int stop = 0; stop < std::ssize(part.neck); ++stop) {
    if (std::abs(distance_to(part.neck, stop) - front) < std::abs(distance_to(part.neck, start) - front)) start = stop;
  }
  part.neck = infer::part(part.neck, {start, static_cast<int>(part.neck.size())});
  std::vector<Inset> insets;
  for (int stop = 0; stop < std::ssize(part.neck); stop += insets.back().count) {
    const Inset& inset = insets.emplace_back(inset_at(cutting, part, stop));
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
  part.neck.clear();
  return true;
}

}  // namespace toile::infer
