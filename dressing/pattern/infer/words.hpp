// What a piece's name and description say about it. Words are evidence, and shape can overrule them.
#pragma once

#include <bitset>

#include "dressing/pattern/design.hpp"

namespace toile::infer {

enum class Word {
  front,
  back,
  left,
  right,
  side,
  body,
  yoke,
  sleeve,
  leg,
  skirt,
  gusset,
  cloak,
  hood,
  collar,
  stand,
  under,
  cuff,
  waistband,
  rib,
  pocket,
  welt,
  flap,
  chest,
  belt,
  loop,
  strap,
  placket,
  facing,
  lining,
  fusing,
  bag,
  binding,
  notion,
  inner,
  fabric,
  fold,
  with,
  count
};

class Words {
 public:
  Words() = default;
  explicit Words(const Piece& piece);
  /// Those of a seam file's `is`.
  explicit Words(const std::string& text);

  bool has(Word word) const { return found_[static_cast<int>(word)]; }
  bool has_any(std::initializer_list<Word> words) const;

  /// Why it is no part of the shell, as in "a facing"; empty if it may be.
  std::string why_no_shell() const;

 private:
  void read(const std::string& text);
  void set(Word word, bool value = true) { found_[static_cast<int>(word)] = value; }

  std::bitset<static_cast<int>(Word::count)> found_;
};

/// How many of the piece its texts ask for, as in "2X FABRIC" or "Cut 2", or else its quantity.
std::optional<int> cut_count(const Piece& piece);

/// From −2 to 2: whether two pieces are named alike or oppositely, as front or back and as left or right.
int agreement(const Words& one, const Words& other);

}  // namespace toile::infer
