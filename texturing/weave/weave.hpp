// The project's own fabrics: synthetic BTFs, photographed from a model of the yarns. The model is a height field with
// a simple law for the fibres, tuned by eye; it is not fitted to a measurement.
#pragma once

#include <array>
#include <cstdint>

#include "core/io/image.hpp"
#include "texturing/btf/source.hpp"

namespace toile {

enum class Construction : std::int32_t { plain, twill, satin, crepe, jersey, rib, corduroy, nap };

inline constexpr std::array kConstructionNames{"plain", "twill", "satin", "crepe", "jersey", "rib", "corduroy", "nap"};

struct Weave {
  Construction construction = Construction::plain;
  /// Warp ends and weft picks; for a knit, wales and courses; for corduroy, ribs; for a nap, tufts.
  Vec2f per_cm{32, 28};
  Vec2<int> twill{3, 1};  ///< the warp goes over this many picks, then under this many
  Vec3f warp_colour{0.25F, 0.36F, 0.5F}, weft_colour = warp_colour;
  float twist_deg = 22;
  float sheen = 0.12F;  ///< the share of the light that the fibres mirror
  float sheen_width = 0.45F;
  float fuzz = 0.03F;  ///< the optical depth of the loose fibres above the yarns
};

/// One side of a swatch that tiles, as seen from outside but with the face's x and y. Lengths are in millimetres.
struct YarnHeightField {
  static constexpr int kSize = 128;
  struct Cell {
    float height = 0;
    Vec3f fibre, colour;
    float exposure = 1;  ///< less for the ground, which lies under more yarn than a height field can show
  };

  Vec2f size;
  Vec2<int> repeats;
  std::vector<Cell> cells = std::vector<Cell>(std::size_t{kSize} * kSize);

  /// With y up, and wrapping round. Cells lie top row first.
  static int index(int x, int y) { return (~y & (kSize - 1)) * kSize + (x & (kSize - 1)); }
};

YarnHeightField model_yarns(const Weave& weave, bool back);

/// From Bonn's 81 x 81 directions, with masking, shadowing and sheen. From above, its albedo is its yarns' mean colour.
std::unique_ptr<BtfSource> photograph(const Weave& weave, bool back);
/// Of `fibres`, only the sheen and fuzz count.
std::unique_ptr<BtfSource> photograph(YarnHeightField relief, const Weave& fibres);

}  // namespace toile
