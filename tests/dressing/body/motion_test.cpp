#include "dressing/body/motion/motion.hpp"

#include <fmt/format.h>

#include <catch2/catch.hpp>

#include "core/io/obj.hpp"
#include "dressing/body/section.hpp"
#include "tests/dressing/body/checks.hpp"
#include "tests/support/support.hpp"

using namespace toile;
using namespace toile::testing;
using Catch::Contains;

namespace {

/// A T-posed skeleton in centimetres with Z up, facing -Y. In one second it goes 60 cm forwards, bends its left knee
/// by 90 degrees and twists its right arm by 120.
std::string skeleton_in_motion() {
  const auto joint = [](const std::string& name, Vec3d at, const std::string& inner, bool turns = false) {
    return fmt::format("JOINT {}\n{{\nOFFSET {} {} {}\n{}{}}}\n", name, at.x, at.y, at.z,
                       turns ? "CHANNELS 1 Xrotation\n" : "", inner);
  };
  std::string legs, arms;
  for (const auto& [side, x] : {std::pair{std::string("_l"), 1.0}, {"_r", -1.0}}) {
    const std::string foot = joint("foot" + side, {0, 0, -42}, "End Site\n{\nOFFSET 0 -15 -6\n}\n");
    legs += joint("thigh" + side, {10 * x, 0, 0}, joint("calf" + side, {0, 0, -42}, foot, x > 0));
    const std::string forearm = joint("lowerarm" + side, {28 * x, 0, 0}, joint("hand" + side, {25 * x, 0, 0}, ""));
    arms += joint("upperarm" + side, {18 * x, 0, 15}, forearm, x < 0);
  }
  std::string text = "HIERARCHY\nROOT pelvis\n{\nOFFSET 0 0 90\nCHANNELS 1 Yposition\n" + legs +
                     joint("spine", {0, 0, 30}, arms + joint("head", {0, 0, 30}, "")) +
                     "}\nMOTION\nFrames: 31\nFrame Time: 0.0333333\n";
  for (int frame = 0; frame <= 30; ++frame) text += fmt::format("{} {} {}\n", -2 * frame, 3 * frame, -4 * frame);
  return text;
}

/// Where the skin nearest to a point of the dressing pose has gone.
Vec3d followed(const Body& body, const std::vector<Vec3d>& points, Vec3d point) {
  const auto& rest = body.mesh.points;
  return points[std::ranges::min_element(rest, {}, [&](Vec3d p) { return norm2(p - point); }) - rest.begin()];
}

double fastest_speed(const BodyMotion& motion, double from, double to) {
  constexpr double kStep = 0.02;
  double fastest = 0;
  for (int step = 0; from + step * kStep < to; ++step) {
    const double time = from + step * kStep;
    fastest = greater(fastest, farthest_move(motion.points_at(time), motion.points_at(time + kStep)) / kStep);
  }
  return fastest;
}

}  // namespace

TEST_CASE("still poses start from rest, stand on the floor and keep the armpits open") {
  const Body& body = standard_mannequin();
  CHECK(make_motion(body, {}, {}).lead_in_seconds == 0);
  for (const StillPose pose :
       {StillPose::arms_down, StillPose::arms_out, StillPose::arms_forward, StillPose::arms_up, StillPose::stride}) {
    CAPTURE(static_cast<int>(pose));
    const BodyMotion motion = make_motion(body, {}, {.pose = pose});
    CHECK(farthest_move(motion.points_at(0), body.mesh.points) == 0);
    CHECK(farthest_move(motion.points_at(0.01), body.mesh.points) < 1e-3);
    const Mesh posed{motion.points_at(motion.lead_in_seconds), body.mesh.faces};
    CHECK(farthest_move(posed.points, motion.points_at(99)) == 0);
    CHECK(bounds_of(posed.points).low.y == Approx(0).margin(1e-6));
    CHECK(self_crossings(posed) == 0);
    CHECK(volume_of(posed) == Approx(volume_of(body.mesh)).epsilon(0.04));
    const Vec3d wrist = followed(body, posed.points, body.landmarks.arms[0].end);
    if (pose == StillPose::arms_down) CHECK(wrist.x == Approx(0.25).margin(0.04));
    if (pose == StillPose::arms_out) CHECK(wrist.y == Approx(body.landmarks.arms[0].root.y).margin(0.05));
    if (pose == StillPose::arms_forward) CHECK(wrist.z > 0.45);
    if (pose == StillPose::arms_up) CHECK(wrist.y > 1.75);
  }
  const auto sitting = make_motion(body, {}, {.pose = StillPose::sitting}).points_at(1);
  CHECK(bounds_of(sitting).high.y == Approx(1.4).margin(0.06));
}

