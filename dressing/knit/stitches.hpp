// A hand knitter's stitches, by their names in Stitch Maps' KnitSpeak, and rows of them as a machine would knit them.
#pragma once

#include <string>

#include "core/error.hpp"
#include "dressing/knit/knitting.hpp"

namespace toile::knit {

/// What one needle holds after a stitch.
struct Working {
  Action action = Action::knit;
  bool purl = false;
  std::vector<int> parents;  ///< among the loops that the stitch uses, from the left; listed from back to front
  int layer = 0;             ///< in a cable
  bool twists_parents = false, is_twisted = false;
};

/// From left to right, as the knitter sees it.
struct Stitch {
  int uses = 1;
  std::vector<Working> makes;
  int yarn = 0;
};

/// `name` is in lower case with no spaces. Nothing for a stitch that toile lacks.
std::optional<Stitch> stitch_named(std::string_view name);

/// As it is seen from the other side.
Stitch turned(Stitch stitch);

/// From left to right on the face.
struct Row {
  std::vector<Stitch> stitches;
  std::string place;  ///< for a message
  int number = 0;
  int used_before = 0, made_before = 0;  ///< by edge stitches on its left that were cut from a repeat

  int used() const;
  int made() const;
};

/// A repeat if the last row leaves what the first one uses. Throws InputError where the counts do not add up.
Knitting knitting_of(std::vector<Row> rows, const Path& file);

}  // namespace toile::knit
