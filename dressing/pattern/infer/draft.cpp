#include "dressing/pattern/infer/draft.hpp"

#include <algorithm>

namespace toile::infer {
namespace {

Border from_distance(const Border& loop, double distance) { return measured_off(loop, distance, length_of(loop)); }

/// A stop within a few millimetres is what was meant.
double snapped(const Border& loop, double distance) {
  for (int stop = 0; stop <= std::ssize(loop); ++stop) {
    if (std::abs(distance_to(loop, stop) - distance) < 0.012 && at(loop, stop).stop.seam)
      return distance_to(loop, stop);
  }
  return distance;
}

int first_seam(const Border& loop) {
  const auto seam = std::ranges::find_if(loop, [](const Stretch& stretch) { return stretch.stop.seam; });
  return seam == loop.end() ? 0 : static_cast<int>(seam - loop.begin());
}

/// The notch nearest to the top of a cap, or else that top.
double crown_of(const Border& cap) {
  const auto height = [](const Stretch& stretch) {
    return stretch.start.y + (stretch.stop.mark == Mark::notch ? 0.01 : 0);
  };
  const auto top = std::ranges::max_element(cap, {}, height);
  if (top->stop.mark == Mark::notch) return distance_to(cap, static_cast<int>(top - cap.begin()));
  return distance_to(cap, lowest_stop(cap)) + length_of(cap) / 2;
}

class Drafter {
 public:
  Drafter(const Cutting& cutting, const std::vector<Part>& parts, const Choice& choice)
      : cutting_(cutting), parts_(parts), choice_(choice) {
    for (const Link& link : choice.links) sewn_ends_.push_back(&parts[link.upper].ends[link.end]);
    opens_in_front_ = has_front_seam(parts[choice.root]);
    for (const Link& link : choice.links)
      opens_in_front_ = opens_in_front_ || (link.upper == choice.root && parts[choice.root].role == Role::waistband &&
                                            has_front_seam(parts[link.lower]));
    add(choice.root, front_of(choice.root), 0);
    for (const Link& link : choice.links) hang(link);
    const Part& root = parts[choice.root];
    if (!root.neck.empty())
      draft.neck = from_distance(root.neck, snapped(root.neck, distance_round(root.neck, root.front)));
  }

  Draft draft;

 private:
  static bool is_at(const Join& join, double round) {
    return join.kind == Join::plain && join.sides[0][0].round >= 0 &&
           join.sides[0][0].round == join.sides[0][0].round_end &&
           std::abs(std::remainder(join.sides[0][0].round - round, 1.0)) < 0.04;
  }

  static bool has_front_seam(const Part& part) {
    return part.ring.stances.size() > 2 &&
           std::ranges::any_of(part.ring.joins, [&](const Join& join) { return is_at(join, part.front); });
  }

  /// A ring of one piece has no front of its own. Its seam is where the garment opens, or at the back.
  double front_of(int index) const {
    const Part& part = parts_[index];
    const auto is_upright = [](const Join& join) { return join.kind == Join::plain && join.sides[0][0].round >= 0; };
    if (part.role == Role::bodice || std::ranges::count_if(part.ring.joins, is_upright) != 1) return part.front;
    return std::ranges::find_if(part.ring.joins, is_upright)->sides[0][0].round + (opens_in_front_ ? 0 : 0.5);
  }

  double confidence(int part) const { return choice_.confidence.contains(part) ? choice_.confidence.at(part) : 0.5; }

  /// `left` is 0 on the trunk.
  void add(int index, double front, double left) {
    const Part& part = parts_[index];
    fronts_[index] = front;
    lefts_[index] = left;
    for (const Stance& stance : part.ring.stances) {
      const Vec2d way = rotated(Vec2d{1, 0}, 2 * kPi * (stance.round - front));
      const bool is_new = !draft.worn.contains(stance.cut);
      Worn& worn = draft.worn[stance.cut];
      const bool is_set_in = part.set_in.contains(stance.cut) || stance.round < 0;
      if (is_new || !stance.other_half)
        worn = {part.set_in.contains(stance.cut) ? part.set_in.at(stance.cut) : part.role, stance.up,
                left != 0           ? left
                : stance.other_half ? -way.y
                                    : way.y,
                left != 0 || is_set_in ? 0 : way.x};
      if (part.is_corset) worn.role = Role::corset;
      if (cutting_.words(stance.cut).has(Word::gusset) && !cutting_.whole_edges)
        worn = {Role::gusset, worn.up, worn.left};
      worn.is_whole = left == 0 && (!is_new || std::abs(way.y) < 0.3);
      if (part.ring.members == 1 || (!is_new && part.ring.members == 2)) worn.front = 0;
    }
    for (Join join : part.ring.joins) {
      join.confidence = confidence(index);
      if (left == 0 && is_at(join, front)) draft.at_front.push_back(static_cast<int>(draft.joins.size()));
      if (part.role == Role::skirt && cutting_.whole_edges && is_free(part.ends[0])) leave_slit(join);
      draft.joins.push_back(std::move(join));
    }
    shut_darts(index);
    draft.fit = lesser(draft.fit, (part.fit + (index == choice_.root ? part.alone : 0)) /
                                      static_cast<double>(part.ring.cuts.count() + 1));
    if (part.role == Role::trousers && part.top) draft.waist.push_back(part.top->loop);
  }