TEST_CASE("a BVH in any axes and unit is retargeted, and a twisted arm keeps its girth") {
  const Scratch scratch;
  const Body& body = standard_mannequin();
  const Landmarks& at = body.landmarks;
  MotionSource source{.motion = scratch.write("kick.bvh", skeleton_in_motion())};
  const BodyMotion motion = make_motion(body, {}, source);
  CHECK(motion.end_seconds == Approx(2).margin(0.01));
  Body end = body;
  end.mesh.points = motion.points_at(5);
  const auto now = [&](Vec3d point) { return followed(body, end.mesh.points, point); };
  CHECK(now(at.waist).z - followed(body, body.mesh.points, at.waist).z == Approx(0.6 * 0.8 / 0.84).margin(0.03));
  CHECK(now(at.legs[0].end).y == Approx(at.legs[0].middle.y).margin(0.05));
  CHECK(now(at.legs[0].end).z < now(at.legs[1].end).z - 0.33);
  CHECK(now(at.legs[1].tip).y < 0.03);
  for (const double x : {-0.17, -0.2, -0.23}) {
    const Plane plane{{x, at.arms[1].root.y, now(at.arms[1].root).z}, {1, 0, 0}};
    CHECK(tape_round(end, plane, {BodyPart::trunk, BodyPart::right_arm}, 0.12).girth > 0.25);
  }
  CHECK(fastest_speed(motion, 0, 2.1) < 2.5);

  source.in_place = true;
  CHECK(followed(body, make_motion(body, {}, source).points_at(5), at.crown).z == Approx(at.crown.z).margin(0.03));
  source.loop = true;
  CHECK_THAT(input_error_of([&] { make_motion(body, {}, source); }), Contains("no cycle"));
  source.start_seconds = 3;
  CHECK_THAT(input_error_of([&] { make_motion(body, {}, source); }), Contains("lasts only 1.00 s"));
}

TEST_CASE("a broken BVH is refused with its line") {
  const Scratch scratch;
  const auto error_with = [&](const std::string& from, const std::string& to) {
    std::string text = skeleton_in_motion();
    text.replace(text.find(from), from.size(), to);
    return input_error_of([&] { make_motion(standard_mannequin(), {}, {.motion = scratch.write("bad.bvh", text)}); });
  };
  CHECK_THAT(error_with("Frames: 31", "Frames: 32"), Contains("ends early"));
  CHECK_THAT(error_with("-2 3 -4", "-2 nan -4"), Contains("\"nan\"") && Contains("line "));
  CHECK_THAT(error_with("-2 3 -4", "-2 3"), Contains("frame 2"));
  CHECK_THAT(error_with("Yposition", "Wposition"), Contains("line 5"));
  CHECK_THAT(error_with("0.0333333", "0"), Contains("frame time"));
  CHECK_THAT(error_with("hand_l", "paw_l"), Contains("LeftHand"));
}

