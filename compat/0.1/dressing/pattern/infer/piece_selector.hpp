// Chooses among a design's pieces for each place in the garment, and notes each choice in the seam file.
#pragma once

#include <functional>

#include "dressing/pattern/infer/seam_file_builder.hpp"

namespace toile::inline proposing {

/// Half a block for each face and side of the wearer.
using Quarters = std::array<std::array<Half, 2>, 2>;

/// A four-sided piece: bottom and top in the order of its ring, and its ends from the bottom up.
struct Quad {
  Chain bottom, top, start, end;
};

/// Pieces that go once round: from the wearer's right across the front, or from under a limb across its front.
struct Tier {
  std::vector<Quad> quads;
  std::size_t in_front = 0;  ///< how many of them make the front; 0 if that is not known
  bool opens_in_front = false;
};

class PieceSelector {
 public:
  PieceSelector(const Design& design, SeamFileBuilder& seam_file);

  const std::vector<RecognisedPiece>& figures() const { return candidates_; }
  /// Best first. A piece of which the file asks for none comes last.
  std::vector<const RecognisedPiece*> all_of(Part part) const;
  /// A body's or yoke's or legs' halves; empty where there is no such piece.
  Quarters trunk(Part part);
  /// The sleeves whose caps best fit these armholes.
  Quarters sleeves(const Quarters& body);
  std::array<Half, 2> hood(double neckline);
  /// From the top down.
  std::vector<Tier> skirt();
  /// Named front and back pieces make one tier or several; otherwise the strip that best suits `girth` makes one.
  std::vector<Tier> bands(Part part, double girth, std::optional<Side> limb = {}, bool on_leg = false);
  void use(const RecognisedPiece& candidate, Part part, std::optional<Face> face, SeamFileBuilder::Use use);
  Polyline points_of(const Chain& chain) const;

 private:
  std::array<Half, 2> both_sides(const std::vector<const RecognisedPiece*>& choices, std::optional<Face> face,
                                 int left_half);
  void use_round_limb(const RecognisedPiece& limb, int front_half, bool is_pair, Quarters& quarters);
  void reconcile_faces();
  void settle_faces(Part part, const std::function<double(const RecognisedPiece&)>& frontness);
  int front_of_sleeve(const RecognisedPiece& sleeve) const;
  void add_face(Tier& tier, std::vector<const RecognisedPiece*> candidates, Face face, bool are_halves);
  bool has_v_neck() const;

  const Design& design_;
  SeamFileBuilder& seam_file_;
  std::vector<RecognisedPiece> candidates_;
  std::map<int, std::string> doubts_;
  bool has_yoke_ = false;
};

inline constexpr double kDoubtfulMisfit = 3.5, kHopelessMisfit = 7;

}  // namespace toile::inline proposing
