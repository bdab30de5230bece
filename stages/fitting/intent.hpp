// What a design intends: how its sample size hangs on the body that it was drafted for, and what that comes to on
// another.
#pragma once

#include "dressing/pattern/alter/worn.hpp"
#include "stages/dress/settings.hpp"
#include "stages/fitting/room.hpp"
#include "stages/fitting/settings.hpp"

namespace toile::fitting {

/// A garment of the job that has a pattern.
struct Style {
  int garment = 0;
  DressSettings::GarmentSource source;
  Wishes wishes;
  double strain_limit = 0;
  Design sample;
  std::string seams;  ///< a seam file's text; empty if the pattern's own stitches are all
  SeamPlan plan;

  bool is_knit() const { return strain_limit >= 0.2; }
  Design in_size(const std::string& size) const;
};

std::vector<Style> read_styles(const Job& job);

/// Writes its seams in the folder, so that every drape has the same ones.
void fix_seams(JobCopy& job, const Style& style, const Path& folder);

/// One girth or one hem.
struct Aim {
  std::string name;     ///< as the review has it
  std::string measure;  ///< as the wishes have it
  int tube = 0;
  double level = 0;  ///< on the model's tube
  bool is_hem = false;
  double cloth = 0, ease = 0, needed = 0;  ///< of a girth
  bool is_loose = false;     ///< folds, a band or the feet decide what a drape shows, so it is measured flat
  double shift = 0;          ///< how far the tape had to go to find the cloth
  bool is_free = false;      ///< a boxy waist or a full skirt's hip, which other girths decide
  double top = 0, tilt = 0;  ///< of a hem: the level that it hangs from, and its front above its back

  /// How much of a miss matters: a free girth need only keep half its ease.
  double felt(double miss) const;
};

struct Intent {
  Intent(const Style& style, const Fitting& given, std::size_t garment, std::string model_name);

  /// With its hips at the model's level between crotch and waist. Its fullest girth may be a belly's, far above the
  /// seat.
  Body seated_alike(Body other) const;
  /// The girth of each aim that is no hem, had the cloth been cut so.
  std::vector<double> girths(const std::vector<alter::FlatCorners>& corners) const;
  /// From where the garment hangs down to a hem, had it been cut so.
  double length_to(const Aim& hem, const std::vector<alter::FlatCorners>& corners) const;
  /// On another body's drape: positive if it is loose or long. Nothing if a tape on the drape cannot tell.
  std::optional<double> miss_at(const Aim& aim, const review::GarmentFit& fit, const alter::Tubes& other) const;
  /// Where an aim lies on another body, and how much more that body measures there: round, or down to the hem.
  double level_on(const alter::Tubes& other, const Aim& aim) const;
  double growth_on(const alter::Tubes& other, const Aim& aim) const;
  /// How much more cloth it wants: as much, but that a full skirt keeps its fullness rather than its ease.
  double wanted_on(const alter::Tubes& other, const Aim& aim) const;
  /// The share by which such a skirt grows, with its waist.
  double fullness_on(const alter::Tubes& other) const;

  Fitting fitting;
  std::string model;  ///< in words
  std::vector<double> panel_turns;
  alter::Tubes tubes;
  alter::Worn worn;
  std::vector<Aim> aims;
  double freedom = 0;  ///< 1 for a skirt that hangs from the waist, clear of the hips
  bool is_straight_skirt = false;
};

/// One for each style. Where no body is named, a mannequin is found that the sample size fits with the usual ease.
std::vector<Intent> find_intents(const JobCopy& job, const std::vector<Style>& styles, const Room& room);

/// What a drape shows at an aim.
struct Finding {
  double value = 0;  ///< the ease, or the hem's level
  double tilt = 0, shift = 0;
};
std::optional<Finding> finding_at(const Aim& aim, const review::GarmentFit& fit, const alter::Tubes& wearer);

/// In a fitter's words, as "2 cm tight at the waist; sleeves 3 cm long". A miss is positive if loose or long.
std::string in_words(const std::vector<Aim>& aims, const std::vector<double>& misses, double tolerance);

}  // namespace toile::fitting