TEST_CASE("a mesh sequence is played in the order of its numbers and in the body's unit") {
  const Scratch scratch;
  const auto write_shifted = [&](const std::string& name, double centimetres) {
    Mesh mesh = standard_mannequin().mesh;
    for (Vec3d& point : mesh.points) point = point * 100 + Vec3d{centimetres, 0, 0};
    write_obj(scratch / name, mesh);
  };
  std::filesystem::create_directory(scratch / "frames");
  write_shifted("body.obj", 0);
  write_shifted("frames/f9.obj", 10);
  write_shifted("frames/f10.obj", 30);
  const BodySource source{.mesh = scratch / "body.obj"};
  const Body body = make_body(source);
  const MotionSource sequence{.motion = scratch / "frames", .sequence_fps = 10};
  const BodyMotion motion = make_motion(body, source, sequence);
  for (const auto& [time, shift] : {std::pair{0.5, 0.05}, {1.0, 0.1}, {1.05, 0.2}, {9.0, 0.3}}) {
    CHECK(motion.points_at(time)[0].x - body.mesh.points[0].x == Approx(shift).margin(1e-5));
  }
  scratch.write("frames/f11.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n");
  CHECK_THAT(input_error_of([&] { make_motion(body, source, sequence); }),
             Contains("f11.obj") && Contains("3 vertices"));
}

TEST_CASE("the mannequin walks a captured walk without passing through itself", "[real-data]") {
  const Body& body = standard_mannequin();
  const BodyMotion motion = make_motion(body, {}, {.motion = shared_file("data/motion/cmu_12_01_walk.bvh")});
  // The file's opening T pose, if it were played, would fling the arms at over 20 m/s.
  CHECK(fastest_speed(motion, 0, motion.end_seconds) < 5);
  for (int step = 0; step <= 40; ++step) {
    CAPTURE(step);
    const Mesh posed{motion.points_at(0.1 * step), body.mesh.faces};
    CHECK(self_crossings(posed) == 0);
    CHECK(bounds_of(posed.points).low.y == Approx(0.006).margin(0.006 + 1e-9));
  }
  CHECK(bounds_of(motion.points_at(4)).centre().z == Approx(2.8).margin(0.5));
}

TEST_CASE("a planted foot does not slide", "[real-data]") {
  const Body& body = standard_mannequin();
  const std::string file = GENERATE("cmu_12_01_walk.bvh", "cmu_02_01.bvh");
  const BodyMotion motion = make_motion(body, {}, {.motion = shared_file("data/motion/" + file)});
  constexpr double kStep = 1.0 / 30;
  std::vector<double> speeds;
  for (int step = 0; motion.lead_in_seconds + (step + 15) * kStep < motion.end_seconds; ++step) {
    const double time = motion.lead_in_seconds + step * kStep;
    const std::vector<Vec3d> now = motion.points_at(time), next = motion.points_at(time + kStep);
    const auto lowest = std::ranges::min_element(now, {}, &Vec3d::y) - now.begin();
    speeds.push_back(std::hypot(next[lowest].x - now[lowest].x, next[lowest].z - now[lowest].z) / kStep);
  }
  std::ranges::sort(speeds);
  CAPTURE(file, speeds[speeds.size() * 9 / 10]);
  CHECK(speeds[speeds.size() / 2] < 0.015);
}

TEST_CASE("a glTF body moves by its own skin, and its cycle loops", "[real-data]") {
  const BodySource source{.mesh = shared_file("data/bodies/CesiumMan.glb")};
  const Body body = make_body(source);
  const BodyMotion motion = make_motion(body, source, {.motion = source.mesh, .loop = true});
  CHECK(farthest_move(motion.points_at(0.01), body.mesh.points) < 1e-3);
  CHECK(farthest_move(motion.points_at(1.3), motion.points_at(2.3)) > 0.3);
  CHECK(farthest_move(motion.points_at(1.3), motion.points_at(3.3)) < 1e-4);
  CHECK(fastest_speed(motion, 0, 4) < 4);
  CHECK(volume_of({motion.points_at(1.5), body.mesh.faces}) == Approx(volume_of(body.mesh)).epsilon(0.1));
  CHECK_THAT(input_error_of([&] { make_motion(body, source, {.motion = source.mesh, .clip = "run"}); }),
             Contains("\"run\""));
}
