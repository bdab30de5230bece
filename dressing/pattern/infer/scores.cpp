#include "dressing/pattern/infer/scores.hpp"

#include <algorithm>

namespace toile::infer {
namespace {

bool is_notch(const Stop& stop) { return stop.mark == Mark::notch || stop.mark == Mark::double_notch; }

std::vector<double> notches_along(const Border& border) {
  std::vector<double> notches;
  double along = 0;
  for (const Stretch& stretch : border) {
    if (along > 0 && is_notch(stretch.stop)) notches.push_back(along);
    along += stretch.length;
  }
  return notches;
}

double notch_score(const Side& a, const Side& b) {
  constexpr double kMeeting = 0.012;
  const std::vector<double> own = notches_along(a.border), others = notches_along(b.border);
  const auto meets = [&](double along) {
    return std::ranges::any_of(
        others, [&](double other) { return std::abs(along / a.length + other / b.length - 1) * a.length < kMeeting; });
  };
  const auto met = static_cast<double>(std::ranges::count_if(own, meets));
  return lesser(met, 2.0) - 0.3 * lesser(static_cast<double>(own.size() + others.size()) - 2 * met, 3.0);
}

bool is_no_edge(const Stretch& stretch) { return stretch.place.edge == kAxis || is_slit(stretch); }

}  // namespace

double within(double value, double low, double high, double spread) {
  const double outside = value > high ? std::log(value / high) : value < low ? std::log(low / greater(value, 1e-6)) : 0;
  return -square(outside / spread) / 2;
}

double length_score(double a, double b) {
  const double length = greater(a, b), difference = std::abs(a - b);
  const auto bell = [&](double spread) { return std::exp(-square(difference / spread) / 2); };
  // Drafted alike, trued by hand, or eased.
  return std::log(16 * bell(0.0005 + 0.001 * length) + 4 * bell(0.001 + 0.015 * length) +
                  0.7 * bell(0.003 + 0.06 * length) + 0.02 * bell(0.003 + 0.14 * length) + 1e-9);
}

double ending_score(const Stop& stop) {
  if (stop.mark == Mark::rounded) return -0.5;
  if (stop.turn > radians(45)) return 0;
  if (stop.turn > radians(10)) return -1.0 * square((radians(45) - stop.turn) / radians(35));
  return is_notch(stop) || std::abs(stop.turn) > radians(3) ? -1.5 : -5;
}

double passing_score(const Stop& stop) {
  if (stop.mark == Mark::rounded) return -1;
  const double turn = greater(0.0, std::abs(stop.turn) - radians(15));
  return -lesser(square(turn / radians(35)), turn / radians(25)) * (stop.dart ? 0.4 : 1);
}

double smoothness(const Border& loop) {
  double score = 0;
  for (const Stretch& stretch : loop) score += passing_score(stretch.stop);
  return score;
}

std::vector<Side> sides_of(const Border& loop, double least) {
  std::vector<Side> sides;
  const int count = static_cast<int>(loop.size());
  for (int first = 0; first < count; ++first) {
    Side side{{first, 0}};
    double inner = 0;
    while (side.run.count < count - 1 && inner >= least) {
      const Stretch& stretch = at(loop, side.run.end());
      side.bend += stretch.bend + (side.run.count > 0 ? stretch.stop.turn : 0);
      side.border.push_back(stretch);
      side.length += stretch.length;
      ++side.run.count;
      side.after = at(loop, side.run.end()).stop;
      side.score = inner + ending_score(loop[first].stop) + ending_score(side.after);
      if (side.score >= least) sides.push_back(side);
      inner += passing_score(side.after);
    }
  }
  return sides;
}

double given_score(const Cutting& cutting, const Border& a, const Border& b) {
  constexpr double kCertain = 12;
  const auto share_in = [&](const Border& border, const std::vector<Place>& places) {
    double length = 0;
    for (const Stretch& stretch : border) {
      const double middle = (stretch.place.from + stretch.place.to) / 2;
      const auto holds = [&](const Place& place) {
        return place.cut == cutting.cuts[stretch.place.cut].blank && place.edge == stretch.place.edge &&
               (middle - place.from) * (middle - place.to) < 0;
      };
      if (std::ranges::any_of(places, holds)) length += stretch.length;
    }
    return length / length_of(border);
  };
  double agrees = 0, is_taken = 0;
  for (const auto& sides : cutting.given.seams) {
    for (const int first : {0, 1}) {
      const double in_a = share_in(a, sides[first]), in_b = share_in(b, sides[1 - first]);
      agrees = greater(agrees, lesser(in_a, in_b));
      is_taken = std::max({is_taken, in_a, in_b});
    }
  }
  return agrees > 0.1 ? kCertain * agrees : -kCertain * is_taken;
}

double centre_seam_score(const Side& side) {
  // It is straight and meets an edge squarely, unless it is the hollow of a crotch seam.
  const double off_square = lesser(std::abs(side.border[0].stop.turn - kPi / 2), std::abs(side.after.turn - kPi / 2));
  double score = -lesser(off_square / radians(12), 2.5) - (side.bend > radians(12) ? 0.7 : 0) +
                 lesser(0.0, 0.7 * std::log(side.length / 0.25));
  for (std::size_t i = 1; i < side.border.size(); ++i) {
    const Stop& stop = side.border[i].stop;
    score -= stop.dart ? 2 : stop.mark == Mark::none ? lesser(std::abs(stop.turn) / radians(8), 3.0) : 0;
  }
  return score;
}

double likeness(const Side& a, const Side& b) {
  return -lesser(square(lesser(std::abs(a.bend + b.bend), std::abs(a.bend - b.bend)) / radians(45)), 5.0);
}

double seam_score(const Cutting& cutting, const Side& a, const Side& b) {
  constexpr double kMirrorImages = 1.2, kAlike = 2;
  const double given = cutting.given.seams.empty() ? 0 : given_score(cutting, a.border, b.border);
  if (given <= 0 && std::abs(a.length - b.length) > 0.01 + 0.3 * greater(a.length, b.length)) return kNever;
  if (std::ranges::any_of(a.border, is_no_edge) || std::ranges::any_of(b.border, is_no_edge)) return kNever;
  double score = greater(length_score(a.length, b.length), given > 0 ? 0 : kNever) + notch_score(a, b);
  if (cutting.whole_edges) {
    if (a.border.size() != b.border.size()) return kNever;
    for (std::size_t i = 0; i < a.border.size(); ++i)
      score += 0.3 * within((a.border[i].length / a.length * b.length + 0.03) /
                                (b.border[b.border.size() - 1 - i].length + 0.03),
                            0.97, 1.03, 0.1);
  }
  // The lengths of cuts that are alike agree whether or not they are sewn together.
  const int one = a.border[0].place.cut, other = b.border.back().place.cut;
  if (cutting.cuts[one].shape == cutting.cuts[other].shape && (one != other || cutting.whole_edges))
    score = lesser(score, cutting.cuts[one].mirror < 0 && one != other ? kAlike : kMirrorImages) +
            (cutting.cuts[one].hand == cutting.cuts[other].hand ? 0 : centre_seam_score(a));
  // Gores that are alike would tile head to tail, but are sewn head to head.
  if (one != other && cutting.cuts[one].hand == cutting.cuts[other].hand)
    score -= lesser(std::abs(a.border[0].stop.turn - b.after.turn) / radians(4), 4.0);
  // Two deep hollows are an armhole or a neckline, unless they are the two sides of a crotch.
  if (greater(a.bend, b.bend) < radians(-50) && cutting.cuts[one].shape != cutting.cuts[other].shape) score -= 4;
  return score + likeness(a, b) + given;
}

}  // namespace toile::infer
