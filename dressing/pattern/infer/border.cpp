#include "dressing/pattern/infer/border.hpp"

#include <algorithm>
#include <tuple>

namespace toile::infer {

Border part(const Border& loop, Run run) {
  Border border;
  for (int i = run.first; i < run.end(); ++i) border.push_back(at(loop, i));
  return border;
}

Run between(const Border& loop, Run from, Run to) {
  const int count = static_cast<int>(loop.size()), first = from.end() % count;
  return {first, (to.first - first + count) % count};
}

bool overlap(const Border& loop, Run a, Run b) {
  return a.count + b.count + between(loop, a, b).count + between(loop, b, a).count != std::ssize(loop);
}

double length_of(const Border& border) {
  double length = 0;
  for (const Stretch& stretch : border) length += stretch.length;
  return length;
}

Vec2d chord_of(const Border& border) {
  Vec2d chord;
  for (const Stretch& stretch : border) chord += stretch.end - stretch.start;
  return chord;
}

Border mirrored(const Border& loop) {
  Border image;
  for (int i = static_cast<int>(loop.size()); i-- > 0;) {
    Stretch stretch = loop[i];
    std::swap(stretch.place, stretch.image);
    for (Place* place : {&stretch.place, &stretch.image}) std::swap(place->from, place->to);
    stretch.start = {-loop[i].end.x, loop[i].end.y};
    stretch.end = {-loop[i].start.x, loop[i].start.y};
    stretch.stop = at(loop, i + 1).stop;
    image.push_back(stretch);
  }
  return image;
}

Stop merged(const Stop& a, const Stop& b) {
  const auto turn = [](const Stop& stop) { return stop.mark == Mark::rounded ? kPi / 2 : stop.turn; };
  return {turn(a) + turn(b) - kPi, Mark::none, a.dart || b.dart, true};
}

void append(Border& to, const Border& more, const Stop& at_joint) {
  if (more.empty()) return;
  to.insert(to.end(), more.begin(), more.end());
  to[to.size() - more.size()].stop = at_joint;
}

Border sewn(const Border& one, Run a, const Border& other, Run b) {
  Border loop;
  append(loop, part(one, {a.end(), static_cast<int>(one.size()) - a.count}),
         merged(at(one, a.end()).stop, at(other, b.first).stop));
  append(loop, part(other, {b.end(), static_cast<int>(other.size()) - b.count}),
         merged(at(other, b.end()).stop, at(one, a.first).stop));
  return loop;
}

std::array<Border, 2> pinched(const Border& loop, Run a, Run b) {
  std::array<Border, 2> loops;
  append(loops[0], part(loop, between(loop, a, b)), merged(at(loop, a.end()).stop, at(loop, b.first).stop));
  append(loops[1], part(loop, between(loop, b, a)), merged(at(loop, b.end()).stop, at(loop, a.first).stop));
  return loops;
}

Border measured_off(const Border& loop, double distance, double length) {
  constexpr double kSliver = 0.002;
  const double whole = length_of(loop);
  double from = distance - whole * std::floor(distance / whole);
  Border border;
  for (int i = 0; i < 2 * std::ssize(loop) && from + length > kSliver; from -= at(loop, i++).length) {
    const Stretch& stretch = at(loop, i);
    if (from > stretch.length - kSliver) continue;
    const double low = from < kSliver ? 0 : from / stretch.length;
    const double high = from + length > stretch.length - kSliver ? 1 : (from + length) / stretch.length;
    Stretch& piece = border.emplace_back(stretch);
    for (Place* place : {&piece.place, &piece.image}) {
      const Place all = *place;
      place->from = low == 0 ? all.from : mix(all.from, all.to, low);
      place->to = high == 1 ? all.to : mix(all.from, all.to, high);
    }
    piece.start = mix(stretch.start, stretch.end, low);
    piece.end = mix(stretch.start, stretch.end, high);
    piece.length *= high - low;
    if (low > 0) piece.stop = {};
  }
  return border;
}

double distance_to(const Border& loop, int stop) { return length_of(part(loop, {0, stop})); }

double distance_round(const Border& loop, double round) {
  double along = 0, best = 0, nearest = 1;
  for (const Stretch& stretch : loop) {
    const double middle = (stretch.round + stretch.round_end) / 2, width = stretch.round_end - stretch.round;
    const double offset = std::remainder(round - middle, 1.0);
    const double share = width == 0 ? 0.5 : clamped(0.5 + offset / width, 0.0, 1.0),
                 miss = std::abs(offset - (share - 0.5) * width);
    if (miss < nearest - 1e-9) std::tie(nearest, best) = std::pair(miss, along + share * stretch.length);
    along += stretch.length;
  }
  return best;
}

int lowest_stop(const Border& loop) {
  return static_cast<int>(
      std::ranges::min_element(
          loop, {}, [](const Stretch& stretch) { return stretch.start.y - (stretch.stop.seam ? 0.02 : 0); }) -
      loop.begin());
}

}  // namespace toile::infer
