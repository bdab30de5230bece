// Meshed panels and their seams, as placement reasons about them.
#pragma once

#include "dressing/pattern/meshing/meshing.hpp"
#include "dressing/placement/choice.hpp"

namespace toile::placement {

struct MeshedPanel {
  std::string name;
  PanelMesh mesh;  ///< turned upright once its way up is known: +y runs up the trunk, or up a limb towards it
  std::vector<int> outline;
  Vec2d grain;  ///< turns with the mesh; zero where the pattern has none
  double area = 0;
  PanelChoice role;
  bool named_above_waist = false, named_below_waist = false;
  bool is_cloak = false;     ///< it rests on the shoulders with no seam there
  bool is_corset = false;    ///< it is worn with its middle at the waist
  bool is_gusset = false;    ///< it passes between the legs
  bool is_strap = false;     ///< it is sewn at both ends, and carries the garment between them
  bool laps_over = false;    ///< is buttoned on top of another piece
  double turned = 0;         ///< from the pattern's own coordinates
  int host = -1;             ///< the piece that it is buttoned or tacked on
  std::vector<Edge> tacks;   ///< for each such place, the vertex here and the host's
  bool stitched_on = false;  ///< it hangs by those alone

  Bounds<Vec2d> bounds() const { return bounds_of(mesh.points); }
  void turn(double angle);
};

/// One side of a seam.
struct JoinSide {
  int piece, edge;
  std::vector<int> vertices;  ///< in the order in which they meet the other side's
  bool at_crotch = false;     ///< the seam parts one tube into two legs
};

struct Join {
  std::array<JoinSide, 2> sides;
  bool right_wrong;
};

/// A seam as one of its pieces sees it.
struct JoinView {
  const JoinSide &own, &other;
  bool right_wrong;
};

struct MeshedPanels {
  MeshedPanels(const Pattern& pattern, std::vector<PanelMesh> meshes);

  std::vector<MeshedPanel> all;
  std::vector<Join> joins;

  int count() const { return static_cast<int>(all.size()); }
  /// A seam from the piece to itself comes twice, once from each side.
  std::vector<JoinView> joins_of(int piece) const;

  /// Points out of the piece, at right angles to the side's chord, and is as long as the chord.
  Vec2d outward(const JoinSide& side) const;
  /// Whether the seam joins the two sides of one piece, as no dart does.
  bool closes_tube(const JoinSide& a, const JoinSide& b) const {
    return a.piece == b.piece && std::abs(middle(a).x - middle(b).x) > 0.4 * all[a.piece].bounds().size().x;
  }
  /// Whether a seam of one piece has a whole waist between its sides, as that of a circle skirt has.
  bool closes_ring(const JoinSide& a, const JoinSide& b) const;
  Vec2d middle(const JoinSide& side) const;
  double length(const JoinSide& side) const;
  double lowest(const JoinSide& side) const;
  /// Both sides face up, as at a shoulder or along the top of a hood.
  bool is_top_seam(const JoinView& join) const;
};

}  // namespace toile::placement
