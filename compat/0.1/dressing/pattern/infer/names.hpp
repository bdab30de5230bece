// What a piece's name and description say about it, in six languages and in pattern makers' abbreviations.
#pragma once

#include <set>

#include "dressing/pattern/design.hpp"

namespace toile::inline proposing {

enum class Part { kBody, kYoke, kSleeve, kLeg, kSkirt, kHood, kCollar, kCuff, kWaistband, kGodet };
enum Face { kFront, kBack };
enum Side { kLeft, kRight };

inline bool is_band(Part part) { return part == Part::kCollar || part == Part::kCuff || part == Part::kWaistband; }

std::string word_for(Part part);
inline std::string word_for(Face face) { return face == kFront ? "front" : "back"; }
inline std::string word_for(Side side) { return side == kLeft ? "left" : "right"; }

struct NameEvidence {
  std::set<Part> parts;
  std::optional<Face> face;
  std::optional<Side> side;
  bool is_trimming = false;  ///< a pocket, facing, binding or interlining, which gives the garment no shape
  bool on_leg = false, is_stand = false, is_binding = false;
  /// The name without face and side, and with its numbers padded so that they sort.
  std::string stem;
};

NameEvidence read_naming(const Piece& piece);

}  // namespace toile::inline proposing
