#pragma once

#include <map>

#include <variant>

#include "stages/knit/settings.hpp"
#include "texturing/colour/stripes.hpp"
#include "texturing/maps/map_files.hpp"
#include "texturing/parameterization/flatten.hpp"
#include "texturing/weave/weave.hpp"

namespace toile {

struct MeasuredCloth {
  Path front, back;  ///< the back may be empty
  SourceOptions options;
  int components = kDefaultComponents;
  bool tiled = false;
};

struct U3mFile {
  Path file;
};

struct KnittedCloth {
  KnitSource source;
  KnitLook look;
};

struct ImagePlacing {
  Path file;
  double width_m = 0.1, rotation_deg = 0;
};

struct ArtworkSettings {
  Table table;
  ImagePlacing image;
  std::string panel;
  Vec2d offset_m;  ///< from the panel's centre
};

/// What one garment or prop is to look like.
struct ClothSettings {
  std::variant<Weave, MeasuredCloth, MapFiles, U3mFile, KnittedCloth> material;
  Unevenness unevenness;
  double translucency = 0.1, rotation_deg = 0;
  std::optional<Vec3f> colour;
  std::vector<Stripe> warp_stripes, weft_stripes;
  std::optional<ImagePlacing> print;
  bool match = true;
  std::vector<ArtworkSettings> artwork;
  std::optional<bool> flatten;  ///< absent: only a mesh that needs it
  Flattening flattening;
  Path mesh;  ///< of a prop
};

struct TextureSettings {
  std::vector<ClothSettings> garments;
  std::vector<std::optional<ClothSettings>> props;
  std::vector<std::map<std::string, ClothSettings>> pieces;  ///< for each garment, those with a look of their own

  bool has_work() const;
};

TextureSettings read_texture_settings(const Table& job);

}  // namespace toile
