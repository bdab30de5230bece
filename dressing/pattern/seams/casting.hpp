// Chooses among a design's pieces for each place in the garment, and notes each choice in the draft.
#pragma once

#include <functional>

#include "dressing/pattern/seams/draft.hpp"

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

class Casting {
 public:
  Casting(const Design& design, Draft& draft);

  const std::vector<PieceFigure>& figures() const { return figures_; }
  /// Best first. A piece of which the file asks for none comes last.
  std::vector<const PieceFigure*> all_of(Part part) const;
  /// A body's or yoke's or legs' halves; empty where there is no such piece.
  Quarters trunk(Part part);
  /// The sleeves whose caps best fit these armholes.
  Quarters sleeves(const Quarters& body);
  std::array<Half, 2> hood(double neckline);
  /// From the top down.
  std::vector<Tier> skirt();
  /// Named front and back pieces make one tier or several; otherwise the strip that best suits `girth` makes one.
  std::vector<Tier> bands(Part part, double girth, std::optional<Side> limb = {}, bool on_leg = false);
  void use(const PieceFigure& figure, Part part, std::optional<Face> face, Draft::Use use);
  Polyline points_of(const Chain& chain) const;

 private:
  std::array<Half, 2> both_sides(const std::vector<const PieceFigure*>& choices, std::optional<Face> face,
                                 int left_half);
  void use_round_limb(const PieceFigure& limb, int front_half, bool is_pair, Quarters& quarters);
  void reconcile_faces();
  void settle_faces(Part part, const std::function<double(const PieceFigure&)>& frontness);
  int front_of_sleeve(const PieceFigure& sleeve) const;
  void add_face(Tier& tier, std::vector<const PieceFigure*> figures, Face face, bool are_halves);
  bool has_v_neck() const;

  const Design& design_;
  Draft& draft_;
  std::vector<PieceFigure> figures_;
  std::map<int, std::string> doubts_;
  bool has_yoke_ = false;
};

inline constexpr double kDoubtfulMisfit = 3.5, kHopelessMisfit = 7;

}  // namespace toile::inline proposing
