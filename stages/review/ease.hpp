// Ease: the garment's girth as it was cut, less the body's. The garment's is taken along its section as it hangs, so
// where it hangs askew the figure is a little over that of a tape laid on the flat pieces.
#pragma once

#include <string>

#include "stages/review/maps.hpp"
#include "stages/review/wearer.hpp"

namespace toile::review {

struct EaseRow {
  std::string place;
  double body, cloth;        ///< girths
  double needed;             ///< the least ease to move in, without stretching the cloth
  double shift;              ///< how far above its usual place the tape had to go to get round the garment
  double stretch, pressure;  ///< means along the tape

  double ease() const { return cloth - body; }
  /// The cloth begins well down towards the hips.
  bool is_low_waist() const;
  /// "stretched", "tight", "fits" or "loose".
  std::string verdict() const;
};

/// A row for each of bust, waist, hip, thigh and upper arm that the garment goes round; of two limbs, the tighter.
/// Empty `maps` give no stretch or pressure.
std::vector<EaseRow> ease_rows(const Mesh& cloth, const Maps& maps, const Wearer& wearer);

}  // namespace toile::review
