// Alters one pattern: first by the two bodies' measurements, and then by what each drape shows (Bartle et al. 2016).
#pragma once

#include "dressing/pattern/alter/redraw.hpp"
#include "dressing/pattern/alter/reshape.hpp"
#include "stages/fitting/intent.hpp"

namespace toile::fitting {

/// Of a girth or of the length down to a hem, in the size that the job names and as it is altered.
struct Alteration {
  double before = 0, after = 0;
};

class Cutter {
 public:
  /// Keeps the style and the intent by reference.
  Cutter(const Style& style, const Intent& intent, const Body& client);

  alter::Redrawn cut();
  /// For each aim, in the last cut.
  std::vector<Alteration> alterations() const;
  /// For each aim: positive if loose or long. One that is locked, or that the drape cannot tell, is measured on the
  /// flat.
  std::vector<double> misses(const review::GarmentFit& fit) const;
  /// For the next cut.
  void correct(const review::GarmentFit& fit);
  /// After a cut that could not be worn: more round the body and limbs, or less at the waist.
  void let_out(double girth);
  void take_in_waist(double girth);

  const Design& given() const { return given_; }

 private:
  std::vector<double> measured(const std::vector<alter::FlatCorners>& corners) const;
  std::array<alter::Letting, alter::kTubeCount> lettings() const;
  double hem_start(const Aim& aim) const;
  double felt(std::size_t index, double miss) const;
  bool is_locked(const Aim& aim) const { return style_.wishes.locked.contains(aim.measure); }

  const Style& style_;
  const Intent& intent_;
  Design given_;
  alter::Tubes client_;
  alter::Reshaper reshaper_;
  /// By aim, on the flat: the given size's measure, what the bodies ask for, and what the drapes have made of that.
  std::vector<double> before_, intended_, wanted_;
  std::vector<double> let_, front_let_;  ///< to reach it
};

}  // namespace toile::fitting
