// The garment as it is being worked out: its seams, how each cut is worn, and the details that are added to them.
#pragma once

#include "dressing/pattern/infer/choice.hpp"

namespace toile::infer {

struct Worn {
  Role role = Role::skirt;
  Vec2d up;                    ///< on the cut's face; zero to leave it to placement
  double left = 0, front = 0;  ///< positive on that side of the wearer; of the drawn half, for a cut on the fold
  bool is_whole = false;       ///< it lies across the centre, so it is on neither side
  std::map<std::string, std::string> keys;  ///< further keys of its line in the seam file
  double spare = 0;                         ///< of a band: by how much it is longer than what it is sewn to
};

struct Closure {
  Join join;  ///< the first side lies on top
  std::string keys;
};

/// A point of a cut, in a seam file's words.
struct Spot {
  int cut = 0;
  std::string words;
  bool other_half = false;
};

struct PlyLine {
  int piece = 0;
  Spot on;
  bool on_both_sides = true;
  std::string keys;
};

struct Draft {
  double fit = 0;  ///< the least of any part's, for each of its cuts
  std::vector<Join> joins;
  std::map<int, Worn> worn;  ///< by cut
  std::vector<Closure> closures;
  std::vector<std::array<Spot, 2>> buttons;
  bool is_tied = false;  ///< they are ties or pins
  bool is_belted = false;
  std::vector<PlyLine> plies;
  std::string keys;  ///< further lines above the seams

  Border neck;                   ///< from the centre front, while nothing is sewn to it
  std::vector<Border> waist;     ///< of trousers
  std::vector<Place> roll_ends;  ///< where the stand of a jacket's collar ends on each front
  bool has_shirt_collar = false;
  std::vector<int> at_front;  ///< the joins down the centre front, from the top

  bool uses(const Cutting& cutting, int piece) const;
};

/// Sews the chosen parts to each other, and shuts their darts.
Draft draft_of(const Cutting& cutting, std::vector<Part> parts, const Choice& choice);

/// Nothing unless the pattern is one large piece that is marked to be pinned round the neck.
std::optional<Draft> cloak_of(const Cutting& cutting);

/// Collars, neckbands and hoods, from the cuts that are left.
void add_neckwear(const Cutting& cutting, Draft& draft);
/// Makes closures and buttons of the seams that open.
void add_fastenings(const Cutting& cutting, Draft& draft);
/// Pockets, loops, belts and facings.
void add_plies(const Cutting& cutting, Draft& draft);

/// A seam file's words for a place on an edge of a piece, as in "3@n1".
std::string place_words(const Cutting& cutting, const Place& place, double share);

}  // namespace toile::infer
