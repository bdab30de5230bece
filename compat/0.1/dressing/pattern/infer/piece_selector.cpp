#include "dressing/pattern/infer/piece_selector.hpp"

#include <algorithm>

#include "core/io/text.hpp"

namespace toile::inline proposing {
namespace {

Half second_of_pair(Half half) {
  for (Chain& chain : half) {
    for (EdgeRange& link : chain) link.second = true;
  }
  return half;
}

Side other(Side side) { return side == kLeft ? kRight : kLeft; }

Quad quad_of(const Half& first, const Half& last) {
  return {reversed(first[kHem]) + last[kHem], first[kTop] + reversed(last[kTop]), first[kSide], last[kSide]};
}

/// A ring runs from left to right as seen from outside, unless it is walked `backwards`.
Quad quad_of(const RecognisedPiece& candidate, bool second = false, bool backwards = false) {
  const Half &first = candidate.halves[second != backwards], &last = candidate.halves[second == backwards];
  return second ? quad_of(second_of_pair(first), second_of_pair(last)) : quad_of(first, last);
}

double both(const RecognisedPiece& candidate, BlockLine run) {
  return length_of(candidate.halves[0][run]) + length_of(candidate.halves[1][run]);
}

double log_ratio(double a, double b) { return std::abs(std::log(a / b)); }

template <class Keep>
std::vector<const RecognisedPiece*> only(std::vector<const RecognisedPiece*> candidates, const Keep& keep) {
  std::erase_if(candidates, [&](const RecognisedPiece* candidate) { return !keep(*candidate); });
  return candidates;
}

std::vector<const RecognisedPiece*> on_face(const std::vector<const RecognisedPiece*>& candidates, Face face) {
  return only(candidates, [&](const RecognisedPiece& candidate) { return candidate.naming.face == face; });
}

std::map<std::string, std::vector<const RecognisedPiece*>> by_stem(
    const std::vector<const RecognisedPiece*>& candidates) {
  std::map<std::string, std::vector<const RecognisedPiece*>> groups;
  for (const RecognisedPiece* candidate : candidates) groups[candidate->naming.stem].push_back(candidate);
  return groups;
}

}  // namespace

PieceSelector::PieceSelector(const Design& design, SeamFileBuilder& seam_file)
    : design_(design), seam_file_(seam_file) {
  std::vector<NameEvidence> namings(design.pieces.size());
  std::ranges::transform(design.pieces, namings.begin(), read_naming);
  const auto mentions = [&](Part part) {
    return static_cast<std::size_t>(
        std::ranges::count_if(namings, [&](const NameEvidence& naming) { return naming.parts.contains(part); }));
  };
  // A band that every piece is named after is part of the style's name.
  for (const Part band : {Part::kCollar, Part::kCuff, Part::kWaistband}) {
    if (mentions(band) < namings.size()) continue;
    for (NameEvidence& naming : namings) naming.parts.erase(band);
  }
  has_yoke_ = mentions(Part::kYoke) > 0;
  for (std::size_t p = 0; p < namings.size(); ++p)
    candidates_.push_back(recognise(design.pieces[p], static_cast<int>(p), namings[p], has_yoke_));
  reconcile_faces();

  settle_faces(Part::kBody, [&](const RecognisedPiece& candidate) {
    const Polyline neck = points_of(candidate.halves[candidate.drawn_half()][kTop]);
    return dot(neck.front() - neck.back(), candidate.up);
  });
  settle_faces(Part::kLeg, [](const RecognisedPiece& candidate) { return -both(candidate, kCrotch); });
  for (RecognisedPiece& candidate : candidates_) {
    if (candidate.part == Part::kYoke && !candidate.naming.face) candidate.naming.face = kBack;
  }
}

/// A lone "front" and "back" are of one kind, even if each by itself looks more like something else.
void PieceSelector::reconcile_faces() {
  std::vector<RecognisedPiece*> bare;
  for (RecognisedPiece& candidate : candidates_) {
    if (candidate.naming.face && candidate.naming.parts.empty() && !candidate.naming.is_trimming)
      bare.push_back(&candidate);
  }
  if (bare.size() != 2 || bare[0]->naming.face == bare[1]->naming.face || bare[0]->part == bare[1]->part) return;
  double least = 2 * kDoubtfulMisfit;
  for (const Part part : {Part::kBody, Part::kLeg, Part::kSkirt}) {
    std::array<RecognisedPiece, 2> tried;
    for (int i = 0; i < 2; ++i) {
      NameEvidence naming = bare[i]->naming;
      naming.parts = {part};
      tried[i] = recognise(design_.pieces[bare[i]->piece], bare[i]->piece, naming, has_yoke_);
    }
    if (tried[0].part != part || tried[1].part != part || tried[0].misfit + tried[1].misfit >= least) continue;
    least = tried[0].misfit + tried[1].misfit;
    for (int i = 0; i < 2; ++i) *bare[i] = tried[i];
  }
}

Polyline PieceSelector::points_of(const Chain& chain) const {
  Polyline points;
  for (const EdgeRange& link : chain) {
    const Polyline& line = candidates_[link.piece].edges[link.edge].points;
    Polyline part =
        part_of(line, lesser(link.from, link.to) * length_of(line), greater(link.from, link.to) * length_of(line));
    if (link.to < link.from) std::ranges::reverse(part);
    points.insert(points.end(), part.begin(), part.end());
  }
  return points;
}

std::vector<const RecognisedPiece*> PieceSelector::all_of(Part part) const {
  std::vector<const RecognisedPiece*> found;
  for (const RecognisedPiece& candidate : candidates_) {
    if (candidate.part == part && candidate.misfit < kHopelessMisfit) found.push_back(&candidate);
  }
  std::ranges::stable_sort(found, {}, [&](const RecognisedPiece* candidate) {
    return std::pair(design_.pieces[candidate->piece].quantity == 0, candidate->misfit > kDoubtfulMisfit);
  });
  return found;
}

/// For pieces whose names do not say: a front has the deeper neck, or the shorter crotch.
void PieceSelector::settle_faces(Part part, const std::function<double(const RecognisedPiece&)>& frontness) {
  const std::vector<const RecognisedPiece*> all = all_of(part);
  if (all.empty()) return;
  const auto [least, most] =
      std::ranges::minmax(all, {}, [&](const RecognisedPiece* candidate) { return frontness(*candidate); });
  for (const RecognisedPiece* candidate : all) {
    if (candidate->naming.face || (part == Part::kLeg && candidate->is_whole())) continue;
    const bool is_front =
        most == candidate || (least != candidate && 2 * frontness(*candidate) > frontness(*least) + frontness(*most));
    candidates_[candidate->piece].naming.face = is_front ? kFront : kBack;
    if (frontness(*most) - frontness(*least) < 0.01)
      doubts_[candidate->piece] = "front and back are hard to tell apart";
  }
}

void PieceSelector::use(const RecognisedPiece& candidate, Part part, std::optional<Face> face,
                        SeamFileBuilder::Use use) {
  const Piece& piece = design_.pieces[candidate.piece];
  std::vector<std::string> words{word_for(part)};
  if (face) words.push_back(word_for(*face));
  if (use.side && !use.pair && !piece.fold) words.push_back(word_for(*use.side));
  if (!use.pair && !piece.fold) use.side = {};
  use.label = joined(words, " ");
  // GarmentCode numbers its edges from 0, and its panels have names worth keeping.
  use.name = piece.edges[0].number == 0 ? piece.name : use.label.substr(use.label.starts_with("body ") ? 5 : 0);
  std::ranges::replace(use.name, ' ', '_');
  use.up = candidate.up;
  use.doubt =
      candidate.misfit > kDoubtfulMisfit ? "an unusual shape for a " + word_for(part) : doubts_[candidate.piece];
  seam_file_.use(candidate.piece, use);
}

/// The wearer's left and right, from a whole piece, from two halves, or from one half and its mirror image.
std::array<Half, 2> PieceSelector::both_sides(const std::vector<const RecognisedPiece*>& choices,
                                              std::optional<Face> face, int left_half) {
  if (choices.empty()) return {};
  const RecognisedPiece& first = *choices[0];
  if (first.is_whole()) {
    const bool left_is_drawn = !first.edges[first.halves[left_half][kHem].back().edge].other_half;
    use(first, first.part, face,
        {.side = design_.pieces[first.piece].fold ? std::optional(left_is_drawn ? kLeft : kRight) : std::nullopt});
    return {first.halves[left_half], first.halves[1 - left_half]};
  }
  const Side side = first.drawn_half() == left_half ? kLeft : kRight;
  const auto partners = only(choices, [&](const RecognisedPiece& candidate) {
    return !candidate.is_whole() && candidate.drawn_half() != first.drawn_half();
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
void PieceSelector::use_round_limb(const RecognisedPiece& limb, int front_half, bool is_pair, Quarters& quarters) {
  const Side side = front_half == 0 ? kLeft : kRight;
  use(limb, limb.part, {}, {.side = side, .pair = is_pair});
  for (const Face face : {kFront, kBack}) {
    quarters[face][side] = limb.halves[face == kFront ? front_half : 1 - front_half];
    if (is_pair) quarters[face][other(side)] = second_of_pair(quarters[face][side]);
  }
}

Quarters PieceSelector::trunk(Part part) {
  const std::vector<const RecognisedPiece*> all = all_of(part);
  Quarters quarters;
  if (part != Part::kLeg || all.empty() || !all[0]->is_whole()) {
    const auto usable =
        only(all, [&](const RecognisedPiece& candidate) { return part != Part::kLeg || !candidate.is_whole(); });
    for (const Face face : {kFront, kBack})
      quarters[face] = both_sides(on_face(usable, face), face, face == kFront ? 1 : 0);
    return quarters;
  }
  const RecognisedPiece& leg = *all[0];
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
int PieceSelector::front_of_sleeve(const RecognisedPiece& sleeve) const {
  std::array<double, 2> frontness{};
  for (int half = 0; half < 2; ++half) {
    const Chain& cap = sleeve.halves[half][kArmhole];
    const Polyline line = points_of(cap);
    const double length = length_of(line);
    frontness[half] = !sleeve.halves[half][kTop].empty() ? -length : (half == 0 ? 1 : -1) * signed_area(line);
    for (const EdgeRange& link : cap) {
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

Quarters PieceSelector::sleeves(const Quarters& body) {
  const double armhole = length_of(body[kFront][kLeft][kArmhole]) + length_of(body[kBack][kLeft][kArmhole]);
  const bool is_raglan = body[kFront][kLeft][kShoulder].empty();
  const std::vector<const RecognisedPiece*> all = all_of(Part::kSleeve);
  auto whole = only(all, [&](const RecognisedPiece& candidate) {
    return candidate.is_whole() && is_raglan == !candidate.halves[0][kTop].empty();
  });
  Quarters quarters;
  if (whole.empty()) {
    const auto halves = only(all, [](const RecognisedPiece& candidate) { return !candidate.is_whole(); });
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
  std::ranges::stable_sort(whole, {}, [&](const RecognisedPiece* candidate) {
    return log_ratio(both(*candidate, kArmhole), armhole) > 0.12;
  });
  const RecognisedPiece& first = *whole[0];
  const auto partners = only(whole, [&](const RecognisedPiece& candidate) {
    return front_of_sleeve(candidate) != front_of_sleeve(first) &&
           log_ratio(signed_area(outline_of(candidate.edges)), signed_area(outline_of(first.edges))) < 0.002 &&
           design_.pieces[candidate.piece].quantity == 1 && design_.pieces[first.piece].quantity == 1;
  });
  use_round_limb(first, front_of_sleeve(first), partners.empty(), quarters);
  if (!partners.empty()) use_round_limb(*partners[0], front_of_sleeve(*partners[0]), false, quarters);
  return quarters;
}

std::array<Half, 2> PieceSelector::hood(double neckline) {
  std::vector<const RecognisedPiece*> hoods = all_of(Part::kHood);
  std::ranges::stable_sort(hoods, {}, [&](const RecognisedPiece* candidate) {
    return std::round(50 * log_ratio(2 * both(*candidate, kHem), neckline));
  });
  return both_sides(hoods, {}, 1);
}

void PieceSelector::add_face(Tier& tier, std::vector<const RecognisedPiece*> candidates, Face face, bool are_halves) {
  const Side first_side = face == kFront ? kRight : kLeft;
  const RecognisedPiece& first = *candidates[0];
  if (candidates.size() == 1 && are_halves && !design_.pieces[first.piece].fold) {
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
  std::ranges::stable_sort(candidates, {}, [&](const RecognisedPiece* candidate) {
    return !candidate->naming.side ? 1 : candidate->naming.side == first_side ? 0 : 2;
  });
  for (const RecognisedPiece* candidate : candidates) {
    if (candidate->naming.side || candidates.size() > 1) {
      use(*candidate, candidate->part, face,
          {.side = design_.pieces[candidate->piece].fold ? std::nullopt : candidate->naming.side});
    } else {
      both_sides(candidates, face, face == kFront ? 1 : 0);
    }
    tier.quads.push_back(quad_of(*candidate));
  }
}

std::vector<Tier> PieceSelector::skirt() {
  constexpr double kNarrowestHem = 0.75;
  std::vector<const RecognisedPiece*> all = all_of(Part::kSkirt);
  if (all.size() == 2 && !(all[0]->naming.face && all[1]->naming.face)) {
    const Face first = all[0]->naming.face.value_or(all[1]->naming.face == kFront ? kBack : kFront);
    if (!all[0]->naming.face && !all[1]->naming.face) doubts_[all[0]->piece] = "front and back are hard to tell apart";
    candidates_[all[0]->piece].naming.face = first;
    candidates_[all[1]->piece].naming.face = first == kFront ? kBack : kFront;
  }
  if (all.size() == 2) candidates_[all[1]->piece].naming.stem = all[0]->naming.stem;
  // Side panels go at the ends of the front.
  for (const RecognisedPiece* candidate : on_face(all, kFront).empty() ? std::vector<const RecognisedPiece*>{} : all) {
    if (candidate->naming.side && !candidate->naming.face) candidates_[candidate->piece].naming.face = kFront;
  }
  std::vector<Tier> tiers;
  for (const auto& [stem, group] : by_stem(all)) {
    if (on_face(group, kFront).empty() || on_face(group, kBack).empty()) continue;
    double hem = 0;
    for (const RecognisedPiece* candidate : group) hem += both(*candidate, kHem);
    Tier& tier = tiers.emplace_back();
    for (const Face face : {kFront, kBack}) {
      tier.in_front = tier.quads.size();
      const std::optional<int> quantity = design_.pieces[on_face(group, face)[0]->piece].quantity;
      add_face(tier, on_face(group, face), face, quantity >= 2 || (!quantity && hem < kNarrowestHem));
    }
  }
  all = only(all, [](const RecognisedPiece& candidate) { return candidate.naming.parts.contains(Part::kSkirt); });
  if (!tiers.empty() || all.empty()) return tiers;

  Tier gores;
  for (const auto& [stem, group] : by_stem(all)) {
    for (const RecognisedPiece* gore : group) {
      use(*gore, Part::kSkirt, {}, {});
      gores.quads.push_back(quad_of(*gore));
    }
  }
  return {gores};
}

bool PieceSelector::has_v_neck() const {
  constexpr double kNearCentre = 0.02;
  return std::ranges::any_of(on_face(all_of(Part::kBody), kFront), [&](const RecognisedPiece* front) {
    const Polyline neck = reversed(points_of(front->halves[front->drawn_half()][kTop]));
    return seam_file_.uses(front->piece) &&
           dot(normalized(point_at(neck, kNearCentre) - neck.front()), front->up) > 0.5;
  });
}

std::vector<Tier> PieceSelector::bands(Part part, double girth, std::optional<Side> limb, bool on_leg) {
  const auto all = only(all_of(part), [&](const RecognisedPiece& candidate) {
    return !limb || (candidate.naming.side != other(*limb) && candidate.naming.on_leg == on_leg);
  });
  std::vector<Tier> tiers;
  // On the right limb a ring runs the other way, and a piece without a side is the second of its pair there.
  const auto limb_quad = [&](const RecognisedPiece& candidate, bool doubled) {
    const bool is_pair = !candidate.naming.side;
    use(candidate, part, candidate.naming.face, {.side = is_pair ? kLeft : limb, .pair = is_pair, .doubled = doubled});
    return quad_of(candidate, is_pair && limb == kRight, limb == kRight);
  };
  for (const auto& [stem, group] : by_stem(all)) {
    if (on_face(group, kFront).empty() || on_face(group, kBack).empty()) continue;
    Tier& tier = tiers.emplace_back();
    for (const Face face : {kFront, kBack}) {
      const std::vector<const RecognisedPiece*> own = on_face(group, face);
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
  const auto unsuited = [&](const RecognisedPiece* candidate) {
    const double off = log_ratio(both(*candidate, part == Part::kCollar ? kHem : kTop), 0.9 * girth);
    // The band of a V neck has a point cut in each end.
    const bool other_neck =
        part == Part::kCollar && (design_.pieces[candidate->piece].edges.size() == 6) != has_v_neck();
    return (candidate->naming.parts.contains(part) ? off : 0.15 + 2 * off) - (candidate->naming.is_stand ? 0.2 : 0) +
           (other_neck ? 0.2 : 0);
  };
  const bool cuts_any = std::ranges::any_of(design_.pieces, [](const Piece& piece) { return piece.quantity != 0; });
  std::vector<const RecognisedPiece*> strips = only(all, [&](const RecognisedPiece& candidate) {
    return !candidate.naming.face && (!cuts_any || design_.pieces[candidate.piece].quantity != 0);
  });
  if (part != Part::kCollar) {
    for (const RecognisedPiece* strip : all_of(Part::kCollar)) {
      if (strip->naming.parts.empty() && !limb && !seam_file_.uses(strip->piece)) strips.push_back(strip);
    }
  }
  const auto best = std::ranges::min_element(strips, {}, unsuited);
  if (best == strips.end() || unsuited(*best) > 0.45) return {};
  const RecognisedPiece& strip = **best;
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
