// A pattern as it hangs on the body that it was drafted for: each triangle of the drape, traced back to its piece.
#pragma once

#include "dressing/pattern/alter/tubes.hpp"
#include "dressing/pattern/seams/cutout.hpp"

namespace toile::alter {

using FlatCorners = std::array<Vec2d, 3>;

/// Symmetric, in the axes of the piece as it is drawn.
struct Stretch {
  double xx = 1, xy = 0, yy = 1;
};

struct Patch {
  int piece = 0, panel = 0;
  FlatCorners drawn;
  std::array<Vec3d, 3> hung;
  std::array<double, kTubeCount> tubes{};  ///< the share that each has in it
  bool in_band = false;                    ///< a waistband or a collar, which keeps its depth

  Vec3d middle() const { return (hung[0] + hung[1] + hung[2]) / 3; }
  Stretch stretch() const;
};

class Worn {
 public:
  /// `turns` are those of `Dressed`. Without `has_legs` the cloth goes round both, as a skirt's does.
  Worn(const Design& design, const SeamPlan& plan, const Garment& drape, const std::vector<double>& turns,
       const Body& body, bool has_legs);

  /// How each patch must grow to hang on the other body as it does on this.
  std::vector<Stretch> stretches(const Tubes& from, const Tubes& to,
                                 const std::array<Letting, kTubeCount>& lettings) const;

  /// The patches' corners in another size, or in an altered copy.
  std::vector<FlatCorners> corners_in(const Design& design, const Design& other) const;

  /// The drape's mesh, as if it had been cut with those corners.
  Mesh recut(const std::vector<FlatCorners>& corners) const;

  /// How much longer that makes it along a tube, between two levels.
  double lengthening(const std::vector<FlatCorners>& corners, const Tubes& tubes, int tube, double low,
                     double high) const;

  /// The highest level of the cloth on a tube.
  double top_of(const Tubes& tubes, int tube) const;

  std::vector<Patch> patches;  ///< one for each face of the drape

 private:
  void share_among_tubes(const Body& body, bool has_legs);

  void find_bands();

  Mesh drape_;
  std::vector<Cutout> cutouts_;
};

}  // namespace toile::alter
