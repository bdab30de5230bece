// Gathers what the earlier stages left, and the job's props, into the renderer's scenes.
#pragma once

#include "stages/render/yarn_loader.hpp"
#include "stages/work/stage.hpp"

namespace toile {

/// Points that outline what there is to see, over the whole of an animation.
struct SubjectPoints {
  std::vector<Vec3d> body, props, yarn;
  std::vector<std::vector<Vec3d>> garments;
};

class SceneLoader {
 public:
  SceneLoader(const RenderSettings& settings, const StageContext& stage);

  /// How many frames the simulation left; 0 for a still.
  int frames() const { return frames_; }
  /// Of the frames from `first` to `last`. Frame 0 is the last state.
  SubjectPoints outline(int first, int last) const;
  /// For the path tracer, with wrinkle maps, stray fibres and yarn.
  std::vector<RenderSurface> surfaces_to_trace(int frame, const YarnSight& sight) const;
  /// All the yarn of the knitted panels and pieces.
  std::vector<LaidYarn> yarn(int frame) const;
  /// For other viewers. Smoothing stops at edges `coarseness` times as long as a render's.
  std::vector<RenderSurface> surfaces(int frame, double coarseness = 1) const;
  /// In the same order.
  std::vector<std::string> surface_names() const;
  /// In that order too: the meshes that were simulated or given, with the same vertices in every frame.
  std::vector<Mesh> plain_meshes(int frame) const;

 private:
  struct Meshes;
  Meshes meshes_at(int frame) const;
  std::vector<RenderSurface> finished_surfaces(int frame, double coarseness, const YarnSight* sight = nullptr,
                                               std::vector<LaidYarn>* yarns = nullptr) const;
  std::vector<LaidYarn> knitted_pieces(int frame) const;
  RenderSurface prop_surface(int index, Mesh mesh) const;
  std::vector<Material> cloths_of(const Garment& garment, const Makeup& makeup, int index) const;

  const RenderSettings& settings_;
  Path sim_;  ///< empty if nothing was simulated
  Appearances appearances_;
  KnitFaces knits_;
  std::vector<Mesh> props_;
  std::vector<Finish> finishes_;
  int frames_ = 0;
};

std::vector<Mesh> load_props(const RenderSettings& settings);

}  // namespace toile
