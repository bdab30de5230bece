#pragma once

#include "render/film/film.hpp"
#include "render/garment/finishing.hpp"
#include "stages/knit/settings.hpp"

namespace toile {

struct CameraSettings {
  enum class Subject { outfit, figure, garment, detail };

  std::string name = "front";
  std::optional<Vec3d> eye, target;
  std::optional<double> vfov_deg;
  double roll_deg = 0, azimuth_deg = 0, elevation_deg = 5;
  std::optional<Subject> subject;
  Lens lens;
  int turntable_frames = 0;
  Path path;
  bool has_backplate = false;
};

struct PropSettings {
  Path mesh;
  Material material;
  double smooth_deg = 30;
};

struct StrandLook {
  Material material;
  double radius;
};

enum class YarnDrawing { where_seen, curves, baked };

struct RenderSettings {
  bool has_scene = false;
  std::vector<Finish> garments;
  std::vector<PropSettings> props, solids;
  std::vector<StrandLook> strands;
  std::vector<KnitLook> knits;
  YarnDrawing yarn = YarnDrawing::where_seen;
  std::vector<CameraSettings> cameras;
  std::optional<Material> mannequin;  ///< absent for a ghost mannequin
  Floor floor;
  std::optional<Vec3f> sweep;
  Background background;
  int width = 1024, height = 1024, bounces = 8, photons = kDefaultPhotons;
  Sampling sampling;
  int samples_on_yarn = 0;  ///< the most, in a scene that has yarn
  bool smooth_cloth = true;
  std::optional<std::array<int, 2>> frames;  ///< the first and last to render; {0, 0} for the last state alone
  double fps = 30;

  bool has_work() const { return has_scene; }
  bool is_flat_lay = false;
};

RenderSettings read_render_settings(const Table& job);

/// The name of the camera's files.
std::string camera_name(const Table& camera, std::size_t index);

}  // namespace toile
