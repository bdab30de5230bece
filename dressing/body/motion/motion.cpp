#include "dressing/body/motion/motion.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>

#include "core/io/files.hpp"
#include "core/progress.hpp"
#include "dressing/body/motion/built_in_walk.hpp"
#include "dressing/body/motion/retarget.hpp"
#include "dressing/body/scan.hpp"

namespace toile {
namespace {

constexpr double kSpeedUpSeconds = 0.4, kLongestClipSeconds = 1200;
constexpr std::size_t kMostSequencePoints = 50'000'000;

/// A motion before its lead-in: `weight` blends from the dressing pose, at 0, to the motion's pose at `time`.
struct Track {
  double seconds = 0;
  std::function<std::vector<Vec3d>(double time, double weight)> points;
  bool eases_in = true;  ///< false if its first frame must be shown as it is
};

/// The two frames round a time, and how far it is from the first to the second.
struct FrameInterval {
  std::size_t first, second;
  double share;

  FrameInterval(double place, std::size_t frames)
      : first(std::min(static_cast<std::size_t>(place), frames - 1)),
        second(std::min(first + 1, frames - 1)),
        share(lesser(place - static_cast<double>(first), 1.0)) {}
};

Track rigged_track(const std::shared_ptr<const Rig>& rig, std::vector<RigPose> poses, double frame_seconds) {
  const double seconds = frame_seconds * static_cast<double>(poses.size() - 1);
  return {seconds, [rig, frame_seconds, poses = std::move(poses)](double time, double weight) {
            const FrameInterval at(time / frame_seconds, poses.size());
            return rig->skin(mix({}, mix(poses[at.first], poses[at.second], at.share), weight));
          }};
}

Clip sampled_clip(const AnimatedScene& scene, const Path& file) {
  if (!(scene.seconds() <= kLongestClipSeconds) || scene.joints().size() > kMostJoints) {
    throw InputError(file, "", "the animation is over 20 minutes long or has over 1000 nodes",
                     "export only the part to be shown");
  }
  const int steps = greater(static_cast<int>(std::ceil(scene.seconds() * 60)), 1);
  Clip clip{scene.joints(), scene.joints_at(0, 0), steps + 1, greater(scene.seconds() / steps, 1e-3)};
  clip.pose = [scene, step = clip.frame_seconds](int frame) { return scene.joints_at(frame * step, 1); };
  return clip;
}

Track retargeted_track(const Body& body, const MotionSource& motion) {
  const Path& file = motion.motion;
  const Clip clip =
      extension_of(file) == ".bvh" ? read_bvh(file) : sampled_clip(AnimatedScene(file, motion.clip), file);
  const auto rig = std::make_shared<const Rig>(body);
  auto [poses, frame_seconds] = retarget(clip, *rig, motion);
  return rigged_track(rig, std::move(poses), frame_seconds);
}

Scan scan_of(const Body& body, const BodySource& source) {
  Scan scan = read_scan(source.mesh, source.frame, source.pieces);
  if (scan.mesh.points.size() != body.mesh.points.size()) {
    throw InputError(source.mesh, "", "this is not the body that was dressed", "run the dress stage again");
  }
  return scan;
}

std::vector<Vec3d> followed(const Scan& scan, const std::vector<Vec3d>& file_points) {
  std::vector<Vec3d> points;
  points.reserve(scan.source_vertex.size());
  for (const int vertex : scan.source_vertex) points.push_back(scan.to_world(file_points[vertex]));
  return points;
}

Track skinned_track(const Body& body, const BodySource& source, const MotionSource& motion) {
  const AnimatedScene scene(motion.motion, motion.clip);
  return {scene.seconds(), [scene, scan = scan_of(body, source)](double time, double weight) {
            return followed(scan, scene.points_at(time, weight));
          }};
}

/// With numbers in order of value, so that frame 10 follows frame 9.
std::vector<Path> meshes_in(const Path& folder) {
  std::vector<std::pair<std::string, Path>> found;
  for (const auto& entry : std::filesystem::directory_iterator(folder)) {
    const std::string name = entry.path().filename().string(), extension = extension_of(entry.path());
    if (name.starts_with('.') || (extension != ".obj" && extension != ".ply" && extension != ".stl")) continue;
    std::string key;
    for (std::size_t i = 0; i < name.size(); ++i) {
      const auto is_digit = [&](std::size_t at) { return std::isdigit(static_cast<unsigned char>(name[at])) != 0; };
      const std::size_t digits = name.find_first_not_of("0123456789", i) - i;
      if (digits > 0 && digits < 12 && (i == 0 || !is_digit(i - 1))) key.append(12 - digits, '0');
      key += name[i];
    }
    found.emplace_back(key, entry.path());
  }
  std::ranges::sort(found);
  std::vector<Path> files(found.size());
  std::ranges::transform(found, files.begin(), &std::pair<std::string, Path>::second);
  return files;
}

Track sequence_track(const Body& body, const BodySource& source, const MotionSource& motion) {
  if (source.mesh.empty()) {
    throw InputError(motion.motion, "", "a mesh sequence needs the body that it moves",
                     "set `mesh` in [body] to the same mesh in an A or T pose");
  }
  const std::vector<Path> files = meshes_in(motion.motion);
  if (files.empty() || files.size() * body.mesh.points.size() > kMostSequencePoints) {
    throw InputError(motion.motion, "", fmt::format("the folder has {} OBJ, PLY or STL files", files.size()),
                     fmt::format("put 1 to {} frames in it", kMostSequencePoints / body.mesh.points.size()));
  }
  const Scan scan = scan_of(body, source);
  std::vector<std::vector<Vec3f>> frames;
  Progress progress("reading the body's frames", static_cast<double>(files.size()));
  for (const Path& file : files) {
    const std::vector<Vec3d> points = read_mesh(file).points;
    if (points.size() != scan.source_vertex_count) {
      throw InputError(file, "",
                       fmt::format("it has {} vertices, but the body has {}", points.size(), scan.source_vertex_count),
                       "export every frame from the body's own mesh, keeping the order of its vertices");
    }
    frames.emplace_back();
    for (const Vec3d point : followed(scan, points)) frames.back().push_back(point.as<float>());
    progress.advance();
  }
  const double fps = motion.sequence_fps;
  auto points = [rest = body.mesh.points, fps, frames = std::move(frames)](double time, double weight) {
    const FrameInterval at(time * fps, frames.size());
    std::vector<Vec3d> moved = rest;
    for (std::size_t i = 0; i < rest.size(); ++i) {
      moved[i] =
          mix(rest[i], mix(frames[at.first][i].as<double>(), frames[at.second][i].as<double>(), at.share), weight);
    }
    return moved;
  };
  return {static_cast<double>(files.size() - 1) / fps, std::move(points), false};
}

/// For a track that plays the file's own vertices. A retargeted one starts later by itself, to begin at the origin.
Track started_later(Track track, const MotionSource& motion) {
  check_start(motion, track.seconds);
  if (motion.in_place) warn("`in_place` is for retargeted motion; this body moves as its file says");
  track.seconds -= motion.start_seconds;
  track.points = [whole = std::move(track.points), start = motion.start_seconds](double time, double weight) {
    return whole(start + time, weight);
  };
  return track;
}

Track make_track(const Body& body, const BodySource& source, const MotionSource& motion) {
  if (motion.motion.empty()) {
    const auto rig = std::make_shared<const Rig>(body);
    return rigged_track(rig, {still_pose(motion.pose, *rig)}, 1);
  }
  if (std::filesystem::is_directory(motion.motion)) return started_later(sequence_track(body, source, motion), motion);
  const std::string extension = extension_of(motion.motion);
  if (extension != ".bvh" && extension != ".glb" && extension != ".gltf" && extension != ".fbx") {
    throw InputError(motion.motion, "", "this is not a motion that toile reads",
                     "give a BVH, glTF or FBX file, or a folder with a mesh for each frame");
  }
  std::error_code absent;
  if (!std::filesystem::equivalent(source.mesh, motion.motion, absent)) return retargeted_track(body, motion);
  return started_later(skinned_track(body, source, motion), motion);
}

/// The last pose is blended into the first over the whole cycle, so that a small mismatch makes no jump.
Track looped(Track track, const Path& file) {
  std::vector<Vec3d> mismatch = track.points(0, 1);
  const std::vector<Vec3d> last = track.points(track.seconds, 1);
  for (std::size_t i = 0; i < last.size(); ++i) mismatch[i] -= last[i];
  const double worst = norm(std::ranges::max(mismatch, {}, [](Vec3d gap) { return norm2(gap); }));
  if (worst > 0.1 || track.seconds <= 0) {
    throw InputError(file, "",
                     fmt::format("the motion is no cycle: it ends {:.0f} cm from where it starts", 100 * worst),
                     "remove `loop`, or give a motion that ends as it starts");
  }
  track.points = [once = std::move(track.points), cycle = track.seconds, mismatch](double time, double weight) {
    time = std::fmod(time, cycle);
    std::vector<Vec3d> points = once(time, weight);
    for (std::size_t i = 0; i < points.size(); ++i) points[i] += mismatch[i] * (weight * time / cycle);
    return points;
  };
  track.seconds = HUGE_VAL;
  return track;
}

BodyMotion with_lead_in(Track track, const Body& body, const MotionSource& motion) {
  // The motion's clock speeds up at the end of the lead-in and slows to a stop, so the body never starts with a jerk.
  const double lead_in = motion.lead_in_seconds;
  const double ramp = track.eases_in ? std::min({kSpeedUpSeconds, lead_in, track.seconds}) : 0;
  const double end = lead_in + track.seconds;
  const auto distance_run = [ramp](double t) { return t <= 0 ? 0 : t < ramp ? t * t / (2 * ramp) : t - ramp / 2; };
  auto points_at = [=, file = motion.motion, rest = body.mesh.points,
                    shared = std::make_shared<const Track>(std::move(track))](double seconds) {
    if (seconds <= 0) return rest;
    seconds = lesser(seconds, end);
    const double time = distance_run(seconds - lead_in + ramp) - distance_run(seconds - end + ramp);
    std::vector<Vec3d> points = shared->points(greater(time, 0.0), smoothstep(seconds / lead_in));
    if (!std::ranges::all_of(points, [](Vec3d point) { return is_finite(point); })) {
      throw InputError(file, fmt::format("{:.2f} s", time), "the pose is not finite", "export the motion again");
    }
    return points;
  };
  return {lead_in, end, std::move(points_at)};
}

}  // namespace

BodyMotion make_motion(const Body& body, const BodySource& source, const MotionSource& motion) {
  if (!motion.moves()) return {.points_at = [rest = body.mesh.points](double) { return rest; }};
  Track track = make_track(body, source, motion);
  if (motion.loop) track = looped(std::move(track), motion.motion);
  return with_lead_in(std::move(track), body, motion);
}

BodyMotion make_built_in_walk(const Body& body) {
  const auto rig = std::make_shared<const Rig>(body);
  auto [poses, frame_seconds] = built_in_walk(*rig);
  return with_lead_in(rigged_track(rig, std::move(poses), frame_seconds), body, {});
}

}  // namespace toile
