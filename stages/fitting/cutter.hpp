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
  /// After `correct`, for a cut that dragged. `tried` is its drape, traced to the pieces of `written`.
  void relieve(const alter::Worn& tried, const Design& written);
  /// After a cut that could not be worn, for that reason.
  void try_again(const std::string& refusal);

  const Design& given() const { return given_; }

 private:
  alter::Redrawn cut_to_measure();
  /// What the drapes have made of the intent.
  struct Chalk {
    std::vector<double> wanted, let, front_let;  ///< by aim: its measure on the flat, and what is let out to reach it
    std::vector<alter::Stretch> relief;          ///< by patch
  };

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
  /// By aim, on the flat: the given size's measure, and what the bodies ask for.
  std::vector<double> before_, intended_;
  Chalk chalk_;
  std::optional<Chalk> last_worn_;
  int reliefs_ = 0;
  bool dragged_ = false;    ///< in the last drape
  double most_let_ = 0.25;  ///< as a share of a girth
  Design last_cut_;
};

}  // namespace toile::fitting
