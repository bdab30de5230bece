#include "dressing/pattern/infer/sheets.hpp"

#include <algorithm>

namespace toile::infer {
namespace {

constexpr double kLeastSide = -4.5;
constexpr std::size_t kMostCompounds = 32, kCompoundsPerPair = 3;

Sheet image_of(const Cutting& cutting, const Sheet& sheet) {
  Sheet image{.border = mirrored(sheet.border), .score = sheet.score, .is_half = sheet.is_half};
  for (const auto& [cut, turn, is_mirrored, is_half] : sheet.laid) {
    const Cut& own = cutting.cuts[cut];
    image.laid.push_back(is_half ? Sheet::Laid{cut, -turn, !is_mirrored, true}
                                 : Sheet::Laid{own.twin, -turn, is_mirrored});
    image.cuts.set(image.laid.back().cut);
  }
  for (const Join& join : sheet.joins)
    image.joins.push_back({{mirrored(join.sides[1]), mirrored(join.sides[0])}, join.kind});
  return image;
}

void add_with_image(const Cutting& cutting, Sheet sheet, std::vector<Sheet>& sheets) {
  Sheet image = image_of(cutting, sheet);
  image.image = static_cast<int>(sheets.size());
  sheet.image = image.image + 1;
  sheets.push_back(std::move(sheet));
  sheets.push_back(std::move(image));
}

Border half_of(const Cut& cut, int index) {
  const int axis = cut.axis.value_or(0), count = static_cast<int>(cut.border.size()) / 2;
  Border half = part(cut.border, {axis, count});
  const auto halved = [](const Stop& stop) { return Stop{(kPi + stop.turn) / 2}; };
  const Place place{index, kAxis};
  half.push_back({place, place, norm(half.back().end - half.front().start), 0, 0, half.back().end, half.front().start,
                  halved(at(cut.border, axis + count).stop)});
  half[0].stop = halved(half[0].stop);
  return half;
}

/// With the second laid against the first.
Sheet compound_of(const Sheet& one, const Side& a, Sheet other, const Side& b) {
  const double turn = turn_between(-chord_of(b.border), chord_of(a.border));
  for (Stretch& stretch : other.border) {
    for (Vec2d* point : {&stretch.start, &stretch.end})
      *point = a.border.back().end + rotated(*point - b.border[0].start, turn);
  }
  Sheet both{sewn(one.border, a.run, other.border, b.run),
             one.cuts | other.cuts,
             one.laid,
             {{{a.border, b.border}, std::abs(std::log(a.length / b.length)) > 0.08 ? Join::gathered : Join::plain}}};
  both.laid.push_back({other.laid[0].cut, turn, other.laid[0].is_mirrored, other.laid[0].is_half});
  both.is_half = one.is_half || other.is_half;
  return both;
}

/// A back may be wider than its yoke, by a pleat or gathers, and a tail much wider than its back.
double flat_seam_score(const Cutting& cutting, const Sheet& one, const Side& a, const Sheet& other, const Side& b) {
  const Words &first = cutting.words(one.laid[0].cut), &second = cutting.words(other.laid[0].cut);
  const bool has_yoke = first.has(Word::yoke) != second.has(Word::yoke);
  const bool is_named = has_yoke || first.has(Word::gusset) || second.has(Word::gusset);
  const auto is_axis = [](const Stretch& stretch) { return stretch.place.edge == kAxis; };
  if (std::ranges::any_of(a.border, is_axis) || std::ranges::any_of(b.border, is_axis)) return kNever;
  // Pieces that are joined along the grain stand side by side in the ring itself.
  const auto is_along_grain = [&](const Sheet& sheet, const Side& side) {
    const Vec2d grain = cutting.cuts[sheet.laid[0].cut].grain.value_or(Vec2d{});
    return std::abs(side.bend) < radians(35) &&
           std::abs(dot(normalized(chord_of(side.border)),
                        Vec2d{sheet.laid[0].is_mirrored ? -grain.x : grain.x, grain.y})) > 0.97;
  };
  if (!is_named && (is_along_grain(one, a) || is_along_grain(other, b)) &&
      std::abs(a.bend) + std::abs(b.bend) < radians(70))
    return kNever;
  // A gusset or an inset gives shape, so its edge need not be like the other.
  double score = seam_score(cutting, a, b) - (is_named ? 1 : 0.5) * likeness(a, b);
  for (const auto& [full, plain] : {std::pair(&a, &b), std::pair(&b, &a)}) {
    if (is_pleated(cutting.piece(full->border[0].place.cut).edges[full->border[0].place.edge]) &&
        !one.laid[0].is_half && !other.laid[0].is_half && std::abs(a.bend) + std::abs(b.bend) < radians(20))
      score = greater(score, 2 + within(full->length / plain->length, 1.15, 2, 0.05));
  }
  if (has_yoke && !cutting.whole_edges)
    score = greater(score, within(a.length / b.length, 0.85, 1.18, 0.05) - square(a.bend) - square(b.bend));
  // Where the seam ends, the outline runs on.
  const double ends =
      passing_score(merged(a.border[0].stop, b.after)) + passing_score(merged(b.border[0].stop, a.after));
  return score + a.score + b.score + 0.7 * ends + (is_named ? 1.5 : -1);
}

void add_compounds(const Cutting& cutting, std::vector<Sheet>& sheets) {
  struct Pairing {
    double score;
    int one, other;
    const Side *a, *b;
  };
  std::vector<Pairing> pairings;
  for (int i = 0; i < std::ssize(sheets); ++i) {
    for (int j = i + 1; j < std::ssize(sheets); ++j) {
      const Sheet &one = sheets[i], &other = sheets[j];
      const Cut &big = cutting.cuts[one.laid[0].cut], &small = cutting.cuts[other.laid[0].cut];
      // The image of a compound is made with it.
      if (big.shape == small.shape || (one.image >= 0) != (other.image >= 0) || (one.image >= 0 && one.image < i))
        continue;
      const auto is_limb_or_neck = [&](const Sheet& sheet) {
        return cutting.words(sheet.laid[0].cut)
            .has_any({Word::sleeve, Word::cuff, Word::collar, Word::hood, Word::waistband});
      };
      if (is_limb_or_neck(one) || is_limb_or_neck(other)) continue;
      for (const Side& a : one.sides) {
        for (const Side& b : other.sides) {
          if (const double score = flat_seam_score(cutting, one, a, other, b); score > -1)
            pairings.push_back({score, i, j, &a, &b});
        }
      }
    }
  }
  std::ranges::stable_sort(pairings, std::greater(),
                           [](const Pairing& pairing) { return std::lround(100 * pairing.score); });
  std::vector<Sheet> compounds;
  std::map<std::pair<int, int>, std::size_t> per_pair;
  for (const auto& [score, one, other, a, b] : pairings) {
    if (compounds.size() >= kMostCompounds || ++per_pair[{one, other}] > kCompoundsPerPair) continue;
    compounds.push_back(compound_of(sheets[one], *a, sheets[other], *b));
    compounds.back().score = lesser(score, 2.5) - 1.5;
    compounds.back().image = sheets[one].image;
  }
  for (Sheet& compound : compounds) {
    if (compound.image >= 0) {
      add_with_image(cutting, std::move(compound), sheets);
    } else {
      sheets.push_back(std::move(compound));
    }
  }
}

}  // namespace

std::vector<Sheet> sheets_of(const Cutting& cutting) {
  std::vector<Sheet> sheets;
  for (int index = 0; index < std::ssize(cutting.cuts); ++index) {
    const Cut& cut = cutting.cuts[index];
    const Sheet whole{cut.border, CutSet().set(index), {{index}}};
    if (cut.axis)
      add_with_image(
          cutting,
          {.border = half_of(cut, index), .cuts = whole.cuts, .laid = {{index, 0, false, true}}, .is_half = true},
          sheets);
    if (cut.axis || cut.twin < 0) sheets.push_back(whole);
    if (cut.twin < 0 || cut.is_mirrored ||
        (cut.axis && (cutting.piece(index).fold || !cut_count(cutting.piece(index)))))
      continue;
    // A panel may be symmetric and still be one of a pair.
    Sheet paired = whole;
    paired.is_half = cut.axis.has_value();
    for (Stretch& stretch : paired.border) {
      stretch.image = stretch.place;
      stretch.image.cut = cut.twin;
    }
    add_with_image(cutting, paired, sheets);
  }
  for (Sheet& sheet : sheets) sheet.sides = sides_of(sheet.border, kLeastSide);
  const std::size_t simple = sheets.size();
  if (!cutting.whole_edges) add_compounds(cutting, sheets);
  for (std::size_t i = simple; i < sheets.size(); ++i) sheets[i].sides = sides_of(sheets[i].border, kLeastSide);
  return sheets;
}

}  // namespace toile::infer
