// A tailor's measurements. docs/bodies.md says where the tape goes for each.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string_view>

#include "core/error.hpp"
#include "dressing/body/body.hpp"

namespace toile {

enum class Measure : std::uint8_t {
  height,
  bust,
  underbust,
  waist,
  hips,
  neck_base,
  shoulder_width,
  nape_to_waist,
  waist_height,
  crotch_height,
  arm_length,
  upper_arm,
  wrist,
  thigh,
};

struct MeasureFacts {
  Measure measure;
  std::string_view key;
  double low_cm, high_cm;  ///< from a small child to a very large adult
};

inline constexpr std::array<MeasureFacts, 14> kMeasures{{
    {Measure::height, "height_cm", 80, 230},
    {Measure::bust, "bust_cm", 45, 180},
    {Measure::underbust, "underbust_cm", 40, 170},
    {Measure::waist, "waist_cm", 40, 180},
    {Measure::hips, "hips_cm", 45, 190},
    {Measure::neck_base, "neck_base_cm", 20, 65},
    {Measure::shoulder_width, "shoulder_width_cm", 18, 60},
    {Measure::nape_to_waist, "nape_to_waist_cm", 17, 62},
    {Measure::waist_height, "waist_height_cm", 45, 150},
    {Measure::crotch_height, "crotch_height_cm", 30, 115},
    {Measure::arm_length, "arm_length_cm", 25, 85},
    {Measure::upper_arm, "upper_arm_cm", 14, 60},
    {Measure::wrist, "wrist_cm", 9, 26},
    {Measure::thigh, "thigh_cm", 25, 100},
}};

enum class Figure : std::uint8_t { female, male };

/// Metres; 0 for a measure that was not taken.
struct Measurements {
  std::array<double, kMeasures.size()> values{};
  std::optional<Figure> figure;

  double& operator[](Measure measure) { return values[static_cast<int>(measure)]; }
  double operator[](Measure measure) const { return values[static_cast<int>(measure)]; }
};

Measurements measure_body(const Body& body);

/// GarmentCode's YAML, FreeSewing's JSON, either syntax with the keys of `kMeasures`, SeamlyMe's XML, or a CSV table.
Measurements read_measurements(const Path& file);

}  // namespace toile
