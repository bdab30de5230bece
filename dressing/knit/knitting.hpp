// Knitting as a two-bed machine does it, whatever it was read from: courses of work on a row of needles, and between
// them the moves of the loops. Each needle's entry speaks only of its own loops, so any window on it is knitting too.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "core/geometry/vec.hpp"

namespace toile::knit {

inline constexpr int kMostNeedles = 2000, kMostCourses = 20000, kMostColours = 64;
inline constexpr int kMostPlaces = 2'000'000;  ///< needles times courses

/// The front bed makes what the face shows as a knit stitch, and the back bed a purl.
enum Bed : std::uint8_t { kFront, kBack };

enum class Action : std::uint8_t {
  none,
  knit,
  tuck,   ///< on an empty needle, a yarn-over
  split,  ///< knits, and keeps the old loops
  again,  ///< knits through the same loops as a needle to its left
};

/// Where a needle's loops go before the next course.
struct Move {
  std::int16_t shift = 0;
  std::int16_t layer = 0;  ///< where loops cross or meet, the higher is nearer the face
  std::uint8_t span = 0;   ///< further needles that they are spread over, to be knitted `again`
  bool changes_bed = false, twists = false, drops = false;

  bool operator==(const Move&) const = default;
};

struct Needle {
  Action action = Action::none;
  bool second = false;  ///< both beds work here, and this one is the further right along the yarn
  Move move, split_move;

  bool operator==(const Needle&) const = default;
};

struct Course {
  int yarn = 0;
  bool rightwards = false;
  bool joins_yarn = false;  ///< its yarn was cut since its last course
  bool same_row = false;    ///< a further colour of the row before
  std::vector<Needle> needles;

  Needle& at(int needle, int bed) { return needles[2 * needle + bed]; }
  const Needle& at(int needle, int bed) const { return needles[2 * needle + bed]; }
};

struct Knitting {
  int width = 0;
  std::vector<Course> courses;
  bool repeats = false;                       ///< it is one repeat of an endless fabric
  std::vector<std::optional<Vec3f>> colours;  ///< by yarn, where the file gives them

  int rows() const;
  int loops() const;
};

/// Beyond its edges a repeat goes on, and a piece has nothing.
Knitting window_on(const Knitting& knitting, Vec2<int> corner, Vec2<int> size);

/// A piece of `size` needles and rows: the middle of a larger piece, or a repeat tiled.
Knitting piece_of(const Knitting& knitting, Vec2<int> size);

/// The least repeat of a repeat, or of the middle of a piece; nothing if a piece has none.
std::optional<Knitting> repeat_of(const Knitting& knitting);

inline int wrapped(int index, int count) { return (index % count + count) % count; }

}  // namespace toile::knit
