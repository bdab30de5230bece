// What a ClothPoint keeps between its calls. Nothing here is cleared on construction, because it is made for every ray.
#pragma once

#include <array>
#include <cstdint>

#include "core/colour.hpp"
#include "texturing/btf/directions.hpp"
#include "texturing/btf/packed.hpp"

namespace toile {

struct BtfHit {
  alignas(32) std::array<std::int16_t, kMostComponents> texel;
  int blocks, nearest_view;
  DirectionBlend views;
};

struct MapHit {
  Vec3f view, normal, diffuse, specular;
  float alpha, sheen, specular_chance;
};

/// A linear change of colour. It serves for f and for the albedo alike, so recolouring keeps the energy known.
struct Tint {
  float kept = 1;
  Vec3f dye;    ///< times the luminance
  Vec3f gloss;  ///< the weights of the channels in a white that is added
  Vec3f plain;

  Vec3f operator()(Vec3f value) const {
    const float white = dot(gloss, value);
    return value * kept + dye * luminance(value) + Vec3f{white, white, white} + plain;
  }
  Tint operator*(float s) const { return {kept * s, dye * s, gloss * s, plain * s}; }
  Tint operator+(const Tint& b) const { return {kept + b.kept, dye + b.dye, gloss + b.gloss, plain + b.plain}; }
};

}  // namespace toile
