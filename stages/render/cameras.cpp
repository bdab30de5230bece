#include "stages/render/cameras.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>
#include <utility>

#include "core/progress.hpp"
#include "render/film/open_image_denoise.hpp"
#include "render/tone/develop.hpp"
#include "stages/render/scene_loader.hpp"

namespace toile {
namespace {

using Subject = CameraSettings::Subject;
using Points = std::vector<Vec3d>;

constexpr double kPortraitVfovDeg = 18, kUsualVfovDeg = 30, kFill = 0.9;
constexpr Vec3d kUp{0, 1, 0};

/// The figure, or failing that the props, or failing those a person's worth of empty stage.
Points subject_of(const SubjectPoints& outline, bool with_body) {
  Points points = with_body || outline.garments.empty() ? outline.body : Points();
  for (const Points& garment : outline.garments) points.insert(points.end(), garment.begin(), garment.end());
  points.insert(points.end(), outline.yarn.begin(), outline.yarn.end());
  if (points.empty() || (with_body && outline.body.empty())) {
    points.insert(points.end(), outline.props.begin(), outline.props.end());
  }
  return points.empty() ? Points{{-0.5, 0, 0}, {0.5, 1.8, 0}} : points;
}

/// A top worn alone is shown from the head to just under its hem, as a shop shows it; anything longer at full length.
Points outfit_of(const SubjectPoints& outline) {
  constexpr double kThigh = 0.35, kUnderHem = 0.06;  // shares of the body's height
  if (outline.garments.empty() || outline.body.empty()) return subject_of(outline, true);
  Points points = subject_of(outline, false);
  const Bounds<Vec3d> cloth = bounds_of(points), body = bounds_of(outline.body);
  if (cloth.low.y < body.low.y + kThigh * body.size().y) return subject_of(outline, true);
  for (const Vec3d& point : outline.body) {
    const bool between_sleeves = point.x >= cloth.low.x && point.x <= cloth.high.x;
    if (between_sleeves && point.y > cloth.low.y - kUnderHem * body.size().y) points.push_back(point);
  }
  return points;
}

/// A square at the top of the outermost garment, on the camera's side: a collar, or a waistband.
Points detail_of(const SubjectPoints& outline, Vec3d towards_eye) {
  const Points points = outline.garments.empty() ? subject_of(outline, true) : outline.garments.back();
  const Bounds<Vec3d> box = bounds_of(points);
  const double half = outline.garments.empty() ? norm(box.size()) / 8 : lesser(0.15, norm(box.size()) / 4);
  Vec3d centre{box.centre().x, greater(box.high.y - 0.8 * half, box.centre().y), box.centre().z};
  double nearest = 0;
  for (const Vec3d& point : points) {
    if (norm(cross(point - centre, towards_eye)) < half / 2)
      nearest = greater(nearest, dot(point - centre, towards_eye));
  }
  centre += towards_eye * nearest;
  const Vec3d across = Basis::looking(-towards_eye.as<float>()).x.as<double>();
  return {centre - (across + kUp) * half, centre + (across + kUp) * half};
}

/// The cylinder that the points sweep on a turntable.
Points swept(const Points& points) {
  const Bounds<Vec3d> box = bounds_of(points);
  double radius = 0;
  for (const Vec3d& point : points) radius = greater(radius, norm(cross(point - box.centre(), kUp)));
  Points rims;
  for (int i = 0; i < 72; ++i) {
    const Vec3d at = box.centre() + compass_direction(10 * i, 0).as<double>() * radius;
    rims.push_back({at.x, i < 36 ? box.low.y : box.high.y, at.z});
  }
  return rims;
}

Viewpoint first_viewpoint(const CameraSettings& camera, const RenderSettings& settings, const SubjectPoints& outline) {
  const Subject subject = camera.subject.value_or(settings.mannequin ? Subject::outfit : Subject::garment);
  const Vec3d towards_eye = compass_direction(camera.azimuth_deg, camera.elevation_deg).as<double>();
  Points points = subject == Subject::detail   ? detail_of(outline, towards_eye)
                  : subject == Subject::outfit ? outfit_of(outline)
                                               : subject_of(outline, subject == Subject::figure);
  const Vec3d centre = bounds_of(points).centre();
  if (camera.eye) {
    const Vec3d usual = norm(centre - *camera.eye) > 1e-6 ? centre : centre - Vec3d{0, 0, 1};
    return {*camera.eye, camera.target.value_or(usual), camera.vfov_deg.value_or(kUsualVfovDeg), camera.roll_deg};
  }
  if (camera.turntable_frames > 0) points = swept(points);
  Viewpoint view = framed(points, towards_eye, camera.vfov_deg.value_or(kPortraitVfovDeg),
                          1.0 * settings.width / settings.height, subject == Subject::garment ? 0.86 : kFill);
  const Vec3d shift = camera.target.value_or(view.target) - view.target;
  return {view.eye + shift, view.target + shift, view.vfov_deg, camera.roll_deg};
}

/// One viewpoint for a camera that stands still, else one for each frame.
std::vector<Viewpoint> viewpoints_of(const CameraSettings& camera, const RenderSettings& settings,
                                     const SubjectPoints& outline) {
  if (!camera.path.empty()) return read_camera_path(camera.path, camera.vfov_deg.value_or(kUsualVfovDeg));
  const Viewpoint first = first_viewpoint(camera, settings, outline);
  const Vec3d axis = camera.eye ? first.target : bounds_of(subject_of(outline, true)).centre();
  std::vector<Viewpoint> views{first};
  for (int frame = 1; frame < camera.turntable_frames; ++frame) {
    const auto turned = [&](Vec3d point) {
      return axis + rotated(point - axis, kUp, 2 * kPi * frame / camera.turntable_frames);
    };
    views.push_back({turned(first.eye), turned(first.target), first.vfov_deg, first.roll_deg});
  }
  return views;
}

/// What one camera shoots: frames `first` to `last`, or frame 0 alone for a still.
struct Take {
  const CameraSettings& camera;
  std::vector<Viewpoint> views;
  int first = 0, last = 0;

