// The four fit maps, and the fixed scales on which they are shown, so that a colour means the same in every review.
#pragma once

#include <array>
#include <string_view>

#include "core/geometry/mesh.hpp"
#include "stages/sim/load_file.hpp"

namespace toile::review {

enum MapKind : int { kStrain, kTension, kPressure, kDistance, kMapCount };

inline constexpr int kStops = 6;

struct Scale {
  std::string_view key, title, unit, meaning;
  std::array<double, kStops> stops;  ///< from easy to tight, evenly spaced on the legend

  /// From 0 at the first stop to 1 at the last.
  double level_of(double value) const;
};

inline constexpr std::array<Scale, kMapCount> kScales{{
    {"strain", "Strain", "% of the fabric's limit", "How far the cloth is stretched", {0, 10, 25, 50, 75, 100}},
    {"tension", "Tension", "N/m", "The pull in the cloth, per metre of its width", {0, 2, 5, 10, 25, 100}},
    {"pressure", "Pressure", "Pa", "How hard the cloth bears on what is beneath it", {0, 25, 75, 200, 600, 2000}},
    {"distance", "Distance", "mm", "From the cloth to the skin", {60, 35, 20, 10, 5, 2}},
}};

/// sRGB. Each is darker than the last, so that they can be read in grey and without red-green vision.
inline constexpr std::array<Vec3f, kStops> kStopColours{{{0.93F, 0.96F, 0.99F},
                                                         {0.72F, 0.89F, 0.90F},
                                                         {0.93F, 0.81F, 0.33F},
                                                         {0.95F, 0.55F, 0.18F},
                                                         {0.80F, 0.18F, 0.16F},
                                                         {0.38F, 0.04F, 0.27F}}};

Vec3f colour_of_level(double level);

/// For each vertex of a garment.
struct Maps {
  std::array<std::vector<double>, kMapCount> values;  ///< in the scales' units; no distances without a body
  std::vector<double> stretch;                        ///< the strain itself
  std::vector<double> area;                           ///< m²

  /// The value that only 1% of the cloth exceeds, since the very greatest is one triangle's.
  double peak(const std::vector<double>& of) const;
  /// A preview has no tension or pressure.
  bool has_loads() const { return !values[kTension].empty(); }
  double mean(const std::vector<double>& of) const;
};

/// The garment's mesh must have `flat`.
Maps maps_of(const Garment& garment, const GarmentLoads& loads, const Mesh& body);

}  // namespace toile::review
