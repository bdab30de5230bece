// What every export format is written from. Metres, Y up, facing +Z.
#pragma once

#include <string>

#include "stages/export/results.hpp"
#include "stages/export/unwrap.hpp"

namespace toile::exports {

struct Texture {
  std::string file, jpeg;
};

struct ClothTextures {
  Texture colour, normal, roughness, sheen;
  float sheen_roughness;
};

struct Look {
  std::string id;
  Vec3f colour;  ///< linear; for cloth, its mean
  float roughness = 1, specular = 1, ior = 1.5F;
  bool is_metal = false, is_glass = false;
  std::optional<ClothTextures> textures;
};

struct Shape {
  std::vector<Vec3f> points, normals;
};

struct Object {
  struct Part {
    Look look;
    std::vector<Triangle> faces;
  };

  std::string name;           ///< the user's own text
  std::string id;             ///< unique, of ASCII letters, digits and underscores
  Shape shape;                ///< in the last state
  std::vector<Shape> frames;  ///< from frame 1; empty if it never moves
  std::vector<Vec2f> uv;      ///< from the top left corner; empty without cloth
  std::vector<Unwrapped::Tangent> tangents;
  std::vector<Part> parts;
};

struct YarnObject {
  std::string id;
  LaidYarn yarn;  ///< in the last state
  std::vector<Yarnwork> frames;
};

struct ExportModel {
  std::string id;
  std::vector<Object> objects;
  int frames = 0;
  double fps = 30;
  std::vector<YarnObject> yarns;
  std::vector<ExportModel> lighter;  ///< levels of detail, of the last state
  float error = 0;                   ///< of a level, in metres
};

struct ModelOptions {
  int texture_pixels = 2048;
  bool coarse = false, still = false, no_body = false, with_yarn = false, with_levels = false;
};

ExportModel build_model(const Results& results, const ModelOptions& options);

}  // namespace toile::exports