  bool is_free(const Opening& end) const { return std::ranges::count(sewn_ends_, &end) == 0; }

  /// Where seams join whole edges, a side may be split at the hip for its shape. Any other split is a slit's top.
  static void leave_slit(Join& join) {
    Border &up = join.sides[0], &down = join.sides[1];
    if (up.size() < 2 || up.size() != down.size() || up[0].round < 0 || up[1].stop.dart || down.back().stop.dart)
      return;
    if (up.size() == 2 && (up[0].sag + up[1].sag > 1e-4 || std::abs(up[1].stop.turn) > 1e-3)) return;
    up.erase(up.begin());
    down.pop_back();
  }

  /// A cut in the hem of a skirt is a slit, or has a godet in it.
  void shut_darts(int index) {
    const Part& part = parts_[index];
    for (std::size_t cut = 0; cut < cutting_.cuts.size(); ++cut) {
      for (std::size_t i = 0; part.ring.cuts[cut] && i < cutting_.cuts[cut].darts.size(); ++i) {
        Join dart = cutting_.cuts[cut].darts[i];
        const bool in_hem = part.role == Role::skirt && is_in_hem(cutting_, part.ring, dart);
        dart.confidence = confidence(index);
        if (!in_hem) draft.joins.push_back(std::move(dart));
      }
    }
  }

  void hang(const Link& link) {
    const Part &upper = parts_[link.upper], &lower = parts_[link.lower];
    const Opening& end = upper.ends[link.end];
    const Border &hole = end.loop, &top = lower.top->loop;
    const double left = end.kind == Opening::trunk ? 0 : end.left != 0 ? end.left : lefts_.at(link.upper);
    double front = front_of(link.lower);
    Join join{.confidence = lesser(confidence(link.upper), confidence(link.lower))};
    if (cutting_.whole_edges) {
      join.sides = {hole, part(top, {link.turn + 1, static_cast<int>(top.size())})};
      const double share = distance_round(hole, fronts_.at(link.upper)) / length_of(hole);
      const Border to_front = measured_off(join.sides[1], 0, (1 - share) * length_of(top));
      front = to_front.empty() ? join.sides[1][0].round
                               : mix(to_front.back().round, to_front.back().round_end,
                                     to_front.back().length / join.sides[1][to_front.size() - 1].length);
    } else if (end.kind == Opening::trunk) {
      join.sides = {from_distance(hole, snapped(hole, distance_round(hole, fronts_.at(link.upper)))),
                    from_distance(top, snapped(top, distance_round(top, front)))};
    } else if (end.kind == Opening::armhole && lower.ring.members > 1 && !at(top, lowest_stop(top)).stop.dart &&
               std::ranges::any_of(top, [](const Stretch& stretch) { return stretch.stop.mark == Mark::notch; })) {
      // A two-piece sleeve has no seam under the arm, and is set by its crown. An armhole starts at the shoulder.
      join.sides = {hole, from_distance(top, crown_of(top))};
    } else {
      const auto from_seam = [&](const Border& loop) {
        return part(
            loop, {end.kind == Opening::armhole ? lowest_stop(loop) : first_seam(loop), static_cast<int>(loop.size())});
      };
      join.sides = {from_seam(hole), from_seam(top)};
    }
    const double ratio = length_of(top) / length_of(hole);
    join.kind = end.kind == Opening::armhole && ratio > 1 && ratio < 1.14 ? Join::cap
                : std::abs(ratio - 1) > 0.08                              ? Join::gathered
                                                                          : Join::plain;
    if (link.score < -3) join.confidence = lesser(join.confidence, 0.6);
    draft.joins.push_back(std::move(join));
    add(link.lower, front, left);
    if (lower.role == Role::cuff || lower.role == Role::waistband)
      draft.worn[top[0].place.cut].spare = length_of(top) - length_of(hole);
    if (upper.role == Role::waistband) draft.worn[hole[0].place.cut].spare = length_of(hole) - length_of(top);
  }

  const Cutting& cutting_;
  const std::vector<Part>& parts_;
  const Choice& choice_;
  std::vector<const Opening*> sewn_ends_;
  std::map<int, double> fronts_, lefts_;
  bool opens_in_front_ = false;
};

}  // namespace

bool Draft::uses(const Cutting& cutting, int piece) const {
  return std::ranges::any_of(worn, [&](const auto& entry) { return cutting.cuts[entry.first].blank == piece; }) ||
         std::ranges::count(plies, piece, &PlyLine::piece) > 0;
}

Draft draft_of(const Cutting& cutting, std::vector<Part> parts, const Choice& choice) {
  for (const Link& link : choice.links) {
    Part& lower = parts[link.lower];
    lower.ring = with_gores(lower.ring, link.gores);
    if (lower.top) lower.top->loop = lower.ring.top;
  }
  return Drafter(cutting, parts, choice).draft;
}

}  // namespace toile::infer
