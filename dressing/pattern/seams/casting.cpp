#include "dressing/pattern/seams/casting.hpp"

#include <algorithm>

#include "core/text.hpp"

namespace toile::inline proposing {
namespace {

Half second_of_pair(Half half) {
  for (Chain& chain : half) {
    for (Link& link : chain) link.second = true;
  }
  return half;
}

Side other(Side side) { return side == kLeft ? kRight : kLeft; }

Quad quad_of(const Half& first, const Half& last) {
  return {reversed(first[kHem]) + last[kHem], first[kTop] + reversed(last[kTop]), first[kSide], last[kSide]};
}

/// A ring runs from left to right as seen from outside, unless it is walked `backwards`.
Quad quad_of(const PieceFigure& figure, bool second = false, bool backwards = false) {
  const Half &first = figure.halves[second != backwards], &last = figure.halves[second == backwards];
  return second ? quad_of(second_of_pair(first), second_of_pair(last)) : quad_of(first, last);
}

double both(const PieceFigure& figure, Run run) {
  return length_of(figure.halves[0][run]) + length_of(figure.halves[1][run]);
}

double log_ratio(double a, double b) { return std::abs(std::log(a / b)); }

template <class Keep>
std::vector<const PieceFigure*> only(std::vector<const PieceFigure*> figures, const Keep& keep) {
  std::erase_if(figures, [&](const PieceFigure* figure) { return !keep(*figure); });
  return figures;
}

std::vector<const PieceFigure*> on_face(const std::vector<const PieceFigure*>& figures, Face face) {
  return only(figures, [&](const PieceFigure& figure) { return figure.naming.face == face; });
}

std::map<std::string, std::vector<const PieceFigure*>> by_stem(const std::vector<const PieceFigure*>& figures) {
  std::map<std::string, std::vector<const PieceFigure*>> groups;
  for (const PieceFigure* figure : figures) groups[figure->naming.stem].push_back(figure);
  return groups;
}

}  // namespace

Casting::Casting(const Design& design, Draft& draft) : design_(design), draft_(draft) {
  std::vector<Naming> namings(design.pieces.size());
  std::ranges::transform(design.pieces, namings.begin(), read_naming);
  const auto mentions = [&](Part part) {
    return static_cast<std::size_t>(
        std::ranges::count_if(namings, [&](const Naming& naming) { return naming.parts.contains(part); }));
  };
  // A band that every piece is named after is part of the style's name.
  for (const Part band : {Part::kCollar, Part::kCuff, Part::kWaistband}) {
    if (mentions(band) < namings.size()) continue;
    for (Naming& naming : namings) naming.parts.erase(band);
  }
  has_yoke_ = mentions(Part::kYoke) > 0;
  for (std::size_t p = 0; p < namings.size(); ++p)
    figures_.push_back(recognise(design.pieces[p], static_cast<int>(p), namings[p], has_yoke_));
  reconcile_faces();

  settle_faces(Part::kBody, [&](const PieceFigure& figure) {
    const Polyline neck = points_of(figure.halves[figure.drawn_half()][kTop]);
    return dot(neck.front() - neck.back(), figure.up);
  });
  settle_faces(Part::kLeg, [](const PieceFigure& figure) { return -both(figure, kCrotch); });
  for (PieceFigure& figure : figures_) {
    if (figure.part == Part::kYoke && !figure.naming.face) figure.naming.face = kBack;
  }
}

/// A lone "front" and "back" are of one kind, even if each by itself looks more like something else.
void Casting::reconcile_faces() {
  std::vector<PieceFigure*> bare;
  for (PieceFigure& figure : figures_) {
    if (figure.naming.face && figure.naming.parts.empty() && !figure.naming.is_trimming) bare.push_back(&figure);
  }
  if (bare.size() != 2 || bare[0]->naming.face == bare[1]->naming.face || bare[0]->part == bare[1]->part) return;
  double least = 2 * kDoubtfulMisfit;
  for (const Part part : {Part::kBody, Part::kLeg, Part::kSkirt}) {
    std::array<PieceFigure, 2> tried;
    for (int i = 0; i < 2; ++i) {
      Naming naming = bare[i]->naming;
      naming.parts = {part};
      tried[i] = recognise(design_.pieces[bare[i]->piece], bare[i]->piece, naming, has_yoke_);
    }
    if (tried[0].part != part || tried[1].part != part || tried[0].misfit + tried[1].misfit >= least) continue;
    least = tried[0].misfit + tried[1].misfit;
    for (int i = 0; i < 2; ++i) *bare[i] = tried[i];
  }
}

Polyline Casting::points_of(const Chain& chain) const {
  Polyline points;
  for (const Link& link : chain) {
    const Polyline& line = figures_[link.piece].edges[link.edge].points;
    Polyline part =
        part_of(line, lesser(link.from, link.to) * length_of(line), greater(link.from, link.to) * length_of(line));
    if (link.to < link.from) std::ranges::reverse(part);
    points.insert(points.end(), part.begin(), part.end());
  }
  return points;
}

std::vector<const PieceFigure*> Casting::all_of(Part part) const {
  std::vector<const PieceFigure*> found;
  for (const PieceFigure& figure : figures_) {
    if (figure.part == part && figure.misfit < kHopelessMisfit) found.push_back(&figure);
  }
  std::ranges::stable_sort(found, {}, [&](const PieceFigure* figure) {
    return std::pair(design_.pieces[figure->piece].quantity == 0, figure->misfit > kDoubtfulMisfit);
  });
  return found;
}

/// For pieces whose names do not say: a front has the deeper neck, or the shorter crotch.
void Casting::settle_faces(Part part, const std::function<double(const PieceFigure&)>& frontness) {
  const std::vector<const PieceFigure*> all = all_of(part);
  if (all.empty()) return;
  const auto [least, most] =
      std::ranges::minmax(all, {}, [&](const PieceFigure* figure) { return frontness(*figure); });
  for (const PieceFigure* figure : all) {
    if (figure->naming.face || (part == Part::kLeg && figure->is_whole())) continue;
    const bool is_front =
        most == figure || (least != figure && 2 * frontness(*figure) > frontness(*least) + frontness(*most));
    figures_[figure->piece].naming.face = is_front ? kFront : kBack;
    if (frontness(*most) - frontness(*least) < 0.01) doubts_[figure->piece] = "front and back are hard to tell apart";
  }
}

void Casting::use(const PieceFigure& figure, Part part, std::optional<Face> face, Draft::Use use) {
  const Piece& piece = design_.pieces[figure.piece];
  std::vector<std::string> words{word_for(part)};
  if (face) words.push_back(word_for(*face));
  if (use.side && !use.pair && !piece.fold) words.push_back(word_for(*use.side));
  if (!use.pair && !piece.fold) use.side = {};
  use.label = joined(words, " ");
  // GarmentCode numbers its edges from 0, and its panels have names worth keeping.
  use.name = piece.edges[0].number == 0 ? piece.name : use.label.substr(use.label.starts_with("body ") ? 5 : 0);
  std::ranges::replace(use.name, ' ', '_');
  use.up = figure.up;
  use.doubt = figure.misfit > kDoubtfulMisfit ? "an unusual shape for a " + word_for(part) : doubts_[figure.piece];
  draft_.use(figure.piece, use);
}

/// The wearer's left and right, from a whole piece, from two halves, or from one half and its mirror image.
std::array<Half, 2> Casting::both_sides(const std::vector<const PieceFigure*>& choices, std::optional<Face> face,
                                        int left_half) {
  if (choices.empty()) return {};
  const PieceFigure& first = *choices[0];
  if (first.is_whole()) {
    const bool left_is_drawn = !first.edges[first.halves[left_half][kHem].back().edge].other_half;
    use(first, first.part, face,
        {.side = design_.pieces[first.piece].fold ? std::optional(left_is_drawn ? kLeft : kRight) : std::nullopt});
    return {first.halves[left_half], first.halves[1 - left_half]};
  }
  const Side side = first.drawn_half() == left_half ? kLeft : kRight;
  const auto partners = only(choices, [&](const PieceFigure& figure) {
    return !figure.is_whole() && figure.drawn_half() != first.drawn_half();
  });
  const bool is_pair = partners.empty() || design_.pieces[first.piece].quantity >= 2;
  std::array<Half, 2> halves;
  halves[side] = first.halves[first.drawn_half()];
  halves[other(side)] = is_pair ? second_of_pair(halves[side]) : partners[0]->halves[partners[0]->drawn_half()];
  use(first, first.part, face, {.side = side, .pair = is_pair});
  if (!is_pair) use(*partners[0], first.part, face, {.side = other(side)});
  return halves;
}

/// For a piece that goes right round a limb. Seen from outside, the left limb has its front on the left.
void Casting::use_round_limb(const PieceFigure& limb, int front_half, bool is_pair, Quarters& quarters) {
  const Side side = front_half == 0 ? kLeft : kRight;
  use(limb, limb.part, {}, {.side = side, .pair = is_pair});
  for (const Face face : {kFront, kBack}) {
    quarters[face][side] = limb.halves[face == kFront ? front_half : 1 - front_half];
    if (is_pair) quarters[face][other(side)] = second_of_pair(quarters[face][side]);
  }
}

Quarters Casting::trunk(Part part) {
  const std::vector<const PieceFigure*> all = all_of(part);
  Quarters quarters;
  if (part != Part::kLeg || all.empty() || !all[0]->is_whole()) {
    const auto usable = only(all, [&](const PieceFigure& figure) { return part != Part::kLeg || !figure.is_whole(); });
    for (const Face face : {kFront, kBack})
      quarters[face] = both_sides(on_face(usable, face), face, face == kFront ? 1 : 0);
    return quarters;
  }
  const PieceFigure& leg = *all[0];
  use_round_limb(leg, length_of(leg.halves[0][kArmhole]) < length_of(leg.halves[1][kArmhole]) ? 0 : 1, true, quarters);
  // Its middle is where a side seam would be, and its own sides are the inseams.
  for (std::array<Half, 2>& face : quarters) {
    for (Half& half : face)
      half = {reversed(half[kHem]), {}, {}, {}, reversed(half[kTop]), reversed(half[kArmhole]), reversed(half[kSide])};
  }
  return quarters;
}

/// A single notch marks the front and a double one the back. Without notches, the front of a cap is the hollower,
/// and the front of a raglan the shorter.
int Casting::front_of_sleeve(const PieceFigure& sleeve) const {
  std::array<double, 2> frontness{};
  for (int half = 0; half < 2; ++half) {
    const Chain& cap = sleeve.halves[half][kArmhole];
    const Polyline line = points_of(cap);
    const double length = length_of(line);
    frontness[half] = !sleeve.halves[half][kTop].empty() ? -length : (half == 0 ? 1 : -1) * signed_area(line);
    for (const Link& link : cap) {
      const PieceEdge& edge = sleeve.edges[link.edge];
      for (const Notch& notch : edge.notches) {
        const Nearest foot = nearest_on(line, point_at(edge.points, notch.share * length_of(edge.points)));
        if (foot.distance < 1e-4 && foot.along > 0.1 * length && foot.along < 0.8 * length)
          frontness[half] += notch.doubled ? -1 : 1;
      }
    }
  }
  return frontness[0] >= frontness[1] ? 0 : 1;
}

Quarters Casting::sleeves(const Quarters& body) {
  const double armhole = length_of(body[kFront][kLeft][kArmhole]) + length_of(body[kBack][kLeft][kArmhole]);
  const bool is_raglan = body[kFront][kLeft][kShoulder].empty();
  const std::vector<const PieceFigure*> all = all_of(Part::kSleeve);
  auto whole = only(all, [&](const PieceFigure& figure) {
    return figure.is_whole() && is_raglan == !figure.halves[0][kTop].empty();
  });
  Quarters quarters;
  if (whole.empty()) {
    const auto halves = only(all, [](const PieceFigure& figure) { return !figure.is_whole(); });
    if (on_face(halves, kFront).empty() || on_face(halves, kBack).empty()) return quarters;
    for (const Face face : {kFront, kBack}) {
      // One sleeve of an asymmetric top is not to be mirrored.
      const auto own = on_face(halves, face);
      if (own.size() == 1 && own[0]->naming.side && design_.pieces[own[0]->piece].quantity == 1) {
        quarters[face][own[0]->naming.side.value_or(kLeft)] = own[0]->halves[own[0]->drawn_half()];
        use(*own[0], Part::kSleeve, face, {.side = own[0]->naming.side});
      } else {
        quarters[face] = both_sides(own, face, face == kFront ? 0 : 1);
      }
    }
    return quarters;
  }
  std::ranges::stable_sort(
      whole, {}, [&](const PieceFigure* figure) { return log_ratio(both(*figure, kArmhole), armhole) > 0.12; });
  const PieceFigure& first = *whole[0];
  const auto partners = only(whole, [&](const PieceFigure& figure) {
    return front_of_sleeve(figure) != front_of_sleeve(first) &&
           log_ratio(signed_area(outline_of(figure.edges)), signed_area(outline_of(first.edges))) < 0.002 &&
           design_.pieces[figure.piece].quantity == 1 && design_.pieces[first.piece].quantity == 1;
  });
  use_round_limb(first, front_of_sleeve(first), partners.empty(), quarters);
  if (!partners.empty()) use_round_limb(*partners[0], front_of_sleeve(*partners[0]), false, quarters);
  return quarters;
}

std::array<Half, 2> Casting::hood(double neckline) {
  std::vector<const PieceFigure*> hoods = all_of(Part::kHood);
  std::ranges::stable_sort(hoods, {}, [&](const PieceFigure* figure) {
    return std::round(50 * log_ratio(2 * both(*figure, kHem), neckline));
  });
  return both_sides(hoods, {}, 1);
}

void Casting::add_face(Tier& tier, std::vector<const PieceFigure*> figures, Face face, bool are_halves) {
  const Side first_side = face == kFront ? kRight : kLeft;
  const PieceFigure& first = *figures[0];
  if (figures.size() == 1 && are_halves && !design_.pieces[first.piece].fold) {
    // The centre is the straighter and more upright end.
    const auto shaping = [&](int half) {
      const Polyline end = points_of(first.halves[half][kSide]);
      const Vec2d chord = end.back() - end.front();
      return (half == 1 ? 1 : -1) * 10 * signed_area(end) / norm2(chord) + std::abs(turn_between(first.up, chord));
    };
    const bool drawn_first = shaping(0) > shaping(1);
    use(first, first.part, face, {.side = drawn_first ? first_side : other(first_side), .pair = true});
    tier.quads.insert(tier.quads.end(), {quad_of(first, !drawn_first), quad_of(first, drawn_first)});
    return;
  }
  std::ranges::stable_sort(figures, {}, [&](const PieceFigure* figure) {
    return !figure->naming.side ? 1 : figure->naming.side == first_side ? 0 : 2;
  });
  for (const PieceFigure* figure : figures) {
    if (figure->naming.side || figures.size() > 1) {
      use(*figure, figure->part, face,
          {.side = design_.pieces[figure->piece].fold ? std::nullopt : figure->naming.side});
    } else {
      both_sides(figures, face, face == kFront ? 1 : 0);
    }
    tier.quads.push_back(quad_of(*figure));
  }
}

std::vector<Tier> Casting::skirt() {
  constexpr double kNarrowestHem = 0.75;
  std::vector<const PieceFigure*> all = all_of(Part::kSkirt);
  if (all.size() == 2 && !(all[0]->naming.face && all[1]->naming.face)) {
    const Face first = all[0]->naming.face.value_or(all[1]->naming.face == kFront ? kBack : kFront);
    if (!all[0]->naming.face && !all[1]->naming.face) doubts_[all[0]->piece] = "front and back are hard to tell apart";
    figures_[all[0]->piece].naming.face = first;
    figures_[all[1]->piece].naming.face = first == kFront ? kBack : kFront;
  }
  if (all.size() == 2) figures_[all[1]->piece].naming.stem = all[0]->naming.stem;
  // Side panels go at the ends of the front.
  for (const PieceFigure* figure : on_face(all, kFront).empty() ? std::vector<const PieceFigure*>{} : all) {
    if (figure->naming.side && !figure->naming.face) figures_[figure->piece].naming.face = kFront;
  }
  std::vector<Tier> tiers;
  for (const auto& [stem, group] : by_stem(all)) {
    if (on_face(group, kFront).empty() || on_face(group, kBack).empty()) continue;
    double hem = 0;
    for (const PieceFigure* figure : group) hem += both(*figure, kHem);
    Tier& tier = tiers.emplace_back();
    for (const Face face : {kFront, kBack}) {
      tier.in_front = tier.quads.size();
      const std::optional<int> quantity = design_.pieces[on_face(group, face)[0]->piece].quantity;
      add_face(tier, on_face(group, face), face, quantity >= 2 || (!quantity && hem < kNarrowestHem));
    }
  }
  all = only(all, [](const PieceFigure& figure) { return figure.naming.parts.contains(Part::kSkirt); });
  if (!tiers.empty() || all.empty()) return tiers;

  Tier gores;
  for (const auto& [stem, group] : by_stem(all)) {
    for (const PieceFigure* gore : group) {
      use(*gore, Part::kSkirt, {}, {});
      gores.quads.push_back(quad_of(*gore));
    }
  }
  return {gores};
}

bool Casting::has_v_neck() const {
  constexpr double kNearCentre = 0.02;
  return std::ranges::any_of(on_face(all_of(Part::kBody), kFront), [&](const PieceFigure* front) {
    const Polyline neck = reversed(points_of(front->halves[front->drawn_half()][kTop]));
    return draft_.uses(front->piece) && dot(normalized(point_at(neck, kNearCentre) - neck.front()), front->up) > 0.5;
  });
}

std::vector<Tier> Casting::bands(Part part, double girth, std::optional<Side> limb, bool on_leg) {
  const auto all = only(all_of(part), [&](const PieceFigure& figure) {
    return !limb || (figure.naming.side != other(*limb) && figure.naming.on_leg == on_leg);
  });
  std::vector<Tier> tiers;
  // On the right limb a ring runs the other way, and a piece without a side is the second of its pair there.
  const auto limb_quad = [&](const PieceFigure& figure, bool doubled) {
    const bool is_pair = !figure.naming.side;
    use(figure, part, figure.naming.face, {.side = is_pair ? kLeft : limb, .pair = is_pair, .doubled = doubled});
    return quad_of(figure, is_pair && limb == kRight, limb == kRight);
  };
  for (const auto& [stem, group] : by_stem(all)) {
    if (on_face(group, kFront).empty() || on_face(group, kBack).empty()) continue;
    Tier& tier = tiers.emplace_back();
    for (const Face face : {kFront, kBack}) {
      const std::vector<const PieceFigure*> own = on_face(group, face);
      tier.in_front = tier.quads.size();
      if (limb) {
        tier.quads.push_back(limb_quad(*own[0], false));
      } else {
        add_face(tier, own, face, both(*own[0], kHem) < 0.3 * girth && design_.pieces[own[0]->piece].quantity == 2);
      }
    }
  }
  if (!tiers.empty()) return tiers;

  // Ribs are cut short, and a woven band has an overlap. A strip that no name calls a band must fit closely.
  const auto unsuited = [&](const PieceFigure* figure) {
    const double off = log_ratio(both(*figure, part == Part::kCollar ? kHem : kTop), 0.9 * girth);
    // The band of a V neck has a point cut in each end.
    const bool other_neck = part == Part::kCollar && (design_.pieces[figure->piece].edges.size() == 6) != has_v_neck();
    return (figure->naming.parts.contains(part) ? off : 0.15 + 2 * off) - (figure->naming.is_stand ? 0.2 : 0) +
           (other_neck ? 0.2 : 0);
  };
  const bool cuts_any = std::ranges::any_of(design_.pieces, [](const Piece& piece) { return piece.quantity != 0; });
  std::vector<const PieceFigure*> strips = only(all, [&](const PieceFigure& figure) {
    return !figure.naming.face && (!cuts_any || design_.pieces[figure.piece].quantity != 0);
  });
  if (part != Part::kCollar) {
    for (const PieceFigure* strip : all_of(Part::kCollar)) {
      if (strip->naming.parts.empty() && !limb && !draft_.uses(strip->piece)) strips.push_back(strip);
    }
  }
  const auto best = std::ranges::min_element(strips, {}, unsuited);
  if (best == strips.end() || unsuited(*best) > 0.45) return {};
  const PieceFigure& strip = **best;
  const double box = (both(strip, kHem) + both(strip, kTop)) / 2 * both(strip, kSide) / 2;
  const bool is_rectangle = std::abs(signed_area(outline_of(strip.edges)) / box - 1) < 0.02 &&
                            log_ratio(both(strip, kHem), both(strip, kTop)) < 0.01;
  const bool doubled =
      is_rectangle && both(strip, kSide) / 2 > 0.03 && design_.pieces[strip.piece].quantity <= (limb ? 2 : 1);
  if (limb) return {{{limb_quad(strip, doubled)}}};
  use(strip, part, {}, {.doubled = doubled});
  return {
      {.quads = {quad_of(strip)}, .opens_in_front = part == Part::kCollar && (!is_rectangle || strip.naming.is_stand)}};
}

}  // namespace toile::inline proposing
