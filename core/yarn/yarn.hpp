#pragma once

#include "core/geometry/vec.hpp"

namespace toile {

/// What it takes to knit a yarn, in SI units. docs/knits.md says where the defaults come from.
struct YarnBuild {
  double mass = 66.7e-6;  ///< kg/m
  double diameter = 0.487e-3;
  double bend = 6e-9;  ///< N·m²
  double firmness = 1;
  double loop = 7.3e-3;      ///< in a plain stitch
  double changeover = 0.16;  ///< loops that it takes to pass from a knit to a purl
  double set = 1;            ///< how firmly the fabric keeps the size that it had on the needles
};

/// What it takes to draw one.
struct YarnLook {
  float diameter = 0.487e-3F;
  int plies = 2;
  float twist = -250;  ///< turns a metre of the plies; positive for Z
  float hairs = 1;     ///< stray fibres in each diameter's length
  float sheen = 0.1F;  ///< the share of the light that the fibres mirror
  float roughness = 0.35F;
};

}  // namespace toile