  const Viewpoint& view_at(int frame) const {
    const int count = static_cast<int>(views.size());
    if (camera.turntable_frames > 0) return views[greater(frame - 1, 0) % count];
    return views[(frame == 0 ? count : lesser(frame, count)) - 1];
  }
};

std::vector<Take> plan(const RenderSettings& settings, const SubjectPoints& outline, int scene_frames,
                       const Path& job) {
  std::vector<Take> takes;
  for (const CameraSettings& camera : settings.cameras) {
    Take& take = takes.emplace_back(Take{camera, viewpoints_of(camera, settings, outline)});
    const int count = greater(scene_frames, take.views.size() > 1 ? static_cast<int>(take.views.size()) : 0);
    const auto [first, last] = settings.frames.value_or(std::array{1, count});
    if (count == 0) continue;
    if (first > count) {
      throw InputError(job, "key render.frames", fmt::format("camera \"{}\" has only {} frames", camera.name, count),
                       "begin earlier");
    }
    take.first = first;
    take.last = lesser(last, count);
  }
  return takes;
}

YarnSight sight_of(const std::vector<Take>& takes, const RenderSettings& settings) {
  YarnSight sight;
  for (const Take& take : takes) {
    for (const Viewpoint& view : take.views) sight.add(view, settings.width, settings.height);
  }
  return sight;
}

struct FrameRenderer {
  const RenderSettings& settings;
  const StageContext& stage;
  const Lights& lights;
  Vec3f white;

