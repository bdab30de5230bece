// A garment of one piece and no seam: it hangs from the shoulders, pinned where two notches on its top edge meet.
#include <algorithm>

#include "dressing/pattern/infer/draft.hpp"

namespace toile::infer {

std::optional<Draft> cloak_of(const Cutting& cutting) {
  if (cutting.cuts.empty() || cutting.whole_edges) return std::nullopt;
  const Cut& cut = cutting.cuts[0];
  const auto is_large = [&](const Cut& other) { return other.blank != cut.blank && other.area > 0.1 * cut.area; };
  if (cutting.words(0).has(Word::skirt) || !cut.axis || cut.area < 0.6 || std::ranges::any_of(cutting.cuts, is_large) ||
      !cutting.piece(0).internal_lines.empty())
    return std::nullopt;
  const int count = static_cast<int>(cut.border.size());
  if (std::ranges::count(cut.border, Mark::notch, [](const Stretch& stretch) { return stretch.stop.mark; }) != 2)
    return std::nullopt;
  for (const int centre : {*cut.axis, *cut.axis + count / 2}) {
    const Stretch &after = at(cut.border, centre), &before = at(cut.border, centre + count - 1);
    if (at(cut.border, centre + 1).stop.mark != Mark::notch || within(2 * after.length, 0.4, 0.95, 0.01) < 0) continue;
    Draft draft{.is_tied = true};
    draft.worn[0] = {Role::cloak, normalized(after.start - at(cut.border, centre + count / 2).start),
                     after.place.other_half ? -1.0 : 1.0, -1, true};
    draft.buttons.push_back({{{0, place_words(cutting, after.place, after.place.to), after.place.other_half},
                              {0, place_words(cutting, before.place, before.place.from), before.place.other_half}}});
    return draft;
  }
  return std::nullopt;
}

}  // namespace toile::infer
