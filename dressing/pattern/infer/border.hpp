// The free edge of cloth, as stretches between the places where a seam might end. It is known only as a tape measure
// would know it, by lengths and turns, so nothing depends on how a piece lies on the sheet.
#pragma once

#include <array>
#include <vector>

#include "core/geometry/vec.hpp"

namespace toile::infer {

/// Part of an edge of one cut, in shares along the edge as it is drawn.
struct Place {
  int cut = 0, edge = 0;
  bool other_half = false;
  double from = 0, to = 1;

  bool operator==(const Place&) const = default;
};

/// The edge of a stretch that is a piece's axis, where only half of the piece is being looked at.
inline constexpr int kAxis = -1;

enum class Mark { none, notch, double_notch, rounded };

/// Where a stretch starts.
struct Stop {
  double turn = 0;  ///< to the left, so positive at a corner that sticks out
  Mark mark = Mark::none;
  bool dart = false;  ///< a dart or slit is taken to be shut here
  bool seam = false;
};

/// Walked with the cloth on its left.
struct Stretch {
  Place place, image;  ///< `image` is its mirror image, walked the same way
  double length = 0, bend = 0, sag = 0;
  Vec2d start, end;
  Stop stop;
  double round = 0, round_end = 0;  ///< in a ring: its ends, in turns to the right as seen from outside
  double bulge = 0;                 ///< how far its middle stands out from its chord; negative if it is hollow
};

/// It only spans the mouth of a slit that a godet fits.
inline bool is_slit(const Stretch& stretch) { return stretch.place.from == stretch.place.to; }

/// A loop or a part of one.
using Border = std::vector<Stretch>;

/// So many stretches of a loop.
struct Run {
  int first = 0, count = 0;

  int end() const { return first + count; }
  bool operator==(const Run&) const = default;
};

inline const Stretch& at(const Border& loop, int index) { return loop[index % loop.size()]; }
Border part(const Border& loop, Run run);
/// What lies after one run and before the other.
Run between(const Border& loop, Run from, Run to);
bool overlap(const Border& loop, Run a, Run b);
double length_of(const Border& border);
Vec2d chord_of(const Border& border);
Border mirrored(const Border& loop);

/// The stop that two corners make when a seam starts between them.
Stop merged(const Stop& a, const Stop& b);
void append(Border& to, const Border& more, const Stop& at_joint);

/// The loop that is left when runs of two loops are sewn together.
Border sewn(const Border& one, Run a, const Border& other, Run b);
/// The two loops that are left when two runs of one are: that after `a`, and that after `b`. Either may be empty.
std::array<Border, 2> pinched(const Border& loop, Run a, Run b);

/// From `distance` along it, for `length`; round and on, for a loop.
Border measured_off(const Border& loop, double distance, double length);

/// Two sides, both walked with their cloth on the left, so that the start of one meets the end of the other.
struct Join {
  std::array<Border, 2> sides;
  /// An inseam closes two legs, each of its own cuts; a crotch seam parts one tube into two.
  enum Kind { plain, shoulder, inseam, crotch, cap, gathered, rolled, turned } kind = plain;
  double confidence = 1;
};

/// The distance along a ring's loop at which it passes nearest to a place round the ring.
double distance_round(const Border& loop, double round);
/// The stop that lies lowest.
int lowest_stop(const Border& loop);
double distance_to(const Border& loop, int stop);

}  // namespace toile::infer