  void write_frame(const RenderScene& scene, const Take& take, int frame) const {
    const Camera camera(take.view_at(frame), take.camera.lens, settings.width, settings.height);
    const Background background =
        take.camera.has_backplate ? Background{Background::Kind::transparent} : settings.background;
    const std::string name = frame == 0 ? take.camera.name : fmt::format("{}.{:04}", take.camera.name, frame);
    Sampling sampling = settings.sampling;
    if (std::ranges::any_of(scene.surfaces, [](const RenderSurface& surface) { return surface.plies != nullptr; }))
      sampling.samples = settings.samples_on_yarn;
    const Stopwatch clock;
    RenderedFrame exposed =
        render_frame(Integrator(scene, lights, camera, background, white, settings.bounces, settings.photons), sampling,
                     "rendering " + name);
    stage.report["pictures"][name] = {
        {"seconds", clock.seconds()}, {"mean_samples", exposed.mean_samples}, {"noise", exposed.noise}};

    FrameMetadata notes{white, {}, frame, static_cast<float>(settings.fps)};
    if (background.kind == Background::Kind::colour) notes.flat_background = background.colour;
    if (background.kind == Background::Kind::transparent) notes.flat_background = Vec3f{};
    notes.write(exposed.layers);
    write_exr(stage.out / (name + ".exr"), exposed.layers, Packing::zip);
    if (frame != 0 && frame == (take.camera.turntable_frames > 0 ? take.first : take.last)) {
      std::filesystem::copy_file(stage.out / (name + ".exr"), stage.out / (take.camera.name + ".exr"));
    }
  }
};

}  // namespace

void require_denoiser(const RenderSettings& settings, const Path& job) {
  const std::string why_not = settings.sampling.by_oidn ? why_no_open_image_denoise() : "";
  if (why_not.empty()) return;
  throw InputError(job, "key render.denoise", "Open Image Denoise 2 cannot be loaded: " + why_not,
                   "install it, and set TOILE_OIDN to its libOpenImageDenoise.so.2; or write denoise = true");
}

void render_cameras(const RenderSettings& settings, const StageContext& stage) {
  require_denoiser(settings, stage.job.table().file());
  const SceneLoader loader(settings, stage);
  // Framed for the whole animation, so that any part of it can be rendered alone and fit the rest.
  const bool moving = loader.frames() > 0 && settings.frames != std::array{0, 0};
  const SubjectPoints outline = moving ? loader.outline(1, loader.frames()) : loader.outline(0, 0);
  const std::vector<Take> takes = plan(settings, outline, loader.frames(), stage.job.table().file());
  LightRig rig = read_rig(stage.work.results(Stage::light));
  // So that the key light comes from the top of the picture.
  constexpr double kFlatLayTurnDeg = -85;
  if (settings.is_flat_lay && rig.follows_camera) rig.rotation_deg += kFlatLayTurnDeg;
  const Lights lights(rig, settings.floor);
  const Bounds<Vec3d> subject = bounds_of(outline.body.empty() ? subject_of(outline, true) : outline.body);
  const Vec3f facing = settings.is_flat_lay ? Vec3f{0, 1, 0} : Vec3f{0, 0, 1};
  const FrameRenderer renderer{settings, stage, lights, lights.white_card(subject.centre().as<float>(), facing)};

  int last = 0, built = -1;
  const YarnSight sight = sight_of(takes, settings);
  for (const Take& take : takes) last = greater(last, take.last);
  std::optional<RenderScene> scene;
  for (int frame = 0; frame <= last; ++frame) {
    for (const Take& take : takes) {
      if (frame < take.first || frame > take.last) continue;
      if (const int state = lesser(frame, loader.frames()); std::exchange(built, state) != state || !scene) {
        scene.reset();
        std::vector<RenderSurface> surfaces = loader.surfaces_to_trace(state, sight);
        if (settings.sweep)
          surfaces.push_back(surface_of(paper_sweep(subject), {Material::Kind::diffuse, *settings.sweep}, 30));
        scene.emplace(std::move(surfaces));
      }
      renderer.write_frame(*scene, take, frame);
    }
  }
}

}  // namespace toile
