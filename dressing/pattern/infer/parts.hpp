// A part is a ring read as something that is worn: closed over the shoulders or under the crotch or not at all, and
// with openings to which other parts can be sewn. Its score says how well it suits a human body.
#pragma once

#include "dressing/pattern/infer/rings.hpp"

namespace toile::infer {

enum class Role { bodice, strapless, waistband, skirt, trousers, sleeve, cuff, collar, hood, cloak, corset, gusset };

/// For each cut, and one more: a part that fits worse is too unlike any garment.
inline constexpr double kWorstFit = -2.3;

struct Opening {
  enum Kind { trunk, armhole, limb } kind = trunk;
  Border loop;
  /// For an armhole or the end of a limb, positive on the wearer's left. For a sleeve's cap, the score of being a left
  /// one.
  double left = 0;
};

struct Part {
  Role role = Role::skirt;
  Ring ring;                   ///< with the part's further joins, and the cuts that are set into it
  std::optional<Opening> top;  ///< by which it may hang from another part
  std::vector<Opening> ends;
  Border neck;
  double score = 0;
  bool is_corset = false;
  double fit = 0;              ///< what is left of the score without the worth of its cuts
  double alone = kNever;       ///< the score of its holding the garment up
  double front = 0;            ///< how far round the ring the centre front is
  double certainty = 0;        ///< that the front is not the back
  std::map<int, Role> set_in;  ///< the role of each cut that has another
};

std::vector<Part> parts_of(const Cutting& cutting, const std::vector<Ring>& rings);

/// The score of using a cut at all. A file may hold alternatives, unless it draws every panel.
double worth_of(const Cutting& cutting, int cut);

/// Whether a dart or slit of one of the ring's cuts opens at its bottom.
bool is_in_hem(const Cutting& cutting, const Ring& ring, const Join& dart);

}  // namespace toile::infer
